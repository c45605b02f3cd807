// The PID instruction. The equation works in percent of the span MINS..MAXS, and its time step is
// always UPD. DATA holds: 0 the integral, 1 the smoothed derivative, 2 the last PV, 3 the last ERR,
// 4 the last valid SP, 11 to 13 the gains as independent ones, and 14 the control variable.

// Scales the inputs, and works out the error.
FUNCTION PID_Measure
VAR_IN_OUT P : PID; END_VAR
VAR_INPUT In, Tieback : REAL; END_VAR
    P.PV := P.MINS;
    IF P.MAXI <> P.MINI THEN
        P.PV := P.MINS + (In - P.MINI) * (P.MAXS - P.MINS) / (P.MAXI - P.MINI);
    END_IF;
    P.TIE := Tieback;
    IF P.PVT AND (P.MO OR P.SWM) THEN P.SP := P.PV; END_IF;

    P.SPOR := NOT ((P.SP - P.MINS) * (P.SP - P.MAXS) <= 0.0);
    IF P.SPOR THEN
        MINOR_FAULT(36, 'the setpoint of a PID is outside MINS to MAXS');
    ELSE
        P.DATA[4] := P.SP;
    END_IF;
    IF P.CA THEN P.ERR := P.PV - P.DATA[4]; ELSE P.ERR := P.DATA[4] - P.PV; END_IF;
END_FUNCTION

// Each alarm lasts until its value is back past the limit by the deadband.
FUNCTION PID_Alarms
VAR_IN_OUT P : PID; END_VAR
VAR Deviation : REAL; END_VAR
    P.PVHA := P.PV >= P.PVH OR (P.PVHA AND P.PV >= P.PVH - P.PVDB);
    P.PVLA := P.PV <= P.PVL OR (P.PVLA AND P.PV <= P.PVL + P.PVDB);
    Deviation := P.PV - P.DATA[4];
    P.DVPA := Deviation >= P.DVP OR (P.DVPA AND Deviation >= P.DVP - P.DVDB);
    P.DVNA := Deviation <= P.DVN OR (P.DVNA AND Deviation <= P.DVN + P.DVDB);
END_FUNCTION

// Dependent gains are a controller gain, minutes per repeat, and minutes.
FUNCTION PID_Gains
VAR_IN_OUT P : PID; END_VAR
    P.DATA[11] := P.KP;
    P.DATA[12] := P.KI;
    P.DATA[13] := P.KD;
    IF P.PE THEN
        IF P.KI <> 0.0 THEN P.DATA[12] := P.KP / (60.0 * P.KI); END_IF;
        P.DATA[13] := 60.0 * P.KP * P.KD;
    END_IF;
END_FUNCTION

// Smoothing is a first-order lag of a sixteenth of the derivative time.
FUNCTION PID_Derivative
VAR_IN_OUT P : PID; END_VAR
VAR_INPUT Percent : REAL; END_VAR
VAR Change, Lag : REAL; END_VAR
    IF P.DOE THEN
        Change := P.ERR - P.DATA[3];
    ELSIF P.CA THEN
        Change := P.PV - P.DATA[2];
    ELSE
        Change := P.DATA[2] - P.PV;
    END_IF;
    Lag := 0.0;
    IF NOT P.NDF AND P.KP <> 0.0 THEN Lag := ABS(P.DATA[13] / P.KP) / 16.0; END_IF;
    P.DATA[1] := (Lag * P.DATA[1] + P.DATA[13] * Change * Percent) / (Lag + P.UPD);
END_FUNCTION

FUNCTION PID_Limit
VAR_IN_OUT P : PID; END_VAR
    IF P.MAXO = P.MINO THEN
        P.MAXO := 100.0;
        P.MINO := 0.0;
    END_IF;
    P.OLH := P.OUT > P.MAXO;
    P.OLL := P.OUT < P.MINO;
    IF P.OLH THEN P.OUT := P.MAXO; ELSIF P.OLL THEN P.OUT := P.MINO; END_IF;
END_FUNCTION

