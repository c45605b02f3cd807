//! Operations that are too long to compile in line. Both engines call the same code for them.

use super::Type;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum MathFunction {
    Sin,
    Cos,
    Tan,
    Asin,
    Acos,
    Atan,
    Ln,
    Log10,
}

/// Addresses and lengths are in bytes. Whatever would lie outside the image is left out.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Builtin {
    Math(MathFunction),
    /// Base, exponent.
    Power,
    /// Base, exponent. The result wraps, and a negative exponent truncates it.
    IntegerPower,
    /// y, x.
    Atan2,
    /// Dividend, divisor.
    FloatRemainder,
    ToBcd,
    FromBcd,
    /// To, from, length. Goes up byte by byte, so that an overlap repeats the start.
    CopyForward,
    /// To, from, length. The result is as if the source had been read first.
    CopyWhole,
    /// To, length, pattern, size of the pattern.
    Fill,
    /// Address and length of one string, then of another. Gives -1, 0 or 1.
    CompareBytes,
}

impl Builtin {
    /// The types of the arguments and of the result. Copies and fills give 0.
    pub fn signature(self) -> (&'static [Type], Type) {
        use Type::{F64, I32, I64};
        match self {
            Self::Math(_) => (&[F64], F64),
            Self::Power | Self::Atan2 | Self::FloatRemainder => (&[F64, F64], F64),
            Self::IntegerPower => (&[I64, I64], I64),
            Self::ToBcd | Self::FromBcd => (&[I64], I64),
            Self::CopyForward | Self::CopyWhole => (&[I32, I32, I32], I32),
            Self::Fill => (&[I32, I32, I64, I32], I32),
            Self::CompareBytes => (&[I32, I32, I32, I32], I32),
        }
    }
}
