//! A scanner of raw bytes, which sends only when it is told to.

use std::net::{SocketAddr, UdpSocket};

use crate::enip_client::{Enip, unconnected, word};
use crate::notation::hex;
use crate::server::{PATIENCE, Server};

/// Its time-out is 512 RPIs.
#[derive(Clone, Copy)]
pub struct Wish<'a> {
    pub serial: u8,
    pub rpi_us: u32,
    /// The parameters of the output and of the input.
    pub parameters: (&'a str, &'a str),
    pub path: &'a str,
}

pub const OWNER: Wish<'_> =
    Wish { serial: 1, rpi_us: 100_000, parameters: ("0A48", "0648"), path: "2004 2403 2C96 2C64" };

pub struct Originator {
    pub socket: UdpSocket,
    pub target: SocketAddr,
    id: Vec<u8>,
    serial: u8,
    number: u32,
}

impl Wish<'_> {
    /// The Forward Open of the originator with this serial number, for datagrams to `port`.
    pub fn items(self, originator: u8, port: u16) -> Vec<u8> {
        let Self { serial, rpi_us, parameters: (output, input), path } = self;
        let (rpi, words) = (rpi_us.swap_bytes(), hex(path).len() / 2);
        let mut items = unconnected(&hex(&format!(
            "54 02 2006 2401 0A0E 00000000 DDCCBBAA {serial:02X}00 0100 {originator:02X}000000
             07 000000 {rpi:08X} {output} {rpi:08X} {input} 01 {words:02X} {path}"
        )));
        // The address is not the socket's, and must not be used.
        items.extend(hex(&format!("0180 1000 0002 {port:04X} 7F000009 0000000000000000")));
        items[6] = 3;
        items
    }

    /// The error is the extended status. The session ends at once, which the connection outlives.
    pub fn open(self, server: &Server) -> Result<Originator, u16> {
        let socket = UdpSocket::bind("127.0.0.1:0").unwrap();
        socket.set_read_timeout(Some(PATIENCE)).unwrap();
        let (serial, items) = (self.serial, self.items(9, socket.local_addr().unwrap().port()));
        let reply = Enip::register(server).exchange(0x6F, &items).split_off(40);
        if reply[2] != 0 {
            return Err(word(&reply, 4));
        }
        assert_eq!(reply[30..36], hex("0080 1000 0002"));
        let target = SocketAddr::new(server.address("enip").ip(), word(&reply, 36).swap_bytes());
        Ok(Originator { socket, target, id: reply[4..8].to_vec(), serial, number: 0 })
    }
}

impl Originator {
    /// `data` follows the sequence count.
    pub fn datagram(&mut self, data: &str) -> Vec<u8> {
        self.number += 1;
        let (number, data) = (self.number.to_le_bytes(), hex(data));
        let length = (data.len() as u16 + 2).to_le_bytes();
        [&hex("0200 0280 0800")[..], &self.id, &number, &hex("B100"), &length, &number[..2], &data]
            .concat()
    }

    pub fn send(&mut self, data: &str) {
        let datagram = self.datagram(data);
        self.socket.send_to(&datagram, self.target).unwrap();
    }

    /// What follows the sequence count.
    pub fn receive(&self) -> Vec<u8> {
        let mut buffer = [0; 1500];
        let length = self.socket.recv(&mut buffer).unwrap();
        assert_eq!(buffer[..10], hex("0200 0280 0800 DDCCBBAA"));
        buffer[20..length].to_vec()
    }

    /// Says whether the connection was still there.
    pub fn close(self, server: &Server) -> bool {
        let request = format!("4E 02 2006 2401 0A0E {:02X}00 0100 09000000 0000", self.serial);
        Enip::register(server).ask(&hex(&request))[2] == 0
    }
}
