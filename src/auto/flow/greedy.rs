//! Iterated greedy for the makespan (Ruiz and Stützle 2007), on a stretch of a sequence.
//!
//! A round takes a few jobs out, puts each back at its best place, and moves jobs while that shortens
//! the schedule. NEH (Nawaz, Enscore and Ham 1983) is
//! one round that begins with every job out.

use super::insertion::{Insertion, OUTSIDE, Probe};
use super::{Stretch, Times};
use crate::arena::Arena;
use crate::harmony::sequence::shift;
use crate::harmony::{Note, Rng};
use crate::persist::persist;
use crate::problem::{Time, Work};
use crate::simd::Platform;
use crate::sort::{sort_by_key, sort_work};

pub(crate) struct Greedy<'a> {
    insertion: Insertion<'a>,
    probes: &'a mut [Probe],
    /// The stretch's jobs: `placed` in sequence, then those taken out.
    trial: &'a mut [Note],
    length: usize,
    placed: usize,
    /// The makespan of `trial`, once all are placed.
    span: Time,
    /// Places are probed in steps of `stride`, which is prime to `length`, so that a sweep meets each.
    cursor: usize,
    stride: usize,
    /// The jobs probed since the last gain.
    stale: usize,
}
persist!(struct Greedy<'_> { trial, length, placed, span, cursor, stride, stale } skip { insertion, probes });

impl<'a> Greedy<'a> {
    /// Room for rounds on `longest` jobs, and for NEH on `constructed` jobs.
    pub fn carve(
        times: Times<'a>,
        batch: usize,
        longest: usize,
        constructed: usize,
        arena: &mut Arena<'a>,
    ) -> Self {
        Self {
            insertion: Insertion::carve(times, batch, longest, constructed, arena),
            probes: arena.take(batch),
            trial: arena.take(longest.max(constructed)),
            length: 0,
            placed: 0,
            span: 0,
            cursor: 0,
            stride: 1,
            stale: 0,
        }
    }

    /// `span` is the makespan of any sequence.
    pub fn prepare(&mut self, span: Time) {
        self.insertion.fit(span);
    }

    /// The most work of any call, with rounds on up to `longest` jobs.
    pub fn piece_work(&self, times: Times, longest: usize) -> Work {
        let construction =
            sort_work(self.trial.len()) + (self.trial.len() * times.machines) as Work;
        self.insertion
            .work(longest.min(self.trial.len()), self.probes.len())
            .max(self.insertion.work(self.trial.len(), 1))
            .max(construction)
            + 16
    }

    pub fn can_construct(&self, times: Times) -> bool {
        self.trial.len() == times.jobs
    }

    /// Begins NEH, with the longest jobs first. `totals` is scratch with an entry for each job.
    pub fn construct(&mut self, times: Times, totals: &mut [Note]) -> Work {
        let longest = (0..times.jobs).map(|job| times.total(job as Note)).fold(1, Time::max);
        let coarseness = (longest.ilog2() + 1).saturating_sub(Note::BITS);
        for (job, total) in totals.iter_mut().enumerate() {
            *total = (times.total(job as Note) >> coarseness) as Note;
            self.trial[job] = job as Note;
        }
        (self.length, self.placed, self.stale) = (times.jobs, 0, times.jobs);
        sort_by_key(&mut self.trial[..self.length], |job| !totals[usize::from(job)]);
        sort_work(self.length) + (self.length * times.machines) as Work
    }

    /// Begins a round on `jobs`.
    pub fn ruin(&mut self, jobs: &[Note], rng: &mut Rng) {
        (self.length, self.placed, self.stale) = (jobs.len(), jobs.len(), 0);
        self.trial[..self.length].copy_from_slice(jobs);
        for _ in 0..rng.between(2, 4).min(self.length) {
            shift(self.trial, rng.below(self.placed), self.placed - 1);
            self.placed -= 1;
        }
        self.cursor = rng.below(self.length);
        self.stride = 1 + rng.below(self.length);
        while !coprime(self.stride, self.length) {
            self.stride -= 1;
        }
    }

    /// One pass of the round. Returns its work, and the makespan of [`jobs`](Self::jobs) if it has ended.
    pub fn advance(
        &mut self,
        platform: Platform,
        stretch: &Stretch,
        evaluations: &mut u64,
    ) -> (Work, Option<Time>) {
        let rebuilding = self.placed < self.length;
        let count = if rebuilding { 1 } else { self.probes.len().min(self.length) };
        for probe in &mut self.probes[..count] {
            (probe.job, probe.from) = if rebuilding {
                (self.trial[self.placed], OUTSIDE)
            } else {
                self.cursor += self.stride;
                self.cursor -= if self.cursor >= self.length { self.length } else { 0 };
                (self.trial[self.cursor], self.cursor as Note)
            };
        }
        let probes = &mut self.probes[..count];
        let work = self.insertion.probe(platform, stretch, &self.trial[..self.placed], probes);
        *evaluations += (count * (self.placed + usize::from(rebuilding))) as u64;
        let best = probes
            .iter()
            .fold(probes[0], |best, probe| if probe.span < best.span { *probe } else { best });
        if rebuilding {
            shift(self.trial, self.placed, best.to as usize);
            (self.span, self.placed) = (best.span, self.placed + 1);
        } else if best.span < self.span {
            shift(self.trial, best.from.into(), best.to as usize);
            (self.span, self.stale) = (best.span, 0);
        } else {
            // A move that changes nothing costs nothing, and may open the way to one that gains.
            self.stale += count;
            if best.span == self.span && best.span < Time::MAX {
                shift(self.trial, best.from.into(), best.to as usize);
            }
        }
        let ended = self.placed == self.length && self.stale >= self.length;
        (work, ended.then_some(self.span))
    }

    pub fn jobs(&self) -> &[Note] {
        &self.trial[..self.length]
    }
}

fn coprime(mut a: usize, mut b: usize) -> bool {
    while b > 0 {
        (a, b) = (b, a % b);
    }
    a == 1
}
