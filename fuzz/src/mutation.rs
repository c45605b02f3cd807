//! Changes of whole words and lines, which get past a parser far more often than changed bytes do.

use fastrand::Rng;

const EDGES: &str = "0 1 2 7 8 16 31 32 33 63 64 127 128 255 256 9999 32767 32768 65535 65536 \
    16777216 2147483647 2147483648 4294967295 4294967296 9223372036854775807 9223372036854775808 \
    18446744073709551615 170141183460469231731687303715884105727 -1 -129 -2147483648 \
    -9223372036854775808 -170141183460469231731687303715884105728 0.0 0.5 1.0e38 1.0e308 16#FF é €";

/// Changes the first `size` bytes, and gives the new size. `None` leaves the turn to libFuzzer.
pub fn of_text(data: &mut [u8], size: usize, most: usize, seed: u32) -> Option<usize> {
    let (mut dice, text) = (Rng::with_seed(seed.into()), &data[..size]);
    let lines = || text.split_inclusive(|&byte| byte == b'\n').collect();
    let words = || text.chunk_by(|&one, &next| is_in_word(one) && is_in_word(next)).collect();
    let changed = match dice.u8(..10) {
        0 => rearrange(lines(), &mut dice),
        1 => rearrange(words(), &mut dice),
        2..5 => swap_name(words(), &mut dice),
        5..7 => swap_number(words(), &mut dice),
        _ => None,
    };
    let changed = changed.filter(|changed| changed.len() <= most)?;
    data[..changed.len()].copy_from_slice(&changed);
    Some(changed.len())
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

/// Puts in a name that follows the same word or sign elsewhere, and so may well be of the same kind.
fn swap_name(mut words: Vec<&[u8]>, dice: &mut Rng) -> Option<Vec<u8>> {
    let mut names = positions(&words, u8::is_ascii_alphabetic);
    let target = *dice.choice(&names)?;
    if dice.bool() {
        let before = |position: usize| &words[position.saturating_sub(3)..position];
        let context = |position| before(position).iter().rev().find(|word| **word != b" ");
        names.retain(|&position| context(position) == context(target));
    }
    words[target] = words[*dice.choice(&names)?];
    Some(words.concat())
}

fn swap_number(mut words: Vec<&[u8]>, dice: &mut Rng) -> Option<Vec<u8>> {
    let target = dice.choice(positions(&words, u8::is_ascii_digit))?;
    words[target] = dice.choice(Vec::from_iter(EDGES.split(' ')))?.as_bytes();
    Some(words.concat())
}

fn positions(words: &[&[u8]], starts_well: fn(&u8) -> bool) -> Vec<usize> {
    (0..words.len()).filter(|&position| starts_well(&words[position][0])).collect()
}
