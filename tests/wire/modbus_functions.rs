//! Each Modbus function, its exceptions, and the framing around it.

use std::io::Write;

use crate::PLANT;
use crate::enip_client::Enip;
use crate::modbus_client::Modbus;
use crate::notation::hex;
use crate::server::{Server, Setup, last_words};

const MAP: &str = r#"modbus.map = [
    { tag = "Start", coil = 0 },
    { tag = "Stop", coil = 1 },
    { tag = "Bits", coil = 2 },
    { tag = "Word", discrete = 0 },
    { tag = "Words", holding = 0 },
    { tag = "Table", holding = 4 },
    { tag = "Total", input = 0 },
    { tag = "Word", input = 65535 },
]"#;

fn plant() -> (Server, Modbus) {
    let server = Setup::new(PLANT, MAP).start();
    let client = Modbus::connect(&server);
    (server, client)
}

#[test]
fn each_table_is_read_by_its_function() {
    let (_server, mut client) = plant();
    client.expect("01 0000 0009", "01 02 01 00");
    client.expect("02 0000 0010", "02 02 34 12");
    client.expect("02 0002 0003", "02 01 05");
    client.expect("03 0001 0003", "03 06 0002 0003 0004");
    client.expect("04 0000 0002", "04 04 1122 3344");
    client.expect("04 FFFF 0001", "04 02 1234");
}

#[test]
fn coils_are_written_alone_and_together() {
    let (server, mut client) = plant();
    client.expect_echo("05 0000 0000");
    client.expect_echo("05 0001 FF00");
    client.expect("0F 0020 000A 02 CD01", "0F 0020 000A");
    client.expect("01 0000 0002", "01 01 02");
    client.expect("01 0020 000A", "01 02 CD01");
    assert_eq!(Enip::register(&server).read("Bits", 2), hex("D300 00000040 73000000"));
}

#[test]
fn registers_are_written_alone_together_and_through_masks() {
    let (_server, mut client) = plant();
    client.expect_echo("06 0000 0012");
    client.expect_echo("16 0000 00F2 0025");
    client.expect("10 0001 0002 04 000A 0102", "10 0001 0002");
    client.expect("03 0000 0004", "03 08 0017 000A 0102 0004");
}

#[test]
fn function_23_writes_before_it_reads() {
    let (_server, mut client) = plant();
    client.expect("17 0000 0003 0001 0001 02 00FF", "17 06 0001 00FF 0003");
}

#[test]
fn the_largest_requests_are_served() {
    let (_server, mut client) = plant();
    let values = "ABCD".repeat(123);
    client.expect(&format!("10 0004 007B F6 {values}"), "10 0004 007B");
    client.expect("03 0002 007D", &format!("03 FA 0003 0004 {values}"));
}

#[test]
fn the_device_identifies_itself() {
    let (_server, mut client) = plant();
    let version = env!("CARGO_PKG_VERSION");
    let objects = format!("00 07 'dinrail' 01 07 'dinrail' 02 {:02X} '{version}'", version.len());
    client.expect("2B 0E 01 00", &format!("2B 0E 01 82 00 00 03 {objects}"));
    client.expect("2B 0E 04 06", "2B 0E 04 82 00 00 01 06 05 'Plant'");
    client.expect("2B 0E 04 80", "AB 02");
}

#[test]
fn an_exception_keeps_the_connection_and_changes_nothing() {
    let (_server, mut client) = plant();
    for (request, exception) in [
        ("41", "C1 01"),
        ("83 0000 0001", "83 01"),
        ("2B 0D 01 00", "AB 01"),
        // The form is checked before the address.
        ("03 FFFF 0000", "83 03"),
        ("03 FFFF 007E", "83 03"),
        ("01 0000 07D1", "81 03"),
        ("05 0000 0001", "85 03"),
        ("06 0000", "86 03"),
        ("0F 0000 0010 01 FF", "8F 03"),
        ("10 0000 8001 02 0000", "90 03"),
        ("2B 0E 05 00", "AB 03"),
        ("01 0062 0001", "81 02"),
        ("02 0000 0011", "82 02"),
        ("03 025C 0001", "83 02"),
        ("04 FFFF 0002", "84 02"),
        ("05 0062 FF00", "85 02"),
        ("16 025C 0000 0000", "96 02"),
        ("10 025B 0002 04 FFFF FFFF", "90 02"),
        ("17 025C 0001 0000 0001 02 FFFF", "97 02"),
    ] {
        client.expect(request, exception);
    }
    client.expect("01 0000 0008", "01 01 01");
    client.expect("03 0000 0001", "03 02 0001");
    client.expect("03 025B 0001", "03 02 0000");
}

#[test]
fn every_unit_is_answered_in_order_and_another_protocol_is_dropped() {
    let (_server, mut client) = plant();
    let start = "0001 0000 0006 00 03 0000 0001
                 0002 0001 0006 01 06 0001 FFFF
                 0003 0000 0006 FF 03";
    client.stream.write_all(&hex(start)).unwrap();
    assert_eq!(client.receive(), hex("0001 0000 0005 00 03 02 0001"));
    client.stream.write_all(&hex("0001 0001")).unwrap();
    assert_eq!(client.receive(), hex("0003 0000 0005 FF 03 02 0002"));
}

#[test]
fn an_impossible_length_closes_the_socket() {
    let (server, _) = plant();
    for length in ["0000", "0001", "00FF"] {
        let mut stream = server.connect("modbus");
        stream.write_all(&hex(&format!("0001 0000 {length}"))).unwrap();
        assert_eq!(last_words(&mut stream), b"");
    }
}
