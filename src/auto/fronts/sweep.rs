//! The order in which a sequence's neighbours are evaluated.

use super::moves::MoveRange;
use super::params::NEAR_DISTANCE;
use crate::harmony::Rng;
use crate::persist::persist;

/// Cycles through the positions, and yields each job's shifts and then its swaps in batches.
#[derive(Default)]
pub(super) struct NeighbourSweep {
    from: usize,
    /// The partner positions still to come for this job, in this stage.
    next: usize,
    end: usize,
    /// 0 for near shifts, 1 for swaps, 2 for far shifts.
    stage: u8,
    /// The jobs to visit before the sweep ends.
    left: usize,
    near: bool,
}
persist!(struct NeighbourSweep { from, next, end, stage, left, near });

impl NeighbourSweep {
    /// A sweep over `jobs` positions. One that is not `near` has every shift and swap.
    pub fn new(jobs: usize, near: bool, rng: &mut Rng) -> Self {
        let near = near && jobs > 2 * NEAR_DISTANCE;
        Self { from: rng.below(jobs), next: 0, end: 0, stage: 2, left: jobs, near }
    }

    pub fn next(&mut self, jobs: usize, batch: usize, rng: &mut Rng) -> Option<MoveRange> {
        while self.next >= self.end {
            self.stage = (self.stage + 1) % 3;
            if self.stage == 0 {
                self.left = self.left.checked_sub(1)?;
                self.from = if self.from + 1 == jobs { 0 } else { self.from + 1 };
            }
            let around = |at: usize| at.saturating_sub(NEAR_DISTANCE).min(jobs - 2 * NEAR_DISTANCE);
            self.next = match self.stage {
                0 if self.near => around(self.from),
                0 => 0,
                1 => self.from + 1,
                _ if self.near && rng.coin() => around(rng.below(jobs)),
                _ => jobs,
            };
            self.end = if self.near { jobs.min(self.next + 2 * NEAR_DISTANCE) } else { jobs };
        }
        let (first, count) = (self.next, batch.min(self.end - self.next));
        self.next += count;
        Some(MoveRange { swap: self.stage == 1, from: self.from, first, count })
    }
}
