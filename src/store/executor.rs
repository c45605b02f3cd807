//! The thread that owns the working image: it runs what is due, takes commands, and sleeps.

use std::io;
use std::sync::atomic::Ordering;
use std::sync::{Arc, mpsc};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use tokio::sync::mpsc::UnboundedSender;
use tokio::sync::watch;

use super::change::{Arrival, Receipt};
use super::disk::{Saver, Values};
use super::recorder::{self, Recorder};
use super::worker::Worker;
use super::{Disk, Pause, Protection, RealTime, Retained, Store, vital};
use crate::controller::{Controller, Outgoing, PortCommand, Settings, Suspended};
use crate::engine::Engine;

/// Every task can preempt another on this stack, each with calls as deep as are allowed.
const STACK_SIZE: usize = 64 << 20;

/// The longest sleep, after which faults that were held back are passed on.
pub(super) const LONGEST_SLEEP: Duration = Duration::from_millis(100);

/// How long a shutdown waits for a thread that may be stuck. The snapshot is saved all the same.
const LONGEST_LAST_WAIT: Duration = Duration::from_secs(3);

/// A first scan that is further off than this is not waited for before clients are served.
const LONGEST_FIRST_WAIT: Duration = Duration::from_secs(5);

pub struct Start {
    pub engine: Engine,
    pub settings: Settings,
    pub protection: Protection,
    pub allows_debugging: bool,
    pub real_time: RealTime,
    /// Where the state is kept, and how often it is saved.
    pub disk: Option<(Disk, Duration)>,
    pub retained: Retained,
    /// Takes the messages that the logic starts. The controller limits how many are under way.
    pub messages: UnboundedSender<Outgoing>,
    /// Takes the commands for the serial port, one at a time, if there is a port.
    pub port: Option<UnboundedSender<PortCommand>>,
}

/// One edition of the project, and where its results go.
pub(super) struct Stage {
    pub engine: Engine,
    pub store: Arc<Store>,
    pub messages: UnboundedSender<Outgoing>,
}

/// The running executor. Dropping it stops the scans, and then logs and saves for a last time.
pub struct Executor {
    pub store: Arc<Store>,
    thread: JoinHandle<()>,
    /// True once the first scan has run, and closed when the thread ends.
    has_scanned: watch::Receiver<bool>,
    /// In the order in which they have to end.
    workers: Vec<Worker>,
}

impl Executor {
    pub fn start(start: Start) -> io::Result<Self> {
        let Start { engine, settings, real_time, disk, retained, messages, port, .. } = start;
        let Retained { values, journal } = retained;
        let store = Store::new(engine.project().clone(), journal.into());
        let (protection, allows_debugging) = (start.protection, start.allows_debugging);
        let store = Arc::new(Store { protection, allows_debugging, ..store });
        let (announce, has_scanned) = watch::channel(false);
        let (report, refusals) = mpsc::channel();
        let stage = Stage { engine, store: store.clone(), messages };
        let work = move || {
            let controller = power_up(&stage, settings, values, port.is_some());
            _ = report.send(real_time.apply());
            run_editions(stage, controller, &announce, port.as_ref());
        };
        let builder = thread::Builder::new().name("executor".to_owned()).stack_size(STACK_SIZE);
        let thread = vital::spawn(builder, work)?;
        store.handle.thread.get_or_init(|| thread.thread().clone());
        let mut executor = Self { store: store.clone(), thread, has_scanned, workers: Vec::new() };

        // Nothing may be saved before this, while the snapshot still has the initial values.
        for refusal in refusals.recv().map_err(|_| io::Error::other("it died while powering up"))? {
            tracing::warn!("{refusal}; carrying on without");
        }
        let recorder = Recorder::new(store.clone());
        executor.workers.push(Worker::start("recorder", recorder::INTERVAL, recorder)?);
        if let Some((disk, interval)) = disk {
            executor.workers.push(Worker::start("saver", interval, Saver::new(disk, store))?);
        }
        Ok(executor)
    }

