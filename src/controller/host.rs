//! The controller as running code sees it: the watchdog, and the answers to its requests.

use std::ops::RangeInclusive;
use std::time::Duration;

use super::faults::Cause;
use super::objects::{Access, Refusal};
use super::scan::{Phase, Scan};
use super::tasks::status;
use super::{AlarmEvent, Observer, TraceEvent};
use crate::engine::{Flow, Host, Tracer};
use crate::ir::objects::{Attribute, Class, MAX_ATTRIBUTE_SIZE};
use crate::ir::{MAX_ARGUMENTS, Request, RequestId, SourceId};

/// For the initializer, prescan and the power-up handler, which are interpreted and belong to no scan.
const START_WATCHDOG: Duration = Duration::from_secs(5);

/// The initializer and prescan can loop, and the interpreter needs this much longer for each statement.
const INITIALIZER_WORK: u64 = 50;

const USER_FAULTS: RangeInclusive<u16> = 990..=999;

impl<O: Observer> Host for Scan<'_, O> {
    fn safe_point(&mut self, memory: &mut [u8], work: u64, at: SourceId) -> Flow {
        self.observer.pass_safe_point();
        let now = self.clock.now();
        let passed = now.saturating_sub(std::mem::replace(&mut self.last_seen, now));
        let Some(running) =
            self.state.running.last_mut().filter(|_| !self.observer.is_shutting_down())
        else {
            return Flow::Stop;
        };
        let is_starting = matches!(self.phase, Phase::Initialization | Phase::Prescan);
        let work = if is_starting { work * INITIALIZER_WORK } else { work };
        running.spent += self.clock.charge(work, passed);
        let task = running.task.filter(|_| self.phase != Phase::Prescan);
        let watchdog = task.map_or(START_WATCHDOG, |task| self.state.tasks[task].watchdog);
        if running.spent > watchdog {
            return self.fault(
                Cause::Watchdog { milliseconds: watchdog.as_millis() as u64 },
                at,
                memory,
            );
        }
        self.preempt(now, memory)
    }

    fn request(
        &mut self,
        memory: &mut [u8],
        request: RequestId,
        arguments: [u64; MAX_ARGUMENTS],
        at: SourceId,
    ) -> Flow {
        let outcome = match *self.project.code.request(request) {
            Request::Fault(_) => Err(Cause::Instruction(request, arguments[0] as i32)),
            Request::UserFault => {
                let code =
                    u16::try_from(arguments[0]).ok().filter(|code| USER_FAULTS.contains(code));
                Err(Cause::User(code.unwrap_or(*USER_FAULTS.start())))
            }
            Request::DisablePreemption => return self.change_shields(1, memory),
            Request::EnablePreemption => return self.change_shields(-1, memory),
            Request::Trigger(_) if self.phase == Phase::Prescan => Ok(()),
            Request::Trigger(task) => {
                self.trigger(task, status::EVENT);
                return self.preempt(self.clock.now(), memory);
            }
            Request::Get(attribute) => self
                .get(attribute, arguments, memory)
                .map_err(|refusal| Cause::Object(request, refusal)),
            Request::Set(attribute) => self
                .set(attribute, arguments, memory)
                .map_err(|refusal| Cause::Object(request, refusal)),
            Request::Message { has_rung } => {
                let rung = has_rung.then_some(arguments[1] as u32 != 0);
                self.state.messages.execute(self.project, arguments[0] as u32, rung, at, memory);
                Ok(())
            }
            Request::Output => {
                self.output_at_once(arguments[0] as u32, arguments[1] as usize, memory);
                Ok(())
            }
            Request::Serial(operation) => {
                let (settings, arguments) =
                    (&self.project.serial_port, arguments.map(|bits| bits as u32));
                self.state.port.execute(settings, operation, arguments, memory);
                Ok(())
            }
            Request::ClearSerial => {
                self.state.port.clear(arguments[0] as u32 != 0, arguments[1] as u32 != 0, memory);
                Ok(())
            }
            Request::TraceValue => {
                self.state.traced.push(f64::from_bits(arguments[0]));
                Ok(())
            }
            Request::Trace { is_breakpoint } => {
                let format = operand(memory, arguments[0], arguments[1]);
                let traced = std::mem::take(&mut self.state.traced);
                self.observer.trace(TraceEvent::new(at, is_breakpoint, format, traced));
                Ok(())
            }
            Request::Progress(progress) => return self.progress(progress, arguments, at, memory),
            Request::Alarm => {
                self.observer.alarm(AlarmEvent::new(arguments));
                Ok(())
            }
        };
        outcome.map_or_else(|cause| self.fault(cause, at, memory), |()| Flow::Continue)
    }

    fn too_deep(&mut self, memory: &mut [u8], at: SourceId) -> Flow {
        self.fault(Cause::TooDeep, at, memory)
    }

    fn tracer(&mut self) -> Option<&mut dyn Tracer> {
        self.observer.tracer()
    }
}

impl<'a, O: Observer> Scan<'a, O> {
    fn access(&self, attribute: &'a Attribute, instance: u64) -> Access<'a> {
        Access { project: self.project, clock: self.clock, attribute, instance: instance as u32 }
    }

    /// A task that had to wait for the last UIE runs at once.
    fn change_shields(&mut self, change: i32, memory: &mut [u8]) -> Flow {
        if let Some(running) = self.state.running.last_mut() {
            running.shields = running.shields.saturating_add_signed(change);
        }
        self.preempt(self.clock.now(), memory)
    }

    fn get(
        &mut self,
        attribute: &'a Attribute,
        [instance, address, room, _]: [u64; MAX_ARGUMENTS],
        memory: &mut [u8],
    ) -> Result<(), Refusal> {
        let access = self.access(attribute, instance);
        let mut buffer = [0; MAX_ATTRIBUTE_SIZE];
        let value = access.get(self.state, memory, &mut buffer)?;
        let target =
            operand(memory, address, room).get_mut(..value.len()).ok_or(Refusal::NoRoom)?;
        target.copy_from_slice(value);
        Ok(())
    }

    fn set(
        &mut self,
        attribute: &'a Attribute,
        [instance, address, room, _]: [u64; MAX_ARGUMENTS],
        memory: &mut [u8],
    ) -> Result<(), Refusal> {
        let access = self.access(attribute, instance);
        let source = operand(memory, address, room.min(MAX_ATTRIBUTE_SIZE as u64));
        let mut buffer = [0; MAX_ATTRIBUTE_SIZE];
        let value = &mut buffer[..source.len()];
        value.copy_from_slice(source);
        access.set(self.state, memory, value)?;
        if attribute.class == Class::WallClockTime {
            self.show_wall_clock(memory);
        }
        Ok(())
    }
}

fn operand(memory: &mut [u8], address: u64, room: u64) -> &mut [u8] {
    memory
        .get_mut(address as usize..)
        .and_then(|rest| rest.get_mut(..room as usize))
        .unwrap_or_default()
}
