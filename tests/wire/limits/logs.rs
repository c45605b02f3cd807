//! The logs do not grow without end, in memory or on the disk, and wait for no reader.

use std::io::Write;

use super::{PROJECT, wait_for_end};
use crate::enip_client::{Enip, multiple, success};
use crate::http_client::entries;
use crate::notation::hex;
use crate::server::{Setup, eventually};

#[test]
fn a_flood_of_changes_leaves_the_newest_10000_entries() {
    let folder = tempfile::TempDir::new().unwrap();
    let server = Setup::new(PROJECT, "log = 'debug'").keeping(folder.path()).start();
    let mut deaf = server.connect("http");
    deaf.write_all(b"GET /api/events HTTP/1.1\r\nHost: localhost\r\n\r\n").unwrap();
    deaf.peek(&mut [0]).unwrap();

    let stop_and_start = [hex("07 02 208E 2401"), hex("06 02 208E 2401")];
    let changes: Vec<_> = stop_and_start.into_iter().cycle().take(250).collect();
    let mut client = Enip::connect(&server, 4002);
    for _ in 0..41 {
        success(client.ask(&multiple(&changes)));
    }
    let audit = entries(&server, "audit", 0);
    assert_eq!((audit.len(), &audit[0]["id"]), (10_000, &251.into()));
    wait_for_end(&server, &deaf, "dropped");

    success(client.ask(&hex("05 02 2073 2401")));
    let log = server.wait_for_log("cleared the faults");
    assert!(log.contains("lines of level INFO came too fast"));
    assert!((5000..10_250).contains(&log.matches("changed the mode").count()));

    server.terminate();
    let rows = rusqlite::Connection::open(folder.path().join("state.db")).unwrap();
    let rows = rows.query_row("SELECT count(*) FROM entries", [], |row| row.get::<_, u32>(0));
    assert_eq!(rows, Ok(10_000));
}

#[test]
fn floods_of_faults_and_alarms_leave_the_newest() {
    // Each scan has a fault at a rung of its own, and changes ten alarms. One more comes last.
    let faults: String =
        (1..=1100).map(|n| format!("N: EQU(Turn,{n})DIV(1,Zero,Out);\n")).collect();
    let each = |text: fn(u32) -> String| (0..10).map(text).collect::<String>();
    let tags = each(|n| format!("Alarm{n} : ALARM_DIGITAL;"));
    let alarms = each(|n| format!("N: LEQ(Turn,1100)XIC(Turn.0)ALMD(Alarm{n},0,0,0,0);\n"));
    let project = format!(
        r#"IE_VER := 2.21;
        CONTROLLER Noisy (ProcessorType := "1756-L83E", Major := 33)
          TAG Turn : DINT; Zero : DINT; Out : DINT; Last : ALARM_DIGITAL; {tags} END_TAG
          PROGRAM Main (MAIN := "Logic") ROUTINE Logic
            N: ADD(Turn,1,Turn);
            {faults} {alarms}
            N: GRT(Turn,1100)ALMD(Last,0,0,0,0);
          END_ROUTINE END_PROGRAM
          TASK Cycle (Type := CONTINUOUS, Watchdog := 60000) Main; END_TASK
        END_CONTROLLER"#
    );
    let server = Setup::new(&project, "").start();
    let ending_with = |log: &str, field: &str, end: &str| {
        eventually(&format!("{log} ends with {end}"), || {
            let all = entries(&server, log, 1);
            all.last()?[field].as_str()?.ends_with(end).then_some(all)
        })
    };
    let faults = ending_with("faults", "location", "rung 1100");
    assert_eq!(faults.len(), 1000);
    assert!(faults[0]["location"].as_str().unwrap().ends_with("rung 101"), "{}", faults[0]);
    assert_eq!(ending_with("alarms", "alarm", "Last").len(), 10_000);
}
