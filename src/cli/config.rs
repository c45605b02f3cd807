//! The configuration of `dinrail run`: defaults, then the file, the environment and the flags.

use std::net::{SocketAddr, ToSocketAddrs};
use std::path::{Path, PathBuf};

use anyhow::Context;
use config::builder::DefaultState;
use config::{ConfigBuilder, File, FileFormat};
use serde::Deserialize;
use tracing::level_filters::LevelFilter;

use super::arguments::Run;
use crate::engine::EngineKind;
use crate::lang::{Input, text};
use crate::net::enip::IdentitySettings;
use crate::net::modbus::{MapEntry, WordOrder};
use crate::settings::{Interval, Paths};

const DEFAULTS: &str = include_str!("../../config/default.toml");
const DEMO_CONFIG: &str = include_str!("../../config/demo.toml");
const DEMO_PROJECT: &str = include_str!("../../config/demo.L5X");

/// The keys that the environment can set: `enip.listen` is `DINRAIL_ENIP_LISTEN`.
const ENVIRONMENT_KEYS: &[&str] = &[
    "skip_unsupported",
    "engine",
    "log",
    "controller.least_period",
    "identity.vendor",
    "identity.product_name",
    "identity.product_code",
    "identity.revision",
    "identity.serial",
    "identity.slot",
    "enip.listen",
    "modbus.listen",
    "modbus.word_order",
];

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Config {
    project: Option<Paths>,
    pub skip_unsupported: bool,
    pub engine: Parsed<EngineKind>,
    pub log: Parsed<LevelFilter>,
    pub controller: Controller,
    #[serde(default)]
    pub identity: IdentitySettings,
    pub enip: Enip,
    pub modbus: Modbus,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Controller {
    pub least_period: Interval,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Enip {
    pub listen: Listen,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Modbus {
    pub listen: Listen,
    pub word_order: WordOrder,
    pub map: Vec<MapEntry>,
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
        .map(|path| text::read(path).with_context(|| path.display().to_string()))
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

    let config = overridden(layers(&[DEFAULTS, file]), arguments)?;
    let named = Some(arguments.projects.clone()).filter(|projects| !projects.is_empty());
    let named = named.or_else(|| variable("project").map(|path| vec![path.into()]));
    Ok(match named.or_else(|| config.project.as_ref().map(|paths| paths.beside(path))) {
        Some(paths) => (config, Input::Paths(paths)),
        None => {
            let demo = Input::Embedded { name: "demo.L5X", text: DEMO_PROJECT.to_owned() };
            (overridden(layers(&[DEFAULTS, DEMO_CONFIG, file]), arguments)?, demo)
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

fn overridden(mut builder: ConfigBuilder<DefaultState>, arguments: &Run) -> anyhow::Result<Config> {
    for key in ENVIRONMENT_KEYS {
        builder = builder.set_override_option(*key, variable(key))?;
    }
    let config = builder
        .set_override_option("enip.listen", arguments.enip.clone())?
        .set_override_option("modbus.listen", arguments.modbus.clone())?
        .set_override_option(
            "skip_unsupported",
            arguments.skipping.skip_unsupported.then_some(true),
        )?;
    Ok(config.build()?.try_deserialize()?)
}

/// One or two underscores stand for a key's dot. An empty variable counts as not set.
fn variable(key: &str) -> Option<String> {
    let names =
        ["_", "__"].map(|dot| format!("DINRAIL_{}", key.replace('.', dot).to_ascii_uppercase()));
    names.iter().find_map(|name| std::env::var(name).ok().filter(|value| !value.is_empty()))
}
