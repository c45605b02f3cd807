//! Modbus TCP: framing, the checks that a request must pass before it is decoded, and replies.

mod frame;
pub mod reply;
mod request;

pub use frame::{Frame, Garbage, MAX_PDU_SIZE};
pub use request::check;

/// Function codes.
pub mod function {
    pub const READ_COILS: u8 = 1;
    pub const READ_DISCRETE_INPUTS: u8 = 2;
    pub const READ_HOLDING_REGISTERS: u8 = 3;
    pub const READ_INPUT_REGISTERS: u8 = 4;
    pub const WRITE_COIL: u8 = 5;
    pub const WRITE_REGISTER: u8 = 6;
    pub const WRITE_COILS: u8 = 15;
    pub const WRITE_REGISTERS: u8 = 16;
    pub const MASK_WRITE_REGISTER: u8 = 22;
    pub const READ_WRITE_REGISTERS: u8 = 23;
    pub const ENCAPSULATED: u8 = 43;

    /// The one kind of function 43 that is served.
    pub const DEVICE_IDENTIFICATION: u8 = 14;
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Exception {
    IllegalFunction = 1,
    IllegalAddress = 2,
    IllegalValue = 3,
    DeviceFailure = 4,
    Busy = 6,
}
