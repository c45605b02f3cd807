//! Walks every attribute of every class, as `objects.toml` lists them, with GSV and SSV.

use indexmap::IndexMap;
use serde::Deserialize;
use toml::{Table, Value};

use crate::binary::{ENGINES, Folder, assert_contains, check};
use crate::export::{AddOn, Export};
use crate::parallel;

/// Fills a destination beforehand, to show which of its bytes GSV wrote.
const UNTOUCHED: i64 = 0x55;
const ROOM: usize = 140;

#[derive(Deserialize)]
struct Class {
    #[serde(default)]
    instance: String,
    #[serde(flatten)]
    by_type: IndexMap<String, String>,
}

struct Attribute {
    /// The first three operands of GSV and SSV.
    operands: String,
    name: String,
    ty: String,
    /// What to write, if it can be set.
    sample: Option<Value>,
}

fn classes() -> Vec<Vec<Attribute>> {
    let classes: IndexMap<String, Class> = toml::from_str(include_str!("objects.toml")).unwrap();
    classes.iter().map(|(name, class)| class.attributes(name)).collect()
}

impl Class {
    fn attributes(&self, class: &str) -> Vec<Attribute> {
        let mut attributes = Vec::new();
        for (ty, entries) in &self.by_type {
            for entry in entries.split_whitespace() {
                let (marked, sample) = entry.split_once('=').unwrap_or((entry, "1"));
                let name = marked.trim_end_matches('*');
                attributes.push(Attribute {
                    operands: format!("{class},{},{name}", self.instance),
                    name: name.to_owned(),
                    ty: ty.clone(),
                    sample: (name != marked).then(|| sample.parse().unwrap()),
                });
            }
        }
        attributes
    }
}

impl Attribute {
    /// `None` where the value says how long it is.
    fn size(&self) -> Option<usize> {
        let (element, length) = self.ty.split_once('[').unwrap_or((&self.ty, "1"));
        let size = match element {
            "STRING" | "counted" => return None,
            "BOOL" | "SINT" | "USINT" => 1,
            "INT" | "UINT" => 2,
            "DINT" | "UDINT" | "REAL" => 4,
            "LINT" | "LTIME" => 8,
            other => panic!("{other} is no type"),
        };
        Some(size * length.trim_end_matches(']').parse::<usize>().unwrap())
    }

    fn tag_type(&self) -> String {
        if self.ty == "counted" { format!("SINT[{ROOM}]") } else { self.ty.clone() }
    }
}

/// A controller that has an instance of each class.
fn plant(tags: Vec<(String, String)>, rungs: &[String]) -> String {
    let instances = [
        ("Link", "MESSAGE"),
        ("Axes", "MOTION_GROUP"),
        ("Gantry", "COORDINATE_SYSTEM"),
        ("Spindle", "AXIS_SERVO"),
    ];
    let rungs: Vec<_> = rungs.iter().map(String::as_str).collect();
    let mut export = Export::ladder(&instances, &rungs);
    export.tags.extend(tags);
    export.add_ons.insert("Valve".into(), AddOn::default());
    export.elements = r#"<Modules><Module Name="Local" ParentModule="Local"/>
<Module Name="Drive" ParentModule="Local"/></Modules>
<DataLogs><DataLog Name="Trend"/></DataLogs>"#
        .into();
    export.l5x()
}

/// One scan logs no fault, and gives the expected values.
fn assert_scan(l5x: &str, set: Table, expect: Table) {
    let folder = Folder::with("plant.L5X", l5x);
    let scenario = toml::toml! {
        project = "plant.L5X"
        [[test]]
        name = "walk"
        steps = [{ set = set, scans = 1, expect = expect, fault = "none" }]
    };
    folder.write("walk.toml", scenario.to_string());
    for engine in ENGINES {
        let run = folder.run_in(engine, &["test", "walk.toml"]);
        assert_eq!(run.code, 0, "in the {engine} engine:\n{}{}", run.stdout, run.stderr);
    }
}

#[test]
fn gsv_writes_exactly_the_bytes_of_each_attribute() {
    parallel::map(&classes(), |attributes| {
        let (mut tags, mut rungs) = (Vec::new(), Vec::new());
        let (mut set, mut expect) = (Table::new(), Table::new());
        for (number, attribute) in attributes.iter().enumerate() {
            let Attribute { operands, name, .. } = attribute;
            let got = format!("Got{number}");
            let (last, past) = attribute.size().map_or((0, ROOM - 1), |size| (size - 1, size));
            rungs.push(format!(
                "GSV({operands},{got}[0])NEQ({got}[{last}],{UNTOUCHED})\
                 EQU({got}[{past}],{UNTOUCHED})OTE({name});"
            ));
            tags.extend([(got.clone(), format!("SINT[{ROOM}]")), (name.clone(), "BOOL".into())]);
            set.insert(got, vec![UNTOUCHED; ROOM].into());
            expect.insert(name.clone(), true.into());
        }
        assert_scan(&plant(tags, &rungs), set, expect);
    });
}

#[test]
fn gsv_reads_back_what_ssv_wrote_to_each_settable_attribute() {
    let mut classes = classes();
    classes.retain(|attributes| attributes.iter().any(|attribute| attribute.sample.is_some()));
    parallel::map(&classes, |attributes| {
        let (mut tags, mut rungs) = (Vec::new(), Vec::new());
        let (mut set, mut expect) = (Table::new(), Table::new());
        for (number, attribute) in attributes.iter().enumerate() {
            let Attribute { operands, name, sample: Some(sample), .. } = attribute else {
                continue;
            };
            let wanted = format!("Wanted{number}");
            rungs.push(format!("SSV({operands},{wanted})GSV({operands},{name});"));
            tags.extend([&wanted, name].map(|tag| (tag.clone(), attribute.tag_type())));
            set.insert(wanted, sample.clone());
            expect.insert(name.clone(), sample.clone());
        }
        assert_scan(&plant(tags, &rungs), set, expect);
    });
}

#[test]
fn check_warns_of_ssv_to_each_other_attribute() {
    let attributes = classes().into_iter().flatten();
    let fixed: Vec<_> = attributes.filter(|attribute| attribute.sample.is_none()).collect();
    let rungs: Vec<_> =
        fixed.iter().map(|attribute| format!("SSV({},Wanted[0]);", attribute.operands)).collect();
    let verdict = check(&plant(vec![("Wanted".into(), format!("SINT[{ROOM}]"))], &rungs));
    for (found, attribute) in verdict.diagnostics.iter().zip(&fixed) {
        assert_eq!((&*found.severity, &*found.code), ("warning", "will-fault"));
        assert_contains(&found.message, &format!(".{} cannot be set", attribute.name));
    }
    assert_eq!(verdict.diagnostics.len(), fixed.len());
}
