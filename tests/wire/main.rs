//! The real binary, over raw sockets. The clients here share no code with the server's codec.

mod enip_client;
mod modbus_client;
#[path = "../../protocol/tests/codec/notation.rs"]
mod notation;
mod server;

mod browsing;
mod clock;
mod commands;
mod identity;
mod lifecycle;
mod messaging;
mod modbus_functions;
mod modbus_map;
mod noise;
mod refusals;
mod store;
mod tag_services;

/// Tags of every kind, and no logic that changes them.
const PLANT: &str = include_str!("plant.L5K");
