//! A database that cannot be trusted is reported, and left exactly as it is.

use std::fs;

use rusqlite::Connection;
use tempfile::TempDir;

use crate::PLANT;
use crate::server::Setup;

const PAGE_SIZE: usize = 4096;

/// The bytes of a sound database, after some SQL has been run on it.
fn database(sql: &str) -> Vec<u8> {
    let state = TempDir::new().unwrap();
    Setup::new(PLANT, "").keeping(state.path()).start().terminate();
    let path = state.path().join("state.db");
    Connection::open(&path).unwrap().execute_batch(sql).unwrap();
    fs::read(path).unwrap()
}

/// Gives the message.
#[track_caller]
fn assert_refused(bytes: &[u8]) -> String {
    let state = TempDir::new().unwrap();
    let path = state.path().join("state.db");
    fs::write(&path, bytes).unwrap();
    let log = Setup::new(PLANT, "").keeping(state.path()).refusal();
    assert!(log.starts_with(&format!("error: {} ", path.display())), "{log}");
    assert!(log.contains("it is left as it is") && log.lines().count() == 1, "{log}");
    assert!(fs::read(path).unwrap() == bytes, "the file has changed");
    log
}

#[test]
fn a_file_that_is_no_database() {
    assert_refused(b"\n");
    assert_refused(&b"not a database\n".repeat(1000));
}

#[test]
fn a_file_that_is_cut_short() {
    let bytes = database("");
    for length in [1, 50, 100, PAGE_SIZE, bytes.len() - PAGE_SIZE, bytes.len() - 1] {
        assert_refused(&bytes[..length]);
    }
}

#[test]
fn any_page_with_its_bits_flipped() {
    // A free page holds nothing that could be damaged.
    let sound = database("VACUUM");
    for start in (0..sound.len()).step_by(PAGE_SIZE) {
        let mut bytes = sound.clone();
        bytes[start..start + PAGE_SIZE].iter_mut().for_each(|byte| *byte = !*byte);
        assert_refused(&bytes);
    }
}

#[test]
fn a_value_that_has_changed_in_a_sound_page() {
    let log = assert_refused(&database("UPDATE tags SET value = x'2B000000' WHERE name = 'Count'"));
    assert!(log.contains("the value of Count is corrupt"), "{log}");
}

#[test]
fn a_newer_format() {
    let log = assert_refused(&database("PRAGMA user_version = 1000"));
    assert!(log.contains("it has format 1000"), "{log}");
}

#[test]
fn another_programs_database() {
    let log = assert_refused(&database("PRAGMA application_id = 0"));
    assert!(log.contains("not a database of dinrail's"), "{log}");
}
