//! dinrail, an open PLC server.
//!
//! Most of it is used through the `dinrail` command, whose entry point is [`main`]. Another program
//! can also load a [`Project`], and run its logic on a simulated clock: see `examples/batch_time.rs`.
//! `docs/architecture.md` has the map of the modules.

mod cli;
mod controller;
mod embed;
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
mod text;

pub use cli::main;
pub use embed::{Error, Project, Simulator, Value};
