//! The allow-lists. Those of class 1 and of HTTP's routes are tested with their kin.

use std::net::UdpSocket;

use serde_json::{Value, json};

use crate::PLANT;
use crate::cli_client::as_json;
use crate::enip_client::{Enip, frame, multiple, path, request, routed, success, to_tag};
use crate::http_client::{self, get_json};
use crate::modbus_client::Modbus;
use crate::notation::hex;
use crate::server::{PATIENCE, Server, Setup, last_words};

/// The last bytes of addresses of loopback. The commands come from the reader's.
const READER: u8 = 1;
const WRITER: u8 = 2;
const STRANGER: u8 = 9;

const LIST: &str = "[
    { network = '127.0.0.0/29', access = 'read-only' },
    { network = '127.0.0.2', access = 'read-write' },
]";

fn config(list: &str) -> String {
    format!(
        "enip.allow = {list}\nmodbus.allow = {list}\nhttp.allow = {list}\npccc.7 = 'Words'
        modbus.map = [{{ tag = 'Word', holding = 0 }}, {{ tag = 'Stop', coil = 0 }}]"
    )
}

fn start() -> Server {
    Setup::new(PLANT, &config(LIST)).start()
}

fn pccc(command: &str) -> Vec<u8> {
    hex(&format!("4B 02 2067 2401 07 0100 78563412 {command}"))
}

/// Each is valid, and the writer may make them in this order.
fn changes() -> Vec<Vec<u8>> {
    vec![
        to_tag(0x4D, "Count", "C400 0100 01000000"),
        to_tag(0x4D, "Program:Main.Count", "C400 0100 01000000"),
        to_tag(0x53, "Count", "C400 0100 00000000 02000000"),
        to_tag(0x4E, "Count", "0400 04000000 FFFFFFFF"),
        hex("4D 02 206B 2403 C100 0100 00"),
        pccc("0F 00 3412 AA 02 07 89 00 00 0900"),
        hex("10 03 208B 2401 3006 0000000000000100"),
        hex("04 02 208B 2401 0100 0A00 01"),
        hex("4B 03 2100D304 2401 0100 01 0500 'Count' 0100 '5'"),
        hex("4B 03 2100D304 2401 0100 06 01"),
        hex("05 02 2073 2401"),
        hex("07 02 208E 2401"),
        hex("06 03 2100D404 2401 01"),
        hex("05 03 2100D204 2401 00"),
        hex("06 02 208E 2401"),
    ]
}

/// Whatever is not a tag's value leaves a trace in the audit trail.
fn state(server: &Server) -> Value {
    let tags = ["Start", "Stop", "Word", "Count", "Words", "Program:Main.Count"];
    json!([as_json(server, "read", &tags), get_json(server, "/api/audit")])
}

#[test]
fn a_reader_changes_nothing_over_ethernet_ip_however_it_asks() {
    let mut server = start();
    let before = state(&server);
    let (mut plain, mut connected) = (Enip::register(&server), Enip::connect(&server, 500));
    for change in changes() {
        let denied = [change[0] | 0x80, 0, 0x0F, 0];
        assert_eq!(plain.ask(&change), denied, "{change:02X?}");
        assert_eq!(connected.ask(&change), denied, "{change:02X?}");
        assert_eq!(plain.ask(&routed(&change, "0100")), denied, "{change:02X?}");
        let both = multiple(&[to_tag(0x4C, "Count", "0100"), change]);
        let replies = [&hex("CC000000 C400 2A000000")[..], &denied].concat();
        assert!(connected.ask(&both).ends_with(&replies), "{both:02X?}");
        assert!(plain.ask(&routed(&both, "0100")).ends_with(&replies), "{both:02X?}");
        plain.ask(&multiple(&[both]));
    }
    assert_eq!(state(&server), before);

    let mut writer = Enip::register(server.as_host(WRITER));
    for change in changes() {
        assert_eq!(writer.ask(&change)[2], 0, "{change:02X?}");
    }
    assert_ne!(state(&server), before);
}

#[test]
fn a_service_that_is_not_known_to_read_is_closed_to_a_reader() {
    const READS: [u8; 7] = [0x01, 0x03, 0x0E, 0x4B, 0x4C, 0x52, 0x55];
    let server = start();
    let mut client = Enip::register(&server);
    let classes = ["2001", "2067", "206B", "2073", "208B", "208E", "2100D304", "2100FF04"];
    for target in classes.map(|class| hex(&format!("{class} 2401"))).iter().chain([&path("Count")])
    {
        for service in (0..0x80).filter(|service| !READS.contains(service)) {
            assert_eq!(client.ask(&request(service, target, &[]))[2], 0x0F, "{service} {target:?}");
        }
    }
}

