//! The values of a PLC-5 typed read or write, which start with a description of their type.

use nom::Parser;
use nom::bytes::complete::take;
use nom::number::complete::le_u8;

use crate::Parsed;

const INTEGER: u32 = 4;
const FLOAT: u32 = 8;
const ARRAY: u32 = 9;
/// In each half of a descriptor's first byte: the rest is a count of bytes that follow.
const FOLLOWS: u8 = 0x8;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Element {
    Int,
    Dint,
    Real,
}

impl Element {
    pub fn size(self) -> usize {
        if self == Self::Int { 2 } else { 4 }
    }

    fn descriptor(self) -> &'static [u8] {
        match self {
            Self::Int => &[0x42],
            Self::Dint => &[0x44],
            Self::Real => &[0x94, FLOAT as u8],
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Typed<'a> {
    pub element: Element,
    pub values: &'a [u8],
}

impl<'a> Typed<'a> {
    /// `None` for any other type. A byte that pads the packet to whole words is left out.
    pub fn parse(data: &'a [u8]) -> Option<Self> {
        let (values, described) = match descriptor(data).ok()? {
            (inside, (ARRAY, _)) => descriptor(inside).ok()?,
            single => single,
        };
        let element = match described {
            (INTEGER, 2) => Element::Int,
            (INTEGER, 4) => Element::Dint,
            (FLOAT, 4) => Element::Real,
            _ => return None,
        };
        let padding = values.len() % element.size();
        (padding <= 1).then(|| Self { element, values: &values[..values.len() - padding] })
    }

    /// Always as an array.
    pub fn to_bytes(self) -> Vec<u8> {
        let descriptor = self.element.descriptor();
        let array = match ((descriptor.len() + self.values.len()) as u16).to_le_bytes() {
            [size, 0] => &[0x99, ARRAY as u8, size][..],
            [low, high] => &[0x9A, ARRAY as u8, low, high],
        };
        [array, descriptor, self.values].concat()
    }
}

/// A type's number and its size.
fn descriptor(input: &[u8]) -> Parsed<'_, (u32, u32)> {
    let (input, halves) = le_u8(input)?;
    let (input, kind) = half(halves >> 4, input)?;
    let (input, size) = half(halves & 0xF, input)?;
    Ok((input, (kind, size)))
}

fn half(bits: u8, input: &[u8]) -> Parsed<'_, u32> {
    if bits & FOLLOWS == 0 {
        return Ok((input, bits.into()));
    }
    let number = |bytes: &[u8]| bytes.iter().rev().fold(0, |sum, &byte| sum << 8 | u32::from(byte));
    take(bits & !FOLLOWS).map(number).parse(input)
}
