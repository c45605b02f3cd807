//! Checks a scenario's tags and values against its project, before any test runs.

use std::ops::Range;

use toml::{Spanned, Table};

use super::Station;
use super::condition::Condition;
use super::file::{self, ExpectedFault, Links, ScenarioFile};
use super::network::Link;
use super::overrides::Forces;
use crate::controller::{Change, Force, Mode, Reset};
use crate::settings::WantedMode;
use crate::tags::{Location, Value, did_you_mean, literal};
use crate::text::printable;

/// Over a hundred days of 10 ms scans.
const MAX_SCANS_PER_STEP: u64 = 1_000_000_000;

pub struct Test {
    pub name: String,
    pub rules: Vec<Rule>,
    pub steps: Vec<Step>,
}

/// What has to hold after every scan in which all of `when` does.
pub struct Rule {
    /// Its file and line.
    pub place: String,
    pub when: Vec<Condition>,
    pub demand: Demand,
}

pub enum Demand {
    Expect(Vec<Condition>),
    /// Not all of them at once.
    Never(Vec<Condition>),
}

pub struct Step {
    pub number: usize,
    /// Its file, line and number.
    pub place: String,
    /// The controllers whose mode and faults it is about.
    pub stations: Range<usize>,
    /// Each with the position of its controller.
    pub settings: Vec<(usize, Location, Value)>,
    pub serial_input: Option<Vec<u8>>,
    pub cut: Vec<Link>,
    pub mend: Vec<Link>,
    pub power_cycle: bool,
    pub reset: Option<Reset>,
    pub clear_faults: bool,
    pub mode: Option<WantedMode>,
    /// Forces and holds, each with the position of its controller.
    pub changes: Vec<(usize, Change)>,
    pub scans: u64,
    /// If there are any, the scans end as soon as all of them hold, which they have to.
    pub awaited: Vec<Condition>,
    pub rules: Vec<Rule>,
    pub expectations: Vec<Condition>,
    pub expected_serial_output: Option<Vec<u8>>,
    pub expected_mode: Option<Mode>,
    pub fault: Option<ExpectedFault>,
}

