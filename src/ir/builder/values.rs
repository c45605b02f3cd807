//! Constants and operations. What is plain from a constant is left out at once.

use super::Builder;
use crate::ir::{BinaryOp, Builtin, Comparison, Conversion, Operation, Sign, Type, UnaryOp, Value};

impl Builder {
    // Constants

    pub fn constant(&mut self, ty: Type, bits: u64) -> Value {
        let bits = bits & ty.mask();
        *self.by_bits.entry((ty, bits)).or_insert_with(|| {
            let value = self.function.values.push(ty);
            self.constants[value] = Some(bits);
            value
        })
    }

    pub fn truth(&mut self, truth: bool) -> Value {
        self.constant(Type::Bool, truth.into())
    }

    pub fn int(&mut self, value: impl Into<i64>) -> Value {
        self.constant(Type::I32, value.into() as u64)
    }

    pub fn float(&mut self, ty: Type, value: f64) -> Value {
        let bits = if ty == Type::F32 { (value as f32).to_bits().into() } else { value.to_bits() };
        self.constant(ty, bits)
    }

    /// An integer constant of the same type as `model`.
    pub fn like(&mut self, model: Value, value: i64) -> Value {
        self.constant(self.type_of(model), value as u64)
    }

    /// The bits of a value that is a constant.
    pub fn known(&self, value: Value) -> Option<u64> {
        self.constants[value]
    }

    pub fn type_of(&self, value: Value) -> Type {
        self.function.values[value]
    }

    // Operations

    pub fn unary(&mut self, op: UnaryOp, operand: Value) -> Value {
        self.define(self.type_of(operand), Operation::Unary(op, operand))
    }

    pub fn binary(&mut self, op: BinaryOp, left: Value, right: Value) -> Value {
        self.define(self.type_of(left), Operation::Binary(op, left, right))
    }

    /// An integer operation whose right operand is a constant.
    pub fn binary_with(&mut self, op: BinaryOp, left: Value, right: i64) -> Value {
        let right = self.like(left, right);
        self.binary(op, left, right)
    }

    pub fn not(&mut self, operand: Value) -> Value {
        match self.known(operand) {
            Some(bits) => self.constant(self.type_of(operand), !bits),
            None => self.unary(UnaryOp::Not, operand),
        }
    }

    pub fn and(&mut self, left: Value, right: Value) -> Value {
        self.fold(BinaryOp::And, self.type_of(left).mask(), left, right)
    }

    pub fn or(&mut self, left: Value, right: Value) -> Value {
        self.fold(BinaryOp::Or, 0, left, right)
    }

    /// And or Or, left out when an operand is the `neutral` constant or its opposite.
    fn fold(&mut self, op: BinaryOp, neutral: u64, left: Value, right: Value) -> Value {
        let decisive = !neutral & self.type_of(left).mask();
        match (self.known(left), self.known(right)) {
            (Some(bits), _) if bits == neutral => right,
            (_, Some(bits)) if bits == neutral => left,
            (Some(bits), _) if bits == decisive => left,
            (_, Some(bits)) if bits == decisive => right,
            _ => self.binary(op, left, right),
        }
    }

    pub fn compare(
        &mut self,
        comparison: Comparison,
        sign: Sign,
        left: Value,
        right: Value,
    ) -> Value {
        self.define(Type::Bool, Operation::Compare(comparison, sign, left, right))
    }

    /// A signed comparison with an integer constant, or with the zero of a float.
    pub fn compare_with(&mut self, comparison: Comparison, left: Value, right: i64) -> Value {
        let right = self.like(left, right);
        self.compare(comparison, Sign::Signed, left, right)
    }

    pub fn overflows(&mut self, op: BinaryOp, sign: Sign, left: Value, right: Value) -> Value {
        self.define(Type::Bool, Operation::Overflows(op, sign, left, right))
    }

    pub fn convert(&mut self, ty: Type, sign: Sign, operand: Value) -> Value {
        if self.type_of(operand) == ty {
            return operand;
        }
        self.define(ty, Operation::Convert(Conversion::Numeric(sign), operand))
    }

    pub fn reinterpret(&mut self, ty: Type, operand: Value) -> Value {
        self.define(ty, Operation::Convert(Conversion::Bits, operand))
    }

    pub fn select(&mut self, condition: Value, then: Value, otherwise: Value) -> Value {
        match self.known(condition) {
            Some(0) => otherwise,
            Some(_) => then,
            None => self.define(self.type_of(then), Operation::Select(condition, then, otherwise)),
        }
    }

    pub fn min(&mut self, sign: Sign, left: Value, right: Value) -> Value {
        let less = self.compare(Comparison::Less, sign, left, right);
        self.select(less, left, right)
    }

    pub fn builtin(&mut self, builtin: Builtin, arguments: &[Value]) -> Value {
        self.define(builtin.signature().1, Operation::Builtin(builtin, arguments.into()))
    }
}
