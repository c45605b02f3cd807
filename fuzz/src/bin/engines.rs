//! Generated programs leave the same memory and the same faults in both engines.
#![cfg_attr(feature = "libfuzzer", no_main)]

use std::sync::LazyLock;

use dinrail_fuzz::grammar::Grammar;

/// The file's name, the project with its holes, and the grammar that fills them.
static DIALECTS: LazyLock<[(&str, &str, Grammar); 2]> = LazyLock::new(|| {
    let logix = Grammar::new(include_str!("../../grammars/logix.txt"));
    let iec = Grammar::new(include_str!("../../grammars/iec.txt"));
    [
        ("fuzz.L5K", include_str!("../../grammars/logix.L5K"), logix),
        ("fuzz.st", include_str!("../../grammars/iec.st"), iec),
    ]
});

dinrail_fuzz::target!(check);

fn check(input: &[u8]) {
    let [dialect, choices @ ..] = input else { return };
    let (file, project, grammar) = &DIALECTS[usize::from(dialect % 2)];
    let text = grammar.write(project, choices);
    if std::env::var_os("SHOW").is_some() {
        eprintln!("{text}");
    }
    let has_compiled = dinrail::fuzzing::compare_engines(file, &text);
    assert!(has_compiled || !choices.is_empty(), "the grammar's simplest program is refused");
}
