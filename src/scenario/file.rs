//! The scenario file, as it is written. An unknown key is an error.

use std::path::{Path, PathBuf};
use std::time::Duration;

use serde::Deserialize;
use toml::{Spanned, Table};

use crate::controller::Mode;
use crate::ir::Severity;
use crate::lang::text::{self, printable};
use crate::settings::{Interval, Paths, WantedMode};

pub struct ScenarioFile {
    pub path: PathBuf,
    pub content: Content,
    /// The offset of each line's end.
    line_ends: Vec<usize>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Content {
    project: Paths,
    #[serde(default = "default_scan_time")]
    pub scan_time: Interval,
    #[serde(default)]
    pub skip_unsupported: bool,
    #[serde(default, rename = "test")]
    pub tests: Vec<Test>,
}

fn default_scan_time() -> Interval {
    Interval(Duration::from_millis(10))
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Test {
    pub name: String,
    pub steps: Vec<Spanned<Step>>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Step {
    #[serde(default)]
    pub set: Table,
    #[serde(default)]
    pub power_cycle: bool,
    #[serde(default)]
    pub clear_faults: bool,
    pub mode: Option<WantedMode>,
    pub scans: Option<u64>,
    pub run: Option<Interval>,
    #[serde(default)]
    pub expect: Table,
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

impl ScenarioFile {
    pub fn read(path: &Path) -> Result<Self, String> {
        let text = text::read(path).map_err(|error| format!("{}: {error}", path.display()))?;
        let line_ends: Vec<_> = text.match_indices('\n').map(|(offset, _)| offset).collect();
        let content: Content = toml::from_str(&text).map_err(|error| {
            let offset = error.span().map_or(0, |span| span.start);
            format!("{}: {}", place(path, &line_ends, offset), printable(error.message()))
        })?;
        if content.tests.is_empty() {
            return Err(format!("{}: there is no [[test]] in it", path.display()));
        }
        if content.scan_time.0.is_zero() {
            return Err(format!("{}: scan_time must be more than zero", path.display()));
        }
        Ok(Self { path: path.to_owned(), content, line_ends })
    }

    pub fn project_paths(&self) -> Vec<PathBuf> {
        self.content.project.beside(&self.path)
    }

    /// The file and the line at an offset.
    pub fn place(&self, offset: usize) -> String {
        place(&self.path, &self.line_ends, offset)
    }
}

fn place(path: &Path, line_ends: &[usize], offset: usize) -> String {
    format!("{}:{}", path.display(), line_ends.partition_point(|&end| end < offset) + 1)
}
