//! Resolves names, lays out memory and types all logic, giving [`checked`](super::checked) routines.
//!
//! Declarations may come in any order and depend on each other through constants, so each fact
//! about one is worked out when it is first needed. Routines wait in a queue until then, which is
//! also why a library costs only as much as is used of it.

mod arguments;
mod arithmetic;
mod assignment;
mod body;
mod call;
mod callee;
mod case;
mod conversion;
mod declare;
mod dispatch;
mod elements;
mod expression;
mod implicit;
mod intrinsics;
mod members;
mod names;
mod notes;
mod pragmas;
mod routine;
mod statement;
mod time;
mod value;
mod variables;
mod wires;

use std::collections::HashMap;

use cranelift_entity::PrimaryMap;

use self::body::Body;
pub use self::declare::{AREAS, Index, Schedule, Static, Storage, VariableId};
pub use self::intrinsics::WantedObject;
use self::notes::Listed;
pub use self::notes::{ListedUnit, tap_of};
use self::routine::Purpose;
pub use self::routine::declare_results;
use super::checked::{Routine, StaticId};
use super::syntax::{Addressing, Name, Namespace, Sources, Span, UnitKind};
use super::types::{Type, UnitId};
use crate::ir::{self, FunctionId, SourceId};
use crate::lang::diagnostics::{Code, Problem, Report};
use crate::tags::Suggestions;

/// A problem has been reported, and whatever depends on it is left out in silence.
#[derive(Clone, Copy, Debug)]
pub struct Reported;

pub type Checked<T> = Result<T, Reported>;

/// How long a chain of declarations may be, of which each needs the next.
const MAX_DEPENDENCIES: usize = 100;

#[derive(Clone, Debug, Default)]
pub enum Lazy<T> {
    #[default]
    Waiting,
    Working,
    Done(Checked<T>),
}

pub struct Checker<'a> {
    sources: &'a Sources,
    pub report: &'a mut Report,
    pub index: Index<'a>,
    pub addressing: Addressing,
    pub statics: PrimaryMap<StaticId, Static>,
    literals: HashMap<Vec<u8>, StaticId>,
    pub code: ir::Code,
    pub routines: PrimaryMap<FunctionId, Routine>,
    /// For each routine, where it starts.
    pub origins: PrimaryMap<FunctionId, SourceId>,
    requested: HashMap<Purpose, FunctionId>,
    waiting: Vec<(Purpose, FunctionId)>,
    /// Logic takes the address of something in the process image.
    pub exposes_process_image: bool,
    /// The type of each, and its pin. The first has the number 1.
    pub message_variables: Vec<(Type, Name)>,
    pub wanted_objects: Vec<WantedObject>,
    pub listed: Listed,
    /// The routine or the declaration that is being checked.
    body: Body,
    dependencies: usize,
    /// The bytes of first values that have been worked out, for types and for locals.
    first_values: u64,
    suggestions: Suggestions,
}

impl<'a> Checker<'a> {
    /// The project comes first among the namespaces.
    pub fn new(namespaces: &'a [Namespace], sources: &'a Sources, report: &'a mut Report) -> Self {
        let index = Index::new(namespaces, sources, report);
        let mut this = Self {
            listed: notes::listed(&index),
            index,
            addressing: Addressing::default(),
            sources,
            report,
            statics: Static::process_image(),
            literals: HashMap::new(),
            code: ir::Code::default(),
            routines: PrimaryMap::new(),
            origins: PrimaryMap::new(),
            requested: HashMap::new(),
            waiting: Vec::new(),
            exposes_process_image: false,
            message_variables: Vec::new(),
            wanted_objects: Vec::new(),
            body: Body::default(),
            dependencies: 0,
            first_values: 0,
            suggestions: Suggestions::default(),
        };
        this.choose_addressing();
        this.link_bases();
        this
    }

    /// Checks all that the user wrote, and gives what the controller runs.
    pub fn check(&mut self) -> Schedule {
        let instances = self.place_programs();
        let mut units: Vec<_> =
            self.index.units.keys().filter(|&unit| !self.is_built_in(unit)).collect();
        // The others mostly depend on the lists' constants.
        units.sort_by_key(|&unit| self.index.kind(unit) != UnitKind::Globals);
        units.into_iter().for_each(|unit| self.check_unit(unit));
        let mut schedule = self.schedule(instances);
        schedule.initializer = self.finish_routines(schedule.initializer);
        self.refuse_recursion();
        schedule
    }

    pub fn is_built_in(&self, unit: UnitId) -> bool {
        self.index.namespaces[self.index.units[unit].namespace].syntax.is_built_in
    }

    /// Runs `work` as if it stood in the declarations of `unit`.
    fn within<T>(&mut self, unit: UnitId, work: impl FnOnce(&mut Self) -> T) -> T {
        self.in_body(Body::of(unit, &self.index), work).0
    }

    fn in_body<T>(&mut self, body: Body, work: impl FnOnce(&mut Self) -> T) -> (T, Body) {
        let outer = std::mem::replace(&mut self.body, body);
        let result = work(self);
        (result, std::mem::replace(&mut self.body, outer))
    }

    /// The fact in `slot`, which `work` finds out once. `name` is what the fact is about.
    fn settle<T: Clone>(
        &mut self,
        name: &Name,
        slot: impl Fn(&mut Self) -> &mut Lazy<T>,
        work: impl FnOnce(&mut Self) -> Checked<T>,
    ) -> Checked<T> {
        let result = match slot(self).clone() {
            Lazy::Done(result) => return result,
            Lazy::Working => {
                let message = format!("the declaration of {} depends on itself", name.text);
                return self.fail(name.span, Code::Recursion, message);
            }
            Lazy::Waiting if self.dependencies == MAX_DEPENDENCIES => {
                let message =
                    format!("declarations depend on each other more than {MAX_DEPENDENCIES} deep");
                self.fail(name.span, Code::Limit, message)
            }
            Lazy::Waiting => {
                *slot(self) = Lazy::Working;
                self.dependencies += 1;
                let result = work(self);
                self.dependencies -= 1;
                result
            }
        };
        *slot(self) = Lazy::Done(result.clone());
        result
    }

    fn problem(&mut self, span: Span, problem: Problem) -> Reported {
        if !self.body.is_quiet {
            let title = self.body.unit.map(|unit| self.index.title(unit)).unwrap_or_default();
            self.report.add(&self.sources.site(span, &title), problem);
        }
        Reported
    }

    pub fn fail<T>(&mut self, span: Span, code: Code, message: impl ToString) -> Checked<T> {
        Err(self.problem(span, Problem::new(code, message)))
    }

    fn mismatch<T>(&mut self, span: Span, message: impl ToString) -> Checked<T> {
        self.fail(span, Code::TypeMismatch, message)
    }
}
