//! Any bytes as IEC 61131-3 text.
#![cfg_attr(feature = "libfuzzer", no_main)]

dinrail_fuzz::target!(text, |input| dinrail::fuzzing::check_project("fuzz.st", input));
