//! Takes faults and alarms from the executor to the journal, and puts them into words on the way.

use std::collections::HashMap;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::{Duration, Instant};

use crossbeam_queue::ArrayQueue;
use tokio::sync::oneshot;

use super::Store;
use super::journal::{Alarm, Fault, timestamp};
use super::traces::TraceLog;
use super::worker::Job;
use crate::controller::{AlarmEvent, FaultEvent, WallClock};
use crate::text::printable;

pub const INTERVAL: Duration = Duration::from_millis(25);

const MAX_NOTICES: usize = 4096;
/// Kept free for the notices that must not be lost.
const RESERVE: usize = 2048;
const MAX_ALARM_EVENTS: usize = 16_384;
/// Different faults within one interval.
const BATCH_SIZE: usize = 256;

pub enum Notice {
    Fault(Repeated),
    Cleared(oneshot::Sender<()>),
    WallClock(WallClock),
    /// Answered once all earlier notices are in the journal.
    Marker(oneshot::Sender<()>),
}

pub struct Repeated {
    first: FaultEvent,
    count: u64,
    last_time: i64,
}

/// The queues between the two threads.
pub struct Mailbox {
    notices: ArrayQueue<Notice>,
    alarms: ArrayQueue<AlarmEvent>,
    dropped: AtomicU64,
}

impl Default for Mailbox {
    fn default() -> Self {
        Self {
            notices: ArrayQueue::new(MAX_NOTICES),
            alarms: ArrayQueue::new(MAX_ALARM_EVENTS),
            dropped: AtomicU64::new(0),
        }
    }
}

/// The executor's end. It counts repeats, so that a fault in every scan cannot fill the queue.
pub struct Outbox<'m> {
    mailbox: &'m Mailbox,
    batch: Vec<Repeated>,
    next_flush: Instant,
}

impl<'m> Outbox<'m> {
    pub fn new(mailbox: &'m Mailbox) -> Self {
        Self { mailbox, batch: Vec::with_capacity(BATCH_SIZE), next_flush: Instant::now() }
    }

    pub fn fault(&mut self, event: FaultEvent) {
        let once = Repeated { first: event, count: 1, last_time: event.record.time };
        if event.stops {
            self.send(Notice::Fault(once));
        } else if let Some(earlier) =
            self.batch.iter_mut().find(|earlier| earlier.first.repeats(&event))
        {
            (earlier.count, earlier.last_time) = (earlier.count + 1, once.last_time);
        } else if self.batch.len() < BATCH_SIZE {
            self.batch.push(once);
        } else {
            self.mailbox.dropped.fetch_add(1, Ordering::Relaxed);
        }
    }

    pub fn alarm(&self, event: AlarmEvent) {
        if self.mailbox.alarms.push(event).is_err() {
            self.mailbox.dropped.fetch_add(1, Ordering::Relaxed);
        }
    }

    /// Sends a notice that must arrive, after the faults that came before it.
    pub fn send(&mut self, notice: Notice) {
        self.flush();
        _ = self.mailbox.notices.push(notice);
    }

    /// Sends a notice unless the recorder has fallen behind.
    pub fn offer(&self, notice: Notice) -> bool {
        self.mailbox.notices.len() < MAX_NOTICES - RESERVE
            && self.mailbox.notices.push(notice).is_ok()
    }

    pub fn flush_when_due(&mut self) {
        if !self.batch.is_empty() && Instant::now() >= self.next_flush {
            self.flush();
            self.next_flush = Instant::now() + INTERVAL;
        }
    }

    pub fn flush(&mut self) {
        let mut batch = std::mem::take(&mut self.batch);
        let refused = batch
            .drain(..)
            .map(|fault| self.offer(Notice::Fault(fault)))
            .filter(|is_sent| !is_sent)
            .count();
        self.mailbox.dropped.fetch_add(refused as u64, Ordering::Relaxed);
        self.batch = batch;
    }
}

pub struct Recorder {
    store: Arc<Store>,
    /// The alarm that each address belongs to.
    alarm_names: HashMap<u32, String>,
    next_complaint: Instant,
    trace_log: TraceLog,
}

impl Job for Recorder {
    fn run(&mut self) {
        self.record();
    }

    fn follow(&mut self, store: Arc<Store>) {
        *self = Self::new(store);
    }
}

impl Recorder {
    pub fn new(store: Arc<Store>) -> Self {
        Self {
            store,
            alarm_names: HashMap::new(),
            next_complaint: Instant::now(),
            trace_log: TraceLog::default(),
        }
    }

    /// Enters what has arrived so far.
    pub fn record(&mut self) {
        let store = self.store.clone();
        let Mailbox { notices, alarms, dropped } = &store.mailbox;
        for notice in std::iter::from_fn(|| notices.pop()).take(MAX_NOTICES) {
            match notice {
                Notice::Fault(fault) => self.fault(&fault),
                Notice::WallClock(wall_clock) => store.journal.set_wall_clock(wall_clock),
                Notice::Marker(reached) => _ = reached.send(()),
                Notice::Cleared(done) => {
                    store.journal.mark_faults_cleared();
                    _ = done.send(());
                }
            }
        }
        std::iter::from_fn(|| alarms.pop())
            .take(MAX_ALARM_EVENTS)
            .for_each(|event| self.alarm(&event));
        self.trace_log.write(&store.traces, &store.project);
        if Instant::now() >= self.next_complaint
            && let count @ 1.. = dropped.swap(0, Ordering::Relaxed)
        {
            tracing::warn!("{count} faults or alarm events came too fast to be logged");
            self.next_complaint = Instant::now() + Duration::from_secs(60);
        }
    }

    fn fault(&self, Repeated { first: event, count, last_time }: &Repeated) {
        let project = &self.store.project;
        let is_new = self.store.journal.fault(Fault {
            time: timestamp(event.record.time),
            severity: event.severity,
            kind: event.record.kind,
            code: event.record.code,
            message: printable(&event.message(project)),
            location: event.location(project),
            place: event.place(project),
            count: *count,
            last_time: timestamp(*last_time),
            stopped: event.stops,
            cleared: false,
        });
        if event.stops {
            tracing::error!("{}; all logic has stopped", printable(&event.describe(project)));
        } else if is_new {
            tracing::warn!("{}", printable(&event.describe(project)));
        }
    }

    fn alarm(&mut self, event: &AlarmEvent) {
        let is_alarm = |name: &str| name.starts_with("ALARM_");
        let name = self
            .alarm_names
            .entry(event.address)
            .or_insert_with(|| self.store.project.tags.path_to(event.address, is_alarm));
        self.store.journal.alarm(Alarm {
            time: timestamp(event.time),
            alarm: name.clone(),
            condition: event.condition().to_owned(),
            event: event.change().to_owned(),
            severity: Some(event.severity).filter(|&severity| severity > 0),
            value: Some(event.value).filter(|value| event.severity > 0 && value.is_finite()),
        });
    }
}
