//! The no-wait flow shop.
//!
//! Without releases its makespan is the length of a round trip through the jobs and the empty shop:
//! an asymmetric travelling-salesman problem (Wismer 1972). The *stops* of the trip are numbered
//! like the jobs, and the empty shop is the last.

mod assignment;
mod branch;
mod delay;
mod descent;
mod neighbours;
mod patch;
mod tour;
mod eax;
mod prover;
pub(super) mod search;

pub(crate) use assignment::Assignment;
pub(crate) use branch::Branching;
pub(crate) use delay::Delays;
pub(crate) use descent::Descent;
pub(crate) use neighbours::Neighbours;
pub(crate) use patch::Rings;
pub(crate) use tour::Tour;

use crate::problem::{Time, Work};
use crate::schedule::Instance;

/// The lengths of the legs between stops.
#[derive(Clone, Copy)]
pub(crate) struct Legs<'s> {
    pub shop: &'s Instance<'s>,
    pub delays: &'s Delays<'s>,
}

impl Legs<'_> {
    #[cfg_attr(not(small), inline(always))]
    pub fn length(self, from: usize, to: usize) -> Time {
        self.delays.between(self.shop, from, to)
    }

    /// The work of one [`length`](Self::length).
    #[inline]
    pub fn work(self) -> Work {
        self.delays.work(self.shop)
    }
}
