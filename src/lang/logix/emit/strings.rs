//! What assignments, comparisons and the string instructions share. A LEN can hold any number.

use super::{Emitter, Located};
use crate::ir::{Builtin, Cell, Comparison, Fault, Pointer, Sign, Value};
use crate::lang::logix::checked::Place;
use crate::tags::STRING_DATA_OFFSET;

impl Located {
    pub fn characters(&self) -> Pointer {
        self.pointer.plus(STRING_DATA_OFFSET)
    }
}

impl Emitter<'_> {
    pub fn capacity(&mut self, string: &Located) -> Value {
        self.ir.int(string.ty.string_capacity().unwrap_or(0))
    }

    /// A string's LEN. One that its DATA cannot hold is a minor fault, and ends the instruction.
    pub fn checked_length(&mut self, string: &Located) -> Value {
        let (length, capacity) = (self.ir.load(Cell::I32, string.pointer), self.capacity(string));
        let is_bad = self.ir.compare(Comparison::Greater, Sign::Unsigned, length, capacity);
        self.refuse_if(
            is_bad,
            Fault::minor(51, "a string's LEN is negative, or greater than its DATA"),
        );
        length
    }

    /// A string's LEN, brought within its DATA.
    fn length(&mut self, string: &Located) -> Value {
        let (length, capacity) = (self.ir.load(Cell::I32, string.pointer), self.capacity(string));
        let (is_negative, zero) =
            (self.ir.compare_with(Comparison::Less, length, 0), self.ir.int(0));
        let length = self.ir.select(is_negative, zero, length);
        self.ir.min(Sign::Signed, length, capacity)
    }

    pub fn move_bytes(&mut self, to: Pointer, from: Pointer, length: Value) {
        let (to, from) = (self.ir.lend(to), self.ir.address(from));
        self.ir.builtin(Builtin::CopyWhole, &[to, from, length]);
    }

    /// Copies as much as fits, and tells whether anything was cut off.
    pub fn copy_string(&mut self, source: &Located, target: &Located) -> Value {
        let (length, room) = (self.length(source), self.capacity(target));
        let copied = self.ir.min(Sign::Signed, length, room);
        self.move_bytes(target.characters(), source.characters(), copied);
        self.ir.store(Cell::I32, target.pointer, copied);
        self.ir.compare(Comparison::Greater, Sign::Signed, length, room)
    }

    pub fn compare_strings(
        &mut self,
        comparison: Comparison,
        left: &Place,
        right: &Place,
    ) -> Value {
        let sides = [left, right].map(|side| {
            let string = self.locate(side);
            [self.ir.address(string.characters()), self.length(&string)]
        });
        let order = self.ir.builtin(Builtin::CompareBytes, sides.as_flattened());
        self.ir.compare_with(comparison, order, 0)
    }
}
