//! Every kind of file, in every way that people save one. `tests/clients/test_saving.py` has the
//! files of a running controller.

use serde_json::json;

use crate::binary::{Folder, assert_contains};
use crate::export::Export;
use crate::files::L5K;
use crate::parallel;

const ST: &str = "PROGRAM Main (* Ação à 20 °C *)
VAR unit : STRING := '°C'; count : DINT := 21; END_VAR
count := count * LEN(unit); // Größe
END_PROGRAM
";

const PLCOPEN: &str = r#"<?xml version="1.0" encoding="utf-8"?>
<project xmlns="http://www.plcopen.org/xml/tc6_0200"><types><pous>
<pou name="Main" pouType="program"><interface><localVars>
  <variable name="count"><type><DINT/></type></variable>
</localVars></interface>
<body><ST><xhtml>// Größe
count := 21 * LEN('°C');</xhtml></ST></body></pou>
</pous></types></project>
"#;

const TWINCAT: &str = r#"<?xml version="1.0" encoding="utf-8"?>
<TcPlcObject Version="1.1.0.1"><POU Name="Main">
<Declaration><![CDATA[PROGRAM Main // Größe
VAR count : DINT; END_VAR]]></Declaration>
<Implementation><ST><![CDATA[count := 21 * LEN('°C');]]></ST></Implementation>
</POU></TcPlcObject>
"#;

const PONTO: &str = "# Estação de bombeamento
cpu PO3242
tag COUNT %M0001 # nível
module E-MAIN.001
logic 0
MOV %KM+00042, COUNT
";

const LOGICVIEW: &str = r#"# Estação de bombeamento
block Sum ADD IN1=40, IN2=2 "nível"
network 0 "adição"
- | ADD Sum
"#;

const RECIPE: &str = "// Fábrica\nMain.unit := '°C'\nMain.count := 21\n";
const USES_RECIPE: &str = "PROGRAM Main VAR unit : STRING; count : DINT; END_VAR
WriteRecipe('Oven', 'Hot'); count := count * LEN(unit); END_PROGRAM";

const SCENARIO: &str = r#"project = "Süd.st" # Fábrica
[[test]]
name = "20 °C costs 5 €"
steps = [{ scans = 1, expect = { "MAIN.COUNT" = 42, "main.unit" = "°C" } }]
"#;

const CONFIGURATION: &str = r#"# Fábrica
project = "Süd.st"
[modbus]
map = [{ tag = "MAIN.count", holding = 7 }]
"#;

