//! Instructions that find the bits in which data differs from a reference.

use super::Behaviour::Always;
use super::Parameter::{self, File, FileOut, Integer, IntegerOut};
use super::file_control::{CONTROL, Control, LENGTH, POSITION, require_dints};
use super::{Emitter, Instruction, LADDER, Operands};
use crate::ir::{BinaryOp, Comparison, Emit, Sign, Value};
use crate::lang::logix::emit::Number;
use crate::tags::Atomic;

const fn parameters(reference: Parameter) -> [Parameter; 9] {
    [File, reference, FileOut, CONTROL, LENGTH, POSITION, CONTROL, LENGTH, POSITION]
}

pub const TABLE: &[Instruction] = &[
    Instruction::new("DTR", LADDER, &[Integer, Integer, IntegerOut], Always(transition))
        .prescan_as_false_rung()
        .verify(|operands| require_dints(operands, &[2])),
    Instruction::new("FBC", LADDER, &parameters(File), Always(compare::<false>))
        .prescan_as_false_rung()
        .verify(|operands| require_dints(operands, &[0, 1, 2])),
    Instruction::new("DDT", LADDER, &parameters(FileOut), Always(compare::<true>))
        .prescan_as_false_rung()
        .verify(|operands| require_dints(operands, &[0, 1, 2])),
];

/// The reference follows the source on a false rung too.
fn transition(emitter: &mut Emitter<'_>, operands: &Operands, rung: Value) -> Value {
    let [source, mask] =
        [0, 1].map(|position| emitter.bits(operands.value(position), Atomic::Dint));
    let reference = emitter.locate(operands.place(2));
    let before = emitter.load(&reference).value;
    let [before, now] = [before, source].map(|value| emitter.ir.and(value, mask));
    emitter.store(&reference, Number::dint(now));
    let has_changed = emitter.ir.compare(Comparison::NotEqual, Sign::Signed, before, now);
    emitter.ir.and(rung, has_changed)
}

/// FBC, or DDT, which also corrects the reference.
fn compare<const CORRECTS: bool>(
    emitter: &mut Emitter<'_>,
    operands: &Operands,
    rung: Value,
) -> Value {
    let [bits, results] = [3, 6].map(|position| Control::new(emitter, operands, position));
    let (rises, is_false) = (bits.rises(emitter, "EN", rung), emitter.ir.not(rung));
    emitter.when(is_false, |emitter| {
        bits.put(emitter, "FD", false);
        let is_done = bits.get(emitter, "DN");
        emitter.when(is_done, |emitter| {
            [&bits, &results].iter().for_each(|both| both.rewind(emitter))
        });
    });
    emitter.when(rises, |emitter| {
        let is_full = results.get(emitter, "DN");
        emitter.when(is_full, |emitter| results.rewind(emitter));
        let [one, other] = [&bits, &results].map(|control| control.is_negative(emitter));
        let is_bad = emitter.ir.or(one, other);
        bits.set(emitter, "ER", is_bad);
        let is_good = emitter.ir.not(is_bad);
        emitter.when(is_good, |emitter| search(emitter, operands, [&bits, &results], CORRECTS));
    });
    rung
}

/// Goes on to the last bit, to a full list of results, or with IN set to the next mismatch.
fn search(
    emitter: &mut Emitter<'_>,
    operands: &Operands,
    [bits, results]: [&Control; 2],
    corrects: bool,
) {
    let [source, reference, list] =
        [0, 1, 2].map(|position| emitter.file(&operands.0[position], None));
    let length = bits.get(emitter, "LEN");
    source.require_bits(emitter, length);
    reference.require_bits(emitter, length);
    emitter.repeat(|emitter, end| {
        let position = bits.get(emitter, "POS");
        // Unsigned, in case the list lies over this CONTROL and has changed it.
        let is_done =
            emitter.ir.compare(Comparison::GreaterOrEqual, Sign::Unsigned, position, length);
        bits.set(emitter, "DN", is_done);
        emitter.ir.jump_if(is_done, end);
        bits.advance(emitter);

        let [seen, expected] = [&source, &reference].map(|file| file.bit(emitter, position));
        let (truth, wanted) = (emitter.load_bit(&seen), emitter.load_bit(&expected));
        let differs = emitter.ir.binary(BinaryOp::Xor, truth, wanted);
        emitter.when(differs, |emitter| {
            if corrects {
                emitter.store_bit(&expected, truth);
            }
            let (room, next) = results.numbers(emitter);
            let slot = list.checked_element(emitter, next);
            emitter.store(&slot, Number::dint(position));
            results.advance(emitter);
            bits.put(emitter, "FD", true);

            let filled = results.get(emitter, "POS");
            let is_full =
                emitter.ir.compare(Comparison::GreaterOrEqual, Sign::Signed, filled, room);
            results.set(emitter, "DN", is_full);
            let one_at_a_time = bits.get(emitter, "IN");
            let stops = emitter.ir.or(is_full, one_at_a_time);
            emitter.ir.jump_if(stops, end);
        });
    });
}
