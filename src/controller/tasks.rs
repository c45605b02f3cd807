//! What the scheduler keeps for each task.

use std::time::Duration;

use crate::ir::{Project, Task, Trigger};
use crate::tags::SpanSet;

/// Copying this many unchanged bytes costs less than starting a new copy.
const BRIDGED_GAP: u32 = 64;

/// The priority of the continuous task, below that of any other.
pub const BACKGROUND: u32 = u32::MAX;

pub struct TaskState {
    pub trigger: Trigger,
    pub priority: u32,
    pub watchdog: Duration,
    pub is_inhibited: bool,
    /// When it is next to start, on the steady clock.
    pub due: Option<Duration>,
    pub writes: Writes,
    /// It has run, and its results wait until a preempted task that shares tags with it has ended.
    pub is_unpublished: bool,
}

/// The tags that a task can write.
pub struct Writes {
    pub exact: SpanSet,
    /// Quicker to copy, but only safe while no other task is in the middle of a scan.
    pub bridged: SpanSet,
    /// For each task, whether it can write any of the same bytes.
    pub shared_with: Vec<bool>,
}

impl TaskState {
    pub fn all(project: &Project) -> Vec<Self> {
        let writes: Vec<_> =
            project.tasks.iter().map(|task| project.code.writes(project.entries(task))).collect();
        let state = |(task, own): (&Task, &SpanSet)| Self {
            trigger: task.trigger.clone(),
            priority: if task.trigger == Trigger::Continuous {
                BACKGROUND
            } else {
                task.priority.into()
            },
            watchdog: task.watchdog,
            is_inhibited: task.is_inhibited,
            due: None,
            writes: Writes {
                exact: own.clone(),
                bridged: own.bridged(BRIDGED_GAP),
                shared_with: writes.iter().map(|other| own.overlaps(other)).collect(),
            },
            is_unpublished: false,
        };
        project.tasks.iter().zip(&writes).map(state).collect()
    }

    /// Starts counting time for the task: one with a period is first due a period from now.
    pub fn arm(&mut self, now: Duration) {
        self.due = match self.trigger {
            _ if self.is_inhibited => None,
            Trigger::Continuous => Some(now),
            Trigger::Periodic(period) => Some(now + period),
        };
    }

    /// Sets the next start, as a run begins. Periods that have been missed are not made up for.
    pub fn reschedule(&mut self, now: Duration, least_period: Duration) {
        self.due = self.due.map(|due| match self.trigger {
            Trigger::Continuous => now + least_period,
            Trigger::Periodic(period) => {
                let into_period = now.saturating_sub(due).as_nanos() % period.as_nanos();
                now + period - Duration::from_nanos(into_period as u64)
            }
        });
    }
}
