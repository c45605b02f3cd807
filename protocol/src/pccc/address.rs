//! The address of an element in a data file, such as `N7:10`.

use bytes::BufMut;
use nom::Parser;
use nom::bytes::complete::{tag, take_till};
use nom::combinator::{cond, verify};
use nom::number::complete::{le_u8, le_u16};
use nom::sequence::delimited;

use crate::Parsed;

/// A number that does not fit one byte follows this one, as a word.
const WIDE: u8 = 0xFF;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Address {
    pub file: u16,
    pub element: u16,
}

impl Address {
    /// The letters of the file's type, and the address.
    pub fn from_text(text: &str) -> Option<(&str, Self)> {
        let (file, element) = text.trim().trim_start_matches('$').split_once(':')?;
        let (letters, number) = file.split_at(file.find(|c: char| c.is_ascii_digit())?);
        Some((letters, Self { file: number.parse().ok()?, element: element.parse().ok()? }))
    }

    /// The form of PLC-3 and PLC-5 that leaves it to the target to make sense of the text.
    pub fn spelled(text: &str) -> Vec<u8> {
        [b"\0$", text.trim().trim_start_matches('$').as_bytes(), b"\0"].concat()
    }

    /// The bytes of a PLC-5 address, spelled or in numbers. `None` for one inside an element.
    pub(super) fn logical(input: &[u8]) -> Parsed<'_, Option<Self>> {
        let zero = || tag(&[0][..]);
        if input.starts_with(&[0]) {
            let text = delimited(zero(), take_till(|byte| byte == 0), zero());
            let address = |text| Some(Self::from_text(str::from_utf8(text).ok()?)?.1);
            return text.map(address).parse(input);
        }
        let (input, levels) = verify(le_u8, |levels| *levels < 1 << 4).parse(input)?;
        let level = |bit: u8| cond(levels & 1 << bit != 0, number).map(Option::unwrap_or_default);
        (level(0), level(1), level(2), level(3))
            .map(|(_, file, element, part)| (part == 0).then_some(Self { file, element }))
            .parse(input)
    }
}

pub(super) fn number(input: &[u8]) -> Parsed<'_, u16> {
    match le_u8(input)? {
        (input, WIDE) => le_u16(input),
        (input, small) => Ok((input, small.into())),
    }
}

pub(super) fn emit_number(number: u16, out: &mut Vec<u8>) {
    match u8::try_from(number) {
        Ok(small) if small != WIDE => out.put_u8(small),
        _ => {
            out.put_u8(WIDE);
            out.put_u16_le(number);
        }
    }
}
