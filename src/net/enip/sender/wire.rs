//! A session with another device, and the CIP connection on it, if the message is a connected one.

use std::io;
use std::time::Duration;

use dinrail_protocol::cip::Reply;
use dinrail_protocol::cip::connection::{MAX_CONNECTION_SIZE, Triad, UnconnectedSend};
use dinrail_protocol::cip::originator::{self, Offer};
use dinrail_protocol::cip::path::{self, Segment};
use dinrail_protocol::enip::UNCONNECTED_SIZE;

use super::session::Session;
use super::transfer::Carrier;
use crate::controller::{Failure, Outgoing};
use crate::ir::message::Message;
use crate::net::Target;
use crate::net::enip::Device;
use crate::net::patience::timeout;

/// How long a session with no connection is kept for the next start.
const LINGER: Duration = Duration::from_secs(10);
/// The message has its outcome by then, and should not wait long for this.
const CLOSE_TIME_OUT: Duration = Duration::from_secs(1);
const SEQUENCE_SIZE: usize = size_of::<u16>();

/// The largest request on a message's connection.
pub fn capacity(message: &Message) -> usize {
    let size = if message.is_large { MAX_CONNECTION_SIZE.into() } else { UNCONNECTED_SIZE };
    size - SEQUENCE_SIZE
}

pub struct Wire {
    session: Session,
    connection: Option<Connection>,
    /// The whole path that it was opened for, and the part of that after the address.
    path: Vec<u8>,
    route: Vec<u8>,
    time_out: Duration,
    /// An exchange has failed or was given up, so the next reply may be a stale one.
    is_broken: bool,
}

struct Connection {
    id: u32,
    sequence: u16,
    capacity: usize,
    rate: Duration,
    multiplier: u8,
    last_request: Vec<u8>,
    forward_close: Vec<u8>,
}

impl Wire {
    pub async fn open(
        sender: &Device,
        target: &Target,
        route: &[Segment<'_>],
        message: &Message,
        outgoing: &Outgoing,
    ) -> Result<Self, Failure> {
        let opening = async {
            let mut session = Session::open(target).await.map_err(|_| Failure::NO_REPLY)?;
            let connection = match message.is_connected {
                true => {
                    Some(Connection::open(&mut session, sender, route, message, outgoing).await?)
                }
                false => None,
            };
            let (path, route) = (outgoing.path.clone(), path::to_bytes(route)?);
            let time_out = time_out(connection.is_some(), outgoing);
            Ok(Self { session, connection, path, route, time_out, is_broken: false })
        };
        timeout(outgoing.unconnected_time_out, opening).await.unwrap_or(Err(Failure::NO_REPLY))
    }

    /// Whether the program has left the path and the times as they were.
    pub fn suits(&self, outgoing: &Outgoing) -> bool {
        let has_same_times = self.connection.as_ref().is_none_or(|connection| {
            (connection.rate, connection.multiplier)
                == (outgoing.connection_rate, outgoing.multiplier)
        });
        let has_same_time_out = self.time_out == time_out(self.connection.is_some(), outgoing);
        !self.is_broken && self.path == outgoing.path && has_same_times && has_same_time_out
    }

    /// Gives it back if it is worth keeping for the next start.
    pub async fn release(mut self, outgoing: &Outgoing) -> Option<Self> {
        if self.is_broken {
            return None;
        }
        let Some(connection) = self.connection.take_if(|_| !outgoing.is_cached) else {
            return Some(self);
        };
        _ = timeout(CLOSE_TIME_OUT, self.session.unconnected(&connection.forward_close)).await;
        None
    }

    /// Looks after an idle wire for a while: drops it if the peer has, or keeps its connection up.
    pub async fn tend(kept: &mut Option<Self>) {
        let Some(wire) = kept else { return std::future::pending().await };
        let rest = wire.connection.as_ref().map_or(LINGER, |connection| connection.rate);
        let is_quiet = timeout(rest, wire.session.stream.peek(&mut [0])).await.is_err();
        let has_request =
            wire.connection.as_ref().is_some_and(|connection| !connection.last_request.is_empty());
        // The repeated sequence count tells the peer not to run the request again.
        if !is_quiet || !has_request || wire.send(None).await.is_err() {
            *kept = None;
        }
    }

    /// Sends a new request, or else the connection's last one again.
    async fn send(&mut self, request: Option<&[u8]>) -> Result<Vec<u8>, Failure> {
        self.is_broken = true;
        let (reply, failure) = match (&mut self.connection, request) {
            (Some(connection), _) => {
                if let Some(request) = request {
                    connection.sequence = connection.sequence.wrapping_add(1);
                    connection.last_request = request.to_vec();
                }
                let Connection { id, sequence, last_request, .. } = connection;
                let exchange = self.session.connected(*id, *sequence, last_request);
                (timeout(self.time_out, exchange).await, Failure::CONNECTION_TIMED_OUT)
            }
            (None, request) => {
                let request = request.unwrap_or_default();
                let request = match &path::parse(&self.route).unwrap_or_default()[..] {
                    [] => request.to_vec(),
                    route => UnconnectedSend::wrap(request, route)?,
                };
                (
                    timeout(self.time_out, self.session.unconnected(&request)).await,
                    Failure::NO_REPLY,
                )
            }
        };
        let reply = match reply {
            Ok(Ok(reply)) => reply,
            Ok(Err(error)) if error.kind() == io::ErrorKind::InvalidData => {
                return Err(Failure::BAD_REPLY);
            }
            _ => return Err(failure),
        };
        self.is_broken = false;
        Ok(reply)
    }
}

fn time_out(is_connected: bool, outgoing: &Outgoing) -> Duration {
    if is_connected { outgoing.connected_time_out() } else { outgoing.unconnected_time_out }
}

impl Carrier for Wire {
    fn capacity(&self) -> usize {
        self.connection.as_ref().map_or(UNCONNECTED_SIZE, |connection| connection.capacity)
    }

    async fn exchange(&mut self, request: &[u8]) -> Result<Vec<u8>, Failure> {
        self.send(Some(request)).await
    }
}

impl Connection {
    async fn open(
        session: &mut Session,
        sender: &Device,
        route: &[Segment<'_>],
        message: &Message,
        outgoing: &Outgoing,
    ) -> Result<Self, Failure> {
        let (identity, number) = (sender.node.identity(), sender.node.new_session_handle());
        let local = session.stream.local_addr().map_err(|_| Failure::NO_REPLY)?;
        let offer = Offer {
            // Unchanged exports share one serial number, and their connections must still differ.
            triad: Triad {
                connection_serial: local.port(),
                vendor: identity.vendor,
                originator_serial: identity.serial ^ std::process::id(),
            },
            reply_id: number,
            interval_us: outgoing.connection_rate.as_micros() as u32,
            multiplier: outgoing.multiplier,
            size: (capacity(message) + SEQUENCE_SIZE) as u16,
            route,
        };
        let reply = session.unconnected(&offer.forward_open()?).await;
        let reply = reply.map_err(|_| Failure::NO_REPLY)?;
        let Reply { status, data, .. } = Reply::parse(&reply).map_err(|_| Failure::BAD_REPLY)?;
        if status.is_error() {
            return Err(status.into());
        }
        Ok(Self {
            id: originator::request_id(data).ok_or(Failure::BAD_REPLY)?,
            sequence: 0,
            capacity: capacity(message),
            rate: outgoing.connection_rate,
            multiplier: outgoing.multiplier,
            last_request: Vec::new(),
            forward_close: offer.forward_close()?,
        })
    }
}
