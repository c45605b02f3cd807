//! Which rungs and lines the tests ran, and which of them were ever true.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::io::{self, Write};
use std::path::Path;
use std::sync::Arc;

use crate::ir::{FileLine, Flags, Project, Source, SourceId};
use crate::text::printable;

/// A rung or a line, the same in every scenario that loads its file.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct Item {
    line: FileLine,
    /// Without its line.
    source: Source,
}

/// Numbers of tests.
#[derive(Clone, Copy, Default)]
struct Counts {
    ran: u64,
    /// Absent for what has no condition.
    was_true: Option<u64>,
}

/// Where one controller's image tells of each item.
#[derive(Default)]
pub struct Probes(Vec<(Item, Flags)>);

impl Probes {
    /// The scenario's own logic is not under test, and is left out.
    pub fn new(project: &Project, flags: BTreeMap<SourceId, Flags>, scenario: &str) -> Self {
        let mut names = HashMap::new();
        let item = |(source, flags)| {
            let mut source: Source = project.code.sources[source].clone();
            let mut line = source.line.take().filter(|line| *line.file != *scenario)?;
            line.file = names.entry(line.file).or_insert_with_key(|file| plain_name(file)).clone();
            Some((Item { line, source }, flags))
        };
        Self(flags.into_iter().filter_map(item).collect())
    }
}

/// One name for a file however it was reached: relative, if it lies in the working folder.
fn plain_name(file: &str) -> Arc<str> {
    let path = Path::new(file).canonicalize().unwrap_or_else(|_| file.into());
    let here = Path::new(".").canonicalize().unwrap_or_default();
    printable(&path.strip_prefix(here).unwrap_or(&path).display().to_string()).into()
}

#[derive(Default)]
pub struct Coverage(BTreeMap<Item, Counts>);

impl Coverage {
    /// Takes the image of each controller at the end of a test.
    pub fn add_test<'a>(&mut self, controllers: impl Iterator<Item = (&'a Probes, &'a [u8])>) {
        let mut in_test = BTreeMap::<&Item, Counts>::new();
        for (probes, image) in controllers {
            let read = |flag: u32| u64::from(image[flag as usize]);
            for (item, flags) in &probes.0 {
                let counts = in_test.entry(item).or_default();
                counts.ran = counts.ran.max(read(flags.ran));
                counts.was_true = counts.was_true.max(flags.was_true.map(read));
            }
        }
        for (item, Counts { ran, was_true }) in in_test {
            let total = self.0.entry(item.clone()).or_default();
            total.ran += ran;
            if let Some(was_true) = was_true {
                *total.was_true.get_or_insert(0) += was_true;
            }
        }
    }

    /// A line for each gap, and then the totals. A routine that never ran is one gap.
    pub fn write_text(&self, mut out: impl Write) -> io::Result<()> {
        let routine = |item: &Item| (item.line.file.clone(), item.source.routine.clone());
        let ran = || self.0.iter().filter(|(_, counts)| counts.ran > 0);
        let entered: HashSet<_> = ran().map(|(item, _)| routine(item)).collect();
        let mut listed = HashSet::new();
        for (item, counts) in &self.0 {
            let (gap, subject) = match counts {
                _ if entered.contains(&routine(item)) && counts.ran == 0 => {
                    ("never ran", item.source.to_string())
                }
                Counts { ran: 0, .. } if listed.insert(routine(item)) => {
                    ("never ran", item.source.routine.to_string())
                }
                Counts { ran: 1.., was_true: Some(0) } => ("never true", item.source.to_string()),
                _ => continue,
            };
            writeln!(out, "{gap}: {}: {}", item.line, printable(&subject))?;
        }
        let conditions = || self.0.values().filter_map(|counts| counts.was_true);
        writeln!(
            out,
            "coverage: {} of {} rungs and lines ran, {} of {} conditions were true",
            ran().count(),
            self.0.len(),
            conditions().filter(|&tests| tests > 0).count(),
            conditions().count()
        )
    }

    /// A condition is a branch, which is taken when it is true.
    pub fn write_lcov(&self, mut out: impl Write) -> io::Result<()> {
        let items: Vec<_> = self.0.iter().collect();
        for file in items.chunk_by(|one, next| one.0.line.file == next.0.line.file) {
            writeln!(out, "TN:\nSF:{}", file[0].0.line.file)?;
            let lines: Vec<_> = file.chunk_by(|one, next| one.0.line == next.0.line).collect();
            let mut branches = Vec::new();
            for line in &lines {
                let conditions = line.iter().filter_map(|(item, counts)| {
                    Some((item.line.number, counts.ran, counts.was_true?))
                });
                for (branch, (number, ran, was_true)) in conditions.enumerate() {
                    let taken = if ran == 0 { "-".to_owned() } else { was_true.to_string() };
                    writeln!(out, "BRDA:{number},0,{branch},{taken}")?;
                    branches.push(was_true);
                }
            }
            writeln!(out, "BRF:{}\nBRH:{}", branches.len(), hits(&branches))?;
            let mut runs = Vec::new();
            for line in &lines {
                let ran = line.iter().map(|(_, counts)| counts.ran).max().unwrap_or(0);
                writeln!(out, "DA:{},{ran}", line[0].0.line.number)?;
                runs.push(ran);
            }
            writeln!(out, "LF:{}\nLH:{}\nend_of_record", runs.len(), hits(&runs))?;
        }
        Ok(())
    }
}

fn hits(counts: &[u64]) -> usize {
    counts.iter().filter(|&&count| count > 0).count()
}
