//! The sequences of one run of the flow-shop search, and their values with every weight one.

use core::ops::Range;

use super::beam::FlowObjective;
use super::rules::{FlowRules, is_plain};
use super::segment::FlowSegment;
use super::times::TimeMatrix;
use crate::arena::Arena;
use crate::harmony::{Note, single};
use crate::persist::persist;
use crate::problem::{Cost, JobId, Time, Work};
use crate::schedule::{Instance, RULED_KERNELS};
use crate::search::{Context, RuledPart};

pub(super) struct Trajectory<'a> {
    pub times: TimeMatrix<'a>,
    pub objective: FlowObjective,
    pub rules: RuledPart<'a, FlowRules<'a>>,
    pub current: &'a mut [Note],
    pub value: Cost,
    pub trial: &'a mut [Note],
    /// The best of this run, and the best value of all runs.
    pub run_best: &'a mut [Note],
    pub run_best_value: Cost,
    pub best_value: Cost,
    /// The work of this run, and how much of it came before its best.
    pub age: Work,
    pub age_at_best: Work,
}
persist!(struct Trajectory<'_> { rules, current, value, trial, run_best, run_best_value, best_value, age, age_at_best } skip { times, objective });

impl<'a> Trajectory<'a> {
    #[inline(always)]
    pub fn carve(
        shop: &Instance<'a>,
        objective: FlowObjective,
        compact: bool,
        arena: &mut Arena<'a>,
    ) -> Self {
        let times = TimeMatrix::of(shop);
        let (current, trial, run_best) =
            (arena.take(times.jobs), arena.take(times.jobs), arena.take(times.jobs));
        let (value, run_best_value, best_value) = (Cost::MAX, Cost::MAX, Cost::MAX);
        Self {
            times,
            objective,
            rules: RuledPart::carve(!is_plain(shop), arena, |arena| {
                FlowRules::carve(shop, compact, arena)
            }),
            current,
            value,
            trial,
            run_best,
            run_best_value,
            best_value,
            age: 0,
            age_at_best: 0,
        }
    }

    pub fn operations(&self) -> Work {
        (self.times.jobs * self.times.machines) as Work
    }

    /// The work of timing a whole order.
    pub fn timing_work(&self) -> Work {
        self.operations() * self.rules.get().map_or(1, FlowRules::operation_work)
    }

    /// The positions of the jobs that have not started.
    #[inline(always)]
    pub fn open(&self, shop: &Instance) -> Range<usize> {
        (if RULED_KERNELS { shop.started_job_count } else { 0 })..self.times.jobs
    }

    /// Makes `positions` of the trial the segment.
    pub fn select(
        &mut self,
        shop: &Instance,
        segment: &mut FlowSegment,
        positions: Range<usize>,
    ) -> Work {
        let Some(rules) = self.rules.get_mut() else {
            return segment.select(self.times, self.trial, positions);
        };
        rules.target = (self.value - 1).clamp(0, Time::MAX.into()) as Time;
        rules.select(shop, segment, self.trial, positions);
        self.timing_work()
    }

    /// `heads` is scratch, by machine.
    pub fn trial_makespan(&self, shop: &Instance, heads: &mut [Time]) -> Time {
        if let Some(rules) = self.rules.get() {
            return rules.heads(shop, self.trial, heads);
        }
        heads.fill(0);
        self.trial.iter().fold(0, |_, &job| self.times.append(heads, JobId(job), 0))
    }

    pub fn trial_value(&self, shop: &Instance, heads: &mut [Time]) -> Cost {
        if self.objective.is_makespan() {
            return self.trial_makespan(shop, heads).into();
        }
        heads.fill(0);
        let term = |job| {
            Cost::from(self.times.append(heads, job, 0)) - Cost::from(self.objective.due(shop, job))
        };
        self.trial.iter().map(|&job| JobId(job)).map(term).map(|term| term.max(0)).sum()
    }

    /// Makes the trial the current sequence, and offers it to the archive.
    pub fn move_to_trial(&mut self, cx: &mut Context, value: Cost) -> Work {
        self.current.copy_from_slice(self.trial);
        self.value = value;
        if value < self.run_best_value {
            self.run_best.copy_from_slice(self.trial);
            (self.run_best_value, self.age_at_best) = (value, self.age);
        }
        let may_enter = value < self.best_value || cx.objectives.len() > 1;
        self.best_value = self.best_value.min(value);
        if let Some(rules) = self.rules.get() {
            return cx.offer_makespan(&rules.working, value as Time, self.current);
        } else if self.times.is_blocking() {
            return self.times.jobs as Work / 8
                + if value < cx.archive.best() { cx.offer_sequence(self.current) } else { 0 };
        } else if !RULED_KERNELS || (cx.objectives.len() == 1 && self.objective.is_makespan()) {
            cx.offer(single(value), self.current);
        } else if may_enter {
            cx.evaluate_and_offer(self.current);
            return cx.evaluation_work();
        }
        self.times.jobs as Work / 8
    }

    /// Begins anew from the trial.
    pub fn start_from_trial(&mut self, cx: &mut Context, heads: &mut [Time]) -> Work {
        (self.run_best_value, self.age) = (Cost::MAX, 0);
        self.timing_work() + self.move_to_trial(cx, self.trial_value(&cx.shop, heads))
    }

    /// The archive's best point for the objective, and whether it beats all that this search has found.
    pub fn incumbent(&self, cx: &Context) -> (usize, bool) {
        if !RULED_KERNELS {
            return (0, cx.archive.best() < self.best_value);
        } else if let Some(rules) = self.rules.get() {
            return (0, Cost::from(rules.working.of(cx.archive.best() as Time)) < self.best_value);
        }
        let k = cx.objectives.iter().position(|&it| it == self.objective.objective()).unwrap_or(0);
        let point = (0..cx.archive.len()).min_by_key(|&it| cx.archive.values(it)[k]).unwrap_or(0);
        let unit = if self.objective.is_makespan() { 1 } else { cx.shop.weight(JobId(0)) };
        (point, cx.archive.values(point)[k] < self.best_value * unit)
    }

    /// Makes a trial from the jobs of `front` before `gap` and those of `back` behind it, and returns
    /// the positions between them, which hold the remaining jobs. It overwrites the current sequence.
    pub fn crossover(&mut self, [front, back]: [&[Note]; 2], gap: Range<usize>) -> Range<usize> {
        let is_placed = &mut *self.current;
        is_placed.fill(0);
        for (position, &job) in front[..gap.start].iter().enumerate() {
            (self.trial[position], is_placed[JobId(job)]) = (job, 1);
        }
        let (mut next, mut end) = (back.len(), back.len());
        for (position, &job) in back.iter().enumerate().rev() {
            if is_placed[JobId(job)] == 0 {
                next -= 1;
                self.trial[next] = job;
                end = if position >= gap.end { next } else { end };
            }
        }
        gap.start..end
    }
}
