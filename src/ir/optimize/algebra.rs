//! Simpler forms of operations. Floats are only ever computed, and never regrouped.

use super::ranges::Range;
use super::values::Values;
use crate::ir::{
    Address, BinaryOp, Cell, Comparison, Conversion, Operation, Sign, Type, UnaryOp, Value,
    evaluate,
};

impl Values {
    pub fn simpler(&mut self, ty: Type, operation: &Operation) -> Option<Value> {
        if let Some(bits) = self.evaluated(ty, operation) {
            return Some(self.constant(ty, bits));
        }
        match *operation {
            Operation::Unary(op, operand) => self.simpler_unary(op, operand),
            Operation::Binary(op, left, right) if !ty.is_float() => {
                self.simpler_binary(op, left, right)
            }
            // On the right, a constant needs no register.
            Operation::Binary(op @ (BinaryOp::Add | BinaryOp::Multiply), left, right)
                if self.bits(left).is_some_and(|bits| !evaluate::is_nan(ty, bits)) =>
            {
                Some(self.binary(op, right, left))
            }
            Operation::Compare(comparison, sign, left, right) if self.types[left].is_integer() => {
                self.simpler_comparison(comparison, sign, left, right)
            }
            Operation::Overflows(op, Sign::Signed, left, right) => {
                self.range(left).exact(op, self.range(right), self.types[left])?;
                Some(self.constant(ty, 0))
            }
            Operation::Select(condition, then, otherwise) => {
                self.simpler_select(condition, then, otherwise)
            }
            _ => None,
        }
    }

    fn evaluated(&self, ty: Type, operation: &Operation) -> Option<u64> {
        let bits = |value| self.bits(value);
        Some(match *operation {
            Operation::Constant(bits) => bits,
            Operation::Address(Address { offset, dynamic }) => {
                u64::from(offset) + dynamic.map_or(Some(0), bits)?
            }
            Operation::Unary(op, operand) => evaluate::unary(op, ty, bits(operand)?),
            Operation::Binary(op, left, right) => {
                evaluate::binary(op, ty, bits(left)?, bits(right)?)
            }
            Operation::Compare(comparison, sign, left, right) => {
                evaluate::compare(comparison, sign, self.types[left], bits(left)?, bits(right)?)
                    .into()
            }
            Operation::Overflows(op, sign, left, right) => {
                evaluate::overflows(op, sign, self.types[left], bits(left)?, bits(right)?).into()
            }
            Operation::Convert(Conversion::Bits, operand) => bits(operand)?,
            Operation::Convert(Conversion::Numeric(sign), operand) => {
                evaluate::convert(sign, self.types[operand], ty, bits(operand)?)
            }
            _ => return None,
        })
    }

    /// Whether a Bool is true here, if that is known.
    pub fn truth(&self, condition: Value) -> Option<bool> {
        let range = self.range(condition);
        (range.low == range.high).then_some(range.low != 0)
    }

    fn simpler_unary(&mut self, op: UnaryOp, operand: Value) -> Option<Value> {
        let fits = |cell| self.range(operand).is_within(Range::of_cell(cell));
        match (op, &self.definitions[operand]) {
            (UnaryOp::Not, &Operation::Unary(UnaryOp::Not, inner)) => Some(inner),
            (UnaryOp::Not, &Operation::Compare(comparison, sign, left, right))
                if self.types[left].is_integer() =>
            {
                let opposite = Operation::Compare(comparison.negated(), sign, left, right);
                Some(self.compute(Type::Bool, opposite))
            }
            (UnaryOp::Extend8, _) if fits(Cell::I8) => Some(operand),
            (UnaryOp::Extend16, _) if fits(Cell::I16) => Some(operand),
            _ => None,
        }
    }

