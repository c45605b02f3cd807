//! The front ends: from project files to a compiled [`Project`], or to diagnostics.

mod addition;
mod diagnostics;
mod diagram;
mod excerpt;
mod files;
mod iec;
mod library;
mod lines;
mod logicview;
mod logix;
mod ponto;
mod st;
mod xml;

use std::path::{Path, PathBuf};

pub use addition::{AddedTag, AddedText, Addition};
pub use diagnostics::{Diagnostic, Level};
pub use files::{Bundle, source_files};
pub use iec::reference as iec_reference;
pub use logicview::reference as logicview_reference;
pub use logix::reference as logix_reference;

use self::diagnostics::{Code, Problem, Report, Site};
use self::files::Files;
use self::logix::Format;
use crate::ir::Project;
use crate::text::extension;

/// Room for the deepest nesting that the front ends accept, whichever thread calls them.
const STACK_SIZE: usize = 64 << 20;

/// The extensions of the projects that are one file.
const EXPORTS: [&str; 4] = ["l5x", "l5k", "logicview", "ponto"];
const L5X_MARK: &str = "<RSLogix5000Content";

/// Where a project comes from.
#[derive(Clone, Debug)]
pub enum Input {
    /// Files or folders.
    Paths(Vec<PathBuf>),
    Bundle(Bundle),
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Options {
    /// Leave out what dinrail cannot run, with a warning, and run the rest.
    pub skip_unsupported: bool,
}

#[derive(Debug)]
pub struct Compilation {
    /// Absent exactly when a diagnostic is an error.
    pub project: Option<Project>,
    pub diagnostics: Vec<Diagnostic>,
}

pub fn compile(input: &Input, options: Options) -> Compilation {
    compile_with(input, None, options)
}

pub fn compile_with(input: &Input, addition: Option<&Addition>, options: Options) -> Compilation {
    let work = || {
        let mut report = Report::new(options.skip_unsupported);
        let project = compile_input(input, addition, &mut report);
        Compilation {
            project: project.filter(|_| !report.has_errors()),
            diagnostics: report.finish(),
        }
    };
    std::thread::scope(|scope| {
        match std::thread::Builder::new().stack_size(STACK_SIZE).spawn_scoped(scope, work) {
            Ok(thread) => thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
            Err(_) => work(),
        }
    })
}

fn compile_input(
    input: &Input,
    addition: Option<&Addition>,
    report: &mut Report,
) -> Option<Project> {
    let (files, paths) = match input {
        Input::Paths(paths) => (Files::Disk, paths.clone()),
        Input::Bundle(bundle) => (Files::Bundle(bundle), bundle.projects()),
    };
    let names: Vec<_> = paths.iter().map(|path| path.display().to_string()).collect();
    report.file = names.join(", ");
    if paths.iter().all(|path| is_iec(files, path)) {
        return iec::compile(files, &paths, addition, report);
    }
    let file = only_file(files, &paths).and_then(|path| {
        report.file = path.display().to_string();
        let text = files.read(&path).map_err(|error| error.to_string())?;
        Ok((path, text))
    });
    let file = file.map_err(|message| Problem::new(Code::Unreadable, message));
    let (path, text) = report.check(&Site::default(), file)?;
    translate(&path, &text, addition, report)
}

/// A folder is IEC source unless a project of one file is directly in it. An L5X file may be named `.xml`.
fn is_iec(files: Files<'_>, path: &Path) -> bool {
    if files.is_folder(path) {
        return files.exports_in(path).is_empty();
    }
    let is_l5x =
        || files.is_file(path) && files.read(path).is_ok_and(|text| text.contains(L5X_MARK));
    iec::is_source(path) && !(extension(path) == "xml" && is_l5x())
}

/// Any other project is one file, which may be named by the folder that holds it.
fn only_file(files: Files<'_>, paths: &[PathBuf]) -> Result<PathBuf, String> {
    let [path] = paths else {
        return Err("only IEC source can be several files: name one project".to_owned());
    };
    match &files.exports_in(path)[..] {
        [] => Ok(path.clone()),
        [only] => Ok(only.clone()),
        several => Err(format!("the folder holds {} projects: name one of them", several.len())),
    }
}

fn translate(
    path: &Path,
    text: &str,
    addition: Option<&Addition>,
    report: &mut Report,
) -> Option<Project> {
    let name = path.file_stem().unwrap_or_default().to_string_lossy();
    let format = match extension(path).as_str() {
        "logicview" => return logicview::compile(&name, text, addition, report),
        "ponto" => return ponto::compile(&name, text, addition, report),
        "l5x" => Ok(Format::L5x),
        "l5k" => Ok(Format::L5k),
        "acd" => Err("an ACD file is Studio 5000's closed format: save the project as L5X there"),
        _ if text.contains(L5X_MARK) => Ok(Format::L5x),
        _ if text.contains("IE_VER") => Ok(Format::L5k),
        _ if ponto::is_source(text) => return ponto::compile(&name, text, addition, report),
        _ => Err("this is not a project that dinrail reads: it takes L5X, L5K, ST, PLCopen XML, \
             .ponto and .logicview"),
    };
    let format = format.map_err(|message| Problem::new(Code::UnknownFormat, message));
    logix::compile(text, report.check(&Site::default(), format)?, addition, report)
}
