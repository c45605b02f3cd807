//! A thread that does one job at a steady pace, and a last time as it ends.

use std::io;
use std::sync::Arc;
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use super::{Store, vital};

/// Work on a store.
pub trait Job: Send + 'static {
    fn run(&mut self);

    /// The project has changed. There has been a last run on the old store.
    fn follow(&mut self, store: Arc<Store>);
}

pub struct Worker {
    /// Each new store, and then `None`.
    news: Sender<Option<Arc<Store>>>,
    thread: Option<JoinHandle<()>>,
}

impl Worker {
    pub fn start(name: &str, interval: Duration, mut job: impl Job) -> io::Result<Self> {
        let (news, inbox) = mpsc::channel();
        let work = move || {
            loop {
                let start = Instant::now();
                job.run();
                match inbox.recv_timeout(interval.saturating_sub(start.elapsed())) {
                    Err(RecvTimeoutError::Timeout) => {}
                    Ok(Some(store)) => {
                        job.run();
                        job.follow(store);
                    }
                    _ => return job.run(),
                }
            }
        };
        let thread = vital::spawn(thread::Builder::new().name(name.to_owned()), work)?;
        Ok(Self { news, thread: Some(thread) })
    }

    pub fn follow(&self, store: &Arc<Store>) {
        _ = self.news.send(Some(store.clone()));
    }
}

impl Drop for Worker {
    fn drop(&mut self) {
        _ = self.news.send(None);
        _ = self.thread.take().map(JoinHandle::join);
    }
}
