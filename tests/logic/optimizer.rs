//! Code that the optimiser treats in a special way gives the values that its source says.

use serde_json::json;

use crate::binary::{ENGINES, Folder};
use crate::export::Export;

/// Four contacts, and whether the rung is true when they conduct or not.
type Shape = (&'static str, fn([bool; 4]) -> bool);

const SHAPES: [Shape; 6] = [
    ("abcd", |[a, b, c, d]| a && b && c && d),
    ("[a,b,c,d]", |[a, b, c, d]| a || b || c || d),
    ("a[b,c]d", |[a, b, c, d]| a && (b || c) && d),
    ("[ab,cd]", |[a, b, c, d]| (a && b) || (c && d)),
    ("[a,b][c,d]", |[a, b, c, d]| (a || b) && (c || d)),
    ("a[bc,d]", |[a, b, c, d]| a && ((b && c) || d)),
];

#[test]
fn contacts_on_one_word_conduct_as_they_do_one_by_one() {
    // Each has a sign bit among its inputs. In the last, two contacts look at the same bit.
    for (ty, bits) in [("SINT", [7, 0, 3, 5]), ("LINT", [31, 63, 0, 32]), ("DINT", [31, 31, 2, 9])]
    {
        let mut rungs: Vec<_> =
            (0..4).map(|input| format!("XIC(Row.{input})OTE(Word.{});", bits[input])).collect();
        // The call keeps the optimiser from knowing what was stored.
        rungs.push("COP(Word,Seen,1);".to_owned());
        let mut tables = Vec::new();
        for (shape, is_true) in SHAPES {
            for closed in 0..16 {
                let is_closed = |input: usize| closed >> input & 1 == 1;
                let element = |letter: char| match "abcd".find(letter) {
                    Some(input) if is_closed(input) => format!("XIO(Seen.{})", bits[input]),
                    Some(input) => format!("XIC(Seen.{})", bits[input]),
                    None => letter.to_string(),
                };
                let contacts: String = shape.chars().map(element).collect();
                rungs.push(format!("{contacts}OTE(Tables[{}].[Row]);", tables.len()));
                let conducts = |row: i32, input: usize| {
                    let writer = bits.iter().rposition(|&bit| bit == bits[input]).unwrap();
                    (row >> writer & 1 == 1) != is_closed(input)
                };
                let rows = (0..16).filter(|&row| is_true([0, 1, 2, 3].map(|it| conducts(row, it))));
                tables.push(rows.map(|row| 1 << row).sum::<i32>());
            }
        }
        rungs.push("ADD(Row,1,Row);".to_owned());
        let tags = [("Word", ty), ("Seen", ty), ("Row", "DINT"), ("Tables", "DINT[96]")];
        assert_after(16, &tags, &rungs, "Tables", json!(tables));
    }
}

#[test]
fn a_long_chain_of_logic_does_not_overflow_the_stack() {
    // The products make the optimiser forget `p` only between two lines.
    let lines = "x := p AND x; y := p AND y; n := n*n; n := n*n; n := n*n;\n".repeat(30_000);
    let variables = "VAR p, y : BOOL := TRUE; x, z : BOOL; n : DINT; END_VAR";
    let text = format!("PROGRAM Main {variables}\n{lines}z := x OR y;\nEND_PROGRAM");
    let values = Folder::with("long.st", text).values("native", &["long.st"], &["Main.z"]);
    assert_eq!(values[0], true);
}

/// In a project of this size, timers and counters are calls.
#[test]
fn timers_and_counters_count_in_a_large_project() {
    const COUNT: usize = 2500;
    let rung = |n: usize| {
        let preset = 10 * (1 + n % 3);
        format!(
            "MOV({preset},Delays[{n}].PRE)XIO(Delays[{n}].DN)TON(Delays[{n}],?,?)\
             XIC(Delays[{n}].DN)CTU(Rounds[{n}],?,?)MOV(Rounds[{n}].ACC,Counts[{n}]);"
        )
    };
    let rungs: Vec<_> = (0..COUNT).map(rung).collect();
    // A round is the scan that starts the timer, those that it counts, and the one that resets it.
    let counts: Vec<_> = (0..COUNT).map(|n| 60 / (3 + n % 3)).collect();
    let [delays, rounds, numbers] = ["TIMER", "COUNTER", "DINT"].map(|ty| format!("{ty}[{COUNT}]"));
    let tags = [("Delays", &*delays), ("Rounds", &*rounds), ("Counts", &*numbers)];
    assert_after(60, &tags, &rungs, "Counts", json!(counts));
}

fn assert_after(
    scans: u32,
    tags: &[(&str, &str)],
    rungs: &[String],
    tag: &str,
    expected: serde_json::Value,
) {
    let rungs: Vec<_> = rungs.iter().map(String::as_str).collect();
    let folder = Folder::with("logic.L5X", Export::ladder(tags, &rungs).l5x());
    for engine in ENGINES {
        let arguments = ["profile", "logic.L5X", "--json", "--read", tag, "--scans"];
        let report =
            folder.run_in(engine, &[&arguments[..], &[&scans.to_string()]].concat()).json();
        assert_eq!(report["engine"], engine);
        assert_eq!(report["values"][tag], expected, "{engine}");
    }
}
