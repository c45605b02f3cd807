//! What a front end has to say about a project.

use std::fmt;
use std::ops::RangeInclusive;
use std::sync::Arc;

use indexmap::IndexMap;
use serde::Serialize;

use super::excerpt::Excerpt;
use crate::ir::FileLine;
use crate::text::printable;

/// Past this many, the project is too broken for more of them to help.
pub const MAX_ERRORS: usize = 10_000;
const MAX_TEXT_LENGTH: usize = 400;
const LEFT_OUT: &str = "; it is left out";

/// The stable names of problems. `docs/commands.md` lists them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, strum::IntoStaticStr)]
#[strum(serialize_all = "kebab-case")]
pub enum Code {
    Unreadable,
    UnknownFormat,
    Syntax,
    Limit,
    BadDeclaration,
    BadValue,
    BadDiagram,
    DuplicateName,
    UnknownName,
    UnknownInstruction,
    WrongOperand,
    Misplaced,
    TypeMismatch,
    AmbiguousName,
    ReadOnly,
    Recursion,
    /// Allowed, and probably not what was meant.
    Suspicious,
    UnsupportedInstruction,
    UnsupportedFeature,
    NothingRuns,
    NotEvaluated,
    WillFault,
    Assumed,
    NoSafety,
    /// `{warning '...'}`, or a pragma that has no effect.
    Pragma,
    /// `{error '...'}`
    ErrorPragma,
    Internal,
    /// The consequence of a problem that has been reported already. It is never shown.
    Consequence,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Level {
    Error,
    Warning,
}

/// Something wrong, not yet tied to a place.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Problem {
    pub code: Code,
    pub message: String,
    /// The instruction or feature that is unsupported.
    pub name: Option<String>,
}

impl Problem {
    pub fn new(code: Code, message: impl ToString) -> Self {
        Self { code, message: message.to_string(), name: None }
    }

    pub fn consequence() -> Self {
        Self::new(Code::Consequence, "")
    }

    pub fn unsupported(code: Code, name: &str, message: impl ToString) -> Self {
        Self { name: Some(name.to_owned()), ..Self::new(code, message) }
    }

    /// A diagram or a chart that is not drawn to the end. Exports hold such work, so it can be skipped.
    pub fn unfinished(message: impl ToString) -> Self {
        Self::unsupported(Code::BadDiagram, "Drawing", message)
    }

    /// Puts what the problem was found in before its message.
    pub fn within(self, context: impl fmt::Display) -> Self {
        Self { message: format!("{context}: {}", self.message), ..self }
    }
}

/// A place, in the author's terms and in the file.
#[derive(Clone, Debug, Default)]
pub struct Site {
    pub description: String,
    pub line: Option<u32>,
    pub excerpt: Option<Box<Excerpt>>,
}

impl Site {
    pub fn new(description: impl ToString, line: u32) -> Self {
        Self { description: description.to_string(), line: Some(line), excerpt: None }
    }

    pub fn line(line: u32) -> Self {
        Self::new("", line)
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize)]
pub struct Diagnostic {
    pub severity: Level,
    pub code: &'static str,
    pub message: String,
    /// The file, its line, and the program, routine and rung, as far as they are known.
    pub location: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub line: Option<u32>,
    #[serde(flatten)]
    pub excerpt: Option<Box<Excerpt>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub name: Option<String>,
}

impl Diagnostic {
    /// Whether `--skip-unsupported` decides between error and warning.
    pub fn is_skippable(&self) -> bool {
        self.name.is_some()
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let level = if self.severity == Level::Error { "error" } else { "warning" };
        write!(f, "{level}[{}]: {}: {}", self.code, self.location, self.message)?;
        match (&self.excerpt, self.line) {
            (Some(excerpt), Some(line)) => write!(f, "\n{}", excerpt.render(line)),
            _ => Ok(()),
        }
    }
}

/// Collects diagnostics, each one once.
#[derive(Clone)]
pub struct Report {
    pub file: String,
    /// Each further file, after the number of lines that come before it. The lines of all files are
    /// numbered through, so that one number tells a place.
    further_files: Vec<(u32, Arc<str>)>,
    skip_unsupported: bool,
    /// Each with its line, as numbered through.
    diagnostics: IndexMap<Diagnostic, Option<u32>>,
    errors: usize,
}

