//! The servers and the client: thin shells of tokio around the `dinrail-protocol` crate.

pub mod devices;
pub mod enip;
mod gate;
pub mod http;
mod listener;
pub mod modbus;
mod patience;
mod routes;
pub mod serial;
pub mod sockets;

pub use gate::Gate;
pub use listener::{AllowList, Listener, Permission, Policy, Traffic};
pub use routes::{Network, Routes, Target};
