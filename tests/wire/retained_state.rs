//! What a state directory carries from one run to the next.

use std::path::Path;

use rusqlite::Connection;
use serde_json::{Value, json};
use tempfile::TempDir;

use crate::FRAGILE;
use crate::cli_client::{as_json, mode, number, write};
use crate::enip_client::{Enip, success};
use crate::http_client::{assert_has, entries, get_json};
use crate::notation::hex;
use crate::server::{PATIENCE, Server, Setup, wait_until};

const RECIPES: &str = include_str!("recipes.L5K");

/// Only the saves at the start and at the end take place.
const SELDOM: &str = "save_interval = \"3600s\"";
const OFTEN: &str = "save_interval = \"5ms\"";
/// No logic runs, so the tags stay as they were restored.
const HALTED: &str = "[controller]\nkey = \"program\"";

fn start(project: &str, config: &str, state: &TempDir) -> Server {
    Setup::new(project, config).keeping(state.path()).start()
}

fn write_recipe(server: &Server) {
    write(server, &["Count=-7", "Level=2.25", "Open=true", "Name=Pale ale", "Steps=[4,5,6]"]);
    write(server, &["Pumps[1]={Fault=true,Speed=1450,Hours=9}", "Delay.PRE=500"]);
    write(server, &["Program:Main.Batch=12"]);
}

fn recipe() -> Value {
    json!({
        "Count": -7,
        "Level": 2.25,
        "Open": true,
        "Name": "Pale ale",
        "Steps": [4, 5, 6],
        "Pumps[1]": { "Run": false, "Fault": true, "Speed": 1450, "Hours": 9 },
        "Delay.PRE": 500,
        "Program:Main.Batch": 12,
    })
}

#[track_caller]
fn assert_tags(server: &Server, expected: Value) {
    let tags: Vec<_> = expected.as_object().unwrap().keys().map(String::as_str).collect();
    assert_eq!(as_json(server, "read", &tags), expected);
}

/// The answer to a query of the database that a running server saves to, once there is one.
fn saved<T: rusqlite::types::FromSql>(state: &Path, query: &str) -> Option<T> {
    let database = Connection::open(state.join("state.db")).unwrap();
    database.busy_timeout(PATIENCE).unwrap();
    database.query_row(query, [], |row| row.get(0)).ok()
}

fn saved_scans(state: &Path) -> Option<i64> {
    let bytes = saved(state, "SELECT value FROM tags WHERE name = 'Scans'")?;
    Some(i32::from_le_bytes(bytes).into())
}

#[test]
fn a_clean_stop_keeps_the_last_values() {
    let state = TempDir::new().unwrap();
    let server = start(RECIPES, SELDOM, &state);
    write_recipe(&server);
    server.terminate();

    // The second start reads what a restored controller has saved.
    for _ in 0..2 {
        let server = start(RECIPES, SELDOM, &state);
        assert_tags(&server, recipe());
        assert!(!server.log().contains("WARN"), "{}", server.log());
        server.terminate();
    }
}

#[test]
fn after_a_kill_the_values_are_those_of_one_scan_and_the_faults_are_there() {
    let state = TempDir::new().unwrap();
    let mut restored = 0;
    for round in 1..=5 {
        let server = start(FRAGILE, OFTEN, &state);
        write(&server, &["Divisor=0"]);
        wait_until("the fault is saved", || {
            saved(state.path(), "SELECT count(*) FROM entries WHERE log = 'minor'") == Some(round)
        });
        let least = number(&server, "Scans");
        assert!(least > restored);
        wait_until("that scan is saved", || saved_scans(state.path()) >= Some(least));
        // This takes a time of its own, so that the kill does not always follow a save.
        assert_eq!(mode(&server), "run");
        drop(server);

        let server = start(FRAGILE, HALTED, &state);
        restored = number(&server, "Scans");
        assert!(restored >= least, "{restored} is older than {least}");
        assert_tags(&server, json!({ "Middle": vec![restored; 5000], "Last": restored }));
        let faults = entries(&server, "faults", 0);
        assert_eq!(faults.len(), round as usize);
        for fault in &faults {
            assert_has(fault, json!({ "type": 4, "code": 4, "cleared": true }));
        }
    }
}

#[test]
fn values_return_by_name_and_type_and_the_log_names_the_rest() {
    let state = TempDir::new().unwrap();
    let server = start(RECIPES, SELDOM, &state);
    write_recipe(&server);
    server.terminate();

    let changes = [
        ("Count : DINT := 1;", "Added : LINT := 3; COUNT : DINT := 1;"),
        ("Level : REAL := 1.5;", "Level : DINT := 8;"),
        ("Open : BOOL;", ""),
        ("INT[3]", "INT[4]"),
        (":= 100;", ":= 200;"),
        ("Run ZZZZZZZZZZPump0 : 0", "Run ZZZZZZZZZZPump0 : 1"),
        ("Fault ZZZZZZZZZZPump0 : 1", "Fault ZZZZZZZZZZPump0 : 0"),
        ("INT Speed;", "REAL Speed; DINT Starts;"),
    ];
    let changed = changes.iter().fold(RECIPES.to_owned(), |text, (old, new)| {
        assert!(text.contains(old), "{old}");
        text.replace(old, new)
    });
    let server = start(&changed, SELDOM, &state);
    let expected = json!({
        "Added": 3,
        "Count": -7,
        "Level": 8,
        "Name": "Pale ale",
        "Steps": [0, 0, 0, 0],
        "Limit": 200,
        "Pumps[1]": { "Run": false, "Fault": true, "Speed": 0.0, "Starts": 0, "Hours": 9 },
        "Program:Main.Batch": 12,
    });
    assert_tags(&server, expected);

    let log = server.log();
    let mut lost: Vec<_> = log
        .lines()
        .filter_map(|line| Some(line.split_once("could not restore ")?.1.split_once(": ")?.0))
        .collect();
    lost.sort_unstable();
    assert_eq!(lost, ["Level", "Open", "Pumps[..].Speed", "Steps"], "{log}");
}

