//! The values of a function that is being rewritten. Each is computed once, in its simplest form.

use std::collections::HashMap;

use cranelift_entity::PrimaryMap;

use super::knowledge::Knowledge;
use crate::ir::{BinaryOp, Instruction, Operation, SourceId, Statement, Type, UnaryOp, Value};

pub struct Values {
    pub types: PrimaryMap<Value, Type>,
    pub definitions: PrimaryMap<Value, Operation>,
    pub known: Knowledge,
    /// For the start of the function, from where they reach every use.
    pub constants: Vec<Statement>,
    /// Of the current block.
    pub statements: Vec<Statement>,
    pub source: SourceId,
    by_bits: HashMap<(Type, u64), Value>,
}

impl Values {
    pub fn new(source: SourceId) -> Self {
        Self {
            types: PrimaryMap::new(),
            definitions: PrimaryMap::new(),
            known: Knowledge::default(),
            constants: Vec::new(),
            statements: Vec::new(),
            source,
            by_bits: HashMap::new(),
        }
    }

    pub fn constant(&mut self, ty: Type, bits: u64) -> Value {
        let bits = bits & ty.mask();
        *self.by_bits.entry((ty, bits)).or_insert_with(|| {
            let value = self.definitions.push(Operation::Constant(bits));
            let instruction = Instruction::Let(value, Operation::Constant(bits));
            self.constants.push(Statement { instruction, source: self.source });
            self.types.push(ty)
        })
    }

    pub fn bits(&self, value: Value) -> Option<u64> {
        if let Operation::Constant(bits) = self.definitions[value] { Some(bits) } else { None }
    }

    /// The operands, if the value is such an operation with a constant on its right.
    pub fn split(&self, value: Value, op: BinaryOp) -> Option<(Value, u64)> {
        match self.definitions[value] {
            Operation::Binary(own, left, right) if own == op => Some((left, self.bits(right)?)),
            _ => None,
        }
    }

    /// The result of an operation that depends on its operands alone.
    pub fn compute(&mut self, ty: Type, operation: Operation) -> Value {
        self.simpler(ty, &operation).unwrap_or_else(|| self.compute_as_given(ty, operation))
    }

    pub fn compute_as_given(&mut self, ty: Type, operation: Operation) -> Value {
        let mut newest = None;
        operation.for_operands(|&operand| newest = newest.max(Some(operand)));
        let mut candidates =
            self.known.computed.iter().rev().take_while(|&&value| Some(value) > newest);
        let is_same =
            |&&value: &&Value| self.definitions[value] == operation && self.types[value] == ty;
        candidates.find(is_same).copied().unwrap_or_else(|| {
            let value = self.define(ty, operation);
            self.known.computed.add(value);
            value
        })
    }

    pub fn unary(&mut self, op: UnaryOp, operand: Value) -> Value {
        self.compute(self.types[operand], Operation::Unary(op, operand))
    }

    pub fn binary(&mut self, op: BinaryOp, left: Value, right: Value) -> Value {
        self.compute(self.types[left], Operation::Binary(op, left, right))
    }

    pub fn binary_with(&mut self, op: BinaryOp, left: Value, bits: u64) -> Value {
        let right = self.constant(self.types[left], bits);
        self.binary(op, left, right)
    }

    pub fn define(&mut self, ty: Type, operation: Operation) -> Value {
        let value = self.reserve(ty, operation.clone());
        self.push(Instruction::Let(value, operation));
        value
    }

    /// A value for which the caller adds the statement.
    pub fn reserve(&mut self, ty: Type, operation: Operation) -> Value {
        self.definitions.push(operation);
        self.types.push(ty)
    }

    pub fn push(&mut self, instruction: Instruction) {
        self.statements.push(Statement { instruction, source: self.source });
    }
}
