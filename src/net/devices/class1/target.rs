//! The target's side: the connections that others open to the adapters and the produced tags.

use std::collections::HashMap;
use std::net::IpAddr;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use dinrail_protocol::cip::Status;
use dinrail_protocol::cip::connection::Triad;
use dinrail_protocol::cip::cyclic::{self, Application, Grant, Petition};
use dinrail_protocol::enip::channel::Content;
use tokio::sync::watch;
use tokio::task::JoinHandle;

use super::adapter::Claim;
use super::offers::{Offer, Offers, Source};
use super::pump::{End, Pump};
use super::{AdapterPlan, Order, Ports};
use crate::controller::{Condition, DeviceState};
use crate::net::Permission;
use crate::net::devices::Health;
use crate::net::devices::station::SafeImage;
use crate::store::Store;

const MAX_CONNECTIONS: usize = 512;
const MAX_CONNECTIONS_PER_ADDRESS: usize = 256;

pub struct Target {
    ports: Arc<Ports>,
    table: Mutex<Table>,
}

#[derive(Default)]
struct Table {
    /// Absent once the controller is ending.
    offers: Option<Offers>,
    /// By a number that is never used again.
    connections: HashMap<u64, Accepted>,
    last_key: u64,
}

struct Accepted {
    triad: Triad,
    peer: IpAddr,
    permission: Permission,
    application: Application,
    offer: Offer,
    orders: watch::Sender<Order>,
    task: JoinHandle<()>,
}

/// The target, as one TCP connection reaches it.
pub struct Door {
    target: Arc<Target>,
    local: IpAddr,
    peer: IpAddr,
    permission: Permission,
    has_opened: AtomicBool,
}

impl Target {
    pub(in crate::net::devices) fn new(ports: Arc<Ports>) -> Self {
        Self { ports, table: Mutex::default() }
    }

    pub fn door(self: Arc<Self>, local: IpAddr, peer: IpAddr, permission: Permission) -> Door {
        Door { target: self, local, peer, permission, has_opened: AtomicBool::new(false) }
    }

    /// A connection goes on if the new edition has what it names, with the same sizes.
    pub(in crate::net::devices) fn follow(
        &self,
        adapters: Vec<(usize, Arc<Health>, AdapterPlan)>,
        store: &Arc<Store>,
    ) {
        let mut table = self.lock();
        let offers = Offers::new(adapters, store, table.offers.take());
        let mut unfit = Vec::new();
        for (&key, accepted) in &mut table.connections {
            match offers.find(&accepted.application, accepted.permission) {
                Ok(offer) if offer.formats == accepted.offer.formats => {
                    accepted.orders.send_replace(Order::Run(offer.tie.clone()));
                    accepted.offer = offer;
                }
                _ => unfit.push(key),
            }
        }
        table.offers = Some(offers);
        unfit.into_iter().for_each(|key| table.remove(key, None));
    }

    pub(in crate::net::devices) async fn stop(&self, safe: Arc<SafeImage>) {
        let Table { connections, .. } = std::mem::take(&mut *self.lock());
        for Accepted { orders, task, .. } in connections.into_values() {
            orders.send_replace(Order::End(safe.clone()));
            _ = task.await;
        }
    }

    async fn serve(self: Arc<Self>, key: u64, mut pump: Pump, mut orders: watch::Receiver<Order>) {
        match pump.run(&mut orders, |content| self.lock().deliver(key, content)).await {
            End::TimedOut => self.lock().remove(key, Some(Condition::TIMED_OUT)),
            End::Ordered(safe) => pump.send_idle(&safe).await,
            End::Dropped => {}
        }
    }

