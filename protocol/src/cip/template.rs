//! The Template object: the members of a structure, as clients read them.

use bytes::BufMut;
use crc::{CRC_16_ARC, Crc, Digest};
use nom::Parser;
use nom::bytes::complete::{tag, take_till};
use nom::multi::count;
use nom::number::complete::{le_u16, le_u32};
use nom::sequence::{preceded, terminated};

use super::attributes::Attributes;
use super::symbol::TypeWord;
use super::{Status, complete};
use crate::Parsed;

/// The size attribute counts this many bytes more than the definition has.
const DEFINITION_OVERHEAD: usize = 20;

/// Computes a structure handle from the text that describes the type, given in pieces.
pub struct HandleDigest(Digest<'static, u16>);

impl Default for HandleDigest {
    fn default() -> Self {
        static ARC: Crc<u16> = Crc::<u16>::new(&CRC_16_ARC);
        Self(ARC.digest())
    }
}

impl HandleDigest {
    pub fn push(&mut self, text: &str) {
        self.0.update(text.as_bytes());
    }

    pub fn finish(self) -> u16 {
        self.0.finalize()
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TemplateMember {
    pub name: String,
    /// The length of an array, or the bit number of a BOOL.
    pub info: u16,
    pub type_word: TypeWord,
    pub offset: u32,
}

/// A structure's name and members.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Definition {
    pub name: String,
    pub built_in: bool,
    pub members: Vec<TemplateMember>,
}

impl Definition {
    /// The bytes that Read Template serves, padded to whole words.
    pub fn to_bytes(&self) -> Vec<u8> {
        let mut bytes = Vec::new();
        for member in &self.members {
            bytes.put_u16_le(member.info);
            bytes.put_u16_le(member.type_word.0);
            bytes.put_u32_le(member.offset);
        }
        bytes.put_slice(self.name.as_bytes());
        if !self.built_in {
            // Two letters for each member. Their meaning is unpublished; these mark it as visible.
            bytes.put_slice(b";n");
            bytes.put_slice(&b"EA".repeat(self.members.len()));
        }
        bytes.put_u8(0);
        for member in &self.members {
            bytes.put_slice(member.name.as_bytes());
            bytes.put_u8(0);
        }
        bytes.resize(bytes.len().next_multiple_of(4), 0);
        bytes
    }

    pub fn parse(bytes: &[u8], members: u16) -> Result<Self, Status> {
        complete(Self::fields(bytes, members.into()))
    }

    fn fields(input: &[u8], members: usize) -> Parsed<'_, Self> {
        let (input, layouts) = count((le_u16, le_u16, le_u32), members).parse(input)?;
        let (input, (title, names)) = (text, count(text, members)).parse(input)?;
        let members = layouts.into_iter().zip(names).map(|((info, word, offset), name)| {
            TemplateMember { name, info, type_word: TypeWord(word), offset }
        });
        let definition = Self {
            name: title.split(';').next().unwrap_or_default().to_owned(),
            built_in: !title.contains(';'),
            members: members.collect(),
        };
        Ok((input, definition))
    }
}

fn text(input: &[u8]) -> Parsed<'_, String> {
    terminated(take_till(|byte| byte == 0), tag(&[0][..]))
        .map(|bytes| String::from_utf8_lossy(bytes).into_owned())
        .parse(input)
}

/// The attributes of a template.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Summary {
    pub handle: u16,
    pub members: u16,
    /// The length of the definition, in bytes.
    pub definition_size: u32,
    pub data_size: u32,
}

impl Summary {
    /// The attributes that [`Self::parse`] expects, in order.
    pub const LISTED: [u16; 4] = [1, 2, 4, 5];

    pub fn parse(data: &[u8]) -> Result<Self, Status> {
        // Each value stands behind its id and its status.
        let short = || preceded(le_u32, le_u16);
        let long = || preceded(le_u32, le_u32);
        let (_, handle, members, words, data_size) =
            complete((le_u16, short(), short(), long(), long()).parse(data))?;
        let definition_size = words.saturating_mul(4).saturating_sub(DEFINITION_OVERHEAD as u32);
        Ok(Self { handle, members, definition_size, data_size })
    }
}

impl Attributes for Summary {
    fn get(&self, id: u16) -> Option<Vec<u8>> {
        Some(match id {
            1 => self.handle.to_le_bytes().to_vec(),
            2 => self.members.to_le_bytes().to_vec(),
            3 => (self.data_size as u16).to_le_bytes().to_vec(),
            4 => ((self.definition_size + DEFINITION_OVERHEAD as u32) / 4).to_le_bytes().to_vec(),
            5 => self.data_size.to_le_bytes().to_vec(),
            _ => return None,
        })
    }
}

/// The request for a part of a definition.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ReadTemplate {
    pub offset: u32,
    pub length: u16,
}

impl ReadTemplate {
    pub fn parse(data: &[u8]) -> Result<Self, Status> {
        complete((le_u32, le_u16).parse(data)).map(|(offset, length)| Self { offset, length })
    }

    pub fn to_bytes(self) -> Vec<u8> {
        [&self.offset.to_le_bytes()[..], &self.length.to_le_bytes()].concat()
    }
}
