//! The real binary, over raw sockets. The clients here share no code with the server's codec.

mod cli_client;
mod enip_client;
mod http_client;
mod modbus_client;
#[path = "../../protocol/tests/codec/notation.rs"]
mod notation;
mod server;
mod socket_client;

#[cfg(target_os = "linux")]
mod access;
mod browsing;
mod class1;
mod clock;
mod commands;
mod connections;
#[cfg(unix)]
mod damaged_state;
mod debugging;
mod faults;
#[cfg(target_os = "linux")]
mod host;
mod http;
mod identity;
mod iec_library;
mod iec_modbus;
#[cfg(unix)]
mod iec_state;
mod lifecycle;
#[cfg(target_os = "linux")]
mod limits;
mod logic;
mod logicview;
mod messages;
mod messaging;
mod modbus_functions;
mod modbus_map;
mod noise;
mod objects;
mod online_change;
mod outputs;
mod ponto;
mod protection;
mod refusals;
#[cfg(unix)]
mod retained_state;
mod serial;
mod sockets;
mod store;
mod tag_services;

/// Tags of every kind, and no logic that changes them.
const PLANT: &str = include_str!("plant.L5K");
/// IEC variables of every kind.
const KILN: &str = include_str!("kiln.st");
/// Faults and an alarm, each of which a client's write sets off.
const FRAGILE: &str = include_str!("fragile.L5K");
