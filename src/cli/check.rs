//! `dinrail check`.

use std::process::ExitCode;

use serde_json::json;
use tracing::level_filters::LevelFilter;

use super::arguments::Check;
use super::{counted, log, say, say_json, summary};
use crate::ir::Project;
use crate::lang::{self, Compilation, Input};
use crate::net::enip::sender;
use crate::text::printable;

pub fn check(arguments: &Check) -> anyhow::Result<ExitCode> {
    log::start(LevelFilter::WARN);
    let Compilation { project, diagnostics } =
        lang::compile(&Input::Paths(arguments.projects.clone()), arguments.skipping.options());
    let addresses = project.as_ref().map(sender::addresses).unwrap_or_default();
    if arguments.json {
        let ok = project.is_some();
        say_json(&json!({ "ok": ok, "diagnostics": diagnostics, "addresses": addresses }))?;
    } else {
        diagnostics.iter().try_for_each(say)?;
        for (address, messages) in &addresses {
            say(printable(&format!("messages go to {address}: {}", messages.join(", "))))?;
        }
        match &project {
            Some(project) if arguments.ir => say(&*project.code)?,
            Some(project) => say(format_args!("ok: {}", overview(project)))?,
            None => say(summary(&diagnostics))?,
        }
    }
    Ok(if project.is_some() { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}

fn overview(project: &Project) -> String {
    let routines = project.programs.iter().map(|program| program.routines.len()).sum();
    let tags = project.tags.controller.len()
        + project.tags.programs.values().map(|scope| scope.len()).sum::<usize>();
    let counts = [
        (project.tasks.len(), "task"),
        (project.programs.len(), "program"),
        (routines, "routine"),
        (tags, "tag"),
    ];
    // Only some dialects divide their programs into routines.
    let counts = counts.into_iter().filter(|&counted| counted != (0, "routine"));
    let counts: Vec<_> = counts.map(|(count, noun)| counted(count, noun)).collect();
    format!("{} has {}", printable(&project.name), counts.join(", "))
}
