//! Class 1: the adapter against a scanner of raw bytes, and one dinrail against another.

#[cfg(target_os = "linux")]
mod access;
mod adapter;
mod originator;
mod scanner;
mod settings;
mod sharing;

use serde_json::Value;

use crate::cli_client::number;
use crate::http_client::get_json;
use crate::server::{Server, Setup, wait_until};

/// No test takes the registered port, or loses a connection because the host is busy.
const PATIENT: &str = "[class1]\nport = 0\ntimeout = '5s'\n";

const SCALE: &str = r#"IE_VER := 2.21;
CONTROLLER Scale (ProcessorType := "1756-L83E", Major := 33)
  TAG
    Stable : BOOL := 1; Empty : BOOL; Heavy : BOOL := 1; Weight : INT := 258;
    Tare : BOOL; Target : INT; State : DINT; Pulse : BOOL; Gaps : DINT;
    Delay : TIMER; Long : DINT[351]; Fixed : INT (ExternalAccess := Read Only);
  END_TAG
  PROGRAM Main (MAIN := "Logic")
    ROUTINE Logic
      N: XIC(Pulse)OTU(Pulse)MOV(7,Weight)IOT(Weight)MOV(8,Weight)IOT(Weight)MOV(9,Weight);
      N: [NEQ(State,1),EQU(Target,0)]ADD(Gaps,1,Gaps);
    END_ROUTINE
  END_PROGRAM
  TASK Cycle (Type := CONTINUOUS, Watchdog := 60000) Main; END_TASK
END_CONTROLLER"#;

const ADAPTER: &str = r#"
[[adapter]]
name = "Line"
state = "State"
configuration = 3
input = { assembly = 100, tags = ["Stable", "Empty", "Heavy", { tag = "Weight", byte = 2 }] }
output = { assembly = 150, tags = ["Target", { tag = "Tare", byte = 2, bit = 3 }], size = 4 }
"#;

fn scale(more_keys: &str) -> Server {
    Setup::new(SCALE, &format!("{PATIENT}{ADAPTER}{more_keys}")).start()
}

fn device(server: &Server) -> Value {
    get_json(server, "/api/status")["devices"][0].take()
}

fn faults(server: &Server) -> Vec<String> {
    let line = |fault: &Value| {
        format!("{} {}/{}", fault["kind"].as_str().unwrap(), fault["type"], fault["code"])
    };
    get_json(server, "/api/faults").as_array().unwrap().iter().map(line).collect()
}

#[track_caller]
fn wait_for(server: &Server, tag: &str, value: i64) {
    wait_until(&format!("{tag} is {value}"), || number(server, tag) == value);
}

#[track_caller]
fn wait_for_state(server: &Server, state: &str) {
    wait_until(&format!("the device is {state}"), || device(server)["state"] == state);
}

/// Lets many datagrams pass.
fn let_run(server: &Server) {
    let count = || device(server)["requests"].as_u64().unwrap();
    let before = count();
    wait_until("datagrams arrive", || count() > before + 20);
}
