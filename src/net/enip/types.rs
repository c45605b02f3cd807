//! The codes that types and access have on the wire, in both directions.

use dinrail_protocol::cip::symbol::access;

use crate::tags::{Access, Atomic, Type};

pub fn code(atomic: Atomic) -> u16 {
    match atomic {
        Atomic::Dt => 0xC0,
        Atomic::Bool => 0xC1,
        Atomic::Sint => 0xC2,
        Atomic::Int => 0xC3,
        Atomic::Dint => 0xC4,
        Atomic::Lint => 0xC5,
        Atomic::Usint => 0xC6,
        Atomic::Uint => 0xC7,
        Atomic::Udint => 0xC8,
        Atomic::Ulint => 0xC9,
        Atomic::Real => 0xCA,
        Atomic::Lreal => 0xCB,
        Atomic::Ldt => 0xCC,
        Atomic::Dword => 0xD3,
        Atomic::Time32 => 0xD6,
        Atomic::Time => 0xD7,
        Atomic::Ltime => 0xDF,
    }
}

pub fn atomic(wanted: u16) -> Option<Atomic> {
    Atomic::ALL.into_iter().find(|&atomic| code(atomic) == wanted)
}

/// On the wire a BOOL array is an array of DWORDs: in listings, in counts and in indexes.
pub fn on_the_wire(ty: &Type) -> Type {
    let words =
        || Type::Atomic(Atomic::Dword).with_dimensions(&[ty.size() / Atomic::Dword.size()]).ok();
    ty.as_array()
        .filter(|array| array.element.is_bool())
        .and_then(|_| words())
        .unwrap_or_else(|| ty.clone())
}

pub fn access_code(access: Access) -> u8 {
    match access {
        Access::ReadWrite => access::READ_WRITE,
        Access::ReadOnly => access::READ_ONLY,
        Access::None => access::NONE,
    }
}

pub fn access(code: u8) -> Access {
    match code {
        access::READ_ONLY => Access::ReadOnly,
        access::NONE => Access::None,
        _ => Access::ReadWrite,
    }
}
