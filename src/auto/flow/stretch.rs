//! A part of a sequence that is rebuilt while the jobs around it stay.

use core::ops::Range;

use super::Times;
use crate::arena::Arena;
use crate::harmony::{Note, Rng};
use crate::persist::persist;
use crate::problem::{Time, Work};

/// The places `start..end`, and all that the makespan needs to know of the other jobs.
pub(crate) struct Stretch<'a> {
    start: usize,
    end: usize,
    /// When the jobs before it leave each machine.
    pub heads: &'a mut [Time],
    /// How long the jobs after it take from their start on each machine.
    pub tails: &'a mut [Time],
}
persist!(struct Stretch<'_> { start, end, heads, tails });

impl<'a> Stretch<'a> {
    pub fn carve(machines: usize, arena: &mut Arena<'a>) -> Self {
        Self { start: 0, end: 0, heads: arena.take(machines), tails: arena.take(machines) }
    }

    /// Random places for a stretch. The ends of the sequence, which fewer stretches cover, get more than their turn.
    pub fn draw(jobs: usize, length: usize, rng: &mut Rng) -> Range<usize> {
        let start =
            rng.below(jobs - length + 1 + length / 2).saturating_sub(length / 4).min(jobs - length);
        start..start + length
    }

    pub fn places(&self) -> Range<usize> {
        self.start..self.end
    }

    pub fn cut(&mut self, times: Times, order: &[Note], places: Range<usize>) -> Work {
        (self.start, self.end) = (places.start, places.end);
        self.heads.fill(0);
        self.tails.fill(0);
        for &job in &order[..self.start] {
            times.append(self.heads, job, 0);
        }
        order[self.end..].iter().rev().for_each(|&job| times.prepend(self.tails, job));
        ((order.len() - places.len() + 1) * times.machines) as Work
    }
}
