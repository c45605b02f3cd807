//! Arithmetic, logical and mathematical instructions. The destination counts for the working type.

use super::Behaviour::WhenTrue;
use super::Parameter::{Expression, Number, NumberOut};
use super::{Emitter, Instruction, LADDER, Operands};
use crate::ir::{BinaryOp, MathFunction};
use crate::lang::logix::checked::{Expr, Function, Place};
use crate::lang::st::ast::{Arithmetic, Logic, Operator};
use crate::tags::Atomic;

macro_rules! binary {
    ($names:literal, $operator:expr) => {
        Instruction::new(
            $names,
            LADDER,
            &[Number, Number, NumberOut],
            WhenTrue(|emitter, operands| binary(emitter, operands, $operator)),
        )
    };
}

macro_rules! unary {
    ($names:literal, $function:expr) => {
        Instruction::new(
            $names,
            LADDER,
            &[Number, NumberOut],
            WhenTrue(|emitter, operands| unary(emitter, operands, $function)),
        )
    };
}

pub const TABLE: &[Instruction] = &[
    Instruction::new(
        "CPT",
        LADDER,
        &[NumberOut, Expression],
        WhenTrue(|emitter, operands| evaluate(emitter, operands.value(1), operands.place(0))),
    ),
    binary!("ADD", Operator::Arithmetic(Arithmetic::Add)),
    binary!("SUB", Operator::Arithmetic(Arithmetic::Subtract)),
    binary!("MUL", Operator::Arithmetic(Arithmetic::Multiply)),
    binary!("DIV", Operator::Arithmetic(Arithmetic::Divide)),
    binary!("MOD", Operator::Arithmetic(Arithmetic::Modulo)),
    binary!("XPY EXPT", Operator::Arithmetic(Arithmetic::Power)),
    binary!("AND", Operator::Bitwise(Logic::And)),
    binary!("OR", Operator::Bitwise(Logic::Or)),
    binary!("XOR", Operator::Bitwise(Logic::Xor)),
    unary!("NOT", Function::Not),
    unary!("NEG", Function::Negate),
    unary!("ABS", Function::Absolute),
    unary!("SQR SQRT", Function::SquareRoot),
    unary!("TRN TRUNC", Function::Truncate),
    unary!("TOD TO_BCD", Function::ToBcd),
    unary!("FRD BCD_TO", Function::FromBcd),
    unary!("DEG", Function::Degrees),
    unary!("RAD", Function::Radians),
    unary!("SIN", Function::Math(MathFunction::Sin)),
    unary!("COS", Function::Math(MathFunction::Cos)),
    unary!("TAN", Function::Math(MathFunction::Tan)),
    unary!("ASN ASIN", Function::Math(MathFunction::Asin)),
    unary!("ACS ACOS", Function::Math(MathFunction::Acos)),
    unary!("ATN ATAN", Function::Math(MathFunction::Atan)),
    unary!("LN", Function::Math(MathFunction::Ln)),
    unary!("LOG", Function::Math(MathFunction::Log10)),
    Instruction::new("ATAN2", LADDER, &[Number, Number, NumberOut], WhenTrue(angle)),
];

/// One REAL anywhere in a ladder expression, or as its destination, makes all of it REAL.
pub fn working_type(expression: &Expr, target: &Place) -> Atomic {
    expression.widest().max(target.atomic().unwrap_or(Atomic::Dint))
}

fn evaluate(emitter: &mut Emitter<'_>, expression: &Expr, target: &Place) {
    emitter.compute(target, |emitter| emitter.number(expression, working_type(expression, target)));
}

fn unary(emitter: &mut Emitter<'_>, operands: &Operands, function: Function) {
    let (expression, target) = (function.of(vec![operands.value(0).clone()]), operands.place(1));
    // Only the destination raises the type, so that a rounded or truncated REAL stays an integer.
    emitter.compute(target, |emitter| {
        emitter.number(&expression, target.atomic().unwrap_or(Atomic::Dint))
    });
}

fn angle(emitter: &mut Emitter<'_>, operands: &Operands) {
    let expression = Function::Atan2.of(vec![operands.value(0).clone(), operands.value(1).clone()]);
    evaluate(emitter, &expression, operands.place(2));
}

fn binary(emitter: &mut Emitter<'_>, operands: &Operands, operator: Operator) {
    let (left, right, target) = (operands.value(0), operands.value(1), operands.place(2));
    let expression = Expr::combine(operator, left.clone(), right.clone());
    let ty = expression.ty.max(target.atomic().unwrap_or(Atomic::Dint));
    emitter.compute(target, |emitter| match operator {
        Operator::Arithmetic(arithmetic @ (Arithmetic::Add | Arithmetic::Subtract))
            if ty.is_integer() =>
        {
            let [left, right] = [left, right].map(|side| emitter.operand(side, ty, ty));
            emitter.set_carry(
                if arithmetic == Arithmetic::Add { BinaryOp::Add } else { BinaryOp::Subtract },
                left,
                right,
            );
            emitter.arithmetic(arithmetic, ty, left, right)
        }
        _ => emitter.number(&expression, ty),
    });
}
