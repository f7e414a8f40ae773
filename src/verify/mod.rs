//! The plain checker. It reads the rules straight off a problem, and shares no timing code with
//! the searches.

mod lots;
mod order;
mod schedule;
mod windows;

pub use lots::plan;
pub use schedule::schedule;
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
