//! Runs tasks. A task of higher priority preempts a lower one at a safe point, on the same stack.

use std::time::Duration;

use super::faults::{Cause, FaultEvent};
use super::state::{Running, State};
use super::tasks::BACKGROUND;
use super::{Clock, Mode, Observer};
use crate::engine::{Engine, Flow, Host};
use crate::ir::{Project, Request, RequestId, Severity, SourceId, registers};
use crate::tags::Span;

/// Prescan is interpreted, so it gets more time than a scan. It still has to end.
const PRESCAN_WATCHDOG: Duration = Duration::from_secs(5);

pub struct Scan<'a, O> {
    engine: &'a Engine,
    project: &'a Project,
    state: &'a mut State,
    clock: &'a Clock,
    observer: &'a mut O,
    /// The steady time at the last look at the clock.
    last_seen: Duration,
    is_prescan: bool,
}

impl<'a, O: Observer> Scan<'a, O> {
    pub fn new(
        engine: &'a Engine,
        state: &'a mut State,
        clock: &'a Clock,
        observer: &'a mut O,
    ) -> Self {
        Self {
            engine,
            project: engine.project(),
            state,
            clock,
            observer,
            last_seen: clock.now(),
            is_prescan: false,
        }
    }

    /// Prescan covers inhibited tasks and programs too.
    pub fn enter_run(&mut self, memory: &mut [u8]) {
        self.state.mode = Mode::Run;
        self.is_prescan = true;
        for (position, task) in self.project.tasks.iter().enumerate() {
            self.begin(position, memory);
            let mut prescans =
                task.programs.iter().filter_map(|&program| self.project.programs[program].prescan);
            let is_stopped =
                prescans.any(|prescan| self.engine.run(prescan, memory, self) == Flow::Stop);
            self.state.running.pop();
            if is_stopped {
                break;
            }
        }
        self.is_prescan = false;
        let now = self.clock.now();
        self.state.tasks.iter_mut().for_each(|task| task.arm(now));
        self.state.programs.iter_mut().for_each(|program| program.is_first_scan = true);
        let everything = Span::at(0, self.project.code.image_size());
        self.observer.publish(memory, std::iter::once(everything));
    }

    pub fn run_due(&mut self, memory: &mut [u8]) {
        // Only what was due on entry runs, so that the caller always gets its turn.
        let now = self.last_seen;
        let mut flow = Flow::Continue;
        while flow == Flow::Continue
            && self.state.mode == Mode::Run
            && let Some(task) = self.most_urgent(now, BACKGROUND - 1)
        {
            flow = self.run_task(task, memory);
        }
        if let (Flow::Continue, Mode::Run, Some(task)) =
            (flow, self.state.mode, self.continuous_if_due(now))
        {
            _ = self.run_task(task, memory);
        }
    }

    /// The first task in order of priority that is due, and whose priority is `least` or better.
    fn most_urgent(&self, now: Duration, least: u32) -> Option<usize> {
        let tasks = self.state.tasks.iter().enumerate();
        let due = tasks
            .filter(|(_, task)| task.priority <= least && task.due.is_some_and(|due| due <= now));
        due.min_by_key(|(_, task)| task.priority).map(|(position, _)| position)
    }

    fn continuous_if_due(&self, now: Duration) -> Option<usize> {
        self.state
            .tasks
            .iter()
            .position(|task| task.priority == BACKGROUND && task.due.is_some_and(|due| due <= now))
    }

    /// Gives a task the registers.
    fn begin(&mut self, task: usize, memory: &mut [u8]) {
        self.last_seen = self.clock.now();
        self.state.running.push(Running { task, spent: Duration::ZERO, shields: 0 });
        let milliseconds = (self.last_seen.as_millis() as u32).to_le_bytes();
        memory[..registers::SIZE as usize].fill(0);
        memory[registers::CLOCK_MS as usize..][..milliseconds.len()].copy_from_slice(&milliseconds);
    }

    fn run_task(&mut self, task: usize, memory: &mut [u8]) -> Flow {
        self.begin(task, memory);
        self.state.tasks[task].reschedule(self.last_seen, self.state.least_period);
        let flow = self.run_programs(task, memory);
        let spent = self.state.running.pop().map_or(Duration::ZERO, |running| running.spent);
        if let Some(preempted) = self.state.running.last_mut() {
            preempted.spent += spent;
        }
        self.publish(task, memory);
        flow
    }

