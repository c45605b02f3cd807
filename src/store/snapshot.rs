//! The tags as the last completed scans left them, for any number of readers and one writer.
//!
//! There are two copies, and a counter says which one to read while the other is written. A reader
//! that the counter overtakes tries again. So the writer never waits, and a reader never waits for
//! a writer that the host has put aside.
//!
//! A task publishes the same spans after each scan, so it writes only the copy that is not being read.

use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use std::sync::atomic::{AtomicU64, fence};
use std::sync::{Arc, Mutex, PoisonError};

use crate::tags::{CopyList, Span};

const WORD: usize = size_of::<u64>();

/// Read access to an image.
pub trait View {
    fn read(&self, offset: u32, into: &mut [u8]);

    fn byte(&self, offset: u32) -> u8 {
        let mut byte = [0];
        self.read(offset, &mut byte);
        byte[0]
    }
}

pub struct Snapshot {
    /// Its lowest bit is the copy to read.
    version: AtomicU64,
    copies: [Words; 2],
    /// Where the copy that is not being read is out of date. Only the writer takes the lock.
    stale: Mutex<Option<Arc<CopyList>>>,
}

struct Words(Box<[AtomicU64]>);

impl Snapshot {
    pub fn new(image: &[u8]) -> Self {
        let copy = || {
            let words = Words((0..image.len().div_ceil(WORD)).map(|_| AtomicU64::new(0)).collect());
            words.write(0, image);
            words
        };
        Self { version: AtomicU64::new(0), copies: [copy(), copy()], stale: Mutex::new(None) }
    }

    /// Shows these spans of `memory`, all at once. Only one thread may publish.
    pub fn publish(&self, memory: &[u8], spans: impl Iterator<Item = Span> + Clone) {
        self.note_stale(None);
        spans.clone().for_each(|span| self.hidden().copy(memory, span));
        self.turn();
        spans.for_each(|span| self.hidden().copy(memory, span));
    }

    /// The same in half the time, if the last publication had these spans too.
    pub fn republish(&self, memory: &[u8], spans: &Arc<CopyList>) {
        self.note_stale(Some(spans));
        let hidden = self.hidden();
        hidden.copy_words(memory, &spans.words);
        spans.runs.iter().for_each(|&span| hidden.copy(memory, span));
        self.turn();
    }

    /// Brings the hidden copy up to date, unless the same spans are about to be written to it.
    fn note_stale(&self, next: Option<&Arc<CopyList>>) {
        let mut stale = self.stale.lock().unwrap_or_else(PoisonError::into_inner);
        if stale.as_ref().map(Arc::as_ptr) == next.map(Arc::as_ptr) {
            return;
        }
        let (shown, hidden) =
            (&self.copies[(self.version.load(Relaxed) & 1) as usize], self.hidden());
        for span in std::mem::replace(&mut *stale, next.cloned()).iter().flat_map(|all| all.spans())
        {
            let words = span.start as usize / WORD..(span.end as usize).div_ceil(WORD);
            for (from, to) in shown.0[words.clone()].iter().zip(&hidden.0[words]) {
                to.store(from.load(Relaxed), Relaxed);
            }
        }
    }

    fn hidden(&self) -> &Words {
        &self.copies[(!self.version.load(Relaxed) & 1) as usize]
    }

    /// Readers move to the hidden copy, which is whole by now, before the other one changes.
    fn turn(&self) {
        self.version.store(self.version.load(Relaxed) + 1, Release);
        fence(Release);
    }

    /// `read` may see a torn image, but then its result is thrown away and it runs again.
    pub fn read<T>(&self, mut read: impl FnMut(&dyn View) -> T) -> T {
        loop {
            if let Some(result) = self.try_read(&mut read) {
                return result;
            }
        }
    }

    /// `None` when a publication overtook the reader.
    pub fn try_read<T>(&self, read: impl FnOnce(&dyn View) -> T) -> Option<T> {
        let version = self.version.load(Acquire);
        let result = read(&self.copies[(version & 1) as usize]);
        fence(Acquire);
        (self.version.load(Relaxed) == version).then_some(result)
    }
}

impl Words {
    fn copy(&self, memory: &[u8], span: Span) {
        self.write(span.start as usize, &memory[span.range()]);
    }

