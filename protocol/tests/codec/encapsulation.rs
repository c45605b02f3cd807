//! The header, the cutting of a stream into frames, and the items around a message.

use dinrail_protocol::enip::frame::{Frame, Garbage, Header};
use dinrail_protocol::enip::items::Packet;

use crate::notation::hex;

const REGISTER: &str = "6500 0400 44332211 00000000 0102030405060708 00000000 01000000";
const UNCONNECTED: &str = "00000000 0000 0200 0000 0000 B200 0600 01 02 2001 2401";
const CONNECTED: &str = "00000000 0000 0200 A100 0400 DDCCBBAA B100 0800 0700 01 02 2001 2401";

#[test]
fn a_frame_is_taken_apart_and_built_again() {
    let bytes = hex(REGISTER);
    let frame = Frame::first_in(&bytes).unwrap().unwrap();
    let header =
        Header { command: 0x65, handle: 0x1122_3344, status: 0, context: 0x0807_0605_0403_0201 };
    assert_eq!(frame, Frame { header, data: &[1, 0, 0, 0] });

    let mut out = bytes.clone();
    header.emit(&mut out, |out| out.extend(frame.data));
    assert_eq!(out, bytes.repeat(2), "it is added to what is there");
}

#[test]
fn a_stream_is_cut_at_the_announced_length() {
    let stream = hex(REGISTER).repeat(2);
    for length in 0..28 {
        assert_eq!(Frame::first_in(&stream[..length]), Ok(None), "{length} bytes");
    }
    assert_eq!(Frame::first_in(&stream).unwrap().unwrap().size(), 28);
}

#[test]
fn noise_and_impossible_lengths_are_not_waited_for() {
    let refusal = |start| {
        let header = hex(&format!("{start} 00000000 00000000 'context!' 00000000"));
        Frame::first_in(&header).unwrap_err().refusal.unwrap().status
    };
    assert_eq!(refusal("6F00 FFFF"), 0x65);
    assert_eq!(refusal("9900 1000"), 0x01);
    assert_eq!(Frame::first_in(b"GET /"), Err(Garbage { refusal: None }));
}

#[test]
fn items_are_taken_apart_and_built_again() {
    let message = &hex("01 02 2001 2401");
    for (literal, packet) in [
        (UNCONNECTED, Packet::Unconnected { message }),
        (CONNECTED, Packet::Connected { id: 0xAABB_CCDD, sequence: 7, message }),
    ] {
        let bytes = hex(literal);
        assert_eq!(Packet::parse(&bytes), Some(packet));
        let mut out = Vec::new();
        packet.emit(&mut out);
        assert_eq!(out, bytes);
        for length in 0..bytes.len() {
            assert_eq!(Packet::parse(&bytes[..length]), None, "{length} bytes");
        }
    }
}

#[test]
fn impossible_items_are_refused() {
    for (mistake, items) in [
        ("one item", "0100 0000 0000 B200 0000"),
        ("data past the end", "0200 0000 0000 B200 FFFF 01"),
        ("a short id", "0200 A100 0200 0100 B100 0200 0100"),
        ("half a sequence count", "0200 A100 0400 01000000 B100 0100 01"),
        ("connected data with no id", "0200 0000 0000 B100 0200 0100"),
    ] {
        assert_eq!(Packet::parse(&hex(&format!("00000000 0000 {items}"))), None, "{mistake}");
    }
}
