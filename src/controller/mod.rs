//! The controller core. It reads no clock of its own and does no I/O, so the real-time thread,
//! `dinrail test` and `dinrail profile` all run the same code.

mod clock;
mod faults;
mod scan;
mod state;
mod tasks;

use std::time::Duration;

pub use self::clock::{Clock, WallClock};
pub use self::faults::FaultEvent;
use self::scan::Scan;
use self::state::State;
use crate::engine::Engine;
use crate::ir::Project;
use crate::tags::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mode {
    Run,
    Faulted,
}

/// Whoever runs the controller. None of these calls may wait.
pub trait Observer {
    /// These spans of `memory` hold the results of whole scans now.
    fn publish(&mut self, memory: &[u8], spans: impl Iterator<Item = Span> + Clone);

    fn fault(&mut self, event: FaultEvent);

    /// Whether to give up a scan that is still running.
    fn is_shutting_down(&self) -> bool {
        false
    }
}

pub struct Controller<'e> {
    engine: &'e Engine,
    memory: Vec<u8>,
    state: State,
}

impl<'e> Controller<'e> {
    /// The continuous task starts at most once in each `least_period`.
    pub fn new(engine: &'e Engine, least_period: Duration) -> Self {
        Self {
            engine,
            memory: engine.new_memory(),
            state: State::new(engine.project(), least_period),
        }
    }

    pub fn project(&self) -> &'e Project {
        self.engine.project()
    }

    /// Prescans every program, and starts the tasks' periods.
    pub fn start(&mut self, clock: &Clock, observer: &mut impl Observer) {
        Scan::new(self.engine, &mut self.state, clock, observer).enter_run(&mut self.memory);
    }

    /// Runs each task that is due, by priority, and then the continuous task once.
    pub fn run_due(&mut self, clock: &Clock, observer: &mut impl Observer) {
        Scan::new(self.engine, &mut self.state, clock, observer).run_due(&mut self.memory);
    }

    /// When [`Self::run_due`] next has something to do.
    pub fn next_due(&self) -> Option<Duration> {
        self.state
            .tasks
            .iter()
            .filter_map(|task| task.due)
            .min()
            .filter(|_| self.state.mode == Mode::Run)
    }

    pub fn mode(&self) -> Mode {
        self.state.mode
    }

    /// The status word of the controller's identity.
    pub fn status_word(&self) -> u16 {
        self.state.status_word()
    }

    pub fn wall_clock(&mut self) -> &mut WallClock {
        &mut self.state.wall_clock
    }

    pub fn image(&self) -> &[u8] {
        &self.memory[..self.project().image.len()]
    }

    pub fn image_mut(&mut self) -> &mut [u8] {
        let size = self.project().image.len();
        &mut self.memory[..size]
    }
}
