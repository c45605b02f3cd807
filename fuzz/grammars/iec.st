VAR_GLOBAL
  s : SINT := {-128|3|127}; us : USINT := 255; i : INT := {-32768|5|32767}; ui : UINT := 65535;
  d : DINT := {1|-1|2147483647}; e : DINT := 7; ud : UDINT := 4294967295;
  l : LINT := {-9223372036854775807|2|4294967296}; ul : ULINT := 16#FFFFFFFFFFFFFFFF;
  r : REAL := {2.5|-0.0|3.4E38|2147483648.0}; lr : LREAL := {-1.5|9223372036854775808.0};
  x : BOOL; y : BOOL := TRUE; by8 : BYTE := 16#81; w : WORD := 16#8001; dw : DWORD; lw : LWORD;
  a : ARRAY[0..7] OF DINT := [0, 1, -1, 33, 65536, 16777217, 2147483647, -5];
  b : ARRAY[-2..9] OF SINT; grid : ARRAY[0..7, 0..7] OF INT; turn : DINT; text : STRING(8) := '12';
  p : POINTER TO DINT; q : POINTER TO BYTE;
END_VAR

PROGRAM Main
VAR k, n, own, io : DINT; one, two : Block; END_VAR
  turn := turn + 1; p := ADR({d|own|a[2]|k}); q := ADR({d|own|w|a[1]|text});
  {outer}
END_PROGRAM

FUNCTION_BLOCK Block
VAR_INPUT n : DINT; END_VAR VAR_IN_OUT io : DINT; END_VAR VAR k, own : DINT; END_VAR
  {statements}
  own := own + Fun({dint}, {lent});
END_FUNCTION_BLOCK

FUNCTION Fun : DINT
VAR_INPUT n : DINT; END_VAR VAR_IN_OUT io : DINT; END_VAR VAR k, own : DINT; END_VAR
  {statement}
  Fun := {dint};
END_FUNCTION
