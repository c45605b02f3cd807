//! Any bytes as an L5X export.
#![cfg_attr(feature = "libfuzzer", no_main)]

dinrail_fuzz::target!(text, |input| dinrail::fuzzing::check_project("fuzz.L5X", input));
