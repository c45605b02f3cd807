//! Any bytes as Série Ponto text.
#![cfg_attr(feature = "libfuzzer", no_main)]

dinrail_fuzz::target!(text, |input| dinrail::fuzzing::check_project("fuzz.ponto", input));