impl Report {
    pub fn new(skip_unsupported: bool) -> Self {
        Self {
            file: String::new(),
            further_files: Vec::new(),
            skip_unsupported,
            diagnostics: IndexMap::new(),
            errors: 0,
        }
    }

    /// The lines after the first `lines_before` are those of this file.
    pub fn add_file(&mut self, name: &str, lines_before: u32) {
        self.further_files.push((lines_before, name.into()));
    }

    pub fn file_line(&self, line: u32) -> FileLine {
        let earlier = self.further_files.partition_point(|(before, _)| *before < line);
        match self.further_files[..earlier].last() {
            Some((before, file)) => FileLine { file: file.clone(), number: line - before },
            None => FileLine { file: self.file.as_str().into(), number: line },
        }
    }

    pub fn add(&mut self, site: &Site, mut problem: Problem) {
        let severity = match problem.code {
            Code::Consequence => return,
            _ if self.errors > MAX_ERRORS => return,
            _ if self.errors == MAX_ERRORS => {
                problem = Problem::new(Code::Limit, format!("giving up after {MAX_ERRORS} errors"));
                Level::Error
            }
            Code::Suspicious
            | Code::NothingRuns
            | Code::NotEvaluated
            | Code::WillFault
            | Code::Assumed
            | Code::Pragma
            | Code::NoSafety => Level::Warning,
            _ if problem.name.is_some() && self.skip_unsupported => {
                problem.message.push_str(LEFT_OUT);
                Level::Warning
            }
            _ => Level::Error,
        };
        let line = site.line.map(|line| self.file_line(line));
        let file = match (&line, &site.excerpt) {
            (Some(line), Some(excerpt)) => format!("{line}:{}", excerpt.column),
            (Some(line), None) => line.to_string(),
            (None, _) => self.file.clone(),
        };
        let separator = if site.description.is_empty() { "" } else { ": " };
        let diagnostic = Diagnostic {
            severity,
            code: problem.code.into(),
            message: tidy(&problem.message),
            location: format!("{}{separator}{}", printable(&file), tidy(&site.description)),
            line: line.map(|line| line.number),
            excerpt: site.excerpt.clone(),
            name: problem.name.as_deref().map(tidy),
        };
        let is_new = self.diagnostics.insert(diagnostic, site.line).is_none();
        self.errors += usize::from(is_new && severity == Level::Error);
    }

    /// The value of a result, whose problem is reported.
    pub fn check<T>(&mut self, site: &Site, result: Result<T, Problem>) -> Option<T> {
        result.map_err(|problem| self.add(site, problem)).ok()
    }

    pub fn has_errors(&self) -> bool {
        self.errors > 0
    }

    pub fn left_out(&self) -> LeftOut<'_> {
        let skipped = self.diagnostics.iter().filter(|(found, _)| found.is_skippable());
        let reasons = skipped
            .filter_map(|(found, line)| Some(((*line)?, found.message.strip_suffix(LEFT_OUT)?)));
        let mut reasons: Vec<_> = reasons.collect();
        reasons.sort_by_key(|(line, _)| *line);
        LeftOut(reasons)
    }

    /// The diagnostics, in the order of the files.
    pub fn finish(mut self) -> Vec<Diagnostic> {
        self.diagnostics
            .sort_by_cached_key(|found, line| (*line, found.excerpt.as_ref().map(|it| it.column)));
        self.diagnostics.into_keys().collect()
    }
}

/// Why things do not run, in the order of their lines.
pub struct LeftOut<'a>(Vec<(u32, &'a str)>);

impl LeftOut<'_> {
    pub fn within(&self, lines: RangeInclusive<u32>) -> impl Iterator<Item = (u32, &str)> {
        let earlier = self.0.partition_point(|(line, _)| line < lines.start());
        self.0[earlier..].iter().copied().take_while(move |(line, _)| line <= lines.end())
    }
}

fn tidy(text: &str) -> String {
    match text.char_indices().nth(MAX_TEXT_LENGTH) {
        Some((end, _)) => printable(&text[..end]) + "...",
        None => printable(text),
    }
}
