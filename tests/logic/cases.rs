//! Runs every `[[case]]` of every file in `cases/`, in both engines.
//!
//! A case has a `name`, a project and an outcome.
//!
//! - The project is the text of `l5k`, `l5x`, `logicview`, `ponto`, `iec` or `plcopen`, or a folder
//!   of `files`, which maps each path to its text.
//!   Or else it is the keys of an [`Export`]: `tags`, `rungs`
//!   or `st`, `routines`, `types`, `add_ons`, `fault_routine`, `elements`, `processor`,
//!   `firmware`, `watchdog`, `attributes`. In place of `rungs`, `main` takes a diagram (`blocks`
//!   and `wires`) or a chart (`steps` and `transitions`), as `drawings.rs` describes them.
//!   A `sketch` is a PLCopen project as `sketch/` describes it, which runs once for each tool.
//! - The outcome is the `steps` of a scenario, with an optional `scan_time`. Or it is
//!   `rejected = true`: the program is wrong, and `errors` may list the codes that say so.
//!
//! `CASE=text cargo test --test logic cases` runs those with that text in their file's or own name.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;

use serde::Deserialize;
use toml::{Table, Value};

use crate::binary::{ENGINES, Folder};
use crate::export::Export;
use crate::parallel;
use crate::sketch::{Sketch, Tool};

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct CaseFile {
    case: Vec<Case>,
}

#[derive(Deserialize)]
struct Case {
    name: String,
    l5k: Option<String>,
    l5x: Option<String>,
    iec: Option<String>,
    logicview: Option<String>,
    plcopen: Option<String>,
    ponto: Option<String>,
    sketch: Option<Sketch>,
    files: Option<BTreeMap<String, String>>,
    scan_time: Option<String>,
    #[serde(default)]
    steps: Vec<Value>,
    #[serde(default)]
    rejected: bool,
    errors: Option<Vec<String>>,
    #[serde(flatten)]
    description: Table,
}

impl Case {
    /// The project's path, and the folder that holds it.
    fn project(&self, tool: Tool) -> Result<(&'static str, Folder), String> {
        let export = (!self.description.is_empty()).then(|| self.description.clone().try_into());
        let export: Option<Export> = export.transpose().map_err(|error| error.to_string())?;
        let texts = [
            ("case.L5K", self.l5k.clone()),
            ("case.L5X", self.l5x.clone()),
            ("case.L5X", export.map(|export| export.l5x())),
            ("case.st", self.iec.clone()),
            ("case.logicview", self.logicview.clone()),
            ("case.xml", self.plcopen.clone()),
            ("case.ponto", self.ponto.clone()),
            ("case.xml", self.sketch.as_ref().map(|sketch| sketch.xml(tool))),
        ];
        let mut texts = texts.into_iter().filter_map(|(name, text)| Some((name, text?)));
        match (texts.next(), texts.next(), &self.files) {
            (Some((name, text)), None, None) => Ok((name, Folder::with(name, text))),
            (None, None, Some(files)) => {
                let folder = Folder::with("case.toml", "");
                files.iter().for_each(|(path, text)| folder.write(&format!("case/{path}"), text));
                Ok(("case", folder))
            }
            _ => Err("a case has exactly one project".to_owned()),
        }
    }

    fn scenario(&self, project: &str) -> String {
        let (name, steps) = (self.name.as_str(), self.steps.clone());
        let scan_time = self.scan_time.as_deref().unwrap_or("10ms");
        let scenario = toml::toml! {
            project = project
            scan_time = scan_time
            [[test]]
            name = name
            steps = steps
        };
        scenario.to_string()
    }

    fn run(&self) -> Result<(), String> {
        let Some(sketch) = &self.sketch else { return self.run_as(Tool::Codesys) };
        let run = |tool| self.run_as(tool).map_err(|reason| format!("from {tool:?}: {reason}"));
        sketch.tools().into_iter().try_for_each(run)
    }