#[test]
fn the_audit_trail_names_the_client_and_is_kept_with_the_alarms_and_the_clock() {
    let state = TempDir::new().unwrap();
    let server = start(RECIPES, SELDOM, &state);
    write(&server, &["Trip=1"]);
    let alarms = entries(&server, "alarms", 1);
    let mut client = Enip::register(&server);
    let set_clock = format!("10 03 208B 2401 3006 {:016X}", 10_u64.pow(15).swap_bytes());
    for message in ["07 02 208E 2401", "05 02 2073 2401", &set_clock, "06 02 208E 2401"] {
        success(client.ask(&hex(message)));
    }

    let trail = entries(&server, "audit", 0);
    let actions = [
        "changed the mode to program",
        "cleared the faults",
        "set the clock, which now shows 2001-09-09T",
        "changed the mode to run",
    ];
    assert_eq!(trail.len(), actions.len());
    for (entry, action) in trail.iter().zip(actions) {
        assert!(entry["action"].as_str().unwrap().starts_with(action), "{entry}");
        assert_eq!(entry["client"], client.stream.local_addr().unwrap().to_string());
    }
    for entry in &trail[2..] {
        assert!(entry["time"].as_str().unwrap().starts_with("2001-09-09T"), "{entry}");
    }
    server.terminate();

    let server = start(RECIPES, SELDOM, &state);
    assert_eq!(entries(&server, "audit", 0), trail);
    assert_eq!(entries(&server, "alarms", 0)[0], alarms[0]);
    let time = &get_json(&server, "/api/status")["time"];
    assert!(time.as_str().unwrap().starts_with("2001-09-09T"), "{time}");
}

#[test]
fn a_directory_has_one_process_at_a_time() {
    let state = TempDir::new().unwrap();
    let first = start(RECIPES, SELDOM, &state);
    write_recipe(&first);
    let log = Setup::new(RECIPES, "").keeping(state.path()).refusal();
    assert!(log.contains("another dinrail is using it") && log.lines().count() == 1, "{log}");
    first.terminate();
    assert_tags(&start(RECIPES, SELDOM, &state), recipe());
}

/// Never make the file anew: it stands for the directories that users already have.
#[test]
fn format_1_opens_in_every_release() {
    let state = TempDir::new().unwrap();
    let database = Connection::open(state.path().join("state.db")).unwrap();
    database.execute_batch(include_str!("state-format-1.sql")).unwrap();
    drop(database);

    let server = start(RECIPES, HALTED, &state);
    assert!(!server.log().contains("WARN"), "{}", server.log());
    assert_tags(&server, recipe());
    let faults = entries(&server, "faults", 0);
    assert_has(&faults[0], json!({ "kind": "minor", "type": 4, "code": 4 }));
    assert_has(&faults[1], json!({ "kind": "major", "type": 4, "code": 20, "stopped": true }));
    let alarms = entries(&server, "alarms", 0);
    assert_has(&alarms[0], json!({ "alarm": "Overheat", "event": "active" }));
    assert_eq!(entries(&server, "audit", 0)[0]["action"], "cleared the faults");
}

/// A limit on the size of files stands in for a full disk. It fails the writes to the log, too.
#[cfg(target_os = "linux")]
#[test]
fn a_disk_that_fails_is_a_minor_fault_and_saving_resumes() {
    use rustix::process::{Pid, Resource, Rlimit, getrlimit, prlimit};

    let state = TempDir::new().unwrap();
    let server = start(FRAGILE, OFTEN, &state);
    let (pid, usual) = (Some(Pid::from_child(&server.process)), getrlimit(Resource::Fsize));
    prlimit(pid, Resource::Fsize, Rlimit { current: Some(0), ..usual }).unwrap();
    let fault = json!({ "kind": "minor", "type": 7, "code": 49 });
    assert_has(&entries(&server, "faults", 1)[0], fault.clone());
    // The disk still fails, so the fault returns.
    as_json(&server, "faults", &["--clear"]);
    assert_has(&entries(&server, "faults", 2)[1], fault.clone());

    write(&server, &["Index=2"]);
    wait_until("the logic runs", || number(&server, "Picked") == 12);
    let scans = number(&server, "Scans");
    prlimit(pid, Resource::Fsize, usual).unwrap();
    wait_until("it saves again", || saved_scans(state.path()) > Some(scans));
    drop(server);

    let server = start(FRAGILE, HALTED, &state);
    assert_eq!(number(&server, "Index"), 2);
    assert_has(&entries(&server, "faults", 1)[0], fault);
}
