//! Requests that take several values to the controller: GSV, SSV and alarm events.

use super::{Emitter, Located};
use crate::ir::objects::Form;
use crate::ir::{BinaryOp, Cell, Comparison, Pointer, Request, Sign, Value};
use crate::lang::logix::checked::{ObjectAccess, Operand, Operands, register};
use crate::tags::{Atomic, STRING_DATA_OFFSET};

impl Emitter<'_> {
    /// The bytes run from the operand to the end of its tag, or of a string.
    pub(super) fn access_object(&mut self, access: &ObjectAccess) {
        let ObjectAccess { is_set, attribute, instance, data } = access;
        let instance = match instance {
            Operand::Place(message) => {
                let pointer = self.locate(message).pointer;
                if *is_set { self.ir.lend(pointer) } else { self.ir.address(pointer) }
            }
            Operand::Value(number) => self.dint(number),
            other => unreachable!("{other:?} is no instance"),
        };
        let located = self.locate(data);
        if data.ty.is_bool() {
            return self.access_through_byte(access, instance, &located);
        }
        let start =
            if *is_set { self.ir.address(located.pointer) } else { self.ir.lend(located.pointer) };
        let end = self.end_of(data);
        let mut room = self.ir.binary(BinaryOp::Subtract, end, start);
        if let (Form::Text, Some(capacity)) = (attribute.form, data.ty.string_capacity()) {
            let string = self.ir.int(STRING_DATA_OFFSET + capacity);
            room = self.ir.min(Sign::Unsigned, room, string);
        }
        self.request(access.request(), &[instance, start, room]);
    }

    /// A BOOL may be one bit of a word, so its value travels in a register.
    fn access_through_byte(&mut self, access: &ObjectAccess, instance: Value, bit: &Located) {
        let truth = self.load_bit(bit);
        self.store_flag(Pointer::register(register::SCRATCH), truth);
        let (start, room) = (self.ir.int(register::SCRATCH), self.ir.int(1));
        self.request(access.request(), &[instance, start, room]);
        if !access.is_set {
            let byte = self.ir.load(Cell::U8, Pointer::register(register::SCRATCH));
            let truth = self.ir.compare_with(Comparison::NotEqual, byte, 0);
            self.store_bit(bit, truth);
        }
    }

    /// A place in the alarm's tag, the condition, the change, the severity, the time and the input.
    pub(super) fn alarm_event(&mut self, operands: &Operands) {
        let pointer = self.locate(operands.place(0)).pointer;
        let address = self.ir.address(pointer);
        let mut numbers = self.dint(operands.value(2));
        for (position, shift) in [(1, 8), (3, 16)] {
            let number = self.dint(operands.value(position));
            let number = self.ir.binary_with(BinaryOp::ShiftLeft, number, shift);
            numbers = self.ir.or(numbers, number);
        }
        let [time, value] = [(4, Atomic::Lint), (5, Atomic::Real)]
            .map(|(position, ty)| self.operand(operands.value(position), ty, ty));
        self.request(Request::Alarm, &[address, numbers, time, value]);
    }
}

impl ObjectAccess {
    fn request(&self) -> Request {
        if self.is_set { Request::Set(self.attribute) } else { Request::Get(self.attribute) }
    }
}
