//! Takes faults from the executor to the log, on a thread of its own, so that no scan waits.

use std::collections::HashSet;
use std::io;
use std::sync::Arc;
use std::thread::{self, JoinHandle};
use std::time::Duration;

use crossbeam_queue::ArrayQueue;

use super::Store;
use crate::controller::FaultEvent;

const INTERVAL: Duration = Duration::from_millis(50);
const BATCH_SIZE: usize = 256;

/// Counts repeats on the executor's side, so that a fault in every scan cannot fill the queue.
pub struct FaultBatch {
    events: Vec<(FaultEvent, u64)>,
    next_send: Duration,
}

impl Default for FaultBatch {
    fn default() -> Self {
        Self { events: Vec::with_capacity(BATCH_SIZE), next_send: Duration::ZERO }
    }
}

impl FaultBatch {
    pub fn add(&mut self, event: FaultEvent, queue: &ArrayQueue<(FaultEvent, u64)>) {
        if event.stops {
            self.send(queue);
            queue.force_push((event, 1));
        } else if let Some((_, count)) =
            self.events.iter_mut().find(|(earlier, _)| earlier.repeats(&event))
        {
            *count += 1;
        } else if self.events.len() < BATCH_SIZE {
            self.events.push((event, 1));
        }
    }

    pub fn send_when_due(&mut self, now: Duration, queue: &ArrayQueue<(FaultEvent, u64)>) {
        if !self.events.is_empty() && now >= self.next_send {
            self.send(queue);
            self.next_send = now + INTERVAL;
        }
    }

    fn send(&mut self, queue: &ArrayQueue<(FaultEvent, u64)>) {
        self.events.drain(..).for_each(|event| _ = queue.push(event));
    }
}

/// Ends when the store is stopping. Dropping it waits for that.
pub struct Recorder(Option<JoinHandle<()>>);

impl Recorder {
    pub fn start(store: Arc<Store>) -> io::Result<Self> {
        let record = move || {
            let mut seen = HashSet::new();
            while !store.is_stopping() {
                thread::park_timeout(INTERVAL);
                while let Some((event, _)) = store.faults.pop() {
                    if event.stops {
                        tracing::error!(
                            "{}; all logic has stopped",
                            event.describe(&store.project)
                        );
                    } else if seen.insert((event.cause, event.source)) {
                        tracing::warn!("{}", event.describe(&store.project));
                    }
                }
            }
        };
        Ok(Self(Some(thread::Builder::new().name("recorder".to_owned()).spawn(record)?)))
    }
}

impl Drop for Recorder {
    fn drop(&mut self) {
        if let Some(thread) = self.0.take() {
            thread.thread().unpark();
            _ = thread.join();
        }
    }
}
