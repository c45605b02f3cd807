//! `/api/values`: the reads of a request come from one scan, and its writes land together.

use std::sync::Arc;

use axum::Json;
use axum::extract::{Query, State};
use indexmap::IndexMap;
use serde::Serialize;

use super::reading::{self, Moment, readable};
use super::{Exact, MAX_TAGS, locate, writable};
use crate::controller::Overrides;
use crate::net::http::Server;
use crate::net::http::extract::{Client, Current};
use crate::net::http::guard::Rights;
use crate::net::http::refusal::Refusal;
use crate::store::Store;
use crate::tags::io::Point;
use crate::tags::{Access, Location, Value};

/// Of a value in the audit trail.
const MAX_NOTED_SIZE: usize = 200;

#[derive(Serialize)]
pub struct Values {
    values: Vec<Outcome>,
}

#[derive(Serialize)]
#[serde(untagged)]
enum Outcome {
    Read {
        tag: String,
        #[serde(rename = "type")]
        ty: String,
        value: Exact,
        #[serde(skip_serializing_if = "Option::is_none")]
        text: Option<String>,
        writable: bool,
        forceable: bool,
        /// The path by which a force on this very value was set.
        #[serde(skip_serializing_if = "Option::is_none")]
        force: Option<String>,
    },
    Failed {
        tag: String,
        error: String,
    },
}

fn check_count(count: usize) -> Result<(), Refusal> {
    match count {
        1..=MAX_TAGS => Ok(()),
        _ => Err(Refusal::bad(format!("a request names 1 to {MAX_TAGS} tags"))),
    }
}

pub async fn read(
    Current(store): Current,
    rights: Rights,
    Query(query): Query<Vec<(String, String)>>,
) -> Result<Json<Values>, Refusal> {
    let is_midscan = query.iter().any(|(key, value)| key == "midscan" && value == "true");
    let moment = if is_midscan { Moment::Midscan } else { Moment::WholeScan };
    let paths = query.into_iter().filter(|(key, _)| key == "tag").map(|(_, path)| path);
    values(&store, paths.collect(), rights, moment).await
}

async fn values(
    store: &Store,
    paths: Vec<String>,
    rights: Rights,
    moment: Moment,
) -> Result<Json<Values>, Refusal> {
    check_count(paths.len())?;
    let overrides = store.overrides().await?;
    let places =
        Vec::from_iter(paths.iter().map(|path| readable(&store.project.tags, path, rights)));
    let mut values =
        reading::read_at(moment, store, &Vec::from_iter(places.iter().flatten()))?.into_iter();
    let outcome = |(tag, place): (String, Result<Location, Refusal>)| match place {
        Ok(location) => {
            let value = Exact(values.next()?);
            let (ty, force) = (location.ty.to_string(), force_on(&location, &overrides));
            let writable = location.whole_access() == Access::ReadWrite;
            let forceable = writable && location.ty.as_atomic().is_some();
            Some(Outcome::Read { tag, ty, text: value.text(), value, writable, forceable, force })
        }
        Err(refusal) => Some(Outcome::Failed { tag, error: refusal.message }),
    };
    Ok(Json(Values { values: std::iter::zip(paths, places).filter_map(outcome).collect() }))
}

fn force_on(location: &Location, overrides: &Overrides) -> Option<String> {
    let point = Point::from(location);
    overrides.forces.iter().find(|force| force.is_on(point)).map(|force| force.tag.clone())
}

/// Makes all of the writes or none, and answers with what the tags then hold.
pub async fn write(
    State(server): State<Arc<Server>>,
    Client(client): Client,
    Json(wanted): Json<IndexMap<String, Exact>>,
) -> Result<Json<Values>, Refusal> {
    let store = &server.hold().await.store;
    check_count(wanted.len())?;
    let places = wanted.keys().map(|path| locate(&store.project.tags, path));
    let places: Vec<_> = places.collect::<Result<_, _>>()?;
    reading::check_size(places.iter())?;
    let mut writes = Vec::new();
    for ((path, Exact(value)), location) in wanted.iter().zip(&places) {
        writes.extend(encode(path, location, value)?);
    }
    let actions = Vec::from_iter(wanted.iter().map(|(path, Exact(value))| action(path, value)));
    write_noted(store, writes, &client, actions).await?;
    values(store, wanted.into_keys().collect(), Rights::Change, Moment::WholeScan).await
}

pub type Write = (Point, Vec<u8>);

pub fn encode(path: &str, location: &Location, value: &Value) -> Result<Vec<Write>, Refusal> {
    let unfit = |error| Refusal::bad(format!("{path}: {error}"));
    let write = |(part, value): (Location, &Value)| {
        writable(path, &part)?;
        // A value that is to be taken apart further has the wrong shape.
        if part.ty.contents().has_absolute {
            return Err(Refusal::bad(format!(
                "{path}: {value} is not a value of type {}",
                part.ty
            )));
        }
        Ok((Point::from(&part), part.encode(value).map_err(unfit)?.0))
    };
    location.parts(value).map_err(unfit)?.into_iter().map(write).collect()
}

pub async fn write_noted(
    store: &Store,
    writes: Vec<Write>,
    client: &str,
    actions: Vec<String>,
) -> Result<(), Refusal> {
    let edit = store.edit(move |editor| {
        for (Point { span, mask }, bytes) in &writes {
            match *mask {
                u8::MAX => editor.write(span.start, bytes),
                mask => editor.write_masked(span.start, mask, bytes[0]),
            }
        }
    });
    edit.await?;
    actions.into_iter().for_each(|action| store.journal.audit(client, action));
    Ok(())
}

fn action(path: &str, value: &Value) -> String {
    let path: String = path.split_whitespace().collect();
    let mut value = value.to_string();
    if value.len() > MAX_NOTED_SIZE {
        value.truncate(value.floor_char_boundary(MAX_NOTED_SIZE));
        value.push('…');
    }
    format!("set {path} to {}", crate::text::printable(&value))
}
