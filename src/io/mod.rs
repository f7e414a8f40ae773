//! Files in and out, for the command line. Not a stable interface.
//!
//! Every reader turns bytes into a [`Spec`], the problem as a person would write it. A [`Model`] is
//! a valid `Spec` that lends a [`Problem`](crate::Problem). An [`Outcome`] is a search's result.

mod fault;
mod text;
mod clock;
pub mod spec;
mod model;
mod outcome;
mod check;
pub mod json;
mod reading;
mod benchmark;
mod table;
mod read;
mod replan;
mod changes;
mod output;
pub mod generate;
pub mod indicators;
pub mod report;

pub use clock::{Clock, Unit};
pub use fault::{Fault, choose, printable};
pub use model::Model;
pub use outcome::{Outcome, Plan, Sample, Solution};
pub use output::Output;
pub use read::{load, load_stored, read_problem, read_problem_file, read_result_file};
pub use reading::{Format, Reading, SideTable, Topic};
pub use replan::PlanInForce;
pub use spec::Spec;
pub use table::{DateOrder, DecimalMark, Role};

/// What a crate with `std` would have in scope.
mod prelude {
    pub use std::borrow::ToOwned;
    pub use std::boxed::Box;
    pub use std::string::{String, ToString};
    pub use std::vec::Vec;
    pub use std::{format, vec};
}
