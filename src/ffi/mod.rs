//! The C ABI: it checks pointers, converts, and calls the Rust API.
//!
//! The doc comments here become `include/shoptune.h`. The conventions, which are also the safety
//! contract of every function, are stated once, in `cbindgen.toml`.
#![allow(unsafe_code, non_camel_case_types, clippy::missing_safety_doc)]
// The header needs lists of numbers that only the tests name, by way of `internal`.
#![cfg_attr(not(feature = "cli"), allow(dead_code, unused_imports))]

mod handle;
mod pointers;

mod status;
mod problem;
mod options;
mod capacity;
mod solver;
mod solution;
mod front;
mod violation;
mod restart;
mod replan;
mod check;
mod sequencer;
mod labels;
#[cfg(feature = "std")]
mod run;
#[cfg(feature = "std")]
mod document;
/// cbindgen:ignore
#[cfg(feature = "documents")]
mod texts;
/// cbindgen:ignore
#[cfg(all(feature = "panic-handler", not(feature = "std")))]
mod panic;

pub use capacity::*;
pub use check::*;
#[cfg(feature = "std")]
pub use document::*;
pub use front::*;
pub use labels::*;
pub use options::*;
pub use problem::*;
pub use replan::*;
pub use restart::*;
#[cfg(feature = "std")]
pub use run::*;
pub use sequencer::*;
pub use solution::*;
pub use solver::*;
pub use status::*;
pub use violation::*;
