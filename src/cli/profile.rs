//! `dinrail profile`.

use std::fmt;
use std::process::ExitCode;
use std::sync::Arc;
use std::time::{Duration, Instant};

use anyhow::{Context, bail};
use crc::{CRC_64_XZ, Crc};
use hdrhistogram::Histogram;
use indexmap::IndexMap;
use serde::Serialize;
use tracing::level_filters::LevelFilter;

use super::arguments::Profile;
use super::{complain, config, load, log, say, say_json};
use crate::controller::{Clock, FaultEvent, Observer};
use crate::engine::{Engine, Variant};
use crate::ir::{Weaver, taps};
use crate::lang::Input;
use crate::scenario::{Findings, Simulation};
use crate::store::Snapshot;
use crate::tags::{CopyList, Span, Value};

const SCAN_TIME: Duration = Duration::from_millis(10);
static DIGEST: Crc<u64> = Crc::<u64>::new(&CRC_64_XZ);

#[derive(Serialize)]
struct Report<'a> {
    scans: u64,
    engine: &'static str,
    scan_ns: Statistics,
    /// The cost of showing a scan's results to clients, which `scan_ns` leaves out.
    publish_ns: Statistics,
    /// Of all memory after the last scan, in hex, as JSON's readers may round a large number.
    memory_digest: String,
    #[serde(skip_serializing_if = "IndexMap::is_empty")]
    values: IndexMap<&'a str, Value>,
}

#[derive(Serialize)]
struct Statistics {
    mean: f64,
    p50: u64,
    p99: u64,
    max: u64,
}

pub fn profile(arguments: &Profile) -> anyhow::Result<ExitCode> {
    log::start(LevelFilter::WARN);
    let project =
        Arc::new(load(&Input::Paths(arguments.projects.clone()), arguments.skipping.options())?.0);
    let locate =
        |path: &String| project.tags.locate(path).with_context(|| format!("--read {path}"));
    let locations: Vec<_> = arguments.read.iter().map(locate).collect::<Result<_, _>>()?;
    let engine = Engine::new(project.clone(), config::engine()?);

    let meter = Meter {
        snapshot: Snapshot::new(&project.image),
        publishing: Duration::ZERO,
        findings: Findings::default(),
    };
    let mut simulation = Simulation::start(&engine, meter);
    if arguments.watched {
        let mut weaver = Weaver::new(&project);
        taps::weave_all(&project, &mut weaver);
        let variant = Variant::new(project.clone(), weaver.finish()?, engine.kind())?;
        let variant = Some((Arc::new(variant), project.code.window()));
        simulation.controller.set_variant(variant, &Clock::Simulated(Duration::ZERO));
    }
    let (mut scans, mut publications) = (Histogram::new(3)?, Histogram::new(3)?);
    for scan in 1..=arguments.scans {
        simulation.observer.publishing = Duration::ZERO;
        let start = Instant::now();
        simulation.scan(SCAN_TIME);
        let (total, meter) = (start.elapsed(), &simulation.observer);
        scans.record((total - meter.publishing).as_nanos() as u64)?;
        publications.record(meter.publishing.as_nanos() as u64)?;
        if let Some((_, fault)) = meter.findings.faults.last().filter(|(_, fault)| fault.stops) {
            bail!("scan {scan} stopped the controller with {}", fault.describe(&project));
        }
    }
    simulation
        .observer
        .findings
        .faults
        .iter()
        .for_each(|(_, fault)| complain(format_args!("warning: {}", fault.describe(&project))));

    let image = simulation.controller.image();
    let values = locations.iter().map(|location| location.read(image));
    let report = Report {
        scans: arguments.scans,
        engine: engine.name(),
        scan_ns: Statistics::of(&scans),
        publish_ns: Statistics::of(&publications),
        memory_digest: format!("{:016x}", DIGEST.checksum(image)),
        values: arguments.read.iter().map(String::as_str).zip(values).collect(),
    };
    if arguments.json {
        say_json(&report)?
    } else {
        say(&report)?
    }
    Ok(ExitCode::SUCCESS)
}

/// Publishes as the executor does, and times that apart.
struct Meter {
    snapshot: Snapshot,
    publishing: Duration,
    findings: Findings,
}

impl Observer for Meter {
    fn publish(&mut self, memory: &[u8], spans: impl Iterator<Item = Span> + Clone) {
        let start = Instant::now();
        self.snapshot.publish(memory, spans);
        self.publishing += start.elapsed();
    }

    fn publish_scan(&mut self, memory: &[u8], spans: &Arc<CopyList>) {
        let start = Instant::now();
        self.snapshot.republish(memory, spans);
        self.publishing += start.elapsed();
    }

    fn fault(&mut self, event: FaultEvent) {
        self.findings.fault(event);
    }
}

impl Statistics {
    fn of(times: &Histogram<u64>) -> Self {
        Self {
            mean: times.mean().round(),
            p50: times.value_at_quantile(0.5),
            p99: times.value_at_quantile(0.99),
            max: times.max(),
        }
    }
}

impl fmt::Display for Statistics {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [mean, p50, p99, max] =
            [self.mean as u64, self.p50, self.p99, self.max].map(Duration::from_nanos);
        write!(f, "mean {mean:.1?}, median {p50:.1?}, p99 {p99:.1?}, max {max:.1?}")
    }
}

impl fmt::Display for Report<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "{} scans, {} engine", self.scans, self.engine)?;
        writeln!(f, "scan:    {}", self.scan_ns)?;
        write!(f, "publish: {}", self.publish_ns)?;
        self.values.iter().try_for_each(|(path, value)| write!(f, "\n{path} = {value}"))
    }
}
