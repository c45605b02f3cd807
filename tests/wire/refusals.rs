//! The status that a real controller gives for each mistake, external access included.

use crate::PLANT;
use crate::enip_client::{Enip, forward_open, routed, to_tag};
use crate::notation::hex;
use crate::server::Server;

/// Each status is the general byte, the count of extended words, and those words.
#[track_caller]
fn refused(client: &mut Enip, cases: &[(u8, &str, &str, &str)]) {
    for &(service, tag, data, status) in cases {
        let expected = hex(&format!("{:02X} 00 {status}", service | 0x80));
        assert_eq!(client.ask(&to_tag(service, tag, data)), expected, "{tag} with {data}");
    }
}

#[test]
fn what_does_not_exist() {
    let server = Server::start(PLANT);
    let cases = [
        (0x4C, "Missing", "0100", "04 01 0000"),
        (0x4D, "Missing", "C400 0100 00000000", "04 01 0000"),
        (0x4C, "Feed.Missing", "0100", "04 01 0000"),
        (0x4C, "Program:Missing.Count", "0100", "04 01 0000"),
        (0x4C, "Program:Main.Level", "0100", "04 01 0000"),
        (0x4B, "Count", "0100", "08 00"),
    ];
    refused(&mut Enip::register(&server), &cases);
}

#[test]
fn what_lies_past_the_end() {
    let server = Server::start(PLANT);
    let mut client = Enip::register(&server);
    let cases = [
        (0x4C, "Bits[3]", "0100", "05 01 0000"),
        (0x4C, "Words[4]", "0100", "05 01 0000"),
        (0x4C, "Grid[0,3]", "0100", "05 01 0000"),
        (0x4C, "Words", "0500", "FF 01 0521"),
        (0x4C, "Count", "0200", "FF 01 0521"),
        (0x4C, "Bits", "0400", "FF 01 0521"),
        (0x4D, "Words[3]", "C300 0200 0000 0000", "FF 01 0521"),
        (0x52, "Words", "0400 0A000000", "FF 01 0421"),
        (0x52, "Words", "0400 FFFFFFFF", "FF 01 0421"),
        (0x53, "Words", "C300 0400 08000000 0000", "FF 01 0421"),
    ];
    refused(&mut client, &cases);
    assert_eq!(client.read("Words", 4), hex("C300 0100 0200 0300 0400"));
}

#[test]
fn a_write_of_the_wrong_type_or_with_too_little_data() {
    let server = Server::start(PLANT);
    let mut client = Enip::register(&server);
    let as_plain_string = format!("A002 CE0F 0100 {}", "00".repeat(88));
    let cases = [
        (0x4D, "Count", "C300 0100 0100", "FF 01 0721"),
        (0x4D, "Count", "CA00 0100 0000803F", "FF 01 0721"),
        (0x4D, "Text", "DA00 0100 02 'ok'", "FF 01 0721"),
        (0x4D, "Label", &as_plain_string, "FF 01 0721"),
        (0x4D, "Text", "A002 CE0F 0100 02000000 'ok'", "13 00"),
        (0x4D, "Count", "C400 0100 0100", "13 00"),
        (0x4C, "Count", "", "13 00"),
    ];
    refused(&mut client, &cases);
    assert_eq!(client.read("Count", 1), hex("C400 2A000000"));
    assert_eq!(client.read("Text.LEN", 1), hex("C400 05000000"));
}

#[test]
fn external_access_holds_for_every_service() {
    let server = Server::start(PLANT);
    let mut client = Enip::register(&server);
    for (tag, value) in [("Gauge", "07"), ("Limit", "08"), ("Safe.Shown", "02")] {
        let writes = [
            (0x4D, tag, "C400 0100 00000000", "0F 00"),
            (0x53, tag, "C400 0100 00000000 00000000", "0F 00"),
            (0x4E, tag, "0400 00000000 00000000", "0F 00"),
        ];
        refused(&mut client, &writes);
        assert_eq!(client.read(tag, 1), hex(&format!("C400 {value}000000")));
    }
    let hidden = [
        (0x4C, "Private", "0100", "04 01 0000"),
        (0x4D, "Private", "C400 0100 00000000", "04 01 0000"),
        (0x4C, "Safe", "0100", "0F 00"),
        (0x52, "Safe", "0100 08000000", "0F 00"),
        (0x4C, "Safe.Secret", "0100", "0F 00"),
        (0x4D, "Safe.Secret", "C400 0100 00000000", "0F 00"),
        (0x4C, "Safe.Open", "0300", "FF 01 0521"),
    ];
    refused(&mut client, &hidden);
    client.write("Safe.Open", "C400 0100 05000000");
    assert_eq!(client.read("Safe.Open", 1), hex("C400 05000000"));
}

#[test]
fn mistakes_in_a_request_to_an_object() {
    let server = Server::start(PLANT);
    let mut client = Enip::register(&server);
    for (mistake, request, reply) in [
        ("symbol instance", "4C 03 206B 2500 F0FF 0100", "CC00 05 01 0000"),
        ("class", "01 02 20EE 2401", "8100 05 01 0000"),
        ("path length", "4C 09 91 02 'ab'", "CC00 26 00"),
        ("service", "4B 02 2001 2401", "CB00 08 00"),
        ("attribute", "0E 03 2001 2401 3063", "8E00 14 00"),
        ("list", "03 02 2001 2401 0200 6300 0100", "8300 0A 00 0200 6300 1400 0100 0000 0100"),
    ] {
        assert_eq!(client.ask(&hex(request)), hex(reply), "{mistake}");
    }
}

#[test]
fn mistakes_in_a_route_or_a_connection() {
    let server = Server::start(PLANT);
    let mut client = Enip::register(&server);
    for (route, reason) in [("01 09", "1203"), ("05 00", "1103"), ("E0 00", "1503")] {
        let reply = client.ask(&routed(&to_tag(0x4C, "Count", "0100"), route));
        assert_eq!(reply, hex(&format!("D2000101 {reason} 01 00")));
    }
    let too_large = client.ask(&forward_open(1, 4003));
    assert_eq!(too_large, hex("DB000102 0901 A20F 2704 0910 00000001 0000"));
}
