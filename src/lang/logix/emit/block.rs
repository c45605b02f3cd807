//! Library blocks. Most are expanded in line, with their parameters bound to the operands.

use cranelift_entity::EntityRef;

use super::number::ir_type;
use super::place::Reference;
use super::{Emitter, Frame, Located, Pass};
use crate::ir::{Builder, Function, FunctionId, Pointer, Type, Value, Variable};
use crate::lang::logix::checked::{Block, BlockParameter, Expr, Operand, Operands};
use crate::lang::st::flow;
use crate::tags::Atomic;

impl Emitter<'_> {
    pub fn expand(&mut self, name: &str, operands: &Operands, power: Value) {
        let found = self.unit.block(name, operands.first_type());
        let (position, block) = found
            .unwrap_or_else(|| panic!("the table of instructions does not name the block {name}"));
        if block.is_shared {
            return self.call_shared(position, block, operands, power);
        }
        let mut frame =
            Frame { locals: self.new_locals(&block.locals), is_library: true, ..Frame::default() };
        let mut operands = operands.0.iter();
        for parameter in &block.parameters {
            match parameter {
                BlockParameter::Rung(local) => self.ir.set(frame.locals[*local], power),
                BlockParameter::Reals(length) => {
                    let reference = self.reals(operands.next(), &frame.references[0]);
                    self.ir.set(frame.locals[*length], reference.lengths[0]);
                    frame.references.push(reference);
                }
                _ => {
                    let operand = operands.find(|operand| !matches!(operand, Operand::Omitted));
                    self.bind(&mut frame, parameter, operand);
                }
            }
        }
        let outer = std::mem::replace(&mut self.frame, frame);
        flow::emit(self, &block.body);
        let frame = std::mem::replace(&mut self.frame, outer);
        frame.locals.into_iter().for_each(|local| self.ir.release(local));
    }

    fn call_shared(&mut self, position: usize, block: &Block, operands: &Operands, power: Value) {
        let Located { pointer, ty, .. } = self.locate(operands.place(0));
        let mut arguments = vec![self.ir.lend_only(pointer, ty.size())];
        arguments.extend(block.parameters.get(1).map(|flag| match flag {
            BlockParameter::Rung(_) => power,
            _ => self.truth(operands.value(1), Atomic::Dint),
        }));
        let function =
            Pass::ALL.len() * self.unit.routines.len() + self.shared.insert_full(position).0;
        self.ir.call(FunctionId::new(function), &arguments);
    }

    fn bind(&mut self, frame: &mut Frame, parameter: &BlockParameter, operand: Option<&Operand>) {
        match (parameter, operand) {
            (BlockParameter::Input(local), Some(Operand::Value(value))) => {
                self.set_local(frame.locals[*local], value)
            }
            (BlockParameter::Reference(_), Some(Operand::Place(place))) => {
                let located = self.locate(place);
                frame.references.push(Reference { located, end: None, lengths: Vec::new() });
            }
            _ => unreachable!("a block cannot take {operand:?} for {parameter:?}"),
        }
    }

    /// An array that is left out has no element to reach, so it can lie where the structure does.
    fn reals(&mut self, operand: Option<&Operand>, structure: &Reference) -> Reference {
        let Some(operand @ Operand::Elements(array, _)) = operand else {
            return Reference { lengths: vec![self.ir.int(0)], ..structure.clone() };
        };
        let [address, end, length] = self.pass_reference(operand)[..] else {
            unreachable!("the array has one dimension")
        };
        let located =
            Located { pointer: Pointer::borrowed(address), bit: None, ty: array.ty.clone() };
        Reference { located, end: Some(end), lengths: vec![length] }
    }

    /// The function of a shared block, which takes the address of its structure.
    pub(super) fn shared_block(mut self, position: usize) -> Function {
        let Some((_, block @ Block { parameters, .. })) = self.unit.library.at(position) else {
            unreachable!("the block was found before")
        };
        let [BlockParameter::Reference(ty), flags @ ..] = &parameters[..] else {
            unreachable!("a shared block takes a structure first")
        };
        self.ir = Builder::new(block.source);
        let located = Located {
            pointer: Pointer::borrowed(self.ir.parameter(Type::I32)),
            bit: None,
            ty: ty.clone(),
        };
        let references = vec![Reference { located, end: None, lengths: Vec::new() }];
        self.frame = Frame {
            locals: self.new_locals(&block.locals),
            references,
            is_library: true,
            instance: None,
        };
        for flag in flags {
            if let BlockParameter::Rung(local) | BlockParameter::Input(local) = *flag {
                let truth = self.ir.parameter(Type::Bool);
                self.ir.set(self.frame.locals[local], truth);
            }
        }
        // A fault that the program recovers from abandons the rest of the block.
        let nothing = self.ir.truth(false);
        self.guarded(nothing, |this| {
            flow::emit(this, &block.body);
            nothing
        });
        self.ir.finish()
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
