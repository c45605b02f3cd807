//! String instructions. Any source may also be the destination, and positions count from 1.
//! After a minor fault the destination is as it was.

use super::Behaviour::WhenTrue;
use super::Parameter::{self, Integer, IntegerOut, NumberOut, String, StringOut};
use super::{BOTH, Emitter, Instruction, Operands};
use crate::ir::{BinaryOp, Builtin, Cell, Comparison, Fault, Pointer, Sign, TextFunction, Value};
use crate::lang::logix::emit::{Located, Number};
use crate::tags::Atomic;

const PART: &[Parameter] = &[String, Integer, Integer, StringOut];

pub const TABLE: &[Instruction] = &[
    Instruction::new("CONCAT", BOTH, &[String, String, StringOut], WhenTrue(concatenate)),
    Instruction::new("INSERT", BOTH, &[String, String, Integer, StringOut], WhenTrue(insert)),
    Instruction::new("MID", BOTH, PART, WhenTrue(middle)),
    Instruction::new("DELETE", BOTH, PART, WhenTrue(delete)),
    Instruction::new("FIND", BOTH, &[String, String, Integer, IntegerOut], WhenTrue(find)),
    Instruction::new("UPPER", BOTH, &[String, StringOut], WhenTrue(change_case::<true>)),
    Instruction::new("LOWER", BOTH, &[String, StringOut], WhenTrue(change_case::<false>)),
    Instruction::new("DTOS", BOTH, &[Parameter::Number, StringOut], WhenTrue(integer_to_string)),
    Instruction::new("RTOS", BOTH, &[Parameter::Number, StringOut], WhenTrue(float_to_string)),
    Instruction::new("STOD", BOTH, &[String, NumberOut], WhenTrue(string_to_number::<false>)),
    Instruction::new("STOR", BOTH, &[String, NumberOut], WhenTrue(string_to_number::<true>)),
];

/// A run of characters.
#[derive(Clone, Copy)]
struct Piece {
    start: Pointer,
    length: Value,
}

impl Piece {
    fn whole(emitter: &mut Emitter<'_>, operands: &Operands, position: usize) -> Self {
        let string = emitter.locate(operands.place(position));
        Self { start: string.characters(), length: emitter.checked_length(&string) }
    }

    /// The first `count` characters and the rest, or minor fault 4/56 if it has not that many.
    fn split(self, emitter: &mut Emitter<'_>, count: Value) -> (Self, Self) {
        let is_outside =
            emitter.ir.compare(Comparison::Greater, Sign::Unsigned, count, self.length);
        emitter.refuse_if(is_outside, bad_range());
        let start = emitter.ir.advance(self.start, count);
        let length = emitter.ir.binary(BinaryOp::Subtract, self.length, count);
        (Self { length: count, ..self }, Self { start, length })
    }

    /// What stands before the position that an operand gives, and the rest.
    fn split_at(
        self,
        emitter: &mut Emitter<'_>,
        operands: &Operands,
        position: usize,
    ) -> (Self, Self) {
        let start = emitter.dint(operands.value(position));
        let before = emitter.ir.binary_with(BinaryOp::Subtract, start, 1);
        self.split(emitter, before)
    }

    fn arguments(self, emitter: &mut Emitter<'_>) -> [Value; 2] {
        [emitter.ir.address(self.start), self.length]
    }
}

fn bad_range() -> Fault {
    Fault::minor(56, "the start or the quantity lies outside the string")
}

fn too_long() -> Fault {
    Fault::minor(52, "the result does not fit the destination")
}

/// Makes the destination of the pieces, which are moved in the given order of their positions.
fn join(
    emitter: &mut Emitter<'_>,
    target: &Located,
    pieces: &[Piece],
    order: &[usize],
    fault: Fault,
) {
    let (mut length, mut offsets) = (emitter.ir.int(0), Vec::new());
    for piece in pieces {
        offsets.push(length);
        length = emitter.ir.binary(BinaryOp::Add, length, piece.length);
    }
    set_length(emitter, target, length, fault);
    for &position in order {
        let place = emitter.ir.advance(target.characters(), offsets[position]);
        emitter.move_bytes(place, pieces[position].start, pieces[position].length);
    }
}

fn set_length(emitter: &mut Emitter<'_>, target: &Located, length: Value, fault: Fault) {
    let room = emitter.capacity(target);
    let is_too_long = emitter.ir.compare(Comparison::Greater, Sign::Signed, length, room);
    emitter.refuse_if(is_too_long, fault);
    emitter.ir.store(Cell::I32, target.pointer, length);
}

// A string that grows is made from its end, so that no piece is overwritten before it has moved.

fn concatenate(emitter: &mut Emitter<'_>, operands: &Operands) {
    let pieces = [0, 1].map(|position| Piece::whole(emitter, operands, position));
    let target = emitter.locate(operands.place(2));
    let fault = Fault::minor(51, "the joined strings do not fit the destination");
    join(emitter, &target, &pieces, &[1, 0], fault);
}

