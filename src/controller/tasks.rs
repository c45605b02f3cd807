//! What the scheduler keeps for each task.

use std::sync::Arc;
use std::time::Duration;

use super::statistics::{Intervals, ScanTimes, Statistics};
use crate::ir::{Project, Task, Trigger, Watch};
use crate::tags::{CopyList, SpanSet};

/// Copying this many unchanged bytes costs less than starting a new copy.
const BRIDGED_GAP: u32 = 64;

/// The bits of a task's Status, which stay until a program clears them.
pub mod status {
    pub const EVENT: i64 = 1 << 0;
    pub const TIME_OUT: i64 = 1 << 1;
    pub const OVERLAP: i64 = 1 << 2;
}

pub struct TaskState {
    pub trigger: Trigger,
    /// The period, or an event task's time-out.
    pub rate: Duration,
    pub has_time_out: bool,
    pub priority: u16,
    pub watchdog: Duration,
    pub is_inhibited: bool,
    /// When it is next to start, on the steady clock.
    pub due: Option<Duration>,
    /// An event task is due because it was triggered, and not by its time-out.
    pub is_triggered: bool,
    /// The bytes of the tag that triggers it, as they were last seen.
    pub watched: Vec<u8>,
    /// The last round in which it started.
    pub round: u64,
    pub status: i64,
    pub overlap_count: i64,
    /// On the wall clock.
    pub start_time: i64,
    pub times: ScanTimes,
    pub intervals: Intervals,
    pub statistics: Statistics,
    pub writes: Writes,
    /// It has run, and its results wait until a preempted task that shares tags with it has ended.
    pub is_unpublished: bool,
}

/// The tags that a task can write.
pub struct Writes {
    pub exact: SpanSet,
    /// Quicker to copy, but only safe while no other task is in the middle of a scan.
    pub bridged: Arc<CopyList>,
    /// For each task, whether it can write any of the same bytes.
    pub shared_with: Vec<bool>,
}

impl TaskState {
    pub fn all(project: &Project) -> Vec<Self> {
        let writes: Vec<_> =
            project.tasks.iter().map(|task| project.code.writes(project.entries(task))).collect();
        let state = |(task, own): (&Task, &SpanSet)| {
            let shared_with = writes.iter().map(|other| own.overlaps(other)).collect();
            let bridged = own.bridged(BRIDGED_GAP, project.code.image_size()).into();
            Self::new(task, Writes { exact: own.clone(), bridged, shared_with })
        };
        project.tasks.iter().zip(&writes).map(state).collect()
    }

    fn new(task: &Task, writes: Writes) -> Self {
        Self {
            trigger: task.trigger,
            rate: task.rate,
            has_time_out: task.has_time_out,
            priority: task.priority,
            watchdog: task.watchdog,
            is_inhibited: task.is_inhibited,
            due: None,
            is_triggered: false,
            watched: vec![0; task.trigger.watched().map_or(0, |tag| tag.size())],
            round: 0,
            status: 0,
            overlap_count: 0,
            start_time: 0,
            times: ScanTimes::default(),
            intervals: Intervals::default(),
            statistics: Statistics::default(),
            writes,
            is_unpublished: false,
        }
    }

    /// A lower rank runs first, and preempts a higher one.
    pub fn rank(&self) -> u32 {
        if self.trigger == Trigger::Continuous { u32::MAX } else { self.priority.into() }
    }

    /// Whether it is sure to run, with no event.
    pub fn is_cyclic(&self) -> bool {
        !self.is_inhibited && !matches!(self.trigger, Trigger::Event { .. })
    }

    /// Starts counting time for the task: one with a period is first due a period from now.
    pub fn arm(&mut self, now: Duration) {
        self.is_triggered = false;
        self.due = match self.trigger {
            _ if self.is_inhibited => None,
            Trigger::Continuous => Some(now),
            Trigger::Periodic => Some(now + self.rate),
            Trigger::Event { .. } => self.has_time_out.then(|| now + self.rate),
        };
    }

    /// Takes up a change of the rate or the time-out. A trigger that has come still counts.
    pub fn rearm(&mut self, now: Duration) {
        if !self.is_triggered {
            self.arm(now);
        }
    }

    /// Sets the next start, as a run begins.
    pub fn reschedule(&mut self, now: Duration, least_period: Duration) {
        match self.trigger {
            Trigger::Continuous => self.due = Some(now + least_period),
            Trigger::Periodic => self.skip_to(now),
            Trigger::Event { .. } => {
                if !self.is_triggered {
                    self.status |= status::TIME_OUT;
                }
                self.arm(now);
            }
        }
    }

    /// Moves a periodic task's start past `now`. Periods that have been missed are not made up for.
    pub fn skip_to(&mut self, now: Duration) {
        if let Some(late) = self.due.and_then(|due| now.checked_sub(due)) {
            let into_period = Duration::from_nanos((late.as_nanos() % self.rate.as_nanos()) as u64);
            self.due = Some(now + self.rate - into_period);
        }
    }

    /// Whether the tag that triggers the task has changed, or risen, since the last look.
    pub fn sees_change(&mut self, memory: &[u8]) -> bool {
        if let Trigger::Event { tag: Some(Watch::Rise { address, mask }) } = self.trigger {
            let before = std::mem::replace(&mut self.watched[0], memory[address as usize]);
            return self.watched[0] & !before & mask != 0;
        }
        let changed = self
            .trigger
            .watched()
            .map(|tag| &memory[tag.range()])
            .filter(|bytes| *bytes != self.watched);
        changed.inspect(|bytes| self.watched.copy_from_slice(bytes)).is_some()
    }
}
