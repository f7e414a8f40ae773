//! A partial sequence, as a row of words.

use super::slots::Slots;
use crate::auto::flow::{Stretch, Times};
use crate::harmony::Note;
use crate::problem::Time;

/// How a node follows from its parent.
#[derive(Clone, Copy)]
pub(super) struct Step(pub u32);

impl Step {
    /// The nodes of a level that a step can tell apart.
    pub const PARENTS: usize = 1 << 15;

    #[cfg_attr(not(small), inline(always))]
    pub fn new(parent: usize, backward: bool, job: Note) -> Self {
        Self((parent as u32) << 17 | u32::from(backward) << 16 | u32::from(job))
    }

    #[cfg_attr(not(small), inline(always))]
    pub fn parent(self) -> usize {
        (self.0 >> 17) as usize
    }

    #[cfg_attr(not(small), inline(always))]
    pub fn is_backward(self) -> bool {
        self.0 >> 16 & 1 == 1
    }

    #[cfg_attr(not(small), inline(always))]
    pub fn job(self) -> Note {
        self.0 as Note
    }
}

pub(super) struct Node<'n> {
    /// When the jobs at the front leave each machine.
    pub heads: &'n mut [u32],
    /// How long the jobs at the back take from their start on each machine.
    pub tails: &'n mut [u32],
    /// Head, tail and the work between them: a bound on the makespan that only idle time raises.
    pub loads: &'n mut [u32],
    /// The prices paid, and the low and high half of the sum of the ends at the front.
    sums: &'n mut [u32],
    /// A bit for each slot whose job is not yet placed.
    open: &'n mut [u32],
}

impl<'n> Node<'n> {
    #[inline]
    pub fn words(times: Times) -> usize {
        3 * times.machines + 3 + times.jobs.div_ceil(32)
    }

    #[inline]
    pub fn new(words: &'n mut [u32], times: Times) -> Self {
        let (heads, rest) = words.split_at_mut(times.machines);
        let (tails, rest) = rest.split_at_mut(times.machines);
        let (loads, rest) = rest.split_at_mut(times.machines);
        let (sums, open) = rest.split_at_mut(3);
        Self { heads, tails, loads, sums, open }
    }

    pub fn make_root(&mut self, times: Times, jobs: &[Note], stretch: &Stretch) {
        for k in 0..times.machines {
            (self.heads[k], self.tails[k]) = (stretch.heads[k] as u32, stretch.tails[k] as u32);
            self.loads[k] = self.heads[k] + self.tails[k];
        }
        self.sums.fill(0);
        self.open.fill(0);
        for (slot, &job) in jobs.iter().enumerate() {
            self.loads
                .iter_mut()
                .zip(times.row(job))
                .for_each(|(load, &time)| *load += time as u32);
            self.open[slot / 32] |= 1 << (slot % 32);
        }
    }

    /// Turns a copy of the parent into the node that `step` leads to.
    #[cfg_attr(not(small), inline(always))]
    pub fn take(&mut self, times: Times, step: Step, slots: &Slots) {
        let (row, m, mut end) = (times.row(step.job()), times.machines, 0);
        let ends = if step.is_backward() { &mut self.tails[..m] } else { &mut self.heads[..m] };
        let (loads, mut k, next) = (
            &mut self.loads[..m],
            if step.is_backward() { m - 1 } else { 0 },
            if step.is_backward() { usize::MAX } else { 1 },
        );
        while k < m {
            let start = ends[k].max(end);
            loads[k] += start - ends[k];
            end = start + row[k] as u32;
            ends[k] = end;
            k = k.wrapping_add(next);
        }
        let flowtime = self.flowtime() + u64::from(end);
        let price = slots.close(self.open, step.job(), step.is_backward());
        (self.sums[0], self.sums[1], self.sums[2]) =
            (self.sums[0] + price, flowtime as u32, (flowtime >> 32) as u32);
    }

    #[cfg_attr(not(small), inline(always))]
    pub fn bound(&self) -> Time {
        self.loads.iter().fold(0, |most, &load| most.max(load)) as Time
    }

    #[cfg_attr(not(small), inline(always))]
    pub fn paid(&self) -> u32 {
        self.sums[0]
    }

    #[cfg_attr(not(small), inline(always))]
    pub fn flowtime(&self) -> u64 {
        u64::from(self.sums[1]) | u64::from(self.sums[2]) << 32
    }

    #[cfg_attr(not(small), inline(always))]
    pub fn open(&self) -> &[u32] {
        self.open
    }
}
