//! CIP paths, requests and replies, the tag services and Multiple Service.

use dinrail_protocol::cip::connection::UnconnectedSend;
use dinrail_protocol::cip::multiple::{self, ReplyWriter};
use dinrail_protocol::cip::path::{self, Segment};
use dinrail_protocol::cip::tag::{DataType, TagService};
use dinrail_protocol::cip::{Reply, Request, Status};

use crate::notation::hex;

#[test]
fn every_segment_is_taken_apart_and_built_again() {
    for (literal, segment) in [
        ("20 6B", Segment::Class(0x6B)),
        ("21 00 0003", Segment::Class(0x300)),
        ("24 01", Segment::Instance(1)),
        ("25 00 CE0F", Segment::Instance(0xFCE)),
        ("26 00 00000100", Segment::Instance(0x1_0000)),
        ("30 07", Segment::Attribute(7)),
        ("31 00 0001", Segment::Attribute(256)),
        ("28 FF", Segment::Index(255)),
        ("29 00 FFFF", Segment::Index(65535)),
        ("2A 00 78563412", Segment::Index(0x1234_5678)),
        ("2C 64", Segment::ConnectionPoint(100)),
        ("91 04 'Rate'", Segment::Name(b"Rate")),
        ("91 05 'Speed' 00", Segment::Name(b"Speed")),
        ("01 03", Segment::Port { port: 1, address: &[3] }),
        ("12 09 '192.0.2.1' 00", Segment::Port { port: 2, address: b"192.0.2.1" }),
        ("34 04 0100 0E00 3600 140B", Segment::Key(&[1, 0, 14, 0, 0x36, 0, 20, 11])),
    ] {
        let path = hex(literal);
        let bytes = [&[0x4C, path.len() as u8 / 2], &path[..], &[1, 0]].concat();
        let request = Request { service: 0x4C, path: vec![segment], data: &[1, 0] };
        assert_eq!(request.to_bytes().as_ref(), Ok(&bytes), "{literal}");
        assert_eq!(Request::parse(&bytes), Ok(request), "{literal}");
        for length in 1..path.len() {
            assert_eq!(path::parse(&path[..length]), None, "{length} bytes of {literal}");
        }
    }
}

#[test]
fn a_small_number_may_come_in_a_wide_segment() {
    assert_eq!(path::parse(&hex("29 00 0100 2A 00 01000000")).unwrap(), [Segment::Index(1); 2]);
}

#[test]
fn impossible_paths_are_refused() {
    let general = |literal| Request::parse(&hex(literal)).unwrap_err().general;
    assert_eq!(general(""), 0x26);
    assert_eq!(general("4C"), 0x26);
    assert_eq!(general("4C 03 2001 2401"), 0x26);
    assert_eq!(general("4C 02 91 FF 'ab'"), 0x04);
    assert_eq!(general("4C 01 E0 00"), 0x04);

    for path in [vec![Segment::Index(0); 256], vec![Segment::Name(&[b'a'; 256])]] {
        let request = Request { service: 0x4C, path, data: &[] };
        assert_eq!(request.to_bytes().unwrap_err().general, 0x26);
    }
}

#[test]
fn replies_are_taken_apart_and_built_again() {
    for (literal, status, data) in [
        ("CC 00 00 00 C400 2A000000", Status::SUCCESS, "C400 2A000000"),
        ("CC 00 06 00 C200 01", Status::PARTIAL, "C200 01"),
        ("CC 00 04 01 0000", Status::UNKNOWN_NAME, ""),
        ("CC 00 FF 01 0521", Status::COUNT_PAST_END, ""),
    ] {
        let (bytes, data) = (hex(literal), &hex(data));
        let reply = Reply { service: 0x4C, status, data };
        assert_eq!(Reply::parse(&bytes), Ok(reply));
        let mut out = Vec::new();
        reply.emit(&mut out);
        assert_eq!(out, bytes);
    }
    assert!(Reply::parse(&hex("CC 00 FF 02 0521")).is_err(), "one of two status words");
}

#[test]
fn tag_services_are_taken_apart_and_built_again() {
    let write =
        |data_type, offset| TagService::Write { data_type, elements: 2, offset, values: &[] };
    for (code, literal, service) in [
        (0x4C, "0A00", TagService::Read { elements: 10, offset: None }),
        (0x52, "D606 EA010000", TagService::Read { elements: 1750, offset: Some(490) }),
        (0x4D, "C400 0200", write(DataType::Atomic(0xC4), None)),
        (0x53, "A002 CE0F 0200 58000000", write(DataType::Structure { handle: 0xFCE }, Some(88))),
        (0x4E, "0200 0400 DFFF", TagService::Modify { or_mask: &[4, 0], and_mask: &[0xDF, 0xFF] }),
    ] {
        let bytes = hex(literal);
        assert_eq!(TagService::parse(code, &bytes), Ok(service));
        assert_eq!(service.to_request(), (code, bytes.clone()));
        for length in 0..bytes.len() {
            assert_eq!(TagService::parse(code, &bytes[..length]).unwrap_err().general, 0x13);
        }
    }
    assert_eq!(TagService::parse(0x4E, &hex("FFFF 0000")).unwrap_err().general, 0x13);
    assert_eq!(TagService::parse(0x4F, &hex("0100")).unwrap_err().general, 0x08);
}

#[test]
fn an_and_mask_may_be_longer_than_it_says() {
    let modify = TagService::Modify { or_mask: &[0], and_mask: &[0xFE] };
    assert_eq!(TagService::parse(0x4E, &hex("0100 00 FEFFFFFFFFFFFFFF")), Ok(modify));
}

#[test]
fn an_unconnected_send_pads_an_odd_message() {
    let bytes = hex("52 02 2006 2401 0A0E 0300 AABBCC 00 01 00 0102");
    let (data, message) = (&bytes[6..], &[0xAA, 0xBB, 0xCC]);
    assert_eq!(UnconnectedSend::parse(data), Ok(UnconnectedSend { message, route: &[1, 2] }));
    for length in 0..data.len() {
        assert_eq!(UnconnectedSend::parse(&data[..length]).unwrap_err().general, 0x13);
    }
    let route = [Segment::Port { port: 1, address: &[2] }];
    assert_eq!(UnconnectedSend::wrap(message, &route), Ok(bytes));
}

#[test]
fn multiple_service_offsets_count_from_the_count_and_may_be_odd() {
    let data = hex("0200 0600 0900 AABBCC DDEE");
    assert_eq!(multiple::split(&data).unwrap(), [hex("AABBCC"), hex("DDEE")]);
}

#[test]
fn impossible_multiple_service_tables_are_refused() {
    for (mistake, data) in [
        ("more offsets than bytes", "FFFF 0400 AA"),
        ("past the end", "0100 0600 AA"),
        ("inside the table", "0100 0200 AA"),
        ("falling", "0200 0700 0600 AABB"),
    ] {
        assert!(multiple::split(&hex(data)).is_err(), "{mistake}");
    }
}

#[test]
fn only_an_inner_error_changes_the_outer_status() {
    for (second, outer) in [("CD000000", "00"), ("CC000600", "00"), ("CC000401 0000", "1E")] {
        let mut out = Vec::new();
        let mut writer = ReplyWriter::begin(2, &mut out);
        for inner in ["CC000000 C200 07", second] {
            let position = out.len();
            out.extend(hex(inner));
            writer.record(position, &mut out);
        }
        assert_eq!(out, hex(&format!("8A00 {outer} 00 0200 0600 0D00 CC000000 C200 07 {second}")));
    }
}
