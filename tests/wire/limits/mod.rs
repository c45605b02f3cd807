//! What clients that ask too much, or too little, are met with.

mod floods;
mod lists;
mod logs;
mod requests;
mod silence;

use std::net::TcpStream;

use crate::server::{Server, Setup};

const PROJECT: &str = r#"IE_VER := 2.21;
CONTROLLER Store (ProcessorType := "1756-L83E", Major := 33)
  DATATYPE Lamp (FamilyType := NoFamily) DINT Brightness_With_A_Long_Name_For_Its_Size; END_DATATYPE
  TAG Count : DINT := 42; Table : INT[2000]; Lamps : Lamp[12000]; Flags : SINT[1001]; END_TAG
  PROGRAM Main (MAIN := "Logic") ROUTINE Logic N: NOP(); END_ROUTINE END_PROGRAM
  TASK Cycle (Type := PERIODIC, Rate := 100, Watchdog := 60000) Main; END_TASK
END_CONTROLLER"#;

fn start(more_keys: &str) -> Server {
    let map = "modbus.map = [{ tag = 'Table', holding = 0 }]";
    Setup::new(PROJECT, &format!("log = 'debug'\n{map}\n{more_keys}")).start()
}

/// The log tells without a read, which would let the server send on.
#[track_caller]
fn wait_for_end(server: &Server, client: &TcpStream, how: &str) {
    server.wait_for_log(&format!("client {} {how}", client.local_addr().unwrap()));
}
