// Timers count the difference between two readings of the clock, so one that is skipped for a
// while catches up, and one that runs twice in a scan does not count twice.

// Adds time to an accumulator, which stops at the largest DINT.
FUNCTION Accumulate
VAR_IN_OUT ACC : DINT; END_VAR
VAR_INPUT Elapsed : DINT; END_VAR
    ACC := ACC + Elapsed;
    IF ACC < 0 THEN ACC := 2147483647; END_IF;
END_FUNCTION

// ---- Ladder timers. The low 28 bits of Control hold the last reading of the clock.

// It is no part of the shared blocks below, so that its fault names the rung.
FUNCTION CheckTimer
VAR_IN_OUT T : TIMER; END_VAR
VAR_INPUT IsTiming : BOOL; END_VAR
    IF IsTiming AND (T.PRE OR T.ACC) < 0 THEN
        MAJOR_FAULT(34, 'a timer has a negative preset or accumulated value');
    END_IF;
END_FUNCTION

FUNCTION CountTime
VAR_IN_OUT T : TIMER; END_VAR
    Accumulate(T.ACC, (CLOCK_MS - T.Control) AND 16#0FFF_FFFF);
END_FUNCTION

FUNCTION NoteTime
VAR_IN_OUT T : TIMER; END_VAR
    T.Control := (T.Control AND 16#F000_0000) OR (CLOCK_MS AND 16#0FFF_FFFF);
END_FUNCTION

// A true rung of TON and RTO. The scan that enables the timer adds nothing.
FUNCTION TimeUp
VAR_IN_OUT T : TIMER; END_VAR
    IF NOT T.DN THEN
        IF T.EN THEN CountTime(T); END_IF;
        IF T.ACC >= T.PRE THEN
            T.DN := 1;
            T.TT := 0;
        ELSE
            T.TT := 1;
        END_IF;
    END_IF;
    T.EN := 1;
    NoteTime(T);
END_FUNCTION

FUNCTION TON
VAR_IN_OUT T : TIMER; END_VAR
VAR_INPUT Rung : BOOL; END_VAR
    CheckTimer(T, Rung);
    TON_Checked(T, Rung);
END_FUNCTION

FUNCTION TON_Checked
VAR_IN_OUT T : TIMER; END_VAR
VAR_INPUT Power : BOOL; END_VAR
    IF Power THEN
        TimeUp(T);
    ELSE
        T.Control := 0;
        T.ACC := 0;
    END_IF;
END_FUNCTION

FUNCTION RTO
VAR_IN_OUT T : TIMER; END_VAR
VAR_INPUT Rung : BOOL; END_VAR
    CheckTimer(T, Rung);
    RTO_Checked(T, Rung);
END_FUNCTION

FUNCTION RTO_Checked
VAR_IN_OUT T : TIMER; END_VAR
VAR_INPUT Power : BOOL; END_VAR
    IF Power THEN
        TimeUp(T);
    ELSE
        T.EN := 0;
        T.TT := 0;
    END_IF;
END_FUNCTION

FUNCTION TOF
VAR_IN_OUT T : TIMER; END_VAR
VAR_INPUT Rung : BOOL; END_VAR
    CheckTimer(T, T.DN AND NOT Rung);
    TOF_Checked(T, Rung);
END_FUNCTION

FUNCTION TOF_Checked
VAR_IN_OUT T : TIMER; END_VAR
VAR_INPUT Power : BOOL; END_VAR
    IF Power THEN
        T.EN := 1;
        T.TT := 0;
        T.DN := 1;
        T.ACC := 0;
        RETURN;
    END_IF;
    IF T.DN THEN
        IF NOT T.EN THEN CountTime(T); END_IF;
        T.DN := T.ACC < T.PRE;
        T.TT := T.DN;
        NoteTime(T);
    END_IF;
    T.EN := 0;
END_FUNCTION

FUNCTION TOF_Prescan
VAR_IN_OUT T : TIMER; END_VAR
    T.Control := 0;
    T.ACC := T.PRE;
END_FUNCTION

// ---- Timers of diagrams and text. They report a bad preset in Status, and never fault.

// Starts a call. Started is clear on the first one after prescan, or after EnableIn was false.
FUNCTION BeginTimerBlock
VAR_IN_OUT T : FBD_TIMER; END_VAR
    T.PresetInv := T.PRE < 0;
    T.InstructFault := T.PresetInv;
    IF T.Reset OR NOT T.Started THEN
        T.EN := 0;
        T.TT := 0;
        T.DN := 0;
    END_IF;
END_FUNCTION

FUNCTION EndTimerBlock
VAR_IN_OUT T : FBD_TIMER; END_VAR
    T.LastTime := CLOCK_MS;
    T.Started := 1;
END_FUNCTION

FUNCTION TimerBlock_Prescan
VAR_IN_OUT T : FBD_TIMER; END_VAR
    T.Started := 0;
END_FUNCTION

FUNCTION RTOR
VAR_IN_OUT T : FBD_TIMER; END_VAR
    IF NOT T.EnableIn THEN
        T.Started := 0;
        RETURN;
    END_IF;
    BeginTimerBlock(T);
    IF T.Reset THEN
        T.ACC := 0;
    ELSIF NOT T.TimerEnable THEN
        T.EN := 0;
        T.TT := 0;
    ELSIF NOT T.PresetInv THEN
        IF NOT T.DN THEN
            IF T.EN THEN Accumulate(T.ACC, CLOCK_MS - T.LastTime); END_IF;
            T.DN := T.ACC >= T.PRE;
            T.TT := NOT T.DN;
        END_IF;
        T.EN := 1;
    END_IF;
    EndTimerBlock(T);
END_FUNCTION

FUNCTION TONR
VAR_IN_OUT T : FBD_TIMER; END_VAR
    IF NOT T.EnableIn THEN
        T.Started := 0;
        RETURN;
    END_IF;
    IF NOT (T.TimerEnable AND T.Started) THEN
        T.DN := 0;
        T.ACC := 0;
    END_IF;
    RTOR(T);
END_FUNCTION

FUNCTION TOFR
VAR_IN_OUT T : FBD_TIMER; END_VAR
    IF NOT T.EnableIn THEN
        T.Started := 0;
        RETURN;
    END_IF;
    BeginTimerBlock(T);
    IF T.Reset THEN
        T.ACC := T.PRE;
    ELSIF T.TimerEnable THEN
        T.EN := 1;
        T.TT := 0;
        T.DN := 1;
        T.ACC := 0;
    ELSIF NOT T.PresetInv THEN
        IF T.DN THEN
            IF NOT T.EN THEN Accumulate(T.ACC, CLOCK_MS - T.LastTime); END_IF;
            T.DN := T.ACC < T.PRE;
            T.TT := T.DN;
        END_IF;
        T.EN := 0;
    END_IF;
    EndTimerBlock(T);
END_FUNCTION