fn ways_to_save(text: &str) -> [(&'static str, Vec<u8>); 14] {
    let marked = format!("\u{FEFF}{text}");
    let utf16 =
        |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
    let windows = |text: &str| encoding_rs::WINDOWS_1252.encode(text).0.into_owned();
    let first_accent = text.find(|character: char| !character.is_ascii()).unwrap();
    let (start, rest) = text.split_at(first_accent + text[first_accent..].find('\n').unwrap());
    [
        ("UTF-8", text.into()),
        ("UTF-8 with a BOM", marked.clone().into()),
        ("two BOMs", format!("\u{FEFF}{marked}").into()),
        ("CRLF", text.replace('\n', "\r\n").into()),
        ("CR", text.replace('\n', "\r").into()),
        ("no last line end", text.trim_end().into()),
        ("Ctrl-Z at the end", format!("{text}\u{1A}").into()),
        ("zeros at the end", format!("{text}\0\0\0").into()),
        ("UTF-16LE with CRLF", utf16(&marked.replace('\n', "\r\n"), u16::to_le_bytes)),
        ("UTF-16BE", utf16(&marked, u16::to_be_bytes)),
        ("UTF-16LE without a BOM", utf16(text, u16::to_le_bytes)),
        ("Windows-1252", windows(text)),
        ("Windows-1252 after a BOM", ["\u{FEFF}".into(), windows(text)].concat()),
        ("one line in Windows-1252", [windows(start), rest.into()].concat()),
    ]
}

#[test]
fn a_project_reads_the_same_however_it_was_saved() {
    let tags = [("Count", "DINT := 21"), ("Unit", "STRING := [2,'°C']")];
    let l5x = Export::text(&tags, "// Größe\nCount := Count * Unit.LEN;").l5x();
    let projects = [
        ("plant.L5X", &*l5x, &["Count", "Unit"][..]),
        ("plant.L5K", L5K, &["Count", "Unit"]),
        ("main.st", ST, &["Main.count", "Main.unit"]),
        ("plant.xml", PLCOPEN, &["Main.count"]),
        ("Main.TcPOU", TWINCAT, &["Main.count"]),
        ("plant.ponto", PONTO, &["COUNT"]),
        ("plant.logicview", LOGICVIEW, &["Sum.OUT"]),
        ("Hot.Oven.txtrecipe", RECIPE, &["Main.count", "Main.unit"]),
    ];
    parallel::map(projects, |(name, text, tags)| {
        let as_saved = ways_to_save(text).map(|(way, bytes)| (way, name.to_owned(), bytes));
        let (stem, extension) = name.rsplit_once('.').unwrap();
        let in_other_case = [
            ("capitals", format!("{stem}.{}", extension.to_uppercase()), text.into()),
            ("small letters", format!("{stem}.{}", extension.to_lowercase()), text.into()),
        ];
        for (way, name, bytes) in as_saved.into_iter().chain(in_other_case) {
            let folder = Folder::with(&format!("linha nº 3/{name}"), bytes);
            // macOS leaves one of these beside each file on a stick or a share.
            folder.write(&format!("linha nº 3/._{name}"), b"\0\x05\x16\x07");
            if text == RECIPE {
                folder.write("linha nº 3/main.st", USES_RECIPE);
            }
            let values = folder.values("interpreter", &["linha nº 3"], tags);
            assert_eq!(values[0].as_f64(), Some(42.0), "{name} as {way}");
            assert!(tags.len() == 1 || values[1] == "°C", "{name} as {way}: {values}");
        }
    });
}

#[test]
fn logic_may_be_in_any_letter_case() {
    for (name, text, tag) in [
        ("main.st", ST, "Main.count"),
        ("plant.L5K", L5K, "Count"),
        ("plant.xml", PLCOPEN, "Main.count"),
        ("plant.ponto", PONTO, "COUNT"),
        ("plant.logicview", LOGICVIEW, "Sum.OUT"),
    ] {
        for text in [text.to_lowercase(), text.to_uppercase()] {
            let values = Folder::with(name, &text).values("interpreter", &[name], &[tag]);
            assert_eq!(values[0].as_f64(), Some(42.0), "{text}");
        }
    }
}

#[test]
fn xml_may_declare_another_code_page() {
    let text = PLCOPEN
        .replace("utf-8", "windows-1251")
        .replace("<DINT/>", "<wstring/>")
        .replace("// Größe", "")
        .replace("21 * LEN('°C')", "\"Печь\"");
    let folder = Folder::with("plant.xml", encoding_rs::WINDOWS_1251.encode(&text).0);
    assert_eq!(folder.values("interpreter", &["plant.xml"], &["Main.count"]), json!(["Печь"]));
}

#[test]
fn an_empty_file_is_no_project() {
    for name in ["a.L5X", "a.L5K", "a.st", "a.xml", "a.TcPOU", "a.ponto", "a.logicview"] {
        assert!(!Folder::with(name, "\u{FEFF}\r\n").check(&[name]).ok, "{name}");
    }
}

/// The output of the command that reads a scenario, and of one that reads a configuration.
fn read_both(folder: &Folder, save: impl Fn(&str) -> Vec<u8>) -> [String; 2] {
    folder.write("linha nº 3/scenario.toml", save(SCENARIO));
    folder.write("linha nº 3/config.toml", save(CONFIGURATION));
    let report = ["report", "--config", "linha nº 3/config.toml", "--only", "modbus"];
    [&["test", "linha nº 3/scenario.toml"][..], &report].map(|arguments| {
        let run = folder.run_in("interpreter", arguments);
        run.stdout + &run.stderr
    })
}

#[test]
fn settings_read_the_same_however_they_were_saved() {
    let folder = Folder::with("linha nº 3/Süd.st", ST);
    let plain = read_both(&folder, |text| text.into());
    assert_eq!(plain[0], "ok   20 °C costs 5 €\n1 passed, 0 failed\n");
    assert_contains(&plain[1].to_lowercase(), "main.count");
    for (position, (way, _)) in ways_to_save(SCENARIO).iter().enumerate() {
        let told = read_both(&folder, |text| ways_to_save(text)[position].1.clone());
        assert_eq!(told, plain, "{way}");
    }
}

#[test]
fn settings_may_name_a_file_as_windows_would_find_it() {
    let folder = Folder::with("linha nº 3/Logic/Süd.st", ST);
    let naming = |path| read_both(&folder, |text| text.replace(r#""Süd.st""#, path).into());
    let plain = naming("'Logic/Süd.st'");
    assert_contains(&plain[0], "1 passed");
    for path in [r"'Logic\Süd.st'", r"'.\logic\SÜD.ST'", r"'..\Linha nº 3\logic/süd.st'"] {
        assert_eq!(naming(path), plain, "{path}");
    }
    if cfg!(target_os = "linux") {
        folder.write("linha nº 3/Logic/SÜD.st", ST);
        naming("'Logic/süd.st'").iter().for_each(|told| assert_contains(told, "No such file"));
    }
}

#[test]
fn a_character_from_a_word_processor_is_named() {
    let folder = Folder::with("linha nº 3/Süd.st", ST);
    for (plain, fancy, name) in
        [("project =", "project\u{A0}=", "no-break space"), (r#""Süd.st""#, "“Süd.st”", "quote")]
    {
        for told in read_both(&folder, |text| text.replace(plain, fancy).into()) {
            assert!(told.contains(".toml: line ") && told.contains(name), "{told}");
        }
    }
}
