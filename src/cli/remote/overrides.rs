//! `dinrail force` and `dinrail hold`.

use std::process::ExitCode;

use anyhow::Context;
use clap::Args;
use dinrail_protocol::cip::overrides::Step;
use serde_json::json;

use crate::cli::arguments::Target;
use crate::cli::{counted, say, say_json};
use crate::controller::{Inputs, Outputs};
use crate::net::enip::client::Overrides;

#[derive(Args)]
pub struct Force {
    #[command(flatten)]
    target: Target,
    /// BOOLs and numbers to force
    #[arg(value_name = "TAG=VALUE")]
    assignments: Vec<String>,
    /// Release the forces on this tag and on its parts; may be repeated
    #[arg(long, value_name = "TAG")]
    release: Vec<String>,
    /// Release every force
    #[arg(long, conflicts_with = "release")]
    release_all: bool,
    /// Let the forces act, as they do at first
    #[arg(long)]
    enable: bool,
    /// Keep the forces, and let none of them act
    #[arg(long, conflicts_with = "enable")]
    disable: bool,
}

#[derive(Args)]
pub struct Hold {
    #[command(flatten)]
    target: Target,
    /// What the inputs are to do
    #[arg(long, ignore_case = true)]
    inputs: Option<Inputs>,
    /// What the outputs are to do
    #[arg(long, ignore_case = true)]
    outputs: Option<Outputs>,
}

pub fn force(arguments: &Force) -> anyhow::Result<ExitCode> {
    let mut steps: Vec<_> = arguments.release_all.then_some(Step::ReleaseAll).into_iter().collect();
    steps.extend(arguments.release.iter().map(|tag| Step::Release { tag: tag.clone() }));
    for text in &arguments.assignments {
        let (tag, value) =
            text.split_once('=').with_context(|| format!("{text:?} is not TAG=VALUE"))?;
        steps.push(Step::Force { tag: tag.to_owned(), value: value.to_owned() });
    }
    if arguments.enable || arguments.disable {
        steps.push(Step::EnableForces(arguments.enable));
    }
    let Overrides { forces_enabled, forces, .. } = change(&arguments.target, &steps)?;
    if arguments.target.json {
        let describe = |(tag, text): &(String, String)| {
            let value = serde_json::from_str(text).unwrap_or_else(|_| json!(text));
            json!({ "tag": tag, "value": value })
        };
        let forces: Vec<_> = forces.iter().map(describe).collect();
        say_json(&json!({ "forces_enabled": forces_enabled, "forces": forces }))?;
    } else {
        forces.iter().try_for_each(|(tag, value)| say(format_args!("{tag} = {value}")))?;
        let state = if forces_enabled { "enabled" } else { "disabled" };
        say(format_args!("{}; forces are {state}", counted(forces.len(), "force")))?;
    }
    Ok(ExitCode::SUCCESS)
}

pub fn hold(Hold { target, inputs, outputs }: &Hold) -> anyhow::Result<ExitCode> {
    let steps = [
        inputs.map(|hold| Step::Inputs(hold as u8)),
        outputs.map(|hold| Step::Outputs(hold as u8)),
    ];
    let steps: Vec<_> = steps.into_iter().flatten().collect();
    let Overrides { inputs, outputs, .. } = change(target, &steps)?;
    if target.json {
        say_json(&json!({ "inputs": inputs, "outputs": outputs }))?;
    } else {
        say(format_args!("inputs are {inputs}; outputs are {outputs}"))?;
    }
    Ok(ExitCode::SUCCESS)
}

/// Gives what holds after the steps.
fn change(target: &Target, steps: &[Step]) -> anyhow::Result<Overrides> {
    let mut client = target.connect()?;
    if !steps.is_empty() {
        client.change_overrides(steps)?;
    }
    client.overrides()
}
