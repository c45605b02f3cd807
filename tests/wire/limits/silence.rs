//! Clients that stop sending, or never read.

use std::io::Write;
use std::time::{Duration, Instant};

use super::{start, wait_for_end};
use crate::enip_client::{Enip, frame};
use crate::http_client::{get, request};
use crate::modbus_client::Modbus;
use crate::notation::hex;
use crate::server::{last_words, wait_until};

/// One test, since each case takes 10 s.
#[test]
fn a_half_sent_request_or_an_unread_reply_ends_its_connection() {
    const HALF_SENT: &str = "dropped: a frame was left half sent";
    const UNREAD: &str = "dropped: the client does not read its replies";
    let server = start("");
    let http = |path: &str| format!("GET {path} HTTP/1.1\r\nHost: localhost\r\n\r\n").into_bytes();
    let cases = [
        ("enip", hex("6500 0400 0000"), HALF_SENT),
        ("modbus", hex("0001 0000 0006 01"), HALF_SENT),
        (
            "http",
            b"GET /healthz HTTP/1.1\r\nHo".to_vec(),
            "dropped: read header from client timeout",
        ),
        ("http", Vec::new(), "dropped: read header from client timeout"),
        ("enip", frame(0x63, [0; 4], &[]).repeat(5000), UNREAD),
        ("modbus", hex("0001 0000 0006 01 03 0000 007D").repeat(3000), UNREAD),
        ("http", http("/api/openapi.json").repeat(100), "dropped: error writing"),
    ];
    let mut quiet = (Enip::register(&server), Modbus::connect(&server));
    let clients = cases.map(|(key, bytes, end)| {
        let mut stream = server.connect(key);
        stream.write_all(&bytes).unwrap();
        (stream, end)
    });
    for (stream, end) in &clients {
        wait_for_end(&server, stream, end);
    }
    assert_eq!(quiet.0.read("Count", 1), hex("C400 2A000000"));
    quiet.1.expect("03 0000 0001", "03 02 0000");
}

#[test]
fn an_idle_client_is_closed_and_a_busy_one_is_not() {
    let server = start("enip.idle_timeout = '3s'\nmodbus.idle_timeout = '3s'");
    let (start, mut busy) = (Instant::now(), Modbus::connect(&server));
    let mut idle = [Enip::register(&server).stream, server.connect("modbus")];
    wait_until("both are closed", || {
        busy.expect("03 0000 0001", "03 02 0000");
        server.log().matches("was idle").count() >= 2
    });
    assert!(start.elapsed() >= Duration::from_secs(3));
    assert!(idle.iter_mut().all(|stream| last_words(stream).is_empty()));
    busy.expect("03 0000 0001", "03 02 0000");
}

#[test]
fn an_address_may_leave_32_large_replies_unread() {
    const LARGE: &str = "/api/values?tag=Lamps";
    let mut server = start("");
    // On a busy host the first ones can time out before the last is made.
    let mut unread = Vec::new();
    wait_until("one is refused", || {
        unread.push(request(&server, "GET", LARGE));
        unread.last().unwrap().status == 429
    });
    assert!(unread.len() > 32);
    assert_eq!(request(&server, "GET", "/healthz").status, 200);
    assert!(get(server.as_host(2), LARGE, "application/json").text().len() > 500_000);

    drop(unread);
    wait_until("there is room again", || request(server.as_host(1), "GET", LARGE).status == 200);
}
