//! The side of a connection that opens and closes it.

use bytes::BufMut;

use super::connection::{MANAGER, ROUTER, TIME_OUT, Triad};
use super::path::{self, Segment};
use super::{Request, Status, service};

/// The largest size that a plain Forward Open can ask for.
const LARGEST_SMALL_SIZE: u16 = 511;
/// Point to point, of variable size.
const PARAMETERS: u16 = 0x4200;
/// Class 3, triggered by the application.
const TRANSPORT: u8 = 0xA3;

/// A connection for requests and replies, to the Message Router at the end of a route.
#[derive(Clone, Copy, Debug)]
pub struct Offer<'a> {
    pub triad: Triad,
    pub reply_id: u32,
    pub interval_us: u32,
    pub multiplier: u8,
    pub size: u16,
    pub route: &'a [Segment<'a>],
}

impl Offer<'_> {
    pub fn forward_open(&self) -> Result<Vec<u8>, Status> {
        let is_large = self.size > LARGEST_SMALL_SIZE;
        let mut data = TIME_OUT.to_vec();
        data.put_u32_le(0); // the target picks the id of the requests
        data.put_u32_le(self.reply_id);
        self.triad.emit(&mut data);
        data.put_slice(&[self.multiplier, 0, 0, 0]);
        for _direction in 0..2 {
            data.put_u32_le(self.interval_us);
            if is_large {
                data.put_u16_le(self.size);
                data.put_u16_le(PARAMETERS);
            } else {
                data.put_u16_le(PARAMETERS | self.size);
            }
        }
        data.put_u8(TRANSPORT);
        path::emit_counted(&[self.route, &ROUTER].concat(), &mut data)?;
        let service = if is_large { service::LARGE_FORWARD_OPEN } else { service::FORWARD_OPEN };
        Request { service, path: MANAGER.to_vec(), data: &data }.to_bytes()
    }

    pub fn forward_close(&self) -> Result<Vec<u8>, Status> {
        let mut data = TIME_OUT.to_vec();
        self.triad.emit(&mut data);
        let reserved = data.len() + 1;
        path::emit_counted(&[self.route, &ROUTER].concat(), &mut data)?;
        data.insert(reserved, 0);
        Request { service: service::FORWARD_CLOSE, path: MANAGER.to_vec(), data: &data }.to_bytes()
    }
}

/// The id for the requests, from the data of the reply that accepts a Forward Open.
pub fn request_id(acceptance: &[u8]) -> Option<u32> {
    acceptance.first_chunk().map(|id| u32::from_le_bytes(*id))
}
