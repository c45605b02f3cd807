// Counts the rising edges of CU.
// *Our reading:* CV goes on past PV, to 65535. Under matiec it stops at PV, as that of CTU_INT does.
FUNCTION_BLOCK CTU
VAR_INPUT
    CU : BOOL;
    {attribute 'alias' := 'R'} RESET : BOOL;  // Holds CV at 0.
    PV : WORD;
END_VAR
VAR_OUTPUT
    Q : BOOL;  // CV has reached PV.
    CV : WORD;
END_VAR
VAR M : BOOL; END_VAR
    IF RESET THEN
        CV := 0;
    ELSIF CU THEN
        IF NOT M AND CV < 16#FFFF THEN CV := CV + 1; END_IF
    END_IF
    M := CU;
    Q := CV >= PV;
END_FUNCTION_BLOCK

// Counts down at each rising edge of CD, as far as 0.
FUNCTION_BLOCK CTD
VAR_INPUT
    CD : BOOL;
    {attribute 'alias' := 'LD'} LOAD : BOOL;  // Holds CV at PV.
    PV : WORD;
END_VAR
VAR_OUTPUT
    Q : BOOL;  // CV is 0.
    CV : WORD;
END_VAR
VAR M : BOOL; END_VAR
    IF LOAD THEN
        CV := PV;
    ELSIF CD THEN
        IF NOT M AND CV > 0 THEN CV := CV - 1; END_IF
    END_IF
    M := CD;
    Q := CV = 0;
END_FUNCTION_BLOCK

// CTU and CTD in one. RESET wins over LOAD, and two edges in one call cancel out.
FUNCTION_BLOCK CTUD
VAR_INPUT
    CU, CD : BOOL;
    {attribute 'alias' := 'R'} RESET : BOOL;
    {attribute 'alias' := 'LD'} LOAD : BOOL;
    PV : WORD;
END_VAR
VAR_OUTPUT
    QU, QD : BOOL;
    CV : WORD;
END_VAR
VAR MU, MD : BOOL; END_VAR
VAR_TEMP up, down : BOOL; END_VAR
    up := CU AND NOT MU;
    down := CD AND NOT MD;
    IF RESET THEN
        CV := 0;
    ELSIF LOAD THEN
        CV := PV;
    ELSIF up AND NOT down AND CV < 16#FFFF THEN
        CV := CV + 1;
    ELSIF down AND NOT up AND CV > 0 THEN
        CV := CV - 1;
    END_IF
    MU := CU;
    MD := CD;
    QU := CV >= PV;
    QD := CV = 0;
END_FUNCTION_BLOCK
