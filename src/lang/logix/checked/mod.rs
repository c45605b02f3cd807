//! Logic with every name resolved and every type known. Nothing in it can be wrong.

pub mod chart;

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use indexmap::IndexSet;

use super::instructions::Instruction;
use crate::ir::objects::Attribute;
use crate::ir::{Comparison, Fault, MathFunction, SourceId, registers};
use crate::lang::st::ast::{Arithmetic, Logic, Operator};
use crate::lang::st::flow::Flow;
use crate::tags::{Array, Atomic, Bit, Member, NameMap, Span, Type};

/// The task's registers that belong to this dialect.
pub mod register {
    use super::registers::DIALECT;

    pub const OVERFLOW: u32 = DIALECT;
    pub const ZERO: u32 = DIALECT + 1;
    pub const NEGATIVE: u32 = DIALECT + 2;
    pub const CARRY: u32 = DIALECT + 3;
    /// A BOOL: a BRK is on its way to the innermost FOR.
    pub const BREAKING: u32 = DIALECT + 4;
    /// A byte for an instruction to use while it runs.
    pub const SCRATCH: u32 = DIALECT + 5;
    /// A byte: 0, or one of the two values below while a transition's JSR runs.
    pub const TRANSITION: u32 = DIALECT + 6;
    pub const TRANSITION_ASKED: i64 = 1;
    pub const TRANSITION_TRUE: i64 = 2;
    /// A DINT: how many FOR instructions are running.
    pub const LOOP_DEPTH: u32 = DIALECT + 8;
    /// A DINT: which RET of the routine ended it, counted from 1, or 0 for none.
    pub const RETURNED: u32 = DIALECT + 12;
}

/// Where a value lives.
#[derive(Clone, Debug)]
pub struct Place {
    pub root: Root,
    /// The part of the distance from the root that is known before the scan.
    pub offset: u32,
    pub indexings: Vec<Indexing>,
    pub bit: Option<BitChoice>,
    pub ty: Type,
    pub is_constant: bool,
    /// An InOut array, whose dimensions are those of the caller's tag.
    pub is_open: bool,
}

#[derive(Clone, Copy, Debug)]
pub enum Root {
    /// The image itself. The place lies in the tag with this extent.
    Tag(Span),
    Register,
    /// The running Add-On Instruction's instance. The place's own tag ends at this offset.
    Instance {
        end: u32,
    },
    /// An InOut parameter, by its position.
    Reference(usize),
}

/// The choice of an element that can only be made during the scan.
#[derive(Clone, Debug)]
pub struct Indexing {
    pub array: Arc<Array>,
    pub is_open: bool,
    pub subscripts: Vec<Expr>,
    /// The array as it was written, for the fault's message.
    pub name: String,
}

#[derive(Clone, Debug)]
pub enum BitChoice {
    Fixed(Bit),
    Computed { host: Atomic, index: Box<Expr> },
}

impl Place {
    pub fn new(root: Root, offset: u32, ty: Type) -> Self {
        Self {
            root,
            offset,
            indexings: Vec::new(),
            bit: None,
            ty,
            is_constant: false,
            is_open: false,
        }
    }

    pub fn enter(self, member: &Member) -> Self {
        let bit = member.bit.map(BitChoice::Fixed);
        Self { offset: self.offset + member.offset, bit, ty: member.ty.clone(), ..self }
    }

    /// A member that the structure's type is known to have.
    pub fn member(&self, name: &str) -> Self {
        self.clone().enter(self.ty.member(name).expect("checking has settled the type"))
    }

    /// Whether finding it takes no work and cannot fault.
    pub fn is_fixed(&self) -> bool {
        self.indexings.is_empty() && !matches!(self.bit, Some(BitChoice::Computed { .. }))
    }

    /// The plain number type of an atomic place, or BOOL.
    pub fn atomic(&self) -> Option<Atomic> {
        self.ty.as_atomic().map(Atomic::as_number)
    }
}

/// A number or a BOOL. `ty` is what it has by itself: its use may ask for a wider one.
#[derive(Clone, Debug)]
pub struct Expr {
    pub kind: ExprKind,
    pub ty: Atomic,
}

