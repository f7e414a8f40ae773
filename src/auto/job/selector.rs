//! The moves of the tabu search, and what chooses among them.

use super::routes::Ticks;
use crate::problem::ModeId;

#[derive(Clone, Copy)]
pub(super) enum TabuMove {
    /// `node` passes its machine's operations on `side`, up to and including `past`.
    Shift { node: usize, side: usize, past: usize },
    /// `node` takes `mode`, right after `anchor`.
    Reassign { node: usize, mode: ModeId, anchor: usize },
}

pub(super) trait MoveSelector {
    /// No move with a higher estimate is of interest.
    fn threshold(&self) -> Ticks;

    fn consider(&mut self, estimate: Ticks, candidate: TabuMove);
}
