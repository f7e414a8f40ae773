//! Consecutive positions of an order, which are rebuilt while the other jobs stay fixed.

use core::ops::Range;

use super::params::OVERHANG_DIVISOR;
use super::times::TimeMatrix;
use crate::arena::Arena;
use crate::harmony::{Note, Rng};
use crate::persist::persist;
use crate::problem::{JobId, Time, Work};

/// The positions `start..end`, and all that the makespan needs to know of the other jobs.
pub(crate) struct FlowSegment<'a> {
    start: usize,
    end: usize,
    /// When the jobs before it leave each machine.
    pub heads: &'a mut [Time],
    /// How long the jobs after it take from their start on each machine.
    pub tails: &'a mut [Time],
}
persist!(struct FlowSegment<'_> { start, end, heads, tails });

impl<'a> FlowSegment<'a> {
    pub fn carve(machines: usize, arena: &mut Arena<'a>) -> Self {
        Self { start: 0, end: 0, heads: arena.take(machines), tails: arena.take(machines) }
    }

    pub fn draw(open: Range<usize>, length: usize, rng: &mut Rng) -> Range<usize> {
        let jobs = open.end - open.start;
        let start = rng.below(jobs - length + 1 + 2 * length / OVERHANG_DIVISOR);
        let start = open.start + start.saturating_sub(length / OVERHANG_DIVISOR).min(jobs - length);
        start..start + length
    }

    pub fn positions(&self) -> Range<usize> {
        self.start..self.end
    }

    pub fn set_positions(&mut self, positions: Range<usize>) {
        (self.start, self.end) = (positions.start, positions.end);
    }

    pub fn select(&mut self, times: TimeMatrix, order: &[Note], positions: Range<usize>) -> Work {
        self.set_positions(positions.clone());
        self.heads.fill(0);
        self.tails.fill(0);
        for &job in &order[..self.start] {
            times.append(self.heads, JobId(job), 0);
        }
        order[self.end..].iter().rev().for_each(|&job| times.prepend(self.tails, JobId(job)));
        ((order.len() - positions.len() + 1) * times.machines) as Work
    }
}
