//! No input panics. These runs are short and always the same; the long search is in `fuzz/`.

use dinrail_protocol::cip::connection::{self, ForwardOpen, UnconnectedSend};
use dinrail_protocol::cip::symbol::Symbol;
use dinrail_protocol::cip::tag::{DataType, TagService};
use dinrail_protocol::cip::template::{Definition, ReadTemplate, Summary};
use dinrail_protocol::cip::{Reply, Request, attributes, multiple};
use dinrail_protocol::enip::Device;
use dinrail_protocol::enip::frame::Frame;
use dinrail_protocol::modbus;
use dinrail_protocol::pccc;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::Index;
use proptest::test_runner::RngSeed;

use crate::notation::hex;
use crate::peer::{FakeDevice, HANDLE, OPEN, Peer, frame, unconnected};

/// Mostly small bytes, so that counts often fit what follows them.
fn noise() -> impl Strategy<Value = Vec<u8>> {
    vec(prop_oneof![Just(0), 0..8_u8, any::<u8>()], 0..64)
}

/// A valid packet with a few bytes changed, which gets further into a parser than noise does.
fn damaged(valid: Vec<u8>) -> impl Strategy<Value = Vec<u8>> {
    vec(any::<(Index, u8)>(), 1..4).prop_map(move |changes| {
        let mut bytes = valid.clone();
        for (place, byte) in changes {
            *place.get_mut(&mut bytes) = byte;
        }
        bytes
    })
}

fn messages() -> impl Strategy<Value = Vec<u8>> {
    prop_oneof![
        noise(),
        damaged(OPEN.bytes()),
        damaged(hex("52 02 2006 2401 0A0E 0600 01 02 2001 2401 01 00 0102")),
        damaged(hex("53 06 91 05 'Table' 00 2900 0001 A002 CE0F 0100 04000000 'text'")),
    ]
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 1000,
        rng_seed: RngSeed::Fixed(44818),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn service_data_never_panics(data in noise(), members in 0..4_u16) {
        let mut identity = FakeDevice::default().identity();
        for service in [0x01, 0x03, 0x04, 0x0E, 0x10, 0x4C, 0x4D, 0x4E, 0x52, 0x53, 0x54, 0x5B] {
            _ = TagService::parse(service, &data);
            _ = ForwardOpen::parse(service, &data).map(|open| open.time_out());
            _ = attributes::serve(&mut identity, service, Some(7), &data, &mut Vec::new());
        }
        _ = UnconnectedSend::parse(&data);
        _ = connection::parse_forward_close(&data);
        _ = multiple::split(&data);
        _ = ReadTemplate::parse(&data);
        _ = Reply::parse(&data);
        _ = DataType::split(&data);
        _ = Symbol::parse_list(&data);
        _ = Summary::parse(&data);
        _ = Definition::parse(&data, members);
        _ = pccc::Envelope::open(&data);
        _ = pccc::Typed::parse(&data);
        for function in [0x00, 0x01, 0x67, 0x68, 0xA1, 0xA2, 0xA9, 0xAA] {
            _ = pccc::Command::parse(0x0F, &[&[function], &data[..]].concat());
        }
    }

    #[test]
    fn a_request_that_parses_can_be_built_again(message in messages()) {
        if let Ok(request) = Request::parse(&message) {
            let bytes = request.to_bytes().unwrap();
            prop_assert_eq!(Request::parse(&bytes), Ok(request));
        }
    }

    #[test]
    fn a_session_answers_every_message_and_leaks_no_connection(all in vec(messages(), 1..4)) {
        let device = FakeDevice::default();
        let mut peer = Peer::registered(&device);
        for message in all {
            prop_assert!(Reply::parse(&peer.ask(&message)).is_ok());
        }
        drop(peer);
        prop_assert!(device.open.borrow().is_empty());
    }

    #[test]
    fn a_damaged_frame_gets_one_whole_frame_or_nothing(
        stream in damaged(frame(0x6F, HANDLE, &unconnected(&OPEN.bytes()))),
    ) {
        if let Ok(Some(_)) = Frame::first_in(&stream) {
            let reply = Peer::registered(&FakeDevice::default()).send(&stream);
            let size = Frame::first_in(&reply).unwrap().map_or(0, |frame| frame.size());
            prop_assert_eq!(size, reply.len());
        }
    }

    #[test]
    fn modbus_never_panics(
        stream in prop_oneof![noise(), damaged(hex("0001 0000 0009 01 0F 0013 000A 02 CD01"))],
    ) {
        _ = modbus::check(&stream);
        if let Ok(Some(frame)) = modbus::Frame::first_in(&stream) {
            prop_assert!(frame.size() <= stream.len());
            _ = modbus::check(frame.pdu);
        }
    }
}
