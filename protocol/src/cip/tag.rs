//! The services that read and write tags.

use bytes::BufMut;
use nom::Parser;
use nom::bytes::complete::take;
use nom::combinator::{cond, rest};
use nom::number::complete::{le_u16, le_u32};

use super::{Status, complete, service};
use crate::Parsed;

const STRUCTURE: u16 = 0x02A0;

/// The type that stands before a tag's values.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DataType {
    Atomic(u16),
    Structure { handle: u16 },
}

impl DataType {
    /// Splits the data of a read reply into its type and its values.
    pub fn split(data: &[u8]) -> Result<(Self, &[u8]), Status> {
        complete((Self::parse, rest).parse(data))
    }

    fn parse(input: &[u8]) -> Parsed<'_, Self> {
        match le_u16(input)? {
            (input, STRUCTURE) => le_u16.map(|handle| Self::Structure { handle }).parse(input),
            (input, code) => Ok((input, Self::Atomic(code))),
        }
    }

    pub fn size(self) -> usize {
        match self {
            Self::Atomic(_) => 2,
            Self::Structure { .. } => 4,
        }
    }

    pub fn emit(self, out: &mut Vec<u8>) {
        match self {
            Self::Atomic(code) => out.put_u16_le(code),
            Self::Structure { handle } => {
                out.put_u16_le(STRUCTURE);
                out.put_u16_le(handle);
            }
        }
    }
}

/// A tag service. The fragmented forms have an `offset`, in bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TagService<'a> {
    Read {
        elements: u16,
        offset: Option<u32>,
    },
    /// `values` runs to the end of the message, and may be longer than type and count need.
    Write {
        data_type: DataType,
        elements: u16,
        offset: Option<u32>,
        values: &'a [u8],
    },
    Modify {
        or_mask: &'a [u8],
        and_mask: &'a [u8],
    },
}

impl<'a> TagService<'a> {
    pub fn parse(service: u8, data: &'a [u8]) -> Result<Self, Status> {
        complete(match service {
            service::READ_TAG => Self::read(false, data),
            service::READ_TAG_FRAGMENT => Self::read(true, data),
            service::WRITE_TAG => Self::write(false, data),
            service::WRITE_TAG_FRAGMENT => Self::write(true, data),
            service::MODIFY_TAG => Self::modify(data),
            _ => return Err(Status::UNKNOWN_SERVICE),
        })
    }

    fn read(fragment: bool, input: &'a [u8]) -> Parsed<'a, Self> {
        (le_u16, cond(fragment, le_u32))
            .map(|(elements, offset)| Self::Read { elements, offset })
            .parse(input)
    }

    fn write(fragment: bool, input: &'a [u8]) -> Parsed<'a, Self> {
        (DataType::parse, le_u16, cond(fragment, le_u32), rest)
            .map(|(data_type, elements, offset, values)| Self::Write {
                data_type,
                elements,
                offset,
                values,
            })
            .parse(input)
    }

    fn modify(input: &'a [u8]) -> Parsed<'a, Self> {
        let (input, size) = le_u16(input)?;
        (take(size), take(size))
            .map(|(or_mask, and_mask)| Self::Modify { or_mask, and_mask })
            .parse(input)
    }

    /// The service code and the data of the request.
    pub fn to_request(self) -> (u8, Vec<u8>) {
        let mut data = Vec::new();
        let service = match self {
            Self::Read { elements, offset } => {
                data.put_u16_le(elements);
                data.extend(offset.into_iter().flat_map(u32::to_le_bytes));
                offset.map_or(service::READ_TAG, |_| service::READ_TAG_FRAGMENT)
            }
            Self::Write { data_type, elements, offset, values } => {
                data_type.emit(&mut data);
                data.put_u16_le(elements);
                data.extend(offset.into_iter().flat_map(u32::to_le_bytes));
                data.put_slice(values);
                offset.map_or(service::WRITE_TAG, |_| service::WRITE_TAG_FRAGMENT)
            }
            Self::Modify { or_mask, and_mask } => {
                data.put_u16_le(or_mask.len() as u16);
                data.put_slice(or_mask);
                data.put_slice(and_mask);
                service::MODIFY_TAG
            }
        };
        (service, data)
    }
}
