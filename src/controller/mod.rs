//! The controller core. It reads no clock of its own and does no I/O, so the real-time thread,
//! `dinrail test` and `dinrail profile` all run the same code.

mod alarms;
mod clock;
mod cycled;
mod debugger;
mod devices;
mod faults;
mod host;
mod messages;
mod objects;
mod publication;
mod recovery;
mod reset;
mod scan;
mod serial;
mod state;
mod statistics;
mod stopwatch;
mod succession;
mod tasks;
mod terminals;
mod trace;
mod variant;

use std::sync::Arc;
use std::time::Duration;

pub use self::alarms::AlarmEvent;
pub use self::clock::{Clock, WallClock};
pub use self::debugger::{Activity, Breakpoint, Breakpoints, DebugError, DebugStatus, Order, Step};
pub use self::devices::{Condition, DeviceState, MAX_IMMEDIATE_SIZE, attach};
pub use self::faults::{FaultEvent, FaultRecord};
pub use self::messages::{Failure, Outcome, Outgoing, Payload, Ticket};
pub use self::objects::Refusal;
pub use self::reset::Reset;
use self::scan::Scan;
pub use self::serial::{PortCommand, PortError, PortReply, Signals};
use self::state::State;
pub use self::state::{Key, Mode};
pub use self::statistics::Statistics;
pub use self::stopwatch::Stopwatch;
pub use self::succession::{SuccessionError, Successor, Suspended};
pub use self::terminals::{
    Change, Force, Inputs, IoSettings, Outputs, OverrideError, Overrides, OwnValues,
};
pub use self::trace::TraceEvent;
pub use self::variant::LastScan;
use crate::engine::{Engine, Tracer};
use crate::ir::Project;
use crate::ir::objects::{Attribute, MAX_ATTRIBUTE_SIZE};
use crate::tags::{CopyList, Span};

/// Whoever runs the controller. Of these calls, only [`Self::attend_stop`] may wait.
pub trait Observer {
    /// These spans of `memory` hold the results of whole scans now.
    fn publish(&mut self, memory: &[u8], spans: impl Iterator<Item = Span> + Clone);

    /// The same for all that one task writes, which is the same list after each of its scans.
    fn publish_scan(&mut self, memory: &[u8], spans: &Arc<CopyList>) {
        self.publish(memory, spans.spans());
    }

    fn fault(&mut self, event: FaultEvent);

    fn alarm(&mut self, _event: AlarmEvent) {}

    fn trace(&mut self, _event: TraceEvent) {}

    /// The logic wants these bytes of the image sent before its scan has ended.
    fn immediate_output(&mut self, _address: u32, _bytes: &[u8]) {}