    /// After an online change: logs and saves from the new store.
    pub fn follow(&mut self, store: Arc<Store>) {
        self.workers.iter().for_each(|worker| worker.follow(&store));
        self.store = store;
    }

    /// Ends once a task has run, or at once if none is going to soon.
    pub async fn first_scan(&mut self) {
        _ = self.has_scanned.wait_for(|&has_scanned| has_scanned).await;
    }
}

impl Drop for Executor {
    fn drop(&mut self) {
        self.store.handle.is_stopping.store(true, Ordering::Relaxed);
        self.store.handle.wake();
        let deadline = Instant::now() + LONGEST_LAST_WAIT;
        while !self.thread.is_finished() && Instant::now() < deadline {
            thread::sleep(Duration::from_millis(1));
        }
    }
}

fn power_up(
    stage: &Stage,
    settings: Settings,
    values: Option<Values>,
    has_port: bool,
) -> Suspended {
    let Stage { engine, store, .. } = stage;
    let mut controller = Controller::new(engine, settings);
    controller.set_wall_clock(store.journal.wall_clock());
    if has_port {
        controller.attach_port();
    }
    let mut pause = Pause::new(&mut controller, store.handle.clock.clone(), store);
    pause.initialize();
    if let Some(values) = values {
        values.restore(&store.project, pause.controller.image_mut());
    }
    pause.power_up();
    pause.flush();
    controller.suspend()
}

/// Runs the project, and then each edition that an online change brings.
fn run_editions(
    mut stage: Stage,
    mut suspended: Suspended,
    announce: &watch::Sender<bool>,
    port: Option<&UnboundedSender<PortCommand>>,
) {
    let mut change: Option<(Receipt, _)> = None;
    loop {
        let mut controller = Controller::resume(&stage.engine, suspended);
        let mut pause = Pause::new(&mut controller, stage.store.handle.clock.clone(), &stage.store);
        if let Some((receipt, retired)) = change.take() {
            pause.show_everything();
            receipt.sign(retired);
        }
        let Some(arrival) = run(pause, &stage, announce, port) else { return };
        let Arrival { stage: next, mut successor, receipt } = *arrival;
        suspended = std::mem::replace(&mut successor.controller, controller.suspend());
        change = Some((receipt, (std::mem::replace(&mut stage, next), successor)));
    }
}

/// Ends at a shutdown, or with the edition that has taken over.
fn run(
    mut pause: Pause<'_, '_>,
    Stage { store, messages, .. }: &Stage,
    announce: &watch::Sender<bool>,
    port: Option<&UnboundedSender<PortCommand>>,
) -> Option<Box<Arrival>> {
    let first_due =
        pause.controller.next_due().filter(|&due| due <= pause.clock.now() + LONGEST_FIRST_WAIT);
    let mut announce_at = Some(first_due.unwrap_or_default());
    loop {
        store.handle.give_sign_of_life();
        let now = pause.clock.now();
        pause.run_due();
        // After a scan that was given up, the working image must not be touched or shown.
        if store.handle.is_stopping() {
            pause.finish();
            return None;
        }
        pause.take_messages().into_iter().for_each(|message| _ = messages.send(message));
        if let Some(port) = port
            && let Some(command) = pause.serve_port()
        {
            _ = port.send(command);
        }
        if announce_at.take_if(|due| *due <= now).is_some() {
            announce.send_replace(true);
        }
        pause.work_off_backlog();
        if pause.next.is_some() {
            return pause.next;
        }
        // Commands that arrive meanwhile wait for the tasks to have their turn.
        let commands = store.handle.commands.len();
        for command in std::iter::from_fn(|| store.handle.commands.pop()).take(commands) {
            command(&mut pause);
            if pause.next.is_some() {
                return pause.next;
            }
        }

        // A write may have triggered a task, which only the next round finds out.
        let rest = pause
            .controller
            .next_due()
            .map_or(LONGEST_SLEEP, |due| due.saturating_sub(pause.clock.now()));
        if commands == 0 && !rest.is_zero() {
            thread::park_timeout(rest.min(LONGEST_SLEEP));
        }
    }
}
