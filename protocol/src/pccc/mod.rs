//! PCCC, the language of PLC-2, PLC-3, PLC-5 and SLC processors, as CIP carries it.

mod address;
mod command;
mod typed;

use bytes::BufMut;
use nom::Parser;
use nom::bytes::complete::take;
use nom::combinator::{cond, recognize, rest};
use nom::number::complete::{le_u8, le_u16};

pub use self::address::Address;
pub use self::command::{Access, Command, FileType, Transfer};
pub use self::typed::{Element, Typed};
use crate::Parsed;

pub const CLASS: u32 = 0x67;
pub const EXECUTE: u8 = 0x4B;

/// The most data in a packet that every one of these processors takes.
pub const PACKET_SIZE: usize = 220;

const REPLY_BIT: u8 = 0x40;
/// The status that is followed by an extended one.
const EXTENDED: u8 = 0xF0;

/// The status in the high byte and any extended one in the low, as a MESSAGE's ERR has them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Error(pub u16);

impl Error {
    pub const ILLEGAL_COMMAND: Self = Self(0x1000);
    pub const BAD_ADDRESS: Self = Self(0xF003);
    pub const NO_FILE: Self = Self(0xF006);
    pub const FILE_TOO_SMALL: Self = Self(0xF007);
    pub const TOO_LARGE: Self = Self(0xF00A);
    pub const ACCESS_DENIED: Self = Self(0xF00B);
    pub const WRONG_TYPE: Self = Self(0xF011);
    pub const NOT_CONVERTIBLE: Self = Self(0xF015);

    pub fn meaning(self) -> &'static str {
        match self {
            Self::ILLEGAL_COMMAND => "the target does not know the command",
            Self::BAD_ADDRESS => "the address is not valid",
            Self::NO_FILE => "the target has no such file",
            Self::FILE_TOO_SMALL => "past the end of the file",
            Self::TOO_LARGE => "the reply would not fit a packet",
            Self::ACCESS_DENIED => "access is denied",
            Self::WRONG_TYPE => "the data type does not match",
            Self::NOT_CONVERTIBLE => "a value does not fit the other type",
            _ => "the target refused the command",
        }
    }
}

/// What stands before a command, and is repeated before its reply.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Envelope<'a> {
    /// A length, a vendor and a serial number.
    pub requestor: &'a [u8],
    pub command: u8,
    pub transaction: u16,
}

impl<'a> Envelope<'a> {
    /// The envelope, and the command's bytes or the reply's data or error.
    pub fn open(data: &'a [u8]) -> Option<(Self, Result<&'a [u8], Error>)> {
        Self::fields(data).ok().map(|(_, opened)| opened)
    }

    fn fields(input: &'a [u8]) -> Parsed<'a, (Self, Result<&'a [u8], Error>)> {
        let requestor = le_u8.flat_map(|length: u8| take(length.saturating_sub(1)));
        let (input, (requestor, command, status, transaction)) =
            (recognize(requestor), le_u8, le_u8, le_u16).parse(input)?;
        let (input, (extended, body)) = (cond(status == EXTENDED, le_u8), rest).parse(input)?;
        let error = Error(u16::from_be_bytes([status, extended.unwrap_or(0)]));
        let body = if status == 0 { Ok(body) } else { Err(error) };
        Ok((input, (Self { requestor, command, transaction }, body)))
    }

    pub fn request(self, body: &[u8]) -> Vec<u8> {
        self.enclose(0, body)
    }

    pub fn reply(self, outcome: Result<Vec<u8>, Error>) -> Vec<u8> {
        let reply = Self { command: self.command | REPLY_BIT, ..self };
        match outcome.map_err(|error| error.0.to_be_bytes()) {
            Ok(data) => reply.enclose(0, &data),
            Err([EXTENDED, extended]) => reply.enclose(EXTENDED, &[extended]),
            Err([status, _]) => reply.enclose(status, &[]),
        }
    }

    fn enclose(self, status: u8, body: &[u8]) -> Vec<u8> {
        let mut bytes = self.requestor.to_vec();
        bytes.put_slice(&[self.command, status]);
        bytes.put_u16_le(self.transaction);
        bytes.put_slice(body);
        bytes
    }
}
