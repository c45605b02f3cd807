//! Standard error. While a controller runs, one thread writes it, and no other waits for the reader.

mod rations;

use std::io::{self, IsTerminal, Write};
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::Duration;

use tracing::level_filters::LevelFilter;

use self::rations::Rations;
use crate::store::vital;

/// The bytes that can wait for the reader. Past this, new messages are counted and dropped.
const MAX_WAITING: usize = 4 << 20;
/// How long [`flush`] waits for the reader.
const PATIENCE: Duration = Duration::from_secs(1);

static QUEUE: Mutex<Option<Queue>> = Mutex::new(None);
static HAS_CHANGED: Condvar = Condvar::new();

#[derive(Default)]
struct Queue {
    waiting: Vec<u8>,
    dropped: u64,
    is_writing: bool,
}

/// Takes one whole message with each write.
pub struct Log;

impl Write for Log {
    fn write(&mut self, message: &[u8]) -> io::Result<usize> {
        let mut guard = lock();
        match &mut *guard {
            None => {
                drop(guard);
                io::stderr().write_all(message)?;
            }
            Some(queue) if queue.dropped == 0 && queue.waiting.len() < MAX_WAITING => {
                queue.waiting.extend_from_slice(message);
                HAS_CHANGED.notify_all();
            }
            Some(queue) => queue.dropped += 1,
        }
        Ok(message.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

pub fn start(level: LevelFilter) {
    let has_colour = io::stderr().is_terminal() && std::env::var_os("NO_COLOR").is_none();
    let logger = tracing_subscriber::fmt()
        .with_writer(Rations::default())
        .with_max_level(level)
        .with_target(false);
    logger.with_ansi(has_colour).log_internal_errors(false).init();
}

/// From now on no message waits for the reader.
pub fn detach() -> io::Result<()> {
    vital::spawn(thread::Builder::new().name("log".to_owned()), write_for_ever)?;
    *lock() = Some(Queue::default());
    Ok(())
}

/// Waits until all messages are written, unless the reader is too slow.
pub fn flush() {
    let is_busy = |queue: &Queue| queue.is_writing || !queue.waiting.is_empty();
    drop(HAS_CHANGED.wait_timeout_while(lock(), PATIENCE, |it| it.as_ref().is_some_and(is_busy)));
}

fn write_for_ever() {
    let mut guard = lock();
    loop {
        let Some(queue) = guard.as_mut().filter(|queue| !queue.waiting.is_empty()) else {
            guard = HAS_CHANGED.wait(guard).unwrap_or_else(PoisonError::into_inner);
            continue;
        };
        let Queue { waiting, dropped, .. } =
            std::mem::replace(queue, Queue { is_writing: true, ..Queue::default() });
        drop(guard);
        if dropped > 0 {
            tracing::warn!("{dropped} messages were dropped, since the log was not being read");
        }
        _ = io::stderr().write_all(&waiting);
        guard = lock();
        guard.iter_mut().for_each(|queue| queue.is_writing = false);
        HAS_CHANGED.notify_all();
    }
}

fn lock() -> MutexGuard<'static, Option<Queue>> {
    QUEUE.lock().unwrap_or_else(PoisonError::into_inner)
}
