//! Series and branches of contacts. Those that look at one word become a single test.

use super::values::Values;
use crate::ir::{BinaryOp, Comparison, Operation, Sign, Type, Value};

/// Some bits of a word, and what they are compared with.
struct Pattern {
    word: Value,
    mask: u64,
    bits: u64,
}

impl Values {
    /// A simpler form of the And or the Or of two Bools.
    pub fn simpler_logic(&mut self, op: BinaryOp, left: Value, right: Value) -> Option<Value> {
        match (op, &self.definitions[left], &self.definitions[right]) {
            // The legs of a branch each start from the same power. Only one level is taken out,
            // since a chain of these can be as long as the function.
            (
                BinaryOp::Or,
                &Operation::Binary(BinaryOp::And, power, first),
                &Operation::Binary(BinaryOp::And, same, second),
            ) if power == same => {
                let either = self.with_fewer_tests(op, first, second).unwrap_or_else(|| {
                    self.compute_as_given(Type::Bool, Operation::Binary(op, first, second))
                });
                Some(self.binary(BinaryOp::And, power, either))
            }
            _ => self.with_fewer_tests(op, left, right),
        }
    }

    fn with_fewer_tests(&mut self, op: BinaryOp, left: Value, right: Value) -> Option<Value> {
        match self.definitions[left] {
            Operation::Binary(inner, earlier, last) if inner == op => {
                let both = self.one_test(op, last, right)?;
                Some(self.compute_as_given(Type::Bool, Operation::Binary(op, earlier, both)))
            }
            _ => self.one_test(op, left, right),
        }
    }

    fn one_test(&mut self, op: BinaryOp, left: Value, right: Value) -> Option<Value> {
        let comparison = if op == BinaryOp::And { Comparison::Equal } else { Comparison::NotEqual };
        let (left, right) = (self.pattern(left, comparison)?, self.pattern(right, comparison)?);
        if left.word != right.word || left.mask & right.mask != 0 {
            return None;
        }
        let seen = self.binary_with(BinaryOp::And, left.word, left.mask | right.mask);
        let bits = self.constant(self.types[seen], left.bits | right.bits);
        Some(self.compute(Type::Bool, Operation::Compare(comparison, Sign::Signed, seen, bits)))
    }

    /// The test as this comparison, which is Equal or NotEqual. One bit can be tested by either.
    fn pattern(&self, test: Value, wanted: Comparison) -> Option<Pattern> {
        let Operation::Compare(comparison, _, seen, bits) = self.definitions[test] else {
            return None;
        };
        let (word, mask) = self.split(seen, BinaryOp::And)?;
        let bits = self.bits(bits).filter(|bits| bits & !mask == 0)?;
        if comparison == wanted {
            return Some(Pattern { word, mask, bits });
        }
        (comparison == wanted.negated() && mask.is_power_of_two()).then_some(Pattern {
            word,
            mask,
            bits: bits ^ mask,
        })
    }
}