    fn run_programs(&mut self, task: usize, memory: &mut [u8]) -> Flow {
        for (turn, &position) in self.project.tasks[task].programs.iter().enumerate() {
            if turn > 0 && self.preempt(self.clock.now(), memory) == Flow::Stop {
                return Flow::Stop;
            }
            let program = &mut self.state.programs[position];
            let Some(main) = self.project.programs[position].main.filter(|_| !program.is_disabled)
            else {
                continue;
            };
            memory[registers::FIRST_SCAN as usize] =
                std::mem::take(&mut program.is_first_scan).into();
            if self.engine.run(main, memory, self) == Flow::Stop {
                return Flow::Stop;
            }
        }
        Flow::Continue
    }

    /// Runs the tasks that are due and outrank the running one.
    fn preempt(&mut self, now: Duration, memory: &mut [u8]) -> Flow {
        let Some(running) =
            self.state.running.last().filter(|running| running.shields == 0 && !self.is_prescan)
        else {
            return Flow::Continue;
        };
        let Some(least) = self.state.tasks[running.task].priority.checked_sub(1) else {
            return Flow::Continue;
        };
        while let Some(task) = self.most_urgent(now, least) {
            let mut saved = [0; registers::SIZE as usize];
            saved.copy_from_slice(&memory[..registers::SIZE as usize]);
            if self.run_task(task, memory) == Flow::Stop {
                return Flow::Stop;
            }
            memory[..saved.len()].copy_from_slice(&saved);
        }
        Flow::Continue
    }

    /// Shows a task's results, unless that would show a part of another task's unfinished scan.
    fn publish(&mut self, ended: usize, memory: &[u8]) {
        let State { tasks, running, .. } = &mut *self.state;
        if running.is_empty() {
            tasks[ended].is_unpublished = true;
            let unpublished = tasks.iter().filter(|task| task.is_unpublished);
            self.observer
                .publish(memory, unpublished.flat_map(|task| task.writes.bridged.spans()).copied());
            tasks.iter_mut().for_each(|task| task.is_unpublished = false);
            return;
        }
        let waiting = (0..tasks.len()).filter(|&task| tasks[task].is_unpublished);
        let mut unsettled = running.iter().map(|running| running.task).chain(waiting);
        if unsettled.any(|other| tasks[ended].writes.shared_with[other]) {
            tasks[ended].is_unpublished = true;
        } else {
            self.observer.publish(memory, tasks[ended].writes.exact.spans().iter().copied());
        }
    }

    fn fault(&mut self, cause: Cause, value: i32, at: SourceId, memory: &mut [u8]) -> Flow {
        if self.is_prescan && cause != Cause::Watchdog {
            return Flow::Continue;
        }
        let (severity, kind, code) = cause.numbers(value, self.project);
        let stops = severity == Severity::Major;
        let task = self.state.running.last().map(|running| running.task);
        let time = self.state.wall_clock.utc(self.clock);
        self.observer.fault(FaultEvent {
            time,
            severity,
            kind,
            code,
            cause,
            value,
            task,
            source: Some(at),
            stops,
        });
        if stops {
            self.state.mode = Mode::Faulted;
            return Flow::Stop;
        }
        self.state.has_minor_fault = true;
        memory[registers::MINOR_FAULT as usize] = 1;
        Flow::Continue
    }

    fn shields(&mut self, change: i32) -> Flow {
        if let Some(running) = self.state.running.last_mut() {
            running.shields = running.shields.saturating_add_signed(change);
        }
        Flow::Continue
    }
}

impl<O: Observer> Host for Scan<'_, O> {
    fn safe_point(&mut self, memory: &mut [u8], work: u64, at: SourceId) -> Flow {
        let now = self.clock.now();
        let passed = now - std::mem::replace(&mut self.last_seen, now);
        let Some(running) =
            self.state.running.last_mut().filter(|_| !self.observer.is_shutting_down())
        else {
            return Flow::Stop;
        };
        running.spent += self.clock.charge(work, passed);
        let watchdog = if self.is_prescan {
            PRESCAN_WATCHDOG
        } else {
            self.state.tasks[running.task].watchdog
        };
        if running.spent > watchdog {
            return self.fault(Cause::Watchdog, watchdog.as_millis() as i32, at, memory);
        }
        self.preempt(now, memory)
    }

    fn request(
        &mut self,
        memory: &mut [u8],
        request: RequestId,
        arguments: &[u64],
        at: SourceId,
    ) -> Flow {
        let value = arguments[0] as i32;
        match self.project.code.request(request) {
            Request::Fault(_) => self.fault(Cause::Instruction(request), value, at, memory),
            Request::UserFault => self.fault(Cause::User, value, at, memory),
            Request::DisablePreemption => self.shields(1),
            Request::EnablePreemption => self.shields(-1),
        }
    }

    fn too_deep(&mut self, memory: &mut [u8], at: SourceId) -> Flow {
        self.fault(Cause::TooDeep, 0, at, memory)
    }
}