    fn lock(&self) -> MutexGuard<'_, Table> {
        self.table.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Table {
    fn claims_on(&self, source: &Source) -> impl Iterator<Item = Claim> {
        let offers = self.connections.values().map(|accepted| &accepted.offer);
        offers.filter(move |offer| offer.source == *source).map(|offer| offer.claim)
    }

    fn admit(&self, triad: Triad, peer: IpAddr, offer: &Offer) -> Result<(), Status> {
        let claims = || self.claims_on(&offer.source);
        let share = self.connections.values().filter(|accepted| accepted.peer == peer).count();
        if self.connections.values().any(|accepted| accepted.triad == triad) {
            Err(Status::CONNECTION_IN_USE)
        } else if offer.claim == Claim::Owner && claims().any(|claim| claim == Claim::Owner) {
            Err(Status::OWNERSHIP_CONFLICT)
        } else if offer.claim == Claim::ListenOnly && claims().next().is_none() {
            Err(Status::NOTHING_TO_LISTEN_TO)
        } else if claims().count() >= offer.max_connections {
            Err(Status::OBJECT_OUT_OF_CONNECTIONS)
        } else if self.connections.len() >= MAX_CONNECTIONS || share >= MAX_CONNECTIONS_PER_ADDRESS
        {
            Err(Status::OUT_OF_CONNECTIONS)
        } else {
            Ok(())
        }
    }

    fn deliver(&self, key: u64, content: Content<'_>) {
        if let Some(clerk) = self.connections.get(&key).and_then(|it| it.offer.clerk.as_ref()) {
            clerk.receive(content);
        }
    }

    /// Those that only listen end with the last one that they listen to.
    fn remove(&mut self, key: u64, fault_code: Option<u16>) {
        let Some(Accepted { offer, peer, .. }) = self.connections.remove(&key) else { return };
        tracing::debug!("the class 1 connection from {peer} has ended");
        if self.claims_on(&offer.source).all(|claim| claim == Claim::ListenOnly) {
            self.connections.retain(|_, other| other.offer.source != offer.source);
        }
        let mut others = self.connections.values().map(|accepted| &accepted.offer);
        let has_successor =
            others.any(|other| other.source == offer.source && other.clerk.is_some());
        match (offer.clerk.as_ref().filter(|_| !has_successor), fault_code) {
            (Some(clerk), Some(code)) => clerk.note_loss(code, format!("{peer} has fallen silent")),
            (Some(clerk), None) => clerk.note(DeviceState::Connecting),
            (None, _) => {}
        }
    }
}

impl cyclic::Target for Door {
    fn open(&self, petition: &Petition<'_>) -> Result<Grant, Status> {
        let peer = self.peer;
        self.accept(petition)
            .inspect(|_| tracing::debug!("{peer} has opened a class 1 connection"))
            .inspect_err(|status| tracing::debug!("{peer} gets no class 1 connection: {status}"))
    }

    /// Only the host that has opened a connection can close it.
    fn close(&self, triad: Triad) -> bool {
        let mut table = self.target.lock();
        let mut connections = table.connections.iter();
        let found = connections.find(|(_, it)| (it.triad, it.peer) == (triad, self.peer));
        found.map(|(&key, _)| key).map(|key| table.remove(key, None)).is_some()
    }
}

impl Door {
    pub fn has_opened(&self) -> bool {
        self.has_opened.load(Ordering::Relaxed)
    }

    fn accept(&self, petition: &Petition<'_>) -> Result<Grant, Status> {
        let (mut table, triad) = (self.target.lock(), petition.triad());
        let (peer, permission, application) =
            (self.peer, self.permission, petition.application.clone());
        let offer = table.offers.as_ref().ok_or(Status::BUSY)?.find(&application, permission)?;
        let mut terms = petition.terms(offer.formats.0, offer.formats.1, 0)?;
        table.admit(triad, peer, &offer)?;
        let outlet = self.target.ports.outlet(self.local, peer);
        let mut outlet = outlet.map_err(|_| Status::OUT_OF_CONNECTIONS)?;
        terms.received_id = outlet.listen_for_any();
        let grant = Grant { output_id: terms.received_id, port: outlet.port() };

        table.last_key += 1;
        let (key, pump) =
            (table.last_key, Pump::new(terms, outlet, petition.port, offer.tie.clone()));
        let (orders, ordered) = watch::channel(Order::Run(offer.tie.clone()));
        let task = tokio::spawn(self.target.clone().serve(key, pump, ordered));
        let accepted = Accepted { triad, peer, permission, application, offer, orders, task };
        table.connections.insert(key, accepted);
        self.has_opened.store(true, Ordering::Relaxed);
        Ok(grant)
    }
}
