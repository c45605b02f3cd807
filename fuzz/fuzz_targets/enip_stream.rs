//! A client's bytes through `Frame` and `Session`: replies are whole, and no connection leaks.
#![no_main]

use std::cell::{Cell, RefCell};
use std::collections::HashSet;
use std::net::{Ipv4Addr, SocketAddrV4};
use std::time::Duration;

use dinrail_protocol::cip::Status;
use dinrail_protocol::cip::connection::Triad;
use dinrail_protocol::cip::identity::Identity;
use dinrail_protocol::enip::frame::{Frame, Header, REGISTRATION, command};
use dinrail_protocol::enip::items::Packet;
use dinrail_protocol::enip::{Device, PORT, Session, Step};
use libfuzzer_sys::fuzz_target;

const HANDLE: u32 = 1;
const TIME_PER_FRAME: Duration = Duration::from_millis(300);

/// 500 bytes both ways, with a time-out of one second.
const FORWARD_OPEN: &[u8] = b"\x54\x02\x20\x06\x24\x01\x0A\x0E\0\0\0\0\x02\0\0\0\
    \x01\0\x01\0\x01\0\0\0\0\0\0\0\x90\xD0\x03\0\xF4\x43\x90\xD0\x03\0\xF4\x43\
    \xA3\x03\x01\0\x20\x02\x24\x01";

fuzz_target!(|input: &[u8]| {
    serve(input);

    // Chance seldom gets through a handshake, so the input also follows one, at each depth.
    let mut opening = Vec::new();
    header(command::REGISTER_SESSION).emit(&mut opening, |out| out.extend(REGISTRATION));
    opening.extend(unconnected(FORWARD_OPEN));
    serve(&[&opening, input].concat());
    serve(&[opening, unconnected(input), connected(input), connected(input)].concat());
});

fn header(command: u16) -> Header {
    Header { command, handle: HANDLE, ..Header::default() }
}

fn unconnected(message: &[u8]) -> Vec<u8> {
    let mut frame = Vec::new();
    header(command::SEND_RR_DATA).emit(&mut frame, |out| Packet::Unconnected { message }.emit(out));
    frame
}

fn connected(message: &[u8]) -> Vec<u8> {
    let packet = Packet::Connected { id: 1, sequence: 1, message };
    let mut frame = Vec::new();
    header(command::SEND_UNIT_DATA).emit(&mut frame, |out| packet.emit(out));
    frame
}

fn serve(mut stream: &[u8]) {
    let device = Controller::default();
    let mut session = Session::new(&device, SocketAddrV4::new(Ipv4Addr::LOCALHOST, PORT), HANDLE);
    let mut now = Duration::ZERO;
    while let Ok(Some(frame)) = Frame::first_in(stream) {
        let mut out = Vec::new();
        match session.receive(frame, now, &mut out) {
            Step::Serve(call) => session.reply(&call, &vec![0; call.capacity], &mut out),
            Step::Continue => {}
            Step::Close => break,
        }
        if !out.is_empty() {
            let reply = Frame::first_in(&out).expect("a frame").expect("a whole frame");
            assert_eq!(reply.size(), out.len());
        }
        stream = &stream[frame.size()..];
        now += TIME_PER_FRAME;
        if session.expire(now) == Step::Close {
            break;
        }
        assert!(session.deadline().is_none_or(|deadline| deadline > now));
    }
    drop(session);
    assert!(device.open.borrow().is_empty());
}

#[derive(Default)]
struct Controller {
    open: RefCell<HashSet<Triad>>,
    last_id: Cell<u32>,
}

impl Device for Controller {
    fn identity(&self) -> Identity {
        Identity {
            vendor: 1,
            device_type: 14,
            product_code: 168,
            revision: (36, 11),
            status: 0x3060,
            serial: 1,
            product_name: "1756-L85E/B".to_owned(),
        }
    }

    fn is_in_slot(&self, slot: u8) -> bool {
        slot == 0
    }

    fn open_connection(&self, triad: Triad) -> Result<u32, Status> {
        if !self.open.borrow_mut().insert(triad) {
            return Err(Status::CONNECTION_IN_USE);
        }
        self.last_id.update(|id| id + 1);
        Ok(self.last_id.get())
    }

    fn close_connection(&self, triad: Triad) {
        assert!(self.open.borrow_mut().remove(&triad), "closed twice");
    }
}
