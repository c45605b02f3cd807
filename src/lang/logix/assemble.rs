//! Takes an export through the stages, and puts its programs and tasks together.

use indexmap::IndexSet;

use super::check::{Context, Entries};
use super::checked::Unit;
use super::declare::{Declarations, duplicate};
use super::emit::{self, Pass};
use super::export::{self, Export, TaskKind};
use super::processor::{self, Processor};
use crate::ir::{self, Builder, FunctionId, Program, Project, Task, Trigger, Verified};
use crate::lang::diagnostics::{Code, Problem, Report, Site};
use crate::tags::{NameMap, did_you_mean};

/// Real controllers stop at 32.
const MAX_TASKS: usize = 256;

pub fn project(export: &Export, report: &mut Report) -> Option<Project> {
    let processor = Processor::of(&export.controller);
    let mut declarations = Declarations::new(export, processor, report);
    let mut code = ir::Code::default();
    let mut context =
        Context { declarations: &mut declarations, code: &mut code, report, unit: Unit::default() };
    let entries = context.check(export);
    let unit = context.unit;
    let tasks = tasks(export, report);
    if report.has_errors() {
        return None;
    }

    emit::routines(&unit, processor, &mut code);
    let programs = export
        .programs
        .iter()
        .zip(entries)
        .map(|(program, entries)| self::program(program, &entries, &unit, &mut code));
    let programs: Vec<_> = programs.collect();
    if !tasks
        .iter()
        .flat_map(|task| &task.programs)
        .any(|&program| programs[program].main.is_some())
    {
        let message =
            "no task has a program with a main routine, so the tags are served and no logic runs";
        report.add(&Site::default(), Problem::new(Code::NothingRuns, message));
    }
    let code = Verified::new(code, declarations.image.len())
        .map_err(|error| Problem::new(Code::Internal, error));
    Some(Project {
        name: export.name.clone(),
        device: processor::device(&export.controller),
        code: report.check(&Site::default(), code)?,
        tags: declarations.tags,
        image: declarations.image,
        programs,
        tasks,
    })
}

fn program(
    program: &export::Program,
    entries: &Entries,
    unit: &Unit,
    code: &mut ir::Code,
) -> Program {
    Program {
        name: program.name.clone(),
        routines: program.routines.iter().map(|routine| routine.name.clone()).collect(),
        main: entries.main.map(|main| Pass::Scan.function(main)),
        prescan: entries.main.map(|main| prescan(main, unit, code)),
        is_disabled: program.is_disabled,
    }
}

/// Prescan visits each routine that the main one can reach, once, whatever the rungs that call it.
fn prescan(main: usize, unit: &Unit, code: &mut ir::Code) -> FunctionId {
    let mut builder = Builder::new(unit.routines[main].source);
    let (mut visited, mut pending) = (IndexSet::new(), vec![main]);
    while let Some(routine) = pending.pop() {
        if visited.insert(routine) {
            builder.call(Pass::Prescan.function(routine), &[]);
            pending.extend(unit.routines[routine].facts.callees.iter().rev());
        }
    }
    code.functions.push(builder.finish())
}

fn tasks(export: &Export, report: &mut Report) -> Vec<Task> {
    if export.is_partial && export.tasks.is_empty() {
        return vec![Task {
            name: "MainTask".to_owned(),
            trigger: Trigger::Continuous,
            priority: export::Task::DEFAULT_PRIORITY,
            watchdog: export::Task::DEFAULT_WATCHDOG,
            is_inhibited: false,
            programs: (0..export.programs.len()).collect(),
        }];
    }
    let mut schedule = Schedule {
        programs: export
            .programs
            .iter()
            .enumerate()
            .map(|(position, program)| (program.name.as_str(), position))
            .collect(),
        ..Schedule::default()
    };
    let mut tasks = Vec::new();
    for task in &export.tasks {
        tasks.extend(
            report.check(&Site::new(format!("task {}", task.name), task.line), schedule.add(task)),
        );
    }
    tasks
}

#[derive(Default)]
struct Schedule {
    programs: NameMap<usize>,
    scheduled: NameMap<()>,
    tasks: NameMap<()>,
    has_continuous: bool,
}

impl Schedule {
    fn add(&mut self, task: &export::Task) -> Result<Task, Problem> {
        if !self.tasks.insert(&task.name, ()) {
            return Err(duplicate("tasks", &task.name));
        }
        if self.tasks.len() > MAX_TASKS {
            return Err(Problem::new(
                Code::Limit,
                format!("there are more than {MAX_TASKS} tasks"),
            ));
        }
        let trigger = match task.kind {
            TaskKind::Continuous if std::mem::replace(&mut self.has_continuous, true) => {
                return Err(Problem::new(
                    Code::BadDeclaration,
                    "a controller has only one continuous task",
                ));
            }
            TaskKind::Continuous => Trigger::Continuous,
            TaskKind::Periodic(period) => Trigger::Periodic(period),
            TaskKind::Event => {
                return Err(Problem::unsupported(
                    Code::UnsupportedFeature,
                    "EVENT",
                    "dinrail cannot run event tasks",
                ));
            }
        };
        Ok(Task {
            name: task.name.clone(),
            trigger,
            priority: task.priority,
            watchdog: task.watchdog,
            is_inhibited: task.is_inhibited,
            programs: task
                .programs
                .iter()
                .map(|name| self.claim(name))
                .collect::<Result<_, _>>()?,
        })
    }

    fn claim(&mut self, program: &str) -> Result<usize, Problem> {
        if !self.scheduled.insert(program, ()) {
            return Err(Problem::new(
                Code::BadDeclaration,
                format!("the program {program} is scheduled twice"),
            ));
        }
        self.programs.get(program).copied().ok_or_else(|| {
            let hint = did_you_mean(program, self.programs.names());
            Problem::new(Code::UnknownName, format!("there is no program {program}{hint}"))
        })
    }
}
