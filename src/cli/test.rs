//! `dinrail test`.

use std::io;
use std::path::Path;
use std::process::ExitCode;

use anyhow::Context;
use tracing::level_filters::LevelFilter;

use super::arguments::Test;
use super::{complain, config, say, start_logging};
use crate::engine::EngineKind;
use crate::lang::text::printable;
use crate::scenario::junit::{self, Suite};
use crate::scenario::{Outcome, Scenario};

const CANNOT_LOAD: u8 = 2;

pub fn test(arguments: &Test) -> anyhow::Result<ExitCode> {
    start_logging(LevelFilter::WARN);
    let engine = config::engine()?;
    let suites: Vec<_> = arguments
        .scenarios
        .iter()
        .map(|path| run_file(path, arguments, engine))
        .collect::<Result<_, _>>()?;
    if let Some(path) = &arguments.junit {
        let mut xml = Vec::new();
        junit::write(&suites, &mut xml)?;
        std::fs::write(path, xml).with_context(|| format!("cannot write {}", path.display()))?;
    }

    let outcomes = || suites.iter().flat_map(|suite| suite.outcomes.iter().flatten());
    let failed = outcomes().filter(|outcome| !outcome.failures.is_empty()).count();
    let unloaded = suites.iter().filter(|suite| suite.outcomes.is_err()).count();
    let rest = if unloaded > 0 { format!(", {unloaded} not loaded") } else { String::new() };
    say(format_args!("{} passed, {failed} failed{rest}", outcomes().count() - failed))?;
    Ok(if unloaded > 0 { CANNOT_LOAD } else { u8::from(failed > 0) }.into())
}

fn run_file(path: &Path, arguments: &Test, engine: EngineKind) -> io::Result<Suite> {
    let outcomes = match Scenario::load(path, arguments.skipping.options(), engine) {
        Ok(scenario) => {
            scenario.warnings.iter().for_each(complain);
            Ok(scenario.run().map(show).collect::<Result<_, _>>()?)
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