#[derive(Clone, Debug)]
pub enum ExprKind {
    /// Also a BOOL's 0 or 1. A bit pattern is kept unsigned, so that a wider type zero-fills it.
    Integer(i128),
    Float(f64),
    Load(Box<Place>),
    Local(usize),
    Function(Function, Vec<Expr>),
    Arithmetic(Arithmetic, Box<Expr>, Box<Expr>),
    Bitwise(Logic, Box<Expr>, Box<Expr>),
    Compare(Comparison, Box<Expr>, Box<Expr>),
    CompareText(Comparison, Box<Place>, Box<Place>),
    /// A BOOL as the number 0 or 1.
    Count(Box<Expr>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Function {
    Negate,
    Not,
    Absolute,
    SquareRoot,
    Truncate,
    ToBcd,
    FromBcd,
    Math(MathFunction),
    Atan2,
    Degrees,
    Radians,
    IsInfinite,
    IsNan,
}

impl Function {
    pub fn of(self, arguments: Vec<Expr>) -> Expr {
        let given = arguments.iter().map(|argument| argument.ty).max().unwrap_or(Atomic::Dint);
        let ty = match self {
            Self::Not if given == Atomic::Bool => given,
            Self::IsInfinite | Self::IsNan => Atomic::Bool,
            Self::Negate | Self::Absolute | Self::SquareRoot => given.max(Atomic::Dint),
            Self::Not | Self::Truncate | Self::ToBcd | Self::FromBcd => as_working_integer(given),
            Self::Math(_) | Self::Atan2 | Self::Degrees | Self::Radians => given.max(Atomic::Real),
        };
        Expr { kind: ExprKind::Function(self, arguments), ty }
    }
}

/// The integer type in which an operation on bits or digits takes a value of type `ty`.
pub fn as_working_integer(ty: Atomic) -> Atomic {
    match ty {
        Atomic::Real => Atomic::Dint,
        Atomic::Lreal => Atomic::Lint,
        _ => ty.max(Atomic::Dint),
    }
}

impl Expr {
    /// The operands are both numbers, or both BOOLs.
    pub fn combine(operator: Operator, left: Self, right: Self) -> Self {
        let (widest, integer) =
            (left.ty.max(right.ty), as_working_integer(left.ty).max(as_working_integer(right.ty)));
        let (left, right) = (Box::new(left), Box::new(right));
        let (kind, ty) = match operator {
            Operator::Arithmetic(arithmetic) => {
                (ExprKind::Arithmetic(arithmetic, left, right), widest.max(Atomic::Dint))
            }
            Operator::Bitwise(logic) | Operator::Logical(logic) => (
                ExprKind::Bitwise(logic, left, right),
                if widest == Atomic::Bool { widest } else { integer },
            ),
            Operator::Compare(comparison) => {
                (ExprKind::Compare(comparison, left, right), Atomic::Bool)
            }
        };
        Self { kind, ty }
    }

    pub fn integer(value: i128, ty: Atomic) -> Self {
        Self { kind: ExprKind::Integer(value), ty }
    }

    pub fn as_integer(&self) -> Option<i128> {
        match self.kind {
            ExprKind::Integer(value) => Some(self.ty.wrap(value)),
            _ => None,
        }
    }

    pub fn is_constant(&self) -> bool {
        matches!(self.kind, ExprKind::Integer(_) | ExprKind::Float(_))
    }

    /// Whether evaluating it is a load at most, and cannot fault.
    pub fn is_plain(&self) -> bool {
        self.is_constant() || matches!(&self.kind, ExprKind::Load(place) if place.is_fixed())
    }

    /// The greatest type anywhere in it, leaving out subscripts. Ladder computes all of it in that.
    pub fn widest(&self) -> Atomic {
        let inner = match &self.kind {
            ExprKind::Function(_, arguments) => arguments.iter().map(Self::widest).max(),
            ExprKind::Arithmetic(_, left, right)
            | ExprKind::Bitwise(_, left, right)
            | ExprKind::Compare(_, left, right) => Some(left.widest().max(right.widest())),
            ExprKind::Count(inner) => Some(inner.widest()),
            _ => None,
        };
        inner.unwrap_or(Atomic::Dint).max(self.ty)
    }
}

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
    /// A position in [`Unit::add_ons`].
    pub add_on: usize,
    pub instance: Place,
    /// Members of the instance, with what goes into them and where their values go.
    pub inputs: Vec<(Member, Operand)>,
    pub outputs: Vec<(Member, Place)>,
    pub references: Vec<Operand>,
}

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
}

impl Unit {
    /// A block that has been checked for a first operand of this type, and its position.
    pub fn block(&self, name: &str, first: Option<&Type>) -> Option<(usize, &Block)> {
        let variant = || self.library.position(&Block::variant(name, first?));
        let position = self.library.position(name).or_else(variant)?;
        self.library.at(position).map(|(_, block)| (position, block))
    }
}
