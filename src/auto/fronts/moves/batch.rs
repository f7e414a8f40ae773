//! A batch of moves of one job, and their values.

use bytemuck::{Pod, Zeroable};

use crate::harmony::sequence::shift;
use crate::harmony::{Note, Values};
use crate::persist::persist;
use crate::problem::{Cost, Objective, Time};
use crate::schedule::Instance;

/// The job at `from` goes to each of the positions `first..first + count`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct MoveRange {
    /// Whether it is swapped with the job there, which must be a later one.
    pub swap: bool,
    pub from: usize,
    pub first: usize,
    pub count: usize,
}

impl MoveRange {
    pub fn apply(&self, lane: usize, order: &mut [Note]) {
        if self.swap {
            order.swap(self.from, self.first + lane);
        } else {
            shift(order, self.from, self.first + lane);
        }
    }

    /// The first position that any of the moves changes.
    pub fn start(&self) -> usize {
        self.from.min(self.first)
    }
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct MoveValue {
    pub values: Values,
    /// The sum of each job's tardiness beyond the threshold. It only guides a search, and
    /// is capped where it would not fit a lane. No-wait shops gain nothing by it, and leave it 0.
    pub excess_tardiness: Cost,
}
persist!(struct MoveValue { values, excess_tardiness });

#[derive(Clone, Copy)]
pub(super) struct MoveBatch<'s> {
    pub shop: &'s Instance<'s>,
    pub objectives: &'s [Objective],
    pub order: &'s [Note],
    pub threshold: Time,
    pub moves: MoveRange,
}
