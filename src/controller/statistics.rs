//! How long tasks take, and how late they start. Recording allocates nothing.

use std::time::Duration;

use hdrhistogram::Histogram;

/// Longer times are counted as this.
const LONGEST: Duration = Duration::from_secs(3600);

/// Since the controller started. Programs cannot reset these.
#[derive(Clone)]
pub struct Statistics {
    pub scans: u64,
    pub overlaps: u64,
    /// In nanoseconds, from start to end, with any preemption in between.
    pub scan_time: Histogram<u64>,
    /// In nanoseconds, from when the task was due to its start.
    pub lateness: Histogram<u64>,
}

impl Default for Statistics {
    fn default() -> Self {
        let histogram = || {
            Histogram::new_with_bounds(1, LONGEST.as_nanos() as u64, 2)
                .expect("the bounds are valid")
        };
        Self { scans: 0, overlaps: 0, scan_time: histogram(), lateness: histogram() }
    }
}

impl Statistics {
    pub(super) fn record(&mut self, lateness: Duration, scan_time: Duration) {
        self.scans += 1;
        self.lateness.saturating_record(lateness.as_nanos() as u64);
        self.scan_time.saturating_record(scan_time.as_nanos() as u64);
    }
}

/// The scan times that GSV reads and SSV resets, in microseconds.
#[derive(Default)]
pub struct ScanTimes {
    pub last: i64,
    pub longest: i64,
}

impl ScanTimes {
    pub fn record(&mut self, time: Duration) {
        self.last = time.as_micros().min(i32::MAX as u128) as i64;
        self.longest = self.longest.max(self.last);
    }
}

/// The times between a task's starts, in microseconds. They are 0 until it has started twice.
#[derive(Default)]
pub struct Intervals {
    pub shortest: i64,
    pub longest: i64,
    pub last_start: Option<Duration>,
}

impl Intervals {
    pub fn record_start(&mut self, now: Duration) {
        if let Some(last) = self.last_start.replace(now) {
            let interval = (now - last).as_micros() as i64;
            self.shortest = if self.shortest == 0 { interval } else { self.shortest.min(interval) };
            self.longest = self.longest.max(interval);
        }
    }
}
