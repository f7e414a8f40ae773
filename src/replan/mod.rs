//! From the plan in force, the time and the changed problem to the problem that is left to solve.
//!
//! ```text
//! match the plan's entries with today's jobs and machines, by the host's ids
//! take the reports as facts
//! go through the plan in time: what it began has begun, unless a fact has held it up
//! keep each setup that has begun
//! drop each most time, pin and deadline that has become impossible
//! ```

mod input;
mod ids;
mod clock;
mod situation;
mod facts;
mod history;
mod no_wait;
mod relaxation;
mod derive;

pub(crate) use derive::derive;
pub use input::{PlanEntry, Replanning, Report};
pub(crate) use situation::Situation;
