//! IEC source: what is said about slips in it, how it may be saved, and its limits.

use serde_json::json;

use crate::binary::{ENGINES, Folder, Verdict, assert_contains};

/// The variables are on line 2, and the body starts on line 3.
fn program(variables: &str, body: &str) -> String {
    format!("PROGRAM Main\nVAR a : DINT; q : BOOL; {variables} END_VAR\n{body}\nEND_PROGRAM\n")
}

fn check(text: &str) -> Verdict {
    Folder::with("main.st", text).check(&["main.st"])
}

#[track_caller]
fn assert_one_message(text: &str, place: &str, message: &str) {
    let verdict = check(text);
    let [found] = &verdict.diagnostics[..] else { panic!("{text}\n{verdict:#?}") };
    assert_contains(&found.message, message);
    assert_contains(&found.location, &format!("main.st:{place}"));
}

#[test]
fn one_slip_in_a_body_gives_one_message() {
    for (body, place, message) in [
        ("a := 1\na := 2;", "3:6", "expected `;` after `1`"),
        ("a := (1 + ;\na := 2;", "3:11", "expected an expression, found `;`"),
        ("a = 1;", "3:1", "did you mean `:=`?"),
        ("q := a == 1;", "3:8", "write `=`"),
        ("q := a != 1;", "3:8", "`<>` for unequal"),
        ("IF q\n  a := 1;\nEND_IF", "4:3", "expected `THEN`"),
        ("IF a > THEN a := 1; ELSE a := 2; END_IF", "3:8", "expected an expression"),
        ("IF q THEN a := 1;", "3:1", "this IF has no `END_IF` before `END_PROGRAM`"),
        ("WHILE q DO\nIF q THEN a := 1;\nEND_WHILE", "4:1", "this IF has no `END_IF`"),
        ("WHILE q DO a := 1; END_FOR", "3:20", "expected `END_WHILE`"),
        ("IF q THEN a := 1; ELSEIF q THEN a := 2; END_IF", "3:19", "is written ELSIF"),
        ("IF q THEN a := 1; ENDIF;", "3:19", "is written END_IF"),
        ("CASE a OF 1 a := 1; END_CASE", "3:13", "expected `:`"),
        ("a := 1; END_IF; a := 2;", "3:9", "expected a statement, found `END_IF`"),
        ("FOR a = 1 TO 2 DO q := TRUE; END_FOR", "3:7", "expected `:=`"),
        ("CASE a OF 1: a := ; 2: a := 1; END_CASE", "3:19", "expected an expression"),
        ("REPEAT a := 1; END_REPEAT", "3:16", "expected `UNTIL`"),
        ("a := 'open;\na := 1;", "3:6", "this string is not closed"),
        ("(* (* *) a := 1;", "3:1", "this comment is never closed"),
        ("größe := 1;", "3:3", "only the letters A to Z"),
        ("{IF defined(X)} a := 1;", "3:1", "has no {END_IF}"),
        ("{colour red}", "3:1", "this pragma is not known"),
        ("a := a.%Q1;", "3:8", "expected a part such as 3 or %B1"),
        ("a := a.%W2;", "3:6", "the type DINT has no WORD 2"),
    ] {
        assert_one_message(&program("", body), place, message);
    }
}

#[test]
fn one_slip_in_a_declaration_gives_one_message() {
    for (variables, message) in [
        ("b INT;", "expected `:`, found `INT`"),
        ("b : ARRAY[1..] OF INT;", "expected an expression"),
        ("b : INT = 1;", "expected `;`, found `=`"),
        ("b : INT", "expected `;` after `INT`"),
        ("b : INT; by : INT;", "`by` is a keyword"),
        ("b : INT; c AT %Z1 : INT;", "is not an address"),
    ] {
        assert_one_message(&program(variables, "a := b;"), "2:", message);
    }
    let unclosed = "PROGRAM Main\nVAR a : INT;\na := 1;\nEND_PROGRAM";
    assert_one_message(unclosed, "2:1", "this VAR has no `END_VAR`");
}

#[test]
fn a_literal_that_is_out_of_range_or_malformed() {
    for (literal, message) in [
        ("SINT#128", "SINT holds -128 to 127"),
        ("UINT#-1", "UINT holds 0 to 65535"),
        ("18446744073709551616", "64 bits"),
        ("8#78", "`8` is not a digit of base 8"),
        ("3#1", "2, 8, 10 or 16"),
        ("REAL#1e39", "range of REAL"),
        ("T#1h60m", "only the first unit"),
        ("T#1s1m", "in that order"),
        ("T#5", "needs a unit"),
        ("T#50d", "T#49d17h2m47s295ms"),
        ("D#2023-02-29", "no day 2023-02-29"),
        ("D#1969-12-31", "from 1970-01-01"),
        ("TOD#24:00:00", "23:59:59"),
        ("'$Z'", "`$Z` is not an escape"),
    ] {
        assert_one_message(&program("", &format!("a := {literal};")), "3:6", message);
    }
}

