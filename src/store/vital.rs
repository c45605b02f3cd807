//! Notices the death of a thread or a task that the controller cannot do without.
//!
//! A panic on an enlisted thread is such a death, unless it is in work that is marked as expendable.

use std::cell::Cell;
use std::io;
use std::sync::OnceLock;
use std::thread::{self, Builder, JoinHandle};

use tokio::sync::Notify;

static FAILURE: OnceLock<String> = OnceLock::new();
static NEWS: Notify = Notify::const_new();

thread_local! {
    static IS_ENLISTED: Cell<bool> = const { Cell::new(false) };
}

tokio::task_local! {
    static EXPENDABLE: ();
}

/// The controller needs the calling thread.
pub fn enlist() {
    IS_ENLISTED.set(true);
}

/// Starts a thread that is enlisted.
pub fn spawn(builder: Builder, work: impl FnOnce() + Send + 'static) -> io::Result<JoinHandle<()>> {
    builder.spawn(|| {
        enlist();
        work();
    })
}

/// As tokio's, for work whose caller copes with a panic.
pub fn spawn_expendable<T: Send + 'static>(
    work: impl FnOnce() -> T + Send + 'static,
) -> tokio::task::JoinHandle<T> {
    tokio::task::spawn_blocking(|| EXPENDABLE.sync_scope((), work))
}

/// For the panic hook. Says whether this panic is a failure.
pub fn note_panic() -> bool {
    let is_vital = IS_ENLISTED.get() && EXPENDABLE.try_get().is_err();
    if is_vital {
        fail(format!("the {} thread has died", thread::current().name().unwrap_or("unnamed")));
    }
    is_vital
}

/// The first cause is the one that is kept.
pub fn fail(cause: String) {
    _ = FAILURE.set(cause);
    NEWS.notify_waiters();
}

pub fn failure() -> Option<&'static str> {
    FAILURE.get().map(String::as_str)
}

/// It needs no other thread, and so ends even if the runtime's are dead.
pub async fn failed() {
    let news = NEWS.notified();
    if failure().is_none() {
        news.await;
    }
}
