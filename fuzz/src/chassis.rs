//! What a session needs of a controller: an identity, and a list of connections.

use std::cell::{Cell, RefCell};
use std::collections::HashSet;
use std::net::{Ipv4Addr, SocketAddrV4};

use dinrail_protocol::cip::Status;
use dinrail_protocol::cip::connection::Triad;
use dinrail_protocol::cip::identity::Identity;
use dinrail_protocol::enip::{Device, PORT, Session};

use crate::wire::HANDLE;

#[derive(Default)]
pub struct Chassis {
    open: RefCell<HashSet<Triad>>,
    last_id: Cell<u32>,
}

impl Chassis {
    pub fn session(&self) -> Session<'_, Self> {
        Session::new(self, SocketAddrV4::new(Ipv4Addr::LOCALHOST, PORT), HANDLE)
    }

    pub fn has_connections(&self) -> bool {
        !self.open.borrow().is_empty()
    }
}

impl Device for Chassis {
    fn identity(&self) -> Identity {
        Identity {
            vendor: 1,
            device_type: 14,
            product_code: 168,
            revision: (36, 11),
            status: 0x3060,
            serial: 1,
            product_name: "1756-L85E/B".to_owned(),
        }
    }

    fn is_in_slot(&self, slot: u8) -> bool {
        slot == 0
    }

    fn open_connection(&self, triad: Triad) -> Result<u32, Status> {
        if !self.open.borrow_mut().insert(triad) {
            return Err(Status::CONNECTION_IN_USE);
        }
        self.last_id.update(|id| id + 1);
        Ok(self.last_id.get())
    }

    fn close_connection(&self, triad: Triad) {
        assert!(self.open.borrow_mut().remove(&triad), "closed twice");
    }
}
