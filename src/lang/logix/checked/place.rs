//! Places: tags, their parts, and what has to be computed to find them.

use std::sync::Arc;

use super::Expr;
use crate::tags::{Array, Atomic, Bit, Member, Span, Type};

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
