//! A sequence of requests and scans, through a session to a live tag store.
#![cfg_attr(feature = "libfuzzer", no_main)]

use std::time::Duration;

use dinrail::fuzzing::Live;
use dinrail_fuzz::chassis::Chassis;
use dinrail_fuzz::specimens;
use dinrail_fuzz::wire::{self, connected, handshake, unconnected};
use dinrail_protocol::cip::{Reply, Request, service};
use dinrail_protocol::enip::Step;
use dinrail_protocol::enip::frame::Frame;

dinrail_fuzz::target!(check);

fn check(input: &[u8]) {
    let Some((specimen, input)) = specimens::choose(input) else { return };
    let mut live = Live::start(specimen);
    let chassis = Chassis::default();
    let mut session = chassis.session();
    let mut send = |live: &mut Live<'_>, mut stream: &[u8]| {
        while let Ok(Some(frame)) = Frame::first_in(stream) {
            let mut out = Vec::new();
            if let Step::Serve(call) = session.receive(frame, Duration::ZERO, &mut out) {
                session.reply(&call, &ask(live, call.message, call.capacity), &mut out);
            }
            wire::assert_is_one_frame_or_nothing(&out);
            stream = &stream[frame.size()..];
        }
    };
    send(&mut live, &handshake());

    // The first byte of a step is its way. The ids above 1 are of connections that the input opens.
    for (sequence, step) in (0..).zip(dinrail_fuzz::steps(input)) {
        match *step {
            [] => live.scan(),
            [way, ref message @ ..] => match way % 4 {
                0 => send(&mut live, &unconnected(message)),
                id => send(&mut live, &connected(id.into(), sequence, message)),
            },
        }
    }
}

fn ask(live: &mut Live<'_>, message: &[u8], capacity: usize) -> Vec<u8> {
    let before = live.image().to_vec();
    let reply = live.ask(message, capacity);
    let asked = Request::service_of(message);
    let is_refused = Reply::parse(&reply).is_ok_and(|reply| reply.status.is_error());
    if asked == service::READ_TAG || (is_refused && asked != service::MULTIPLE) {
        assert!(live.image() == before, "a read or a refusal has changed a tag");
    }
    reply
}
