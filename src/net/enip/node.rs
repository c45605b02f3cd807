//! The controller as a node of the network: its identity and its connections, whatever its project.

use std::net::{IpAddr, Ipv4Addr};
use std::sync::atomic::{AtomicU32, Ordering};
use std::sync::{Arc, OnceLock};

use dashmap::{DashMap, DashSet};
use dinrail_protocol::cip::Status;
use dinrail_protocol::cip::connection::Triad;
use dinrail_protocol::cip::identity::{Identity, MAX_NAME_LENGTH};
use serde::Deserialize;

use crate::ir;
use crate::store::Handle;

/// Over all sessions.
pub(super) const MAX_CONNECTIONS: usize = 4096;
const MAX_CONNECTIONS_PER_ADDRESS: usize = 2048;

const ROCKWELL: u16 = 1;
const PROGRAMMABLE_CONTROLLER: u16 = 14;

/// Below this firmware some clients read physical addresses, which only real hardware has.
const OLDEST_FIRMWARE: u8 = 21;

/// What the configuration changes of the project's identity.
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct IdentitySettings {
    vendor: Option<u16>,
    product_name: Option<String>,
    product_code: Option<u16>,
    revision: Option<String>,
    serial: Option<u32>,
    slot: Option<u8>,
}

impl IdentitySettings {
    /// The identity, and the controller's slot.
    pub fn apply(&self, device: &ir::Device) -> anyhow::Result<(Identity, u8)> {
        let is_valid = |name: &String| name.is_ascii() && name.len() <= MAX_NAME_LENGTH;
        anyhow::ensure!(
            self.product_name.as_ref().is_none_or(is_valid),
            "identity.product_name must have at most {MAX_NAME_LENGTH} ASCII characters"
        );
        let revision = self.revision.as_ref().map(|text| {
            parse_revision(text)
                .ok_or_else(|| anyhow::anyhow!("identity.revision {text:?} is not like \"33.11\""))
        });
        let exported = identity(device);
        let identity = Identity {
            vendor: self.vendor.unwrap_or(exported.vendor),
            product_code: self.product_code.unwrap_or(exported.product_code),
            revision: revision.transpose()?.unwrap_or(exported.revision),
            serial: self.serial.unwrap_or(exported.serial),
            product_name: self.product_name.clone().unwrap_or(exported.product_name),
            ..exported
        };
        Ok((identity, self.slot.unwrap_or(device.slot)))
    }
}

fn identity(device: &ir::Device) -> Identity {
    Identity {
        vendor: ROCKWELL,
        device_type: PROGRAMMABLE_CONTROLLER,
        product_code: device.product_code,
        revision: (device.revision.0.max(OLDEST_FIRMWARE), device.revision.1),
        status: 0,
        serial: device.serial,
        product_name: device.product_name.clone(),
    }
}

fn parse_revision(text: &str) -> Option<(u8, u8)> {
    let (major, minor) = text.split_once('.').unwrap_or((text, "1"));
    Some((major.trim().parse().ok()?, minor.trim().parse().ok()?))
}

pub struct Node {
    executor: Arc<Handle>,
    /// Where the server listens, once it does.
    pub(super) address: OnceLock<Ipv4Addr>,
    identity: Identity,
    slot: u8,
    connections: DashSet<Triad>,
    /// How many of them each address has.
    shares: DashMap<IpAddr, usize>,
    last_id: AtomicU32,
}

impl Node {
    pub fn new(executor: Arc<Handle>, identity: Identity, slot: u8) -> Self {
        let (address, connections, shares, last_id) = Default::default();
        Self { executor, address, identity, slot, connections, shares, last_id }
    }

    /// With a project's own identity.
    pub fn as_exported(executor: Arc<Handle>, device: &ir::Device) -> Self {
        Self::new(executor, identity(device), device.slot)
    }

    pub(super) fn open_connections(&self) -> usize {
        self.connections.len()
    }

    /// A number that is never 0. Connection ids come from the same series.
    pub(super) fn new_session_handle(&self) -> u32 {
        self.last_id.fetch_add(1, Ordering::Relaxed) % u32::MAX + 1
    }

    pub(super) fn identity(&self) -> Identity {
        Identity { status: self.executor.status_word(), ..self.identity.clone() }
    }

    /// Slot 0 always answers, because that is where clients look unless they are told otherwise.
    pub(super) fn is_in_slot(&self, slot: u8) -> bool {
        slot == 0 || slot == self.slot
    }
}

/// The node, as a session from one address reaches it.
pub(super) struct Visit<'a> {
    pub node: &'a Node,
    pub peer: IpAddr,
}

impl dinrail_protocol::enip::Device for Visit<'_> {
    fn identity(&self) -> Identity {
        self.node.identity()
    }

    fn is_in_slot(&self, slot: u8) -> bool {
        self.node.is_in_slot(slot)
    }

    fn open_connection(&self, triad: Triad) -> Result<u32, Status> {
        let Node { connections, shares, .. } = self.node;
        let share = shares.get(&self.peer).map_or(0, |share| *share);
        if connections.len() >= MAX_CONNECTIONS || share >= MAX_CONNECTIONS_PER_ADDRESS {
            return Err(Status::OUT_OF_CONNECTIONS);
        }
        if !connections.insert(triad) {
            return Err(Status::CONNECTION_IN_USE);
        }
        *shares.entry(self.peer).or_default() += 1;
        Ok(self.node.new_session_handle())
    }

    fn close_connection(&self, triad: Triad) {
        self.node.connections.remove(&triad);
        self.node.shares.remove_if_mut(&self.peer, |_, share| {
            *share -= 1;
            *share == 0
        });
    }
}
