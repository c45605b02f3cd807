//! The CONTROL structure of an instruction that works on an array.

use super::Parameter::{self, Mirror, Structure};
use super::{Emitter, Operands};
use crate::ir::{BinaryOp, Comparison, Emit, Fault, Value};
use crate::lang::logix::emit::{Located, Number};
use crate::tags::Type;

pub const CONTROL: Parameter = Structure(&["CONTROL"]);
pub const LENGTH: Parameter = Mirror("LEN");
pub const POSITION: Parameter = Mirror("POS");

pub struct Control(Located);

impl Control {
    pub fn new(emitter: &mut Emitter<'_>, operands: &Operands, position: usize) -> Self {
        Self(emitter.locate(operands.place(position)))
    }

    pub fn get(&self, emitter: &mut Emitter<'_>, name: &str) -> Value {
        let member = emitter.member(&self.0, name);
        if member.ty.is_bool() { emitter.load_bit(&member) } else { emitter.load(&member).value }
    }

    pub fn set(&self, emitter: &mut Emitter<'_>, name: &str, value: Value) {
        let member = emitter.member(&self.0, name);
        if member.ty.is_bool() {
            emitter.store_bit(&member, value)
        } else {
            _ = emitter.store(&member, Number::dint(value))
        }
    }

    pub fn put(&self, emitter: &mut Emitter<'_>, name: &str, truth: bool) {
        let truth = emitter.ir.truth(truth);
        self.set(emitter, name, truth);
    }

    /// LEN and POS.
    pub fn numbers(&self, emitter: &mut Emitter<'_>) -> (Value, Value) {
        (self.get(emitter, "LEN"), self.get(emitter, "POS"))
    }

    pub fn advance(&self, emitter: &mut Emitter<'_>) {
        let position = self.get(emitter, "POS");
        let next = emitter.ir.binary_with(BinaryOp::Add, position, 1);
        self.set(emitter, "POS", next);
    }

    /// Clears POS, EN, DN and ER.
    pub fn rewind(&self, emitter: &mut Emitter<'_>) {
        let start = emitter.ir.int(0);
        self.set(emitter, "POS", start);
        ["EN", "DN", "ER"].into_iter().for_each(|bit| self.put(emitter, bit, false));
    }

    /// Whether the rung has just gone true. `memory` is the bit that follows it.
    pub fn rises(&self, emitter: &mut Emitter<'_>, memory: &str, rung: Value) -> Value {
        let was_true = self.get(emitter, memory);
        let was_false = emitter.ir.not(was_true);
        self.set(emitter, memory, rung);
        emitter.ir.and(rung, was_false)
    }

    /// Does all of the work as the rung rises, and rewinds while it is false.
    pub fn once(
        &self,
        emitter: &mut Emitter<'_>,
        rung: Value,
        work: impl FnOnce(&mut Emitter<'_>),
    ) {
        let (rises, is_false) = (self.rises(emitter, "EN", rung), emitter.ir.not(rung));
        emitter.when(is_false, |emitter| self.rewind(emitter));
        emitter.when(rises, work);
    }

    /// Sets POS to LEN, and DN.
    pub fn finish(&self, emitter: &mut Emitter<'_>) {
        let length = self.get(emitter, "LEN");
        self.set(emitter, "POS", length);
        self.put(emitter, "DN", true);
    }

    pub fn is_negative(&self, emitter: &mut Emitter<'_>) -> Value {
        let (length, position) = self.numbers(emitter);
        let either = emitter.ir.or(length, position);
        emitter.ir.compare_with(Comparison::Less, either, 0)
    }

    /// Whether LEN or POS is negative, or LEN is 0.
    pub fn is_unusable(&self, emitter: &mut Emitter<'_>) -> Value {
        let (length, is_negative) = (self.get(emitter, "LEN"), self.is_negative(emitter));
        let is_empty = emitter.ir.compare_with(Comparison::Equal, length, 0);
        emitter.ir.or(is_empty, is_negative)
    }

    pub fn fault_if_negative(&self, emitter: &mut Emitter<'_>) {
        let is_negative = self.is_negative(emitter);
        let fault = Fault::major(21, "a CONTROL has a negative LEN or POS");
        emitter.major_fault_if(is_negative, fault, None);
    }
}

/// For the files that are walked bit by bit, or under a mask.
pub fn require_dints(operands: &Operands, positions: &[usize]) -> Result<(), String> {
    let mut types = positions.iter().map(|&position| operands.place(position).ty.element());
    let other = types.find(|ty| **ty != Type::DINT);
    other.map_or(Ok(()), |ty| Err(format!("it works on DINTs, not on a {ty}")))
}
