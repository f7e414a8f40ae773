//! Files in and out, for the command line and for `document`. Not a stable interface.
//!
//! Every reader turns bytes into a [`Spec`], the problem as a person would write it. A [`Model`] is
//! a valid `Spec` that lends a [`Problem`](crate::Problem). An [`Outcome`] is a search's result.
// Without the command line, nothing reads tables or replans from files.
#![cfg_attr(not(feature = "cli"), allow(dead_code, unused_imports))]

mod fault;
mod text;
mod clock;
pub mod spec;
mod model;
mod outcome;
mod check;
pub mod json;
#[cfg(feature = "cli")]
mod reading;
#[cfg(feature = "cli")]
mod benchmark;
#[cfg(feature = "cli")]
mod table;
#[cfg(feature = "cli")]
mod read;
mod replan;
mod changes;
#[cfg(feature = "cli")]
mod output;
#[cfg(feature = "cli")]
pub mod generate;
#[cfg(feature = "cli")]
pub mod indicators;
pub mod report;

pub use clock::{Clock, Unit};
pub use fault::{Fault, choose, printable};
pub use model::{Labels, Model};
pub use outcome::{Outcome, Plan, Sample, Solution};
#[cfg(feature = "cli")]
pub use output::Output;
#[cfg(feature = "cli")]
pub use read::{load, load_stored, read_problem, read_problem_file, read_result_file};
#[cfg(feature = "cli")]
pub use reading::{Format, Reading, SideTable};
#[cfg(feature = "cli")]
pub use replan::PlanInForce;
pub use spec::Spec;
#[cfg(feature = "cli")]
pub use table::{Choices, DateOrder, DecimalMark, Role, Topic, named};

/// What a crate with `std` would have in scope.
pub(crate) mod prelude {
    pub use std::borrow::ToOwned;
    pub use std::boxed::Box;
    pub use std::string::{String, ToString};
    pub use std::vec::Vec;
    pub use std::{format, vec};
}
