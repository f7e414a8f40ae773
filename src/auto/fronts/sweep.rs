//! The order in which a sequence's neighbours are valued.

use super::moves::Moves;
use crate::harmony::Rng;
use crate::persist::persist;

/// A near sweep moves a job by at most this many places, apart from one random batch further off.
const REACH: usize = 16;

/// Goes round the places, and gives each job's shifts and then its swaps in batches.
#[derive(Default)]
pub(super) struct Sweep {
    from: usize,
    /// The partner places still to come for this job, in this leg.
    next: usize,
    end: usize,
    /// Near shifts, swaps, far shifts.
    leg: u8,
    /// The jobs to visit before the sweep ends.
    left: usize,
    near: bool,
}
persist!(struct Sweep { from, next, end, leg, left, near });

impl Sweep {
    /// A sweep over `jobs` places. One that is not `near` has every shift and swap.
    pub fn new(jobs: usize, near: bool, rng: &mut Rng) -> Self {
        Self {
            from: rng.below(jobs),
            next: 0,
            end: 0,
            leg: 2,
            left: jobs,
            near: near && jobs > 2 * REACH,
        }
    }

    pub fn next(&mut self, jobs: usize, batch: usize, rng: &mut Rng) -> Option<Moves> {
        while self.next >= self.end {
            self.leg = (self.leg + 1) % 3;
            if self.leg == 0 {
                self.left = self.left.checked_sub(1)?;
                self.from = if self.from + 1 == jobs { 0 } else { self.from + 1 };
            }
            let around = |place: usize| place.saturating_sub(REACH).min(jobs - 2 * REACH);
            self.next = match self.leg {
                0 if self.near => around(self.from),
                0 => 0,
                1 => self.from + 1,
                _ if self.near && rng.coin() => around(rng.below(jobs)),
                _ => jobs,
            };
            self.end = if self.near { jobs.min(self.next + 2 * REACH) } else { jobs };
        }
        let moves = Moves {
            swap: self.leg == 1,
            from: self.from,
            first: self.next,
            count: batch.min(self.end - self.next),
        };
        self.next += moves.count;
        Some(moves)
    }
}
