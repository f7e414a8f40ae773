//! The harmony engine: the driver, the memory, the Pareto archive, weights, cooling, shares of work
//! and operators on sequences. It knows no shop.
//!
//! A *harmony* is a solution as an array of [`Note`]s, with its objective [`Values`].

mod weights;
mod shares;
mod archive;
mod memory;
mod rng;
pub(crate) mod sequence;
mod store;
mod cooling;
mod driver;
#[cfg(test)]
mod tests;

pub(crate) use archive::{Archive, Verdict};
pub(crate) use cooling::Cooling;
pub(crate) use driver::{Driver, Engine, Environment, Operators, Origin, Seeding};
pub(crate) use memory::Memory;
pub(crate) use rng::Rng;
pub(crate) use shares::Shares;
pub(crate) use weights::{WeightSelection, Weights};

use crate::problem::Cost;
use crate::problem::limits::MAX_OBJECTIVES;

/// One decision of a solution, such as the job at a place in the sequence.
pub(crate) type Note = u16;

/// The chosen objectives' values in their order, then zeros.
pub(crate) type Values = [Cost; MAX_OBJECTIVES];

/// The values of a solution with one objective.
pub(crate) const fn single(value: Cost) -> Values {
    [value, 0, 0, 0]
}

/// Whether `a` is at least as good as `b` in every objective.
#[inline]
pub(crate) fn covers(a: &Values, b: &Values) -> bool {
    a.iter().zip(b).fold(true, |all, (a, b)| all & (a <= b))
}

/// Whether `a` covers `b` and is better in some objective.
#[inline]
pub(crate) fn dominates(a: &Values, b: &Values) -> bool {
    covers(a, b) && a != b
}

/// A hash that tells most unequal harmonies apart (FNV-1a over whole notes).
pub(crate) fn hash(notes: &[Note]) -> u32 {
    notes.iter().fold(0x811c_9dc5, |hash, &note| (hash ^ u32::from(note)).wrapping_mul(0x0100_0193))
}