    fn copy_words(&self, memory: &[u8], numbers: &[u32]) {
        // With one length for both, each word needs one bounds check.
        let length = self.0.len().min(memory.len() / WORD);
        let (from, to) = (&memory.as_chunks().0[..length], &self.0[..length]);
        for &number in numbers {
            to[number as usize].store(u64::from_ne_bytes(from[number as usize]), Relaxed);
        }
    }

    fn write(&self, offset: usize, bytes: &[u8]) {
        let (head, rest) = bytes.split_at(head_length(offset, bytes.len()));
        let (whole, tail) = rest.as_chunks::<WORD>();
        self.write_part(offset, head);
        for (word, bytes) in self.0[offset.div_ceil(WORD)..].iter().zip(whole) {
            word.store(u64::from_ne_bytes(*bytes), Relaxed);
        }
        self.write_part(offset + bytes.len() - tail.len(), tail);
    }

    /// Bytes within one word.
    fn write_part(&self, offset: usize, part: &[u8]) {
        if !part.is_empty() {
            let word = &self.0[offset / WORD];
            let mut bytes = word.load(Relaxed).to_ne_bytes();
            bytes[offset % WORD..][..part.len()].copy_from_slice(part);
            word.store(u64::from_ne_bytes(bytes), Relaxed);
        }
    }

    fn read_part(&self, offset: usize, part: &mut [u8]) {
        if !part.is_empty() {
            let bytes = self.0[offset / WORD].load(Relaxed).to_ne_bytes();
            part.copy_from_slice(&bytes[offset % WORD..][..part.len()]);
        }
    }
}

impl View for Words {
    fn read(&self, offset: u32, into: &mut [u8]) {
        let (offset, length) = (offset as usize, into.len());
        let (head, rest) = into.split_at_mut(head_length(offset, length));
        let (whole, tail) = rest.as_chunks_mut::<WORD>();
        self.read_part(offset, head);
        for (word, bytes) in self.0[offset.div_ceil(WORD)..].iter().zip(whole) {
            *bytes = word.load(Relaxed).to_ne_bytes();
        }
        self.read_part(offset + length - tail.len(), tail);
    }
}

/// How many of `length` bytes from `offset` come before the start of a word.
fn head_length(offset: usize, length: usize) -> usize {
    (offset.next_multiple_of(WORD) - offset).min(length)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::tags::SpanSet;

    #[test]
    fn a_span_of_any_alignment_changes_exactly_its_own_bytes() {
        const SIZE: u32 = 29;
        let memory: Vec<u8> = (1..=SIZE as u8).collect();
        for (start, end) in (0..=SIZE).flat_map(|start| (start..=SIZE).map(move |end| (start, end)))
        {
            let span = Span { start, end };
            let snapshot = Snapshot::new(&[0; SIZE as usize]);
            snapshot.publish(&memory, std::iter::once(span));

            let mut expected = vec![0; SIZE as usize];
            expected[span.range()].copy_from_slice(&memory[span.range()]);
            let (mut whole, mut part) = (vec![9; SIZE as usize], vec![9; span.size()]);
            snapshot.read(|view| (view.read(0, &mut whole), view.read(start, &mut part)));
            assert_eq!(whole, expected);
            assert_eq!(part, memory[span.range()]);
        }
    }

    #[test]
    fn each_mix_of_publications_shows_the_last_of_every_byte() {
        let list = |(start, end)| SpanSet::from_iter([Span { start, end }]).bridged(0, 29);
        let lists = [(0, 8), (4, 19), (17, 29)].map(list).map(Arc::new);
        // Each digit of a number to the base 6 is one of the lists, published in one of the two ways.
        for mut order in 0..6_usize.pow(5) {
            let (snapshot, mut expected, mut seen) = (Snapshot::new(&[0; 29]), [0; 29], [0; 29]);
            for turn in 1..=5 {
                let spans: &Arc<CopyList> = &lists[order % 3];
                match order % 6 < 3 {
                    true => snapshot.republish(&[turn; 29], spans),
                    false => snapshot.publish(&[turn; 29], spans.spans()),
                }
                spans.spans().for_each(|span| expected[span.range()].fill(turn));
                snapshot.read(|view| view.read(0, &mut seen));
                assert_eq!(seen, expected);
                order /= 6;
            }
        }
    }
}
