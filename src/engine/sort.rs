//! A heapsort, because the numbers lie at a stride and the scan may not allocate.

use crate::tags::{Atomic, Class};

/// Sorts the numbers of a type that start every `stride` bytes of `bytes`, upwards.
pub fn sort(bytes: &mut [u8], ty: Atomic, stride: usize) {
    let size = ty.size() as usize;
    let stride = stride.max(size);
    let count = bytes.len().checked_sub(size).map_or(0, |rest| rest / stride + 1);
    let mut heap = Heap { bytes, ty, size, stride };
    (0..count / 2).rev().for_each(|root| heap.sink(root, count));
    for end in (1..count).rev() {
        heap.swap(0, end);
        heap.sink(0, end);
    }
}

struct Heap<'a> {
    bytes: &'a mut [u8],
    ty: Atomic,
    size: usize,
    stride: usize,
}

impl Heap<'_> {
    fn sink(&mut self, mut root: usize, end: usize) {
        let children = |root: usize| (2 * root + 1..end).take(2);
        while let Some(child) = children(root).max_by_key(|&child| self.key(child))
            && self.key(child) > self.key(root)
        {
            self.swap(root, child);
            root = child;
        }
    }

    fn swap(&mut self, one: usize, other: usize) {
        (0..self.size)
            .for_each(|byte| self.bytes.swap(one * self.stride + byte, other * self.stride + byte));
    }

    /// Bits that order as the number does.
    fn key(&self, index: usize) -> u64 {
        const SIGN: u64 = 1 << 63;
        let mut bytes = [0; 8];
        bytes[8 - self.size..].copy_from_slice(&self.bytes[index * self.stride..][..self.size]);
        match (u64::from_le_bytes(bytes), self.ty.class()) {
            (bits, Class::Unsigned) => bits,
            (bits, Class::Float) if bits & SIGN != 0 => !bits,
            (bits, _) => bits ^ SIGN,
        }
    }
}
