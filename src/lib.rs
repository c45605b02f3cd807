//! dinrail, an open PLC server.
//!
//! Its interface is the `dinrail` command, so this library offers only that command's entry point.
//! `docs/architecture.md` has the map of the modules.

mod cli;
mod controller;
mod engine;
#[cfg(feature = "fuzzing")]
#[doc(hidden)]
pub mod fuzzing;
mod ir;
mod lang;
mod net;
mod report;
mod scenario;
mod settings;
mod store;
mod tags;

pub use cli::main;
