//! The encapsulation header, and the cutting of a stream into frames.

use bytes::BufMut;
use nom::Parser;
use nom::number::complete::{le_u16, le_u32, le_u64};

use crate::Parsed;

pub const HEADER_SIZE: usize = 24;

/// Twice the largest connection and some, because one client sends each write twice over.
pub const MAX_DATA_SIZE: usize = 8192;

/// The data of RegisterSession, both ways: protocol version 1, no options.
pub const REGISTRATION: [u8; 4] = [1, 0, 0, 0];

pub mod command {
    pub const NOP: u16 = 0x00;
    pub const LIST_SERVICES: u16 = 0x04;
    pub const LIST_IDENTITY: u16 = 0x63;
    pub const LIST_INTERFACES: u16 = 0x64;
    pub const REGISTER_SESSION: u16 = 0x65;
    pub const UNREGISTER_SESSION: u16 = 0x66;
    pub const SEND_RR_DATA: u16 = 0x6F;
    pub const SEND_UNIT_DATA: u16 = 0x70;

    pub(super) fn exists(command: u16) -> bool {
        matches!(
            command,
            NOP | LIST_SERVICES | LIST_IDENTITY
                ..=UNREGISTER_SESSION | SEND_RR_DATA | SEND_UNIT_DATA
        )
    }
}

pub mod status {
    pub const SUCCESS: u32 = 0x00;
    pub const UNKNOWN_COMMAND: u32 = 0x01;
    pub const BAD_DATA: u32 = 0x03;
    pub const BAD_HANDLE: u32 = 0x64;
    pub const BAD_LENGTH: u32 = 0x65;
    pub const BAD_VERSION: u32 = 0x69;
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Header {
    pub command: u16,
    pub handle: u32,
    pub status: u32,
    pub context: u64,
}

impl Header {
    /// The header, and the length of the data that it announces.
    fn parse(input: &[u8]) -> Parsed<'_, (Self, u16)> {
        (le_u16, le_u16, le_u32, le_u32, le_u64, le_u32)
            .map(|(command, length, handle, status, context, _options)| {
                (Self { command, handle, status, context }, length)
            })
            .parse(input)
    }

    pub fn with_status(self, status: u32) -> Self {
        Self { status, ..self }
    }

    /// Writes a frame with this header and whatever `data` appends.
    pub fn emit(self, out: &mut Vec<u8>, data: impl FnOnce(&mut Vec<u8>)) {
        let start = out.len();
        out.put_u16_le(self.command);
        out.put_u16_le(0);
        out.put_u32_le(self.handle);
        out.put_u32_le(self.status);
        out.put_u64_le(self.context);
        out.put_u32_le(0);
        data(out);
        let length = (out.len() - start - HEADER_SIZE) as u16;
        out[start + 2..start + 4].copy_from_slice(&length.to_le_bytes());
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Frame<'a> {
    pub header: Header,
    pub data: &'a [u8],
}

/// Bytes after which the stream cannot be followed any further.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("the bytes are not an EtherNet/IP frame")]
pub struct Garbage {
    /// The header of the last reply to send, if there was a header to answer.
    pub refusal: Option<Header>,
}

impl<'a> Frame<'a> {
    /// The frame at the start of `stream`, or `None` while more bytes have to arrive.
    ///
    /// Only a known command is worth waiting for, so noise is refused at once.
    pub fn first_in(stream: &'a [u8]) -> Result<Option<Self>, Garbage> {
        let Ok((rest, (header, length))) = Header::parse(stream) else {
            return match stream.first_chunk().map(|bytes| u16::from_le_bytes(*bytes)) {
                Some(code) if !command::exists(code) => Err(Garbage { refusal: None }),
                _ => Ok(None),
            };
        };
        let refuse = |status| Err(Garbage { refusal: Some(header.with_status(status)) });
        let length = usize::from(length);
        match rest.get(..length) {
            Some(data) if length <= MAX_DATA_SIZE => Ok(Some(Self { header, data })),
            _ if !command::exists(header.command) => refuse(status::UNKNOWN_COMMAND),
            _ if length > MAX_DATA_SIZE => refuse(status::BAD_LENGTH),
            _ => Ok(None),
        }
    }

    pub fn size(&self) -> usize {
        HEADER_SIZE + self.data.len()
    }
}
