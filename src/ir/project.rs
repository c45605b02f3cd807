//! The compiled project: all that a front end hands to the rest of the system.

use std::time::Duration;

use super::{FunctionId, Verified};
use crate::tags::Directory;

#[derive(Debug)]
pub struct Project {
    pub name: String,
    pub device: Device,
    pub tags: Directory,
    /// The initial values of all tags.
    pub image: Vec<u8>,
    pub code: Verified,
    pub programs: Vec<Program>,
    pub tasks: Vec<Task>,
}

/// The controller that the project was written for.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Device {
    pub product_name: String,
    pub product_code: u16,
    pub revision: (u8, u8),
    pub serial: u32,
    pub slot: u8,
}

/// A current ControlLogix.
impl Default for Device {
    fn default() -> Self {
        Self {
            product_name: "1756-L85E/B".to_owned(),
            product_code: 168,
            revision: (36, 11),
            serial: 0x00D1_4A11,
            slot: 0,
        }
    }
}

#[derive(Debug)]
pub struct Program {
    pub name: String,
    pub routines: Vec<String>,
    pub main: Option<FunctionId>,
    /// Runs once on each entry into Run mode. Its faults are ignored.
    pub prescan: Option<FunctionId>,
    pub is_disabled: bool,
}

#[derive(Debug)]
pub struct Task {
    pub name: String,
    pub trigger: Trigger,
    /// A lower number runs first. The continuous task comes after all others.
    pub priority: u16,
    pub watchdog: Duration,
    pub is_inhibited: bool,
    /// Positions in [`Project::programs`], in running order.
    pub programs: Vec<usize>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Trigger {
    Continuous,
    Periodic(Duration),
}

impl Project {
    /// The functions that a task's scan can start.
    pub fn entries(&self, task: &Task) -> impl Iterator<Item = FunctionId> {
        task.programs.iter().filter_map(|&program| self.programs[program].main)
    }
}
