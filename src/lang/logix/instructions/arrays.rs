//! Copies and fills of runs of bytes, and the size of an array.

use super::Behaviour::WhenTrue;
use super::Parameter::{Array, Integer, Memory, MemoryOut, Number, NumberOut};
use super::{BOTH, Emitter, Instruction, LADDER, Operands};
use crate::ir::{BinaryOp, Builtin, Cell, Comparison, Sign, Type, Value};
use crate::lang::logix::checked::Place;
use crate::lang::logix::emit;
use crate::tags::Atomic;

pub const TABLE: &[Instruction] = &[
    // A task is never preempted within an instruction, so every copy is a synchronous one.
    Instruction::new("COP", BOTH, &[Memory, MemoryOut, Integer], WhenTrue(copy)),
    Instruction::new("CPS", BOTH, &[Memory, MemoryOut, Integer], WhenTrue(copy)),
    Instruction::new("FLL", LADDER, &[Number, MemoryOut, Integer], WhenTrue(fill)),
    Instruction::new("SIZE", BOTH, &[Array, Integer, NumberOut], WhenTrue(size))
        .verify(has_dimension),
];

/// The bytes from a place to the end of its base tag.
fn room(emitter: &mut Emitter<'_>, place: &Place, start: Value) -> Value {
    let end = emitter.end_of(place);
    emitter.ir.binary(BinaryOp::Subtract, end, start)
}

/// The destination's address, and the bytes of its elements that operand 2 counts and that exist.
fn destination(emitter: &mut Emitter<'_>, operands: &Operands) -> (Value, Value) {
    let target = operands.place(1);
    let pointer = emitter.locate(target).pointer;
    let start = emitter.ir.lend(pointer);
    let (count, room) = (emitter.dint(operands.value(2)), room(emitter, target, start));
    let ir = &mut emitter.ir;
    let (is_negative, none) = (ir.compare_with(Comparison::Less, count, 0), ir.int(0));
    let count = ir.select(is_negative, none, count);
    let [count, room] = [count, room].map(|value| ir.convert(Type::I64, Sign::Unsigned, value));
    let wanted = ir.binary_with(BinaryOp::Multiply, count, element_size(target).into());
    let bytes = ir.min(Sign::Unsigned, wanted, room);
    (start, ir.convert(Type::I32, Sign::Unsigned, bytes))
}

/// An array stands for its first element, and a BOOL array for its first word.
fn element_size(place: &Place) -> u32 {
    if place.ty.element().is_bool() { Cell::I32.size() } else { place.ty.element().size() }
}

/// An older controller reads on past the end of the source. Here a copy always stops there.
fn copy(emitter: &mut Emitter<'_>, operands: &Operands) {
    let source = operands.place(0);
    let pointer = emitter.locate(source).pointer;
    let from = emitter.ir.address(pointer);
    let available = room(emitter, source, from);
    let (to, bytes) = destination(emitter, operands);
    let bytes = emitter.ir.min(Sign::Unsigned, bytes, available);
    emitter.ir.builtin(Builtin::CopyForward, &[to, from, bytes]);
}

/// The source is converted for a number, and written as it is into a structure.
fn fill(emitter: &mut Emitter<'_>, operands: &Operands) {
    let source = operands.value(0);
    let element = operands.place(1).ty.element().as_atomic().filter(|&ty| ty != Atomic::Bool);
    let ty = element.map_or(source.ty, Atomic::as_number);
    let number = emitter.number_for(ty, source);
    let mut bits = emitter.convert(number, ty).value;
    if ty.is_float() {
        bits = emitter.ir.reinterpret(if ty == Atomic::Real { Type::I32 } else { Type::I64 }, bits);
    }
    let (pattern, size) =
        (emitter.ir.convert(Type::I64, Sign::Unsigned, bits), emitter.ir.int(ty.size()));
    let (to, bytes) = destination(emitter, operands);
    emitter.ir.builtin(Builtin::Fill, &[to, bytes, pattern, size]);
}

/// Operand 1, if operand 0 has that dimension. A single value has the dimension 0.
pub fn dimension(operands: &Operands) -> Option<usize> {
    let dimension = usize::try_from(operands.value(1).as_integer()?).ok()?;
    (dimension < operands.place(0).ty.dimensions().len().max(1)).then_some(dimension)
}

pub fn has_dimension(operands: &Operands) -> Result<(), String> {
    dimension(operands).map(drop).ok_or_else(|| {
        format!("the dimension must be an immediate that a {} has", operands.place(0).ty)
    })
}

fn size(emitter: &mut Emitter<'_>, operands: &Operands) {
    let length = emitter.lengths(operands.place(0))[dimension(operands).unwrap_or(0)];
    let target = emitter.locate(operands.place(2));
    emitter.store(&target, emit::Number::dint(length));
}
