//! The Multiple Service packet: several messages behind a table of offsets.

use bytes::BufMut;

use super::{Reply, Status, attributes, service};

/// The messages in the data of a request or a reply.
pub fn split(data: &[u8]) -> Result<Vec<&[u8]>, Status> {
    let starts = attributes::parse_ids(data)?;
    let table_end = 2 + 2 * starts.len();
    let ends = starts.iter().skip(1).map(|&end| usize::from(end)).chain([data.len()]);
    starts
        .iter()
        .map(|&start| usize::from(start))
        .zip(ends)
        .map(|(start, end)| data.get(start..end).filter(|_| start >= table_end))
        .collect::<Option<_>>()
        .ok_or(Status::INVALID_PARAMETER)
}

/// Builds a reply in place, so that the inner replies are never moved.
pub struct ReplyWriter {
    start: usize,
    written: usize,
}

impl ReplyWriter {
    const STATUS: usize = 2;
    const COUNT: usize = 4;
    const OFFSETS: usize = 6;

    /// The size of a reply without its inner replies.
    pub fn overhead(count: usize) -> usize {
        Self::OFFSETS + 2 * count
    }

    pub fn begin(count: usize, out: &mut Vec<u8>) -> Self {
        let start = out.len();
        Reply::begin(service::MULTIPLE, Status::SUCCESS, out);
        out.put_u16_le(count as u16);
        out.put_bytes(0, 2 * count);
        Self { start, written: 0 }
    }

    /// Enters the next inner reply, which starts at `position` of `out`, in the table.
    pub fn record(&mut self, position: usize, out: &mut [u8]) {
        let offset = (position - self.start - Self::COUNT) as u16;
        let entry = self.start + Self::OFFSETS + 2 * self.written;
        out[entry..entry + 2].copy_from_slice(&offset.to_le_bytes());
        self.written += 1;
        if !Reply::parse(&out[position..]).is_ok_and(|inner| !inner.status.is_error()) {
            out[self.start + Self::STATUS] = Status::EMBEDDED_ERROR.general;
        }
    }
}
