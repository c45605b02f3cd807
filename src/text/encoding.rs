//! Makes text of a file's bytes, whichever editor has saved them.

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// What DOS tools and fixed-size exports leave at the end.
const PADDING: [char; 2] = ['\u{1A}', '\0'];

/// With `\n` for every line ending.
pub fn decode(bytes: &[u8]) -> String {
    let text = match bytes {
        [0xFF, 0xFE, ..] | [1..=0x7F, 0, ..] => decode_as(UTF_16LE, bytes),
        [0xFE, 0xFF, ..] | [0, 1..=0x7F, ..] => decode_as(UTF_16BE, bytes),
        _ => decode_narrow(bytes.strip_prefix("\u{FEFF}".as_bytes()).unwrap_or(bytes)),
    };
    // A tool that converts a file may put its own byte order mark before the old one.
    let text = text.trim_start_matches('\u{FEFF}').trim_end_matches(PADDING);
    if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n") } else { text.into() }
}

fn decode_as<'a>(encoding: &'static Encoding, bytes: &'a [u8]) -> Cow<'a, str> {
    encoding.decode_without_bom_handling(bytes).0
}

fn decode_narrow(bytes: &[u8]) -> Cow<'_, str> {
    if let Ok(text) = str::from_utf8(bytes) {
        return text.into();
    }
    if let Some(encoding) = declared_in_xml(bytes) {
        return decode_as(encoding, bytes);
    }
    // One line from another editor must not garble the others.
    let lines = bytes.split_inclusive(|byte| b"\r\n".contains(byte));
    let decode_line =
        |line| str::from_utf8(line).map_or_else(|_| decode_as(WINDOWS_1252, line), Cow::from);
    lines.map(decode_line).collect::<String>().into()
}

/// A code page, such as the one in `<?xml version="1.0" encoding="windows-1251"?>`.
fn declared_in_xml(bytes: &[u8]) -> Option<&'static Encoding> {
    let declaration = bytes.strip_prefix(b"<?xml")?.split(|&byte| byte == b'>').next()?;
    let (_, rest) = str::from_utf8(declaration).ok()?.split_once("encoding")?;
    let encoding = Encoding::for_label(rest.split(['"', '\'']).nth(1)?.as_bytes())?;
    (encoding.output_encoding() != UTF_8).then_some(encoding)
}
