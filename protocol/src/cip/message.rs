//! The envelope of every CIP request and reply.

use bytes::BufMut;
use nom::Parser;
use nom::bytes::complete::take;
use nom::number::complete::le_u8;

use super::path::{self, Segment};
use super::{Status, complete};
use crate::Parsed;

const REPLY_BIT: u8 = 0x80;

/// The bytes before the data of a reply that has no extended status.
pub const REPLY_HEADER_SIZE: usize = 4;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Request<'a> {
    pub service: u8,
    pub path: Vec<Segment<'a>>,
    pub data: &'a [u8],
}

impl<'a> Request<'a> {
    pub fn parse(message: &'a [u8]) -> Result<Self, Status> {
        let [service, words, rest @ ..] = message else {
            return Err(Status::BAD_PATH_SIZE);
        };
        let (path, data) =
            rest.split_at_checked(usize::from(*words) * 2).ok_or(Status::BAD_PATH_SIZE)?;
        let path = path::parse(path).ok_or(Status::UNKNOWN_NAME)?;
        Ok(Self { service: *service, path, data })
    }

    /// The service to name in the reply to a message, even one that does not parse.
    pub fn service_of(message: &[u8]) -> u8 {
        message.first().copied().unwrap_or(0)
    }

    /// Fails when the path is longer than its length byte can say.
    pub fn to_bytes(&self) -> Result<Vec<u8>, Status> {
        let mut message = vec![self.service];
        path::emit_counted(&self.path, &mut message)?;
        message.put_slice(self.data);
        Ok(message)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Reply<'a> {
    pub service: u8,
    pub status: Status,
    pub data: &'a [u8],
}

impl<'a> Reply<'a> {
    pub fn parse(message: &'a [u8]) -> Result<Self, Status> {
        complete(Self::fields(message))
    }

    fn fields(input: &'a [u8]) -> Parsed<'a, Self> {
        let (input, (service, _, general, words)) = (le_u8, le_u8, le_u8, le_u8).parse(input)?;
        let (data, extended) = take(usize::from(words) * 2).parse(input)?;
        let extended = extended.first_chunk().map(|word| u16::from_le_bytes(*word));
        let status = Status { general, extended };
        Ok((&[], Self { service: service & !REPLY_BIT, status, data }))
    }

    /// Writes the part of a reply that comes before its data.
    pub fn begin(service: u8, status: Status, out: &mut Vec<u8>) {
        Self::begin_with_words(service, status.general, status.extended.as_slice(), out);
    }

    pub(crate) fn begin_with_words(service: u8, general: u8, words: &[u16], out: &mut Vec<u8>) {
        out.put_slice(&[service | REPLY_BIT, 0, general, words.len() as u8]);
        words.iter().for_each(|word| out.put_u16_le(*word));
    }

    pub fn emit(&self, out: &mut Vec<u8>) {
        Self::begin(self.service, self.status, out);
        out.put_slice(self.data);
    }
}
