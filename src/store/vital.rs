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

/// A panic in it ends only its own task.
pub fn expendable<F: Future>(work: F) -> impl Future<Output = F::Output> {
    EXPENDABLE.scope((), work)
}

/// As tokio's, for work whose caller copes with a panic.
pub fn spawn_expendable<T: Send + 'static>(
    work: impl FnOnce() -> T + Send + 'static,
) -> tokio::task::JoinHandle<T> {
    tokio::task::spawn_blocking(|| EXPENDABLE.sync_scope((), work))
}

/// For the panic hook. Says whether this panic is a failure.
pub fn note_panic() -> bool {
    let is_vital = is_vital_work();
    if is_vital {
        fail(format!("the {} thread has died", thread::current().name().unwrap_or("unnamed")));
    }
    is_vital
}

fn is_vital_work() -> bool {
    IS_ENLISTED.get() && EXPENDABLE.try_get().is_err()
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn all_work_on_an_enlisted_thread_is_vital_unless_it_is_marked() {
        let mut builder = tokio::runtime::Builder::new_multi_thread();
        builder.on_thread_start(enlist).build().unwrap().block_on(async {
            assert!(!is_vital_work());
            assert!(tokio::spawn(async { is_vital_work() }).await.unwrap());
            assert!(!tokio::spawn(expendable(async { is_vital_work() })).await.unwrap());
            assert!(!spawn_expendable(is_vital_work).await.unwrap());
        });
    }
}
