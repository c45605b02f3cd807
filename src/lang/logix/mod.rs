//! Rockwell Logix 5000. A project passes through four stages:
//!
//! 1. `l5x` reads the file into the [`export`] model, which keeps logic and values as text;
//! 2. `declare` lays out types and tags, and fills in the initial image;
//! 3. `check` resolves and types all logic, giving the [`checked`] model;
//! 4. `emit` turns that into IR. It cannot fail.
//!
//! `instructions` has the one table that the last two both go by.

mod assemble;
mod check;
mod checked;
mod declare;
mod emit;
mod export;
mod instructions;
mod l5x;
mod processor;
mod rung;

use super::diagnostics::Report;
use crate::ir::Project;

pub fn compile_l5x(text: &str, report: &mut Report) -> Option<Project> {
    assemble::project(&l5x::read(text, report)?, report)
}
