//! Data types, with their places in memory.

use std::fmt;
use std::sync::Arc;

use super::{Atomic, NameMap};

/// Where a string's characters start, after its length.
pub const STRING_DATA_OFFSET: u32 = 4;

/// What network clients may do. Ordered, so that `min` combines two limits.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Access {
    None,
    ReadOnly,
    #[default]
    ReadWrite,
}

#[derive(Clone, Debug)]
pub enum Type {
    Atomic(Atomic),
    Struct(Arc<Struct>),
    Array(Arc<Array>),
}

/// The last dimension runs fastest. BOOLs are packed, 32 to a word.
#[derive(Debug, PartialEq)]
pub struct Array {
    pub element: Type,
    pub dimensions: Vec<u32>,
    pub(super) size: u32,
}

#[derive(Debug)]
pub struct Struct {
    pub name: String,
    pub origin: Origin,
    pub members: NameMap<Member>,
    pub size: u32,
    /// The capacity, when the structure is a string.
    pub string_capacity: Option<u32>,
    /// What clients may do with all of it at once.
    pub whole_access: Access,
    pub(super) alignment: u32,
    pub(super) depth: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Origin {
    Project,
    /// A controller's own type. Clients know some of these by a fixed number.
    BuiltIn {
        number: Option<u16>,
    },
    /// A type whose members are not known. Its tags only hold their place.
    Opaque,
}

#[derive(Clone, Debug)]
pub struct Member {
    pub ty: Type,
    pub offset: u32,
    pub bit: Option<Bit>,
    pub hidden: bool,
    pub access: Access,
}

/// A BOOL that is one bit of an integer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Bit {
    pub host: Atomic,
    pub index: u8,
}

impl Type {
    pub const BOOL: Self = Self::Atomic(Atomic::Bool);
    pub const DINT: Self = Self::Atomic(Atomic::Dint);

    pub fn size(&self) -> u32 {
        match self {
            Self::Atomic(atomic) => atomic.size(),
            Self::Struct(structure) => structure.size,
            Self::Array(array) => array.size,
        }
    }

    pub fn as_atomic(&self) -> Option<Atomic> {
        match self {
            Self::Atomic(atomic) => Some(*atomic),
            _ => None,
        }
    }

    pub fn as_struct(&self) -> Option<&Arc<Struct>> {
        match self {
            Self::Struct(structure) => Some(structure),
            _ => None,
        }
    }

    pub fn as_array(&self) -> Option<&Arc<Array>> {
        match self {
            Self::Array(array) => Some(array),
            _ => None,
        }
    }

    pub fn is_bool(&self) -> bool {
        self.as_atomic() == Some(Atomic::Bool)
    }

    pub fn string_capacity(&self) -> Option<u32> {
        self.as_struct()?.string_capacity
    }

    /// An array's element type, or the type itself.
    pub fn element(&self) -> &Self {
        self.as_array().map_or(self, |array| &array.element)
    }

    /// An array's dimensions, or none.
    pub fn dimensions(&self) -> &[u32] {
        self.as_array().map_or(&[], |array| &array.dimensions)
    }
}

impl Struct {
    /// The members that have bytes of their own: neither bits of another, nor other names for one.
    pub fn stored_members(&self) -> impl Iterator<Item = (&str, &Member)> {
        let mut end = 0;
        self.members.iter().filter(move |(_, member)| {
            let is_stored = member.bit.is_none() && member.offset >= end;
            if is_stored {
                end = member.offset + member.ty.size();
            }
            is_stored
        })
    }
}

impl Array {
    pub fn length(&self) -> u32 {
        self.dimensions.iter().product()
    }
}

/// A project has one structure for each name. The size tells its string literals apart.
impl PartialEq for Type {
    fn eq(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Atomic(a), Self::Atomic(b)) => a == b,
            (Self::Struct(a), Self::Struct(b)) => {
                a.name.eq_ignore_ascii_case(&b.name) && a.size == b.size
            }
            (Self::Array(a), Self::Array(b)) => a == b,
            _ => false,
        }
    }
}

impl fmt::Display for Type {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Atomic(atomic) => atomic.fmt(f),
            Self::Struct(structure) => f.write_str(&structure.name),
            Self::Array(array) => {
                let dimensions: Vec<_> = array.dimensions.iter().map(u32::to_string).collect();
                write!(f, "{}[{}]", array.element, dimensions.join(","))
            }
        }
    }
}

impl fmt::Display for Access {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::None => "none",
            Self::ReadOnly => "read-only",
            Self::ReadWrite => "read/write",
        })
    }
}
