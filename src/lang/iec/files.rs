//! Finds the files of a project and of its libraries, and reads them.

use std::collections::{HashMap, HashSet};
use std::io;
use std::path::{Path, PathBuf};

use indexmap::IndexMap;

use super::plcopen;
use super::recipes::{self, Recipes, is_recipe};
use super::syntax::{Namespace, Reading, Stray, UnitKind};
use crate::lang::diagnostics::{Code, Problem, Report, Site};
use crate::lang::files::Files;
use crate::lang::xml;
use crate::text::{MAX_FILE_SIZE, extension};

const TEXT: [&str; 7] = ["st", "iecst", "il", "exp", "typ", "var", "gvl"];
const XML: [&str; 8] = ["xml", "tcpou", "tcdut", "tcgvl", "tcio", "tctto", "tctleo", "plcproj"];

/// One of these is in all XML that can be read.
const XML_MARKS: [&str; 4] = ["plcopen.org/xml", "<pous", "<TcPlcObject", "<PlaceholderReference"];

/// Whether the name is that of a source file.
pub fn is_source(path: &Path) -> bool {
    let extension = extension(path);
    TEXT.contains(&&*extension) || XML.contains(&&*extension) || is_recipe(path)
}

struct Loader<'a> {
    files: Files<'a>,
    reading: &'a mut Reading,
    report: &'a mut Report,
    /// By their names in upper case. The project comes first.
    namespaces: IndexMap<String, Namespace>,
    /// What is named twice, or reached again by a link, is read once.
    seen: HashSet<PathBuf>,
    bytes: u64,
    has_text: bool,
    recipes: Recipes,
}

/// The project, and then its libraries. There are none if a file could not be read at all.
pub fn read(
    files: Files<'_>,
    paths: &[PathBuf],
    reading: &mut Reading,
    report: &mut Report,
) -> Vec<Namespace> {
    let namespaces = IndexMap::from([(String::new(), Namespace::default())]);
    let (seen, bytes, has_text, recipes) = Default::default();
    let mut loader = Loader { files, reading, report, namespaces, seen, bytes, has_text, recipes };
    for path in paths {
        loader.visit(path, "", true);
    }
    // What a failed save leaves must not take the place of a running project.
    if !loader.has_text && !loader.report.has_errors() {
        let message = match loader.reading.lines {
            0 => "the folder holds no project file",
            _ => "the project is empty",
        };
        let problem = Problem::new(Code::Unreadable, message);
        loader.report.add(&Site::default(), problem);
    }
    loader.finish_recipes(paths);
    for part in std::mem::take(&mut loader.reading.namespaces) {
        namespace(&mut loader.namespaces, &part.name).units.extend(part.units);
    }
    loader.place_strays();
    if loader.report.has_errors() { Vec::new() } else { loader.namespaces.into_values().collect() }
}

fn namespace<'a>(all: &'a mut IndexMap<String, Namespace>, name: &str) -> &'a mut Namespace {
    let new = || Namespace { name: name.to_owned(), ..Namespace::default() };
    all.entry(name.to_ascii_uppercase()).or_insert_with(new)
}

/// A file's name up to its first dot, with `_` for what cannot be in a name.
fn name_of(path: &Path) -> String {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    let stem = name.split('.').find(|part| !part.is_empty()).unwrap_or("_");
    stem.replace(|character: char| !character.is_ascii_alphanumeric(), "_")
}

impl Loader<'_> {
    /// Those beside a file may be another project's, so they count only if this one uses any.
    fn finish_recipes(&mut self, paths: &[PathBuf]) {
        if self.reading.sources.texts().any(recipes::is_used_in) {
            let files = self.files;
            let named = paths.iter().filter(|path| files.is_file(path));
            named
                .flat_map(|file| files.recipes_beside(file))
                .for_each(|it| self.visit(&it, "", false));
        }
        self.namespaces[0].units.extend(std::mem::take(&mut self.recipes).into_units());
    }

    fn place_strays(&mut self) {
        let key = |namespace: &str, pou: &str| format!("{namespace}.{pou}").to_ascii_uppercase();
        let mut pous = HashMap::new();
        for namespace in self.namespaces.values_mut() {
            for unit in &mut namespace.units {
                if matches!(unit.kind, UnitKind::Program | UnitKind::Block | UnitKind::Interface) {
                    pous.insert(key(&namespace.name, &unit.name.text), &mut unit.members);
                }
            }
        }
        for Stray { namespace, pou, members } in std::mem::take(&mut self.reading.strays) {
            if let Some(own) = pous.get_mut(&key(&namespace, &pou.text)) {
                own.extend(members);
            } else {
                let message = format!("there is no program or block {} for this member", pou.text);
                self.reading.problems.push((pou.span, Problem::new(Code::UnknownName, message)));
            }
        }
    }

    fn visit(&mut self, path: &Path, library: &str, is_named: bool) {
        if self.bytes > MAX_FILE_SIZE || !self.seen.insert(self.files.identity(path)) {
            return;
        }
        let read = if self.files.is_folder(path) {
            self.folder(path, library)
        } else {
            self.file(path, library, is_named)
        };
        if let Err(error) = read {
            let name = path.display().to_string();
            let site = if name == self.report.file { String::new() } else { name };
            let site = Site { description: site, ..Site::default() };
            self.report.add(&site, Problem::new(Code::Unreadable, error));
        }
    }

    fn folder(&mut self, folder: &Path, library: &str) -> io::Result<()> {
        let holds_libraries =
            folder.file_name().is_some_and(|it| it.eq_ignore_ascii_case("libraries"));
        for path in self.files.sources_in(folder)? {
            let own = holds_libraries.then(|| name_of(&path));
            self.visit(&path, own.as_deref().unwrap_or(library), false);
        }
        Ok(())
    }

    fn file(&mut self, path: &Path, library: &str, is_named: bool) -> io::Result<()> {
        let text = self.files.read(path)?;
        let is_xml = XML.contains(&&*extension(path)) || text.trim_start().starts_with('<');
        if is_xml
            && !is_named
            && !is_recipe(path)
            && !XML_MARKS.iter().any(|mark| text.contains(mark))
        {
            return Ok(());
        }
        if text.contains('\0') {
            return Err(io::Error::other("this is not a text file"));
        }
        self.bytes += text.len() as u64 + 1;
        if self.bytes > MAX_FILE_SIZE {
            let limit = MAX_FILE_SIZE >> 20;
            let message = format!("the files together are larger than the limit of {limit} MiB");
            self.report.add(&Site::default(), Problem::new(Code::Limit, message));
            return Ok(());
        }

        self.has_text |= !text.trim().is_empty();
        self.reading.add_to_fingerprint(&text);
        let before = self.reading.lines;
        self.reading.lines += memchr::memchr_iter(b'\n', text.as_bytes()).count() as u32 + 1;
        self.report.add_file(&path.display().to_string(), before);
        let into = namespace(&mut self.namespaces, library);
        if is_recipe(path) {
            let span = self.reading.sources.add(text.into(), before + 1);
            self.recipes.add(path, span, self.reading);
        } else if is_xml {
            self.reading.sources.exports.push(before + 1..=self.reading.lines);
            match xml::parse(&text) {
                Ok(root) => plcopen::read(&root, before, self.reading, into),
                Err((site, problem)) => {
                    self.report.add(&Site::line(before + site.line.unwrap_or(1)), problem);
                }
            }
        } else {
            let span = self.reading.sources.add(text.into(), before + 1);
            self.reading.file(span, &name_of(path), into);
        }
        Ok(())
    }
}
