//! A client of one `Session`, with a fake device and a clock that moves only when told to.

use std::cell::{Cell, RefCell};
use std::collections::HashSet;
use std::time::Duration;

use dinrail_protocol::cip::Status;
use dinrail_protocol::cip::connection::Triad;
use dinrail_protocol::cip::identity::Identity;
use dinrail_protocol::enip::frame::Frame;
use dinrail_protocol::enip::{Device, Session, Step};

use crate::notation::hex;

pub const HANDLE: &str = "44 33 22 11";

/// An L61 in slot 2. Its connection ids count from 1.
#[derive(Default)]
pub struct FakeDevice {
    pub open: RefCell<HashSet<Triad>>,
    last_id: Cell<u32>,
}

impl Device for FakeDevice {
    fn identity(&self) -> Identity {
        Identity {
            vendor: 1,
            device_type: 14,
            product_code: 0x36,
            revision: (20, 11),
            status: 0x3160,
            serial: 0x006C_061A,
            product_name: "1756-L61/B LOGIX5561".to_owned(),
        }
    }

    fn is_in_slot(&self, slot: u8) -> bool {
        slot == 2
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

pub struct Peer<'d> {
    pub session: Session<'d, FakeDevice>,
    pub now: Duration,
    /// The messages that reached the controller, each with the room for its reply.
    pub served: Vec<(Vec<u8>, usize)>,
    pub is_closed: bool,
}

impl<'d> Peer<'d> {
    pub fn new(device: &'d FakeDevice) -> Self {
        let session = Session::new(device, "192.0.2.7:44818".parse().unwrap(), 0x1122_3344);
        Self { session, now: Duration::ZERO, served: Vec::new(), is_closed: false }
    }

    pub fn registered(device: &'d FakeDevice) -> Self {
        let mut peer = Self::new(device);
        peer.send(&frame(0x65, "00000000", &hex("01 00 00 00")));
        peer
    }

    /// The controller answers `CC 00 00 00`, and how many messages it has served.
    pub fn send(&mut self, bytes: &[u8]) -> Vec<u8> {
        let frame = Frame::first_in(bytes).unwrap().unwrap();
        let mut out = Vec::new();
        match self.session.receive(frame, self.now, &mut out) {
            Step::Continue => {}
            Step::Close => self.is_closed = true,
            Step::Serve(call) => {
                self.served.push((call.message.to_vec(), call.capacity));
                self.session.reply(&call, &[0xCC, 0, 0, 0, self.served.len() as u8], &mut out);
            }
        }
        out
    }

    /// The CIP reply to an unconnected message.
    pub fn ask(&mut self, message: &[u8]) -> Vec<u8> {
        self.send(&frame(0x6F, HANDLE, &unconnected(message))).split_off(40)
    }

    /// The whole frame that answers a connected message.
    pub fn send_on(&mut self, id: u32, sequence: u16, message: &[u8]) -> Vec<u8> {
        let mut data = hex("00000000 0000 0200 A100 0400");
        data.extend(id.to_le_bytes());
        data.extend(hex("B100"));
        data.extend((message.len() as u16 + 2).to_le_bytes());
        data.extend(sequence.to_le_bytes());
        data.extend(message);
        self.send(&frame(0x70, HANDLE, &data))
    }
}

pub fn frame(command: u16, handle: &str, data: &[u8]) -> Vec<u8> {
    let length = (data.len() as u16).to_le_bytes();
    let rest = hex(&format!("{handle} 00000000 'context!' 00000000"));
    [&command.to_le_bytes()[..], &length, &rest, data].concat()
}

pub fn unconnected(message: &[u8]) -> Vec<u8> {
    let length = (message.len() as u16).to_le_bytes();
    [&hex("00000000 0A00 0200 0000 0000 B200")[..], &length, message].concat()
}

/// The encapsulation status of a reply.
pub fn status(frame: &[u8]) -> u32 {
    u32::from_le_bytes(frame[8..12].try_into().unwrap())
}

/// A Forward Open with an interval of 2 s and a multiplier of 1, which make a time-out of 16 s.
#[derive(Clone, Copy)]
pub struct Open<'a> {
    pub service: &'a str,
    pub triad: &'a str,
    pub parameters: &'a str,
    pub transport: &'a str,
    pub path: &'a str,
}

pub const TRIAD: &str = "2704 0910 71190927";

pub const OPEN: Open<'static> = Open {
    service: "54",
    triad: TRIAD,
    parameters: "F443",
    transport: "A3",
    path: "03 0102 2002 2401",
};

impl Open<'_> {
    pub fn bytes(self) -> Vec<u8> {
        let Self { service, triad, parameters, transport, path } = self;
        hex(&format!(
            "{service} 02 2006 2401 0A0E 02000020 DDCCBBAA {triad} 01 000000
             80841E00 {parameters} 80841E00 {parameters} {transport} {path}"
        ))
    }
}
