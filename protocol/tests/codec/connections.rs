//! Forward Open and Forward Close, and the life of a connection between them.

use std::time::Duration;

use dinrail_protocol::enip::{MAX_CONNECTIONS_PER_SESSION, Step};

use crate::notation::hex;
use crate::peer::{FakeDevice, OPEN, Open, Peer, TRIAD, status};

const READ: &[u8] = b"\x4C\x02\x91\x02ab\x01\x00";
const LARGE: Open<'static> = Open { service: "5B", parameters: "A20F 0042", ..OPEN };

fn close(triad: &str) -> Vec<u8> {
    hex(&format!("4E 02 2006 2401 0A0E {triad} 03 00 0102 2002 2401"))
}

fn connected(device: &FakeDevice) -> Peer<'_> {
    let mut peer = Peer::registered(device);
    assert_eq!(peer.ask(&OPEN.bytes())[..4], hex("D4000000"));
    peer
}

#[test]
fn the_server_picks_the_id_and_the_size_counts_the_sequence_number() {
    let keyed = "08 0102 3404 0000000000000000 2002 2401";
    for (open, service, room) in [
        (OPEN, "D4", 498),
        (LARGE, "DB", 4000),
        (Open { path: "02 2002 2401", ..OPEN }, "D4", 498),
        (Open { path: keyed, ..OPEN }, "D4", 498),
    ] {
        let device = FakeDevice::default();
        let mut peer = Peer::registered(&device);
        let accepted = format!("{service} 000000 01000000 DDCCBBAA {TRIAD} 80841E00 80841E00 0000");
        assert_eq!(peer.ask(&open.bytes()), hex(&accepted));
        peer.send_on(1, 1, READ);
        assert_eq!(peer.served, [(READ.to_vec(), room)]);
    }
}

#[test]
fn a_connected_reply_has_the_clients_id_the_same_count_and_no_context() {
    let device = FakeDevice::default();
    let expected = hex("7000 1B00 44332211 00000000 0000000000000000 00000000
         00000000 0000 0200 A100 0400 DDCCBBAA B100 0700 3412 CC000000 01");
    assert_eq!(connected(&device).send_on(1, 0x1234, READ), expected);
}

#[test]
fn a_refusal_has_the_reason_and_the_triad() {
    let device = FakeDevice::default();
    let mut peer = Peer::registered(&device);
    for (open, refusal) in [
        (Open { parameters: "A30F 0042", ..LARGE }, "DB 00 01 02 0901 A20F"),
        (Open { parameters: "0042", ..OPEN }, "D4 00 01 02 0901 A20F"),
        (Open { path: "03 0105 2002 2401", ..OPEN }, "D4 00 01 01 1203"),
        (Open { path: "03 0302 2002 2401", ..OPEN }, "D4 00 01 01 1103"),
        (Open { path: "03 0102 2004 2401", ..OPEN }, "D4 00 01 01 1503"),
        (Open { transport: "82", ..OPEN }, "D4 00 01 01 0301"),
    ] {
        assert_eq!(peer.ask(&open.bytes()), hex(&format!("{refusal} {TRIAD} 00 00")));
    }
    let whole = OPEN.bytes();
    for length in 6..whole.len() {
        assert_eq!(peer.ask(&whole[..length]), hex("D4001300"), "{length} bytes");
    }
    assert!(device.open.borrow().is_empty());
}

#[test]
fn only_the_whole_triad_names_a_connection() {
    let device = FakeDevice::default();
    let mut peer = connected(&device);
    assert_eq!(peer.ask(&OPEN.bytes()), hex(&format!("D4000101 0001 {TRIAD} 0000")));
    for triad in ["FF04 0910 71190927", "2704 FF10 71190927", "2704 0910 FF190927"] {
        assert_eq!(peer.ask(&close(triad)), hex(&format!("CE000101 0701 {triad} 0000")));
        assert_eq!(peer.ask(&Open { triad, ..OPEN }.bytes())[..4], hex("D4000000"));
    }
}

#[test]
fn connections_run_out() {
    let device = FakeDevice::default();
    let mut peer = Peer::registered(&device);
    for serial in 0..MAX_CONNECTIONS_PER_SESSION {
        let triad = &format!("0000 0000 {serial:08X}");
        assert_eq!(peer.ask(&Open { triad, ..OPEN }.bytes())[..4], hex("D4000000"));
    }
    assert_eq!(peer.ask(&OPEN.bytes()), hex(&format!("D4000101 1301 {TRIAD} 0000")));
}

#[test]
fn forward_close_frees_the_triad_and_the_id() {
    let device = FakeDevice::default();
    let mut peer = connected(&device);
    assert_eq!(peer.ask(&close(TRIAD)), hex(&format!("CE000000 {TRIAD} 0000")));
    assert_eq!(status(&peer.send_on(1, 1, READ)), 0x03);
    assert!(device.open.borrow().is_empty() && peer.served.is_empty());
    assert_eq!(peer.session.deadline(), None);
}

#[test]
fn a_connection_belongs_to_its_session_and_ends_with_it() {
    let device = FakeDevice::default();
    let owner = connected(&device);
    let mut other = Peer::registered(&device);
    assert_eq!(status(&other.send_on(1, 1, READ)), 0x03);
    assert_eq!(other.ask(&close(TRIAD))[..6], hex("CE000101 0701"));
    assert_eq!(other.ask(&OPEN.bytes())[..6], hex("D4000101 0001"));
    drop(owner);
    assert_eq!(other.ask(&OPEN.bytes())[..4], hex("D4000000"));
}

#[test]
fn a_repeated_sequence_count_gets_the_last_reply_and_runs_nothing() {
    let device = FakeDevice::default();
    let mut peer = connected(&device);
    let first = peer.send_on(1, 0, READ);
    assert_eq!(peer.send_on(1, 0, READ), first);
    assert_eq!(peer.served.len(), 1);
    assert_eq!(peer.send_on(1, 1, READ)[44..], hex("0100 CC000000 02"));
    assert_eq!(peer.send_on(1, 0, READ)[44..], hex("0000 CC000000 03"));
}

#[test]
fn silence_ends_a_connection_and_then_the_socket() {
    let device = FakeDevice::default();
    let mut peer = connected(&device);
    assert_eq!(peer.session.deadline(), Some(Duration::from_secs(16)));

    // The second is only a keep-alive.
    for seconds in [10, 20] {
        peer.now = Duration::from_secs(seconds);
        peer.send_on(1, 1, READ);
        assert_eq!(peer.session.deadline(), Some(Duration::from_secs(seconds + 16)));
    }
    assert_eq!(peer.session.expire(Duration::from_millis(35_999)), Step::Continue);
    assert_eq!(peer.session.expire(Duration::from_secs(36)), Step::Close);
    assert!(device.open.borrow().is_empty());
}

#[test]
fn the_socket_stays_while_another_connection_lives() {
    let device = FakeDevice::default();
    let mut peer = connected(&device);
    peer.now = Duration::from_secs(10);
    peer.ask(&Open { triad: "0000 0000 00000000", ..OPEN }.bytes());
    assert_eq!(peer.session.expire(Duration::from_secs(16)), Step::Continue);
    assert_eq!(status(&peer.send_on(1, 1, READ)), 0x03);
    assert_eq!(status(&peer.send_on(2, 1, READ)), 0x00);
}
