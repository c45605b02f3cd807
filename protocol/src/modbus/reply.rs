//! The PDUs that a server sends.

use bytes::BufMut;

use super::function::{DEVICE_IDENTIFICATION, ENCAPSULATED};
use super::{Exception, MAX_PDU_SIZE};

pub fn exception(function: u8, exception: Exception) -> Vec<u8> {
    vec![function | 0x80, exception as u8]
}

pub fn bits(function: u8, bits: &[bool]) -> Vec<u8> {
    let pack =
        |byte: &[bool]| byte.iter().rev().fold(0, |packed, &bit| packed << 1 | u8::from(bit));
    let mut pdu = vec![function, bits.len().div_ceil(8) as u8];
    pdu.extend(bits.chunks(8).map(pack));
    pdu
}

pub fn registers(function: u8, registers: &[u16]) -> Vec<u8> {
    let mut pdu = vec![function, (registers.len() * 2) as u8];
    pdu.extend(registers.iter().flat_map(|register| register.to_be_bytes()));
    pdu
}

/// The reply to a write, which repeats the given fields of the request.
pub fn acknowledgement(function: u8, fields: &[u16]) -> Vec<u8> {
    let fields = fields.iter().flat_map(|field| field.to_be_bytes());
    [function].into_iter().chain(fields).collect()
}

/// Answers Read Device Identification from `objects`, whose ids are their positions.
///
/// Each object must fit a reply by itself.
pub fn device_identification(
    read_code: u8,
    first: u8,
    objects: &[&str],
) -> Result<Vec<u8>, Exception> {
    const BASIC: u8 = 1;
    const INDIVIDUAL: u8 = 4;
    const BASIC_OBJECTS: usize = 3;
    const REGULAR_WITH_INDIVIDUAL_ACCESS: u8 = 0x82;
    const MORE_FOLLOWS: usize = 4;
    const NEXT_ID: usize = 5;
    const COUNT: usize = 6;

    let first = usize::from(first);
    let end = match read_code {
        INDIVIDUAL if first >= objects.len() => return Err(Exception::IllegalAddress),
        INDIVIDUAL => first + 1,
        BASIC => objects.len().min(BASIC_OBJECTS),
        _ => objects.len(),
    };
    // A stream that is asked for an object outside it starts again.
    let first = if first < end { first } else { 0 };

    let mut pdu = vec![
        ENCAPSULATED,
        DEVICE_IDENTIFICATION,
        read_code,
        REGULAR_WITH_INDIVIDUAL_ACCESS,
        0,
        0,
        0,
    ];
    for (id, object) in objects.iter().enumerate().take(end).skip(first) {
        if pdu.len() + 2 + object.len() > MAX_PDU_SIZE {
            pdu[MORE_FOLLOWS] = 0xFF;
            pdu[NEXT_ID] = id as u8;
            break;
        }
        pdu.put_slice(&[id as u8, object.len() as u8]);
        pdu.put_slice(object.as_bytes());
        pdu[COUNT] += 1;
    }
    Ok(pdu)
}
