//! Packets written as they stand in a capture.

/// Pairs of hex digits in wire order, with spaces anywhere and text in single quotes.
pub fn hex(notation: &str) -> Vec<u8> {
    let mut bytes = Vec::new();
    for (position, part) in notation.split('\'').enumerate() {
        if position % 2 == 1 {
            bytes.extend(part.bytes());
            continue;
        }
        let digits: String = part.split_whitespace().collect();
        for start in (0..digits.len()).step_by(2) {
            bytes.push(u8::from_str_radix(&digits[start..start + 2], 16).unwrap());
        }
    }
    bytes
}
