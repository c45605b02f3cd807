//! Any bytes as PLCopen XML, or TwinCAT's.
#![cfg_attr(feature = "libfuzzer", no_main)]

dinrail_fuzz::target!(text, |input| dinrail::fuzzing::check_project("fuzz.xml", input));
