//! The plain checker. It reads the rules straight off a problem, and shares no timing code with
//! the searches.

mod changes;
mod links;
mod lots;
mod order;
mod rows;
mod schedule;
mod sharing;
mod windows;

pub(crate) use changes::compare;
pub use links::cycle;
pub use lots::plan;
pub use rows::RowDetails;
pub use schedule::{detailed_schedule, schedule};
pub(crate) use windows::WindowIndex;
#[cfg(feature = "cli")]
pub(crate) use windows::occurrence;

use crate::problem::{Kind, Problem};

/// The length of the scratch that checking needs: for a [`schedule()`] of that many rows, or for any
/// [`plan`] of a lot-sizing problem.
pub fn scratch_length(problem: &Problem, rows: usize) -> usize {
    match problem.kind {
        Kind::LotSizing => lots::scratch_length(problem),
        _ => schedule::scratch_length(problem, rows),
    }
}
