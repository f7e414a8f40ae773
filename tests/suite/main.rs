//! The integration tests, as one binary so that they link once.

mod common;

mod promises;
mod pinned;
mod validation;
mod checker;
mod flow;
mod fronts;
mod fuzz;
mod no_wait;
mod published_sequences;
mod job_shop;
mod parallel;
mod lot_sizing;
mod rules;
mod plant_rules;
mod warm;
mod replanning;
mod checkpoint;
mod threads;
mod sequencer;
mod c_abi;
mod readers;
mod tables;
mod cli;
mod reports;
mod indicators;
mod sizing;
mod builder;
mod documents;
#[path = "../released/program.rs"]
mod released;
