-- A state.db of format 1, as dinrail 0.1.0 saved it for recipes.L5K.
PRAGMA application_id = 1147760210;
PRAGMA user_version = 1;
BEGIN TRANSACTION;
CREATE TABLE entries (
        log TEXT NOT NULL, id INTEGER NOT NULL, entry TEXT NOT NULL, PRIMARY KEY (log, id)
    );
INSERT INTO "entries" VALUES('alarm',1,'{"id":1,"time":"2026-12-21T07:14:55.532432Z","alarm":"Overheat","condition":"TRIP","event":"active","severity":500,"value":1.0}');
INSERT INTO "entries" VALUES('major',12,'{"id":12,"time":"2026-12-21T07:14:55.980305Z","kind":"major","type":4,"code":20,"message":"the subscript 99 is outside the array Steps","location":"task Cycle, program Main, routine Logic, rung 0","count":1,"last_time":"2026-12-21T07:14:55.980305Z","stopped":true,"cleared":true}');
INSERT INTO "entries" VALUES('minor',2,'{"id":2,"time":"2026-12-21T07:14:55.762914Z","kind":"minor","type":4,"code":4,"message":"division by zero","location":"task Cycle, program Main, routine Logic, rung 0","count":182,"last_time":"2026-12-21T07:14:55.979272Z","stopped":false,"cleared":true}');
INSERT INTO "entries" VALUES('audit',15,'{"id":15,"time":"2026-12-21T07:14:56.413109Z","client":"127.0.0.1:35104","action":"cleared the faults"}');
CREATE TABLE layouts (id INTEGER PRIMARY KEY, layout TEXT NOT NULL);
INSERT INTO "layouts" VALUES(0,'{"atomic":"DINT"}');
INSERT INTO "layouts" VALUES(1,'{"atomic":"REAL"}');
INSERT INTO "layouts" VALUES(2,'{"atomic":"BOOL"}');
INSERT INTO "layouts" VALUES(3,'{"atomic":"SINT"}');
INSERT INTO "layouts" VALUES(4,'{"array":{"element":3,"dimensions":[82]}}');
INSERT INTO "layouts" VALUES(5,'{"structure":{"name":"STRING","size":88,"members":[{"name":"LEN","layout":0,"offset":0},{"name":"DATA","layout":4,"offset":4}]}}');
INSERT INTO "layouts" VALUES(6,'{"atomic":"INT"}');
INSERT INTO "layouts" VALUES(7,'{"array":{"element":6,"dimensions":[3]}}');
INSERT INTO "layouts" VALUES(8,'{"structure":{"name":"Pump","size":8,"members":[{"name":"ZZZZZZZZZZPump0","layout":3,"offset":0,"hidden":true},{"name":"Run","layout":2,"offset":0,"bit":["SINT",0]},{"name":"Fault","layout":2,"offset":0,"bit":["SINT",1]},{"name":"Speed","layout":6,"offset":2},{"name":"Hours","layout":0,"offset":4}]}}');
INSERT INTO "layouts" VALUES(9,'{"array":{"element":8,"dimensions":[2]}}');
INSERT INTO "layouts" VALUES(10,'{"structure":{"name":"TIMER","size":12,"members":[{"name":"Control","layout":0,"offset":0,"hidden":true},{"name":"PRE","layout":0,"offset":4},{"name":"ACC","layout":0,"offset":8},{"name":"EN","layout":2,"offset":0,"bit":["DINT",31]},{"name":"TT","layout":2,"offset":0,"bit":["DINT",30]},{"name":"DN","layout":2,"offset":0,"bit":["DINT",29]}]}}');
INSERT INTO "layouts" VALUES(11,'{"atomic":"LINT"}');
INSERT INTO "layouts" VALUES(12,'{"structure":{"name":"ALARM_DIGITAL","size":104,"members":[{"name":"ZZZZZZZZZZALARM_DIGI0","layout":3,"offset":0,"hidden":true},{"name":"EnableIn","layout":2,"offset":0,"bit":["SINT",0]},{"name":"In","layout":2,"offset":0,"bit":["SINT",1]},{"name":"InFault","layout":2,"offset":0,"bit":["SINT",2]},{"name":"Condition","layout":2,"offset":0,"bit":["SINT",3]},{"name":"AckRequired","layout":2,"offset":0,"bit":["SINT",4]},{"name":"Latched","layout":2,"offset":0,"bit":["SINT",5]},{"name":"ProgAck","layout":2,"offset":0,"bit":["SINT",6]},{"name":"OperAck","layout":2,"offset":0,"bit":["SINT",7]},{"name":"ZZZZZZZZZZALARM_DIGI9","layout":3,"offset":1,"hidden":true},{"name":"ProgReset","layout":2,"offset":1,"bit":["SINT",0]},{"name":"OperReset","layout":2,"offset":1,"bit":["SINT",1]},{"name":"OperShelve","layout":2,"offset":1,"bit":["SINT",2]},{"name":"ProgUnshelve","layout":2,"offset":1,"bit":["SINT",3]},{"name":"OperUnshelve","layout":2,"offset":1,"bit":["SINT",4]},{"name":"ProgSuppress","layout":2,"offset":1,"bit":["SINT",5]},{"name":"OperSuppress","layout":2,"offset":1,"bit":["SINT",6]},{"name":"ProgUnsuppress","layout":2,"offset":1,"bit":["SINT",7]},{"name":"ZZZZZZZZZZALARM_DIGI18","layout":3,"offset":2,"hidden":true},{"name":"OperUnsuppress","layout":2,"offset":2,"bit":["SINT",0]},{"name":"ProgDisable","layout":2,"offset":2,"bit":["SINT",1]},{"name":"OperDisable","layout":2,"offset":2,"bit":["SINT",2]},{"name":"ProgEnable","layout":2,"offset":2,"bit":["SINT",3]},{"name":"OperEnable","layout":2,"offset":2,"bit":["SINT",4]},{"name":"AlarmCountReset","layout":2,"offset":2,"bit":["SINT",5]},{"name":"UseProgTime","layout":2,"offset":2,"bit":["SINT",6]},{"name":"EnableOut","layout":2,"offset":2,"bit":["SINT",7]},{"name":"ZZZZZZZZZZALARM_DIGI27","layout":3,"offset":3,"hidden":true},{"name":"InAlarm","layout":2,"offset":3,"bit":["SINT",0]},{"name":"Acked","layout":2,"offset":3,"bit":["SINT",1]},{"name":"InAlarmUnack","layout":2,"offset":3,"bit":["SINT",2]},{"name":"Suppressed","layout":2,"offset":3,"bit":["SINT",3]},{"name":"Shelved","layout":2,"offset":3,"bit":["SINT",4]},{"name":"Disabled","layout":2,"offset":3,"bit":["SINT",5]},{"name":"Commissioned","layout":2,"offset":3,"bit":["SINT",6]},{"name":"Severity","layout":0,"offset":4},{"name":"MinDurationPRE","layout":0,"offset":8},{"name":"ShelveDuration","layout":0,"offset":12},{"name":"MaxShelveDuration","layout":0,"offset":16},{"name":"MinDurationACC","layout":0,"offset":20},{"name":"AlarmCount","layout":0,"offset":24},{"name":"Status","layout":0,"offset":28},{"name":"ProgTime","layout":11,"offset":32},{"name":"InAlarmTime","layout":11,"offset":40},{"name":"AckTime","layout":11,"offset":48},{"name":"RetToNormalTime","layout":11,"offset":56},{"name":"AlarmCountResetTime","layout":11,"offset":64},{"name":"ShelveTime","layout":11,"offset":72},{"name":"UnshelveTime","layout":11,"offset":80},{"name":"InstructFault","layout":2,"offset":28,"bit":["DINT",0]},{"name":"InFaulted","layout":2,"offset":28,"bit":["DINT",1]},{"name":"SeverityInv","layout":2,"offset":28,"bit":["DINT",2]},{"name":"ShelfEnd","layout":11,"offset":88,"hidden":true},{"name":"State","layout":0,"offset":96,"hidden":true},{"name":"Since","layout":0,"offset":100,"hidden":true},{"name":"WasAck","layout":2,"offset":96,"bit":["DINT",0],"hidden":true},{"name":"WasReset","layout":2,"offset":96,"bit":["DINT",1],"hidden":true},{"name":"Met","layout":2,"offset":96,"bit":["DINT",2],"hidden":true},{"name":"Timing","layout":2,"offset":96,"bit":["DINT",3],"hidden":true},{"name":"Delayed","layout":2,"offset":96,"bit":["DINT",4],"hidden":true}]}}');
CREATE TABLE settings (name TEXT PRIMARY KEY, value TEXT NOT NULL);
INSERT INTO "settings" VALUES('wall_clock','{"offset":0,"zone_minutes":0,"daylight_saving_minutes":60,"applies_daylight_saving":false}');
CREATE TABLE tags (
        name TEXT PRIMARY KEY, layout INTEGER NOT NULL, value BLOB NOT NULL, checksum INTEGER NOT NULL
    );
