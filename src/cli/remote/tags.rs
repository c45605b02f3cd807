//! `dinrail tags`, `read` and `write`.

use std::process::ExitCode;

use anyhow::Context;
use indexmap::IndexMap;

use crate::cli::arguments::Target;
use crate::cli::{complain, say, say_json};
use crate::net::enip::client::{Client, ListedTag};
use crate::tags::{Access, Type, Value, literal};
use crate::text::printable;

pub fn tags(target: &Target) -> anyhow::Result<ExitCode> {
    let tags = target.connect()?.tags()?;
    if target.json {
        let describe = |tag: &ListedTag| {
            serde_json::json!({
                "name": tag.name,
                "type": tag.ty.element().to_string(),
                "dimensions": tag.ty.dimensions(),
                "access": tag.access.to_string(),
                "alias": tag.is_alias,
            })
        };
        say_json(&tags.iter().map(describe).collect::<Vec<_>>())?;
        return Ok(ExitCode::SUCCESS);
    }
    let width = tags.iter().map(|tag| tag.name.len()).max().unwrap_or(0);
    for ListedTag { name, ty, access, is_alias } in &tags {
        let access = if *access == Access::ReadWrite {
            String::new()
        } else {
            format!("  (access: {access})")
        };
        say(format_args!(
            "{name:width$}  {ty}{}{access}",
            if *is_alias { "  (alias)" } else { "" }
        ))?;
    }
    Ok(ExitCode::SUCCESS)
}

/// Shows every tag that can be read, and fails if any cannot.
pub fn read(target: &Target, paths: &[String]) -> anyhow::Result<ExitCode> {
    let mut client = target.connect()?;
    let (mut values, mut code) = (IndexMap::new(), ExitCode::SUCCESS);
    for path in paths {
        match client.find(path).and_then(|remote| client.read(&remote)) {
            Ok(value) => _ = values.insert(path.as_str(), value),
            Err(error) => {
                complain(printable(&format!("error: {path}: {error:#}")));
                code = ExitCode::FAILURE;
            }
        }
    }
    show(target, &values)?;
    Ok(code)
}

pub fn write(target: &Target, assignments: &[String]) -> anyhow::Result<ExitCode> {
    let split =
        |text| str::split_once(text, '=').with_context(|| format!("{text:?} is not TAG=VALUE"));
    let assignments: Vec<_> =
        assignments.iter().map(String::as_str).map(split).collect::<Result<_, _>>()?;
    let mut client = target.connect()?;
    let mut writes = Vec::new();
    for (path, text) in assignments {
        let checked = client.find(path).and_then(|remote| {
            let value = parse_value(text, &remote.location.ty)?;
            Client::encode(&remote, &value)?;
            Ok((path.trim(), remote, value))
        });
        writes.push(checked.with_context(|| path.to_owned())?);
    }
    for (path, remote, value) in &writes {
        client.write(remote, value).with_context(|| (*path).to_owned())?;
    }
    show(target, &writes.into_iter().map(|(path, _, value)| (path, value)).collect())?;
    Ok(ExitCode::SUCCESS)
}

/// A string's text may stand bare, in double quotes, or in single quotes with `$` escapes.
fn parse_value(text: &str, ty: &Type) -> anyhow::Result<Value> {
    let as_toml = || text.trim().parse::<toml::Value>().map(|value| Value::from(&value));
    match ty.as_atomic() {
        Some(atomic) => Ok(Value::text(text).convert(atomic)?),
        None if ty.string_capacity().is_some() => {
            let quoted = if text.starts_with('"') {
                as_toml().ok()
            } else {
                literal::unquote(text).map(Value::Text)
            };
            Ok(quoted.unwrap_or_else(|| Value::text(text)))
        }
        None => as_toml()
            .ok()
            .with_context(|| format!("{text:?} is not a list or a table, which a {ty} needs")),
    }
}

fn show(target: &Target, values: &IndexMap<&str, Value>) -> anyhow::Result<()> {
    if target.json {
        return say_json(values);
    }
    Ok(values.iter().try_for_each(|(path, value)| say(format_args!("{path} = {value}")))?)
}
