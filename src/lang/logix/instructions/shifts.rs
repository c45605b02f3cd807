//! Shift registers of bits, and FIFO and LIFO stacks.

use super::Behaviour::Always;
use super::Parameter::{self, Any, AnyOut, Bit, FileOut};
use super::file_control::{CONTROL, Control, LENGTH, POSITION, require_dints};
use super::{Emitter, Instruction, LADDER, Operands};
use crate::ir::{BinaryOp, Cell, Comparison, Emit, Sign, Value};
use crate::lang::logix::checked::Operand;
use crate::lang::logix::emit::File;
use crate::tags::{Atomic, Type};

const SHIFT: &[Parameter] = &[FileOut, CONTROL, Bit, LENGTH];
const LOAD: &[Parameter] = &[Any, FileOut, CONTROL, LENGTH, POSITION];
const UNLOAD: &[Parameter] = &[FileOut, AnyOut, CONTROL, LENGTH, POSITION];

const LEFT: bool = true;
const RIGHT: bool = false;
const OLDEST: bool = true;
const NEWEST: bool = false;

pub const TABLE: &[Instruction] = &[
    Instruction::new("BSL", LADDER, SHIFT, Always(shift::<LEFT>))
        .prescan_as_false_rung()
        .verify(|operands| require_dints(operands, &[0])),
    Instruction::new("BSR", LADDER, SHIFT, Always(shift::<RIGHT>))
        .prescan_as_false_rung()
        .verify(|operands| require_dints(operands, &[0])),
    // The two load alike. They differ in the end that their partner unloads.
    Instruction::new("FFL", LADDER, LOAD, Always(load)).prescan(Always(prescan_load)).verify(fits),
    Instruction::new("LFL", LADDER, LOAD, Always(load)).prescan(Always(prescan_load)).verify(fits),
    Instruction::new("FFU", LADDER, UNLOAD, Always(unload::<OLDEST>))
        .prescan(Always(prescan_unload))
        .verify(fits),
    Instruction::new("LFU", LADDER, UNLOAD, Always(unload::<NEWEST>))
        .prescan(Always(prescan_unload))
        .verify(fits),
];

#[derive(Clone, Copy)]
struct Register {
    words: Value,
    last_bit: Value,
}

fn shift<const IS_LEFT: bool>(
    emitter: &mut Emitter<'_>,
    operands: &Operands,
    rung: Value,
) -> Value {
    let direction = if IS_LEFT { left } else { right };
    let control = Control::new(emitter, operands, 1);
    control.once(emitter, rung, |emitter| {
        let length = control.get(emitter, "LEN");
        let has_bits = emitter.ir.compare_with(Comparison::Greater, length, 0);
        emitter.when(has_bits, |emitter| {
            let file = emitter.file(&operands.0[0], None);
            let incoming = emitter.truth(operands.value(2), Atomic::Dint);
            let words = file.require_bits(emitter, length);
            let last_bit = emitter.ir.binary_with(BinaryOp::Subtract, length, 1);
            let (entry, unloaded) = direction(emitter, &file, Register { words, last_bit });
            let entry = file.bit(emitter, entry);
            emitter.store_bit(&entry, incoming);
            control.set(emitter, "UL", unloaded);
        });
        let is_bad = emitter.ir.compare_with(Comparison::Less, length, 0);
        emitter.either(
            is_bad,
            |emitter| control.put(emitter, "ER", true),
            |emitter| control.finish(emitter),
        );
    });
    rung
}

/// Gives the bit at which the new one enters, and the one that has left.
fn left(emitter: &mut Emitter<'_>, file: &File, register: Register) -> (Value, Value) {
    let exit = file.bit(emitter, register.last_bit);
    let unloaded = emitter.load_bit(&exit);
    let back = BinaryOp::ShiftRight(Sign::Unsigned);
    shift_words(emitter, file, register.words, [BinaryOp::ShiftLeft, back], |_, turn| turn);
    (emitter.ir.int(0), unloaded)
}

fn right(emitter: &mut Emitter<'_>, file: &File, register: Register) -> (Value, Value) {
    let first_bit = emitter.ir.int(0);
    let exit = file.bit(emitter, first_bit);
    let unloaded = emitter.load_bit(&exit);
    let last = emitter.ir.binary_with(BinaryOp::Subtract, register.words, 1);
    let shifts = [BinaryOp::ShiftRight(Sign::Unsigned), BinaryOp::ShiftLeft];
    let downwards =
        |emitter: &mut Emitter<'_>, turn| emitter.ir.binary(BinaryOp::Subtract, last, turn);
    shift_words(emitter, file, register.words, shifts, downwards);
    (register.last_bit, unloaded)
}

