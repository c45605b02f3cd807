//! Any bytes as LogicView text.
#![cfg_attr(feature = "libfuzzer", no_main)]

dinrail_fuzz::target!(text, |input| dinrail::fuzzing::check_project("fuzz.logicview", input));
