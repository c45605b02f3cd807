//! Expands a library block in line, with its parameters bound to the instruction's operands.

use super::number::ir_type;
use super::place::Reference;
use super::{Emitter, Frame};
use crate::ir::{Type, Value, Variable};
use crate::lang::logix::checked::{BlockParameter, Expr, Operand, Operands};
use crate::lang::st::flow;
use crate::tags::Atomic;

impl Emitter<'_> {
    pub(super) fn expand(&mut self, name: &str, operands: &Operands, power: Value) {
        let block = self
            .unit
            .library
            .get(name)
            .unwrap_or_else(|| panic!("the library has no block {name}"));
        let mut frame =
            Frame { locals: self.new_locals(&block.locals), is_library: true, ..Frame::default() };
        let mut operands = operands.0.iter().filter(|operand| !matches!(operand, Operand::Omitted));
        for parameter in &block.parameters {
            if let BlockParameter::Rung(local) = parameter {
                self.ir.set(frame.locals[*local], power);
                continue;
            }
            match (parameter, operands.next()) {
                (BlockParameter::Input(local), Some(Operand::Value(value))) => {
                    self.set_local(frame.locals[*local], value)
                }
                (BlockParameter::Reference(_), Some(Operand::Place(place))) => {
                    frame.references.push(Reference {
                        located: self.locate(place),
                        end: None,
                        lengths: Vec::new(),
                    });
                }
                (_, operand) => unreachable!("{name} cannot take {operand:?} for {parameter:?}"),
            }
        }
        let outer = std::mem::replace(&mut self.frame, frame);
        flow::emit(self, &block.body);
        let frame = std::mem::replace(&mut self.frame, outer);
        frame.locals.into_iter().for_each(|local| self.ir.release(local));
    }

    pub(super) fn new_locals(&mut self, types: &[Atomic]) -> Vec<Variable> {
        let new = |&ty| {
            let zero = self.ir.constant(ir_type(ty), 0);
            self.ir.variable(zero)
        };
        types.iter().map(new).collect()
    }

    pub(super) fn set_local(&mut self, local: Variable, value: &Expr) {
        let ty = match self.ir.variable_type(local) {
            Type::Bool => {
                let truth = self.truth(value, Atomic::Dint);
                return self.ir.set(local, truth);
            }
            Type::I32 => Atomic::Dint,
            Type::I64 => Atomic::Lint,
            Type::F32 => Atomic::Real,
            Type::F64 => Atomic::Lreal,
        };
        let number = self.number_for(ty, value);
        let number = self.convert(number, ty);
        self.ir.set(local, number.value);
    }
}
