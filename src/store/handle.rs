//! The way to the executor thread, which outlasts any edition of the project.

use std::sync::atomic::{AtomicBool, AtomicU16, Ordering};
use std::sync::{Arc, OnceLock};
use std::thread::Thread;

use crossbeam_queue::ArrayQueue;
use tokio::sync::oneshot;

use super::Pause;
use crate::controller::{Clock, Mode};

/// A connection has one command under way at most, so this is only reached past their limit.
const MAX_COMMANDS: usize = 4096;

pub(super) type Command = Box<dyn FnOnce(&mut Pause<'_, '_>) + Send>;

#[derive(Clone, Copy, Debug, thiserror::Error)]
#[error("the controller is overloaded, shutting down or changing its project")]
pub struct Unavailable;

pub struct Handle {
    pub(super) commands: ArrayQueue<Command>,
    pub(super) status_word: AtomicU16,
    pub(super) is_stopping: AtomicBool,
    has_stirred: AtomicBool,
    pub(super) thread: OnceLock<Thread>,
    pub(super) clock: Clock,
}

impl Default for Handle {
    fn default() -> Self {
        Self {
            commands: ArrayQueue::new(MAX_COMMANDS),
            status_word: AtomicU16::new(0),
            is_stopping: AtomicBool::new(false),
            has_stirred: AtomicBool::new(false),
            thread: OnceLock::new(),
            clock: Clock::Real(Arc::default()),
        }
    }
}

impl Handle {
    /// Runs `work` on the executor thread while no task is running, whichever project it has by then.
    pub async fn between_scans<T: Send + 'static>(
        &self,
        work: impl FnOnce(&mut Pause<'_, '_>) -> T + Send + 'static,
    ) -> Result<T, Unavailable> {
        let (reply, outcome) = oneshot::channel();
        self.post(|pause| _ = reply.send(work(pause)))?;
        outcome.await.map_err(|_| Unavailable)
    }

    pub(super) fn post(
        &self,
        command: impl FnOnce(&mut Pause<'_, '_>) + Send + 'static,
    ) -> Result<(), Unavailable> {
        self.commands.push(Box::new(command)).map_err(|_| Unavailable)?;
        self.wake();
        Ok(())
    }

    /// The status word of the controller's identity.
    pub fn status_word(&self) -> u16 {
        self.status_word.load(Ordering::Relaxed)
    }

    pub fn mode(&self) -> Mode {
        Mode::from_status_word(self.status_word()).unwrap_or(Mode::Program)
    }

    /// The executor gives one in every mode, in a long scan, and while a debugger holds it.
    pub(super) fn give_sign_of_life(&self) {
        self.has_stirred.store(true, Ordering::Relaxed);
    }

    /// Whether there has been one since the last call.
    pub fn take_sign_of_life(&self) -> bool {
        self.has_stirred.swap(false, Ordering::Relaxed)
    }

    /// Whether the caller is the executor.
    pub fn is_calling(&self) -> bool {
        self.thread.get().is_some_and(|executor| executor.id() == std::thread::current().id())
    }

    pub fn is_stopping(&self) -> bool {
        self.is_stopping.load(Ordering::Relaxed)
    }

    pub(super) fn wake(&self) {
        if let Some(executor) = self.thread.get() {
            executor.unpark();
        }
    }
}
