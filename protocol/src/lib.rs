//! EtherNet/IP, CIP, PCCC and Modbus TCP as bytes and state machines.
//!
//! Nothing here opens a socket, reads a clock or knows a tag. No input makes a parser panic: every
//! count is checked against the bytes that are there before it is used.
//!
//! This crate is an inner part of `dinrail` and changes with it. It has no public API.
#![doc(hidden)]

pub mod cip;
pub mod enip;
pub mod modbus;
pub mod pccc;

/// Parsers only need to say that they failed: the caller knows which status that means.
type Parsed<'a, T> = nom::IResult<&'a [u8], T, ()>;
