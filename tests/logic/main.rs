//! Text in, values or diagnostics out: tests of the front end, the engines and the commands that
//! open no socket. All of them drive the real binary.

mod additions;
mod benchmarks;
mod binary;
mod cases;
mod commands;
mod coverage;
mod diagnostics;
mod drawings;
mod embedding;
mod engines;
mod export;
mod files;
mod gaps;
mod generator;
mod histories;
mod iec_checks;
mod iec_library;
mod iec_scenarios;
mod iec_text;
mod initial_values;
mod limits;
mod logicview;
mod objects;
mod optimizer;
mod parallel;
mod plants;
mod plcopen;
mod ponto;
mod reference;
mod report;
mod saving;
mod scenarios;
mod sketch;
mod structure;
