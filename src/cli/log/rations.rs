//! Limits the rate of the log, so that neither a client nor a program can fill a disk through it.

use std::io::Write;
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use tracing::{Level, Metadata};
use tracing_subscriber::fmt::MakeWriter;
use tracing_subscriber::fmt::writer::OptionalWriter;

use super::Log;

const BURST: u32 = 5000;
const INTERVAL: Duration = Duration::from_millis(20);

/// Each has its own ration, so that a flood at one level hides nothing at another.
const LEVELS: [Level; 3] = [Level::ERROR, Level::WARN, Level::INFO];

#[derive(Default)]
pub struct Rations(Mutex<[Ration; LEVELS.len()]>);

#[derive(Default)]
struct Ration {
    /// When the lines so far would have ended, had they kept to the interval.
    due: Option<Instant>,
    left_out: u64,
}

impl Ration {
    /// If a line may be written, how many were left out before it.
    fn take(&mut self) -> Option<u64> {
        let now = Instant::now();
        let due = self.due.unwrap_or(now).max(now) + INTERVAL;
        if due > now + INTERVAL * BURST {
            self.left_out += 1;
            return None;
        }
        self.due = Some(due);
        Some(std::mem::take(&mut self.left_out))
    }
}

impl MakeWriter<'_> for Rations {
    type Writer = OptionalWriter<Log>;

    fn make_writer(&self) -> Self::Writer {
        OptionalWriter::some(Log)
    }

    fn make_writer_for(&self, line: &Metadata<'_>) -> Self::Writer {
        let Some(position) = LEVELS.iter().position(|level| level == line.level()) else {
            return self.make_writer();
        };
        let left_out = self.0.lock().unwrap_or_else(PoisonError::into_inner)[position].take();
        if let Some(count @ 1..) = left_out {
            let notice =
                format!("{count} lines of level {} came too fast to be logged\n", line.level());
            _ = Log.write_all(notice.as_bytes());
        }
        left_out.map(|_| Log).into()
    }
}
