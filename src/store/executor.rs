//! The thread that owns the working image: it runs what is due, takes commands, and sleeps.

use std::io;
use std::sync::Arc;
use std::sync::atomic::Ordering;
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use tokio::sync::watch;

use super::recorder::{FaultBatch, Recorder};
use super::{Store, View};
use crate::controller::{Clock, Controller, FaultEvent, Observer};
use crate::engine::Engine;
use crate::tags::Span;

/// Every task can preempt another on this stack, each with calls as deep as are allowed.
const STACK_SIZE: usize = 64 << 20;

/// The longest sleep, after which faults that were held back are passed on.
const LONGEST_SLEEP: Duration = Duration::from_millis(100);

/// A first scan that is further off than this is not waited for before clients are served.
const LONGEST_FIRST_WAIT: Duration = Duration::from_secs(5);

/// The running executor. Dropping it stops the thread, and waits for that.
pub struct Executor {
    pub store: Arc<Store>,
    thread: Option<JoinHandle<()>>,
    /// True once the first scan has run, and closed when the thread ends.
    has_scanned: watch::Receiver<bool>,
    _recorder: Recorder,
}

impl Executor {
    pub fn start(engine: Engine, least_period: Duration) -> io::Result<Self> {
        let store = Arc::new(Store::new(engine.project().clone()));
        let (announce, has_scanned) = watch::channel(false);
        let shared = store.clone();
        let thread = thread::Builder::new()
            .name("executor".to_owned())
            .stack_size(STACK_SIZE)
            .spawn(move || {
                run(&engine, &shared, least_period, &announce);
            })?;
        store.executor.get_or_init(|| thread.thread().clone());
        Ok(Self {
            _recorder: Recorder::start(store.clone())?,
            store,
            thread: Some(thread),
            has_scanned,
        })
    }

    /// Ends once a task has run, or at once if none is going to soon.
    pub async fn first_scan(&mut self) {
        _ = self.has_scanned.wait_for(|&has_scanned| has_scanned).await;
    }

    /// Ends if the thread dies, after which the store only has stale values.
    pub async fn died(&mut self) {
        _ = self.has_scanned.wait_for(|_| false).await;
    }
}

impl Drop for Executor {
    fn drop(&mut self) {
        self.store.is_stopping.store(true, Ordering::Relaxed);
        self.store.wake();
        _ = self.thread.take().map(JoinHandle::join);
    }
}

fn run(engine: &Engine, store: &Store, least_period: Duration, announce: &watch::Sender<bool>) {
    // By default Linux may wake a thread 50 microseconds late, to save power.
    #[cfg(target_os = "linux")]
    let _ = rustix::thread::set_current_timer_slack(std::num::NonZeroU64::new(1));

    let mut pause = Pause {
        controller: Controller::new(engine, least_period),
        clock: Clock::Real(Instant::now()),
        outlet: Outlet { store, faults: FaultBatch::default() },
        edited: Vec::new(),
    };
    pause.controller.start(&pause.clock, &mut pause.outlet);
    let first_due =
        pause.controller.next_due().filter(|&due| due <= pause.clock.now() + LONGEST_FIRST_WAIT);
    let mut announce_at = Some(first_due.unwrap_or_default());
    while !store.is_stopping() {
        let now = pause.clock.now();
        pause.controller.run_due(&pause.clock, &mut pause.outlet);
        store.status_word.store(pause.controller.status_word(), Ordering::Relaxed);
        pause.outlet.faults.send_when_due(now, &store.faults);
        if announce_at.take_if(|due| *due <= now).is_some() {
            announce.send_replace(true);
        }

        // Commands that arrive meanwhile wait for the tasks to have their turn.
        for command in std::iter::from_fn(|| store.commands.pop()).take(store.commands.len()) {
            command(&mut pause);
        }
        let rest = pause
            .controller
            .next_due()
            .map_or(LONGEST_SLEEP, |due| due.saturating_sub(pause.clock.now()));
        if store.commands.is_empty() && !rest.is_zero() {
            thread::park_timeout(rest.min(LONGEST_SLEEP));
        }
    }
}

/// The controller between two scans, as a command gets it.
pub struct Pause<'e, 's> {
    pub controller: Controller<'e>,
    pub clock: Clock,
    outlet: Outlet<'s>,
    edited: Vec<Span>,
}

impl Pause<'_, '_> {
    /// Lets `edit` change tags, and then publishes all of its changes at once.
    pub fn edit<T>(&mut self, edit: impl FnOnce(&mut Editor<'_>) -> T) -> T {
        self.edited.clear();
        let result =
            edit(&mut Editor { image: self.controller.image_mut(), edited: &mut self.edited });
        self.outlet.publish(self.controller.image(), self.edited.iter().copied());
        result
    }
}

/// Read and write access to the working image.
pub struct Editor<'a> {
    image: &'a mut [u8],
    edited: &'a mut Vec<Span>,
}

impl Editor<'_> {
    pub fn write(&mut self, offset: u32, bytes: &[u8]) {
        let span = Span::at(offset, bytes.len() as u32);
        self.image[span.range()].copy_from_slice(bytes);
        self.edited.push(span);
    }

    /// Sets or clears the bits of `mask` in one byte.
    pub fn write_bits(&mut self, offset: u32, mask: u8, set: bool) {
        let others = self.byte(offset) & !mask;
        self.write(offset, &[if set { others | mask } else { others }]);
    }
}

impl View for Editor<'_> {
    fn read(&self, offset: u32, into: &mut [u8]) {
        into.copy_from_slice(&self.image[offset as usize..][..into.len()]);
    }
}

/// Where the controller's results go.
struct Outlet<'s> {
    store: &'s Store,
    faults: FaultBatch,
}

impl Observer for Outlet<'_> {
    fn publish(&mut self, memory: &[u8], spans: impl Iterator<Item = Span> + Clone) {
        self.store.snapshot.publish(memory, spans);
    }

    fn fault(&mut self, event: FaultEvent) {
        self.faults.add(event, &self.store.faults);
    }

    fn is_shutting_down(&self) -> bool {
        self.store.is_stopping()
    }
}
