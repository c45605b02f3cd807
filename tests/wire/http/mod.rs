//! The HTTP server.

mod control;
mod description;
mod guard;
mod status;
mod tags;
