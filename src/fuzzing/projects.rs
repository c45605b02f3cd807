//! What must hold for any text that is given as a project.

use std::cell::Cell;
use std::io;
use std::sync::Arc;
use std::time::Duration;

use crate::controller::{FaultEvent, Observer};
use crate::engine::{Engine, EngineKind};
use crate::ir::listing::Context;
use crate::ir::{Project, Weaver, taps};
use crate::lang::{self, Bundle, Compilation, Input, Level, Options};
use crate::net::enip::Device;
use crate::report::{self, table};
use crate::scenario::Simulation;
use crate::store::Bench;
use crate::tags::Span;

/// A larger project is only compiled.
const MAX_IMAGE_SIZE: usize = 2 << 20;
const SCANS: usize = 6;
/// An endless loop is given up long before its watchdog would end it.
const MAX_SAFE_POINTS: u32 = 20;

/// The file is refused with an error, or it can be listed, watched, reported on, served and run.
pub fn check_project(file: &str, content: &[u8]) {
    let Some(project) = compile(file, content) else { return };
    // Each of these takes longer than compiling, so an input gets only one.
    match content.len() % 4 {
        0 => assert_engines_agree(&project),
        1 => describe(project),
        _ => _ = run(&project, EngineKind::Interpreter),
    }
}

/// Both engines leave the same memory and the same faults. False if the text does not compile.
pub fn compare_engines(file: &str, text: &str) -> bool {
    compile(file, text.as_bytes()).inspect(assert_engines_agree).is_some()
}

fn compile(file: &str, content: &[u8]) -> Option<Arc<Project>> {
    let mut bundle = Bundle::default();
    bundle.add(file, content).expect("a plain name");
    let Compilation { project, diagnostics } =
        lang::compile(&Input::Bundle(bundle), Options { skip_unsupported: true });
    for diagnostic in &diagnostics {
        let shown = diagnostic.to_string();
        assert_ne!(diagnostic.code, "internal", "{shown}");
        // LogicView is restated as IEC, whose checker alone names a program or a list.
        let is_iecs = ["program", "list"].iter().any(|it| diagnostic.location.contains(it));
        assert!(!(is_iecs && file.ends_with(".logicview")), "{shown}");
    }
    let has_error = diagnostics.iter().any(|diagnostic| diagnostic.severity == Level::Error);
    assert_eq!(project.is_none(), has_error, "an error, and only an error, refuses a project");
    project.filter(|project| project.image.len() <= MAX_IMAGE_SIZE).map(Arc::new)
}

fn describe(project: Arc<Project>) {
    for (_, scope) in project.tags.scopes() {
        for (name, tag) in scope.iter() {
            assert!(tag.location.span().end as usize <= project.image.len(), "{name}");
        }
    }
    for routine in &project.listing.routines {
        let names = Context { project: &project, scope: &routine.scope, instance: None };
        for index in 0..routine.parts.count() {
            routine.parts.part(index).number_tags(|text| names.resolve(text).map(|_| 0));
        }
    }
    let mut weaver = Weaver::new(&project);
    taps::weave_all(&project, &mut weaver);
    weaver.finish().expect("watched code passes the verifier");

    let mut tables = vec![report::tag_list(&project), report::execution_order(&project)];
    tables.extend(report::cross_reference(&project));
    table::write_text(&tables, &mut io::sink()).expect("a sink takes everything");
    Device::as_exported(Bench::new(project).store);
}

fn assert_engines_agree(project: &Arc<Project>) {
    let [native, interpreted] =
        [EngineKind::Native, EngineKind::Interpreter].map(|kind| run(project, kind));
    assert_eq!(native.faults, interpreted.faults);
    let mut bytes = native.image.iter().zip(&interpreted.image);
    if let Some(address) = bytes.position(|(one, other)| one != other) {
        let path = project.tags.path_to(address as u32, |_| false);
        panic!("the engines differ at byte {address}, in {path:?}");
    }
}

struct Outcome {
    image: Vec<u8>,
    faults: Vec<String>,
}

fn run(project: &Arc<Project>, kind: EngineKind) -> Outcome {
    let engine = Engine::new(project.clone(), kind);
    assert_eq!(engine.kind(), kind, "there is no native code");
    let mut simulation = Simulation::start(&engine, Impatient::default());
    for _ in 0..SCANS {
        simulation.scan(Duration::from_millis(10));
    }
    Outcome {
        image: simulation.controller.image().to_vec(),
        faults: simulation.observer.faults.iter().map(|fault| fault.describe(project)).collect(),
    }
}

#[derive(Default)]
struct Impatient {
    faults: Vec<FaultEvent>,
    safe_points: Cell<u32>,
}

impl Observer for Impatient {
    fn publish(&mut self, memory: &[u8], mut spans: impl Iterator<Item = Span> + Clone) {
        assert!(spans.all(|span| span.end as usize <= memory.len()));
    }

    fn fault(&mut self, event: FaultEvent) {
        self.faults.push(event);
    }

    fn is_shutting_down(&self) -> bool {
        self.safe_points.update(|count| count + 1);
        self.safe_points.get() > MAX_SAFE_POINTS
    }
}
