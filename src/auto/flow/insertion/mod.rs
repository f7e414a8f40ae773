//! The best position for each of a batch of jobs, by Taillard's speed-up (1990) in vector lanes.
//!
//! Each lane has its own job. All lanes scan the same sequence with the same times, and a lane only
//! masks the row of its own job, so one pass finds the tails and a second evaluates every position.

#[cfg(feature = "cli")]
mod benchmark;
mod query;
mod setups;
mod ruled;
#[cfg(test)]
mod tests;

#[cfg(feature = "cli")]
pub use benchmark::sweeps;

pub(crate) use query::{InsertionQuery, OUTSIDE};
pub(super) use setups::LaneSetups;

use self::query::{BestPositions, load};
use self::ruled::{EXTRA_ROWS, RuledKernel};
use super::rules::FlowRules;
use super::segment::FlowSegment;
use super::times::TimeMatrix;
use crate::arena::Arena;
use crate::harmony::Note;
use crate::persist::persist;
use crate::problem::{JobId, Time, Work};
use crate::schedule::Instance;
use crate::simd::{Kernel, Lane, Narrow, Platform, Scratch, Vector};

pub(crate) struct TaillardInsertion<'a> {
    times: TimeMatrix<'a>,
    scratch: Scratch<'a>,
    /// Whether makespans of interest fit 16 bits. Longer ones saturate, and are never reported.
    narrow: bool,
}

impl<'a> TaillardInsertion<'a> {
    /// Room for `batch` queries on `length` jobs, and for a single query on `single` jobs.
    pub fn carve(
        times: TimeMatrix<'a>,
        batch: usize,
        length: usize,
        single: usize,
        is_plain: bool,
        arena: &mut Arena<'a>,
    ) -> Self {
        let rows = |length: usize| {
            if is_plain {
                (length + 3) * times.machines
            } else {
                (length + EXTRA_ROWS) * (times.machines + 1)
            }
        };
        let scratch = Scratch::carve(arena, rows(length), batch, rows(single));
        Self { times, scratch, narrow: false }
    }

    /// Chooses the lanes, given a makespan that the search will only improve on.
    pub fn choose_lanes(&mut self, makespan: Time) {
        self.narrow = makespan.saturating_add(self.times.longest_total()) < u16::MAX.into();
    }

    /// The work of answering `queries` on `length` jobs. A vector of operations counts as one.
    pub fn work(&self, length: usize, queries: usize) -> Work {
        let vectors = queries.div_ceil(if self.narrow { 32 } else { 16 });
        (((2 * length + 2) * vectors + queries / 2) * (self.times.machines + 2)) as Work
    }

    /// Answers `queries` for the jobs `order`, which stand between the heads and tails of `segment`.
    pub fn evaluate(
        &mut self,
        platform: Platform,
        segment: &FlowSegment,
        order: &[Note],
        queries: &mut [InsertionQuery],
    ) -> Work {
        let count = queries.len();
        platform.run(count, InsertionKernel { insertion: self, segment, order, queries });
        self.work(order.len(), count)
    }

    /// The same under `rules`.
    pub(super) fn evaluate_under(
        &mut self,
        platform: Platform,
        (shop, rules, lanes): (&Instance, &FlowRules, &mut RuledLanes),
        segment: &FlowSegment,
        order: &[Note],
        queries: &mut [InsertionQuery],
    ) -> Work {
        let (count, RuledLanes { setups, cursors }) = (queries.len(), lanes);
        if rules.has_setups {
            setups.note_successors(shop, rules, order);
        }
        let Self { scratch, narrow, .. } = self;
        let narrow = *narrow;
        platform.run(
            count,
            RuledKernel { shop, rules, setups, segment, order, queries, scratch, cursors, narrow },
        );
        self.work(order.len(), count) * rules.kernel_work()
    }

    pub fn is_narrow(&self) -> bool {
        self.narrow
    }
}

/// What the kernel needs beside its scratch if there are rules.
pub(super) struct RuledLanes<'a> {
    pub setups: LaneSetups<'a>,
    pub cursors: &'a mut [u32],
}
persist!(struct RuledLanes<'_> { setups } skip { cursors });

struct InsertionKernel<'p, 'a> {
    insertion: &'p mut TaillardInsertion<'a>,
    segment: &'p FlowSegment<'p>,
    order: &'p [Note],
    queries: &'p mut [InsertionQuery],
}

impl Kernel for InsertionKernel<'_, '_> {
    type Output = ();

    #[cfg_attr(not(small), inline(always))]
    fn run<N: Narrow, W: Vector<Lane = u32>>(self) {
        // One lane is no faster for being narrow, so a microcontroller links one copy.
        if N::LANES > 1 && self.insertion.narrow { self.answer::<N>() } else { self.answer::<W>() }
    }
}

impl InsertionKernel<'_, '_> {
    #[cfg_attr(not(small), inline(always))]
    fn answer<V: Vector>(self) {
        let Self { insertion, segment, order, queries } = self;
        let TaillardInsertion { times, scratch, narrow } = insertion;
        let (m, zero) = (times.machines, V::zeroed());
        let (own, rest) = scratch.vectors::<V>().split_at_mut(m);
        let (heads, tails) = rest.split_at_mut(m);
        let (tails, last) = (&mut tails[..(order.len() + 1) * m], order.len() * m);

        for queries in queries.chunks_mut(V::LANES) {
            let from = load(times, queries, own);
            for k in 0..m {
                heads[k] = V::splat_word(V::Lane::repeat(segment.heads[k] as u32));
                tails[last + k] = V::splat_word(V::Lane::repeat(segment.tails[k] as u32));
            }

            for (position, &job) in order.iter().enumerate().rev() {
                let present = from.equal(V::splat(position as u32)).not();
                let (row, next) = tails[position * m..].split_at_mut(m);
                let (mut tail, job_times) = (zero, times.row(JobId(job)));
                for ((row, &next), &time) in row.iter_mut().zip(&next[..m]).zip(job_times).rev() {
                    tail = tail.max(next).add(V::splat(time as u32).and(present));
                    *row = tail;
                }
            }

            let mut best = BestPositions::<V>::new(*narrow);
            for (position, tails) in tails.chunks_exact(m).enumerate() {
                let present = from.equal(V::splat(position as u32)).not();
                let row = times.row(JobId(order.get(position).copied().unwrap_or(0)));
                let (mut end, mut makespan, mut sum, mut head) = (zero, zero, zero, zero);
                let machines = heads.iter_mut().zip(&*own).zip(tails).zip(row);
                for (((free, &own), &tail), &time) in machines {
                    end = end.max(*free).add(own);
                    let path = end.add(tail);
                    (makespan, sum) = (makespan.max(path), sum.wrapping_add(path));
                    head = head.max(*free).add(V::splat(time as u32).and(present));
                    *free = head;
                }
                best.consider(position, present, [makespan, sum], m);
            }
            best.report(queries);
        }
    }
}
