//! A client's bytes through `Frame` and `Session`: replies are whole, and no connection leaks.
#![cfg_attr(feature = "libfuzzer", no_main)]

use std::time::Duration;

use dinrail_fuzz::chassis::Chassis;
use dinrail_fuzz::wire::{self, connected, handshake, unconnected};
use dinrail_protocol::enip::Step;
use dinrail_protocol::enip::frame::Frame;

const TIME_PER_FRAME: Duration = Duration::from_millis(300);

dinrail_fuzz::target!(check);

fn check(input: &[u8]) {
    serve(input);
    serve(&[&handshake(), input].concat());
    let repeated = connected(1, 1, input).repeat(2);
    serve(&[handshake(), unconnected(input), repeated].concat());
}

fn serve(mut stream: &[u8]) {
    let chassis = Chassis::default();
    let mut session = chassis.session();
    let mut now = Duration::ZERO;
    while let Ok(Some(frame)) = Frame::first_in(stream) {
        let mut out = Vec::new();
        match session.receive(frame, now, &mut out) {
            Step::Serve(call) => session.reply(&call, &vec![0; call.capacity], &mut out),
            Step::Continue => {}
            Step::Close => break,
        }
        wire::assert_is_one_frame_or_nothing(&out);
        stream = &stream[frame.size()..];
        now += TIME_PER_FRAME;
        if session.expire(now) == Step::Close {
            break;
        }
        assert!(session.deadline().is_none_or(|deadline| deadline > now));
    }
    drop(session);
    assert!(!chassis.has_connections());
}
