//! The best place for each of a batch of jobs, by Taillard's speed-up (1990) in vector lanes.
//!
//! Each lane has its own job. All lanes walk the same sequence with the same times, and a lane only
//! masks the row of its own job, so one pass finds the tails and a second values every place.

#[cfg(feature = "cli")]
mod benchmark;
#[cfg(test)]
mod tests;

#[cfg(feature = "cli")]
pub use benchmark::sweeps;

use bytemuck::{Pod, Zeroable};

use super::{Stretch, Times};
use crate::arena::Arena;
use crate::harmony::Note;
use crate::problem::{Time, Work};
use crate::simd::{Kernel, Lane, Narrow, Platform, Scratch, Vector};

/// The `from` of a job that is not in the sequence.
pub(crate) const OUTSIDE: Note = Note::MAX - 1;

/// A question, `job` and `from`, and its answer.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct Probe {
    pub job: Note,
    /// The job's place in the sequence, or [`OUTSIDE`].
    pub from: Note,
    /// Its best other place. Among equals it is the one that leaves the machines most slack.
    pub to: u32,
    /// The makespan with the job there; `Time::MAX` if there is no such place within the lanes' range.
    pub span: Time,
}

pub(crate) struct Insertion<'a> {
    times: Times<'a>,
    scratch: Scratch<'a>,
    /// Whether makespans of interest fit 16 bits. Longer ones saturate, and are never reported.
    narrow: bool,
}

impl<'a> Insertion<'a> {
    /// Room for `batch` probes on a sequence of `length` jobs, and for one on `alone` jobs.
    pub fn carve(
        times: Times<'a>,
        batch: usize,
        length: usize,
        alone: usize,
        arena: &mut Arena<'a>,
    ) -> Self {
        let rows = |length: usize| (length + 3) * times.machines;
        Self {
            times,
            scratch: Scratch::carve(arena, rows(length), batch, rows(alone)),
            narrow: false,
        }
    }

    /// Chooses the lanes, given a makespan that the search will only improve on.
    pub fn fit(&mut self, span: Time) {
        let longest =
            (0..self.times.jobs).map(|job| self.times.total(job as Note)).fold(0, Time::max);
        self.narrow = span.saturating_add(longest) < u16::MAX.into();
    }

    /// The work of answering `probes` on `length` jobs. A vector of operations counts as one.
    pub fn work(&self, length: usize, probes: usize) -> Work {
        let vectors = probes.div_ceil(if self.narrow { 32 } else { 16 });
        (((2 * length + 2) * vectors + probes / 2) * (self.times.machines + 2)) as Work
    }

    /// Answers `probes` for the jobs `order`, which stand between the heads and tails of `stretch`.
    pub fn probe(
        &mut self,
        platform: Platform,
        stretch: &Stretch,
        order: &[Note],
        probes: &mut [Probe],
    ) -> Work {
        let count = probes.len();
        platform.run(count, Pass { insertion: self, stretch, order, probes });
        self.work(order.len(), count)
    }
}

struct Pass<'p, 'a> {
    insertion: &'p mut Insertion<'a>,
    stretch: &'p Stretch<'p>,
    order: &'p [Note],
    probes: &'p mut [Probe],
}

impl Kernel for Pass<'_, '_> {
    type Output = ();

    #[cfg_attr(not(small), inline(always))]
    fn run<N: Narrow, W: Vector<Lane = u32>>(self) {
        // One lane is no faster for being narrow, so a microcontroller links one copy.
        if N::LANES > 1 && self.insertion.narrow { self.answer::<N>() } else { self.answer::<W>() }
    }
}

impl Pass<'_, '_> {
    #[cfg_attr(not(small), inline(always))]
    fn answer<V: Vector>(self) {
        let Self { insertion: Insertion { times, scratch, narrow }, stretch, order, probes } = self;
        let (m, zero) = (times.machines, V::zeroed());
        let (own, rest) = scratch.vectors::<V>().split_at_mut(m);
        let (heads, tails) = rest.split_at_mut(m);
        let tails = &mut tails[..(order.len() + 1) * m];
        // Wide lanes then stand in for narrow ones, and must rank and report exactly as those do.
        let range = if *narrow { u16::MAX.into() } else { Time::MAX as u32 };
        let slack_bits = V::splat(if *narrow { u16::MAX.into() } else { u32::MAX });

        for probes in probes.chunks_mut(V::LANES) {
            let mut from = V::splat(OUTSIDE.into());
            own.fill(zero);
            for (lane, probe) in probes.iter().enumerate() {
                from.lanes_mut()[lane] = V::Lane::wrap(probe.from.into());
                for (own, &time) in own.iter_mut().zip(times.row(probe.job)) {
                    own.lanes_mut()[lane] = V::Lane::wrap(time as u32);
                }
            }
            for k in 0..m {
                heads[k] = V::splat_word(V::Lane::repeat(stretch.heads[k] as u32));
                tails[order.len() * m + k] =
                    V::splat_word(V::Lane::repeat(stretch.tails[k] as u32));
            }

            for (place, &job) in order.iter().enumerate().rev() {
                let present = from.equal(V::splat(place as u32)).not();
                let (row, next) = tails[place * m..].split_at_mut(m);
                let mut tail = zero;
                for ((row, &next), &time) in
                    row.iter_mut().zip(&next[..m]).zip(times.row(job)).rev()
                {
                    tail = tail.max(next).add(V::splat(time as u32).and(present));
                    *row = tail;
                }
            }

            let (mut best, mut best_slack, mut best_place) =
                (V::splat(range), V::splat(u32::MAX), zero);
            let mut was_present = V::splat(u32::MAX);
            for (place, tails) in tails.chunks_exact(m).enumerate() {
                let present = from.equal(V::splat(place as u32)).not();
                let row = times.row(order.get(place).copied().unwrap_or(0));
                let (mut end, mut span, mut sum, mut head) = (zero, zero, zero, zero);
                for (((free, &own), &tail), &time) in
                    heads.iter_mut().zip(&*own).zip(tails).zip(row)
                {
                    end = end.max(*free).add(own);
                    let path = end.add(tail);
                    (span, sum) = (span.max(path), sum.wrapping_add(path));
                    head = head.max(*free).add(V::splat(time as u32).and(present));
                    *free = head;
                }
                // The places on both sides of a lane's own job are where it already is.
                let no_worse = span.at_most(best).and(present).and(was_present);
                was_present = present;
                if no_worse.at_most_bits(zero).count_ones() as usize == V::LANES {
                    continue;
                }
                let slack = repeated(span, m)
                    .wrapping_add(sum.not())
                    .wrapping_add(V::splat(1))
                    .and(slack_bits);
                let better = no_worse.and(span.equal(best).and(slack.at_most(best_slack)).not());
                best = better.select(span, best);
                best_slack = better.select(slack, best_slack);
                best_place = better.select(V::splat(place as u32), best_place);
            }

            for (lane, probe) in probes.iter_mut().enumerate() {
                let (span, place): (u32, u32) =
                    (best.lanes()[lane].into(), best_place.lanes()[lane].into());
                probe.span = if span < range { span as Time } else { Time::MAX };
                probe.to = place - u32::from(place > probe.from.into());
            }
        }
    }
}

/// `vector × count`, wrapping.
#[cfg_attr(not(small), inline(always))]
fn repeated<V: Vector>(mut vector: V, mut count: usize) -> V {
    let mut product = V::zeroed();
    while count > 0 {
        if count & 1 == 1 {
            product = product.wrapping_add(vector);
        }
        (vector, count) = (vector.wrapping_add(vector), count >> 1);
    }
    product
}
