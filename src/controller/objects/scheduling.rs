//! The live attributes of tasks and programs.

use std::ops::RangeInclusive;
use std::time::Duration;

use super::{Access, Refusal, Taken};
use crate::controller::state::{ProgramState, State};
use crate::controller::tasks::TaskState;
use crate::ir::Trigger;

/// For a rate or a watchdog, in microseconds.
const TIMES: RangeInclusive<i64> = 100..=2_000_000_000;
const PRIORITIES: RangeInclusive<i64> = 0..=15;

pub fn get_task(task: &TaskState, name: &str) -> Option<i64> {
    Some(match name {
        "EnableTimeOut" => task.has_time_out.into(),
        "InhibitTask" => task.is_inhibited.into(),
        "LastScanTime" => task.times.last,
        "MaxScanTime" => task.times.longest,
        "MaxInterval" => task.intervals.longest,
        "MinInterval" => task.intervals.shortest,
        "OverlapCount" => task.overlap_count,
        "Priority" => task.priority.into(),
        "Rate" => task.rate.as_micros() as i64,
        "StartTime" => task.start_time,
        "Status" => task.status,
        "Watchdog" => task.watchdog.as_micros() as i64,
        _ => return None,
    })
}

/// Programs often set the same value on every scan, which must not start a period again.
pub fn set_task(access: &Access<'_>, state: &mut State, position: usize, number: i64) -> Taken {
    let (task, now) = (&mut state.tasks[position], access.clock.now());
    let time = || {
        TIMES
            .contains(&number)
            .then(|| Duration::from_micros(number as u64))
            .ok_or(Refusal::BadValue)
    };
    match access.attribute.name {
        "Rate" => {
            if change(&mut task.rate, time()?) {
                task.rearm(now);
            }
        }
        "EnableTimeOut" => {
            if change(&mut task.has_time_out, number != 0) && task.trigger != Trigger::Periodic {
                task.rearm(now);
            }
        }
        "InhibitTask" => {
            if change(&mut task.is_inhibited, number != 0) {
                task.arm(now);
                let programs = access.project.tasks[position].programs.iter();
                programs
                    .filter(|_| number == 0)
                    .for_each(|&program| state.programs[program].is_first_scan = true);
            }
        }
        "Watchdog" if number == 0 && task.trigger == Trigger::Continuous => {
            task.watchdog = Duration::from_secs(5)
        }
        "Watchdog" if number == 0 => task.watchdog = Duration::from_millis(500),
        "Watchdog" => task.watchdog = time()?,
        "Priority" if PRIORITIES.contains(&number) => task.priority = number as u16,
        "Priority" => return Err(Refusal::BadValue),
        "LastScanTime" => task.times.last = number,
        "MaxScanTime" => task.times.longest = number,
        "MaxInterval" => task.intervals.longest = number,
        "MinInterval" => task.intervals.shortest = number,
        "OverlapCount" => task.overlap_count = number,
        "StartTime" => task.start_time = number,
        "Status" => task.status = number,
        _ => return Ok(false),
    }
    Ok(true)
}

pub fn get_program(program: &ProgramState, name: &str) -> Option<i64> {
    match name {
        "DisableFlag" => Some(program.is_disabled.into()),
        "LastScanTime" => Some(program.times.last),
        "MaxScanTime" => Some(program.times.longest),
        _ => None,
    }
}

pub fn set_program(program: &mut ProgramState, name: &str, number: i64) -> bool {
    match name {
        "DisableFlag" => program.is_first_scan |= change(&mut program.is_disabled, number != 0),
        "LastScanTime" => program.times.last = number,
        "MaxScanTime" => program.times.longest = number,
        _ => return false,
    }
    true
}

/// Stores a value, and tells whether it is a new one.
fn change<T: PartialEq + Copy>(place: &mut T, value: T) -> bool {
    std::mem::replace(place, value) != value
}
