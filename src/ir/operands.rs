//! What an instruction reads and does, for the passes that rewrite code.

use super::{Address, Instruction, Operation, Value};

/// Calls `visit` on each value that an operation or an instruction uses, by whichever reference.
macro_rules! visitors {
    ($name:ident, $($mut:tt)?) => {
        impl Address {
            fn $name(&$($mut)? self, visit: impl FnMut(&$($mut)? Value)) {
                (&$($mut)? self.dynamic).into_iter().for_each(visit);
            }
        }

        impl Operation {
            pub(super) fn $name(&$($mut)? self, mut visit: impl FnMut(&$($mut)? Value)) {
                match self {
                    Self::Constant(_) | Self::Parameter(_) | Self::Get(_) => {}
                    Self::Load(_, address) | Self::Address(address) => address.$name(visit),
                    Self::Unary(_, operand) | Self::Convert(_, operand) => visit(operand),
                    Self::Binary(_, left, right)
                    | Self::Compare(_, _, left, right)
                    | Self::Overflows(_, _, left, right) => {
                        [left, right].into_iter().for_each(visit)
                    }
                    Self::Select(condition, then, otherwise) => {
                        [condition, then, otherwise].into_iter().for_each(visit)
                    }
                    Self::Builtin(_, arguments) => arguments.into_iter().for_each(visit),
                }
            }
        }

        impl Instruction {
            pub(super) fn $name(&$($mut)? self, mut visit: impl FnMut(&$($mut)? Value)) {
                match self {
                    Self::Let(_, operation) => operation.$name(visit),
                    Self::Set(_, value) => visit(value),
                    Self::Store(_, address, value) => {
                        visit(value);
                        address.$name(visit);
                    }
                    Self::Call(_, arguments) | Self::Request(_, arguments) => {
                        arguments.into_iter().for_each(visit)
                    }
                    Self::SafePoint(_, mirrors) => {
                        mirrors.into_iter().for_each(|mirror| mirror.address.$name(&mut visit))
                    }
                }
            }
        }
    };
}

visitors!(for_operands,);
visitors!(change_operands, mut);

impl Instruction {
    /// The address that it loads from or stores to.
    pub fn accessed(&self) -> Option<Address> {
        match *self {
            Self::Let(_, Operation::Load(_, address)) | Self::Store(_, address, _) => Some(address),
            _ => None,
        }
    }

    /// Whether it can read or write memory that it does not name.
    pub(super) fn is_opaque(&self) -> bool {
        match self {
            Self::Let(_, Operation::Builtin(builtin, _)) => builtin.uses_memory(),
            Self::Let(..) | Self::Set(..) | Self::Store(..) => false,
            Self::Call(..) | Self::Request(..) | Self::SafePoint(..) => true,
        }
    }
}
