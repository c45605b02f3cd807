//! What another program needs to run a project's logic: the whole public API, beside `main`.

mod value;

use std::fmt;
use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

pub use self::value::Value;
use crate::engine::{Engine, EngineKind};
use crate::lang::{self, Compilation, Input, Options};
use crate::scenario::{Findings, Simulation};
use crate::tags::Location;

/// A project that has been compiled to machine code.
pub struct Project {
    engine: Engine,
    warnings: Vec<String>,
}

/// A controller on a simulated clock. It opens no socket and starts no thread, so its messages
/// never end.
pub struct Simulator<'a> {
    simulation: Simulation<'a, Findings>,
}

/// What went wrong, in words for people. They may change between releases.
#[derive(Clone, Debug)]
pub struct Error(String);

impl Project {
    /// Takes what `dinrail check` does: one file, or the files and folders of an IEC project.
    pub fn load(paths: impl IntoIterator<Item = impl AsRef<Path>>) -> Result<Self, Error> {
        let paths: Vec<_> = paths.into_iter().map(|path| path.as_ref().to_owned()).collect();
        if paths.is_empty() {
            return Err(Error("a project needs at least one file".to_owned()));
        }
        let Compilation { project, diagnostics } =
            lang::compile(&Input::Paths(paths), Options::default());
        let diagnostics: Vec<_> = diagnostics.iter().map(ToString::to_string).collect();
        let Some(project) = project else { return Err(Error(diagnostics.join("\n"))) };
        let engine = Engine::new(Arc::new(project), EngineKind::Native);
        Ok(Self { engine, warnings: diagnostics })
    }

    /// What the compiler had to say, each with its place.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// A new controller with the initial values, in Run mode and before its first scan.
    pub fn start(&self) -> Simulator<'_> {
        Simulator { simulation: Simulation::start(&self.engine, Findings::default()) }
    }
}

impl Simulator<'_> {
    /// Moves the clock on, and runs the tasks that are then due.
    ///
    /// It fails once a major fault has stopped the controller. The tags can still be read.
    pub fn scan(&mut self, elapsed: Duration) -> Result<(), Error> {
        self.simulation.scan(elapsed);
        let project = self.simulation.controller.project();
        match self.simulation.observer.faults.iter().find(|(_, fault)| fault.stops) {
            Some((_, fault)) => Err(Error(fault.describe(project))),
            None => Ok(()),
        }
    }

    /// The path is as in a scenario, such as `Tank.Level` or `Program:Main.Steps[2]`.
    pub fn read(&self, path: &str) -> Result<Value, Error> {
        Ok(Value::of(self.locate(path)?.read(self.simulation.controller.image())))
    }

    /// A value that does not fit changes nothing. Text is a literal, unless the tag is a string.
    pub fn write(&mut self, path: &str, value: impl Into<Value>) -> Result<(), Error> {
        let (location, value) = (self.locate(path)?, value.into().for_tag());
        let misfit = |error| Error(format!("{path}: {error}"));
        for (part, value) in location.parts(&value).map_err(misfit)? {
            part.encode(value).map_err(misfit)?;
        }
        self.simulation.write(&location, &value);
        Ok(())
    }

    fn locate(&self, path: &str) -> Result<Location, Error> {
        let tags = &self.simulation.controller.project().tags;
        tags.locate(path).map_err(|error| Error(error.to_string()))
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for Error {}
