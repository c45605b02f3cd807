//! How the configuration's map lays tags over addresses, and the maps that are refused.

use crate::PLANT;
use crate::enip_client::Enip;
use crate::modbus_client::Modbus;
use crate::notation::hex;
use crate::server::{Server, Setup};

fn mapped(entries: &str) -> (Server, Modbus) {
    let server = Setup::new(PLANT, &format!("modbus.map = [{entries}]")).start();
    let client = Modbus::connect(&server);
    (server, client)
}

#[test]
fn each_word_order_holds_for_reads_and_writes() {
    for (order, dint, lint, real) in [
        ("ABCD", "1122 3344", "0102 0304 0506 0708", "3FC0 0000"),
        ("CDAB", "3344 1122", "0708 0506 0304 0102", "0000 3FC0"),
        ("BADC", "2211 4433", "0201 0403 0605 0807", "C03F 0000"),
        ("DCBA", "4433 2211", "0807 0605 0403 0201", "0000 C03F"),
    ] {
        let config = format!(
            r#"modbus.word_order = "{order}"
            modbus.map = [
                {{ tag = "Total", holding = 0 }},
                {{ tag = "Wide", holding = 2 }},
                {{ tag = "Level", holding = 6 }},
                {{ tag = "Count", holding = 8 }},
                {{ tag = "Total", input = 0, word_order = "CDAB" }},
            ]"#
        );
        let server = Setup::new(PLANT, &config).start();
        let mut client = Modbus::connect(&server);
        client.expect("03 0000 0008", &format!("03 10 {dint} {lint} {real}"));
        client.expect("04 0000 0002", "04 04 3344 1122");
        client.expect(&format!("10 0008 0002 04 {dint}"), "10 0008 0002");
        assert_eq!(Enip::register(&server).read("Count", 1), hex("C400 44332211"), "{order}");
    }
}

#[test]
fn members_elements_bits_and_program_tags_are_mapped() {
    let (_server, mut client) = mapped(
        r#"{ tag = "Feed.Speed", holding = 0 },
           { tag = "Feed.Hours", holding = 1 },
           { tag = "Grid[1,2]", holding = 5 },
           { tag = "Program:Main.Count", holding = 7 },
           { tag = "Small", holding = 9 },
           { tag = "Feed.Run", coil = 0 },
           { tag = "Feed.Fault", coil = 1 },
           { tag = "Feed.Speed.15", coil = 2 }"#,
    );
    client.expect("03 0000 000A", "03 14 05AA 00000007 00000008 00000006 00000063 FFFE");
    client.expect_echo("05 0002 FF00");
    client.expect("01 0000 0003", "01 01 06");
    client.expect("03 0000 0001", "03 02 85AA");

    // Half of a value leaves the other half.
    client.expect_echo("06 0003 0001");
    client.expect("03 0003 0002", "03 04 0001 0008");
}

#[test]
fn a_string_has_two_characters_in_each_register() {
    let (server, mut client) = mapped(
        r#"{ tag = "Label", holding = 0 },
           { tag = "Label", input = 0, word_order = "BADC" }"#,
    );
    let mut enip = Enip::register(&server);
    client.expect("03 0000 0003", "03 06 'abc' 000000");
    client.expect("04 0000 0002", "04 04 'ba' 00 'c'");
    client.expect("03 000A 0001", "83 02");

    client.expect("10 0000 000A 14 'twenty characters ..'", "10 0000 000A");
    assert_eq!(enip.read("Label", 1), hex("A002 FA80 14000000 'twenty characters ..'"));
    client.expect("10 0000 0002 04 'xyz' 00", "10 0000 0002");
    assert_eq!(enip.read("Label.LEN", 1), hex("C400 03000000"));
    client.expect("03 0000 0003", "03 06 'xyz' 000000");
}

#[test]
fn gaps_read_as_0() {
    let (_server, mut client) = mapped(
        r#"{ tag = "Word", holding = 1 },
           { tag = "Feed.Speed", holding = 4 },
           { tag = "Start", coil = 3 }"#,
    );
    client.expect("03 0000 0005", "03 0A 0000 1234 0000 0000 05AA");
    client.expect("01 0000 0004", "01 01 08");
    client.expect("04 0000 0001", "84 02");
}

#[test]
fn a_write_lands_whole_or_not_at_all() {
    let (_server, mut client) = mapped(
        r#"{ tag = "Words[0]", holding = 0 },
           { tag = "Words[1]", holding = 2 },
           { tag = "Gauge", holding = 3 },
           { tag = "Words[2]", holding = 5 },
           { tag = "Small", holding = 6 }"#,
    );
    // Into a gap, into a read-only tag, and too much for a SINT.
    client.expect("10 0000 0002 04 FFFF FFFF", "90 02");
    client.expect("10 0002 0002 04 FFFF FFFF", "90 02");
    client.expect("10 0005 0002 04 FFFF 0080", "90 04");
    client.expect("03 0000 0007", "03 0E 0001 0000 0002 00000007 0003 FFFE");
}

#[test]
fn a_bad_map_is_refused_with_a_line_for_each_problem() {
    let config = r#"modbus.map = [
        { tag = "Missing", holding = 10 },
        { tag = "Private", holding = 20 },
        { tag = "Feed", holding = 30 },
        { tag = "Level", coil = 0 },
        { tag = "Total", input = 65535 },
        { tag = "Start" },
        { tag = "Count", holding = 0 },
        { tag = "Word", holding = 1 },
    ]"#;
    let log = Setup::new(PLANT, config).refusal();
    let starts = [
        "Missing: ",
        "Private: its external access is None",
        "Feed: a Pump is a structure",
        "Level: a REAL is not made of bits",
        "Total: from address 65535, a DINT runs past",
        "Start: give exactly one of",
        "Count and Word overlap at holding register 1 (40002)",
    ];
    assert_eq!(log.lines().count(), starts.len(), "{log}");
    for (line, start) in log.lines().zip(starts) {
        assert!(line.starts_with(&format!("error: modbus.map: {start}")), "{line}");
    }
}

#[test]
fn every_tag_that_overlaps_is_named() {
    let config = r#"modbus.map = [
        { tag = "Table", holding = 0 },
        { tag = "Word", holding = 10 },
        { tag = "Count", holding = 20 },
    ]"#;
    let log = Setup::new(PLANT, config).refusal();
    assert!(log.contains("Table and Word overlap at holding register 10 (40011)"), "{log}");
    assert!(log.contains("Table and Count overlap at holding register 20 (40021)"), "{log}");
}
