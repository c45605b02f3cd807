//! Takes trace points from the executor to the log, no faster than a person can follow.

use std::sync::atomic::{AtomicU64, Ordering};
use std::time::{Duration, Instant};

use crossbeam_queue::ArrayQueue;

use crate::controller::TraceEvent;
use crate::ir::Project;
use crate::text::printable;

const WINDOW: Duration = Duration::from_secs(1);
const LINES_PER_WINDOW: usize = 20;

pub struct Traces {
    waiting: ArrayQueue<TraceEvent>,
    left_out: AtomicU64,
}

impl Default for Traces {
    fn default() -> Self {
        Self { waiting: ArrayQueue::new(LINES_PER_WINDOW), left_out: AtomicU64::new(0) }
    }
}

impl Traces {
    pub fn add(&self, event: TraceEvent) {
        if self.waiting.push(event).is_err() {
            self.left_out.fetch_add(1, Ordering::Relaxed);
        }
    }
}

/// The logging end.
pub struct TraceLog {
    window_start: Instant,
    lines: usize,
}

impl Default for TraceLog {
    fn default() -> Self {
        Self { window_start: Instant::now(), lines: 0 }
    }
}

impl TraceLog {
    pub fn write(&mut self, traces: &Traces, project: &Project) {
        if self.window_start.elapsed() >= WINDOW {
            *self = Self::default();
            if let count @ 1.. = traces.left_out.swap(0, Ordering::Relaxed) {
                tracing::warn!("{count} trace points came too fast to be logged");
            }
        }
        for event in std::iter::from_fn(|| traces.waiting.pop()).take(LINES_PER_WINDOW) {
            if self.lines == LINES_PER_WINDOW {
                traces.left_out.fetch_add(1, Ordering::Relaxed);
                continue;
            }
            self.lines += 1;
            let kind = if event.is_breakpoint { "breakpoint" } else { "trace point" };
            let place = &project.code.sources[event.source];
            tracing::info!("{}", printable(&format!("{kind} ({place}): {}", event.text())));
        }
    }
}
