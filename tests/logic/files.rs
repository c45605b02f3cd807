//! How a project's file is found and known, and files that are damaged or are no project at all.

use serde_json::json;

use crate::binary::{Folder, assert_contains, check};
use crate::export::Export;
use crate::parallel;

pub const L5K: &str = r#"(*** A header ***)
IE_VER := 2.21;
CONTROLLER Plant (ProcessorType := "1756-L83E",
                  Major := 32)
	DATATYPE Pump (FamilyType := NoFamily)
		SINT ZZZZZZZZZZPump0 (Hidden := 1);
		BIT Run ZZZZZZZZZZPump0 : 1 (Description := "say $Qhi$Q; (twice$N");
	END_DATATYPE
	ADD_ON_INSTRUCTION_DEFINITION Twice (Revision := "1.0", EditedBy := "PC\")
		PARAMETERS
			Value : DINT (Usage := InOut, Required := Yes);
			Factor : DINT (Usage := Input, ExternalAccess := Read Only, DefaultData := 2);
		END_PARAMETERS
		ST_ROUTINE Logic
			'// It's a comment
			'Value := Value * Factor;
		END_ST_ROUTINE
	END_ADD_ON_INSTRUCTION_DEFINITION
	TAG
		Running OF Feed.Run (RADIX := Decimal);
		Feed : Pump := [2];
		Doubler : Twice;
		Count : DINT (RADIX := Decimal) := 21, TagForceData := [0,0,0,0];
		Unit : STRING := [2,'°C$00
			$00'];
	END_TAG
	PROGRAM Main (MAIN := "R", MODE := 0, DisableFlag := 0)
		TAG END_TAG
		ROUTINE R
			RC: "one; $N" "two";
			N: XIC(Running)Twice(Doubler,Count);
		END_ROUTINE
	END_PROGRAM
	TASK Only (Type := CONTINUOUS, Rate := 10)
		Main;
	END_TASK
	CONFIG CST(SystemTimeMasterID := 0) END_CONFIG
END_CONTROLLER
"#;

/// With the same results as [`L5K`].
fn l5x() -> String {
    let tags = [("Count", "DINT := 21"), ("Unit", "STRING := [2,'°C']")];
    Export::text(&tags, "// Doubles it\nCount := Count * 2;").l5x()
}

#[test]
fn letter_case_is_free_and_content_tells_the_kind_when_the_name_does_not() {
    let (l5x, lower_l5k) = (l5x(), L5K.to_lowercase());
    let lower_l5x = l5x.to_lowercase().replace("[cdata[", "[CDATA[");
    for (file, argument, text) in [
        ("plant.l5x", "plant.l5x", &*lower_l5x),
        ("plant.l5K", "plant.l5K", &lower_l5k),
        ("plant.txt", "plant.txt", L5K),
        ("plant", "plant", &l5x),
        ("line 3/plant.L5X", "line 3", &l5x),
    ] {
        let values = Folder::with(file, text).values("native", &[argument], &["Count"]);
        assert_eq!(values, json!([42]), "{file}");
    }
}

#[test]
fn a_truncated_export_is_refused_wherever_it_is_cut() {
    for (name, text) in [("plant.L5X", &*l5x()), ("plant.L5K", L5K)] {
        let bytes = text.trim_end().as_bytes();
        // Counting from the end takes in the file that lacks only its last byte.
        parallel::map((0..bytes.len()).rev().step_by(11), |length| {
            let verdict = Folder::with(name, &bytes[..length]).check(&[name]);
            let errors = verdict.errors();
            assert!(matches!(errors[..], ["syntax" | "unknown-format"]), "{length}: {verdict:?}");
            if length > 100 {
                assert_contains(&verdict.diagnostics[0].message, "truncated");
            }
        });
    }
}

#[test]
fn a_cut_within_any_kind_of_markup_is_called_a_truncation() {
    for end in ["<", "</", "<!", "<![CD", "<![CDATA[a > b", "<a b='", "&am"] {
        let verdict = check(&format!("<RSLogix5000Content>{end}"));
        assert_contains(&verdict.diagnostics[0].message, "truncated");
    }
}

#[test]
fn a_file_that_is_no_export_gets_one_clear_error() {
    let noise: Vec<_> =
        (0..4096_u32).map(|n| (n.wrapping_mul(2_654_435_761) >> 11) as u8).collect();
    let entity =
        br#"<!DOCTYPE a [<!ENTITY e "text">]><RSLogix5000Content>&e;</RSLogix5000Content>"#;
    let files: [(&str, &[u8], &str); 10] = [
        ("a.L5X", b"", "the file is empty"),
        ("a.L5X", b"Name,Type\nSpeed,DINT\n", "it is not XML"),
        ("a.L5X", &noise, "not an L5X export"),
        ("a.L5X", b"<html><body/></html>", "its root element is <html>"),
        ("a.L5X", b"<RSLogix5000Content/>", "no <Controller>"),
        ("a.L5X", b"<RSLogix5000Content><a></b></RSLogix5000Content>", "not well formed"),
        ("a.L5X", entity, "not a predefined entity"),
        ("a.L5K", &noise, "not an L5K export"),
        ("a.ACD", &noise, "save the project as L5X"),
        ("a.pdf", &noise, "not a project"),
    ];
    for (name, content, message) in files {
        let verdict = Folder::with(name, content).check(&[name]);
        let [found] = &verdict.diagnostics[..] else { panic!("{verdict:#?}") };
        assert!(!verdict.ok && found.location.starts_with(name), "{verdict:#?}");
        assert_contains(&found.message, message);
    }
}

#[test]
fn a_path_must_name_exactly_one_project() {
    let folder = Folder::with("two/a.L5X", l5x());
    folder.write("two/b.L5K", L5K);
    folder.write("none/notes.txt", "");
    for paths in [&["missing.L5X"][..], &["two"], &["none"], &["two/a.L5X", "two/b.L5K"]] {
        assert_eq!(folder.check(paths).errors(), ["unreadable"], "{paths:?}");
    }
}
