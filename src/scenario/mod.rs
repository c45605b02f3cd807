//! `dinrail test`: runs scenario files on a simulated clock.

mod expectation;
mod file;
pub mod junit;
mod plan;
mod simulation;

use std::path::Path;
use std::sync::Arc;

use self::file::ScenarioFile;
use self::plan::{Step, Test};
pub use self::simulation::{Findings, Simulation};
use crate::engine::{Engine, EngineKind};
use crate::lang::{self, Diagnostic, Input, Options};
use crate::settings::WantedMode;

/// A scenario whose every tag and value has been checked against its project.
pub struct Scenario {
    engine: Engine,
    scan_time: std::time::Duration,
    tests: Vec<Test>,
    /// What compiling the project had to say.
    pub warnings: Vec<Diagnostic>,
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
        let compilation = lang::compile(&Input::Paths(file.project_paths()), options);
        let Some(project) = compilation.project else {
            return Err(compilation.diagnostics.iter().map(Diagnostic::to_string).collect());
        };
        Ok(Self {
            tests: plan::tests(&file, &project)?,
            scan_time: file.content.scan_time.0,
            engine: Engine::new(Arc::new(project), engine),
            warnings: compilation.diagnostics,
        })
    }

    pub fn run(&self) -> impl Iterator<Item = Outcome> {
        self.tests
            .iter()
            .map(|test| Outcome { name: test.name.clone(), failures: self.run_test(test) })
    }

    fn run_test(&self, test: &Test) -> Vec<String> {
        let mut simulation = Simulation::start(&self.engine, Findings::default());
        for step in &test.steps {
            let failures = self.run_step(step, &mut simulation);
            if !failures.is_empty() {
                return failures
                    .iter()
                    .map(|failure| format!("{}: {failure}", step.place))
                    .collect();
            }
        }
        Vec::new()
    }

    fn run_step(&self, step: &Step, simulation: &mut Simulation<'_, Findings>) -> Vec<String> {
        for (location, value) in &step.settings {
            // Planning has written this same value once already.
            _ = location.write(simulation.controller.image_mut(), value);
        }
        if step.power_cycle {
            simulation.power_cycle();
        }
        if step.clear_faults {
            simulation.clear_faults();
        }
        if let Some(Err(refusal)) =
            step.mode.map(|mode| simulation.set_running(mode == WantedMode::Run))
        {
            return vec![refusal.to_string()];
        }
        for _ in 0..step.scans {
            simulation.scan(self.scan_time);
        }
        let faults = std::mem::take(&mut simulation.observer.faults);
        let mismatches = step
            .expectations
            .iter()
            .filter_map(|expectation| expectation.mismatch(simulation.controller.image()));
        let mode = simulation.controller.mode();
        let wrong_mode = step
            .expected_mode
            .filter(|&wanted| wanted != mode)
            .map(|wanted| format!("the mode is {mode}, but {wanted} was expected"));
        expectation::judge_faults(step.fault.as_ref(), &faults, self.engine.project())
            .into_iter()
            .chain(wrong_mode)
            .chain(mismatches)
            .collect()
    }
}
