//! A plain EtherNet/IP client, and the requests that it sends.

use std::io::{Read, Write};
use std::net::TcpStream;
use std::sync::atomic::{AtomicU32, Ordering};

use crate::notation::hex;
use crate::server::Server;

pub struct Enip {
    pub stream: TcpStream,
    pub handle: [u8; 4],
    /// The id that the server gave the connection, once there is one.
    id: Option<Vec<u8>>,
    pub sequence: u16,
}

impl Enip {
    /// A client that sends unconnected messages.
    pub fn register(server: &Server) -> Self {
        let mut client =
            Self { stream: server.connect("enip"), handle: [0; 4], id: None, sequence: 0 };
        let reply = client.exchange(0x65, &hex("01000000"));
        client.handle = reply[4..8].try_into().unwrap();
        assert_ne!(client.handle, [0; 4]);
        client
    }

    /// A client that sends its messages on a connection of this size.
    pub fn connect(server: &Server, size: u16) -> Self {
        static SERIAL: AtomicU32 = AtomicU32::new(0x1000);
        let mut client = Self::register(server);
        client.open(&forward_open(SERIAL.fetch_add(1, Ordering::Relaxed), size));
        client
    }

    /// Later messages travel on the connection that this request opens.
    pub fn open(&mut self, forward_open: &[u8]) {
        self.id = Some(success(self.ask(forward_open))[..4].to_vec());
    }

    pub fn close(&mut self, forward_close: &[u8]) {
        self.id = None;
        success(self.ask(forward_close));
    }

    /// Sends one frame, and gives the whole frame that answers it.
    pub fn exchange(&mut self, command: u16, data: &[u8]) -> Vec<u8> {
        self.stream.write_all(&frame(command, self.handle, data)).unwrap();
        self.receive()
    }

    pub fn receive(&mut self) -> Vec<u8> {
        let mut reply = vec![0; 24];
        self.stream.read_exact(&mut reply).unwrap();
        reply.resize(24 + usize::from(word(&reply, 2)), 0);
        self.stream.read_exact(&mut reply[24..]).unwrap();
        reply
    }

    /// The CIP reply to a message, taken from the fixed offset that real clients use.
    pub fn ask(&mut self, message: &[u8]) -> Vec<u8> {
        let Some(id) = &self.id else {
            return self.exchange(0x6F, &unconnected(message)).split_off(40);
        };
        self.sequence = self.sequence.wrapping_add(1);
        let payload = counted(&[&self.sequence.to_le_bytes(), message].concat());
        let data = [hex("00000000 0000 0200 A100 0400"), id.clone(), hex("B100"), payload].concat();
        let mut reply = self.exchange(0x70, &data);
        assert_eq!(reply[36..40], hex("DDCCBBAA"));
        assert_eq!(word(&reply, 44), self.sequence);
        reply.split_off(46)
    }

    /// The type and the values of a read that has to succeed.
    pub fn read(&mut self, tag: &str, elements: u16) -> Vec<u8> {
        success(self.ask(&request(0x4C, &path(tag), &elements.to_le_bytes())))
    }

    /// `data` is the type, the count and the values of a write that has to succeed.
    pub fn write(&mut self, tag: &str, data: &str) {
        assert_eq!(self.ask(&to_tag(0x4D, tag, data)), hex("CD000000"), "{tag}");
    }
}

pub fn frame(command: u16, handle: [u8; 4], data: &[u8]) -> Vec<u8> {
    let length = (data.len() as u16).to_le_bytes();
    let rest = hex("00000000 'context!' 00000000");
    [&command.to_le_bytes()[..], &length, &handle, &rest, data].concat()
}

pub fn unconnected(message: &[u8]) -> Vec<u8> {
    [hex("00000000 0A00 0200 0000 0000 B200"), counted(message)].concat()
}

/// The large form for a size that the small one cannot hold. Its time-out is 17 minutes.
pub fn forward_open(serial: u32, size: u16) -> Vec<u8> {
    let (service, parameters) = match size {
        ..512 => ("54", format!("{:04X}", (size | 0x4200).swap_bytes())),
        _ => ("5B", format!("{:04X} 0042", size.swap_bytes())),
    };
    hex(&format!(
        "{service} 02 2006 2401 0A0E 02000020 DDCCBBAA 2704 0910 {serial:08X} 07 000000
         80841E00 {parameters} 80841E00 {parameters} A3 03 0100 2002 2401"
    ))
}

/// An Unconnected Send. `route` is one port and its address.
pub fn routed(message: &[u8], route: &str) -> Vec<u8> {
    let pad = vec![0; message.len() % 2];
    [hex("52 02 2006 2401 0A0E"), counted(message), pad, hex("01 00"), hex(route)].concat()
}

pub fn multiple(messages: &[Vec<u8>]) -> Vec<u8> {
    let mut data = (messages.len() as u16).to_le_bytes().to_vec();
    let mut offset = 2 + 2 * messages.len();
    for message in messages {
        data.extend((offset as u16).to_le_bytes());
        offset += message.len();
    }
    request(0x0A, &hex("2002 2401"), &[data, messages.concat()].concat())
}

pub fn request(service: u8, path: &[u8], data: &[u8]) -> Vec<u8> {
    [&[service, (path.len() / 2) as u8], path, data].concat()
}

pub fn to_tag(service: u8, tag: &str, data: &str) -> Vec<u8> {
    request(service, &path(tag), &hex(data))
}

/// The segments of a path such as `Grid[1,2]` or `Program:Main.Pumps[1].Speed`.
pub fn path(tag: &str) -> Vec<u8> {
    let parts = tag.split(['.', '[', ',', ']']).filter(|part| !part.is_empty());
    let segment = |part: &str| match part.parse::<u16>() {
        Ok(index @ ..256) => vec![0x28, index as u8],
        Ok(index) => [[0x29, 0], index.to_le_bytes()].concat(),
        Err(_) => [&[0x91, part.len() as u8], part.as_bytes(), &[0][..part.len() % 2]].concat(),
    };
    parts.flat_map(segment).collect()
}

/// The data of a reply with status 0.
#[track_caller]
pub fn success(mut reply: Vec<u8>) -> Vec<u8> {
    assert_eq!(reply[1..4], [0, 0, 0], "{reply:02X?}");
    reply.split_off(4)
}

pub fn word(bytes: &[u8], at: usize) -> u16 {
    u16::from_le_bytes([bytes[at], bytes[at + 1]])
}

fn counted(bytes: &[u8]) -> Vec<u8> {
    [&(bytes.len() as u16).to_le_bytes(), bytes].concat()
}