/// The rules of the whole file, and its tests.
pub fn of(
    file: &ScenarioFile,
    stations: &[Station],
) -> Result<(Vec<Rule>, Vec<Test>), Vec<String>> {
    let mut planner = Planner {
        file,
        stations,
        scratch: stations.iter().map(|station| station.project().image.clone()).collect(),
        place: String::new(),
        problems: Vec::new(),
    };
    let rules = planner.rules(&file.content.always, &(0..stations.len()));
    let tests = file.content.tests.iter().map(|test| planner.test(test)).collect();
    if planner.problems.is_empty() { Ok((rules, tests)) } else { Err(planner.problems) }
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
        let rules = self.rules(&test.always, &(0..self.stations.len()));
        let steps = (1..).zip(&test.steps).map(|(number, step)| {
            self.place = format!("{}: step {number}", self.file.place(step.span().start));
            self.step(number, step.get_ref())
        });
        Test { name: printable(&test.name), rules, steps: steps.collect() }
    }

    fn step(&mut self, number: usize, step: &file::Step) -> Step {
        let meant = step.controller.as_ref().and_then(|name| self.station(name));
        let stations = meant.map_or(0..self.stations.len(), |station| station..station + 1);
        let settings = step.set.iter().filter_map(|(path, value)| {
            let ((station, location), value) = (self.locate(path, &stations)?, Value::from(value));
            let written = location.write(&mut self.scratch[station], &value);
            self.check(path, written).map(|()| (station, location, value))
        });
        let settings = settings.collect();
        let changes = self.changes(step, &stations);
        let awaited =
            step.until.as_ref().map(|until| self.some_conditions("until", until, &stations));
        let expectations = self.conditions(&step.expect, &stations);
        let rules = self.rules(&step.always, &stations);
        let scans = self.scans(step);
        let scans = self.check("scans", scans).unwrap_or(0);
        if scans == 0 && !rules.is_empty() && self.problems.is_empty() {
            self.check::<()>("always", Err("the step runs no scan"));
        }
        Step {
            number,
            place: self.place.clone(),
            stations,
            settings,
            serial_input: step.serial_input.as_deref().map(literal::encode),
            cut: self.links(step.cut.as_ref()).unwrap_or_default(),
            mend: self.links(step.mend.as_ref()).unwrap_or_default(),
            power_cycle: step.power_cycle,
            reset: step.reset,
            clear_faults: step.clear_faults,
            mode: step.mode,
            changes,
            scans,
            awaited: awaited.unwrap_or_default(),
            rules,
            expectations,
            expected_serial_output: step.expect_serial_output.as_deref().map(literal::encode),
            expected_mode: step.expect_mode,
            fault: step.fault.clone(),
        }
    }

    fn changes(&mut self, step: &file::Step, meant: &Range<usize>) -> Vec<(usize, Change)> {
        let general = || step.hold.changes().chain(step.forces.map(Forces::change));
        let for_station = |station| general().map(move |change| (station, change));
        let mut changes: Vec<_> = meant.clone().flat_map(for_station).collect();
        for path in &step.release {
            let found = self.locate(path, meant);
            changes.extend(found.map(|(station, tag)| (station, Change::release(path, &tag))));
        }
        for (path, value) in &step.force {
            let Some((station, location)) = self.locate(path, meant) else { continue };
            let force = self.check(path, Force::new(path, &location, &value.into()));
            changes.extend(force.map(|force| (station, Change::Force(force))));
        }
        changes.sort_by_key(|(station, _)| *station);
        changes
    }

    fn rules(&mut self, rules: &[Spanned<file::Rule>], meant: &Range<usize>) -> Vec<Rule> {
        let outer = std::mem::take(&mut self.place);
        let rules = rules.iter().filter_map(|rule| {
            self.place = self.file.place(rule.span().start);
            self.rule(rule.get_ref(), meant)
        });
        let rules = rules.collect();
        self.place = outer;
        rules
    }

    fn rule(&mut self, rule: &file::Rule, meant: &Range<usize>) -> Option<Rule> {
        let when = rule.when.as_ref().map(|when| self.some_conditions("when", when, meant));
        let demand = match (&rule.expect, &rule.never) {
            (Some(all), None) => Demand::Expect(self.some_conditions("expect", all, meant)),
            (None, Some(all)) => Demand::Never(self.some_conditions("never", all, meant)),
            _ => return self.check("always", Err("a rule has either expect or never")),
        };
        Some(Rule { place: self.place.clone(), when: when.unwrap_or_default(), demand })
    }

    fn conditions(&mut self, table: &Table, meant: &Range<usize>) -> Vec<Condition> {
        let conditions = table.iter().filter_map(|(path, value)| {
            let (station, location) = self.locate(path, meant)?;
            self.check(path, Condition::of(station, path, &location, value))
        });
        conditions.flatten().collect()
    }

    /// For a key that would mean nothing without any.
    fn some_conditions(
        &mut self,
        key: &str,
        table: &Table,
        meant: &Range<usize>,
    ) -> Vec<Condition> {
        let known_problems = self.problems.len();
        let conditions = self.conditions(table, meant);
        if conditions.is_empty() && self.problems.len() == known_problems {
            self.check::<()>(key, Err("it states nothing"));
        }
        conditions
    }

    /// A time that is no whole number of scans is rounded up.
    fn scans(&self, step: &file::Step) -> Result<u64, String> {
        let refusal = |reason: &str| Err(reason.to_owned());
        if step.until.is_some() != step.within.is_some() {
            return refusal("until and its deadline go together, as in within = \"5s\"");
        }
        let scans = match (step.scans, step.run, step.within) {
            (Some(_), Some(_), _) => return refusal("a step has either scans or run, not both"),
            (scans, None, None) => scans.unwrap_or(0).into(),
            (None, Some(time), None) | (None, None, Some(time)) => {
                time.0.as_nanos().div_ceil(self.file.content.scan_time.0.as_nanos())
            }
            _ => return refusal("a step with until has neither scans nor run"),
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
