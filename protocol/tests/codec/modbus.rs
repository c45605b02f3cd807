//! Modbus framing, the checks on a request, and replies.

use dinrail_protocol::modbus::{Frame, Garbage, check, reply};

use crate::notation::hex;

const READ: &str = "1234 0000 0006 FF 03 006B 0003";

/// The examples of the specification.
const VALID: [&str; 11] = [
    "01 0013 0013",
    "02 00C4 0016",
    "03 006B 0003",
    "04 0008 0001",
    "05 00AC FF00",
    "06 0001 0003",
    "0F 0013 000A 02 CD01",
    "10 0001 0002 04 000A 0102",
    "16 0004 00F2 0025",
    "17 0003 0006 000E 0003 06 00FF 00FF 00FF",
    "2B 0E 01 00",
];

/// The exception for a request that ends in `zeros` bytes of values, or 0 if it passes.
fn verdict(start: &str, zeros: usize) -> u8 {
    check(&[hex(start), vec![0; zeros]].concat()).err().map_or(0, |exception| exception as u8)
}

#[test]
fn a_request_passes_only_at_its_exact_length() {
    for literal in VALID {
        assert_eq!(verdict(literal, 0), 0, "{literal}");
        assert_eq!(verdict(literal, 1), 3, "{literal} and one more");
        let pdu = hex(literal);
        for length in 1..pdu.len() {
            assert_eq!(check(&pdu[..length]).unwrap_err() as u8, 3, "{length} of {literal}");
        }
    }
}

#[test]
fn a_read_quantity_is_from_1_to_its_limit() {
    for (function, limit, rest) in [
        ("01", 2000, ""),
        ("02", 2000, ""),
        ("03", 125, ""),
        ("04", 125, ""),
        ("17", 125, "0000 0001 02 0000"),
    ] {
        for (quantity, expected) in [(0, 3), (1, 0), (limit, 0), (limit + 1, 3), (0xFFFF, 3)] {
            let request = format!("{function} 0000 {quantity:04X} {rest}");
            assert_eq!(verdict(&request, 0), expected, "{request}");
        }
    }
}

#[test]
fn a_write_quantity_is_from_1_to_its_limit() {
    for (start, limit, bits) in [("0F", 1968_usize, 1), ("10", 123, 16), ("17 0000 0001", 121, 16)]
    {
        for (quantity, expected) in [(0, 3), (1, 0), (limit, 0), (limit + 1, 3)] {
            let bytes = (quantity * bits).div_ceil(8);
            let request = format!("{start} 0000 {quantity:04X} {bytes:02X}");
            assert_eq!(verdict(&request, bytes), expected, "{request}");
        }
    }
}

#[test]
fn a_byte_count_must_agree_with_the_quantity() {
    for (request, bytes) in [
        ("0F 0000 0009 01", 1),
        ("0F 0000 0008 02", 2),
        ("10 0000 0002 03", 3),
        ("10 0000 0002 06", 6),
        ("17 0000 0001 0000 0002 02", 2),
        // Doubled in 16 bits, these quantities would agree.
        ("10 0000 8001 02", 2),
        ("17 0000 0001 0000 8001 02", 2),
    ] {
        assert_eq!(verdict(request, bytes), 3, "{request}");
    }
}

#[test]
fn a_coil_is_ff00_or_0000() {
    for (state, expected) in [("0000", 0), ("FF00", 0), ("0001", 3), ("00FF", 3), ("FFFF", 3)] {
        assert_eq!(verdict(&format!("05 0000 {state}"), 0), expected, "{state}");
    }
}

#[test]
fn a_function_that_is_not_served_is_refused_whatever_follows() {
    let served = VALID.map(|literal| hex(literal)[0]);
    for function in (0..=u8::MAX).filter(|function| !served.contains(function)) {
        for zeros in [0, 4] {
            assert_eq!(verdict(&format!("{function:02X}"), zeros), 1, "function {function}");
        }
    }
}

#[test]
fn function_43_takes_one_type_and_four_read_codes() {
    for (rest, expected) in [("0E 04 00", 0), ("0E 00 00", 3), ("0E 05 00", 3), ("0D 01 00", 1)] {
        assert_eq!(verdict(&format!("2B {rest}"), 0), expected, "{rest}");
    }
}

#[test]
fn a_frame_is_taken_apart_and_answered() {
    let bytes = hex(READ);
    let frame = Frame::first_in(&bytes).unwrap().unwrap();
    assert_eq!(frame, Frame { transaction: 0x1234, protocol: 0, unit: 0xFF, pdu: &bytes[7..] });
    let mut out = Vec::new();
    frame.emit_reply(&reply::registers(3, &[555, 0, 100]), &mut out);
    assert_eq!(out, hex("1234 0000 0009 FF 03 06 022B 0000 0064"));
}

#[test]
fn split_and_pipelined_frames_are_cut_at_their_length() {
    let stream = hex(&format!("0001 0001 0002 01 03 {READ}"));
    for length in 0..8 {
        assert_eq!(Frame::first_in(&stream[..length]), Ok(None));
    }
    let foreign = Frame::first_in(&stream).unwrap().unwrap();
    assert!(!foreign.is_modbus());
    assert!(Frame::first_in(&stream[foreign.size()..]).unwrap().unwrap().is_modbus());
}

#[test]
fn an_impossible_length_is_not_waited_for() {
    for length in ["0000", "0001", "00FF", "FFFF"] {
        assert_eq!(Frame::first_in(&hex(&format!("0001 0000 {length}"))), Err(Garbage));
    }
    assert_eq!(Frame::first_in(&hex("0001 0000 00FE")), Ok(None));
}

#[test]
fn bits_are_packed_lowest_first() {
    let states = [1, 0, 1, 1, 0, 0, 1, 1, 1, 0].map(|bit| bit == 1);
    assert_eq!(reply::bits(1, &states), hex("01 02 CD 01"));
}

#[test]
fn no_reply_is_longer_than_253_bytes() {
    assert_eq!(reply::bits(1, &[true; 2000]).len(), 252);
    assert_eq!(reply::registers(3, &[0; 125]).len(), 252);

    let long = "x".repeat(200);
    let identify = |first| reply::device_identification(1, first, &["a", &long, &long]).unwrap();
    assert_eq!(identify(0), hex(&format!("2B 0E 01 82 FF 02 02 00 01 'a' 01 C8 '{long}'")));
    assert_eq!(identify(2), hex(&format!("2B 0E 01 82 00 00 01 02 C8 '{long}'")));
}

#[test]
fn an_unknown_object_restarts_a_stream_and_fails_alone() {
    let identify = |code, first| reply::device_identification(code, first, &["a", "b", "c", "d"]);
    assert_eq!(identify(1, 9).unwrap(), hex("2B0E01 82 0000 03 0001 'a' 0101 'b' 0201 'c'"));
    assert_eq!(identify(4, 3).unwrap(), hex("2B0E04 82 0000 01 0301 'd'"));
    assert_eq!(identify(4, 9).unwrap_err() as u8, 2);
}
