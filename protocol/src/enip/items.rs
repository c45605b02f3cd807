//! The common packet format: the address item and the data item around a CIP message.

use bytes::BufMut;
use nom::Parser;
use nom::combinator::verify;
use nom::multi::length_data;
use nom::number::complete::{le_u16, le_u32};

use crate::Parsed;

const NULL_ADDRESS: u16 = 0x0000;
const CONNECTED_ADDRESS: u16 = 0x00A1;
const CONNECTED_DATA: u16 = 0x00B1;
const UNCONNECTED_DATA: u16 = 0x00B2;

/// The data of SendRRData or SendUnitData.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Packet<'a> {
    Unconnected { message: &'a [u8] },
    Connected { id: u32, sequence: u16, message: &'a [u8] },
}

impl<'a> Packet<'a> {
    pub fn parse(data: &'a [u8]) -> Option<Self> {
        let preamble = (le_u32, le_u16, verify(le_u16, |&items| items >= 2));
        let (_, (_, address, payload)) = (preamble, item, item).parse(data).ok()?;
        match (address, payload) {
            ((NULL_ADDRESS, _), (UNCONNECTED_DATA, message)) => Some(Self::Unconnected { message }),
            ((CONNECTED_ADDRESS, id), (CONNECTED_DATA, payload)) => {
                let (sequence, message) = payload.split_first_chunk()?;
                Some(Self::Connected {
                    id: u32::from_le_bytes(id.try_into().ok()?),
                    sequence: u16::from_le_bytes(*sequence),
                    message,
                })
            }
            _ => None,
        }
    }

    pub fn emit(self, out: &mut Vec<u8>) {
        out.put_u32_le(0); // the interface: CIP
        out.put_u16_le(0); // the time-out, which CIP has for itself
        out.put_u16_le(2);
        match self {
            Self::Unconnected { message } => {
                emit_item(NULL_ADDRESS, &[], out);
                emit_item(UNCONNECTED_DATA, &[message], out);
            }
            Self::Connected { id, sequence, message } => {
                emit_item(CONNECTED_ADDRESS, &[&id.to_le_bytes()], out);
                emit_item(CONNECTED_DATA, &[&sequence.to_le_bytes(), message], out);
            }
        }
    }
}

fn item(input: &[u8]) -> Parsed<'_, (u16, &[u8])> {
    (le_u16, length_data(le_u16)).parse(input)
}

pub(super) fn emit_item(kind: u16, parts: &[&[u8]], out: &mut Vec<u8>) {
    out.put_u16_le(kind);
    out.put_u16_le(parts.iter().map(|part| part.len()).sum::<usize>() as u16);
    parts.iter().for_each(|part| out.put_slice(part));
}
