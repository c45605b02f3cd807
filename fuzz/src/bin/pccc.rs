//! PCCC commands to mapped tags. A reply repeats the envelope, and a refusal changes nothing.
#![cfg_attr(feature = "libfuzzer", no_main)]

use dinrail::fuzzing::Live;
use dinrail_fuzz::specimens::LOGIX;
use dinrail_protocol::cip::path::Segment::{Class, Instance};
use dinrail_protocol::cip::{Reply, Request};
use dinrail_protocol::enip::UNCONNECTED_SIZE;
use dinrail_protocol::pccc::{self, Access, Command, Envelope, Typed};

dinrail_fuzz::target!(check);

fn check(input: &[u8]) {
    let mut live = Live::start(&LOGIX);
    for step in dinrail_fuzz::steps(input) {
        if let Some(typed) = Typed::parse(step).filter(|it| it.values.len() <= pccc::PACKET_SIZE) {
            assert_eq!(Typed::parse(&typed.to_bytes()), Some(typed));
        }
        let [command, ref body @ ..] = *step else { continue };
        let envelope = Envelope { requestor: b"\x07\x01\0\x01\0\0\0", command, transaction: 7 };
        let (path, data) = (vec![Class(pccc::CLASS), Instance(1)], &envelope.request(body));
        let request = Request { service: pccc::EXECUTE, path, data }.to_bytes().expect("a path");

        let before = live.image().to_vec();
        let reply = live.ask(&request, UNCONNECTED_SIZE);
        let data = Reply::parse(&reply).expect("a reply").data;
        let (repeated, outcome) = Envelope::open(data).expect("an envelope");
        assert_eq!(repeated, Envelope { command: command | 0x40, ..envelope });
        match (outcome, Command::parse(command, body)) {
            (Ok(values), Ok((_, Access::Write(_)))) => assert!(values.is_empty()),
            (Ok(_), Err(_)) => panic!("a command that does not parse has succeeded"),
            _ => assert!(live.image() == before, "a read or a refusal has changed a tag"),
        }
    }
}
