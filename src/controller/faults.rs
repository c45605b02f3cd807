//! A fault as the scan reports it: numbers only, so that nothing is allocated. Words come later.

use crate::engine::MAX_CALL_DEPTH;
use crate::ir::{Fault, Project, Request, RequestId, Severity, SourceId};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Cause {
    /// A [`Request::Fault`].
    Instruction(RequestId),
    User,
    TooDeep,
    Watchdog,
}

#[derive(Clone, Copy, Debug)]
pub struct FaultEvent {
    /// On the controller's wall clock.
    pub time: i64,
    pub severity: Severity,
    pub kind: u16,
    pub code: u16,
    pub cause: Cause,
    /// The number that the message speaks of.
    pub value: i32,
    pub task: Option<usize>,
    pub source: Option<SourceId>,
    /// Nothing recovered from it, so all logic has stopped.
    pub stops: bool,
}

impl Cause {
    /// The severity, type and code of the fault.
    pub fn numbers(self, value: i32, project: &Project) -> (Severity, u16, u16) {
        const TASK: u16 = 6;
        match self {
            Self::Instruction(request) => match project.code.request(request) {
                Request::Fault(fault) => (fault.severity, fault.kind, fault.code),
                other => unreachable!("{other:?} is no fault"),
            },
            Self::User => (Severity::Major, Fault::PROGRAM, value as u16),
            Self::TooDeep => (Severity::Major, Fault::PROGRAM, 84),
            Self::Watchdog => (Severity::Major, TASK, 1),
        }
    }
}

impl FaultEvent {
    /// Whether the two are the same fault at the same place, whenever they happened.
    pub fn repeats(&self, other: &Self) -> bool {
        let identity =
            |event: &Self| (event.cause, event.code, event.task, event.source, event.stops);
        identity(self) == identity(other)
    }

    pub fn message(&self, project: &Project) -> String {
        let value = self.value;
        match self.cause {
            Cause::Instruction(request) => match project.code.request(request) {
                Request::Fault(fault) => fault.message.replacen("{}", &value.to_string(), 1),
                _ => String::new(),
            },
            Cause::User => format!("the program raised its own fault {value}"),
            Cause::TooDeep => format!("calls are nested more than {MAX_CALL_DEPTH} deep"),
            Cause::Watchdog => format!("the scan took longer than its watchdog of {value} ms"),
        }
    }

    /// The task, program, routine and rung, as far as they apply.
    pub fn location(&self, project: &Project) -> String {
        let task = self.task.map(|task| format!("task {}", project.tasks[task].name));
        let source = self.source.map(|source| project.code.sources[source].to_string());
        task.into_iter().chain(source).collect::<Vec<_>>().join(", ")
    }

    /// One line that says it all.
    pub fn describe(&self, project: &Project) -> String {
        let Self { severity, kind, code, .. } = self;
        format!(
            "{severity} fault {kind}/{code}: {} ({})",
            self.message(project),
            self.location(project)
        )
    }
}
