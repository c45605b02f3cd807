//! The public Rust API.

use std::time::Duration;

use dinrail::{Project, Value};

const SCAN: Duration = Duration::from_millis(10);
const PROGRAM: &str = "
TYPE Part : STRUCT name : STRING; mass : REAL; END_STRUCT END_TYPE
PROGRAM Main
VAR go : BOOL; delay : TON; limit : TIME; index : INT; table : ARRAY[0..2] OF SINT; part : Part; END_VAR
    delay(IN := go, PT := limit);
    table[index] := 7;
END_PROGRAM";

fn load(text: &str) -> Result<Project, dinrail::Error> {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("main.st"), text).unwrap();
    Project::load([folder.path()])
}

#[test]
fn a_program_writes_scans_and_reads() {
    let project = load(PROGRAM).unwrap();
    let (mut controller, other) = (project.start(), project.start());
    controller.write("Main.go", true).unwrap();
    controller.write("main.LIMIT", "T#30ms").unwrap();
    let outputs = [(); 4].map(|()| {
        controller.scan(SCAN).unwrap();
        controller.read("Main.delay.Q").unwrap()
    });
    assert_eq!(outputs, [false, false, false, true].map(Value::Bool));
    assert_eq!(controller.read("Main.delay.ET").unwrap(), Value::Integer(30));
    assert_eq!(other.read("Main.go").unwrap(), Value::Bool(false));

    let part = Value::Structure(vec![("name".into(), "Öse".into()), ("mass".into(), 1.5.into())]);
    controller.write("Main.part", part.clone()).unwrap();
    assert_eq!(controller.read("Main.part").unwrap(), part);
}

#[test]
fn errors_name_their_cause_and_lose_nothing() {
    let refusal = load("PROGRAM Main\nnothing := 1;\nEND_PROGRAM").err().unwrap().to_string();
    assert!(refusal.contains("main.st:2") && refusal.contains("nothing"), "{refusal}");

    let project = load(PROGRAM).unwrap();
    let mut controller = project.start();
    let unknown = controller.read("Main.stop").unwrap_err().to_string();
    assert!(unknown.contains("stop"), "{unknown}");
    let misfit = controller.write("Main.table", Value::Array(vec![1.into(), 300.into()]));
    assert!(misfit.unwrap_err().to_string().contains("300 does not fit"));
    assert_eq!(controller.read("Main.table[0]").unwrap(), Value::Integer(0));

    controller.write("Main.index", 3).unwrap();
    for _ in 0..2 {
        let fault = controller.scan(SCAN).unwrap_err().to_string();
        assert!(fault.starts_with("major fault 4/20") && fault.contains("main.st:6"), "{fault}");
    }
    assert_eq!(controller.read("Main.index").unwrap(), Value::Integer(3));
}
