//! Carries the values of IOT from the middle of a scan to the connections that send them.
//!
//! The scan only fills a queue and unparks a thread, which does the waking that can take a lock.

use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};
use std::thread::{self, Thread};

use crossbeam_queue::ArrayQueue;
use tokio::sync::broadcast;

use super::vital;
use crate::controller::MAX_IMMEDIATE_SIZE;

/// Past this many, the oldest is dropped.
const MAX_WAITING: usize = 64;

pub struct Immediate {
    pub address: u32,
    /// The snapshot is older than these bytes until [`Immediates::round`] has passed this.
    pub round: u64,
    length: usize,
    buffer: [u8; MAX_IMMEDIATE_SIZE],
}

impl Immediate {
    pub fn bytes(&self) -> &[u8] {
        &self.buffer[..self.length]
    }
}

/// It costs nothing until someone subscribes.
#[derive(Default)]
pub struct Immediates {
    round: AtomicU64,
    relay: OnceLock<(Arc<Relay>, Option<Thread>)>,
}

struct Relay {
    queue: ArrayQueue<Immediate>,
    /// The lock keeps the order when two threads pass values on.
    subscribers: Mutex<broadcast::Sender<Arc<Immediate>>>,
}

impl Immediates {
    pub(super) fn add(&self, address: u32, bytes: &[u8]) {
        let Some((relay, thread)) = self.relay.get() else { return };
        let (length, mut buffer) = (bytes.len(), [0; MAX_IMMEDIATE_SIZE]);
        buffer[..length].copy_from_slice(bytes);
        relay.queue.force_push(Immediate { address, round: self.round(), length, buffer });
        thread.iter().for_each(Thread::unpark);
    }

    /// No scan is under way, and all that have run are in the snapshot.
    pub(super) fn end_round(&self) {
        self.round.store(self.round() + 1, Ordering::Release);
    }

    pub fn round(&self) -> u64 {
        self.round.load(Ordering::Acquire)
    }

    pub fn subscribe(&self) -> broadcast::Receiver<Arc<Immediate>> {
        let (relay, _) = self.relay.get_or_init(Relay::start);
        relay.subscribers.lock().unwrap_or_else(PoisonError::into_inner).subscribe()
    }

    /// After this, the subscribers have every value that has been added.
    pub fn flush(&self) {
        self.relay.get().into_iter().for_each(|(relay, _)| relay.flush());
    }
}

impl Drop for Immediates {
    fn drop(&mut self) {
        if let Some((relay, Some(thread))) = self.relay.take() {
            drop(relay);
            thread.unpark();
        }
    }
}

impl Relay {
    fn start() -> (Arc<Self>, Option<Thread>) {
        let subscribers = Mutex::new(broadcast::Sender::new(MAX_WAITING));
        let relay = Arc::new(Self { queue: ArrayQueue::new(MAX_WAITING), subscribers });
        let own = Arc::downgrade(&relay);
        let thread = vital::spawn(thread::Builder::new().name("immediate".to_owned()), move || {
            while own.upgrade().map(|relay| relay.flush()).is_some() {
                thread::park();
            }
        });
        let warn = |error: &_| tracing::warn!("IOT will wait for the RPI: {error}");
        (relay, thread.inspect_err(warn).ok().map(|handle| handle.thread().clone()))
    }

    fn flush(&self) {
        let subscribers = self.subscribers.lock().unwrap_or_else(PoisonError::into_inner);
        for immediate in std::iter::from_fn(|| self.queue.pop()).take(MAX_WAITING) {
            _ = subscribers.send(Arc::new(immediate));
        }
    }
}
