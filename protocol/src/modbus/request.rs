//! The checks on a request's form, in the order that the protocol gives: function, then counts.

use nom::Parser;
use nom::combinator::{eof, fail, verify};
use nom::multi::length_data;
use nom::number::complete::{be_u8, be_u16};

use super::Exception;
use super::function::*;
use crate::Parsed;

const MAX_READ_BITS: u16 = 2000;
const MAX_READ_REGISTERS: u16 = 125;
const MAX_WRITE_BITS: u16 = 1968;
const MAX_WRITE_REGISTERS: u16 = 123;
const MAX_WRITE_REGISTERS_WITH_READ: u16 = 121;

/// Accepts only a request that is served, and whose counts agree with each other and its length.
pub fn check(pdu: &[u8]) -> Result<(), Exception> {
    let (&function, data) = pdu.split_first().ok_or(Exception::IllegalFunction)?;
    let parsed = match function {
        READ_COILS | READ_DISCRETE_INPUTS => range(MAX_READ_BITS, data).map(rest),
        READ_HOLDING_REGISTERS | READ_INPUT_REGISTERS => range(MAX_READ_REGISTERS, data).map(rest),
        WRITE_COIL => {
            (be_u16, verify(be_u16, |&state| state == 0 || state == 0xFF00)).parse(data).map(rest)
        }
        WRITE_REGISTER => (be_u16, be_u16).parse(data).map(rest),
        WRITE_COILS => values(MAX_WRITE_BITS, 1, data).map(rest),
        WRITE_REGISTERS => values(MAX_WRITE_REGISTERS, 16, data).map(rest),
        MASK_WRITE_REGISTER => (be_u16, be_u16, be_u16).parse(data).map(rest),
        READ_WRITE_REGISTERS => range(MAX_READ_REGISTERS, data)
            .and_then(|(data, _)| values(MAX_WRITE_REGISTERS_WITH_READ, 16, data))
            .map(rest),
        ENCAPSULATED if data.first().is_none_or(|&kind| kind == DEVICE_IDENTIFICATION) => {
            (be_u8, verify(be_u8, |code| (1..=4).contains(code)), be_u8).parse(data).map(rest)
        }
        _ => return Err(Exception::IllegalFunction),
    };
    parsed.and_then(eof).map(drop).map_err(|_| Exception::IllegalValue)
}

fn rest<T>((rest, _): (&[u8], T)) -> &[u8] {
    rest
}

/// An address and a quantity of at most `limit`. Gives the quantity.
fn range(limit: u16, input: &[u8]) -> Parsed<'_, u16> {
    (be_u16, verify(be_u16, |quantity| (1..=limit).contains(quantity)))
        .map(|(_, quantity)| quantity)
        .parse(input)
}

/// A range, and exactly the bytes that its values of `bits` each take.
fn values(limit: u16, bits: usize, input: &[u8]) -> Parsed<'_, ()> {
    let (input, quantity) = range(limit, input)?;
    let (input, bytes) = length_data(be_u8).parse(input)?;
    if bytes.len() != (usize::from(quantity) * bits).div_ceil(8) {
        return fail().parse(input);
    }
    Ok((input, ()))
}
