//! The services that get and set attributes, for any object that can list its own.

use bytes::BufMut;
use nom::Parser;
use nom::multi::length_count;
use nom::number::complete::le_u16;

use super::{Reply, Status, complete, service};

/// An object whose attributes have numbers.
pub trait Attributes {
    /// The bytes of an attribute, or `None` when the object lacks it.
    fn get(&self, id: u16) -> Option<Vec<u8>>;

    /// The data of Get Attributes All.
    fn get_all(&self) -> Option<Vec<u8>> {
        None
    }

    /// Attribute 1 and those that follow it without a gap.
    fn get_in_order(&self) -> Vec<u8> {
        (1..=u16::MAX).map_while(|id| self.get(id)).flatten().collect()
    }

    /// Sets an attribute that exists, from as many bytes as [`Self::get`] gives for it.
    fn set(&mut self, _id: u16, _value: &[u8]) -> Result<(), Status> {
        Err(Status::NOT_SETTABLE)
    }
}

/// A count, and that many numbers.
pub fn parse_ids(data: &[u8]) -> Result<Vec<u16>, Status> {
    complete(length_count(le_u16, le_u16).parse(data))
}

pub fn emit_ids(ids: &[u16]) -> Vec<u8> {
    let count = ids.len() as u16;
    [count].iter().chain(ids).flat_map(|word| word.to_le_bytes()).collect()
}

/// Answers a request to `object`, or says why it cannot.
pub fn serve(
    object: &mut impl Attributes,
    service: u8,
    attribute: Option<u32>,
    data: &[u8],
    out: &mut Vec<u8>,
) -> Result<(), Status> {
    let id = || attribute.and_then(|id| u16::try_from(id).ok()).ok_or(Status::UNKNOWN_ATTRIBUTE);
    let (status, data) = match service {
        service::GET_ATTRIBUTES_ALL => {
            (Status::SUCCESS, object.get_all().ok_or(Status::UNKNOWN_SERVICE)?)
        }
        service::GET_ATTRIBUTE => {
            (Status::SUCCESS, object.get(id()?).ok_or(Status::UNKNOWN_ATTRIBUTE)?)
        }
        service::SET_ATTRIBUTE => {
            let value = take_value(object, id()?, &mut { data })?;
            object.set(id()?, value)?;
            (Status::SUCCESS, Vec::new())
        }
        service::GET_ATTRIBUTE_LIST => get_list(object, data)?,
        service::SET_ATTRIBUTE_LIST => set_list(object, data)?,
        _ => return Err(Status::UNKNOWN_SERVICE),
    };
    Reply { service, status, data: &data }.emit(out);
    Ok(())
}

fn take_value<'a>(
    object: &impl Attributes,
    id: u16,
    data: &mut &'a [u8],
) -> Result<&'a [u8], Status> {
    let size = object.get(id).ok_or(Status::UNKNOWN_ATTRIBUTE)?.len();
    data.split_off(..size).ok_or(Status::NOT_ENOUGH_DATA)
}

fn take_word(data: &mut &[u8]) -> Result<u16, Status> {
    let (word, rest) = data.split_first_chunk().ok_or(Status::NOT_ENOUGH_DATA)?;
    *data = rest;
    Ok(u16::from_le_bytes(*word))
}

fn get_list(object: &impl Attributes, data: &[u8]) -> Result<(Status, Vec<u8>), Status> {
    let ids = parse_ids(data)?;
    let results = ids.into_iter().map(|id| (id, object.get(id).ok_or(Status::UNKNOWN_ATTRIBUTE)));
    Ok(list_reply(results.collect()))
}

fn set_list(object: &mut impl Attributes, mut data: &[u8]) -> Result<(Status, Vec<u8>), Status> {
    let mut results = Vec::new();
    for _ in 0..take_word(&mut data)? {
        let id = take_word(&mut data)?;
        match take_value(object, id, &mut data) {
            Ok(value) => results.push((id, object.set(id, value).map(|()| Vec::new()))),
            Err(status) => {
                // Without this value's size, the next id cannot be found.
                results.push((id, Err(status)));
                break;
            }
        }
    }
    Ok(list_reply(results))
}

fn list_reply(results: Vec<(u16, Result<Vec<u8>, Status>)>) -> (Status, Vec<u8>) {
    let mut status = Status::SUCCESS;
    let mut data = (results.len() as u16).to_le_bytes().to_vec();
    for (id, result) in results {
        data.put_u16_le(id);
        match result {
            Ok(value) => {
                data.put_u16_le(0);
                data.put_slice(&value);
            }
            Err(error) => {
                data.put_u16_le(error.general.into());
                status = Status::ATTRIBUTE_LIST_ERROR;
            }
        }
    }
    (status, data)
}
