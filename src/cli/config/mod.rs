//! The configuration of `dinrail run`: defaults, then the file, the environment and the flags.

mod http;
mod serial;

use std::collections::{BTreeMap, HashMap};
use std::net::{SocketAddr, ToSocketAddrs};
use std::num::NonZeroU32;
use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::Context;
use config::builder::DefaultState;
use config::{ConfigBuilder, File, FileFormat};
use serde::Deserialize;
use tracing::level_filters::LevelFilter;

use self::http::Http;
pub use self::http::read_token;
use self::serial::Serial;
use super::arguments::Run;
use crate::controller::{IoSettings, Key};
use crate::engine::EngineKind;
use crate::ir::Project;
use crate::ir::message::DataFile;
use crate::lang::{Bundle, Input};
use crate::net::devices::class1::{self, AdapterSettings};
use crate::net::devices::{DeviceSettings, Plan, Wishes};
use crate::net::enip::IdentitySettings;
use crate::net::modbus::{Map, MapEntry, WordOrder};
use crate::net::sockets::SocketSettings;
use crate::net::{AllowList, Network, Policy, Routes, Target};
use crate::settings::{Interval, Paths, beside, read_toml};
use crate::store::Protection;

const DEFAULTS: &str = include_str!("../../../config/default.toml");
const DEMO_CONFIG: &str = include_str!("../../../config/demo.toml");
const DEMO_PROJECT: &str = include_str!("../../../config/demo.L5X");

/// The keys that the environment can set: `enip.listen` is `DINRAIL_ENIP_LISTEN`.
const ENVIRONMENT_KEYS: &[&str] = &[
    "skip_unsupported",
    "engine",
    "log",
    "save_interval",
    "controller.least_period",
    "controller.key",
    "controller.protection",
    "controller.debugging",
    "controller.real_time_priority",
    "controller.lock_memory",
    "controller.core",
    "identity.vendor",
    "identity.product_name",
    "identity.product_code",
    "identity.revision",
    "identity.serial",
    "identity.slot",
    "enip.listen",
    "enip.requests_per_second",
    "enip.idle_timeout",
    "class1.port",
    "class1.timeout",
    "modbus.listen",
    "modbus.requests_per_second",
    "modbus.idle_timeout",
    "modbus.word_order",
    "modbus.process_image",
    "http.listen",
    "http.requests_per_second",
    "serial.connect",
    "serial.listen",
    "serial.baud_rate",
    "serial.data_bits",
    "serial.parity",
    "serial.stop_bits",
    "serial.termination",
    "serial.append",
    "serial.buffer_size",
];

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Config {
    project: Option<Paths>,
    pub state_dir: Option<PathBuf>,
    pub save_interval: Interval,
    pub skip_unsupported: bool,
    pub engine: Parsed<EngineKind>,
    pub log: Parsed<LevelFilter>,
    pub controller: Controller,
    #[serde(default)]
    pub io: IoSettings,
    #[serde(default)]
    pub identity: IdentitySettings,
    pub enip: Enip,
    pub modbus: Modbus,
    pub http: Http,
    #[serde(default)]
    routes: HashMap<String, Target>,
    pub messages: Messages,
    #[serde(default)]
    pub sockets: SocketSettings,
    #[serde(default)]
    pub serial: Serial,
    #[serde(default, rename = "device")]
    devices: Vec<DeviceSettings>,
    #[serde(default, rename = "adapter")]
    adapters: Vec<AdapterSettings>,
    class1: class1::Settings,
    /// Tags by file number.
    #[serde(default)]
    pccc: BTreeMap<String, String>,
}

impl Config {
    pub fn routes(&self) -> Routes {
        Routes { named: self.routes.clone(), allowed: self.messages.allow.clone() }
    }

    /// Adds the devices to the project, or says what is wrong with them.
    pub fn plan_devices(&self, project: &mut Project) -> Result<Plan, Vec<String>> {
        let (devices, adapters, class1) = (&self.devices[..], &self.adapters[..], self.class1);
        Plan::new(Wishes { devices, adapters, class1, routes: &self.routes() }, project)
    }

