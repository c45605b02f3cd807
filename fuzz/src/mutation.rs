//! Changes of whole words and lines, which get past a parser far more often than changed bytes do.

use fastrand::Rng;

const EDGES: &str = "0 1 2 7 8 16 31 32 33 63 64 127 128 255 256 9999 32767 32768 65535 65536 \
    16777216 2147483647 2147483648 4294967295 4294967296 9223372036854775807 9223372036854775808 \
    18446744073709551615 170141183460469231731687303715884105727 -1 -129 -2147483648 \
    -9223372036854775808 -170141183460469231731687303715884105728 0.0 0.5 1.0e38 1.0e308 16#FF é €";

/// Changes the first `size` bytes, and gives the new size. `None` leaves the turn to libFuzzer.
pub fn of_text(data: &mut [u8], size: usize, most: usize, seed: u32) -> Option<usize> {
    let (mut dice, text) = (Rng::with_seed(seed.into()), &data[..size]);
    let changed = match dice.u8(..10) {
        0 => rearrange(lines(text), &mut dice),
        1 => rearrange(words(text), &mut dice),
        2..4 => swap_name(words(text), &words(text), &mut dice),
        4..6 => swap_number(words(text), &mut dice),
        _ => None,
    };
    deliver(&changed?, &mut data[..most])
}

/// Gives the text a name or some lines of the donor's.
pub fn of_two_texts(text: &[u8], donor: &[u8], out: &mut [u8], seed: u32) -> Option<usize> {
    let mut dice = Rng::with_seed(seed.into());
    let changed = match dice.u8(..3) {
        0 => graft(lines(text), &lines(donor), &mut dice),
        _ => swap_name(words(text), &words(donor), &mut dice),
    };
    deliver(&changed?, out)
}

fn deliver(text: &[u8], out: &mut [u8]) -> Option<usize> {
    out.get_mut(..text.len())?.copy_from_slice(text);
    Some(text.len())
}

fn lines(text: &[u8]) -> Vec<&[u8]> {
    text.split_inclusive(|&byte| byte == b'\n').collect()
}

/// Every other byte is a word of its own.
fn words(text: &[u8]) -> Vec<&[u8]> {
    text.chunk_by(|&one, &next| is_in_word(one) && is_in_word(next)).collect()
}

fn is_in_word(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_' || !byte.is_ascii()
}

/// Drops, moves, copies or repeats a few neighbours.
fn rearrange(parts: Vec<&[u8]>, dice: &mut Rng) -> Option<Vec<u8>> {
    let start = dice.choice(0..parts.len())?;
    let end = parts.len().min(start + dice.usize(1..=4));
    let run = parts[start..end].concat();
    let repeated = run.repeat(dice.choice([1, 1, 2, 40, 300])?);
    let mut parts = parts;
    match dice.u8(..4) {
        0 => _ = parts.drain(start..end),
        1 => {
            parts.drain(start..end);
            parts.insert(dice.usize(..=parts.len()), &run);
        }
        2 => parts.insert(dice.usize(..=parts.len()), &run),
        _ => parts.insert(start, &repeated),
    }
    Some(parts.concat())
}

/// Puts in some lines, if it can before a line that starts as they do.
fn graft<'a>(mut lines: Vec<&'a [u8]>, donor: &[&'a [u8]], dice: &mut Rng) -> Option<Vec<u8>> {
    let start = dice.choice(0..donor.len())?;
    let run = donor[start..].iter().take(dice.usize(1..=4)).copied();
    let head = |line: &'a [u8]| line.trim_ascii_start().get(..3);
    let alike = (0..lines.len()).filter(|&place| head(lines[place]) == head(donor[start]));
    let place = dice.choice(Vec::from_iter(alike)).unwrap_or(dice.usize(..=lines.len()));
    lines.splice(place..place, run);
    Some(lines.concat())
}

/// Mostly for a name between the same signs, which may well be of the same kind.
fn swap_name<'a>(mut words: Vec<&'a [u8]>, donor: &[&'a [u8]], dice: &mut Rng) -> Option<Vec<u8>> {
    let target = dice.choice(positions(&words, u8::is_ascii_alphabetic))?;
    let mut names = positions(donor, u8::is_ascii_alphabetic);
    if dice.u8(..4) > 0 {
        names.retain(|&name| neighbours(donor, name) == neighbours(&words, target));
    }
    words[target] = donor[dice.choice(names)?];
    Some(words.concat())
}

/// The nearest signs on both sides. Any word counts as none.
fn neighbours(words: &[&[u8]], position: usize) -> [Option<u8>; 2] {
    let is_shown = |word: &&&[u8]| **word != b" ";
    let before = words[..position].iter().rfind(is_shown);
    let after = words[position + 1..].iter().find(is_shown);
    [before, after].map(|word| word.map(|word| word[0]).filter(|&byte| !is_in_word(byte)))
}

fn swap_number(mut words: Vec<&[u8]>, dice: &mut Rng) -> Option<Vec<u8>> {
    let target = dice.choice(positions(&words, u8::is_ascii_digit))?;
    words[target] = dice.choice(Vec::from_iter(EDGES.split(' ')))?.as_bytes();
    Some(words.concat())
}

fn positions(words: &[&[u8]], starts_well: fn(&u8) -> bool) -> Vec<usize> {
    (0..words.len()).filter(|&position| starts_well(&words[position][0])).collect()
}
