//! Text from outside: files as people save them, and what is safe to print of them.

mod encoding;

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

pub use self::encoding::decode;

pub const MAX_FILE_SIZE: u64 = 256 << 20;

/// The file's text, with `\n` for every line ending.
pub fn read(path: &Path) -> io::Result<String> {
    read_bytes(path).map(|bytes| decode(&bytes))
}

pub fn read_bytes(path: &Path) -> io::Result<Vec<u8>> {
    let file = File::open(path)?;
    let too_large = || {
        io::Error::other(format!(
            "the file is larger than the limit of {} MiB",
            MAX_FILE_SIZE >> 20
        ))
    };
    if file.metadata()?.len() > MAX_FILE_SIZE {
        return Err(too_large());
    }
    // A pipe or a device has no length to ask for.
    let mut bytes = Vec::new();
    if file.take(MAX_FILE_SIZE + 1).read_to_end(&mut bytes)? as u64 > MAX_FILE_SIZE {
        return Err(too_large());
    }
    Ok(bytes)
}

/// In lower case.
pub fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_ascii_lowercase()
}

/// Makes text from outside safe to print: one line, with no terminal control codes.
pub fn printable(text: &str) -> String {
    let mut safe = String::with_capacity(text.len());
    for character in text.chars() {
        // XML cannot hold the last two.
        if character.is_control() || matches!(character, '\u{FFFE}' | '\u{FFFF}') {
            safe.extend(character.escape_default());
        } else {
            safe.push(character);
        }
    }
    safe
}

/// Gives the line numbers of offsets that never decrease.
pub struct LineCounter<'a> {
    text: &'a [u8],
    offset: usize,
    line: u32,
}

impl<'a> LineCounter<'a> {
    pub fn new(text: &'a str) -> Self {
        Self { text: text.as_bytes(), offset: 0, line: 1 }
    }

    pub fn line_at(&mut self, offset: usize) -> u32 {
        let offset = offset.clamp(self.offset, self.text.len());
        self.line +=
            self.text[self.offset..offset].iter().filter(|&&byte| byte == b'\n').count() as u32;
        self.offset = offset;
        self.line
    }
}
