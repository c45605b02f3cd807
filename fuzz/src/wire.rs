//! The frames of a client.

use dinrail_protocol::enip::frame::{Frame, Header, REGISTRATION, command};
use dinrail_protocol::enip::items::Packet;

pub const HANDLE: u32 = 1;

/// 500 bytes both ways, with a time-out of one second.
const FORWARD_OPEN: &[u8] = b"\x54\x02\x20\x06\x24\x01\x0A\x0E\0\0\0\0\x02\0\0\0\
    \x01\0\x01\0\x01\0\0\0\0\0\0\0\x90\xD0\x03\0\xF4\x43\x90\xD0\x03\0\xF4\x43\
    \xA3\x03\x01\0\x20\x02\x24\x01";

/// Registers a session, and opens the connection 1. Chance seldom gets that far.
pub fn handshake() -> Vec<u8> {
    let registration = frame(command::REGISTER_SESSION, |out| out.extend(REGISTRATION));
    [registration, unconnected(FORWARD_OPEN)].concat()
}

pub fn unconnected(message: &[u8]) -> Vec<u8> {
    frame(command::SEND_RR_DATA, |out| Packet::Unconnected { message }.emit(out))
}

pub fn connected(id: u32, sequence: u16, message: &[u8]) -> Vec<u8> {
    frame(command::SEND_UNIT_DATA, |out| Packet::Connected { id, sequence, message }.emit(out))
}

fn frame(command: u16, data: impl FnOnce(&mut Vec<u8>)) -> Vec<u8> {
    let mut frame = Vec::new();
    Header { command, handle: HANDLE, ..Header::default() }.emit(&mut frame, data);
    frame
}

pub fn assert_is_one_frame_or_nothing(bytes: &[u8]) {
    let frame = Frame::first_in(bytes).expect("a frame");
    assert_eq!(frame.map_or(0, |frame| frame.size()), bytes.len());
}
