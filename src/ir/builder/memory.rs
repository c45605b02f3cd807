//! Loads and stores, and the account of which tags a function writes.

use super::Builder;
use crate::ir::{Address, BinaryOp, Cell, Comparison, Instruction, Operation, Type, Value};
use crate::tags::Span;

/// An address, with what the builder needs to know which tags a function writes.
#[derive(Clone, Copy, Debug)]
pub struct Pointer {
    pub address: Address,
    /// The tag that it points into. Absent when it came from a caller, who accounts for it.
    pub extent: Option<Span>,
}

impl Pointer {
    pub fn fixed(offset: u32, extent: Span) -> Self {
        Self { address: Address { offset, dynamic: None }, extent: Some(extent) }
    }

    pub fn register(offset: u32) -> Self {
        Self { address: Address { offset, dynamic: None }, extent: None }
    }

    pub fn borrowed(address: Value) -> Self {
        Self { address: Address { offset: 0, dynamic: Some(address) }, extent: None }
    }

    pub fn plus(mut self, distance: u32) -> Self {
        self.address.offset += distance;
        self
    }
}

impl Builder {
    pub fn load(&mut self, cell: Cell, pointer: Pointer) -> Value {
        self.define(cell.ty(), Operation::Load(cell, pointer.address))
    }

    pub fn store(&mut self, cell: Cell, pointer: Pointer, value: Value) {
        self.note_write(pointer, cell.size());
        self.push(Instruction::Store(cell, pointer.address, value));
    }

    fn note_write(&mut self, pointer: Pointer, size: u32) {
        match pointer.address {
            Address { offset, dynamic: None } => self.writes.push(Span::at(offset, size)),
            _ => self.writes.extend(pointer.extent),
        }
    }

    /// Whether any bit of `mask` is set in the integer at `pointer`.
    pub fn load_bit(&mut self, cell: Cell, pointer: Pointer, mask: Value) -> Value {
        let word = self.load(cell, pointer);
        let bit = self.and(word, mask);
        self.compare_with(Comparison::NotEqual, bit, 0)
    }

    /// Sets or clears the bits of `mask` in the integer at `pointer`.
    pub fn store_bit(&mut self, cell: Cell, pointer: Pointer, mask: Value, truth: Value) {
        let word = self.load(cell, pointer);
        let word = if self.known(truth) == Some(1) {
            self.or(word, mask)
        } else {
            let others = self.not(mask);
            let cleared = self.and(word, others);
            let zero = self.like(mask, 0);
            let bit = self.select(truth, mask, zero);
            self.or(cleared, bit)
        };
        self.store(cell, pointer, word);
    }

    /// The pointer, moved on by a number of bytes.
    pub fn advance(&mut self, mut pointer: Pointer, distance: Value) -> Pointer {
        let sum =
            pointer.address.dynamic.map(|dynamic| self.binary(BinaryOp::Add, dynamic, distance));
        pointer.address.dynamic = sum.or(Some(distance));
        pointer
    }

    /// The pointer as a number, for a function or builtin that only reads through it.
    pub fn address(&mut self, pointer: Pointer) -> Value {
        match pointer.address.dynamic {
            Some(_) => self.define(Type::I32, Operation::Address(pointer.address)),
            None => self.int(pointer.address.offset),
        }
    }

    /// The pointer as a number, for a function or builtin that may write its tag.
    pub fn lend(&mut self, pointer: Pointer) -> Value {
        self.writes.extend(pointer.extent);
        self.address(pointer)
    }

    /// The same for one that writes no further than `size` bytes from it.
    pub fn lend_only(&mut self, pointer: Pointer, size: u32) -> Value {
        self.note_write(pointer, size);
        self.address(pointer)
    }
}
