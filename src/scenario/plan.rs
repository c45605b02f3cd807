//! Checks a scenario's tags and values against its project, before any test runs.

use std::ops::Range;

use super::Station;
use super::expectation::Expectation;
use super::file::{self, ExpectedFault, Links, ScenarioFile};
use super::network::Link;
use crate::controller::Mode;
use crate::lang::text::printable;
use crate::settings::WantedMode;
use crate::tags::{Location, Value, did_you_mean};

/// Over a hundred days of 10 ms scans.
const MAX_SCANS_PER_STEP: u64 = 1_000_000_000;

pub struct Test {
    pub name: String,
    pub steps: Vec<Step>,
}

pub struct Step {
    /// Its file, line and number.
    pub place: String,
    /// The controllers whose mode and faults it is about.
    pub stations: Range<usize>,
    /// Each with the position of its controller, as are the expectations.
    pub settings: Vec<(usize, Location, Value)>,
    pub cut: Vec<Link>,
    pub mend: Vec<Link>,
    pub power_cycle: bool,
    pub clear_faults: bool,
    pub mode: Option<WantedMode>,
    pub scans: u64,
    pub expectations: Vec<(usize, Expectation)>,
    pub expected_mode: Option<Mode>,
    pub fault: Option<ExpectedFault>,
}

pub fn tests(file: &ScenarioFile, stations: &[Station]) -> Result<Vec<Test>, Vec<String>> {
    let mut planner = Planner {
        file,
        stations,
        scratch: stations.iter().map(|station| station.project().image.clone()).collect(),
        place: String::new(),
        problems: Vec::new(),
    };
    let tests = file.content.tests.iter().map(|test| planner.test(test)).collect();
    if planner.problems.is_empty() { Ok(tests) } else { Err(planner.problems) }
}

struct Planner<'a> {
    file: &'a ScenarioFile,
    stations: &'a [Station],
    /// Images to try values on.
    scratch: Vec<Vec<u8>>,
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
        let meant = step.controller.as_ref().and_then(|name| self.station(name));
        let stations = meant.map_or(0..self.stations.len(), |station| station..station + 1);
        let settings = step.set.iter().filter_map(|(path, value)| {
            let ((station, location), value) = (self.locate(path, &stations)?, Value::from(value));
            let written = location.write(&mut self.scratch[station], &value);
            self.check(path, written).map(|()| (station, location, value))
        });
        let settings = settings.collect();
        let expectations = step.expect.iter().filter_map(|(path, value)| {
            let (station, location) = self.locate(path, &stations)?;
            let expectations = self.check(path, Expectation::of(path, &location, value))?;
            Some(expectations.into_iter().map(move |expectation| (station, expectation)))
        });
        let expectations = expectations.flatten().collect();
        let scans = self.scans(step);
        let scans = self.check("scans", scans).unwrap_or(0);
        Step {
            place: self.place.clone(),
            stations,
            settings,
            cut: self.links(step.cut.as_ref()).unwrap_or_default(),
            mend: self.links(step.mend.as_ref()).unwrap_or_default(),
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

    /// `Filler/Tank.Level`, or a plain path if the step is about one controller.
    fn locate(&mut self, key: &str, meant: &Range<usize>) -> Option<(usize, Location)> {
        let (station, path) = match key.split_once('/') {
            Some((name, path)) => (self.station(name)?, path),
            None if meant.len() == 1 => (meant.start, key),
            None => {
                let example = format!("{}/{key}", self.stations[0].name);
                return self.check(key, Err(format!("name its controller, as in \"{example}\"")));
            }
        };
        Some((station, self.check(key, self.stations[station].project().tags.locate(path))?))
    }

    fn station(&mut self, name: &str) -> Option<usize> {
        let names = || self.stations.iter().map(|station| station.name.as_str());
        let found = names().position(|known| known.eq_ignore_ascii_case(name.trim()));
        let unknown = || format!("there is no such controller{}", did_you_mean(name, names()));
        self.check(name, found.ok_or_else(unknown))
    }

    fn links(&mut self, links: Option<&Links>) -> Option<Vec<Link>> {
        Some(match links? {
            Links::Between([one, other]) => vec![(self.station(one)?, self.station(other)?)],
            Links::Of(name) => {
                let station = self.station(name)?;
                (0..self.stations.len()).map(|other| (station, other)).collect()
            }
        })
    }

    fn check<T>(&mut self, subject: &str, result: Result<T, impl std::fmt::Display>) -> Option<T> {
        result
            .map_err(|error| {
                self.problems.push(printable(&format!("error: {}: {subject}: {error}", self.place)))
            })
            .ok()
    }
}
