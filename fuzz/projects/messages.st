// Turn starts one message of each kind. These variables are not laid out as they travel.
TYPE Part : STRUCT good : BOOL; name : STRING(5); wide : WSTRING(3); weight : LREAL; END_STRUCT END_TYPE
VAR_GLOBAL
  Turn : DINT;
  parts : ARRAY[1..30] OF Part; flags : ARRAY[1..40] OF BOOL; note : STRING(20) := 'ab';
  ownParts : ARRAY[1..30] OF Part; Guard0 : SINT := 7;
  ownFlags : ARRAY[1..40] OF BOOL; Guard1 : SINT := 7;
  ownNote : STRING(20); Guard2 : SINT := 7;
  bytes : ARRAY[1..9] OF BYTE; Guard3 : SINT := 7;
END_VAR
PROGRAM Main
VAR read : ARRAY[1..3] OF Dinrail.ReadTag; write : Dinrail.WriteTag; ask : Dinrail.CipRequest; END_VAR
read[1](Execute := Turn = 1, Address := 'THIS', Tag := 'parts', Data := ownParts);
read[2](Execute := Turn = 2, Address := 'THIS', Tag := 'flags', Data := ownFlags);
read[3](Execute := Turn = 3, Address := 'THIS', Tag := 'note', Data := ownNote);
write(Execute := Turn = 4, Address := 'THIS', Tag := 'parts', Data := ownParts);
ask(Execute := Turn = 5, Address := 'THIS', Service := 1, Class := 1, Instance := 1, Reply := bytes);
END_PROGRAM
