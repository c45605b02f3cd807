//! What the targets in `bin/` share.

pub mod chassis;
pub mod grammar;
pub mod mutation;
pub mod specimens;
pub mod wire;

/// Makes a program of a function that checks one input. `text` adds mutations of words and lines.
#[cfg(feature = "libfuzzer")]
#[macro_export]
macro_rules! target {
    (text, $check:expr) => {
        $crate::target!($check);
        libfuzzer_sys::fuzz_mutator!(|data: &mut [u8], size: usize, most: usize, seed: u32| {
            $crate::mutation::of_text(data, size, most, seed)
                .unwrap_or_else(|| libfuzzer_sys::fuzzer_mutate(data, size, most))
        });
        libfuzzer_sys::fuzz_crossover!(|text: &[u8], donor: &[u8], out: &mut [u8], seed: u32| {
            $crate::mutation::of_two_texts(text, donor, out, seed).unwrap_or(0)
        });
    };
    ($check:expr) => {
        libfuzzer_sys::fuzz_target!(|input: &[u8]| ($check)(input));
    };
}

/// Without libFuzzer, the program checks the files that it is given.
#[cfg(not(feature = "libfuzzer"))]
#[macro_export]
macro_rules! target {
    (text, $check:expr) => {
        $crate::target!($check);
    };
    ($check:expr) => {
        fn main() -> std::io::Result<()> {
            let mut files = std::env::args_os().skip(1);
            files.try_for_each(|file| std::fs::read(file).map(|input| ($check)(&input[..])))
        }
    };
}

/// The steps of an input. Unlike lengths, a separator survives a change of what lies between.
pub fn steps(mut input: &[u8]) -> impl Iterator<Item = &[u8]> {
    const SEPARATOR: &[u8] = b"||";
    const MAX_STEPS: usize = 16;
    let next = move || {
        let end = input.windows(SEPARATOR.len()).position(|bytes| bytes == SEPARATOR);
        let (step, rest) = input.split_at(end.unwrap_or(input.len()));
        input = rest.strip_prefix(SEPARATOR).unwrap_or(rest);
        (end.is_some() || !step.is_empty()).then_some(step)
    };
    std::iter::from_fn(next).take(MAX_STEPS)
}
