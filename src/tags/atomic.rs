//! The types that have no members.

use std::fmt;
use std::ops::RangeInclusive;

/// The numbers are ordered by rank: of two operands, the greater one's type is the working type.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Atomic {
    Bool,
    Sint,
    Usint,
    Int,
    Uint,
    Dint,
    Udint,
    Lint,
    Ulint,
    Real,
    Lreal,
    /// Thirty-two bits that are not a number: the unit of BOOL arrays.
    Dword,
    /// Microseconds.
    Time32,
    /// Microseconds.
    Time,
    /// Nanoseconds.
    Ltime,
    /// Microseconds since 1970.
    Dt,
    /// Nanoseconds since 1970.
    Ldt,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Class {
    Bool,
    Signed,
    Unsigned,
    Float,
}

impl Atomic {
    pub const ALL: [Self; 17] = {
        use Atomic::*;
        [
            Bool, Sint, Usint, Int, Uint, Dint, Udint, Lint, Ulint, Real, Lreal, Dword, Time32,
            Time, Ltime, Dt, Ldt,
        ]
    };

    const fn facts(self) -> (&'static str, u32, Class) {
        match self {
            Self::Bool => ("BOOL", 1, Class::Bool),
            Self::Sint => ("SINT", 1, Class::Signed),
            Self::Usint => ("USINT", 1, Class::Unsigned),
            Self::Int => ("INT", 2, Class::Signed),
            Self::Uint => ("UINT", 2, Class::Unsigned),
            Self::Dint => ("DINT", 4, Class::Signed),
            Self::Udint => ("UDINT", 4, Class::Unsigned),
            Self::Lint => ("LINT", 8, Class::Signed),
            Self::Ulint => ("ULINT", 8, Class::Unsigned),
            Self::Real => ("REAL", 4, Class::Float),
            Self::Lreal => ("LREAL", 8, Class::Float),
            Self::Dword => ("DWORD", 4, Class::Unsigned),
            Self::Time32 => ("TIME32", 4, Class::Signed),
            Self::Time => ("TIME", 8, Class::Signed),
            Self::Ltime => ("LTIME", 8, Class::Signed),
            Self::Dt => ("DT", 8, Class::Signed),
            Self::Ldt => ("LDT", 8, Class::Signed),
        }
    }

    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|atomic| atomic.name().eq_ignore_ascii_case(name))
    }

    pub const fn name(self) -> &'static str {
        self.facts().0
    }

    pub const fn size(self) -> u32 {
        self.facts().1
    }

    pub const fn bits(self) -> u32 {
        self.size() * 8
    }

    pub const fn class(self) -> Class {
        self.facts().2
    }

    pub fn is_integer(self) -> bool {
        matches!(self.class(), Class::Signed | Class::Unsigned)
    }

    pub fn is_float(self) -> bool {
        self.class() == Class::Float
    }

    /// The plain number that has the same bits.
    pub fn as_number(self) -> Self {
        match self {
            Self::Dword => Self::Udint,
            Self::Time32 => Self::Dint,
            Self::Time | Self::Ltime | Self::Dt | Self::Ldt => Self::Lint,
            plain => plain,
        }
    }

    /// The values of a BOOL or an integer type.
    pub fn range(self) -> RangeInclusive<i128> {
        let values = 1_i128 << self.bits();
        match self.class() {
            Class::Bool => 0..=1,
            Class::Unsigned => 0..=values - 1,
            Class::Signed | Class::Float => -values / 2..=values / 2 - 1,
        }
    }

    /// The integer of this type that has the same low bits as `value`.
    pub fn wrap(self, value: i128) -> i128 {
        let (least, greatest) = self.range().into_inner();
        value.wrapping_sub(least).rem_euclid(greatest - least + 1) + least
    }
}

impl fmt::Display for Atomic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}
