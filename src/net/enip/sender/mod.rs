//! Sends the project's messages. Each MESSAGE tag has a task, which keeps its connection.

mod destination;
mod files;
mod session;
mod sockets;
mod transfer;
mod variable;
mod wire;

use std::collections::{HashMap, HashSet};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use dinrail_protocol::cip::Status;
use dinrail_protocol::pccc;
use tokio::sync::{mpsc, watch};

pub use self::destination::{Destination, addresses, first_address};
pub use self::session::Session;
pub use self::sockets::ask_sockets;
pub use self::transfer::deliver;
#[cfg(feature = "fuzzing")]
pub use self::transfer::{Carrier, run as carry_over};
use self::wire::Wire;
use super::Device;
use crate::controller::{Failure, Outcome, Outgoing};
use crate::ir::message::Message;
use crate::net::sockets::Sockets;
use crate::net::{Gate, Routes, Target};
use crate::text::printable;

/// Before a peer that cannot be reached is reported, so that polling it is no flood.
const RESPITE: Duration = Duration::from_millis(100);
/// A program can compute any number of addresses.
const MAX_WARNINGS: usize = 1000;

/// Of one edition of the project. After an online change, it ends what it has begun.
pub struct Sender {
    device: Arc<Device>,
    /// Where a message to the controller itself arrives.
    running: Arc<Gate<Device>>,
    routes: Routes,
    sockets: Arc<Sockets>,
    /// The addresses with no route that the log has named.
    unrouted: Mutex<HashSet<String>>,
}

type Latest = Option<Arc<Outgoing>>;

impl Sender {
    pub fn new(
        device: Arc<Device>,
        running: Arc<Gate<Device>>,
        routes: Routes,
        sockets: Arc<Sockets>,
    ) -> Self {
        Self { device, running, routes, sockets, unrouted: Mutex::default() }
    }

    pub async fn run(self, mut started: mpsc::UnboundedReceiver<Outgoing>) {
        let (sender, mut couriers) = (Arc::new(self), HashMap::new());
        while let Some(outgoing) = started.recv().await {
            let courier = couriers.entry(outgoing.ticket.position).or_insert_with(|| {
                let (courier, latest) = watch::channel(None);
                tokio::spawn(sender.clone().serve(latest));
                courier
            });
            courier.send_replace(Some(Arc::new(outgoing)));
        }
    }

    /// Sends each start of one message. A new start ends the work on one that was abandoned.
    async fn serve(self: Arc<Self>, mut latest: watch::Receiver<Latest>) {
        let (mut wire, mut last_failure): (Option<Wire>, _) = (None, None);
        loop {
            // A copy, because waiting for a change marks it as seen.
            let mut next = latest.clone();
            tokio::select! {
                changed = next.changed() => if changed.is_err() { return },
                () = Wire::tend(&mut wire) => continue,
            }
            let Some(outgoing) = latest.borrow_and_update().clone() else { continue };
            let mut next = latest.clone();
            let outcome = tokio::select! {
                outcome = self.send(&outgoing, &mut wire) => outcome,
                Ok(()) = next.changed() => continue,
            };
            self.log(&outgoing, outcome.as_ref().err().copied(), &mut last_failure);
            _ = self.device.store.finish_message(outgoing.ticket, outcome).await;
        }
    }

    async fn send(&self, outgoing: &Outgoing, kept: &mut Option<Wire>) -> Outcome {
        let (device, message) = (&*self.device, self.device.message(outgoing));
        let (address, route) = match Destination::of(device, outgoing)? {
            Destination::Itself => {
                return deliver(device, &*self.running.enter().await, outgoing).await;
            }
            Destination::Sockets => return ask_sockets(&self.sockets, message, outgoing).await,
            Destination::Remote { address, route } => (address, route),
        };
        let Some(target) = self.routes.find(address) else {
            self.warn_of_no_route(message, address);
            tokio::time::sleep(RESPITE).await;
            return Err(Failure::NO_REPLY);
        };
        let mut wire = match kept.take().filter(|wire| wire.suits(outgoing)) {
            Some(wire) => wire,
            None => match Wire::open(device, &target, &route, message, outgoing).await {
                Ok(wire) => wire,
                Err(failure) => {
                    tokio::time::sleep(RESPITE).await;
                    return Err(failure);
                }
            },
        };
        let outcome = transfer::run(device, outgoing, &mut wire).await;
        *kept = wire.release(outgoing).await;
        outcome
    }

    fn warn_of_no_route(&self, message: &Message, address: &str) {
        let mut warned = self.unrouted.lock().unwrap_or_else(PoisonError::into_inner);
        if warned.len() < MAX_WARNINGS && warned.insert(address.to_owned()) {
            tracing::warn!(
                "the message {} has no route, so nothing is sent; to allow it, add this under \
                 [routes]: {address:?} = {:?}",
                printable(&message.name),
                Target::from_address(address).to_string(),
            );
        }
    }

    /// A message that is polled would repeat its failure on every scan, so only changes are told.
    fn log(&self, outgoing: &Outgoing, failure: Option<Failure>, last: &mut Option<Failure>) {
        if sockets::is_routine(outgoing, failure) || std::mem::replace(last, failure) == failure {
            return;
        }
        let name = printable(&self.device.message(outgoing).name);
        match failure {
            Some(failure @ Failure { error, extended }) => tracing::warn!(
                "the message {name} failed: {} (ERR 16#{error:04X}, EXERR 16#{extended:04X})",
                meaning(failure)
            ),
            None => tracing::info!("the message {name} works again"),
        }
    }
}

impl Device {
    fn message(&self, outgoing: &Outgoing) -> &Message {
        &self.store.project.messages[outgoing.ticket.position]
    }
}

fn meaning(failure: Failure) -> &'static str {
    match (failure, u8::try_from(failure.error)) {
        (Failure::CONNECTION_TIMED_OUT, _) => "the connection timed out",
        (Failure::NO_REPLY, _) => "the target cannot be reached, or does not reply",
        (Failure::TOO_LARGE, _) => "it is too large for one packet",
        (Failure::BAD_REPLY, _) => "the reply is not valid",
        (Failure::UNSUPPORTED_TYPE, _) => "this kind of message cannot carry that data type",
        (Failure::UNCONFIGURED, _) => "it is not fully configured",
        (_, Ok(general)) => Status { general, extended: Some(failure.extended) }.meaning(),
        (_, Err(_)) => pccc::Error(failure.error).meaning(),
    }
}

impl From<Status> for Failure {
    fn from(status: Status) -> Self {
        Self::new(status.general.into(), status.extended.unwrap_or(0))
    }
}

impl From<pccc::Error> for Failure {
    fn from(error: pccc::Error) -> Self {
        Self::new(error.0, 0)
    }
}