    fn run_as(&self, tool: Tool) -> Result<(), String> {
        let (project, folder) = self.project(tool)?;
        match (self.rejected, self.steps.is_empty(), &self.errors) {
            (true, true, _) => self.is_rejected(&folder, project),
            (false, false, None) => self.passes(&folder, project),
            _ => Err("a case either has steps, or is rejected".to_owned()),
        }
    }

    fn passes(&self, folder: &Folder, project: &str) -> Result<(), String> {
        folder.write("case.toml", self.scenario(project));
        for engine in ENGINES {
            let run = folder.run_in(engine, &["test", "case.toml"]);
            // The log warns when native code could not be made, and the interpreter stood in.
            if run.code != 0 || run.stderr.contains("WARN") {
                return Err(format!("in the {engine} engine:\n{}{}", run.stdout, run.stderr));
            }
        }
        Ok(())
    }

    fn is_rejected(&self, folder: &Folder, project: &str) -> Result<(), String> {
        let verdict = folder.check(&[project]);
        let found = verdict.errors();
        let blames_program = |code: &&str| !code.starts_with("unsupported") && *code != "internal";
        let is_right = match &self.errors {
            Some(expected) => found == *expected,
            None => found.iter().all(blames_program),
        };
        if is_right && !verdict.ok { Ok(()) } else { Err(format!("{verdict:#?}")) }
    }
}

/// Each case, with a title that names its file.
fn all_cases() -> Vec<(String, Case)> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/logic/cases");
    let mut cases = Vec::new();
    for entry in fs::read_dir(folder).unwrap() {
        let path = entry.unwrap().path();
        if path.extension().is_some_and(|extension| extension == "toml") {
            let name = path.file_name().unwrap().display();
            let file: CaseFile = toml::from_str(&fs::read_to_string(&path).unwrap())
                .unwrap_or_else(|error| panic!("{name}: {error}"));
            cases
                .extend(file.case.into_iter().map(|case| (format!("{name}: {}", case.name), case)));
        }
    }
    cases
}

#[test]
fn every_case_holds() {
    let wanted = std::env::var("CASE").unwrap_or_default();
    let mut cases = all_cases();
    cases.retain(|(title, _)| title.contains(&wanted));
    assert!(!cases.is_empty(), "there is no such case");

    let failure = |(title, case): &(String, Case)| {
        let outcome = std::panic::catch_unwind(|| case.run());
        let reason = outcome.unwrap_or_else(|_| Err("it crashed or hung".to_owned())).err()?;
        Some(format!("{title}\n{reason}"))
    };
    let failures: Vec<_> = parallel::map(&cases, failure).into_iter().flatten().collect();
    assert!(failures.is_empty(), "{} case(s) failed:\n\n{}", failures.len(), failures.join("\n\n"));
}

#[test]
#[ignore = "fuzz/seeds.py runs it"]
fn write_the_projects() {
    let out = std::env::var("FOLDER").unwrap();
    for (number, (_, case)) in all_cases().iter().filter(|(_, it)| it.files.is_none()).enumerate() {
        let tool = if number % 2 == 0 { Tool::Codesys } else { Tool::Beremiz };
        let (name, folder) = case.project(tool).unwrap();
        fs::write(Path::new(&out).join(format!("{number}-{name}")), folder.read(name)).unwrap();
    }
}

#[test]
fn a_case_that_is_wrong_fails() {
    let outcome = |rest: &str| {
        let text = format!("name = 'n'\ntags = {{ a = 'DINT' }}\n{rest}");
        toml::from_str::<Case>(&text).unwrap().run()
    };
    assert_eq!(outcome("st = 'a := 1;'\nsteps = [{ scans = 1, expect = { a = 1 } }]"), Ok(()));
    for wrong in [
        "st = 'a := 1;'\nsteps = [{ scans = 1, expect = { a = 2 } }]",
        "st = 'a := 1;'\nsteps = [{ scans = 1 }]\nprocesor = '1756-L71'",
        "st = 'a := 1;'\nrejected = true",
        "st = 'MAM(a);'\nrejected = true",
        "st = 'b := 1;'\nrejected = true\nerrors = ['syntax']",
    ] {
        assert!(outcome(wrong).is_err(), "{wrong}");
    }
}
