//! String instructions. Any source may also be the destination.

use super::Behaviour::WhenTrue;
use super::Parameter::{String, StringOut};
use super::{BOTH, Emitter, Instruction, Operands};
use crate::ir::{BinaryOp, Cell, Comparison, Fault, Sign};

pub const TABLE: &[Instruction] =
    &[Instruction::new("CONCAT", BOTH, &[String, String, StringOut], WhenTrue(concatenate))];

/// A result that does not fit leaves the destination as it was.
fn concatenate(emitter: &mut Emitter<'_>, operands: &Operands) {
    let [first, second, target] =
        [0, 1, 2].map(|position| emitter.locate(operands.place(position)));
    let [first_length, second_length] =
        [&first, &second].map(|string| emitter.checked_length(string));
    let (length, room) =
        (emitter.ir.binary(BinaryOp::Add, first_length, second_length), emitter.capacity(&target));
    let is_too_long = emitter.ir.compare(Comparison::Greater, Sign::Signed, length, room);
    emitter
        .refuse_if(is_too_long, Fault::minor(51, "the joined strings do not fit the destination"));

    // The second one goes first, since it may be the destination itself.
    let behind = emitter.ir.advance(target.characters(), first_length);
    emitter.move_bytes(behind, second.characters(), second_length);
    emitter.move_bytes(target.characters(), first.characters(), first_length);
    emitter.ir.store(Cell::I32, target.pointer, length);
}
