//! Iterated greedy for the makespan (Ruiz and Stützle 2007), on a segment of an order.
//!
//! ```text
//! remove a few random jobs, or every job for NEH (Nawaz, Enscore and Ham 1983)
//! insert each at its best position
//! until no job improves: make a batch's best reinsertion, unless the makespan rises
//! ```

use super::insertion::{InsertionQuery, OUTSIDE, TaillardInsertion};
use super::params::REMOVED_JOBS;
use super::segment::FlowSegment;
use super::times::TimeMatrix;
use crate::arena::Arena;
use crate::harmony::sequence::shift;
use crate::harmony::{Note, Rng};
use crate::persist::persist;
use crate::problem::{JobId, Time, Work};
use crate::simd::Platform;
use crate::sort::{sort_by_key, sort_work};

pub(crate) struct IteratedGreedy<'a> {
    insertion: TaillardInsertion<'a>,
    queries: &'a mut [InsertionQuery],
    /// The segment's jobs: `placed` in sequence, then those removed.
    trial: &'a mut [Note],
    length: usize,
    placed: usize,
    /// The makespan of `trial`, once all are placed.
    makespan: Time,
    /// Positions are tried in steps of `stride`, which is prime to `length`, so that a sweep meets each.
    cursor: usize,
    stride: usize,
    /// The jobs tried since the last improvement.
    failures: usize,
}
persist!(struct IteratedGreedy<'_> { trial, length, placed, makespan, cursor, stride, failures } skip { insertion, queries });

impl<'a> IteratedGreedy<'a> {
    /// Room for rounds on `longest` jobs, and for NEH on `constructed` jobs.
    pub fn carve(
        times: TimeMatrix<'a>,
        batch: usize,
        longest: usize,
        constructed: usize,
        arena: &mut Arena<'a>,
    ) -> Self {
        Self {
            insertion: TaillardInsertion::carve(times, batch, longest, constructed, arena),
            queries: arena.take(batch),
            trial: arena.take(longest.max(constructed)),
            length: 0,
            placed: 0,
            makespan: 0,
            cursor: 0,
            stride: 1,
            failures: 0,
        }
    }

    /// `makespan` is that of any order.
    pub fn prepare(&mut self, makespan: Time) {
        self.insertion.choose_lanes(makespan);
    }

    /// The most work of any call, with rounds on up to `longest` jobs.
    pub fn piece_work(&self, times: TimeMatrix, longest: usize) -> Work {
        let jobs = self.trial.len();
        let construction = sort_work(jobs) + (jobs * times.machines) as Work;
        let batch = self.insertion.work(longest.min(jobs), self.queries.len());
        batch.max(self.insertion.work(jobs, 1)).max(construction) + 16
    }

    pub fn can_construct(&self, times: TimeMatrix) -> bool {
        self.trial.len() == times.jobs
    }

    /// Begins NEH, with the longest jobs first. `totals` is scratch with an entry for each job.
    pub fn construct(&mut self, times: TimeMatrix, totals: &mut [Note]) -> Work {
        let dropped_bits = (times.longest_total().ilog2() + 1).saturating_sub(Note::BITS);
        for (job, total) in totals.iter_mut().enumerate() {
            *total = (times.total(JobId::new(job)) >> dropped_bits) as Note;
            self.trial[job] = job as Note;
        }
        (self.length, self.placed, self.failures) = (times.jobs, 0, times.jobs);
        sort_by_key(&mut self.trial[..self.length], |job| !totals[usize::from(job)]);
        sort_work(self.length) + (self.length * times.machines) as Work
    }

    /// Begins a round on `jobs`.
    pub fn destroy(&mut self, jobs: &[Note], rng: &mut Rng) {
        (self.length, self.placed, self.failures) = (jobs.len(), jobs.len(), 0);
        self.trial[..self.length].copy_from_slice(jobs);
        for _ in 0..rng.between(REMOVED_JOBS[0], REMOVED_JOBS[1]).min(self.length) {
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
        segment: &FlowSegment,
        evaluations: &mut u64,
    ) -> (Work, Option<Time>) {
        let rebuilding = self.placed < self.length;
        let count = if rebuilding { 1 } else { self.queries.len().min(self.length) };
        let queries = &mut self.queries[..count];
        for query in &mut *queries {
            (query.job, query.from) = if rebuilding {
                (JobId(self.trial[self.placed]), OUTSIDE)
            } else {
                self.cursor += self.stride;
                self.cursor -= if self.cursor >= self.length { self.length } else { 0 };
                (JobId(self.trial[self.cursor]), self.cursor as Note)
            };
        }
        let order = &self.trial[..self.placed];
        let work = self.insertion.evaluate(platform, segment, order, queries);
        *evaluations += (count * (self.placed + usize::from(rebuilding))) as u64;
        let best = queries.iter().min_by_key(|query| query.makespan).unwrap_or(&queries[0]);
        if rebuilding {
            shift(self.trial, self.placed, best.to as usize);
            (self.makespan, self.placed) = (best.makespan, self.placed + 1);
        } else {
            self.failures = if best.makespan < self.makespan { 0 } else { self.failures + count };
            // A move of equal makespan is free, and may lead to one that improves.
            if best.makespan <= self.makespan && best.makespan < Time::MAX {
                shift(self.trial, best.from.into(), best.to as usize);
                self.makespan = best.makespan;
            }
        }
        let ended = self.placed == self.length && self.failures >= self.length;
        (work, ended.then_some(self.makespan))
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
