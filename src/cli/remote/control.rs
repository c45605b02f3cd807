//! `dinrail mode`, `dinrail cycle`, `dinrail reset` and `dinrail faults`.

use std::collections::{BTreeMap, BTreeSet};
use std::process::ExitCode;
use std::time::Duration;

use crate::cli::arguments::{Faults, Target};
use crate::cli::{say, say_json};
use crate::controller::Reset;
use crate::net::enip::client::Client;
use crate::settings::WantedMode;
use crate::store::journal::{Entry, Fault};

const POLL_INTERVAL: Duration = Duration::from_millis(100);

/// More than the log holds. It ends the reading of a log that keeps changing.
const MAX_CHANGES: usize = 5000;

pub fn mode(target: &Target, wanted: Option<WantedMode>) -> anyhow::Result<ExitCode> {
    let mut client = target.connect()?;
    match wanted {
        None => {}
        Some(WantedMode::Cycled) => client.cycle(false)?,
        Some(wanted) => client.set_running(wanted == WantedMode::Run)?,
    }
    show_mode(&mut client, target)
}

pub fn cycle(target: &Target) -> anyhow::Result<ExitCode> {
    let mut client = target.connect()?;
    client.cycle(true)?;
    show_mode(&mut client, target)
}

pub fn reset(target: &Target, kind: Reset) -> anyhow::Result<ExitCode> {
    let mut client = target.connect()?;
    client.reset(kind)?;
    show_mode(&mut client, target)
}

fn show_mode(client: &mut Client, target: &Target) -> anyhow::Result<ExitCode> {
    let mode = client.mode()?;
    if target.json {
        say_json(&serde_json::json!({ "mode": mode }))?
    } else {
        say(mode)?
    }
    Ok(ExitCode::SUCCESS)
}

pub fn faults(arguments: &Faults) -> anyhow::Result<ExitCode> {
    let Faults { target, follow, clear } = arguments;
    let mut reader = Reader { client: target.connect()?, revision: 0 };
    if *clear {
        reader.client.clear_faults()?;
    }
    let log = reader.changes()?;
    match (target.json, follow) {
        (true, false) => say_json(&log)?,
        (false, false) if *clear => say(format_args!(
            "faults cleared; the controller is in {} mode",
            reader.client.mode()?
        ))?,
        (false, false) if log.is_empty() => say("no faults")?,
        (false, false) => log.iter().try_for_each(|entry| say(line(&entry.record)))?,
        (_, true) => return reader.follow(log, target.json),
    }
    Ok(ExitCode::SUCCESS)
}

struct Reader {
    client: Client,
    revision: u64,
}

impl Reader {
    /// The entries that are new or have changed since the last call, oldest first.
    fn changes(&mut self) -> anyhow::Result<Vec<Entry<Fault>>> {
        let mut entries = BTreeMap::new();
        for _ in 0..MAX_CHANGES {
            let Some(entry) = self.client.next_fault(self.revision)? else { break };
            self.revision = entry.revision;
            entries.insert(entry.id, entry);
        }
        Ok(entries.into_values().collect())
    }

    /// Shows each entry once, as it appears: a fault that repeats would otherwise drown the rest.
    fn follow(mut self, mut entries: Vec<Entry<Fault>>, as_json: bool) -> anyhow::Result<ExitCode> {
        let mut shown = BTreeSet::new();
        loop {
            for entry in entries.iter().filter(|entry| shown.insert(entry.id)) {
                say(if as_json { serde_json::to_string(entry)? } else { line(&entry.record) })?;
            }
            std::thread::sleep(POLL_INTERVAL);
            entries = self.changes()?;
        }
    }
}

fn line(fault: &Fault) -> String {
    let Fault { time, severity, kind, code, message, location, .. } = fault;
    let notes = [
        (fault.count > 1).then(|| format!("{} times, last at {:.3}", fault.count, fault.last_time)),
        fault.stopped.then(|| "stopped the controller".to_owned()),
        fault.cleared.then(|| "cleared".to_owned()),
    ];
    let notes: String = notes.into_iter().flatten().map(|note| format!(" [{note}]")).collect();
    format!("{time:.3} {severity} {kind}/{code} {message} ({location}){notes}")
}
