//! A plain Modbus TCP client.

use std::io::{Read, Write};
use std::net::TcpStream;

use crate::notation::hex;
use crate::server::Server;

pub struct Modbus {
    pub stream: TcpStream,
}

impl Modbus {
    pub fn connect(server: &Server) -> Self {
        Self { stream: server.connect("modbus") }
    }

    /// The PDU that answers a PDU.
    pub fn ask(&mut self, pdu: &[u8]) -> Vec<u8> {
        let length = (pdu.len() as u16 + 1).to_be_bytes();
        self.stream.write_all(&[&hex("1234 0000")[..], &length, &[1], pdu].concat()).unwrap();
        let mut reply = self.receive();
        assert_eq!((&reply[..4], reply[6]), (&hex("1234 0000")[..], 1));
        reply.split_off(7)
    }

    #[track_caller]
    pub fn expect(&mut self, request: &str, reply: &str) {
        assert_eq!(self.ask(&hex(request)), hex(reply), "the reply to {request}");
    }

    /// For the writes whose reply repeats the request.
    #[track_caller]
    pub fn expect_echo(&mut self, request: &str) {
        self.expect(request, request);
    }

    /// One whole frame.
    pub fn receive(&mut self) -> Vec<u8> {
        let mut reply = vec![0; 6];
        self.stream.read_exact(&mut reply).unwrap();
        reply.resize(6 + usize::from(u16::from_be_bytes([reply[4], reply[5]])), 0);
        self.stream.read_exact(&mut reply[6..]).unwrap();
        reply
    }
}
