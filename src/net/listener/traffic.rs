//! A listener's clients, by address, and who has to go when there are too many.

use std::collections::HashMap;
use std::net::{IpAddr, SocketAddr};
use std::num::NonZeroU32;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use tokio::sync::Notify;
use tokio::time::Instant;

use super::pace::Pace;

const MAX_CLIENTS: usize = 1024;
const MAX_CLIENTS_PER_ADDRESS: usize = 512;
/// An address is remembered after its last client, so that reconnecting does not reset its pace.
const MAX_ADDRESSES: usize = 2 * MAX_CLIENTS;
/// A client is idle once it has been silent through this many sweeps.
pub const SWEEPS_UNTIL_IDLE: u32 = 8;

#[derive(Default)]
pub struct Traffic {
    table: Mutex<Table>,
    requests: AtomicU64,
}

#[derive(Default)]
struct Table {
    addresses: HashMap<IpAddr, Address>,
    connections: usize,
}

struct Address {
    pace: Arc<Pace>,
    seats: Vec<Seat>,
}

struct Seat {
    client: Arc<Activity>,
    requests_at_last_sweep: u64,
    silent_sweeps: u32,
}

/// What the listener knows of a client.
pub struct Activity {
    pub peer: SocketAddr,
    pub since: Instant,
    pub(super) pace: Arc<Pace>,
    requests: AtomicU64,
    /// The number of the listener's last request when this client was last heard from.
    last_heard: AtomicU64,
    pub(super) may_idle: AtomicBool,
    pub(super) dismissal: Notify,
}

impl Activity {
    pub fn requests(&self) -> u64 {
        self.requests.load(Relaxed)
    }
}

impl Traffic {
    pub fn connections(&self) -> usize {
        self.lock().connections
    }

    /// The one that has been connected longest comes first.
    pub(in crate::net) fn clients(&self) -> Vec<Arc<Activity>> {
        let table = self.lock();
        let seats = table.addresses.values().flat_map(|address| &address.seats);
        let mut clients: Vec<_> = seats.map(|seat| seat.client.clone()).collect();
        clients.sort_by_key(|client| client.since);
        clients
    }

    pub fn requests(&self) -> u64 {
        self.requests.load(Relaxed)
    }

    /// Says whether the client has to wait for its pace.
    pub(super) fn note_request(&self, client: &Activity) -> bool {
        client.requests.fetch_add(1, Relaxed);
        client.last_heard.store(self.requests.fetch_add(1, Relaxed) + 1, Relaxed);
        client.pace.count()
    }

    pub(super) fn add(&self, peer: SocketAddr, requests_per_second: NonZeroU32) -> Arc<Activity> {
        let mut table = self.lock();
        table.make_room_for(peer.ip());
        table.connections += 1;
        let address = table.addresses.entry(peer.ip()).or_insert_with(|| Address {
            pace: Arc::new(Pace::new(requests_per_second)),
            seats: Vec::new(),
        });
        let client = Arc::new(Activity {
            peer,
            since: Instant::now(),
            pace: address.pace.clone(),
            requests: AtomicU64::new(0),
            last_heard: AtomicU64::new(self.requests()),
            may_idle: AtomicBool::new(false),
            dismissal: Notify::new(),
        });
        let seat = Seat { client: client.clone(), requests_at_last_sweep: 0, silent_sweeps: 0 };
        address.seats.push(seat);
        client
    }

    pub(super) fn remove(&self, client: &Arc<Activity>) {
        self.lock().remove(client);
    }

    /// Finds idle clients by their counts, so that no request has to read a clock.
    pub(super) fn sweep(&self) {
        let mut table = self.lock();
        for seat in table.addresses.values_mut().flat_map(|address| &mut address.seats) {
            let requests = seat.client.requests();
            let is_silent = requests == seat.requests_at_last_sweep;
            let is_idle = is_silent && !seat.client.may_idle.load(Relaxed);
            seat.requests_at_last_sweep = requests;
            seat.silent_sweeps = if is_idle { seat.silent_sweeps + 1 } else { 0 };
            if seat.silent_sweeps > SWEEPS_UNTIL_IDLE {
                seat.client.dismissal.notify_one();
            }
        }
    }

    fn lock(&self) -> MutexGuard<'_, Table> {
        self.table.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Table {
    /// The address with the most clients gives one up, so that a flood only displaces itself.
    fn make_room_for(&mut self, newcomer: IpAddr) {
        if self.addresses.len() >= MAX_ADDRESSES {
            self.addresses.retain(|_, address| !address.seats.is_empty());
        }
        let own = self.addresses.get(&newcomer).map_or(0, |address| address.seats.len());
        if own >= MAX_CLIENTS_PER_ADDRESS {
            self.dismiss_quietest_of(newcomer);
        } else if self.connections >= MAX_CLIENTS {
            let count = |(&ip, address): (&IpAddr, &Address)| {
                let is_own = ip == newcomer;
                (address.seats.len() + usize::from(is_own), is_own, ip)
            };
            if let Some((_, _, fullest)) = self.addresses.iter().map(count).max() {
                self.dismiss_quietest_of(fullest);
            }
        }
    }

    fn dismiss_quietest_of(&mut self, ip: IpAddr) {
        let seats = self.addresses.get(&ip).into_iter().flat_map(|address| &address.seats);
        let quietest = seats.min_by_key(|seat| seat.client.last_heard.load(Relaxed));
        if let Some(client) = quietest.map(|seat| seat.client.clone()) {
            self.remove(&client);
            client.dismissal.notify_one();
        }
    }

    fn remove(&mut self, client: &Arc<Activity>) {
        if let Some(Address { seats, .. }) = self.addresses.get_mut(&client.peer.ip()) {
            self.connections -=
                seats.extract_if(.., |seat| Arc::ptr_eq(&seat.client, client)).count();
        }
    }
}
