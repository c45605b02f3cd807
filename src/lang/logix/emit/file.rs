//! A run of an array's elements, as the file instructions walk it.

use super::{Emitter, Located};
use crate::ir::{BinaryOp, Comparison, Emit, Fault, Sign, Value};
use crate::lang::logix::checked::{Operand, Place};

pub struct File {
    pub first: Located,
    /// How many elements there are, from the first on.
    count: Value,
    /// The bytes from one to the next.
    pub stride: Value,
}

impl Emitter<'_> {
    /// Walks along one dimension, or else through all elements. A single value is a file of one.
    pub fn file(&mut self, operand: &Operand, dimension: Option<usize>) -> File {
        let (array, start): (&Place, &[_]) = match operand {
            Operand::Elements(array, start) => (array, start),
            Operand::Place(single) => (single, &[]),
            other => unreachable!("{other:?} is no file"),
        };
        let (mut first, lengths) = (self.locate(array), self.lengths(array));
        first.ty = array.ty.element().clone();
        let (mut position, mut total) = (self.ir.int(0), self.ir.int(1));
        let size = self.ir.int(first.ty.size());
        let (mut stride, mut along) = (size, None);
        for (axis, &length) in lengths.iter().enumerate() {
            let outside = Fault::major(20, "the file starts at {}, outside its array");
            let index = match start.get(axis) {
                Some(subscript) => self.subscript(subscript, length, outside),
                None => self.ir.int(0),
            };
            let rows = self.ir.binary(BinaryOp::Multiply, position, length);
            position = self.ir.binary(BinaryOp::Add, rows, index);
            total = self.ir.binary(BinaryOp::Multiply, total, length);
            if along.is_some() {
                stride = self.ir.binary(BinaryOp::Multiply, stride, length);
            } else if dimension == Some(axis) && lengths.len() > 1 {
                along = Some(self.ir.binary(BinaryOp::Subtract, length, index));
            }
        }
        let distance = self.ir.binary(BinaryOp::Multiply, position, size);
        first.pointer = self.ir.advance(first.pointer, distance);
        let count = match along {
            Some(count) => count,
            None if self.processor.is_current => {
                self.ir.binary(BinaryOp::Subtract, total, position)
            }
            // An older controller goes on to the end of the base tag.
            None => {
                let (start, end) = (self.ir.address(first.pointer), self.end_of(array));
                let room = self.ir.binary(BinaryOp::Subtract, end, start);
                self.ir.binary(BinaryOp::Divide(Sign::Unsigned), room, size)
            }
        };
        File { first, count, stride }
    }

    /// Emits `body` once for each index from 0 up to `count`.
    pub fn count_up(&mut self, count: Value, body: impl FnOnce(&mut Self, Value)) {
        let zero = self.ir.int(0);
        let counter = self.ir.variable(zero);
        self.repeat(|this, end| {
            let index = this.ir.get(counter);
            let is_done = this.ir.compare(Comparison::GreaterOrEqual, Sign::Signed, index, count);
            this.ir.jump_if(is_done, end);
            body(this, index);
            let next = this.ir.binary_with(BinaryOp::Add, index, 1);
            this.ir.set(counter, next);
        });
        self.ir.release(counter);
    }
}

impl File {
    pub fn lacks(&self, emitter: &mut Emitter<'_>, count: Value) -> Value {
        emitter.ir.compare(Comparison::Greater, Sign::Unsigned, count, self.count)
    }

    /// Major fault 4/20 unless it has this many elements.
    pub fn require(&self, emitter: &mut Emitter<'_>, count: Value) {
        let is_short = self.lacks(emitter, count);
        let fault = Fault::major(20, "the instruction needs {} elements, and its array has fewer");
        emitter.major_fault_if(is_short, fault, Some(count));
    }

    /// An element that is known to exist.
    pub fn element(&self, emitter: &mut Emitter<'_>, index: Value) -> Located {
        let distance = emitter.ir.binary(BinaryOp::Multiply, index, self.stride);
        Located { pointer: emitter.ir.advance(self.first.pointer, distance), ..self.first.clone() }
    }

    /// An element at an index that is not negative, or the fault.
    pub fn checked_element(&self, emitter: &mut Emitter<'_>, index: Value) -> Located {
        let count = emitter.ir.binary_with(BinaryOp::Add, index, 1);
        self.require(emitter, count);
        self.element(emitter, index)
    }

    /// Of a file of DINTs. Gives how many words hold this many bits, or the fault.
    pub fn require_bits(&self, emitter: &mut Emitter<'_>, bits: Value) -> Value {
        let rounded = emitter.ir.binary_with(BinaryOp::Add, bits, 31);
        let words = word_of(emitter, rounded);
        self.require(emitter, words);
        words
    }

    /// A bit of a file of DINTs that is known to exist.
    pub fn bit(&self, emitter: &mut Emitter<'_>, index: Value) -> Located {
        let word = word_of(emitter, index);
        let word = self.element(emitter, word);
        emitter.bit_of_word(&word, index)
    }
}

fn word_of(emitter: &mut Emitter<'_>, bit: Value) -> Value {
    emitter.ir.binary_with(BinaryOp::ShiftRight(Sign::Unsigned), bit, 5)
}
