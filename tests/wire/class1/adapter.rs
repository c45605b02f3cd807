//! dinrail as a generic Ethernet module.

use super::originator::{OWNER, Wish};
use super::{faults, scale, wait_for};
use crate::cli_client::{as_json, number, run, write};
use crate::notation::hex;
use crate::server::wait_until;

pub const INPUT_ONLY: Wish<'_> =
    Wish { serial: 2, parameters: ("0248", "0648"), path: "2004 2403 2CC6 2C64", ..OWNER };
const LISTEN_ONLY: Wish<'_> = Wish { serial: 3, path: "2004 2403 2CC7 2C64", ..INPUT_ONLY };

#[test]
fn the_owner_drives_the_tags_until_it_idles_or_closes() {
    let server = scale("");
    let mut owner = OWNER.open(&server).unwrap();
    assert_eq!(owner.receive(), hex("05 00 0201"));
    owner.send("01000000 2A00 08 00");
    wait_for(&server, "Target", 42);
    assert_eq!(as_json(&server, "read", &["Tare"])["Tare"], true);
    assert_eq!(number(&server, "State"), 1);

    owner.send("00000000 2B00 08 00");
    wait_for(&server, "State", 5);
    assert_eq!(number(&server, "Target"), 0);
    owner.send("01000000 2C00 00 00");
    wait_for(&server, "Target", 44);

    run(&server, "mode", &["program"]);
    wait_until("the inputs are safe", || owner.receive() == [0; 4]);
    assert!(owner.close(&server));
    wait_for(&server, "State", 0);
    assert_eq!((number(&server, "Target"), faults(&server)), (0, vec![]));
}

#[test]
fn a_silent_owner_is_lost_and_its_tags_are_cleared_or_held() {
    for (keys, left) in [("", 0), ("on_loss = 'hold'", 42)] {
        let server = scale(keys);
        let mut owner = Wish { rpi_us: 4000, ..OWNER }.open(&server).unwrap();
        wait_until("the output lands", || {
            owner.send("01000000 2A00 00 00");
            number(&server, "Target") == 42
        });
        wait_for(&server, "State", 2);
        assert_eq!(number(&server, "Target"), left);
        wait_until("it is logged", || faults(&server) == ["minor 3/16"]);
        assert!(OWNER.open(&server).is_ok());
    }
}

#[test]
fn one_connection_owns_and_others_only_read() {
    let server = scale("");
    assert_eq!(LISTEN_ONLY.open(&server).err(), Some(0x0119));
    let owner = OWNER.open(&server).unwrap();
    assert_eq!(OWNER.open(&server).err(), Some(0x0100));
    assert_eq!(Wish { serial: 9, ..OWNER }.open(&server).err(), Some(0x0106));

    let (reader, listener) =
        (INPUT_ONLY.open(&server).unwrap(), LISTEN_ONLY.open(&server).unwrap());
    assert_eq!([reader.receive(), listener.receive()], [hex("05 00 0201"), hex("05 00 0201")]);
    assert!(owner.close(&server));
    write(&server, &["Weight=3"]);
    wait_until("it still listens", || listener.receive() == hex("05 00 0300"));
    assert!(reader.close(&server));
    assert!(!listener.close(&server), "it ends with the last one that it listens to");
}

#[test]
fn a_refusal_names_its_reason() {
    let server = scale("");
    for (wish, reason) in [
        (Wish { rpi_us: 500, ..OWNER }, 0x0111),
        (Wish { parameters: ("0A48", "0628"), ..OWNER }, 0x0124),
        (Wish { path: "2004 2403 2C96 2C64 8001 0100", ..OWNER }, 0x0126),
        (Wish { parameters: ("0C48", "0648"), ..OWNER }, 0x0127),
        (Wish { parameters: ("0A48", "0448"), ..OWNER }, 0x0128),
        (Wish { path: "2004 2404 2C96 2C64", ..OWNER }, 0x0129),
        (Wish { path: "2004 2403 2C97 2C64", ..OWNER }, 0x012A),
        (Wish { path: "2004 2403 2C96 2C65", ..OWNER }, 0x012B),
        (Wish { path: "9105 'State' 00", ..OWNER }, 0x012E),
    ] {
        assert_eq!(wish.open(&server).err(), Some(reason), "{}", wish.path);
    }
}

/// Only there is all of 127.0.0.0/8 the host's own.
#[cfg(target_os = "linux")]
#[test]
fn only_the_host_that_opened_a_connection_is_heard() {
    let server = scale("on_idle = 'hold'");
    let mut owner = OWNER.open(&server).unwrap();
    owner.send("01000000 2A00 00 00");
    wait_for(&server, "Target", 42);
    // Had the later datagram counted, the earlier one would be dropped as overtaken.
    let (earlier, later) =
        (owner.datagram("00000000 0100 00 00"), owner.datagram("01000000 0200 00 00"));
    std::net::UdpSocket::bind("127.0.0.9:0").unwrap().send_to(&later, owner.target).unwrap();
    owner.socket.send_to(&earlier, owner.target).unwrap();
    wait_for(&server, "State", 5);
    assert_eq!(number(&server, "Target"), 42);
}

#[test]
fn iot_sends_each_value_from_the_middle_of_a_scan_but_not_past_a_force() {
    let server = scale("");
    let owner = Wish { rpi_us: 3_600_000_000, ..OWNER }.open(&server).unwrap();
    assert_eq!(owner.receive(), hex("05 00 0201"));
    write(&server, &["Pulse=true"]);
    assert_eq!([owner.receive(), owner.receive()], [hex("05 00 0700"), hex("05 00 0800")]);

    assert_eq!(run(&server, "force", &["Weight=1"]).0, 0);
    write(&server, &["Pulse=true"]);
    assert_eq!([owner.receive(), owner.receive()], [hex("05 00 0100"), hex("05 00 0100")]);
}
