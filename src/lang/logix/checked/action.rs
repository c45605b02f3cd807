//! Instructions and statements, with their operands.

use super::{Expr, Place};
use crate::ir::Fault;
use crate::ir::objects::Attribute;
use crate::lang::logix::instructions::Instruction;
use crate::tags::{Member, Type};

#[derive(Clone, Debug)]
pub enum Operand {
    Value(Expr),
    Place(Place),
    /// An array, and the subscripts of the element to start at. None stands for the first.
    Elements(Place, Vec<Expr>),
    /// The position of a keyword in the instruction's list, of a routine, or of a label.
    Choice(usize),
    Omitted,
}

/// The operands of an instruction. Its entry in the table says which kind each one is.
#[derive(Clone, Debug, Default)]
pub struct Operands(pub Vec<Operand>);

impl Operands {
    pub fn value(&self, position: usize) -> &Expr {
        match &self.0[position] {
            Operand::Value(value) => value,
            other => unreachable!("operand {position} is no value: {other:?}"),
        }
    }

    pub fn place(&self, position: usize) -> &Place {
        match &self.0[position] {
            Operand::Place(place) | Operand::Elements(place, _) => place,
            other => unreachable!("operand {position} is no place: {other:?}"),
        }
    }

    /// The type of the first operand, if that is a place.
    pub fn first_type(&self) -> Option<&Type> {
        match self.0.first()? {
            Operand::Place(place) => Some(&place.ty),
            _ => None,
        }
    }

    pub fn choice(&self, position: usize) -> usize {
        match &self.0[position] {
            Operand::Choice(choice) => *choice,
            other => unreachable!("operand {position} is no choice: {other:?}"),
        }
    }
}

#[derive(Debug)]
pub enum Action {
    Instruction(&'static Instruction, Operands),
    AddOn(Box<AddOnCall>),
    /// A block of a diagram whose EnableIn has a wire, which takes the place of a rung.
    Enabled(Expr, Box<Self>),
    Assign {
        target: Place,
        value: Operand,
        is_non_retentive: bool,
    },
    SetLocal(usize, Expr),
    /// A call of a library block, from another.
    Block(String, Operands),
    Fault(Fault),
    Object(Box<ObjectAccess>),
    AlarmEvent(Operands),
    /// Marks the value on a diagram's wire, by the number of its tap.
    Tap(u32, Expr),
}

/// A GSV or an SSV.
#[derive(Debug)]
pub struct ObjectAccess {
    pub is_set: bool,
    pub attribute: &'static Attribute,
    /// A number, or the place of a MESSAGE.
    pub instance: Operand,
    pub data: Place,
}

#[derive(Debug)]
pub struct AddOnCall {
    /// A position in [`super::Unit::add_ons`].
    pub add_on: usize,
    pub instance: Place,
    /// Members of the instance, with what goes into them and where their values go.
    pub inputs: Vec<(Member, Operand)>,
    pub outputs: Vec<(Member, Place)>,
    pub references: Vec<Operand>,
}