    /// Adds to the project's PLC/SLC mapping.
    pub fn map_files(&self, project: &mut Project) -> anyhow::Result<()> {
        for (name, path) in &self.pccc {
            let file = match name.parse() {
                Ok(number) => DataFile::Numbered(number),
                Err(_) if name.eq_ignore_ascii_case("plc2") => DataFile::Plc2,
                Err(_) => anyhow::bail!("pccc: {name:?} is neither a file number nor \"plc2\""),
            };
            let tag = project.tags.locate(path).with_context(|| format!("pccc.{name}"))?;
            project.data_files.insert(file, tag);
        }
        Ok(())
    }
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Messages {
    pub allow: Vec<Network>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Controller {
    pub least_period: Interval,
    pub key: Parsed<Key>,
    pub protection: Protection,
    pub debugging: bool,
    pub real_time_priority: Option<u8>,
    pub lock_memory: bool,
    pub core: Option<usize>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Enip {
    pub listen: Listen,
    #[serde(default)]
    allow: AllowList,
    requests_per_second: NonZeroU32,
    idle_timeout: Interval,
}

impl Enip {
    pub fn policy(&self) -> Policy {
        Policy {
            allow: self.allow.clone(),
            requests_per_second: self.requests_per_second,
            idle_timeout: Some(self.idle_timeout.0),
        }
    }
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Modbus {
    pub listen: Listen,
    #[serde(default)]
    allow: AllowList,
    requests_per_second: NonZeroU32,
    idle_timeout: Interval,
    pub word_order: WordOrder,
    pub process_image: bool,
    pub map: Vec<MapEntry>,
}

impl Modbus {
    pub fn policy(&self) -> Policy {
        Policy {
            allow: self.allow.clone(),
            requests_per_second: self.requests_per_second,
            idle_timeout: Some(self.idle_timeout.0),
        }
    }

    /// The error lists what is wrong with it.
    pub fn map(&self, project: &Project) -> Result<Map, Vec<String>> {
        let map = Map::new(&self.map, self.word_order, &project.tags)?;
        Ok(if self.process_image {
            map.over_process_image(self.word_order, &project.tags)
        } else {
            map
        })
    }
}

/// An address to listen on, or `off`.
#[derive(Clone, Copy, Deserialize)]
#[serde(try_from = "String")]
pub struct Listen(pub Option<SocketAddr>);

impl TryFrom<String> for Listen {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        if text.trim().eq_ignore_ascii_case("off") {
            return Ok(Self(None));
        }
        let addresses = text.trim().to_socket_addrs().into_iter().flatten();
        let address = addresses.min_by_key(SocketAddr::is_ipv6);
        address
            .map(|address| Self(Some(address)))
            .ok_or_else(|| format!("{text:?} is neither IP:PORT nor \"off\""))
    }
}

/// A value that is written as text.
pub struct Parsed<T>(pub T);

impl<'de, T: std::str::FromStr<Err: std::fmt::Display>> Deserialize<'de> for Parsed<T> {
    fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        String::deserialize(deserializer)?.parse().map(Self).map_err(serde::de::Error::custom)
    }
}

/// The configuration, and the project to run with it.
pub fn load(arguments: &Run) -> anyhow::Result<(Config, Input)> {
    let path = arguments.config.clone().or_else(|| variable("config").map(PathBuf::from));
    let file = path
        .as_deref()
        .map(|path| read_toml(path).with_context(|| path.display().to_string()))
        .transpose()?;
    let path = path.as_deref().unwrap_or(Path::new(""));
    let file = file.as_deref().unwrap_or_default();
    // The file is tried alone first, so that its mistakes carry its name and no flag can hide one.
    layers(&[DEFAULTS, file]).build().and_then(config::Config::try_deserialize::<Config>).map_err(
        |error| {
            let lines: Vec<_> = error
                .to_string()
                .lines()
                .filter(|line| !line.is_empty() && !line.contains(" |"))
                .map(str::to_owned)
                .collect();
            anyhow::anyhow!("{}: {}", path.display(), lines.join(": "))
        },
    )?;

    let config = overridden(layers(&[DEFAULTS, file]), path, arguments)?;
    let named = Some(arguments.projects.clone()).filter(|projects| !projects.is_empty());
    let named = named.or_else(|| variable("project").map(|path| vec![path.into()]));
    Ok(match named.or_else(|| config.project.as_ref().map(|paths| paths.beside(path))) {
        Some(paths) => (config, Input::Paths(paths)),
        None => {
            let demo = Input::Bundle(Bundle::of_one("demo.L5X", DEMO_PROJECT));
            (overridden(layers(&[DEFAULTS, DEMO_CONFIG, file]), path, arguments)?, demo)
        }
    })
}

/// The engine for the commands that take no configuration.
pub fn engine() -> anyhow::Result<EngineKind> {
    let named = variable("engine")
        .map(|name| name.parse().map_err(anyhow::Error::msg).context("DINRAIL_ENGINE"));
    Ok(named.transpose()?.unwrap_or_default())
}

fn layers(texts: &[&str]) -> ConfigBuilder<DefaultState> {
    texts.iter().fold(config::Config::builder(), |builder, text| {
        builder.add_source(File::from_str(text, FileFormat::Toml))
    })
}

/// `path` is the configuration file's.
fn overridden(
    mut builder: ConfigBuilder<DefaultState>,
    path: &Path,
    arguments: &Run,
) -> anyhow::Result<Config> {
    for key in ENVIRONMENT_KEYS {
        builder = builder.set_override_option(*key, variable(key))?;
    }
    let config = builder
        .set_override_option("enip.listen", arguments.enip.clone())?
        .set_override_option("modbus.listen", arguments.modbus.clone())?
        .set_override_option("http.listen", arguments.http.clone())?
        .set_override_option(
            "skip_unsupported",
            arguments.skipping.skip_unsupported.then_some(true),
        )?;
    let mut config: Config = config.build()?.try_deserialize()?;
    anyhow::ensure!(
        config.save_interval.0 >= Duration::from_millis(1),
        "save_interval must be at least 1ms"
    );
    for (table, Interval(time)) in
        [("enip", config.enip.idle_timeout), ("modbus", config.modbus.idle_timeout)]
    {
        anyhow::ensure!(time >= Duration::from_secs(1), "{table}.idle_timeout must be at least 1s");
    }
    let device = config.serial.device.take().map(|device| beside(path, &device));
    config.serial.device = variable("serial.device").map(PathBuf::from).or(device);
    config.devices.iter_mut().for_each(|device| device.place_beside(path));
    config.http.complete(path)?;
    let named = arguments.state_dir.clone().or_else(|| variable("state_dir").map(PathBuf::from));
    Ok(Config {
        state_dir: named
            .or_else(|| config.state_dir.as_ref().map(|directory| beside(path, directory))),
        ..config
    })
}

/// One or two underscores stand for a key's dot. An empty variable counts as not set.
pub fn variable(key: &str) -> Option<String> {
    let names =
        ["_", "__"].map(|dot| format!("DINRAIL_{}", key.replace('.', dot).to_ascii_uppercase()));
    names.iter().find_map(|name| std::env::var(name).ok().filter(|value| !value.is_empty()))
}
