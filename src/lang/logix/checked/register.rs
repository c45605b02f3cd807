//! The task's registers that belong to this dialect.

use crate::ir::registers::DIALECT;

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
