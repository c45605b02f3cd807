//! The MBAP header, and the cutting of a stream into frames.

use bytes::BufMut;
use nom::Parser;
use nom::number::complete::be_u16;

use crate::Parsed;

pub const MAX_PDU_SIZE: usize = 253;

/// The bytes before the unit id, which the length field does not count.
const PREFIX_SIZE: usize = 6;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Frame<'a> {
    pub transaction: u16,
    pub protocol: u16,
    pub unit: u8,
    /// Never empty.
    pub pdu: &'a [u8],
}

/// A length after which the stream cannot be followed any further.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("the bytes are not a Modbus TCP frame")]
pub struct Garbage;

impl<'a> Frame<'a> {
    /// The frame at the start of `stream`, or `None` while more bytes have to arrive.
    pub fn first_in(stream: &'a [u8]) -> Result<Option<Self>, Garbage> {
        let prefix: Parsed<'_, _> = (be_u16, be_u16, be_u16).parse(stream);
        let Ok((rest, (transaction, protocol, length))) = prefix else {
            return Ok(None);
        };
        let length = usize::from(length);
        if !(2..=MAX_PDU_SIZE + 1).contains(&length) {
            return Err(Garbage);
        }
        let body = rest.get(..length).and_then(<[u8]>::split_first);
        Ok(body.map(|(&unit, pdu)| Self { transaction, protocol, unit, pdu }))
    }

    pub fn size(&self) -> usize {
        PREFIX_SIZE + 1 + self.pdu.len()
    }

    /// A frame of another protocol is dropped without a reply.
    pub fn is_modbus(&self) -> bool {
        self.protocol == 0
    }

    pub fn function(&self) -> u8 {
        self.pdu.first().copied().unwrap_or(0)
    }

    /// Writes the frame that answers this one.
    pub fn emit_reply(&self, pdu: &[u8], out: &mut Vec<u8>) {
        out.put_u16(self.transaction);
        out.put_u16(0);
        out.put_u16(pdu.len() as u16 + 1);
        out.put_u8(self.unit);
        out.put_slice(pdu);
    }
}