INSERT INTO "tags" VALUES('Index',0,X'00000000',558161692);
INSERT INTO "tags" VALUES('Divisor',0,X'01000000',2583214201);
INSERT INTO "tags" VALUES('Count',0,X'F9FFFFFF',3667173411);
INSERT INTO "tags" VALUES('Level',1,X'00001040',492473565);
INSERT INTO "tags" VALUES('Open',2,X'01',2768625435);
INSERT INTO "tags" VALUES('Name',5,X'0800000050616C6520616C6500000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000',1557916496);
INSERT INTO "tags" VALUES('Steps',7,X'040005000600',1272427521);
INSERT INTO "tags" VALUES('Pumps',9,X'00000000000000000200AA0509000000',2750529114);
INSERT INTO "tags" VALUES('Delay',10,X'00000000F401000000000000',2793658219);
INSERT INTO "tags" VALUES('Trip',2,X'01',2768625435);
INSERT INTO "tags" VALUES('Overheat',12,X'1B008045F4010000000000000000000000000000000000000100000000000000000000000000000090395D9D1F6306000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000001C00000007010000',2413692713);
INSERT INTO "tags" VALUES('Program:Main.Batch',0,X'0C000000',1804755108);
INSERT INTO "tags" VALUES('Program:Main.Scratch',0,X'04000000',2921744459);
COMMIT;
