//! The builtins that search, change, write and read characters. None allocates.

use std::fmt::Display;
use std::io::{Cursor, Write};
use std::ops::Range;

use crate::ir::TextFunction;

/// More than the digits of any F64.
const LONGEST_NUMBER: usize = 400;

/// `other` is a second run of characters, and `number` the bits of a third argument.
pub fn call(
    function: TextFunction,
    memory: &mut [u8],
    text: Range<usize>,
    other: Range<usize>,
    number: u64,
) -> u64 {
    let float = f64::from_bits(number);
    match function {
        TextFunction::Find => return find(&memory[text], &memory[other]),
        TextFunction::Upper => memory[text].make_ascii_uppercase(),
        TextFunction::Lower => memory[text].make_ascii_lowercase(),
        TextFunction::WriteSigned => return write(&mut memory[text], number as i64),
        TextFunction::WriteUnsigned => return write(&mut memory[text], number),
        TextFunction::WriteSingle => return write(&mut memory[text], float as f32),
        TextFunction::WriteDouble => return write(&mut memory[text], float),
        TextFunction::ReadInteger => {
            return first_number(&memory[text], false).parse::<i64>().unwrap_or(0) as u64;
        }
        TextFunction::ReadFloat => {
            return first_number(&memory[text], true).parse::<f64>().unwrap_or(0.0).to_bits();
        }
    }
    0
}

fn find(text: &[u8], wanted: &[u8]) -> u64 {
    let found = memchr::memmem::find(text, wanted).filter(|_| !wanted.is_empty());
    found.map_or(0, |position| position as u64 + 1)
}

fn write(room: &mut [u8], number: impl Display) -> u64 {
    let mut digits = Cursor::new([0; LONGEST_NUMBER]);
    _ = write!(digits, "{number}");
    let length = digits.position() as usize;
    if let Some(place) = room.get_mut(..length) {
        place.copy_from_slice(&digits.get_ref()[..length]);
    }
    length as u64
}

/// The first digits, perhaps with a decimal point among or before them, and any minus sign.
fn first_number(text: &[u8], has_point: bool) -> &str {
    let Some(mut start) = text.iter().position(u8::is_ascii_digit) else { return "" };
    let digits_from =
        |from: usize| from + text[from..].iter().take_while(|byte| byte.is_ascii_digit()).count();
    let mut end = digits_from(start);
    if has_point && text[..start].ends_with(b".") {
        start -= 1;
    } else if has_point && text[end..].starts_with(b".") {
        end = digits_from(end + 1);
    }
    start -= usize::from(text[..start].ends_with(b"-"));
    str::from_utf8(&text[start..end]).unwrap_or_default()
}
