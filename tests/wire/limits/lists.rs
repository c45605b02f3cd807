//! A list that would be too long is cut short, and says so.

use serde_json::{Value, json};

use crate::http_client::{get_json, send};
use crate::server::{Server, Setup};

fn start() -> Server {
    let project = format!(
        r#"IE_VER := 2.21;
        CONTROLLER Hall (ProcessorType := "1756-L83E", Major := 33)
          DATATYPE Row {} END_DATATYPE
          ADD_ON_INSTRUCTION_DEFINITION Valve ROUTINE Logic N: NOP(); END_ROUTINE
          END_ADD_ON_INSTRUCTION_DEFINITION
          TAG Go : BOOL; Valves : Valve[1001]; {} END_TAG
          PROGRAM P (MAIN := "Main") ROUTINE Main N: Valve(Valves[0]); {} END_ROUTINE END_PROGRAM
          TASK Cycle (Type := PERIODIC, Rate := 100, Watchdog := 60000) P; END_TASK
        END_CONTROLLER"#,
        each(101, |n| format!("INT Seat{n};")),
        each(100, |n| format!("Row{n} : Row;")),
        each(1001, |_| "N: OTU(Go);\n".to_owned()),
    );
    Setup::new(&project, "engine = 'interpreter'\ncontroller.debugging = true").start()
}

fn each(count: usize, part: impl Fn(usize) -> String) -> String {
    (0..count).map(part).collect()
}

fn length(list: &Value) -> usize {
    list.as_array().unwrap().len()
}

#[test]
fn members_uses_and_instances_are_cut_short() {
    let server = start();
    let members = get_json(&server, "/api/tags?search=seat&count=1");
    assert_eq!((&members["total"], &members["cut_short"]), (&json!(10_000), &json!(true)));
    let uses = get_json(&server, "/api/uses?tag=Go");
    assert_eq!((length(&uses["uses"]), &uses["total"]), (1000, &json!(1001)));
    let found = get_json(&server, "/api/logic/instances?routine=Valve/Logic");
    assert_eq!((length(&found["instances"]), &found["more"]), (1000, &json!(true)));
}

#[test]
fn the_101st_breakpoint_is_refused() {
    let server = start();
    assert_eq!(send(&server, "PUT", "/api/mode", json!({ "mode": "program" })).0, 200);
    let add = |parts: std::ops::Range<u32>| {
        let add = Vec::from_iter(parts.map(|part| json!({ "routine": "P/Main", "part": part })));
        send(&server, "PATCH", "/api/debug/breakpoints", json!({ "add": add }))
    };
    assert_eq!(add(0..100).0, 200);
    assert_eq!(add(100..101).1["error"], "there can be 100 breakpoints at most");
}