#[test]
fn a_message_shows_its_line_in_its_own_file() {
    let folder = Folder::with("plant/a.st", program("", ""));
    folder.write("plant/b.st", "FUNCTION f : INT\n\tf := (* é\u{1b}[2J *) 1 + THEN;\n");
    let shown = folder.run(&["check", "plant"]).stdout;
    assert_contains(&shown, "b.st:2:23");
    let line = "2 |     f := (* é\\u{1b}[2J *) 1 + THEN;";
    let mark = format!("  |{}^^^^", " ".repeat(31));
    assert_contains(&shown, &format!("{line}\n{mark}\n"));

    let found = &folder.run(&["check", "--json", "plant"]).json()["diagnostics"][0];
    assert_eq!((&found["line"], &found["column"]), (&json!(2), &json!(23)));
    assert_eq!(found["source"], line["2 | ".len()..]);
}

#[test]
fn a_long_line_is_cut_around_the_place() {
    let padding = "a := 1; ".repeat(5000);
    let folder = Folder::with("main.st", program("", &format!("{padding}a := THEN; {padding}")));
    let shown = folder.run(&["check", "main.st"]).stdout;
    assert_contains(&shown, "main.st:3:40006");
    assert_contains(&shown, "a := 1; a := THEN; a := 1;");
    assert!(shown.len() < 1000, "{shown}");
}

#[cfg(unix)]
#[test]
fn a_file_that_is_reached_twice_is_read_once() {
    let folder = Folder::with("plant/main.st", program("", "a := 1;"));
    std::os::unix::fs::symlink(".", folder.path().join("plant/loop")).unwrap();
    assert!(folder.check(&["plant", "plant/main.st"]).ok);
}

#[test]
fn a_file_that_is_cut_anywhere_gets_an_answer() {
    let text = "TYPE E : (A, B) INT; END_TYPE FUNCTION f : INT END_FUNCTION\n\
                PROGRAM Main VAR s : STRING(5) := 'a$41'; t : ARRAY[0..1] OF TIME := [2(T#1s)]; END_VAR\n\
                {IF defined(pou: f)} CASE f() OF E#A..1: s := ''; END_CASE {END_IF} (* x *)\n\
                END_PROGRAM";
    assert!(check(text).ok);
    let cuts: Vec<_> = (text.find("Main").unwrap()..text.len()).collect();
    let verdicts = crate::parallel::map(&cuts, |&cut| check(&text[..cut]));
    for (cut, verdict) in cuts.into_iter().zip(verdicts) {
        assert!(!verdict.ok && !verdict.errors().contains(&"internal"), "{}", &text[..cut]);
    }
}

#[test]
fn text_past_a_limit_is_refused() {
    const ABSURD: usize = 50_000;
    let many = |text: &str| text.repeat(ABSURD);
    for text in [
        program("", &format!("a := {}1;", many("("))),
        program("", &format!("a := {}1;", many("-"))),
        program("", &format!("a := {}1;", many("a + "))),
        program("", &format!("{}1;", many("a := "))),
        program("", &format!("a{} := 1;", many(".a"))),
        program("", &many("IF q THEN ")),
        program("", &format!("CASE a OF 1: {}", many("f("))),
        program("", &many("{IF defined(variable: a)}")),
        program("", &format!("{{IF {}}} {{END_IF}}", many("NOT "))),
        program("", &format!("LD a\n{}", many("ADD( a\n"))),
        program(&format!("b : {}INT;", many("POINTER TO ")), ""),
        program(&format!("b : INT := {};", many("[")), ""),
        program(&format!("{} : INT;", many("b")), ""),
        program(&format!("{}b : STRING := '{}';", many("b, "), many("x")), ""),
        many("NAMESPACE n "),
    ] {
        let verdict = check(&text);
        assert!(verdict.errors().contains(&"limit"), "{}", &text[..100]);
    }
}

#[test]
fn an_instruction_list_may_be_longer_than_an_expression() {
    let folder =
        Folder::with("main.st", program("", &format!("LD a\n{}ST a", "ADD 1\n".repeat(5000))));
    assert_eq!(folder.values(ENGINES[0], &["main.st"], &["Main.a"]), json!([5000]));
}