fn insert(emitter: &mut Emitter<'_>, operands: &Operands) {
    let [outer, inner] = [0, 1].map(|position| Piece::whole(emitter, operands, position));
    let ((head, tail), target) =
        (outer.split_at(emitter, operands, 2), emitter.locate(operands.place(3)));
    join(emitter, &target, &[head, inner, tail], &[2, 1, 0], too_long());
}

/// The source before the part that the operands name, that part, and the rest.
fn three_parts(emitter: &mut Emitter<'_>, operands: &Operands) -> [Piece; 3] {
    let (head, rest) = Piece::whole(emitter, operands, 0).split_at(emitter, operands, 2);
    let quantity = emitter.dint(operands.value(1));
    let (part, tail) = rest.split(emitter, quantity);
    [head, part, tail]
}

fn middle(emitter: &mut Emitter<'_>, operands: &Operands) {
    let ([_, part, _], target) =
        (three_parts(emitter, operands), emitter.locate(operands.place(3)));
    join(emitter, &target, &[part], &[0], too_long());
}

fn delete(emitter: &mut Emitter<'_>, operands: &Operands) {
    let ([head, _, tail], target) =
        (three_parts(emitter, operands), emitter.locate(operands.place(3)));
    join(emitter, &target, &[head, tail], &[0, 1], too_long());
}

fn find(emitter: &mut Emitter<'_>, operands: &Operands) {
    let [source, wanted] = [0, 1].map(|position| Piece::whole(emitter, operands, position));
    let (head, rest) = source.split_at(emitter, operands, 2);
    let is_empty = emitter.ir.compare_with(Comparison::Equal, rest.length, 0);
    emitter.refuse_if(is_empty, bad_range());
    let (arguments, ir) = ([rest, wanted].map(|piece| piece.arguments(emitter)), &mut emitter.ir);
    let found = ir.builtin(Builtin::Text(TextFunction::Find), arguments.as_flattened());
    let (is_missing, in_source) = (
        ir.compare_with(Comparison::Equal, found, 0),
        ir.binary(BinaryOp::Add, found, head.length),
    );
    let (position, target) =
        (ir.select(is_missing, found, in_source), emitter.locate(operands.place(3)));
    emitter.store(&target, Number::dint(position));
}

fn change_case<const TO_UPPER: bool>(emitter: &mut Emitter<'_>, operands: &Operands) {
    let (source, target) = (Piece::whole(emitter, operands, 0), emitter.locate(operands.place(1)));
    join(emitter, &target, &[source], &[0], too_long());
    let function = if TO_UPPER { TextFunction::Upper } else { TextFunction::Lower };
    let characters = emitter.ir.lend(target.characters());
    emitter.ir.builtin(Builtin::Text(function), &[characters, source.length]);
}

fn integer_to_string(emitter: &mut Emitter<'_>, operands: &Operands) {
    let source = operands.value(0);
    let (ty, function) = match source.ty {
        Atomic::Ulint => (Atomic::Ulint, TextFunction::WriteUnsigned),
        _ => (Atomic::Lint, TextFunction::WriteSigned),
    };
    write_number(emitter, operands, ty, function);
}

fn float_to_string(emitter: &mut Emitter<'_>, operands: &Operands) {
    let is_double = operands.value(0).ty == Atomic::Lreal;
    let function = if is_double { TextFunction::WriteDouble } else { TextFunction::WriteSingle };
    write_number(emitter, operands, Atomic::Lreal, function);
}

fn write_number(
    emitter: &mut Emitter<'_>,
    operands: &Operands,
    ty: Atomic,
    function: TextFunction,
) {
    let number = emitter.number_for(Atomic::Dint, operands.value(0));
    let (value, target) = (emitter.widen(number, ty).value, emitter.locate(operands.place(1)));
    let (characters, room) = (emitter.ir.lend(target.characters()), emitter.capacity(&target));
    let length = emitter.ir.builtin(Builtin::Text(function), &[characters, room, value]);
    set_length(emitter, &target, length, too_long());
}

fn string_to_number<const HAS_FRACTION: bool>(emitter: &mut Emitter<'_>, operands: &Operands) {
    let text = Piece::whole(emitter, operands, 0).arguments(emitter);
    let target = emitter.locate(operands.place(1));
    let float = emitter.ir.builtin(Builtin::Text(TextFunction::ReadFloat), &text);
    let (number, overflow) = emitter.watching(true, |emitter| {
        let mut number = Number { value: float, ty: Atomic::Lreal };
        if !HAS_FRACTION {
            // The float only tells whether it is too large: it lacks the last digits of a LINT.
            emitter.convert(number, Atomic::Lint);
            let value = emitter.ir.builtin(Builtin::Text(TextFunction::ReadInteger), &text);
            number = Number { value, ty: Atomic::Lint };
        }
        emitter.convert(number, target.number_type())
    });
    emitter
        .refuse_if(overflow.happened, Fault::minor(53, "the number does not fit the destination"));
    let stored = emitter.store(&target, number);
    emitter.note_result(stored, overflow);
}
