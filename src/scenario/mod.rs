//! `dinrail test`: runs scenario files on a simulated clock.

mod addition;
mod condition;
mod coverage;
mod file;
pub mod junit;
mod network;
mod overrides;
mod plan;
mod plant;
mod replay;
mod sharing;
mod simulation;
mod station;
mod terminal;
mod verdict;
mod watch;

use std::path::Path;
use std::time::Duration;

pub use self::coverage::Coverage;
use self::file::ScenarioFile;
use self::plan::{Rule, Test};
use self::plant::Plant;
use self::replay::Interest;
pub use self::simulation::{Findings, Simulation};
use self::station::Station;
use crate::engine::EngineKind;
use crate::lang::Options;
use crate::text::printable;

#[derive(Clone, Copy)]
pub struct Settings {
    pub options: Options,
    pub engine: EngineKind,
    pub records_coverage: bool,
}

/// A scenario whose every tag and value has been checked against its projects.
pub struct Scenario {
    stations: Vec<Station>,
    scan_time: Duration,
    /// They hold in every test.
    rules: Vec<Rule>,
    tests: Vec<Test>,
    /// What compiling the projects had to say.
    pub warnings: Vec<String>,
}

pub struct Outcome {
    pub name: String,
    /// What went wrong at the first step that failed. Empty when the test passed.
    pub failures: Vec<String>,
}

impl Scenario {
    /// The error has one line for each problem.
    pub fn load(path: &Path, settings: Settings) -> Result<Self, Vec<String>> {
        let file = ScenarioFile::read(path).map_err(|problem| vec![format!("error: {problem}")])?;
        let (controllers, mut remarks) = (&file.content.controllers, Vec::new());
        let load = |controller| Station::load(controller, &file, settings, &mut remarks);
        let stations: Vec<_> = controllers.iter().filter_map(load).collect();
        if stations.len() < controllers.len() {
            return Err(remarks);
        }
        let (rules, tests) = plan::of(&file, &stations)?;
        Ok(Self { stations, scan_time: file.content.scan_time.0, rules, tests, warnings: remarks })
    }

    pub fn run(&self, coverage: &mut Coverage) -> impl Iterator<Item = Outcome> {
        let outcome = |test: &Test| Outcome {
            name: test.name.clone(),
            failures: self.run_test(test, coverage),
        };
        self.tests.iter().map(outcome)
    }

    fn run_test(&self, test: &Test, coverage: &mut Coverage) -> Vec<String> {
        let no_interest = Interest::default();
        let mut plant = Plant::start(self, &no_interest);
        let failed = plant.run(test);
        coverage.add_test(self.stations.iter().map(|station| &station.probes).zip(plant.images()));
        let Some((step, failures)) = failed else { return Vec::new() };

        let conditions = failures.iter().flat_map(|failure| failure.conditions.iter().copied());
        let mut histories = replay::explain(self, test, conditions, plant.scans).into_iter();
        let mut lines = Vec::new();
        for failure in &failures {
            lines.push(format!("{}: {}", step.place, failure.text));
            let own = histories.by_ref().take(failure.conditions.len());
            lines.extend(own.map(|history| format!("  {history}")));
        }
        lines.iter().map(|line| printable(line)).collect()
    }
}
