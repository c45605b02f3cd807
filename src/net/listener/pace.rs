//! Holds one address to a rate of requests. Below that rate, a request costs one addition.

use std::num::NonZeroU32;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::Duration;

use tokio::time::{Instant, sleep};

/// An address may be this far ahead of its rate.
const BURST: Duration = Duration::from_secs(1);
const BATCHES_A_SECOND: u32 = 1000;

pub struct Pace {
    requests: AtomicU64,
    /// The clock is read once for this many requests.
    batch: u64,
    batch_ns: u64,
    origin: Instant,
    /// When the requests so far would have ended, had they kept to the rate.
    due_ns: AtomicU64,
}

impl Pace {
    pub fn new(requests_per_second: NonZeroU32) -> Self {
        let batch = requests_per_second.get().div_ceil(BATCHES_A_SECOND);
        let batch_time = Duration::from_secs(batch.into()) / requests_per_second.get();
        Self {
            requests: AtomicU64::new(0),
            batch: batch.into(),
            batch_ns: batch_time.as_nanos() as u64,
            origin: Instant::now(),
            due_ns: AtomicU64::new(0),
        }
    }

    /// Counts a request, and says whether its connection has to [wait](Self::wait).
    pub fn count(&self) -> bool {
        if !self.requests.fetch_add(1, Relaxed).is_multiple_of(self.batch) {
            return false;
        }
        self.due_ns.fetch_max(self.origin.elapsed().as_nanos() as u64, Relaxed);
        self.due_ns.fetch_add(self.batch_ns, Relaxed);
        !self.excess().is_zero()
    }

    /// Until the address is within its rate again.
    pub async fn wait(&self) {
        let excess = self.excess();
        if !excess.is_zero() {
            sleep(excess).await;
        }
    }

    fn excess(&self) -> Duration {
        let due = Duration::from_nanos(self.due_ns.load(Relaxed));
        due.saturating_sub(self.origin.elapsed() + BURST)
    }
}
