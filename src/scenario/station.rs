//! One of a scenario's controllers, compiled and ready for any number of tests.

use std::sync::Arc;

use super::coverage::Probes;
use super::file::{Controller, ScenarioFile};
use super::sharing::{self, Consumption};
use super::{Settings, addition};
use crate::engine::Engine;
use crate::ir::Project;
use crate::lang::{self, Input, Options};
use crate::net::Target;
use crate::text::printable;

pub struct Station {
    /// Empty for the one controller of a scenario that is no plant.
    pub name: String,
    pub addresses: Vec<Target>,
    pub consumptions: Vec<Consumption>,
    pub engine: Engine,
    /// None, unless coverage is wanted.
    pub probes: Probes,
}

impl Station {
    /// Adds a line to `remarks` for each warning and each error.
    pub fn load(
        (name, controller): (&String, &Controller),
        file: &ScenarioFile,
        settings: Settings,
        remarks: &mut Vec<String>,
    ) -> Option<Self> {
        let skip_unsupported = settings.options.skip_unsupported || file.content.skip_unsupported;
        let input = Input::Paths(controller.project.beside(&file.path));
        let addition = addition::of(controller, file);
        let compilation = lang::compile_with(&input, Some(&addition), Options { skip_unsupported });
        remarks.extend(compilation.diagnostics.iter().map(ToString::to_string));
        let mut project = compilation.project?;

        let mut problems = addition::give_values(controller, file, &mut project);
        if let Err(problem) = controller.io.apply(&mut project) {
            problems.push(printable(&format!("error: {}: {problem}", addition.file)));
        }
        if !problems.is_empty() {
            remarks.extend(problems);
            return None;
        }
        let plant = file.content.controllers.iter();
        let plant: Vec<_> = plant.map(|(name, other)| (&**name, &*other.addresses)).collect();
        let consumptions = sharing::connect(&mut project, &plant);
        let mut probes = Probes::default();
        if settings.records_coverage {
            let complain = |error| remarks.push(format!("error: {}: {error}", addition.file));
            let (probed, flags) = project.with_probes().map_err(complain).ok()?;
            probes = Probes::new(&probed, flags, &addition.file);
            project = probed;
        }
        let engine = Engine::new(Arc::new(project), settings.engine);
        let (name, addresses) = (name.clone(), controller.addresses.clone());
        Some(Self { name, addresses, consumptions, engine, probes })
    }

    pub fn project(&self) -> &Arc<Project> {
        self.engine.project()
    }

    pub fn says(&self, text: &str) -> String {
        if self.name.is_empty() { text.to_owned() } else { format!("{}: {text}", self.name) }
    }
}
