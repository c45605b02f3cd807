//! All that the controller remembers, apart from the tags.

use std::time::Duration;

use super::tasks::TaskState;
use super::{Mode, WallClock};
use crate::ir::Project;

pub struct State {
    pub mode: Mode,
    pub least_period: Duration,
    pub tasks: Vec<TaskState>,
    pub programs: Vec<ProgramState>,
    /// The running task, last, and before it those that it has preempted.
    pub running: Vec<Running>,
    pub wall_clock: WallClock,
    pub has_minor_fault: bool,
}

pub struct ProgramState {
    pub is_disabled: bool,
    pub is_first_scan: bool,
}

#[derive(Clone, Copy)]
pub struct Running {
    pub task: usize,
    /// The time that counts against its watchdog.
    pub spent: Duration,
    /// How many UID instructions have not met their UIE.
    pub shields: u32,
}

impl State {
    pub fn new(project: &Project, least_period: Duration) -> Self {
        let programs = project
            .programs
            .iter()
            .map(|program| ProgramState { is_disabled: program.is_disabled, is_first_scan: true });
        Self {
            mode: Mode::Run,
            least_period,
            tasks: TaskState::all(project),
            programs: programs.collect(),
            running: Vec::with_capacity(project.tasks.len()),
            wall_clock: WallClock::default(),
            has_minor_fault: false,
        }
    }

    pub fn status_word(&self) -> u16 {
        const KEY_AT_REMOTE: u16 = 0x3000;
        const MINOR_FAULT: u16 = 1 << 8;
        const MAJOR_FAULT: u16 = 1 << 10;
        let mode = match self.mode {
            Mode::Run => 0x60,
            Mode::Faulted => 0x50 | MAJOR_FAULT,
        };
        KEY_AT_REMOTE | mode | if self.has_minor_fault { MINOR_FAULT } else { 0 }
    }
}