    /// The debugger has stopped a scan. It goes on when this returns.
    fn attend_stop(&mut self, _stand_in: &mut Controller<'_>, _clock: &Clock) {}

    /// A scan is taking long, and is still getting on.
    fn pass_safe_point(&mut self) {}

    /// Whether to give up a scan that is still running.
    fn is_shutting_down(&self) -> bool {
        false
    }

    fn tracer(&mut self) -> Option<&mut dyn Tracer> {
        None
    }
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Settings {
    /// The continuous task starts at most this often.
    pub least_period: Duration,
    pub key: Key,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum ModeError {
    #[error("the controller has a major fault, which must be cleared first")]
    Faulted,
    #[error("the controller's key is not at remote, so its mode cannot be changed")]
    Locked,
}

pub struct Controller<'e> {
    engine: &'e Engine,
    memory: Vec<u8>,
    state: State,
    /// The initializer has run to its end.
    is_initialized: bool,
}

impl<'e> Controller<'e> {
    /// In Program mode, with the project's initial values.
    pub fn new(engine: &'e Engine, settings: Settings) -> Self {
        Self {
            engine,
            memory: engine.new_memory(),
            state: State::new(engine.project(), settings),
            is_initialized: false,
        }
    }

    pub fn project(&self) -> &'e Project {
        self.engine.project()
    }

    /// Enters Run mode, unless the key is at Program, and then runs the power-up handler.
    pub fn power_up(&mut self, clock: &Clock, observer: &mut impl Observer) {
        let stays_in_program =
            self.state.settings.key == Key::Program || self.state.mode == Mode::Faulted;
        let mut scan = Scan::new(self.engine, &mut self.state, clock, observer);
        if !stays_in_program {
            scan.enter_run(&mut self.memory);
            scan.run_power_up_handler(&mut self.memory);
        }
        scan.publish_everything(&mut self.memory);
    }

    /// Changes between Run and Program. Each entry into Run prescans, and starts the periods anew.
    pub fn set_running(
        &mut self,
        runs: bool,
        clock: &Clock,
        observer: &mut impl Observer,
    ) -> Result<(), ModeError> {
        match (self.state.mode, runs) {
            (Mode::Run, true) if self.state.is_cycled => self.leave_cycled(clock),
            (Mode::Run, true) => self.state.debugger.release(),
            (Mode::Program, false) => {}
            _ if self.state.settings.key != Key::Remote => return Err(ModeError::Locked),
            (Mode::Faulted, _) => return Err(ModeError::Faulted),
            (_, false) => self.state.mode = Mode::Program,
            (_, true) => self.enter_run(clock, observer),
        }
        Scan::new(self.engine, &mut self.state, clock, observer).settle(&mut self.memory);
        Ok(())
    }

    /// Forgets all faults. A faulted controller goes to Program mode, or to Run if the key says so.
    pub fn clear_faults(&mut self, clock: &Clock, observer: &mut impl Observer) {
        self.state.clear_faults();
        if self.state.mode == Mode::Faulted {
            self.state.mode = Mode::Program;
            if self.state.settings.key == Key::Run {
                self.enter_run(clock, observer);
            }
            Scan::new(self.engine, &mut self.state, clock, observer).settle(&mut self.memory);
        }
    }

    fn enter_run(&mut self, clock: &Clock, observer: &mut impl Observer) {
        if !self.is_initialized {
            self.restart(Reset::Warm, clock, observer);
        }
        let mut scan = Scan::new(self.engine, &mut self.state, clock, observer);
        if scan.state.mode != Mode::Faulted {
            scan.enter_run(&mut self.memory);
        }
        scan.publish_everything(&mut self.memory);
    }

    /// Runs each task that is due, by priority, and then the continuous task once.
    pub fn run_due(&mut self, clock: &Clock, observer: &mut impl Observer) {
        Scan::new(self.engine, &mut self.state, clock, observer).run_due(&mut self.memory);
    }

    /// When [`Self::run_due`] next has something to do, unless a tag is written before that.
    pub fn next_due(&self) -> Option<Duration> {
        self.state
            .tasks
            .iter()
            .filter_map(|task| task.due)
            .min()
            .filter(|_| self.state.mode == Mode::Run && !self.state.is_paused())
    }

    /// The messages that are to be sent now. Each needs a [`Self::finish_message`].
    pub fn take_messages(&mut self, observer: &mut impl Observer) -> Vec<Outgoing> {
        self.state.messages.take_waiting(self.engine.project(), &mut self.memory, observer)
    }

    pub fn finish_message(
        &mut self,
        ticket: Ticket,
        outcome: Outcome,
        observer: &mut impl Observer,
    ) {
        let project = self.engine.project();
        self.writing_tags(observer, |this, written| {
            this.state.messages.finish(project, ticket, outcome, &mut this.memory, written);
        });
    }

    /// Logs the minor fault of a disk that does not take the retained state.
    pub fn report_storage_failure(&mut self, clock: &Clock, observer: &mut impl Observer) {
        Scan::new(self.engine, &mut self.state, clock, observer)
            .minor_fault(faults::Cause::Storage, None);
    }

    /// An attribute of a class that has one instance, as GSV gives it.
    pub fn attribute(&self, attribute: &Attribute, clock: &Clock) -> Result<Vec<u8>, Refusal> {
        let mut buffer = [0; MAX_ATTRIBUTE_SIZE];
        let access = objects::Access::single(self.project(), clock, attribute);
        access.get(&self.state, &self.memory, &mut buffer).map(<[u8]>::to_vec)
    }

    /// Sets an attribute of a class that has one instance, as SSV does.
    pub fn set_attribute(
        &mut self,
        attribute: &Attribute,
        value: &[u8],
        clock: &Clock,
    ) -> Result<(), Refusal> {
        let access = objects::Access::single(self.project(), clock, attribute);
        access.set(&mut self.state, &mut self.memory, value)
    }

    pub fn mode(&self) -> Mode {
        if self.state.is_shown_cycled() { Mode::Cycled } else { self.state.mode }
    }

    /// The status word of the controller's identity.
    pub fn status_word(&self) -> u16 {
        self.state.status_word()
    }

    /// The last major faults, newest first.
    pub fn recent_major_faults(&self) -> &[FaultRecord] {
        &self.state.faults.recent_majors
    }

    /// One for each of the project's tasks.
    pub fn statistics(&self) -> impl Iterator<Item = &Statistics> {
        self.state.tasks.iter().map(|task| &task.statistics)
    }

    pub fn wall_clock(&self) -> WallClock {
        self.state.wall_clock
    }

    pub fn set_wall_clock(&mut self, wall_clock: WallClock) {
        self.state.wall_clock = wall_clock;
    }

    pub fn image(&self) -> &[u8] {
        &self.memory[..self.project().image.len()]
    }

    pub fn image_mut(&mut self) -> &mut [u8] {
        let size = self.project().image.len();
        &mut self.memory[..size]
    }
}
