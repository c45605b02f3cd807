//! Expressions, and the types that they have by themselves.

use super::Place;
use crate::ir::{Comparison, MathFunction};
use crate::lang::st::ast::{Arithmetic, Logic, Operator};
use crate::tags::Atomic;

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
