//! `dinrail test`.

use std::io;
use std::path::Path;
use std::process::ExitCode;

use anyhow::Context;
use tracing::level_filters::LevelFilter;

use super::arguments::Test;
use super::{complain, config, log, say};
use crate::scenario::junit::{self, Suite};
use crate::scenario::{Coverage, Outcome, Scenario, Settings};
use crate::text::printable;

const CANNOT_LOAD: u8 = 2;

pub fn test(arguments: &Test) -> anyhow::Result<ExitCode> {
    log::start(LevelFilter::WARN);
    let settings = Settings {
        options: arguments.skipping.options(),
        engine: config::engine()?,
        records_coverage: arguments.coverage || arguments.lcov.is_some(),
    };
    let mut coverage = Coverage::default();
    let suites: Vec<_> = arguments
        .scenarios
        .iter()
        .map(|path| run_file(path, settings, &mut coverage))
        .collect::<Result<_, _>>()?;
    if let Some(path) = &arguments.junit {
        save(path, |file| junit::write(&suites, file))?;
    }
    if let Some(path) = &arguments.lcov {
        save(path, |file| coverage.write_lcov(file))?;
    }
    if arguments.coverage {
        coverage.write_text(io::stdout().lock())?;
    }

    let outcomes = || suites.iter().flat_map(|suite| suite.outcomes.iter().flatten());
    let failed = outcomes().filter(|outcome| !outcome.failures.is_empty()).count();
    let unloaded = suites.iter().filter(|suite| suite.outcomes.is_err()).count();
    let rest = if unloaded > 0 { format!(", {unloaded} not loaded") } else { String::new() };
    say(format_args!("{} passed, {failed} failed{rest}", outcomes().count() - failed))?;
    Ok(if unloaded > 0 { CANNOT_LOAD } else { u8::from(failed > 0) }.into())
}

fn save(path: &Path, write: impl FnOnce(&mut Vec<u8>) -> io::Result<()>) -> anyhow::Result<()> {
    let mut content = Vec::new();
    write(&mut content)?;
    std::fs::write(path, content).with_context(|| format!("cannot write {}", path.display()))
}

fn run_file(path: &Path, settings: Settings, coverage: &mut Coverage) -> io::Result<Suite> {
    let outcomes = match Scenario::load(path, settings) {
        Ok(scenario) => {
            scenario.warnings.iter().for_each(complain);
            Ok(scenario.run(coverage).map(show).collect::<Result<_, _>>()?)
        }
        Err(problems) => {
            problems.iter().for_each(complain);
            Err(problems)
        }
    };
    Ok(Suite { name: printable(&path.display().to_string()), outcomes })
}

fn show(outcome: Outcome) -> io::Result<Outcome> {
    say(format_args!(
        "{} {}",
        if outcome.failures.is_empty() { "ok  " } else { "FAIL" },
        outcome.name
    ))?;
    outcome.failures.iter().try_for_each(|failure| say(format_args!("     {failure}")))?;
    Ok(outcome)
}