// The integral stands still while it would push the output further past a limit.
FUNCTION PID_Automatic
VAR_IN_OUT P : PID; END_VAR
VAR_INPUT Error : REAL; END_VAR
VAR Step : REAL; END_VAR
    IF P.DATA[12] = 0.0 THEN P.DATA[0] := 0.0; END_IF;
    Step := P.DATA[12] * Error * P.UPD;
    P.OUT := P.DATA[11] * Error + P.DATA[0] + Step + P.DATA[1] + P.BIAS;
    PID_Limit(P);
    IF NOT (P.OLH AND Step > 0.0 OR P.OLL AND Step < 0.0) THEN P.DATA[0] := P.DATA[0] + Step; END_IF;
END_FUNCTION

// Makes the equation give the present output, so that going back to it is no bump.
FUNCTION PID_Track
VAR_IN_OUT P : PID; END_VAR
VAR_INPUT Error : REAL; END_VAR
    P.DATA[1] := 0.0;
    IF P.DATA[12] <> 0.0 THEN
        P.DATA[0] := P.OUT - P.DATA[11] * Error - P.BIAS;
    ELSIF NOT P.NOBC THEN
        P.BIAS := P.OUT - P.DATA[11] * Error;
    END_IF;
END_FUNCTION

FUNCTION PID_Control
VAR_IN_OUT P : PID; END_VAR
VAR_INPUT InHold : BOOL; HeldValue : REAL; END_VAR
VAR Percent : REAL; END_VAR
    IF NOT P.INI THEN
        P.DATA[1] := 0.0;
        P.DATA[2] := P.PV;
        P.DATA[3] := P.ERR;
        P.INI := 1;
    END_IF;
    Percent := 0.0;
    IF P.MAXS <> P.MINS THEN Percent := 100.0 / ABS(P.MAXS - P.MINS); END_IF;
    PID_Gains(P);
    PID_Derivative(P, Percent);
    P.EWD := ABS(P.ERR) < P.DB AND (P.EWD OR P.NOZC OR P.ERR * P.DATA[3] <= 0.0);

    IF InHold THEN
        IF P.MAXCV <> P.MINCV THEN P.OUT := (HeldValue - P.MINCV) * 100.0 / (P.MAXCV - P.MINCV); END_IF;
    ELSIF P.MO OR P.SWM THEN
        IF NOT P.MO THEN
            P.OUT := P.SO;
        ELSIF P.MAXTIE <> P.MINTIE THEN
            P.OUT := (P.TIE - P.MINTIE) * 100.0 / (P.MAXTIE - P.MINTIE);
        END_IF;
        PID_Limit(P);
    ELSIF NOT P.EWD THEN
        PID_Automatic(P, P.ERR * Percent);
    END_IF;
    IF InHold OR P.MO OR P.SWM THEN PID_Track(P, P.ERR * Percent); END_IF;
    IF P.MO OR NOT P.SWM THEN P.SO := P.OUT; END_IF;

    P.DATA[2] := P.PV;
    P.DATA[3] := P.ERR;
    P.DATA[14] := P.MINCV + P.OUT * (P.MAXCV - P.MINCV) / 100.0;
    IF InHold THEN P.DATA[14] := HeldValue; END_IF;
END_FUNCTION

// A slave takes its master's output as its setpoint.
FUNCTION PID_Follow
VAR_IN_OUT P, Master : PID; END_VAR
    IF P.CL AND NOT P.CT THEN P.SP := P.MINS + Master.OUT * (P.MAXS - P.MINS) / 100.0; END_IF;
END_FUNCTION

// A true rung. INI is clear afterwards if there is no control variable to give.
FUNCTION PID
VAR_IN_OUT P : PID; END_VAR
VAR_INPUT In, Tieback : REAL; InHold : BOOL; HeldValue : REAL; END_VAR
    IF P.UPD > 0.0 THEN
        PID_Measure(P, In, Tieback);
        PID_Alarms(P);
        PID_Control(P, InHold, HeldValue);
    ELSE
        P.INI := 0;
        MINOR_FAULT(35, 'the update time of a PID is not positive');
    END_IF;
END_FUNCTION

FUNCTION PID_Prescan
VAR_IN_OUT P : PID; END_VAR
    P.EN := 0;
    P.INI := 0;
END_FUNCTION
