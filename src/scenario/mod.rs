//! `dinrail test`: runs scenario files on a simulated clock.

mod expectation;
mod file;
pub mod junit;
mod network;
mod plan;
mod plant;
mod simulation;

use std::path::Path;
use std::sync::Arc;

use self::file::ScenarioFile;
use self::plan::Test;
use self::plant::Plant;
pub use self::simulation::{Findings, Simulation};
use crate::engine::{Engine, EngineKind};
use crate::ir::Project;
use crate::lang::{self, Diagnostic, Input, Options};
use crate::net::enip::sender::Target;

/// A scenario whose every tag and value has been checked against its projects.
pub struct Scenario {
    stations: Vec<Station>,
    scan_time: std::time::Duration,
    tests: Vec<Test>,
    /// What compiling the projects had to say.
    pub warnings: Vec<Diagnostic>,
}

/// One of a scenario's controllers.
struct Station {
    /// Empty for the one controller of a scenario that is no plant.
    name: String,
    addresses: Vec<Target>,
    engine: Engine,
}

impl Station {
    fn project(&self) -> &Arc<Project> {
        self.engine.project()
    }

    fn says(&self, text: &str) -> String {
        if self.name.is_empty() { text.to_owned() } else { format!("{}: {text}", self.name) }
    }
}

pub struct Outcome {
    pub name: String,
    /// What went wrong at the first step that failed. Empty when the test passed.
    pub failures: Vec<String>,
}

impl Scenario {
    /// The error has one line for each problem.
    pub fn load(path: &Path, options: Options, engine: EngineKind) -> Result<Self, Vec<String>> {
        let file = ScenarioFile::read(path).map_err(|problem| vec![format!("error: {problem}")])?;
        let options =
            Options { skip_unsupported: options.skip_unsupported || file.content.skip_unsupported };
        let (mut stations, mut diagnostics) = (Vec::new(), Vec::new());
        for (name, controller) in &file.content.controllers {
            let compilation =
                lang::compile(&Input::Paths(controller.project.beside(path)), options);
            diagnostics.extend(compilation.diagnostics);
            stations.extend(compilation.project.map(|project| Station {
                name: name.clone(),
                addresses: controller.addresses.clone(),
                engine: Engine::new(Arc::new(project), engine),
            }));
        }
        if stations.len() < file.content.controllers.len() {
            return Err(diagnostics.iter().map(Diagnostic::to_string).collect());
        }
        Ok(Self {
            tests: plan::tests(&file, &stations)?,
            stations,
            scan_time: file.content.scan_time.0,
            warnings: diagnostics,
        })
    }

    pub fn run(&self) -> impl Iterator<Item = Outcome> {
        self.tests
            .iter()
            .map(|test| Outcome { name: test.name.clone(), failures: self.run_test(test) })
    }

    fn run_test(&self, test: &Test) -> Vec<String> {
        let mut plant = Plant::start(&self.stations);
        for step in &test.steps {
            let failures = plant.run(step, self.scan_time);
            if !failures.is_empty() {
                let placed = |failure| format!("{}: {failure}", step.place);
                return failures.iter().map(placed).collect();
            }
        }
        Vec::new()
    }
}
