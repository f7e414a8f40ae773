//! Depth-first enumeration of job sequences, one prefix a piece.
//!
//! ```text
//! append each job that is left to the prefix, the urgent and short ones first
//!     if the sequence is whole, offer it
//!     else go deeper, unless the archive would refuse even the prefix's lower bound,
//!         or a better order of the same jobs has been explored
//! ```
//!
//! Neither test loses a point or an equivalent sequence.

use super::dominance::Dominance;
use super::jobs::{JobSet, MOST_JOBS, members, only};
use super::lower_bound::PrefixBound;
use crate::arena::Arena;
use crate::error::{Error, ErrorKind};
use crate::harmony::{Note, Values};
use crate::options::Options;
use crate::persist::persist;
use crate::problem::{JobId, Kind, Measures, Time, Work};
use crate::schedule::{Feature, Instance, MachineState};
use crate::search::{Context, Search, Stop};
use crate::sort::sort_by_key;

/// A pass proves nothing if a full archive dropped a point during it. A second pass begins from a
/// nearly final front, so it drops one only if the front itself does not fit.
const PASSES: u8 = 2;

pub(crate) struct Enumerator<'a> {
    bound: PrefixBound<'a>,
    dominance: Dominance<'a>,
    /// The prefix, then the other jobs.
    order: &'a mut [Note],
    depth: usize,
    /// `[jobs][machines]`: the words of each [`MachineState`], after each length of the prefix.
    machines: &'a mut [u32],
    /// Scratch: when each machine is free after the newest prefix.
    free: &'a mut [Time],
    /// `[jobs]`: the values of the jobs placed.
    values: &'a mut [Values],
    /// `[jobs]`: the jobs that each place has yet to try.
    untried: &'a mut [JobSet],
    unplaced: JobSet,
    passes: u8,
    /// What the archive had dropped when this pass began; `None` between passes.
    dropped: Option<u64>,
    /// The search for a no-wait job's gap between windows has given up, which rules nothing out.
    may_have_missed: bool,
}
persist!(struct Enumerator<'_> { dominance, order, depth, machines, values, untried, unplaced, passes, dropped, may_have_missed } skip { bound, free });

impl Search for Enumerator<'_> {
    fn prepare(&mut self, cx: &mut Context) {
        self.bound.prepare(&cx.shop, &cx.objectives);
    }

    fn advance(&mut self, cx: &mut Context) -> Work {
        let work = self.advance(cx);
        if self.is_done() {
            cx.ended.get_or_insert(Stop::Converged);
        }
        work
    }

    fn piece_work(&self, cx: &Context) -> Work {
        let pruning = self.bound.work(&cx.shop, cx.shop.jobs) + self.dominance.most_work();
        cx.evaluation_work() + Self::timing_work(cx) + pruning + cx.archive.offer_work()
    }
}

impl<'a> Enumerator<'a> {
    /// Refuses a flow or no-wait shop with too many jobs.
    pub fn check(shop: &Instance) -> Result<(), Error> {
        if shop.jobs > MOST_JOBS {
            let text = "there are {value}; the method exact takes at most {limit}. Use auto";
            return Err(Error::new(ErrorKind::TooLarge, "jobs", text)
                .with_numbers(shop.jobs as i64, MOST_JOBS as i64));
        }
        Ok(())
    }

    /// `shop` has passed [`check`](Self::check).
    pub fn carve(shop: &Instance, options: &Options, arena: &mut Arena<'a>) -> Self {
        Self {
            bound: PrefixBound::carve(shop, options, arena),
            dominance: Dominance::carve(shop, options, arena),
            order: arena.take(shop.jobs),
            depth: 0,
            machines: arena.table(shop.times.len(), size_of::<MachineState>() / size_of::<u32>()),
            free: arena.take(shop.machines),
            values: arena.take(shop.jobs),
            untried: arena.take(shop.jobs),
            unplaced: 0,
            passes: 0,
            dropped: None,
            may_have_missed: false,
        }
    }

    /// Whether enumeration has ended: with `cx.prove()`, unless it may have missed a point.
    pub fn is_done(&self) -> bool {
        self.passes == PASSES
    }

    /// Does one piece, while not [done](Self::is_done), and returns its work.
    pub fn advance(&mut self, cx: &mut Context) -> Work {
        let Some(dropped) = self.dropped else { return self.begin_pass(cx) };
        while self.untried[self.depth] == 0 {
            if self.depth == 0 {
                (self.passes, self.dropped) = (self.passes + 1, None);
                if cx.archive.dropped() == dropped {
                    self.passes = PASSES;
                    if !self.may_have_missed {
                        cx.prove();
                    }
                }
                return 1;
            }
            self.depth -= 1;
            self.unplaced |= 1 << self.order[self.depth];
        }
        // Urgent and short jobs go first: good points found early cut off more.
        let choices = members(self.untried[self.depth]);
        let job = choices.min_by_key(|&job| self.bound.rank(job)).unwrap_or_default();
        self.untried[self.depth] &= !only(job);
        self.try_job(cx, job)
    }