    fn simpler_binary(&mut self, op: BinaryOp, left: Value, right: Value) -> Option<Value> {
        use BinaryOp::{Add, And, Divide, Multiply, Or, Remainder, Subtract, Xor};
        let (ty, commutes) = (self.types[left], matches!(op, Add | Multiply | And | Or | Xor));
        let Some(bits) = self.bits(right) else {
            return match op {
                And | Or if left == right => Some(left),
                _ if commutes && self.bits(left).is_some() => Some(self.binary(op, right, left)),
                And | Or if ty == Type::Bool => self.simpler_logic(op, left, right),
                _ => None,
            };
        };
        if commutes && let Some((inner, earlier)) = self.split(left, op) {
            return Some(self.binary_with(op, inner, evaluate::binary(op, ty, earlier, bits)));
        }
        match (op, bits) {
            (Multiply | And, 0) => Some(right),
            (Divide(_) | Remainder(_), 0) => None,
            (_, 0) | (Multiply | Divide(_), 1) => Some(left),
            (Or, _) if bits == ty.mask() => Some(right),
            (Subtract, _) => Some(self.binary_with(Add, left, bits.wrapping_neg())),
            (And, _) => self.masked(left, bits),
            (Divide(Sign::Signed) | Remainder(Sign::Signed), _)
                if self.range(left).low >= 0 && self.range(right).low > 0 =>
            {
                let unsigned = if matches!(op, Divide(_)) { Divide } else { Remainder };
                Some(self.binary(unsigned(Sign::Unsigned), left, right))
            }
            _ => None,
        }
    }

    fn simpler_comparison(
        &mut self,
        comparison: Comparison,
        sign: Sign,
        left: Value,
        right: Value,
    ) -> Option<Value> {
        if let Some(truth) = self.decide(comparison, sign, [left, right]) {
            return Some(self.constant(Type::Bool, truth.into()));
        }
        // Against zero, the test of a bit is one instruction.
        if let (Comparison::Equal | Comparison::NotEqual, Some((_, mask))) =
            (comparison, self.split(left, BinaryOp::And))
            && mask.is_power_of_two()
            && self.bits(right) == Some(mask)
        {
            let zero = self.constant(self.types[left], 0);
            return Some(
                self.compute(
                    Type::Bool,
                    Operation::Compare(comparison.negated(), sign, left, zero),
                ),
            );
        }
        // A number that a Bool chose is compared by looking at that Bool.
        let (condition, choices) = match self.definitions[left] {
            Operation::Convert(_, from) if self.types[from] == Type::Bool => (from, [1, 0]),
            Operation::Select(condition, then, otherwise) => {
                (condition, [self.bits(then)?, self.bits(otherwise)?])
            }
            _ => return None,
        };
        let (ty, limit) = (self.types[left], self.bits(right)?);
        Some(match choices.map(|bits| evaluate::compare(comparison, sign, ty, bits, limit)) {
            [true, false] => condition,
            [false, true] => self.unary(UnaryOp::Not, condition),
            [both, _] => self.constant(Type::Bool, both.into()),
        })
    }

    fn simpler_select(&mut self, condition: Value, then: Value, otherwise: Value) -> Option<Value> {
        let ty = self.types[then];
        if let Some(truth) = self.truth(condition).or((then == otherwise).then_some(true)) {
            return Some(if truth { then } else { otherwise });
        }
        if let Operation::Unary(UnaryOp::Not, opposite) = self.definitions[condition] {
            return Some(self.compute(ty, Operation::Select(opposite, otherwise, then)));
        }
        match (ty, self.bits(then), self.bits(otherwise)) {
            (Type::Bool, _, Some(0)) => Some(self.binary(BinaryOp::And, condition, then)),
            (Type::Bool, Some(1), _) => Some(self.binary(BinaryOp::Or, condition, otherwise)),
            (Type::I32, Some(1), Some(0)) => {
                let number = Operation::Convert(Conversion::Numeric(Sign::Unsigned), condition);
                Some(self.compute(ty, number))
            }
            _ => None,
        }
    }
}
