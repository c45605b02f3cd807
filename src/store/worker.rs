//! A thread that does one job at a steady pace, and a last time when it is dropped.

use std::io;
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

pub struct Worker {
    stop: Sender<()>,
    thread: Option<JoinHandle<()>>,
}

impl Worker {
    pub fn start(
        name: &str,
        interval: Duration,
        mut job: impl FnMut() + Send + 'static,
    ) -> io::Result<Self> {
        let (stop, stopped) = mpsc::channel();
        let work = move || {
            loop {
                let start = Instant::now();
                job();
                if stopped.recv_timeout(interval.saturating_sub(start.elapsed()))
                    != Err(RecvTimeoutError::Timeout)
                {
                    return job();
                }
            }
        };
        Ok(Self { stop, thread: Some(thread::Builder::new().name(name.to_owned()).spawn(work)?) })
    }
}

impl Drop for Worker {
    fn drop(&mut self) {
        _ = self.stop.send(());
        _ = self.thread.take().map(JoinHandle::join);
    }
}
