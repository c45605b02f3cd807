//! The Symbol object: one record for each tag, program, routine and task.

use bytes::BufMut;
use nom::Parser;
use nom::combinator::all_consuming;
use nom::multi::{length_data, many0};
use nom::number::complete::{le_u8, le_u16, le_u32};

use super::attributes::Attributes;
use super::{Status, complete};
use crate::Parsed;

/// The type of a symbol or of a template's member.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TypeWord(pub u16);

impl TypeWord {
    pub const PROGRAM: Self = Self(0x1068);
    pub const ROUTINE: Self = Self(0x106D);
    pub const TASK: Self = Self(0x1070);

    const STRUCTURE: u16 = 0x8000;
    const SYSTEM: u16 = 0x1000;
    const RANK_SHIFT: u16 = 13;

    pub fn atomic(code: u16) -> Self {
        Self(code)
    }

    pub fn structure(template: u16) -> Self {
        Self(Self::STRUCTURE | template)
    }

    pub fn with_rank(self, rank: usize) -> Self {
        Self(self.0 | (rank.min(3) as u16) << Self::RANK_SHIFT)
    }

    pub fn rank(self) -> usize {
        usize::from(self.0 >> Self::RANK_SHIFT & 3)
    }

    pub fn is_system(self) -> bool {
        self.0 & Self::SYSTEM != 0
    }

    pub fn template(self) -> Option<u16> {
        (self.0 & Self::STRUCTURE != 0).then_some(self.0 & 0x0FFF)
    }

    /// The code of an atomic type, without the bit position that a BOOL may carry.
    pub fn atomic_code(self) -> u16 {
        self.0 & 0x00FF
    }
}

/// The values of the external access attribute.
pub mod access {
    pub const READ_WRITE: u8 = 0;
    pub const READ_ONLY: u8 = 2;
    pub const NONE: u8 = 3;
}

const BASE_TAG_FLAG: u32 = 1 << 26;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Symbol {
    pub instance: u32,
    pub name: String,
    pub type_word: TypeWord,
    pub address: u32,
    pub is_alias: bool,
    pub element_size: u16,
    pub dimensions: [u32; 3],
    pub access: u8,
}

impl Symbol {
    /// The attributes that [`Self::parse_list`] expects, in order.
    pub const LISTED: [u16; 5] = [1, 2, 6, 8, 10];

    /// The record of a listing: the instance, then the attributes in the order asked.
    pub fn record(&self, ids: &[u16]) -> Result<Vec<u8>, Status> {
        let mut record = self.instance.to_le_bytes().to_vec();
        for &id in ids {
            record.put_slice(&self.get(id).ok_or(Status::UNKNOWN_ATTRIBUTE)?);
        }
        Ok(record)
    }

    pub fn parse_list(data: &[u8]) -> Result<Vec<Self>, Status> {
        complete(all_consuming(many0(Self::parse)).parse(data))
    }

    fn parse(input: &[u8]) -> Parsed<'_, Self> {
        let (input, (instance, name, word)) = (le_u32, length_data(le_u16), le_u16).parse(input)?;
        let (input, (flags, dimensions, access)) =
            (le_u32, (le_u32, le_u32, le_u32), le_u8).parse(input)?;
        let symbol = Self {
            instance,
            name: String::from_utf8_lossy(name).into_owned(),
            type_word: TypeWord(word),
            address: 0,
            is_alias: flags & BASE_TAG_FLAG == 0,
            element_size: 0,
            dimensions: dimensions.into(),
            access,
        };
        Ok((input, symbol))
    }
}

impl Attributes for Symbol {
    fn get(&self, id: u16) -> Option<Vec<u8>> {
        Some(match id {
            1 => [&(self.name.len() as u16).to_le_bytes(), self.name.as_bytes()].concat(),
            2 => self.type_word.0.to_le_bytes().to_vec(),
            3 | 5 => self.address.to_le_bytes().to_vec(),
            6 => if self.is_alias { 0 } else { BASE_TAG_FLAG }.to_le_bytes().to_vec(),
            7 => self.element_size.to_le_bytes().to_vec(),
            8 => self.dimensions.iter().flat_map(|n| n.to_le_bytes()).collect(),
            10 => vec![self.access],
            _ => return None,
        })
    }
}
