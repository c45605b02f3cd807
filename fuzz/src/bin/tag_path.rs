//! `PATH=LITERAL`, as a client or a scenario writes it.
#![cfg_attr(feature = "libfuzzer", no_main)]

use dinrail_fuzz::specimens;

dinrail_fuzz::target!(text, check);

fn check(input: &[u8]) {
    let Some((specimen, input)) = specimens::choose(input) else { return };
    let text = String::from_utf8_lossy(input);
    let (path, literal) = text.split_once('=').unwrap_or((&text, "0"));
    specimen.check_assignment(path, literal);
}
