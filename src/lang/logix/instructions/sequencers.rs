//! Sequencers. Step 0 is where they rest, so their files have LEN + 1 elements.

use super::Behaviour::{Always, Test};
use super::Parameter::{File, FileOut, Integer, IntegerOut};
use super::file_control::{CONTROL, Control, LENGTH, POSITION, require_dints};
use super::{Emitter, Instruction, LADDER, Operands};
use crate::ir::{BinaryOp, Comparison, Emit, Sign, Value};
use crate::lang::logix::emit::{Located, Number};
use crate::tags::Atomic;

pub const TABLE: &[Instruction] = &[
    Instruction::new(
        "SQI",
        LADDER,
        &[File, Integer, Integer, CONTROL, LENGTH, POSITION],
        Test(input),
    )
    .verify(has_dints),
    Instruction::new(
        "SQO",
        LADDER,
        &[File, Integer, IntegerOut, CONTROL, LENGTH, POSITION],
        Always(output),
    )
    .prescan(Always(prescan::<3>))
    .verify(has_dints),
    Instruction::new("SQL", LADDER, &[FileOut, Integer, CONTROL, LENGTH, POSITION], Always(load))
        .prescan(Always(prescan::<2>))
        .verify(has_dints),
];

fn has_dints(operands: &Operands) -> Result<(), String> {
    require_dints(operands, &[0])
}

fn input(emitter: &mut Emitter<'_>, operands: &Operands) -> Value {
    let control = Control::new(emitter, operands, 3);
    let (is_unusable, (length, position)) =
        (control.is_unusable(emitter), control.numbers(emitter));
    let is_past = emitter.ir.compare(Comparison::Greater, Sign::Signed, position, length);
    let is_bad = emitter.ir.or(is_unusable, is_past);
    control.set(emitter, "ER", is_bad);
    let (no, is_good) = (emitter.ir.truth(false), emitter.ir.not(is_bad));
    let matches = emitter.ir.variable(no);
    emitter.when(is_good, |emitter| {
        let step = current_step(emitter, operands, &control);
        let [mask, source] =
            [1, 2].map(|position| emitter.bits(operands.value(position), Atomic::Dint));
        let (expected, ir) = (emitter.load(&step).value, &mut emitter.ir);
        let differences = ir.binary(BinaryOp::Xor, expected, source);
        let differences = ir.and(differences, mask);
        let is_same = ir.compare_with(Comparison::Equal, differences, 0);
        ir.set(matches, is_same);
    });
    emitter.ir.take(matches)
}

fn output(emitter: &mut Emitter<'_>, operands: &Operands, rung: Value) -> Value {
    sequence(emitter, operands, 3, rung, |emitter, step| {
        let (mask, target) =
            (emitter.bits(operands.value(1), Atomic::Dint), emitter.locate(operands.place(2)));
        let (old, new) = (emitter.load(&target), emitter.load(step).value);
        let (old, ir) = (emitter.zero_fill(old, Atomic::Dint).value, &mut emitter.ir);
        let changes = ir.binary(BinaryOp::Xor, old, new);
        let changes = ir.and(changes, mask);
        let merged = ir.binary(BinaryOp::Xor, old, changes);
        emitter.store(&target, Number::dint(merged));
    })
}

fn load(emitter: &mut Emitter<'_>, operands: &Operands, rung: Value) -> Value {
    sequence(emitter, operands, 2, rung, |emitter, step| emitter.transfer(step, &operands.0[1]))
}

/// Steps on as the rung rises, and moves data on every true scan.
fn sequence(
    emitter: &mut Emitter<'_>,
    operands: &Operands,
    control: usize,
    rung: Value,
    transfer: impl FnOnce(&mut Emitter<'_>, &Located),
) -> Value {
    let control = Control::new(emitter, operands, control);
    let rises = control.rises(emitter, "EN", rung);
    emitter.when(rung, |emitter| {
        let is_unusable = control.is_unusable(emitter);
        emitter.either(
            is_unusable,
            |emitter| control.put(emitter, "ER", true),
            |emitter| {
                emitter.when(rises, |emitter| step_on(emitter, &control));
                let (length, position) = control.numbers(emitter);
                let is_last = emitter.ir.compare(Comparison::Equal, Sign::Signed, position, length);
                control.set(emitter, "DN", is_last);
                let step = current_step(emitter, operands, &control);
                transfer(emitter, &step);
            },
        );
    });
    rung
}

fn step_on(emitter: &mut Emitter<'_>, control: &Control) {
    let ((length, position), ir) = (control.numbers(emitter), &mut emitter.ir);
    let wraps = ir.compare(Comparison::GreaterOrEqual, Sign::Signed, position, length);
    let (first, next) = (ir.int(1), ir.binary_with(BinaryOp::Add, position, 1));
    let next = ir.select(wraps, first, next);
    control.set(emitter, "POS", next);
    control.put(emitter, "ER", false);
}

fn current_step(emitter: &mut Emitter<'_>, operands: &Operands, control: &Control) -> Located {
    let (file, position) = (emitter.file(&operands.0[0], None), control.get(emitter, "POS"));
    file.checked_element(emitter, position)
}

/// With EN set, a rung that is true from the start stays at its step.
fn prescan<const CONTROL_AT: usize>(
    emitter: &mut Emitter<'_>,
    operands: &Operands,
    rung: Value,
) -> Value {
    Control::new(emitter, operands, CONTROL_AT).put(emitter, "EN", true);
    rung
}
