//! The command line.

mod arguments;
mod check;
mod config;
mod log;
mod manual;
mod profile;
mod reference;
mod remote;
mod report;
mod run;
mod test;

use std::io::{self, Write};
use std::process::ExitCode;

use clap::Parser;

use self::arguments::{Arguments, Command};
use self::remote::{control, download, overrides, tags};
use crate::ir::Project;
use crate::lang::{self, Compilation, Diagnostic, Input, Level, Options};
use crate::text::printable;

/// Runs the command that the process was started with.
pub fn main() -> ExitCode {
    let outcome = match Arguments::parse().command {
        Command::Run(arguments) => run::run(&arguments),
        Command::Check(arguments) => check::check(&arguments),
        Command::Test(arguments) => test::test(&arguments),
        Command::Profile(arguments) => profile::profile(&arguments),
        Command::Report(arguments) => report::report(&arguments),
        Command::Reference { dialect } => reference::reference(dialect),
        Command::Tags(arguments) => tags::tags(&arguments),
        Command::Read { target, tags } => tags::read(&target, &tags),
        Command::Write { target, assignments } => tags::write(&target, &assignments),
        Command::Download(arguments) => download::download(&arguments),
        Command::Faults(arguments) => control::faults(&arguments),
        Command::Mode { target, mode } => control::mode(&target, mode),
        Command::Force(arguments) => overrides::force(&arguments),
        Command::Hold(arguments) => overrides::hold(&arguments),
        Command::Cycle { target } => control::cycle(&target),
        Command::Reset { target, kind } => control::reset(&target, kind),
        Command::Man { folder } => manual::man(&folder),
        Command::Completions { shell } => manual::completions(shell),
    };
    let code = outcome.unwrap_or_else(|error| {
        // A reader that has seen enough, as `head` does, needs no message.
        let kind = error.downcast_ref::<io::Error>().map(io::Error::kind);
        if kind != Some(io::ErrorKind::BrokenPipe) {
            complain(format_args!("error: {}", printable(&format!("{error:#}"))));
        }
        ExitCode::FAILURE
    });
    log::flush();
    code
}

/// A line on standard output. Unlike `println!`, it does not panic when that is closed.
fn say(line: impl std::fmt::Display) -> io::Result<()> {
    writeln!(io::stdout(), "{line}")
}

fn say_json(value: &impl serde::Serialize) -> anyhow::Result<()> {
    Ok(say(serde_json::to_string_pretty(value)?)?)
}

/// A line on standard error.
fn complain(line: impl std::fmt::Display) {
    _ = log::Log.write_all(format!("{line}\n").as_bytes());
}

fn complain_of(problems: &[String]) {
    problems.iter().for_each(|problem| complain(format_args!("error: {}", printable(problem))));
}

/// Compiles a project that is to run, and shows what the compiler says.
fn load(input: &Input, options: Options) -> anyhow::Result<(Project, Vec<Diagnostic>)> {
    let Compilation { project, diagnostics } = lang::compile(input, options);
    diagnostics.iter().for_each(complain);
    let refusal = || anyhow::anyhow!("the project cannot run: {}", summary(&diagnostics));
    Ok((project.ok_or_else(refusal)?, diagnostics))
}

/// How many errors there are, and the way around them if there is one.
fn summary(diagnostics: &[Diagnostic]) -> String {
    let errors: Vec<_> =
        diagnostics.iter().filter(|diagnostic| diagnostic.severity == Level::Error).collect();
    let can_skip = errors.iter().all(|error| error.is_skippable());
    let advice = if can_skip {
        "; --skip-unsupported leaves out what dinrail lacks and runs the rest"
    } else {
        ""
    };
    format!("{}{advice}", counted(errors.len(), "error"))
}

fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