#[test]
fn a_reader_reads_and_browses() {
    let server = start();
    let mut client = Enip::connect(&server, 500);
    assert_eq!(success(client.ask(&to_tag(0x52, "Count", "0100 00000000"))), hex("C400 2A000000"));
    assert_eq!(success(client.ask(&hex("4C 02 206B 2403 0100"))), hex("C100 FF"));
    assert!(client.ask(&pccc("0F 00 3412 A2 02 07 89 01 00")).ends_with(&hex("4F 00 3412 0200")));
    success(client.ask(&hex("03 02 208B 2401 0100 0B00")));
    success(client.ask(&hex("4C 03 2100D304 2401 0000")));
    for command in ["tags", "faults", "mode"] {
        as_json(&server, command, &[]);
    }
    assert_eq!(as_json(&server, "read", &["Feed"])["Feed"]["Speed"], 1450);
}

#[test]
fn a_reader_changes_nothing_over_modbus() {
    let mut server = start();
    let before = state(&server);
    let mut reader = Modbus::connect(&server);
    let mut writer = Modbus::connect(server.as_host(WRITER));
    let writes = [
        "05 0000 FF00",
        "06 0000 0001",
        "0F 0000 0001 01 01",
        "10 0000 0001 02 0002",
        "16 0000 0000 0003",
        "17 0000 0001 0000 0001 02 0004",
    ];
    for write in writes.map(hex) {
        assert_eq!(reader.ask(&write), [write[0] | 0x80, 1]);
    }
    assert_eq!(state(&server), before);
    for write in writes.map(hex) {
        assert_eq!(writer.ask(&write)[0], write[0]);
    }
    reader.expect("03 0000 0001", "03 02 0004");
    reader.expect("01 0000 0001", "01 01 01");
}

#[test]
fn a_stranger_gets_no_answer_and_is_logged_once() {
    let mut server = start();
    for key in ["enip", "modbus", "http", "enip"] {
        assert_eq!(last_words(&mut server.as_host(STRANGER).connect(key)), b"");
    }
    let [stranger, reader] = [STRANGER, READER].map(|host| {
        let socket = UdpSocket::bind(format!("127.0.0.{host}:0")).unwrap();
        socket.send_to(&frame(0x63, [0; 4], &[]), server.address("enip")).unwrap();
        socket
    });
    reader.set_read_timeout(Some(PATIENCE)).unwrap();
    reader.recv(&mut [0; 512]).unwrap();
    stranger.set_nonblocking(true).unwrap();
    assert!(stranger.recv(&mut [0; 512]).is_err(), "its reply would have come first");

    as_json(&server, "mode", &[]);
    success(Enip::register(server.as_host(WRITER)).ask(&hex("07 02 208E 2401")));
    let log = server.wait_for_log("changed the mode");
    assert_eq!(log.matches("127.0.0.9 is refused").count(), 3, "{log}");
}

#[test]
fn the_narrowest_network_decides_in_whichever_way_it_is_written() {
    let entry = |network, access| format!("{{ network = '{network}', access = 'read-{access}' }},");
    let list = [
        entry("127.0.0.4", "write"),
        entry("::ffff:127.0.0.4", "only"),
        entry("127.0.0.3/32", "only"),
        entry("::ffff:127.0.0.0/125", "write"),
        entry("::/0", "write"),
    ];
    let config = config(&format!("[{}]", list.concat()));
    // An IPv6 socket shows its IPv4 clients as IPv6 addresses.
    let mapped = "[::ffff:127.0.0.1]:0";
    for modbus in ["127.0.0.1:0", mapped] {
        if UdpSocket::bind(modbus).is_err() {
            return eprintln!("this host has no IPv6");
        }
        let mut server = Setup { modbus, ..Setup::new(PLANT, &config) }.start();
        let port = server.address("modbus").port();
        server.ready.insert("modbus".to_owned(), format!("127.0.0.1:{port}"));
        for (host, reply) in [(2, "06 0000 0001"), (3, "86 01"), (4, "86 01")] {
            Modbus::connect(server.as_host(host)).expect("06 0000 0001", reply);
        }
        assert_eq!(last_words(&mut server.as_host(STRANGER).connect("modbus")), b"");
    }
}

#[test]
fn an_empty_list_allows_nobody() {
    let server = Setup::new(PLANT, "modbus.allow = []").start();
    assert_eq!(last_words(&mut server.connect("modbus")), b"");
    assert_eq!(http_client::request(&server, "GET", "/healthz").status, 200);
}

#[test]
fn a_listener_beyond_loopback_with_no_list_is_warned_of() {
    let (open, config) = ("0.0.0.0:0", format!("enip.allow = {LIST}"));
    let log = Setup { enip: open, modbus: open, ..Setup::new(PLANT, &config) }.start().log();
    assert_eq!(log.matches("is open to everyone").count(), 1, "{log}");
    assert!(log.contains("set modbus.allow"), "{log}");
}

#[test]
fn a_wrong_list_is_refused() {
    for (entry, said) in [
        ("'127.0.0.1'", "an entry such as { network ="),
        ("{ network = '127.0.0.1' }", "access"),
        ("{ network = '127.0.0.1', access = 'write' }", "write"),
        ("{ network = 'localhost', access = 'read-only' }", "is not a network"),
        ("{ network = '127.0.0.1', access = 'read-only', port = 1 }", "port"),
    ] {
        let log = Setup::new(PLANT, &format!("enip.allow = [{entry}]")).refusal();
        assert!(log.contains(said) && log.contains("enip.allow"), "{log}");
    }
}
