//! Gives every type its layout, and every tag its place and its initial value.

mod add_on;
mod aliases;
mod bit_hosts;
mod built_in;
mod initial;
mod message_path;
mod messages;
mod objects;
mod positional;
mod shapes;
mod types;

use std::collections::HashMap;

pub use self::add_on::Interface;
pub use self::objects::{Objects, class_of_type};
pub use self::types::Types;
use super::export::{self, Export, TagKind};
use super::processor::Processor;
use crate::ir::registers;
use crate::lang::diagnostics::{Code, Problem, Report, Site};
use crate::tags::{
    Directory, Location, MAX_IMAGE_SIZE, NameMap, Scope, Span, Suggestions, Tag, Type,
};

pub struct Declarations<'a> {
    pub types: Types<'a>,
    pub add_ons: NameMap<Interface<'a>>,
    pub tags: Directory,
    pub image: Vec<u8>,
    pub objects: Objects,
    /// Tags that the export names but that have no place, by program, with the reason.
    missing: HashMap<Option<&'a str>, NameMap<Problem>>,
    suggestions: Suggestions,
    pub lacks_module_tags: bool,
}

impl<'a> Declarations<'a> {
    pub fn new(export: &'a Export, processor: Processor, report: &mut Report) -> Self {
        let mut types = Types::new(export, processor.widest_alignment, report);
        let add_ons = export
            .add_ons
            .iter()
            .map(|add_on| (add_on.name.as_str(), Interface::new(add_on, &mut types, report)));
        let mut this = Self {
            add_ons: add_ons.collect(),
            types,
            tags: Directory::default(),
            image: vec![0; registers::SIZE as usize],
            objects: Objects::new(export),
            missing: HashMap::new(),
            suggestions: Suggestions::default(),
            lacks_module_tags: export.lacks_module_tags,
        };
        this.declare_scope(None, &export.tags, report);
        for program in &export.programs {
            if this.tags.programs.insert(&program.name, Scope::default()) {
                this.declare_scope(Some(&program.name), &program.tags, report);
            } else {
                report.add(&Site::line(program.line), duplicate("programs", &program.name));
            }
        }
        this
    }

    /// The tag that a name means in a program, or at controller scope.
    pub fn find(&self, program: Option<&'a str>, name: &str) -> Result<&Tag, Problem> {
        let scopes = || program.map(Some).into_iter().chain([None]);
        for scope in scopes() {
            if let Some(tag) = self.scope(scope).and_then(|tags| tags.get(name)) {
                return Ok(tag);
            }
            if let Some(problem) = self.missing.get(&scope).and_then(|missing| missing.get(name)) {
                return Err(problem.clone());
            }
        }
        if self.lacks_module_tags && name.contains(':') {
            let message = format!("this export does not define the module tag {name}");
            return Err(Problem::unsupported(Code::UnsupportedFeature, name, message));
        }
        let known = scopes().filter_map(|scope| self.scope(scope)).flat_map(Scope::names);
        let hint = self.suggestions.get(program.unwrap_or_default(), name, known);
        Err(Problem::new(Code::UnknownName, format!("there is no tag {name}{hint}")))
    }

    /// Zeroed room in the image.
    pub fn allocate(&mut self, ty: Type) -> Result<Location, Problem> {
        let offset = (self.image.len() as u32).next_multiple_of(ty.alignment(8));
        let end = offset + ty.size();
        if end > MAX_IMAGE_SIZE {
            let message =
                format!("the tags take more than the limit of {} MiB", MAX_IMAGE_SIZE >> 20);
            return Err(Problem::new(Code::Limit, message));
        }
        self.image.resize(end as usize, 0);
        Ok(Location::new(ty, offset))
    }

    fn scope(&self, program: Option<&str>) -> Option<&Scope> {
        program.map_or(Some(&self.tags.controller), |name| self.tags.programs.get(name))
    }

    fn declare_scope(
        &mut self,
        program: Option<&'a str>,
        tags: &'a [export::Tag],
        report: &mut Report,
    ) {
        let mut by_name = NameMap::default();
        for tag in tags {
            if !by_name.insert(&tag.name, tag) {
                report.add(&site(program, tag), duplicate("tags", &tag.name));
            } else if let TagKind::Base(_) | TagKind::Broken = tag.kind {
                let declared = self.base_tag(program, tag, report);
                self.enter(program, tag, declared, report);
            }
        }
        self.declare_aliases(program, &by_name, report);
    }

    fn base_tag(
        &mut self,
        program: Option<&str>,
        tag: &export::Tag,
        report: &mut Report,
    ) -> Result<Tag, Problem> {
        let TagKind::Base(type_name) = &tag.kind else { return Err(Problem::consequence()) };
        let ty = self.types.resolve(type_name, report)?;
        if ty.as_array().is_some() && type_name.name.eq_ignore_ascii_case("MESSAGE") {
            return Err(Problem::new(Code::BadDeclaration, "a MESSAGE cannot be in an array"));
        }
        let location = Location { access: tag.access, ..self.allocate(ty)? };
        if let Err(problem) = initial::fill(&self.types, &location, &tag.data, &mut self.image) {
            report.add(&site(program, tag), problem);
        }
        let extent = Span::at(location.offset, location.ty.size());
        Ok(Tag { location, extent, is_alias: false, is_constant: tag.is_constant })
    }

    fn enter(
        &mut self,
        program: Option<&'a str>,
        tag: &export::Tag,
        declared: Result<Tag, Problem>,
        report: &mut Report,
    ) {
        match declared {
            Ok(declared) => {
                let scope = program.and_then(|name| self.tags.programs.get_mut(name));
                scope.unwrap_or(&mut self.tags.controller).insert(&tag.name, declared);
            }
            Err(problem) => {
                // What is skipped is named at each use. What is wrong is said once.
                let at_uses =
                    if problem.name.is_some() { problem.clone() } else { Problem::consequence() };
                self.missing.entry(program).or_default().insert(&tag.name, at_uses);
                report.add(&site(program, tag), problem);
            }
        }
    }
}

fn site(program: Option<&str>, tag: &export::Tag) -> Site {
    match program {
        Some(program) => Site::new(format!("program {program}, tag {}", tag.name), tag.line),
        None => Site::new(format!("tag {}", tag.name), tag.line),
    }
}

pub fn duplicate(plural: &str, name: &str) -> Problem {
    Problem::new(Code::DuplicateName, format!("there are two {plural} named {name}"))
}
