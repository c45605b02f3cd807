//! The objects that have one instance: identity, router, name, mode, fault logs, clock and port.

use std::net::Ipv4Addr;

use dinrail_protocol::cip::attributes::{self, Attributes};
use dinrail_protocol::cip::history::{self, HistoryEntry};
use dinrail_protocol::cip::port::{EthernetLink, TcpIpInterface};
use dinrail_protocol::cip::{Reply, Request, Status, class, service};
use dinrail_protocol::pccc;

use super::controller_objects::{FaultLog, Time};
use super::node::{MAX_CONNECTIONS, Node};
use super::{Device, data_files, overrides};
use crate::controller::{ModeError, Reset};
use crate::ir::Severity;
use crate::store::journal::{Entry, Fault, timestamp};
use crate::store::{Store, Unavailable};

const CLASSES: &[u32] = &[
    class::IDENTITY,
    class::MESSAGE_ROUTER,
    class::CONNECTION_MANAGER,
    class::CONTROLLER_NAME,
    pccc::CLASS,
    class::PROGRAM,
    class::SYMBOL,
    class::TEMPLATE,
    class::FAULT_LOG,
    class::WALL_CLOCK,
    class::CONTROLLER,
    class::CHANGE_DETECTION,
    class::TCP_IP_INTERFACE,
    class::ETHERNET_LINK,
    class::FAULT_HISTORY,
    class::RESTART,
    class::OVERRIDES,
    class::CYCLE,
];

/// `client` is who asks, for the audit trail.
pub async fn serve(
    device: &Device,
    client: &str,
    class: u32,
    attribute: Option<u32>,
    request: &Request<'_>,
) -> Result<Vec<u8>, Status> {
    let (store, call) =
        (&device.store, Call { service: request.service, attribute, data: request.data.to_vec() });
    let busy = |_: Unavailable| Status::BUSY;
    let data = match (class, request.service) {
        (class::IDENTITY, _) => return call.on(&mut device.node.identity()),
        (class::MESSAGE_ROUTER, _) => return call.on(&mut Router(&device.node)),
        (class::CONTROLLER_NAME, _) => return call.on(&mut Name(&store.project.name)),
        (class::CHANGE_DETECTION, _) => return call.on(&mut device.fingerprint()),
        (class::TCP_IP_INTERFACE, _) => {
            let address = device.node.address.get().copied().unwrap_or(Ipv4Addr::UNSPECIFIED);
            return call.on(&mut TcpIpInterface { address });
        }
        (class::ETHERNET_LINK, _) => {
            return call.on(&mut EthernetLink { serial: device.node.identity().serial });
        }
        (class::OVERRIDES, _) => return overrides::serve(store, client, attribute, request).await,
        (class::WALL_CLOCK, _) => return serve_clock(store, client, call).await.map_err(busy)?,
        (class::FAULT_LOG, service::RESET) => {
            store.clear_faults(client).await.map(|()| Vec::new()).map_err(busy)?
        }
        (class::FAULT_LOG, _) => {
            return store
                .between_scans(move |pause| call.on(&mut FaultLog(pause)))
                .await
                .map_err(busy)?;
        }
        (pccc::CLASS, pccc::EXECUTE) => data_files::execute(store, request.data).await?,
        (class::FAULT_HISTORY, service::READ_HISTORY) => {
            next_fault(store, history::parse_revision(request.data)?)
        }
        (class::CONTROLLER, service::START | service::STOP) => {
            let runs = request.service == service::START;
            store.set_running(runs, client).await.map_err(busy)?.map_err(refusal)?;
            Vec::new()
        }
        (class::CYCLE, service::START) => {
            let scans = *request.data.first().ok_or(Status::NOT_ENOUGH_DATA)? != 0;
            store.cycle(scans, client).await.map_err(busy)?.map_err(refusal)?;
            Vec::new()
        }
        (class::RESTART, service::RESET) => {
            let kind = request.data.first().ok_or(Status::NOT_ENOUGH_DATA)?;
            let kind = Reset::from_repr(*kind).ok_or(Status::INVALID_VALUE)?;
            store.reset(kind, client).await.map_err(busy)?.map_err(refusal)?;
            Vec::new()
        }
        _ if CLASSES.contains(&class) => return Err(Status::UNKNOWN_SERVICE),
        _ => return Err(Status::UNKNOWN_DESTINATION),
    };
    let mut reply = Vec::new();
    Reply { service: request.service, status: Status::SUCCESS, data: &data }.emit(&mut reply);
    Ok(reply)
}