    /// Offers the sequence that will be reached first, so that there is a schedule at once.
    fn begin_pass(&mut self, cx: &mut Context) -> Work {
        let jobs = cx.shop.jobs;
        self.dropped = Some(cx.archive.dropped());
        self.dominance.clear();
        self.unplaced = (1 << jobs) - 1;
        self.untried[0] = self.unplaced;
        cx.decoder.reset(&cx.shop, &mut None);
        self.keep_machines(cx, 0);
        if !cx.shop.has(Feature::Started) {
            let bounds = self.bound.of(cx, self.free, &[0; 4], self.unplaced);
            for (objective, bound) in cx.objectives.clone().into_iter().zip(bounds) {
                cx.raise_bound(objective, bound);
            }
        }
        cx.shop.fill_order(self.order, cx.shop.job_ids());
        sort_by_key(self.order, |job| self.bound.rank(JobId(job)));
        cx.shop.put_started_first(self.order);
        cx.evaluate_and_offer(self.order);
        cx.evaluation_work() + self.bound.work(&cx.shop, jobs)
    }

    /// Puts `job` after the prefix, and goes on from there if that may lead anywhere.
    fn try_job(&mut self, cx: &mut Context, job: JobId) -> Work {
        let depth = self.depth;
        let at = self.order.iter().position(|&other| other == job.0).unwrap_or(depth);
        self.order.swap(depth, at);
        let (mut work, unplaced) = (Self::timing_work(cx), self.unplaced & !only(job));
        // Started operations need not keep to the times from which a bound is made.
        let started_remain =
            cx.shop.has(Feature::Started) && members(unplaced).any(|it| cx.shop.has_started(it));
        cx.evaluations += 1;
        let Some(values) = self.append(cx, job) else {
            let shop = &cx.shop;
            let contradicts_started =
                shop.has_started(job) || (started_remain && !shop.has(Feature::Skips));
            self.may_have_missed |=
                shop.is(Kind::NoWait) && shop.has(Feature::Calendars) && !contradicts_started;
            return work;
        };
        if unplaced == 0 {
            cx.offer(values, self.order);
            return work;
        }
        self.keep_machines(cx, depth + 1);
        if started_remain || self.survives(cx, job, &values, &mut work) {
            self.depth += 1;
            self.unplaced = unplaced;
            (self.untried[depth + 1], self.values[depth + 1]) = (unplaced, values);
        }
        work
    }

    /// Whether the prefix with `job` appended passes both the bound and the dominance test.
    fn survives(&mut self, cx: &mut Context, job: JobId, values: &Values, work: &mut Work) -> bool {
        let unplaced = self.unplaced & !only(job);
        let bound = self.bound.of(cx, self.free, values, unplaced);
        *work += self.bound.work(&cx.shop, unplaced.count_ones() as usize);
        // Of a maximum, only what passes the bound can tell two prefixes apart.
        let is_sum = |k: usize| cx.objectives.get(k).is_some_and(|it| it.is_sum());
        let label = core::array::from_fn(|k| if is_sum(k) { values[k] } else { bound[k] });
        // And a machine gains nothing by being free before any job can reach it, unless it sets up.
        let free = if cx.shop.has(Feature::Setups) { &*self.free } else { self.bound.heads() };
        cx.archive.admits(&bound) && self.dominance.admits(cx, unplaced, job, free, &label, work)
    }

    /// Times `job` after the prefix. Returns the values so far, or `None` if it has no place.
    fn append(&self, cx: &mut Context, job: JobId) -> Option<Values> {
        let machines = bytemuck::cast_slice_mut(cx.decoder.state.machines);
        machines.copy_from_slice(&self.machines[self.depth * machines.len()..][..machines.len()]);
        cx.decoder.measures = Measures::default();
        cx.decoder.place_job(&cx.shop, job, &mut None)?;
        let (old, own) = (&self.values[self.depth], cx.select(&cx.decoder.measures));
        let combine = |k: usize| cx.objectives.get(k).map_or(0, |it| it.combine(old[k], own[k]));
        Some(core::array::from_fn(combine))
    }

    /// Records the decoder's machines as those after `length` jobs.
    fn keep_machines(&mut self, cx: &Context, length: usize) {
        let words = bytemuck::cast_slice(cx.decoder.state.machines);
        self.machines[length * words.len()..][..words.len()].copy_from_slice(words);
        for (free, machine) in self.free.iter_mut().zip(&*cx.decoder.state.machines) {
            *free = machine.free;
        }
    }

    fn timing_work(cx: &Context) -> Work {
        let shop = &cx.shop;
        (4 * shop.machines + 2 * shop.jobs + 16) as Work + cx.evaluation_work() / shop.jobs as Work
    }
}
