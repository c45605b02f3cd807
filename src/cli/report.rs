//! `dinrail report`.

use std::io::{self, BufWriter, Write};
use std::path::PathBuf;
use std::process::ExitCode;

use clap::{Args, ValueEnum};
use tracing::level_filters::LevelFilter;

use super::arguments::{Run, Skipping};
use super::{config, load, log};
use crate::lang::Options;
use crate::report::{self, table};

#[derive(Args)]
pub struct Report {
    /// The project's files or folder, unless the configuration names them
    #[arg(value_name = "PROJECT", required_unless_present = "config")]
    projects: Vec<PathBuf>,
    /// The configuration of `dinrail run`, for its Modbus map, its inputs and its outputs
    #[arg(long, value_name = "FILE")]
    config: Option<PathBuf>,
    /// Print only these parts
    #[arg(long, value_name = "PART", value_delimiter = ',', ignore_case = true)]
    only: Vec<Part>,
    /// Print the report as JSON
    #[arg(long)]
    json: bool,
    /// Print the report as CSV
    #[arg(long, conflicts_with = "json")]
    csv: bool,
    #[command(flatten)]
    skipping: Skipping,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Part {
    Tags,
    CrossReference,
    ExecutionOrder,
    Modbus,
}

pub fn report(arguments: &Report) -> anyhow::Result<ExitCode> {
    log::start(LevelFilter::WARN);
    let (config, input) = config::load(&Run {
        projects: arguments.projects.clone(),
        config: arguments.config.clone(),
        skipping: Skipping { skip_unsupported: arguments.skipping.skip_unsupported },
        ..Run::default()
    })?;
    let (mut project, _) = load(&input, Options { skip_unsupported: config.skip_unsupported })?;
    config.io.apply(&mut project).map_err(anyhow::Error::msg)?;

    let mut tables = Vec::new();
    let is_wanted = |part: &&Part| arguments.only.is_empty() || arguments.only.contains(part);
    for part in Part::value_variants().iter().filter(is_wanted) {
        tables.push(match part {
            Part::Tags => report::tag_list(&project),
            Part::CrossReference => report::cross_reference(&project)?,
            Part::ExecutionOrder => report::execution_order(&project),
            Part::Modbus => {
                let Ok(map) =
                    config.modbus.map(&project).inspect_err(|all| super::complain_of(all))
                else {
                    return Ok(ExitCode::FAILURE);
                };
                report::modbus_map(&project, &map.listing())
            }
        });
    }
    let mut out = BufWriter::new(io::stdout().lock());
    match (arguments.json, arguments.csv) {
        (true, _) => table::write_json(&tables, &mut out)?,
        (_, true) => table::write_csv(&tables, &mut out)?,
        _ => table::write_text(&tables, &mut out)?,
    }
    out.flush()?;
    Ok(ExitCode::SUCCESS)
}
