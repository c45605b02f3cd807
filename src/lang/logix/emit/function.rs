//! The functions of expressions, which are also ladder instructions.

use std::f64::consts::PI;

use super::number::{ir_type, sign};
use super::{Emitter, Number};
use crate::ir::{BinaryOp, Builtin, Comparison, Sign, Type, UnaryOp, Value};
use crate::lang::logix::checked::{Expr, Function, as_working_integer};
use crate::tags::Atomic;

impl Emitter<'_> {
    /// `own` is the type that the result has by itself.
    pub(super) fn apply(
        &mut self,
        function: Function,
        arguments: &[Expr],
        floor: Atomic,
        own: Atomic,
    ) -> Number {
        let (argument, ty) = (&arguments[0], floor.max(own));
        let integer = as_working_integer(floor).max(own);
        match function {
            Function::Not => {
                let bits = self.bits(argument, integer);
                Number { value: self.ir.not(bits), ty: integer }
            }
            Function::ToBcd | Function::FromBcd => {
                Number { value: self.bcd(function, argument, integer), ty: integer }
            }
            Function::Truncate => {
                let mut number = self.number(argument, floor);
                if number.ty.is_float() {
                    let whole = self.ir.unary(UnaryOp::Truncate, number.value);
                    number.value = self.float_result(whole);
                }
                self.convert(number, ty)
            }
            _ => {
                let values: Vec<_> =
                    arguments.iter().map(|argument| self.operand(argument, floor, ty)).collect();
                Number { value: self.calculate(function, ty, &values), ty }
            }
        }
    }

    fn calculate(&mut self, function: Function, ty: Atomic, values: &[Value]) -> Value {
        match function {
            Function::Negate => self.change_sign(UnaryOp::Negate, ty, values[0]),
            Function::Absolute => self.change_sign(UnaryOp::Absolute, ty, values[0]),
            Function::SquareRoot => self.square_root(ty, values[0]),
            Function::Degrees => self.scale(ty, values[0], 180.0 / PI),
            Function::Radians => self.scale(ty, values[0], PI / 180.0),
            Function::Atan2 => self.in_doubles(Builtin::Atan2, ty, values),
            Function::Math(function) => {
                let argument = self.ir.unary(UnaryOp::Normalize, values[0]);
                self.in_doubles(Builtin::Math(function), ty, &[argument])
            }
            other => unreachable!("{other:?} does not work in the type of its result"),
        }
    }

    fn change_sign(&mut self, op: UnaryOp, ty: Atomic, value: Value) -> Value {
        if ty.is_float() {
            let result = self.ir.unary(op, value);
            return self.float_result(result);
        }
        match (sign(ty), op) {
            (Sign::Unsigned, UnaryOp::Absolute) => return value,
            (Sign::Unsigned, _) => {
                self.overflow_if(|this| this.ir.compare_with(Comparison::NotEqual, value, 0))
            }
            (Sign::Signed, _) => self.overflow_if(|this| this.is_least(value, ty)),
        }
        self.ir.unary(op, value)
    }

    /// Of the magnitude. Current controllers round an integer's root, and older ones truncate it.
    fn square_root(&mut self, ty: Atomic, value: Value) -> Value {
        let float = if ty.is_float() { value } else { self.ir.convert(Type::F64, sign(ty), value) };
        let magnitude = self.ir.unary(UnaryOp::Absolute, float);
        let root = self.ir.unary(UnaryOp::SquareRoot, magnitude);
        if ty.is_float() {
            return self.float_result(root);
        }
        let whole = self.ir.unary(
            if self.processor.is_current { UnaryOp::Round } else { UnaryOp::Truncate },
            root,
        );
        self.ir.convert(ir_type(ty), sign(ty), whole)
    }

    fn scale(&mut self, ty: Atomic, value: Value, factor: f64) -> Value {
        let double = self.ir.convert(Type::F64, Sign::Signed, value);
        let factor = self.ir.float(Type::F64, factor);
        let product = self.ir.binary(BinaryOp::Multiply, double, factor);
        let product = self.ir.convert(ir_type(ty), Sign::Signed, product);
        self.float_result(product)
    }

    /// A number that has no BCD form gives 0 if it is negative, and all nines if it is too large.
    fn bcd(&mut self, function: Function, argument: &Expr, ty: Atomic) -> Value {
        let (builtin, source) = if function == Function::FromBcd {
            (Builtin::FromBcd, self.bits(argument, ty))
        } else {
            let number = self.number(argument, ty);
            let value = self.convert(number, ty).value;
            let (zero, largest) =
                (self.ir.like(value, 0), self.ir.like(value, 10_i64.pow(ty.bits() / 4) - 1));
            let is_negative = self.ir.compare(Comparison::Less, sign(ty), value, zero);
            let clamped = self.ir.select(is_negative, zero, value);
            let clamped = self.ir.min(Sign::Unsigned, clamped, largest);
            self.overflow_if(|this| {
                this.ir.compare(Comparison::NotEqual, Sign::Signed, clamped, value)
            });
            (Builtin::ToBcd, clamped)
        };
        let wide = self.ir.convert(Type::I64, Sign::Unsigned, source);
        let result = self.ir.builtin(builtin, &[wide]);
        self.ir.convert(ir_type(ty), Sign::Unsigned, result)
    }
}
