//! Bytes that make no sense get an error or a closed socket, and harm no other client.

use std::io::Write;

use proptest::prelude::Rng;
use proptest::test_runner::{RngAlgorithm, TestRng};

use crate::PLANT;
use crate::enip_client::{Enip, multiple, to_tag};
use crate::modbus_client::Modbus;
use crate::notation::hex;
use crate::server::{Server, Setup, last_words};

const MAP: &str = r#"modbus.map = [
    { tag = "Gauge", input = 0 },
    { tag = "Bits", coil = 0 },
    { tag = "Label", holding = 0 },
    { tag = "Table", holding = 10 },
]"#;

/// The same series in every run.
fn random() -> TestRng {
    TestRng::deterministic_rng(RngAlgorithm::ChaCha)
}

/// Changes one or two bytes, mostly to small numbers, which get past more checks.
fn damaged(valid: &[u8], random: &mut TestRng) -> Vec<u8> {
    let mut bytes = valid.to_vec();
    for _ in 0..=random.next_u32() % 2 {
        let [place, byte, shift, _] = random.next_u32().to_le_bytes();
        bytes[usize::from(place) % valid.len()] = byte >> (shift % 8);
    }
    bytes
}

#[test]
fn random_bytes_close_only_their_own_socket() {
    let server = Setup::new(PLANT, MAP).start();
    let (mut enip, mut modbus) = (Enip::connect(&server, 500), Modbus::connect(&server));
    let (mut random, mut bytes) = (random(), [0; 1000]);
    for _ in 0..50 {
        random.fill_bytes(&mut bytes);
        for key in ["enip", "modbus"] {
            let mut stream = server.connect(key);
            stream.write_all(&bytes).unwrap();
            let reply = last_words(&mut stream);
            // Noise can look like a whole frame with an unknown command, so there may be several.
            let is_refusal = key == "enip"
                && reply.chunks(24).all(|header| header.len() == 24 && header[8] == 0x01);
            assert!(reply.is_empty() || is_refusal, "{key}: {reply:02X?}");
        }
        assert_eq!(enip.read("Gauge", 1), hex("C400 07000000"));
        modbus.expect("04 0000 0002", "04 04 0000 0007");
    }
}

#[test]
fn a_half_sent_frame_holds_up_no_other_client() {
    let server = Setup::new(PLANT, MAP).start();
    let mut stalled = ["enip", "modbus"].map(|key| server.connect(key));
    stalled[0].write_all(&hex("6500 0400 0000")).unwrap();
    stalled[1].write_all(&hex("0001 0000 0006 01")).unwrap();
    assert_eq!(Enip::register(&server).read("Gauge", 1), hex("C400 07000000"));
    Modbus::connect(&server).expect("04 0000 0002", "04 04 0000 0007");
}

#[test]
fn every_damaged_cip_message_gets_a_reply_that_fits() {
    let server = Server::start(PLANT);
    let mut valid = vec![
        to_tag(0x4C, "North.Pumps[1].Hours[1]", "0100"),
        to_tag(0x52, "Pumps[1]", "0200 04000000"),
        to_tag(0x4D, "Grid[1,1]", "C400 0200 01000000 02000000"),
        to_tag(0x53, "Text", "A002 CE0F 0100 04000000 'text'"),
        to_tag(0x4E, "Bits[1]", "0400 01000000 FFFFFFFF"),
        hex("4D 02 206B 2403 C100 0100 01"),
        hex("55 04 2068 2401 206B 2400 0200 0100 0200"),
        hex("4C 03 206C 2500 CE0F 00000000 2800"),
        hex("04 02 208B 2401 0200 0B00 0000000000000100 0A00 01"),
    ];
    valid.push(multiple(&valid));
    let mut random = random();
    for size in [16, 100, 500] {
        let mut client = Enip::connect(&server, size);
        for message in valid.iter().cycle().take(700) {
            let message = damaged(message, &mut random);
            let reply = client.ask(&message);
            assert_eq!(reply[0], message[0] | 0x80, "{message:02X?}");
            assert!(reply.len() + 2 <= size.into(), "{message:02X?}");
        }
        assert_eq!(client.read("Gauge", 1), hex("C400 07000000"));
    }
}

#[test]
fn every_damaged_modbus_request_gets_a_reply() {
    let server = Setup::new(PLANT, MAP).start();
    let valid = [
        "01 0000 0010",
        "03 0000 0010",
        "0F 0013 000A 02 CD01",
        "10 0008 0002 04 000A 0102",
        "16 0004 00F2 0025",
        "17 0003 0006 000E 0001 02 00FF",
        "2B 0E 02 00",
    ];
    let (mut client, mut random) = (Modbus::connect(&server), random());
    for request in valid.iter().cycle().take(1000) {
        let request = damaged(&hex(request), &mut random);
        assert_eq!(client.ask(&request)[0] | 0x80, request[0] | 0x80, "{request:02X?}");
    }
    client.expect("04 0000 0002", "04 04 0000 0007");
}
