//! The output and the exit codes of `check` and `profile`, and what keeps `run` from starting.

use serde_json::json;

use crate::binary::{ENGINES, Folder, assert_contains};
use crate::export::Export;

fn plant(rung: &str) -> Folder {
    let tags = [("Count", "DINT"), ("Delay", "TIMER := [0,1000,0]"), ("Table", "DINT[3]")];
    Folder::with("plant.L5X", Export::ladder(&tags, &[rung]).l5x())
}

#[test]
fn check_speaks_to_people_without_json() {
    let run = plant("CLR(Count);").run(&["check", "plant.L5X"]);
    assert_eq!(
        (run.code, &*run.stdout),
        (0, "ok: Case has 1 task, 1 program, 1 routine, 3 tags\n")
    );

    let run = plant("CLR(Count \u{1b}[2J);").run(&["check", "plant.L5X"]);
    assert_eq!(run.code, 1);
    assert!(run.stdout.starts_with("error[syntax]: plant.L5X:"), "{run:?}");
    assert!(run.stdout.ends_with("\n1 error\n") && !run.stdout.contains('\u{1b}'), "{run:?}");
}

#[test]
fn profile_runs_scans_of_10_ms_and_reports_their_cost() {
    let folder = plant("ADD(Count,1,Count)TON(Delay,?,?);");
    let arguments = "profile plant.L5X --scans 50 --json --read count --read Delay.ACC";
    for engine in ENGINES {
        let report = folder.run_in(engine, &Vec::from_iter(arguments.split(' '))).json();
        assert_eq!(report["scans"], 50);
        assert_eq!(report["values"], json!({ "count": 50, "Delay.ACC": 490 }));
        let [mean, p50, p99, max] =
            ["mean", "p50", "p99", "max"].map(|key| report["scan_ns"][key].as_f64().unwrap());
        assert!(0.0 < p50 && p50 <= p99 && p99 <= max && mean <= max, "{report}");
    }
}

#[test]
fn profile_fails_on_a_major_fault_an_unknown_tag_or_an_unknown_engine() {
    let folder = plant("ADD(Count,1,Count)CLR(Table[Count]);");
    for (engine, tag, message) in [
        ("native", "Count", "scan 3 stopped the controller with major fault 4/20"),
        ("native", "Cuont", "did you mean Count?"),
        ("steam", "Count", "DINRAIL_ENGINE"),
    ] {
        let run = folder.run_in(engine, &["profile", "plant.L5X", "--scans", "9", "--read", tag]);
        assert_eq!((run.code, &*run.stdout), (1, ""));
        assert_contains(&run.stderr, message);
    }
}

#[test]
fn wrong_usage_exits_with_2() {
    let folder = plant("NOP();");
    for arguments in [&["check"][..], &["test"], &["profile", "plant.L5X", "--scans", "0"]] {
        assert_eq!(folder.run(arguments).code, 2, "{arguments:?}");
    }
}

#[test]
fn run_refuses_a_wrong_configuration_in_one_line() {
    let folder = plant("NOP();");
    for (config, message) in [
        ("projekt = 'plant.L5X'", "projekt"),
        ("[enip]\nport = 44818", "port"),
        ("[modbus]\nmap = [{ tag = 'Count', holdng = 0 }]", "holdng"),
        ("[modbus]\nword_order = 'sideways'", "word_order"),
        ("[controller]\nleast_period = 'soon'", "least_period"),
        ("\nproject = ", "line 2"),
    ] {
        folder.write("plant.toml", config);
        let run =
            folder.run(&["run", "--config", "plant.toml", "--enip", "off", "--modbus", "off"]);
        assert_eq!((run.code, &*run.stdout, run.stderr.lines().count()), (1, "", 1), "{run:?}");
        assert_contains(&run.stderr, "plant.toml");
        assert_contains(&run.stderr, message);
    }
}

#[test]
fn run_finds_the_project_beside_its_configuration_and_refuses_a_wrong_one() {
    let folder = Folder::with("site/plant.toml", "project = 'line.L5X'");
    folder.write("site/line.L5X", Export::ladder(&[], &["JXR(Other);"]).l5x());
    let run =
        folder.run(&["run", "--config", "site/plant.toml", "--enip", "off", "--modbus", "off"]);
    assert_eq!((run.code, &*run.stdout), (1, ""));
    assert_contains(&run.stderr, "error[unsupported-instruction]");
}
