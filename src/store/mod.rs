//! What the executor thread and the servers share: snapshots out, commands in.

mod executor;
mod recorder;
mod snapshot;

use std::sync::atomic::{AtomicBool, AtomicU16, Ordering};
use std::sync::{Arc, OnceLock};
use std::thread::Thread;

use crossbeam_queue::ArrayQueue;
use tokio::sync::oneshot;

pub use self::executor::{Editor, Executor, Pause};
pub use self::snapshot::{Snapshot, View};
use crate::controller::FaultEvent;
use crate::ir::Project;

/// A connection has one command under way at most, so this is only reached past their limit.
const MAX_COMMANDS: usize = 4096;
const MAX_FAULT_EVENTS: usize = 4096;

type Command = Box<dyn FnOnce(&mut Pause<'_, '_>) + Send>;

#[derive(Clone, Copy, Debug, thiserror::Error)]
#[error("the controller is overloaded or shutting down")]
pub struct Unavailable;

pub struct Store {
    pub project: Arc<Project>,
    snapshot: Snapshot,
    commands: ArrayQueue<Command>,
    /// Each fault, and how often it has happened since it was last sent.
    faults: ArrayQueue<(FaultEvent, u64)>,
    status_word: AtomicU16,
    is_stopping: AtomicBool,
    executor: OnceLock<Thread>,
}

impl Store {
    fn new(project: Arc<Project>) -> Self {
        Self {
            snapshot: Snapshot::new(&project.image),
            project,
            commands: ArrayQueue::new(MAX_COMMANDS),
            faults: ArrayQueue::new(MAX_FAULT_EVENTS),
            status_word: AtomicU16::new(0),
            is_stopping: AtomicBool::new(false),
            executor: OnceLock::new(),
        }
    }

    /// Gives `read` the tags as one completed scan left them. It may be called more than once.
    pub fn read<T>(&self, read: impl FnMut(&dyn View) -> T) -> T {
        self.snapshot.read(read)
    }

    /// Runs `edit` between two scans. When this returns, every read shows its writes.
    pub async fn edit<T: Send + 'static>(
        &self,
        edit: impl FnOnce(&mut Editor<'_>) -> T + Send + 'static,
    ) -> Result<T, Unavailable> {
        self.between_scans(|pause| pause.edit(edit)).await
    }

    /// Runs `work` on the executor thread, while no task is running.
    pub async fn between_scans<T: Send + 'static>(
        &self,
        work: impl FnOnce(&mut Pause<'_, '_>) -> T + Send + 'static,
    ) -> Result<T, Unavailable> {
        let (reply, outcome) = oneshot::channel();
        self.commands
            .push(Box::new(|pause| _ = reply.send(work(pause))))
            .map_err(|_| Unavailable)?;
        self.wake();
        outcome.await.map_err(|_| Unavailable)
    }

    /// The status word of the controller's identity.
    pub fn status_word(&self) -> u16 {
        self.status_word.load(Ordering::Relaxed)
    }

    fn is_stopping(&self) -> bool {
        self.is_stopping.load(Ordering::Relaxed)
    }

    fn wake(&self) {
        if let Some(executor) = self.executor.get() {
            executor.unpark();
        }
    }
}
