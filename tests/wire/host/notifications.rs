//! What a service manager hears.

use std::os::linux::net::SocketAddrExt;
use std::os::unix::net::{SocketAddr, UnixDatagram};

use rustix::process::Signal;
use serde_json::json;

use super::service::Service;
use crate::cli_client::{as_json, mode, number, write};
use crate::http_client::{get_json, send};
use crate::server::{PATIENCE, dinrail, wait_until};

#[test]
fn it_is_ready_after_the_first_scan_and_says_when_it_stops() {
    let mut service = Service::start("");
    assert!(number(&service.server, "Scans") > 0);
    service.unread();
    service.signal(Signal::TERM);
    service.wait_for("STOPPING=1");
    assert_eq!(service.server.wait().code(), Some(0));
}

#[test]
fn the_watchdog_is_fed_in_every_mode_and_in_a_long_scan() {
    let service = Service::start("");
    let server = &service.server;
    for wanted in ["program", "cycled", "run"] {
        as_json(server, "mode", &[wanted]);
        service.assert_feeds_the_watchdog();
    }
    write(server, &["Index=9"]);
    wait_until("it faults", || mode(server) == "faulted");
    service.assert_feeds_the_watchdog();

    write(server, &["Index=0", "Spin=true"]);
    as_json(server, "faults", &["--clear"]);
    as_json(server, "mode", &["run"]);
    let scans = number(server, "Scans");
    service.assert_feeds_the_watchdog();
    assert_eq!(number(server, "Scans"), scans);
    assert_eq!(server.log().matches("all logic has stopped").count(), 1);
    service.server.terminate();
}

#[test]
fn the_watchdog_is_fed_while_a_debugger_holds_the_logic() {
    let service = Service::start("[controller]\ndebugging = true");
    let server = &service.server;
    server.wait_for_log("#token=");
    let reaches = |state| wait_until(state, || get_json(server, "/api/debug")["state"] == state);
    send(server, "POST", "/api/debug", json!({ "order": "pause" }));
    reaches("paused");
    service.assert_feeds_the_watchdog();

    let breakpoint = json!({ "routine": "Main/Logic", "part": 1 });
    let (status, reply) =
        send(server, "PATCH", "/api/debug/breakpoints", json!({ "add": [breakpoint] }));
    assert_eq!(status, 200, "{reply}");
    send(server, "POST", "/api/debug", json!({ "order": "continue" }));
    reaches("stopped");
    service.assert_feeds_the_watchdog();
}

#[test]
fn a_watchdog_that_is_meant_for_another_process_is_not_fed() {
    let service = Service::start_with("", |command| command.env("WATCHDOG_PID", "1"));
    wait_until("a second has passed", || number(&service.server, "Uptime.ACC") > 1000);
    assert_eq!(service.unread(), [""; 0]);
}

#[test]
fn the_socket_may_have_an_abstract_name() {
    let name = format!("dinrail-test-{}", std::process::id());
    let socket = UnixDatagram::bind_addr(&SocketAddr::from_abstract_name(&name).unwrap()).unwrap();
    socket.set_read_timeout(Some(PATIENCE)).unwrap();
    let mut command = dinrail();
    command.args(["run", "--enip=off", "--modbus=off", "--http=off"]);
    command.stdout(std::process::Stdio::null()).stderr(std::process::Stdio::null());
    let mut process = command.env("NOTIFY_SOCKET", format!("@{name}")).spawn().unwrap();
    let mut buffer = [0; 256];
    let length = socket.recv(&mut buffer);
    process.kill().unwrap();
    process.wait().unwrap();
    assert_eq!(&buffer[..length.unwrap()], b"READY=1\nSTATUS=enip=off modbus=off http=off");
}
