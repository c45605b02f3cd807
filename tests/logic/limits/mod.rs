//! Input past a limit is refused, and input just inside one runs. Neither crashes or hangs.

mod table;

use serde_json::json;

use crate::binary::{ENGINES, Folder, assert_contains, check, values};
use crate::export::{Export, controller};

const TAGS: &[(&str, &str)] = &[("a", "DINT"), ("go", "BOOL"), ("table", "DINT[2]")];

/// Deep enough to overflow any stack that follows it.
const ABSURD: usize = 50_000;

fn nested(open: &str, inside: &str, close: &str, depth: usize) -> String {
    format!("{}{inside}{}", open.repeat(depth), close.repeat(depth))
}

#[track_caller]
fn assert_refused(l5x: &str) {
    let verdict = check(l5x);
    assert_eq!(verdict.errors().first(), Some(&"limit"), "{:?}", verdict.diagnostics.first());
}

/// `T0` has a DINT, and each later type has `width` members of the one before.
fn nested_types(depth: usize, width: usize) -> Export {
    let mut export = Export::ladder(&[("deep", &format!("T{depth}"))], &[]);
    for level in (0..=depth).rev() {
        let inner = level.checked_sub(1).map_or("DINT".to_owned(), |inner| format!("T{inner}"));
        let members = (0..width).map(|number| (format!("m{number}"), inner.clone()));
        export.types.insert(format!("T{level}"), members.collect());
    }
    export
}

#[test]
fn logic_that_is_nested_too_deep() {
    for rung in [
        nested("[", "NOP()", ",]", ABSURD),
        format!("CPT(a,{})", nested("(", "1", ")", ABSURD)),
        format!("CLR({})", nested("table[", "0", "]", ABSURD)),
    ] {
        assert_refused(&Export::ladder(TAGS, &[&rung]).l5x());
    }
    for text in [
        nested("IF go THEN ", "a := 1;", " END_IF;", ABSURD / 10),
        format!("a := {};", nested("ABS(", "1", ")", ABSURD)),
        format!("go := {}go;", "NOT ".repeat(ABSURD)),
        format!("a := 1{};", " + a".repeat(ABSURD)),
        format!("a := a{};", ".b".repeat(ABSURD)),
    ] {
        assert_refused(&Export::text(TAGS, &text).l5x());
    }
}

#[test]
fn deep_logic_within_the_limits_runs() {
    let sum = format!("a := {}{};", nested("(", "1", ")", 50), " + 1".repeat(4000));
    for (export, a) in [
        (Export::ladder(TAGS, &[&nested("[", "MOV(7,a)", ",]", 100)]), 7),
        (Export::text(TAGS, &nested("IF NOT go THEN ", &sum, " END_IF;", 50)), 4001),
    ] {
        let folder = Folder::with("plant.L5X", export.l5x());
        for engine in ENGINES {
            assert_eq!(folder.values(engine, &["plant.L5X"], &["a"]), json!([a]));
        }
    }
}

#[test]
fn xml_that_is_nested_too_deep() {
    assert_refused(&controller(&nested("<a>", "", "</a>", ABSURD)));
}

#[test]
fn a_value_cannot_nest_deeper_than_its_type() {
    let declared = format!("DINT[1] := {} ", nested("[", "1", "]", ABSURD));
    assert_eq!(check(&Export::ladder(&[("a", &declared)], &[]).l5x()).errors(), ["bad-value"]);
}

#[test]
fn types_that_are_too_deep_or_too_large() {
    assert_refused(&nested_types(1000, 1).l5x());
    assert_refused(&nested_types(20, 10).l5x());
    let innermost = format!("deep{}", ".m0".repeat(21));
    assert_eq!(values(&nested_types(20, 1).l5x(), &[&innermost]), json!([0]));
}

#[test]
fn empty_types_cannot_multiply_without_bound() {
    let mut export = nested_types(20, 10);
    export.types["T0"].clear();
    assert_refused(&export.l5x());
}

#[test]
fn arrays_that_are_too_large() {
    for declared in ["DINT[4294967295]", "SINT[65536,65536,65536]", "STRING[50000000]"] {
        assert_refused(&Export::ladder(&[("a", declared)], &[]).l5x());
    }
}

#[test]
fn too_many_tasks() {
    let task = |number| format!(r#"<Task Name="T{number}" Type="PERIODIC" Rate="10"/>"#);
    let tasks: String = (0..1000).map(task).collect();
    assert_refused(&controller(&format!("<Tasks>{tasks}</Tasks>")));
}

#[test]
fn the_list_of_errors_has_an_end() {
    let verdict = check(&Export::ladder(TAGS, &vec!["CLR(go);"; 12_000]).l5x());
    assert_eq!(verdict.errors().len(), 10_001);
    assert_eq!(verdict.errors().last(), Some(&"limit"));
}

#[test]
fn only_the_first_of_thousands_of_unknown_tags_get_a_suggestion() {
    // A name that comes up again and again must not use up the searches.
    let mut lines = vec!["go := TRUE;".to_owned(); 1000];
    lines.extend((0..3000).map(|number| format!("Conveyor_Motar_{number:04} := 1;")));
    let mut export = Export::text(TAGS, &lines.join("\n"));
    export
        .tags
        .extend((0..3000).map(|number| (format!("Conveyor_Motor_{number:04}"), "DINT".into())));
    let verdict = check(&export.l5x());
    assert_eq!(verdict.errors(), ["unknown-name"; 3000]);
    assert_contains(&verdict.diagnostics[0].message, "did you mean Conveyor_Motor_0000?");
    let suggests =
        verdict.diagnostics.iter().filter(|found| found.message.contains("did you mean"));
    // TRUE took one of the 200 searches.
    assert_eq!(suggests.count(), 199);
}
