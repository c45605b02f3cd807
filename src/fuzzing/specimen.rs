//! A fixed project, compiled once for all the inputs of a target.

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::{Arc, Mutex};

use serde::Deserialize;

use crate::engine::{Engine, EngineKind};
use crate::ir::message::DataFile;
use crate::lang::{self, Bundle, Input, Options};
use crate::net::modbus::{Map, MapEntry, WordOrder};
use crate::store::Bench;
use crate::tags::{TagPath, Value};

pub struct Specimen {
    pub(super) engine: Engine,
    pub(super) map: Arc<Map>,
    /// Its queues take longer to make than an input takes to run.
    pub(super) bench: Mutex<Bench>,
    /// The bytes that nothing from outside may change.
    pub(super) guarded: Vec<Range<usize>>,
}

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct Settings {
    guarded: Vec<String>,
    modbus: Vec<MapEntry>,
    /// By file number. 0 is the PLC-2's table.
    pccc: BTreeMap<u16, String>,
}

impl Specimen {
    /// `settings` is TOML.
    pub fn new(file: &str, text: &str, settings: &str) -> Self {
        let settings: Settings = toml::from_str(settings).expect("valid settings");
        let compiled =
            lang::compile(&Input::Bundle(Bundle::of_one(file, text)), Options::default());
        let Some(mut project) = compiled.project else { panic!("{:#?}", compiled.diagnostics) };
        let locate = |path: &String| project.tags.locate(path).expect("a tag");

        let guarded = settings.guarded.iter().map(|path| locate(path).span().range()).collect();
        for (&number, path) in &settings.pccc {
            let file = if number == 0 { DataFile::Plc2 } else { DataFile::Numbered(number) };
            project.data_files.insert(file, locate(path));
        }
        let map = Map::new(&settings.modbus, WordOrder::Abcd, &project.tags).expect("a valid map");
        let map = Arc::new(map.over_process_image(WordOrder::Abcd, &project.tags));
        let engine = Engine::new(Arc::new(project), EngineKind::Interpreter);
        Self { bench: Bench::new(engine.project().clone()).into(), engine, map, guarded }
    }

    /// A path can be spelled again, and a literal changes only what the path names.
    pub fn check_assignment(&self, path: &str, literal: &str) {
        if let Ok(parsed) = TagPath::parse(path) {
            let selectors: String = parsed.selectors.iter().map(ToString::to_string).collect();
            let spelled = format!("Tag{selectors}.End");
            let again = TagPath::parse(&spelled).expect("our own spelling");
            assert!(again.selectors.starts_with(&parsed.selectors), "{spelled}");
        }
        let project = self.engine.project();
        let Ok(location) = project.tags.locate(path) else { return };
        let (mut image, span) = (project.image.clone(), location.span().range());
        let value = literal.parse::<toml::Value>();
        let value = value.map_or_else(|_| Value::text(literal), |value| Value::from(&value));
        if location.write(&mut image, &value).is_err() {
            return;
        }
        if location.ty.as_struct().is_none() && location.ty.as_array().is_none() {
            assert_eq!(image[..span.start], project.image[..span.start]);
            assert_eq!(image[span.end..], project.image[span.end..]);
        }

        let written = location.read(&image);
        let mut copy = project.image.clone();
        location.write(&mut copy, &written).expect("what was read can be written");
        assert_eq!(location.read(&copy).to_string(), written.to_string());
    }
}
