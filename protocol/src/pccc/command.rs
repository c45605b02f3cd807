//! The commands that read and write data files.

use bytes::BufMut;
use nom::Parser;
use nom::combinator::{cond, fail, rest};
use nom::number::complete::{le_u8, le_u16};

use super::address::{emit_number, number};
use super::{Address, Element, Error};
use crate::Parsed;

const UNPROTECTED_READ: u8 = 0x01;
const UNPROTECTED_WRITE: u8 = 0x08;
/// The command whose first byte is one of the functions below.
const FUNCTION: u8 = 0x0F;

const WORD_RANGE_WRITE: u8 = 0x00;
const WORD_RANGE_READ: u8 = 0x01;
const TYPED_WRITE: u8 = 0x67;
const TYPED_READ: u8 = 0x68;
const SHORT_SLC_READ: u8 = 0xA1;
const SLC_READ: u8 = 0xA2;
const SHORT_SLC_WRITE: u8 = 0xA9;
const SLC_WRITE: u8 = 0xAA;

/// The type of an SLC's data file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct FileType(u8);

impl FileType {
    const KNOWN: [(&'static str, Self, Element); 5] = [
        ("S", Self(0x84), Element::Int),
        ("B", Self(0x85), Element::Int),
        ("N", Self(0x89), Element::Int),
        ("F", Self(0x8A), Element::Real),
        ("L", Self(0x91), Element::Dint),
    ];

    pub fn named(letters: &str) -> Option<Self> {
        let found = Self::KNOWN.iter().find(|(name, ..)| name.eq_ignore_ascii_case(letters));
        found.map(|&(_, file_type, _)| file_type)
    }

    pub fn element(self) -> Option<Element> {
        Self::KNOWN.iter().find(|(_, known, _)| *known == self).map(|&(.., element)| element)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Access<'a> {
    /// This many bytes, or elements in a typed command.
    Read(u16),
    Write(&'a [u8]),
}

/// A packet's part in a transfer that may take several. It counts words, or elements if typed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Transfer<A> {
    pub done: u16,
    pub total: u16,
    pub address: A,
}

/// `A` is the address of a PLC-3 or a PLC-5: its bytes to send, or its meaning once received.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Command<A> {
    /// The PLC-2 has one table, which is addressed in bytes.
    Unprotected {
        offset: u16,
    },
    Slc {
        file_type: FileType,
        address: Address,
    },
    WordRange(Transfer<A>),
    Typed(Transfer<A>),
}

type Received<'a> = (Command<Address>, Access<'a>);

impl Command<Address> {
    pub fn parse(command: u8, body: &[u8]) -> Result<Received<'_>, Error> {
        let parsed = match (command, body) {
            (UNPROTECTED_READ | UNPROTECTED_WRITE, _) => unprotected(command, body),
            (FUNCTION, [function @ (SHORT_SLC_READ..=SLC_WRITE), rest @ ..]) => {
                slc(*function, rest)
            }
            (FUNCTION, [function, rest @ ..]) => plc5(*function, rest),
            _ => fail().parse(body),
        };
        parsed.map_err(|_| Error::ILLEGAL_COMMAND)?.1.ok_or(Error::BAD_ADDRESS)
    }
}

fn unprotected(command: u8, input: &[u8]) -> Parsed<'_, Option<Received<'_>>> {
    let (input, offset) = le_u16(input)?;
    let (input, access) = if command == UNPROTECTED_READ { bytes(input) } else { write(input) }?;
    Ok((input, Some((Command::Unprotected { offset }, access))))
}

fn slc(function: u8, input: &[u8]) -> Parsed<'_, Option<Received<'_>>> {
    let has_part = matches!(function, SLC_READ | SLC_WRITE);
    let (input, (size, file, file_type, element, part)) =
        (le_u8, number, le_u8.map(FileType), number, cond(has_part, number)).parse(input)?;
    let access = match (function, input.get(..size.into())) {
        (SHORT_SLC_READ | SLC_READ, _) => Access::Read(size.into()),
        (SHORT_SLC_WRITE | SLC_WRITE, Some(values)) => Access::Write(values),
        _ => return fail().parse(input),
    };
    let command = Command::Slc { file_type, address: Address { file, element } };
    Ok((input, (part.unwrap_or(0) == 0).then_some((command, access))))
}

fn plc5(function: u8, input: &[u8]) -> Parsed<'_, Option<Received<'_>>> {
    let (input, (done, total, address)) = (le_u16, le_u16, Address::logical).parse(input)?;
    let (input, access) = match function {
        WORD_RANGE_READ => bytes(input),
        TYPED_READ => le_u16.map(Access::Read).parse(input),
        WORD_RANGE_WRITE | TYPED_WRITE => write(input),
        _ => fail().parse(input),
    }?;
    let command = if function >= TYPED_WRITE { Command::Typed } else { Command::WordRange };
    Ok((input, address.map(|address| (command(Transfer { done, total, address }), access))))
}

fn bytes(input: &[u8]) -> Parsed<'_, Access<'_>> {
    le_u8.map(|size| Access::Read(size.into())).parse(input)
}

fn write(input: &[u8]) -> Parsed<'_, Access<'_>> {
    rest.map(Access::Write).parse(input)
}

impl Command<&[u8]> {
    /// The command's code and its body, for at most [`super::PACKET_SIZE`] bytes of values.
    pub fn to_request(self, access: Access<'_>) -> (u8, Vec<u8>) {
        let (size, values) = match access {
            Access::Read(size) => (size, &[][..]),
            Access::Write(values) => (values.len() as u16, values),
        };
        let is_read = matches!(access, Access::Read(_));
        let pick = |read, write| if is_read { read } else { write };
        let mut body = Vec::new();
        let command = match self {
            Self::Unprotected { offset } => {
                body.put_u16_le(offset);
                body.extend(is_read.then_some(size as u8));
                pick(UNPROTECTED_READ, UNPROTECTED_WRITE)
            }
            Self::Slc { file_type, address } => {
                body.put_slice(&[pick(SLC_READ, SLC_WRITE), size as u8]);
                emit_number(address.file, &mut body);
                body.put_u8(file_type.0);
                emit_number(address.element, &mut body);
                emit_number(0, &mut body);
                FUNCTION
            }
            Self::WordRange(transfer) => {
                transfer.emit(pick(WORD_RANGE_READ, WORD_RANGE_WRITE), &mut body);
                body.extend(is_read.then_some(size as u8));
                FUNCTION
            }
            Self::Typed(transfer) => {
                transfer.emit(pick(TYPED_READ, TYPED_WRITE), &mut body);
                body.extend(is_read.then_some(size.to_le_bytes()).into_iter().flatten());
                FUNCTION
            }
        };
        body.put_slice(values);
        (command, body)
    }
}

impl Transfer<&[u8]> {
    fn emit(self, function: u8, out: &mut Vec<u8>) {
        out.put_u8(function);
        out.put_u16_le(self.done);
        out.put_u16_le(self.total);
        out.put_slice(self.address);
    }
}
