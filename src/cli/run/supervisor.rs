//! Sees to it that a controller which can no longer scan does not go on serving.

use std::backtrace::{Backtrace, BacktraceStatus};
use std::sync::{Arc, OnceLock};
use std::time::Duration;
use std::{io, panic, process, thread};

use super::systemd::Systemd;
use crate::cli::{complain, log};
use crate::store::{Handle, vital};

const TICK: Duration = Duration::from_millis(200);
/// It is counted in ticks, so the time for which the whole process is stopped does not count.
const LONGEST_SILENCE: Duration = Duration::from_secs(10);
/// For the safe values and the last save after a failure, which may have broken either.
const LONGEST_STOP: Duration = Duration::from_secs(15);

static EXECUTOR: OnceLock<Arc<Handle>> = OnceLock::new();

/// The usual hook would wait for the reader of standard error, with the dying thread in it.
pub fn report_panics() {
    panic::set_hook(Box::new(|panic| {
        let (thread, trace) = (thread::current(), Backtrace::capture());
        complain(format_args!("thread '{}' {panic}", thread.name().unwrap_or("unnamed")));
        if trace.status() == BacktraceStatus::Captured {
            complain(trace);
        }
        if vital::note_panic() {
            log::flush();
        }
        // Generated code cannot be unwound. To try would abort, with no safe values and no last save.
        while EXECUTOR.get().is_some_and(|executor| executor.is_calling()) {
            thread::park();
        }
    }));
}

pub fn start(executor: Arc<Handle>, systemd: Arc<Systemd>) -> io::Result<()> {
    _ = EXECUTOR.set(executor.clone());
    let work = move || {
        let cause = watch(&executor, &systemd);
        thread::sleep(LONGEST_STOP);
        complain(format_args!("error: {cause}, and the controller does not stop in good order"));
        log::flush();
        process::exit(1);
    };
    vital::spawn(thread::Builder::new().name("supervisor".to_owned()), work).map(drop)
}

/// Ends with the cause of a failure.
fn watch(executor: &Handle, systemd: &Systemd) -> &'static str {
    let mut silence = Duration::ZERO;
    loop {
        thread::sleep(TICK);
        if let Some(cause) = vital::failure() {
            return cause;
        }
        if executor.take_sign_of_life() {
            silence = Duration::ZERO;
            systemd.feed_watchdog();
        } else if !executor.is_stopping() {
            silence += TICK;
        }
        if silence >= LONGEST_SILENCE {
            vital::fail(format!("the executor has been stuck for {} s", silence.as_secs()));
        }
    }
}
