//! Takes an export through the stages, and puts the project together.

use indexmap::IndexSet;

use super::check::{Context, Entries};
use super::checked::Unit;
use super::declare::{Declarations, Objects};
use super::emit::{self, Pass};
use super::export::{self, Export};
use super::processor::{self, Processor};
use super::schedule::Schedule;
use crate::ir::objects::Class;
use crate::ir::{self, Builder, FunctionId, Program, Project, Verified};
use crate::lang::diagnostics::{Code, Problem, Report, Site};

pub fn project(export: &Export, report: &mut Report) -> Option<Project> {
    let processor = Processor::of(&export.controller);
    let mut declarations = Declarations::new(export, processor, report);
    let mut code = ir::Code::default();
    let mut context = Context {
        declarations: &mut declarations,
        code: &mut code,
        report,
        processor,
        unit: Unit::default(),
    };
    let entries = context.check(export);
    let unit = context.unit;
    let Schedule { tasks, fault_handler, power_up_handler } =
        Schedule::of(export, &mut declarations, report);
    let messages = declarations.messages(export, report);
    let message_type = declarations.types.named("MESSAGE", report);
    if report.has_errors() {
        return None;
    }

    emit::routines(&unit, processor, &mut code);
    let programs = export.programs.iter().zip(entries).map(|(program, entries)| {
        self::program(program, &entries, &unit, &mut declarations.objects, &mut code)
    });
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
    let data_file =
        |tag: &export::Tag| Some((tag.data_file?, declarations.tags.locate(&tag.name).ok()?));
    Some(Project {
        name: export.name.clone(),
        device: processor::device(&export.controller),
        code: report.check(&Site::default(), code)?,
        data_files: export.tags.iter().filter_map(data_file).collect(),
        messages,
        tags: declarations.tags,
        image: declarations.image,
        programs,
        tasks,
        fault_handler,
        power_up_handler,
        objects: declarations.objects.list,
        message_type: report.check(&Site::default(), message_type)?,
    })
}

fn program(
    program: &export::Program,
    entries: &Entries,
    unit: &Unit,
    objects: &mut Objects,
    code: &mut ir::Code,
) -> Program {
    Program {
        name: program.name.clone(),
        routines: program.routines.iter().map(|routine| routine.name.clone()).collect(),
        main: entries.main.map(|main| Pass::Scan.function(main)),
        prescan: entries.main.map(|main| prescan(main, unit, code)),
        fault_routine: entries.fault_routine.map(|routine| Pass::Scan.function(routine)),
        is_disabled: program.is_disabled,
        object: objects.add(Class::Program, &program.name, &[]),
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
