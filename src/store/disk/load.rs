//! Reads the retained state, and fits it to the project that is about to run.

use std::collections::{HashMap, VecDeque};

use anyhow::{Context, ensure};
use rusqlite::{Connection, OptionalExtension};
use serde::de::DeserializeOwned;

use super::layout::Layout;
use super::{CHECKSUM, Retained, kept_tags};
use crate::ir::Project;
use crate::lang::text::printable;
use crate::store::journal::{Entry, Journal, Logs};
use crate::tags::{Location, NameMap, Tag, Type, carry};

pub fn retained(connection: &Connection, project: &Project) -> anyhow::Result<Retained> {
    let journal = Journal::new(logs(connection)?);
    let image = image(connection, project)?;
    journal.mark_faults_cleared();
    Ok(Retained { image, journal })
}

fn image(connection: &Connection, project: &Project) -> anyhow::Result<Vec<u8>> {
    let types = types(connection)?;
    let paths: Vec<_> = kept_tags(project).collect();
    let tags: NameMap<&Tag> = paths.iter().map(|(path, tag)| (path.as_str(), *tag)).collect();
    let (mut image, mut lost, mut restored) = (project.image.clone(), Vec::new(), 0);

    let mut statement = connection.prepare("SELECT name, layout, value, checksum FROM tags")?;
    let read = |row: &rusqlite::Row<'_>| <(String, u32, Vec<u8>, u32)>::try_from(row);
    for row in statement.query_map([], read)? {
        let (name, layout, value, checksum) = row?;
        let ty = types
            .get(&(layout as usize))
            .with_context(|| format!("the tag {name} has no layout"))?;
        ensure!(
            CHECKSUM.checksum(&value) == checksum && value.len() == ty.size() as usize,
            "the value of {name} is corrupt"
        );
        let Some(tag) = tags.get(&name) else {
            lost.push(format!("{name}: the project no longer has it as a variable"));
            continue;
        };
        let parts = carry(&Location::new(ty.clone(), 0), &value, &tag.location, &mut image);
        restored += usize::from(parts != [""]);
        lost.extend(parts.iter().map(|part| match part.as_str() {
            "" => format!("{name}: it was a {ty}, and is now a {}", tag.location.ty),
            _ => format!("{name}{part}: the member has been removed, or has another type"),
        }));
    }
    lost.iter().for_each(|line| tracing::warn!("could not restore {}", printable(line)));
    tracing::info!("restored {restored} of {} tags", tags.len());
    Ok(image)
}

fn types(connection: &Connection) -> anyhow::Result<HashMap<usize, Type>> {
    let mut types = HashMap::new();
    let mut statement = connection.prepare("SELECT id, layout FROM layouts ORDER BY id")?;
    for row in statement.query_map([], |row| <(u32, String)>::try_from(row))? {
        let (id, text) = row?;
        types.insert(id as usize, serde_json::from_str::<Layout>(&text)?.to_type(&types)?);
    }
    Ok(types)
}

fn logs(connection: &Connection) -> anyhow::Result<Logs> {
    let query = "SELECT value FROM settings WHERE name = 'wall_clock'";
    let wall_clock: Option<String> =
        connection.query_row(query, [], |row| row.get(0)).optional()?;
    let last_id: i64 =
        connection.query_row("SELECT coalesce(max(id), 0) FROM entries", [], |row| row.get(0))?;
    Ok(Logs {
        major: log(connection, "major")?,
        minor: log(connection, "minor")?,
        alarms: log(connection, "alarm")?,
        audits: log(connection, "audit")?,
        revision: last_id.try_into()?,
        wall_clock: wall_clock
            .map(|text| serde_json::from_str(&text))
            .transpose()?
            .unwrap_or_default(),
        ..Logs::default()
    })
}

fn log<T: DeserializeOwned>(
    connection: &Connection,
    name: &str,
) -> anyhow::Result<VecDeque<Entry<T>>> {
    let mut statement =
        connection.prepare("SELECT entry FROM entries WHERE log = ? ORDER BY id")?;
    let texts = statement.query_map([name], |row| row.get::<_, String>(0))?;
    texts
        .map(|text| {
            let entry: Entry<T> = serde_json::from_str(&text?)?;
            Ok(Entry { revision: entry.id, ..entry })
        })
        .collect()
}
