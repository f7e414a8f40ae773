//! The best position for each of a batch of jobs, by Taillard's speed-up (1990) in vector lanes.
//!
//! Each lane has its own job. All lanes scan the same sequence with the same times, and a lane only
//! masks the row of its own job, so one pass finds the tails and a second evaluates every position.

#[cfg(feature = "cli")]
mod benchmark;
#[cfg(test)]
mod tests;

#[cfg(feature = "cli")]
pub use benchmark::sweeps;

use bytemuck::{Pod, Zeroable};

use super::segment::FlowSegment;
use super::times::TimeMatrix;
use crate::arena::Arena;
use crate::harmony::Note;
use crate::problem::{JobId, Time, Work};
use crate::simd::{Kernel, Lane, Narrow, Platform, Scratch, Vector};

/// The `from` of a job that is not in the sequence.
pub(crate) const OUTSIDE: Note = Note::MAX - 1;

/// The caller sets `job` and `from`, and the kernel the rest.
#[derive(Clone, Copy, Default, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct InsertionQuery {
    pub job: JobId,
    /// The job's position in the sequence, or [`OUTSIDE`].
    pub from: Note,
    /// Its best other position. Among equals it is the one that leaves the machines most slack.
    pub to: u32,
    /// The makespan with the job there; `Time::MAX` if there is no such position within the lanes' range.
    pub makespan: Time,
}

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
        arena: &mut Arena<'a>,
    ) -> Self {
        let rows = |length: usize| (length + 3) * times.machines;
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
}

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
        // Wide lanes then stand in for narrow ones, and must rank and report exactly as those do.
        let range = if *narrow { u16::MAX.into() } else { Time::MAX as u32 };
        let slack_bits = V::splat(if *narrow { u16::MAX.into() } else { u32::MAX });

        for queries in queries.chunks_mut(V::LANES) {
            let mut from = V::splat(OUTSIDE.into());
            own.fill(zero);
            for (lane, query) in queries.iter().enumerate() {
                from.lanes_mut()[lane] = V::Lane::wrap(query.from.into());
                for (own, &time) in own.iter_mut().zip(times.row(query.job)) {
                    own.lanes_mut()[lane] = V::Lane::wrap(time as u32);
                }
            }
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

            let (mut best, mut best_slack) = (V::splat(range), V::splat(u32::MAX));
            let (mut best_position, mut was_present) = (zero, V::splat(u32::MAX));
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
                // The positions on both sides of a lane's own job are where it already is.
                let no_worse = makespan.at_most(best).and(present).and(was_present);
                was_present = present;
                if no_worse.at_most_bits(zero).count_ones() as usize == V::LANES {
                    continue;
                }
                let slack = multiply(makespan, m).wrapping_add(sum.not()).wrapping_add(V::splat(1));
                let slack = slack.and(slack_bits);
                let loses_tie = makespan.equal(best).and(slack.at_most(best_slack));
                let better = no_worse.and(loses_tie.not());
                best = better.select(makespan, best);
                best_slack = better.select(slack, best_slack);
                best_position = better.select(V::splat(position as u32), best_position);
            }

            for (lane, query) in queries.iter_mut().enumerate() {
                let (makespan, position): (u32, u32) =
                    (best.lanes()[lane].into(), best_position.lanes()[lane].into());
                query.makespan = if makespan < range { makespan as Time } else { Time::MAX };
                query.to = position - u32::from(position > query.from.into());
            }
        }
    }
}

/// `vector × count`, wrapping.
#[cfg_attr(not(small), inline(always))]
fn multiply<V: Vector>(mut vector: V, mut count: usize) -> V {
    let mut product = V::zeroed();
    while count > 0 {
        if count & 1 == 1 {
            product = product.wrapping_add(vector);
        }
        (vector, count) = (vector.wrapping_add(vector), count >> 1);
    }
    product
}
