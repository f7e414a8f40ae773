//! Iterated greedy for the makespan (Ruiz and Stützle 2007), on a segment of an order.
//!
//! ```text
//! remove a few random jobs, or every job for NEH (Nawaz, Enscore and Ham 1983)
//! insert each at its best position
//! until no job improves: make a batch's best reinsertion, unless the makespan rises
//! ```

use super::insertion::{InsertionQuery, LaneSetups, OUTSIDE, RuledLanes, TaillardInsertion};
use super::params::REMOVED_JOBS;
use super::rules::{FlowRules, is_plain};
use super::segment::FlowSegment;
use super::times::TimeMatrix;
use crate::arena::Arena;
use crate::harmony::sequence::shift;
use crate::harmony::{Note, Rng};
use crate::persist::persist;
use crate::problem::{JobId, Time, Work};
use crate::schedule::{Feature, Instance};
use crate::search::{Context, RuledPart};
use crate::simd::WIDEST;
use crate::sort::{sort_by_key, sort_work};

pub(crate) struct IteratedGreedy<'a> {
    insertion: TaillardInsertion<'a>,
    queries: &'a mut [InsertionQuery],
    lanes: RuledPart<'a, RuledLanes<'a>>,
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
persist!(struct IteratedGreedy<'_> { lanes, trial, length, placed, makespan, cursor, stride, failures } skip { insertion, queries });

impl<'a> IteratedGreedy<'a> {
    /// Room for rounds on `longest` jobs, and for NEH on `constructed` jobs.
    pub fn carve(
        shop: &Instance<'a>,
        batch: usize,
        longest: usize,
        constructed: usize,
        arena: &mut Arena<'a>,
    ) -> Self {
        let (times, is_plain) = (TimeMatrix::of(shop), is_plain(shop));
        Self {
            insertion: TaillardInsertion::carve(
                times,
                batch,
                longest,
                constructed,
                is_plain,
                arena,
            ),
            lanes: RuledPart::carve(!is_plain, arena, |arena| {
                let tabulated = if batch == WIDEST { longest } else { 0 };
                let setups =
                    shop.has(Feature::Setups).then(|| LaneSetups::carve(shop, tabulated, arena));
                RuledLanes {
                    setups: setups.unwrap_or_default(),
                    cursors: arena.take(shop.machines),
                }
            }),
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
        if let Some(lanes) = self.lanes.get_mut() {
            lanes.setups.narrow = self.insertion.is_narrow();
        }
    }

    /// The most work of any call, with rounds on up to `longest` jobs.
    pub fn piece_work(&self, times: TimeMatrix, longest: usize, rules: Option<&FlowRules>) -> Work {
        let jobs = self.trial.len();
        let construction = sort_work(jobs) + (jobs * times.machines) as Work;
        let batch = self.insertion.work(longest.min(jobs), self.queries.len());
        let kernel =
            batch.max(self.insertion.work(jobs, 1)) * rules.map_or(1, FlowRules::kernel_work);
        kernel.max(construction) + self.lanes.get().map_or(0, |lanes| lanes.setups.row_work()) + 16
    }

    pub fn can_construct(&self, jobs: usize) -> bool {
        self.trial.len() == jobs
    }

    /// Begins NEH on `jobs`, with the longest first. `totals` is scratch, by job.
    pub fn construct(&mut self, times: TimeMatrix, jobs: &[Note], totals: &mut [Note]) -> Work {
        let dropped_bits = (times.longest_total().ilog2() + 1).saturating_sub(Note::BITS);
        for (job, total) in totals.iter_mut().enumerate() {
            *total = (times.total(JobId::new(job)) >> dropped_bits) as Note;
        }
        self.trial.copy_from_slice(jobs);
        (self.length, self.placed, self.failures) = (jobs.len(), 0, jobs.len());
        sort_by_key(&mut self.trial[..self.length], |job| !totals[usize::from(job)]);
        sort_work(self.length) + (self.length * times.machines) as Work
    }

    /// Turns to a segment with these `jobs`, which may be all that have not started.
    #[inline(always)]
    pub fn begin_segment(&mut self, jobs: &[Note], is_whole: bool) {
        if let Some(lanes) = self.lanes.get_mut() {
            lanes.setups.begin(jobs, is_whole);
        }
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
        cx: &mut Context,
        segment: &FlowSegment,
        rules: Option<&FlowRules>,
    ) -> (Work, Option<Time>) {
        if let Some((rules, lanes)) = rules.zip(self.lanes.get_mut())
            && let Some(work) = lanes.setups.fill(&cx.shop, rules)
        {
            return (work, None);
        }
        let (rebuilding, count) = (self.placed < self.length, self.choose_queries());
        let (order, queries) = (&self.trial[..self.placed], &mut self.queries[..count]);
        let work = match rules.zip(self.lanes.get_mut()) {
            Some((rules, lanes)) => self.insertion.evaluate_under(
                cx.platform,
                (&cx.shop, rules, lanes),
                segment,
                order,
                queries,
            ),
            None => self.insertion.evaluate(cx.platform, segment, order, queries),
        };
        cx.evaluations += (count * (self.placed + usize::from(rebuilding))) as u64;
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

    /// Writes the next batch, and returns its size.
    #[inline(always)]
    fn choose_queries(&mut self) -> usize {
        if self.placed < self.length {
            (self.queries[0].job, self.queries[0].from) = (JobId(self.trial[self.placed]), OUTSIDE);
            return 1;
        } else if let Some(lanes) = self.lanes.get().filter(|lanes| lanes.setups.has_table()) {
            self.cursor = (self.cursor + 1) % self.length.div_ceil(WIDEST);
            for (position, job) in
                self.trial[..self.length].iter().map(|&job| JobId(job)).enumerate()
            {
                let lane = lanes.setups.slot(job).wrapping_sub(self.cursor * WIDEST);
                if let Some(query) = self.queries.get_mut(lane) {
                    (query.job, query.from) = (job, position as Note);
                }
            }
            return WIDEST.min(self.length - self.cursor * WIDEST);
        }
        let count = self.queries.len().min(self.length);
        for query in &mut self.queries[..count] {
            self.cursor += self.stride;
            self.cursor -= if self.cursor >= self.length { self.length } else { 0 };
            (query.job, query.from) = (JobId(self.trial[self.cursor]), self.cursor as Note);
        }
        count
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
