//! Logic with every name resolved and every type known. Nothing in it can be wrong.

mod action;
pub mod chart;
mod expr;
mod place;
pub mod register;

use std::collections::{HashMap, HashSet};

use indexmap::IndexSet;

pub use self::action::{Action, AddOnCall, ObjectAccess, Operand, Operands};
pub use self::expr::{Expr, ExprKind, Function, as_working_integer};
pub use self::place::{BitChoice, Indexing, Place, Root};
use crate::ir::SourceId;
use crate::lang::st::flow::Flow;
use crate::tags::{Atomic, NameMap, Span, Type};

/// Something, and the rung or line that it is on.
#[derive(Debug)]
pub struct At<T>(pub SourceId, pub T);

#[derive(Debug)]
pub enum Element {
    Action(Action),
    Branch(Vec<Series>),
    /// Stands for a test that was left out. It is never true.
    Gap,
}

/// Each element with the number of its tap.
pub type Series = Vec<(u32, Element)>;

#[derive(Debug)]
pub struct Rung {
    pub label: Option<usize>,
    pub elements: Series,
}

pub type Statements = Vec<Flow<At<Action>, At<Expr>>>;

#[derive(Debug)]
pub enum Body {
    Ladder(Vec<At<Rung>>),
    /// Structured text, or a diagram.
    Text(Statements),
    Chart(Box<chart::Chart>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Main,
    FaultRoutine,
    Subroutine,
    /// Of the Add-On Instruction at this position.
    AddOn(usize),
}

#[derive(Debug)]
pub struct Routine {
    pub source: SourceId,
    pub role: Role,
    pub body: Body,
    pub facts: Facts,
}

/// What checking learns about a routine or a block, beside its body.
#[derive(Debug, Default)]
pub struct Facts {
    pub labels: usize,
    pub locals: Vec<Atomic>,
    /// The operands of its SBR.
    pub parameters: Operands,
    /// The operands of each RET, in the order of the text.
    pub returns: Vec<Operands>,
    pub callees: Vec<usize>,
    pub calls: Vec<SubroutineCall>,
    /// Room to set its parameters aside, if passing one can overwrite the source of another.
    pub staging: Option<Span>,
    pub has_zones: bool,
    pub shown: Shown,
}

/// What only the listing needs to know.
#[derive(Debug, Default)]
pub struct Shown {
    /// Why something does not run, with its part.
    pub skipped: Vec<(Option<u32>, String)>,
    /// The instructions that do not run, by their rungs' positions and their taps.
    pub left_out: HashSet<(usize, u32)>,
    /// The types of the tags of a diagram's blocks, by the positions of their nodes.
    pub blocks: HashMap<usize, Type>,
}

/// A JSR, and where it stands.
#[derive(Debug)]
pub struct SubroutineCall {
    pub source: SourceId,
    pub line: u32,
    pub operands: Operands,
}

/// The routines of an Add-On Instruction that can run, as positions in [`Unit::routines`].
#[derive(Debug)]
pub struct AddOn {
    pub references: Vec<Type>,
    pub logic: Option<usize>,
    pub prescan: Option<usize>,
    pub postscan: Option<usize>,
    pub when_false: Option<usize>,
}

/// The taps of the address and the mask of an InOut parameter, by its position.
pub fn reference_taps(position: usize) -> [u32; 2] {
    [2 * position as u32, 2 * position as u32 + 1]
}

/// A block of the library.
#[derive(Debug)]
pub struct Block {
    pub source: SourceId,
    pub parameters: Vec<BlockParameter>,
    pub body: Statements,
    pub locals: Vec<Atomic>,
    /// Its statements, with those of the blocks that are expanded in it.
    pub length: usize,
    /// One function serves all of its uses. It takes a structure, and perhaps a BOOL after that.
    pub is_shared: bool,
}

impl Block {
    /// The name of a block that takes any structure, as it is for this one.
    pub fn variant(name: &str, structure: &Type) -> String {
        format!("{name} of {structure}")
    }
}

#[derive(Clone, Debug)]
pub enum BlockParameter {
    Reference(Type),
    /// A reference to REALs, whose number goes to the local at this position.
    Reals(usize),
    /// Gives its value to the local at this position.
    Input(usize),
    Rung(usize),
}

/// All the logic of a project.
#[derive(Debug, Default)]
pub struct Unit {
    pub routines: Vec<Routine>,
    pub add_ons: Vec<AddOn>,
    /// The blocks that are used. One that takes any structure is here for each, as [`Block::variant`].
    pub library: NameMap<Block>,
    /// The status flags that some logic reads. No other has to be kept up.
    pub flags_read: Vec<u32>,
    pub has_break: bool,
}

impl Unit {
    /// The routines, and all that they can call: each once, in the order of the calls.
    pub fn reachable(&self, routines: &[usize]) -> IndexSet<usize> {
        let mut found = IndexSet::new();
        let mut pending: Vec<_> = routines.iter().rev().collect();
        while let Some(&routine) = pending.pop() {
            if found.insert(routine) {
                pending.extend(self.routines[routine].facts.callees.iter().rev());
            }
        }
        found
    }

    /// A block that has been checked for a first operand of this type, and its position.
    pub fn block(&self, name: &str, first: Option<&Type>) -> Option<(usize, &Block)> {
        let variant = || self.library.position(&Block::variant(name, first?));
        let position = self.library.position(name).or_else(variant)?;
        self.library.at(position).map(|(_, block)| (position, block))
    }
}
