//! The scenario file, as it is written. An unknown key is an error.

use std::collections::HashSet;
use std::mem::take;
use std::path::{Path, PathBuf};
use std::time::Duration;

use indexmap::IndexMap;
use serde::Deserialize;
use toml::{Spanned, Table};

use super::overrides::{Forces, Hold};
use crate::controller::{IoSettings, Mode, Reset};
use crate::ir::Severity;
use crate::net::Target;
use crate::settings::{Interval, Paths, WantedMode, read_toml};
use crate::text::printable;

pub struct ScenarioFile {
    pub path: PathBuf,
    pub content: Content,
    /// The offset of each line's end.
    line_ends: Vec<usize>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Content {
    project: Option<Paths>,
    #[serde(default)]
    tags: Tags,
    #[serde(default)]
    rungs: Vec<Spanned<String>>,
    st: Option<Spanned<String>>,
    #[serde(default)]
    io: IoSettings,
    /// Once the file is read, the five keys above are in here, as a controller with no name.
    #[serde(default, rename = "controller")]
    pub controllers: IndexMap<String, Controller>,
    #[serde(default = "default_scan_time")]
    pub scan_time: Interval,
    #[serde(default)]
    pub skip_unsupported: bool,
    #[serde(default)]
    pub always: Vec<Spanned<Rule>>,
    #[serde(default, rename = "test")]
    pub tests: Vec<Test>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Controller {
    pub project: Paths,
    /// Where the other projects' messages look for it.
    #[serde(default)]
    pub addresses: Vec<Target>,
    #[serde(default)]
    pub tags: Tags,
    #[serde(default)]
    pub rungs: Vec<Spanned<String>>,
    pub st: Option<Spanned<String>>,
    #[serde(default)]
    pub io: IoSettings,
}

type Tags = IndexMap<Spanned<String>, TagDeclaration>;

#[derive(Deserialize)]
#[serde(
    untagged,
    deny_unknown_fields,
    expecting = "expected a type such as \"DINT\", or { type = .., value = .. }"
)]
pub enum TagDeclaration {
    Type(String),
    WithValue {
        #[serde(rename = "type")]
        ty: String,
        value: Option<toml::Value>,
    },
}

/// What has to hold after every scan.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Rule {
    pub when: Option<Table>,
    pub expect: Option<Table>,
    pub never: Option<Table>,
}

/// All links of one controller, or the link between two.
#[derive(Deserialize)]
#[serde(untagged, expecting = "expected the name of a controller, or a list of two")]
pub enum Links {
    Of(String),
    Between([String; 2]),
}

fn default_scan_time() -> Interval {
    Interval(Duration::from_millis(10))
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Test {
    pub name: String,
    #[serde(default)]
    pub always: Vec<Spanned<Rule>>,
    pub steps: Vec<Spanned<Step>>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Step {
    pub controller: Option<String>,
    #[serde(default)]
    pub set: Table,
    pub serial_input: Option<String>,
    pub cut: Option<Links>,
    pub mend: Option<Links>,
    #[serde(default)]
    pub power_cycle: bool,
    pub reset: Option<Reset>,
    #[serde(default)]
    pub clear_faults: bool,
    pub mode: Option<WantedMode>,
    #[serde(default)]
    pub hold: Hold,
    pub forces: Option<Forces>,
    #[serde(default)]
    pub release: Vec<String>,
    #[serde(default)]
    pub force: Table,
    pub scans: Option<u64>,
    pub run: Option<Interval>,
    pub until: Option<Table>,
    pub within: Option<Interval>,
    #[serde(default)]
    pub always: Vec<Spanned<Rule>>,
    #[serde(default)]
    pub expect: Table,
    pub expect_serial_output: Option<String>,
    pub expect_mode: Option<Mode>,
    pub fault: Option<ExpectedFault>,
}

#[derive(Clone, Deserialize)]
#[serde(
    untagged,
    deny_unknown_fields,
    expecting = "expected \"none\", or { kind = \"major\" or \"minor\", type = .., code = .. }"
)]
pub enum ExpectedFault {
    None(NoFault),
    Logged {
        #[serde(rename = "kind")]
        severity: Severity,
        #[serde(rename = "type")]
        kind: Option<u16>,
        code: Option<u16>,
    },
}

#[derive(Clone, Deserialize)]
pub enum NoFault {
    #[serde(rename = "none")]
    None,
}

impl Content {
    fn gather_controllers(&mut self) -> Result<(), String> {
        let (tags, rungs, st) = (take(&mut self.tags), take(&mut self.rungs), self.st.take());
        let io = take(&mut self.io);
        match (self.project.take(), self.controllers.is_empty()) {
            (None, false) if !io.is_empty() => {
                return Err("`io` belongs in a [controller.NAME]".to_owned());
            }
            (None, false) if tags.is_empty() && rungs.is_empty() && st.is_none() => {}
            (None, false) => {
                return Err("`tags`, `rungs` and `st` belong in a [controller.NAME]".to_owned());
            }
            (Some(project), true) => {
                let controller = Controller { project, addresses: Vec::new(), tags, rungs, st, io };
                self.controllers.insert(String::new(), controller);
            }
            _ => return Err("it needs either `project`, or [controller.NAME] tables".to_owned()),
        }
        let mut seen = HashSet::new();
        let mut addresses = self.controllers.values().flat_map(|controller| &controller.addresses);
        match addresses.find(|address| !seen.insert(address.to_string())) {
            Some(address) => Err(format!("the address {address} is given twice")),
            None => Ok(()),
        }
    }
}

impl ScenarioFile {
    pub fn read(path: &Path) -> Result<Self, String> {
        let text = read_toml(path).map_err(|error| format!("{}: {error}", path.display()))?;
        let line_ends: Vec<_> = text.match_indices('\n').map(|(offset, _)| offset).collect();
        let mut content: Content = toml::from_str(&text).map_err(|error| {
            let offset = error.span().map_or(0, |span| span.start);
            format!("{}: {}", place(path, &line_ends, offset), printable(error.message()))
        })?;
        content.gather_controllers().map_err(|problem| format!("{}: {problem}", path.display()))?;
        if content.tests.is_empty() {
            return Err(format!("{}: there is no [[test]] in it", path.display()));
        }
        if content.scan_time.0.is_zero() {
            return Err(format!("{}: scan_time must be more than zero", path.display()));
        }
        Ok(Self { path: path.to_owned(), content, line_ends })
    }

    /// The file and the line at an offset.
    pub fn place(&self, offset: usize) -> String {
        place(&self.path, &self.line_ends, offset)
    }

    pub fn line(&self, offset: usize) -> u32 {
        line(&self.line_ends, offset)
    }
}

fn place(path: &Path, line_ends: &[usize], offset: usize) -> String {
    format!("{}:{}", path.display(), line(line_ends, offset))
}

fn line(line_ends: &[usize], offset: usize) -> u32 {
    line_ends.partition_point(|&end| end < offset) as u32 + 1
}
