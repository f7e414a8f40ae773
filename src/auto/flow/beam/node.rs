//! A partial sequence, as a row of words.

use super::slots::JobSlots;
use crate::auto::flow::segment::FlowSegment;
use crate::auto::flow::times::TimeMatrix;
use crate::harmony::Note;
use crate::problem::{JobId, Time};

/// A node's parent, whether its job was added at the back, and that job.
#[derive(Clone, Copy)]
pub(super) struct FlowBranch(pub u32);

impl FlowBranch {
    /// The nodes of a level that a branch can tell apart.
    pub const PARENTS: usize = 1 << 15;

    #[cfg_attr(not(small), inline(always))]
    pub fn new(parent: usize, backward: bool, job: JobId) -> Self {
        Self((parent as u32) << 17 | u32::from(backward) << 16 | u32::from(job.0))
    }

    #[cfg_attr(not(small), inline(always))]
    pub fn unpack(self) -> (usize, bool, JobId) {
        ((self.0 >> 17) as usize, self.0 >> 16 & 1 == 1, JobId(self.0 as Note))
    }
}

pub(super) struct FlowNode<'n> {
    /// When the jobs at the front leave each machine.
    pub heads: &'n mut [u32],
    /// How long the jobs at the back take from their start on each machine.
    pub tails: &'n mut [u32],
    /// Head, tail and the work between them: a bound on the makespan that only idle time raises.
    pub loads: &'n mut [u32],
    /// The sum of the prices, and the low and high half of the sum of the ends at the front.
    pub sums: &'n mut [u32],
    /// A bit for each slot whose job is not yet placed.
    pub open: &'n mut [u32],
}

impl<'n> FlowNode<'n> {
    #[inline]
    pub fn words(times: TimeMatrix) -> usize {
        3 * times.machines + 3 + times.jobs.div_ceil(32)
    }

    #[inline]
    pub fn new(words: &'n mut [u32], times: TimeMatrix) -> Self {
        let (heads, rest) = words.split_at_mut(times.machines);
        let (tails, rest) = rest.split_at_mut(times.machines);
        let (loads, rest) = rest.split_at_mut(times.machines);
        let (sums, open) = rest.split_at_mut(3);
        Self { heads, tails, loads, sums, open }
    }

    #[inline]
    pub fn at(level: &'n mut [u32], index: usize, times: TimeMatrix) -> Self {
        Self::new(&mut level[index * Self::words(times)..][..Self::words(times)], times)
    }

    pub fn make_root(&mut self, times: TimeMatrix, jobs: &[Note], segment: &FlowSegment) {
        for k in 0..times.machines {
            (self.heads[k], self.tails[k]) = (segment.heads[k] as u32, segment.tails[k] as u32);
            self.loads[k] = self.heads[k] + self.tails[k];
        }
        self.sums.fill(0);
        self.open.fill(0);
        for (slot, &job) in jobs.iter().enumerate() {
            let row = times.row(JobId(job));
            self.loads.iter_mut().zip(row).for_each(|(load, &time)| *load += time as u32);
            self.open[slot / 32] |= 1 << (slot % 32);
        }
    }

    /// Turns a copy of the parent into its child.
    #[cfg_attr(not(small), inline(always))]
    pub fn add_job(
        &mut self,
        times: TimeMatrix,
        (job, due): (JobId, Time),
        backward: bool,
        slots: &JobSlots,
    ) {
        let (row, m, mut end) = (times.row(job), times.machines, 0);
        let ends = if backward { &mut self.tails[..m] } else { &mut self.heads[..m] };
        let loads = &mut self.loads[..m];
        let (mut k, next) = if backward { (m - 1, usize::MAX) } else { (0, 1) };
        while k < m {
            let mut start = ends[k].max(end);
            if times.is_blocking() && times.blocks(k, k.wrapping_add(next)) {
                // The time for which it blocks the machine is lost just like idle time.
                start = start.max(ends[k.wrapping_add(next)].saturating_sub(row[k] as u32));
            }
            loads[k] += start - ends[k];
            end = start + row[k] as u32;
            ends[k] = end;
            k = k.wrapping_add(next);
        }
        let flowtime = self.flowtime() + u64::from(end.max(due as u32));
        let price = slots.close(self.open, job, backward);
        (self.sums[0], self.sums[1], self.sums[2]) =
            (self.sums[0] + price, flowtime as u32, (flowtime >> 32) as u32);
    }

    #[cfg_attr(not(small), inline(always))]
    pub fn bound(&self) -> Time {
        self.loads.iter().fold(0, |most, &load| most.max(load)) as Time
    }

    #[cfg_attr(not(small), inline(always))]
    pub fn flowtime(&self) -> u64 {
        u64::from(self.sums[1]) | u64::from(self.sums[2]) << 32
    }
}