/// Each word hands the bit that it loses to the one whose turn is next.
fn shift_words(
    emitter: &mut Emitter<'_>,
    file: &File,
    words: Value,
    [onward, back]: [BinaryOp; 2],
    index_of: impl FnOnce(&mut Emitter<'_>, Value) -> Value,
) {
    let none = emitter.ir.int(0);
    let carry = emitter.ir.variable(none);
    emitter.count_up(words, |emitter, turn| {
        let index = index_of(emitter, turn);
        let (place, ir) = (file.element(emitter, index).pointer, &mut emitter.ir);
        let (word, incoming) = (ir.load(Cell::I32, place), ir.get(carry));
        let (shifted, lost) = (ir.binary_with(onward, word, 1), ir.binary_with(back, word, 31));
        let shifted = ir.or(shifted, incoming);
        ir.store(Cell::I32, place, shifted);
        ir.set(carry, lost);
    });
    emitter.ir.release(carry);
}

/// Numbers convert, and so do strings. Any other structure must be of the stack's own type.
fn fits(operands: &Operands) -> Result<(), String> {
    let [one, other] = [0, 1].map(|position| match &operands.0[position] {
        Operand::Value(value) => Type::Atomic(value.ty),
        _ => operands.place(position).ty.element().clone(),
    });
    let are_both = |is: fn(&Type) -> bool| is(&one) && is(&other);
    let fits = are_both(|ty| ty.as_atomic().is_some() && !ty.is_bool())
        || are_both(|ty| ty.string_capacity().is_some())
        || (one == other && !one.is_bool());
    fits.then_some(()).ok_or_else(|| format!("a stack cannot pass between a {one} and a {other}"))
}

/// Works out EM and DN. A CONTROL that makes no sense is both empty and full.
fn gauge(emitter: &mut Emitter<'_>, control: &Control) {
    let (is_unusable, (length, position)) =
        (control.is_unusable(emitter), control.numbers(emitter));
    let is_empty = emitter.ir.compare_with(Comparison::Equal, position, 0);
    let is_full = emitter.ir.compare(Comparison::GreaterOrEqual, Sign::Signed, position, length);
    for (bit, state) in [("EM", is_empty), ("DN", is_full)] {
        let state = emitter.ir.or(state, is_unusable);
        control.set(emitter, bit, state);
    }
}

fn load(emitter: &mut Emitter<'_>, operands: &Operands, rung: Value) -> Value {
    let control = Control::new(emitter, operands, 2);
    gauge(emitter, &control);
    let (rises, is_full) = (control.rises(emitter, "EN", rung), control.get(emitter, "DN"));
    let has_room = emitter.ir.not(is_full);
    let loads = emitter.ir.and(rises, has_room);
    emitter.when(loads, |emitter| {
        let (file, position) = (emitter.file(&operands.0[1], None), control.get(emitter, "POS"));
        let slot = file.checked_element(emitter, position);
        emitter.transfer(&slot, &operands.0[0]);
        control.advance(emitter);
        gauge(emitter, &control);
    });
    rung
}

fn unload<const IS_OLDEST: bool>(
    emitter: &mut Emitter<'_>,
    operands: &Operands,
    rung: Value,
) -> Value {
    let control = Control::new(emitter, operands, 2);
    gauge(emitter, &control);
    let rises = control.rises(emitter, "EU", rung);
    emitter.when(rises, |emitter| {
        let is_empty = control.get(emitter, "EM");
        emitter.either(
            is_empty,
            |emitter| emitter.clear(operands.place(1)),
            |emitter| {
                let (length, position) = control.numbers(emitter);
                let held = emitter.ir.min(Sign::Signed, position, length);
                let top = emitter.ir.binary_with(BinaryOp::Subtract, held, 1);
                if IS_OLDEST {
                    oldest(emitter, operands, length);
                } else {
                    newest(emitter, operands, top);
                }
                control.set(emitter, "POS", top);
                gauge(emitter, &control);
            },
        );
    });
    rung
}

fn oldest(emitter: &mut Emitter<'_>, operands: &Operands, length: Value) {
    let (file, target) = (emitter.file(&operands.0[0], None), emitter.locate(operands.place(1)));
    file.require(emitter, length);
    emitter.copy(&file.first, &target);
    let others = emitter.ir.binary_with(BinaryOp::Subtract, length, 1);
    let bytes = emitter.ir.binary(BinaryOp::Multiply, others, file.stride);
    let front = file.first.pointer;
    emitter.move_bytes(front, front.plus(file.first.ty.size()), bytes);
}

fn newest(emitter: &mut Emitter<'_>, operands: &Operands, top: Value) {
    let (file, target) = (emitter.file(&operands.0[0], None), emitter.locate(operands.place(1)));
    let slot = file.checked_element(emitter, top);
    emitter.copy(&slot, &target);
    emitter.clear_at(&slot);
}

fn prescan_load(emitter: &mut Emitter<'_>, operands: &Operands, rung: Value) -> Value {
    prescan(emitter, operands, "EN");
    rung
}

fn prescan_unload(emitter: &mut Emitter<'_>, operands: &Operands, rung: Value) -> Value {
    prescan(emitter, operands, "EU");
    rung
}

/// With its bit set, a rung that is true from the start is no edge.
fn prescan(emitter: &mut Emitter<'_>, operands: &Operands, memory: &str) {
    let control = Control::new(emitter, operands, 2);
    control.put(emitter, memory, true);
    gauge(emitter, &control);
}
