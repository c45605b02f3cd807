//! The kinds of value that the command line, the configuration and scenario files share.

use std::io;
use std::path::{Path, PathBuf};
use std::time::Duration;

use serde::Deserialize;

use crate::text;

/// A time such as `500us`, `10ms` or `1.5s`.
#[derive(Clone, Copy, Debug, Deserialize)]
#[serde(try_from = "String")]
pub struct Interval(pub Duration);

impl TryFrom<String> for Interval {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        const LONGEST: Duration = Duration::from_secs(366 * 24 * 3600);
        match humantime::parse_duration(&text.to_lowercase()) {
            Ok(time) if time <= LONGEST => Ok(Self(time)),
            Ok(_) => Err(format!("{text:?} is longer than a year")),
            Err(_) => Err(format!("{text:?} is not a time such as \"500us\", \"10ms\" or \"2s\"")),
        }
    }
}

/// A mode that can be asked for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "lowercase")]
pub enum WantedMode {
    Run,
    Program,
    Cycled,
}

#[derive(Clone, Debug, Deserialize)]
#[serde(untagged, expecting = "expected a path, or a list of paths")]
pub enum Paths {
    One(PathBuf),
    Several(Vec<PathBuf>),
}

impl Paths {
    /// The paths, taken as relative to the file that names them.
    pub fn beside(&self, file: &Path) -> Vec<PathBuf> {
        let paths = match self {
            Self::One(path) => std::slice::from_ref(path),
            Self::Several(paths) => paths,
        };
        paths.iter().map(|path| beside(file, path)).collect()
    }
}

pub fn beside(file: &Path, path: &Path) -> PathBuf {
    let folder = file.parent().unwrap_or(Path::new(""));
    let exact = folder.join(path);
    if exact.exists() { exact } else { as_on_windows(folder, path).unwrap_or(exact) }
}

/// The one file that Windows would find, which takes backslashes and any letter case.
fn as_on_windows(folder: &Path, path: &Path) -> Option<PathBuf> {
    let path = PathBuf::from(path.to_str()?.replace('\\', "/"));
    path.iter().try_fold(folder.to_owned(), |folder, name| {
        if folder.join(name).exists() {
            return Some(folder.join(name));
        }
        let wanted = name.to_string_lossy().to_lowercase();
        let entries = Path::new(".").join(&folder).read_dir().ok()?.flatten();
        let names = entries.map(|entry| entry.file_name());
        let alike = names.filter(|name| name.to_string_lossy().to_lowercase() == wanted);
        let [only] = &alike.collect::<Vec<_>>()[..] else { return None };
        Some(folder.join(only))
    })
}

/// The text of a TOML file. The parser's own errors do not name a character that only looks right.
pub fn read_toml(path: &Path) -> io::Result<String> {
    let look_alike = |character| match character {
        '\u{A0}' => Some("a no-break space: type a plain one"),
        '“' | '”' | '‘' | '’' => Some("a curly quote: type a straight one"),
        _ => None,
    };
    let text = text::read(path)?;
    if text.chars().any(|character| look_alike(character).is_some())
        && let Some(span) = text.parse::<toml::Table>().err().and_then(|error| error.span())
        && let Some(before) = text.get(..span.start)
        && let number = before.matches('\n').count()
        && let Some(advice) =
            text.lines().nth(number).and_then(|it| it.chars().find_map(look_alike))
    {
        return Err(io::Error::other(format!(
            "line {} is not valid, and has {advice}",
            number + 1
        )));
    }
    Ok(text)
}
