//! Checks a scenario's tags and values against its project, before any test runs.

use super::expectation::Expectation;
use super::file::{self, ExpectedFault, ScenarioFile};
use crate::controller::Mode;
use crate::ir::Project;
use crate::lang::text::printable;
use crate::settings::WantedMode;
use crate::tags::{Location, Value};

/// Over a hundred days of 10 ms scans.
const MAX_SCANS_PER_STEP: u64 = 1_000_000_000;

pub struct Test {
    pub name: String,
    pub steps: Vec<Step>,
}

pub struct Step {
    /// Its file, line and number.
    pub place: String,
    pub settings: Vec<(Location, Value)>,
    pub power_cycle: bool,
    pub clear_faults: bool,
    pub mode: Option<WantedMode>,
    pub scans: u64,
    pub expectations: Vec<Expectation>,
    pub expected_mode: Option<Mode>,
    pub fault: Option<ExpectedFault>,
}

pub fn tests(file: &ScenarioFile, project: &Project) -> Result<Vec<Test>, Vec<String>> {
    let mut planner = Planner {
        file,
        project,
        scratch: project.image.clone(),
        place: String::new(),
        problems: Vec::new(),
    };
    let tests = file.content.tests.iter().map(|test| planner.test(test)).collect();
    if planner.problems.is_empty() { Ok(tests) } else { Err(planner.problems) }
}

struct Planner<'a> {
    file: &'a ScenarioFile,
    project: &'a Project,
    /// An image to try values on.
    scratch: Vec<u8>,
    place: String,
    problems: Vec<String>,
}

impl Planner<'_> {
    fn test(&mut self, test: &file::Test) -> Test {
        let steps = (1..).zip(&test.steps).map(|(number, step)| {
            self.place = format!("{}: step {number}", self.file.place(step.span().start));
            self.step(step.get_ref())
        });
        Test { name: printable(&test.name), steps: steps.collect() }
    }

    fn step(&mut self, step: &file::Step) -> Step {
        let settings = step.set.iter().filter_map(|(path, value)| {
            let (location, value) = (self.locate(path)?, Value::from(value));
            let written = location.write(&mut self.scratch, &value);
            self.check(path, written).map(|()| (location, value))
        });
        let settings = settings.collect();
        let expectations = step.expect.iter().flat_map(|(path, value)| {
            let expectations =
                self.locate(path).map(|location| Expectation::of(path, &location, value));
            expectations.and_then(|expectations| self.check(path, expectations)).unwrap_or_default()
        });
        let expectations = expectations.collect();
        let scans = self.scans(step);
        let scans = self.check("scans", scans).unwrap_or(0);
        Step {
            place: self.place.clone(),
            settings,
            power_cycle: step.power_cycle,
            clear_faults: step.clear_faults,
            mode: step.mode,
            scans,
            expectations,
            expected_mode: step.expect_mode,
            fault: step.fault.clone(),
        }
    }

    /// A time that is no whole number of scans is rounded up.
    fn scans(&self, step: &file::Step) -> Result<u64, String> {
        let scans = match (step.scans, step.run) {
            (Some(_), Some(_)) => return Err("a step has either scans or run, not both".to_owned()),
            (_, Some(time)) => time.0.as_nanos().div_ceil(self.file.content.scan_time.0.as_nanos()),
            (scans, None) => scans.unwrap_or(0).into(),
        };
        let scans = u64::try_from(scans).ok().filter(|&scans| scans <= MAX_SCANS_PER_STEP);
        scans.ok_or_else(|| format!("a step runs at most {MAX_SCANS_PER_STEP} scans"))
    }

    fn locate(&mut self, path: &str) -> Option<Location> {
        self.check(path, self.project.tags.locate(path))
    }

    fn check<T>(&mut self, subject: &str, result: Result<T, impl std::fmt::Display>) -> Option<T> {
        result
            .map_err(|error| {
                self.problems.push(printable(&format!("error: {}: {subject}: {error}", self.place)))
            })
            .ok()
    }
}