fn refusal(error: ModeError) -> Status {
    match error {
        ModeError::Faulted => Status::STATE_CONFLICT,
        ModeError::Locked => Status::KEY_CONFLICT,
    }
}

async fn serve_clock(
    store: &Store,
    client: &str,
    call: Call,
) -> Result<Result<Vec<u8>, Status>, Unavailable> {
    let served = store.between_scans(move |pause| {
        let before = pause.controller.wall_clock();
        let reply = call.on(&mut Time(pause));
        let after = pause.controller.wall_clock();
        (reply, (after != before).then(|| after.utc(&pause.clock)))
    });
    let (reply, new_time) = served.await?;
    if let Some(time) = new_time {
        // Otherwise this entry and the next could still be stamped by the old clock.
        store.catch_up().await?;
        store.journal.audit(client, format!("set the clock, which now shows {}", timestamp(time)));
    }
    Ok(reply)
}

/// The entry that changed first after a revision, or nothing.
fn next_fault(store: &Store, revision: u64) -> Vec<u8> {
    let logs = store.journal.logs();
    let next =
        logs.faults().filter(|entry| entry.revision > revision).min_by_key(|entry| entry.revision);
    next.map(|entry| HistoryEntry::from(entry).to_bytes()).unwrap_or_default()
}

impl From<&Entry<Fault>> for HistoryEntry {
    fn from(Entry { id, revision, record }: &Entry<Fault>) -> Self {
        Self {
            id: *id,
            revision: *revision,
            time: record.time.as_microsecond(),
            last_time: record.last_time.as_microsecond(),
            count: record.count,
            kind: record.kind,
            code: record.code,
            is_major: record.severity == Severity::Major,
            stopped: record.stopped,
            cleared: record.cleared,
            location: record.location.clone(),
            message: record.message.clone(),
            place: record.place.clone().map(|place| (place.routine, place.part)),
        }
    }
}

struct Call {
    service: u8,
    attribute: Option<u32>,
    data: Vec<u8>,
}

impl Call {
    fn on(&self, object: &mut impl Attributes) -> Result<Vec<u8>, Status> {
        let mut reply = Vec::new();
        attributes::serve(object, self.service, self.attribute, &self.data, &mut reply)?;
        Ok(reply)
    }
}

struct Router<'a>(&'a Node);

impl Attributes for Router<'_> {
    /// Attribute 4 is left out, because rust-ethernet-ip would take it for a packet size.
    fn get(&self, id: u16) -> Option<Vec<u8>> {
        let word = |count: usize| (count as u16).to_le_bytes().to_vec();
        match id {
            1 => {
                let classes: Vec<_> = CLASSES.iter().map(|&class| class as u16).collect();
                Some(attributes::emit_ids(&classes))
            }
            2 => Some(word(MAX_CONNECTIONS)),
            3 => Some(word(self.0.open_connections())),
            _ => None,
        }
    }

    fn get_all(&self) -> Option<Vec<u8>> {
        Some(self.get_in_order())
    }
}

struct Name<'a>(&'a str);

impl Attributes for Name<'_> {
    fn get(&self, id: u16) -> Option<Vec<u8>> {
        (id == 1).then(|| [&(self.0.len() as u16).to_le_bytes(), self.0.as_bytes()].concat())
    }

    fn get_all(&self) -> Option<Vec<u8>> {
        // What a controller sends after the name. Its meaning is not published.
        const TRAILER: [u8; 14] = [0, 0, 0, 0, 2, 0, 1, 0, 0x64, 0, 2, 0, 9, 0];
        Some([&self.get(1)?[..], &TRAILER].concat())
    }
}
