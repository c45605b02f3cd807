//! The ways that a message travels: bare, routed, connected, and several in one.

use std::io::Write;

use crate::PLANT;
use crate::enip_client::{Enip, forward_open, frame, multiple, routed, to_tag, unconnected, word};
use crate::notation::hex;
use crate::server::{Server, last_words};

const COUNT_IS_42: &str = "CC000000 C400 2A000000";

fn read_count() -> Vec<u8> {
    to_tag(0x4C, "Count", "0100")
}

#[test]
fn every_way_gives_the_same_reply() {
    let server = Server::start(PLANT);
    let mut client = Enip::register(&server);
    assert_eq!(client.ask(&read_count()), hex(COUNT_IS_42));
    assert_eq!(client.ask(&routed(&read_count(), "01 00")), hex(COUNT_IS_42));
    for size in [500, 4002] {
        assert_eq!(Enip::connect(&server, size).ask(&read_count()), hex(COUNT_IS_42));
    }
}

#[test]
fn split_and_pipelined_frames_are_answered_in_order() {
    let server = Server::start(PLANT);
    let mut client = Enip::register(&server);
    let messages = [read_count(), to_tag(0x4D, "Count", "C400 0100 07000000"), read_count()];
    let stream =
        messages.map(|message| frame(0x6F, client.handle, &unconnected(&message))).concat();

    // The first reply shows that the server has met the piece of the second frame.
    let (start, rest) = stream.split_at(52 + 30);
    client.stream.write_all(start).unwrap();
    assert_eq!(client.receive()[40..], hex(COUNT_IS_42));
    client.stream.write_all(rest).unwrap();
    assert_eq!(client.receive()[40..], hex("CD000000"));
    assert_eq!(client.receive()[40..], hex("CC000000 C400 07000000"));
}

#[test]
fn a_handle_only_works_on_its_own_socket() {
    let server = Server::start(PLANT);
    let (owner, mut other) = (Enip::register(&server), Enip::register(&server));
    other.handle = owner.handle;
    assert_eq!(other.exchange(0x6F, &unconnected(&read_count()))[8..12], hex("64000000"));
}

#[test]
fn a_keep_alive_does_not_write_again() {
    let server = Server::start(PLANT);
    let (mut sender, mut other) = (Enip::connect(&server, 500), Enip::register(&server));
    sender.write("Count", "C400 0100 01000000");
    other.write("Count", "C400 0100 02000000");
    sender.sequence -= 1;
    sender.write("Count", "C400 0100 01000000");
    assert_eq!(other.read("Count", 1), hex("C400 02000000"));
}

#[test]
fn a_triad_is_taken_until_it_is_closed_or_its_session_ends() {
    let server = Server::start(PLANT);
    let (mut first, mut second) = (Enip::register(&server), Enip::register(&server));
    let open = forward_open(1, 500);
    let close = hex("4E 02 2006 2401 0A0E 2704 0910 00000001 03 00 0100 2002 2401");
    assert_eq!(first.ask(&open)[..4], hex("D4000000"));
    assert_eq!(second.ask(&open), hex("D4000101 0001 2704 0910 00000001 0000"));
    assert_eq!(first.ask(&close), hex("CE000000 2704 0910 00000001 0000"));
    assert_eq!(first.ask(&close), hex("CE000101 0701 2704 0910 00000001 0000"));

    assert_eq!(second.ask(&open)[..4], hex("D4000000"));
    second.stream.write_all(&frame(0x66, second.handle, &[])).unwrap();
    assert_eq!(last_words(&mut second.stream), b"");
    assert_eq!(first.ask(&open)[..4], hex("D4000000"));
}

#[test]
fn a_connection_that_times_out_closes_the_socket() {
    let server = Server::start(PLANT);
    let mut client = Enip::register(&server);
    let open = hex("54 02 2006 2401 0A0E 02000020 DDCCBBAA 2704 0910 00000001 00 000000
                    10270000 F443 10270000 F443 A3 03 0100 2002 2401");
    assert_eq!(client.ask(&open)[..4], hex("D4000000"));
    assert_eq!(last_words(&mut client.stream), b"");
}

#[test]
fn multiple_service_runs_every_request_in_order() {
    let server = Server::start(PLANT);
    let reply = Enip::connect(&server, 500).ask(&multiple(&[
        to_tag(0x4D, "Small", "C200 0100 05"),
        to_tag(0x4C, "Missing", "0100"),
        to_tag(0x4C, "Small", "0100"),
        hex("0E 03 2001 2401 3001"),
    ]));
    let replies = "CD000000  CC000401 0000  CC000000 C200 05  8E000000 0100";
    assert_eq!(reply, hex(&format!("8A001E00 0400 0A00 0E00 1400 1B00 {replies}")));
}

#[test]
fn an_inner_read_that_does_not_fit_leaves_the_outer_status_0() {
    let server = Server::start(PLANT);
    let long_read = to_tag(0x52, "Table", "2C01 00000000");
    let reply =
        Enip::connect(&server, 500).ask(&multiple(&[read_count(), long_read.clone(), long_read]));
    assert!(reply.len() <= 498);
    assert_eq!(reply[..6], hex("8A000000 0300"));
    let inner = |position: usize| &reply[4 + usize::from(word(&reply, 6 + 2 * position))..];
    assert_eq!(inner(0)[..10], hex(COUNT_IS_42));
    assert_eq!(inner(1)[..6], hex("D2000600 C400"));
    assert_eq!(inner(2)[..4], hex("D2000600"));
}
