//! What the executor thread and the servers share: snapshots out, commands in, logs, and the disk.

mod bench;
mod change;
mod debugging;
mod disk;
mod executor;
mod handle;
mod immediate;
pub mod journal;
mod overrides;
mod pause;
mod protection;
mod real_time;
mod recorder;
mod snapshot;
mod stop;
mod traces;
pub mod vital;
mod watches;
mod worker;

use std::sync::atomic::AtomicBool;
use std::sync::{Arc, OnceLock};

use tokio::sync::oneshot;

pub use self::bench::Bench;
pub use self::change::OnlineChange;
pub use self::disk::{Disk, Retained};
pub use self::executor::{Executor, Start};
pub use self::handle::{Handle, Unavailable};
pub use self::immediate::Immediate;
use self::immediate::Immediates;
use self::journal::Journal;
pub use self::pause::{Editor, Pause};
pub use self::protection::Protection;
pub use self::real_time::RealTime;
use self::recorder::Mailbox;
pub use self::snapshot::{Snapshot, View};
use self::stop::StoppedImage;
use self::traces::Traces;
use self::watches::Watches;
pub use self::watches::{Sight, WatchError};
use crate::controller::{Mode, ModeError, Outcome, OwnValues, Reset, Ticket};
use crate::ir::Project;

/// The tags of one edition of the project. An online change makes a new store, and from then on
/// the old one's commands end as [`Unavailable`].
pub struct Store {
    pub project: Arc<Project>,
    /// Counts the online changes that came before it.
    pub edition: u64,
    pub handle: Arc<Handle>,
    pub journal: Arc<Journal>,
    pub protection: Protection,
    pub allows_debugging: bool,
    pub immediates: Immediates,
    pub watches: Watches,
    snapshot: Snapshot,
    stopped_image: StoppedImage,
    mailbox: Mailbox,
    traces: Traces,
    /// The snapshot shows some value in place of a tag's own, which is not to be saved.
    holds_anything: AtomicBool,
    /// Set as the executor leaves it, for the last save.
    last_own_values: OnceLock<OwnValues>,
}

impl Store {
    fn new(project: Arc<Project>, journal: Arc<Journal>) -> Self {
        Self {
            snapshot: Snapshot::new(&project.image),
            project,
            edition: 0,
            handle: Arc::default(),
            journal,
            protection: Protection::default(),
            allows_debugging: false,
            stopped_image: StoppedImage::default(),
            immediates: Immediates::default(),
            watches: Watches::default(),
            mailbox: Mailbox::default(),
            traces: Traces::default(),
            holds_anything: AtomicBool::new(false),
            last_own_values: OnceLock::new(),
        }
    }

    fn next_edition(&self, project: Arc<Project>) -> Self {
        Self {
            edition: self.edition + 1,
            handle: self.handle.clone(),
            protection: self.protection,
            allows_debugging: self.allows_debugging,
            ..Self::new(project, self.journal.clone())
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

    /// Runs `work` on the executor thread, while no task is running. During a [stop](stop), it
    /// finds a stand-in for the controller.
    pub async fn between_scans<T: Send + 'static>(
        &self,
        work: impl FnOnce(&mut Pause<'_, '_>) -> T + Send + 'static,
    ) -> Result<T, Unavailable> {
        let (reply, outcome) = oneshot::channel();
        self.post(|pause| _ = reply.send(work(pause)))?;
        outcome.await.map_err(|_| Unavailable)
    }

    fn post(
        &self,
        command: impl FnOnce(&mut Pause<'_, '_>) + Send + 'static,
    ) -> Result<(), Unavailable> {
        let edition = self.edition;
        self.handle.post(move |pause| {
            // Its addresses mean nothing in another edition's image.
            if pause.store().edition == edition {
                command(pause);
            }
        })
    }

    /// Changes between Run and Program for a client, and notes that in the audit trail.
    pub async fn set_running(
        &self,
        runs: bool,
        client: &str,
    ) -> Result<Result<(), ModeError>, Unavailable> {
        let (before, outcome) = self
            .after_the_scan(move |pause| (pause.controller.mode(), pause.set_running(runs)))
            .await?;
        let wanted = if runs { Mode::Run } else { Mode::Program };
        if outcome.is_ok() && before != wanted {
            self.journal.audit(client, format!("changed the mode to {wanted}"));
        }
        Ok(outcome)
    }

    /// Enters Cycled mode for a client, and may run one scan. The audit trail notes the mode.
    pub async fn cycle(
        &self,
        scans: bool,
        client: &str,
    ) -> Result<Result<(), ModeError>, Unavailable> {
        let (before, outcome) =
            self.after_the_scan(move |pause| (pause.controller.mode(), pause.cycle(scans))).await?;
        if outcome.is_ok() && before != Mode::Cycled {
            self.journal.audit(client, format!("changed the mode to {}", Mode::Cycled));
        }
        Ok(outcome)
    }

    /// Clears the faults for a client. They stay in the log, marked as cleared.
    pub async fn clear_faults(&self, client: &str) -> Result<(), Unavailable> {
        let (done, marked) = oneshot::channel();
        self.after_the_scan(|pause| pause.clear_faults(done)).await?;
        marked.await.map_err(|_| Unavailable)?;
        self.journal.audit(client, "cleared the faults".to_owned());
        Ok(())
    }

    /// Resets the controller for a client, and notes that in the audit trail.
    pub async fn reset(
        &self,
        kind: Reset,
        client: &str,
    ) -> Result<Result<(), ModeError>, Unavailable> {
        let (done, marked) = oneshot::channel();
        let outcome = self.after_the_scan(move |pause| pause.reset(kind, done)).await?;
        if outcome.is_ok() {
            marked.await.map_err(|_| Unavailable)?;
            self.journal.audit(client, format!("reset the controller: {kind}"));
        }
        Ok(outcome)
    }

    /// Waits until the journal has caught up with the executor.
    pub async fn catch_up(&self) -> Result<(), Unavailable> {
        let (marker, reached) = oneshot::channel();
        self.post(|pause| pause.send_marker(marker))?;
        reached.await.map_err(|_| Unavailable)
    }

    pub async fn finish_message(
        &self,
        ticket: Ticket,
        outcome: Outcome,
    ) -> Result<(), Unavailable> {
        self.handle.between_scans(move |pause| pause.finish_message(ticket, outcome)).await
    }

    pub fn mode(&self) -> Mode {
        self.handle.mode()
    }
}
