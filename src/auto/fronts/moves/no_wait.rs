//! Moves in a no-wait shop, where a move only shifts a few runs of jobs in time.
//!
//! The makespan and the flowtime of a move take constant time. The maximum tardiness scans the
//! jobs that are passed, and the sums of tardiness scan every job.

use core::ops::Range;

use super::batch::{MoveBatch, MoveValue};
use crate::arena::Arena;
use crate::auto::no_wait::Delays;
use crate::harmony::Note;
use crate::options::Options;
use crate::persist::persist;
use crate::problem::Objective::*;
use crate::problem::{Cost, JobId, Time, Work};
use crate::schedule::Instance;

/// A prefix of an order: its last job, when that starts, and the values so far.
struct NoWaitPrefix {
    last: usize,
    start: Time,
    flowtime: Cost,
    max_late: Time,
    tardiness: Cost,
    tardy: Cost,
}

pub(super) struct NoWaitEvaluator<'a> {
    pub delays: Delays<'a>,
    /// By position: the job's start, its end less its due date, and its weight.
    starts: &'a mut [Time],
    lateness: &'a mut [Time],
    weights: &'a mut [i32],
    /// By position: the weight and the flowtime of the jobs before it.
    before: &'a mut [[Cost; 2]],
    /// By position: the greatest tardiness before it, and the greatest lateness from it on.
    max_late_before: &'a mut [Time],
    max_late_from: &'a mut [Time],
}
persist!(struct NoWaitEvaluator<'_> { delays, starts, lateness, weights, before, max_late_before, max_late_from });

impl<'a> NoWaitEvaluator<'a> {
    pub fn carve(shop: &Instance, options: &Options, arena: &mut Arena<'a>) -> Self {
        Self {
            delays: Delays::carve(shop, options, arena),
            before: arena.take(shop.jobs + 1),
            max_late_before: arena.take(shop.jobs + 1),
            max_late_from: arena.take(shop.jobs),
            starts: arena.take(shop.jobs),
            lateness: arena.take(shop.jobs),
            weights: arena.take(shop.jobs),
        }
    }

    pub fn piece_work(shop: &Instance, batch: usize) -> Work {
        let (jobs, look_up) = (shop.jobs as Work, Delays::most_work(shop));
        (jobs + 1) * (2 * look_up + 3) + batch as Work * (4 * look_up + 8 + jobs / 2)
    }

    /// Recomputes the times from the position `known` on.
    pub fn update(&mut self, shop: &Instance, order: &[Note], known: usize) -> Work {
        let arcs = self.delays.arcs(shop);
        for at in known..order.len() {
            let (job, prefix) = (JobId(order[at]), self.prefix_before(order, at, shop.jobs));
            let start = prefix.start + arcs.length(prefix.last, job.index());
            let (end, weight) = (start + arcs.length(job.index(), shop.jobs), shop.weight(job));
            let late = end - shop.due(job);
            (self.starts[at], self.lateness[at]) = (start, late);
            self.weights[at] = weight as i32;
            let [weights, flowtime] = self.before[at];
            self.before[at + 1] = [weights + weight, flowtime + weight * Cost::from(end)];
            self.max_late_before[at + 1] = prefix.max_late.max(late);
        }
        if known >= order.len() {
            return 0;
        }
        let mut max_late = Time::MIN;
        for (from, &late) in self.max_late_from.iter_mut().zip(&*self.lateness).rev() {
            max_late = max_late.max(late);
            *from = max_late;
        }
        (order.len() - known) as Work * (2 * arcs.work() + 2) + order.len() as Work
    }

    pub fn run(&self, batch: &MoveBatch, values: &mut [MoveValue]) -> Work {
        let MoveBatch { shop, objectives, order, moves, .. } = *batch;
        let (from, length, arcs) = (moves.from, order.len(), self.delays.arcs(shop));
        let sums = objectives.iter().any(|it| matches!(it, TotalTardiness | TardyJobs));
        let mut scanned = 0;
        for (value, to) in values.iter_mut().zip(moves.first..) {
            let (low, high) = (from.min(to), from.max(to));
            let rest = high + 1..length;
            let runs = match (moves.swap, from < to) {
                (true, _) => [to..to + 1, from + 1..to, from..from + 1, rest],
                (false, true) => [from + 1..to + 1, from..from + 1, 0..0, rest],
                (false, false) => [from..from + 1, to..from, 0..0, rest],
            };
            let mut prefix = self.prefix_before(order, low, shop.jobs);
            if sums {
                self.add_sums(&mut prefix, 0..low, 0);
            }
            for run in runs.into_iter().filter(|run| !run.is_empty()) {
                self.add(&mut prefix, batch, run, sums);
            }
            let makespan = prefix.start + arcs.length(prefix.last, shop.jobs);
            for (cost, objective) in value.values.iter_mut().zip(objectives) {
                *cost = match objective {
                    Makespan => makespan.into(),
                    TotalFlowtime => prefix.flowtime,
                    MaxTardiness => prefix.max_late.into(),
                    TotalTardiness => prefix.tardiness,
                    TardyJobs => prefix.tardy,
                    _ => 0,
                };
            }
            scanned += if sums { length / 2 } else { (high - low) / 4 };
        }
        moves.count as Work * (4 * arcs.work() + 8) + scanned as Work
    }

    /// The jobs before `at`, but for the sums of their lateness. `depot` stands for no job.
    #[cfg_attr(not(small), inline(always))]
    fn prefix_before(&self, order: &[Note], at: usize, depot: usize) -> NoWaitPrefix {
        let (last, start) =
            at.checked_sub(1).map_or((depot, 0), |last| (order[last].into(), self.starts[last]));
        let (flowtime, max_late) = (self.before[at][1], self.max_late_before[at]);
        NoWaitPrefix { last, start, flowtime, max_late, tardiness: 0, tardy: 0 }
    }

    /// Appends the jobs at the positions `run`. The sums of tardiness are kept only with `sums`.
    #[cfg_attr(not(small), inline(always))]
    fn add(&self, prefix: &mut NoWaitPrefix, batch: &MoveBatch, run: Range<usize>, sums: bool) {
        let (first, last) = (run.start, run.end - 1);
        let scan = || self.lateness[run.clone()].iter().fold(Time::MIN, |a, &b| a.max(b));
        let max_late =
            if run.end == self.starts.len() { self.max_late_from[first] } else { scan() };
        let delay = self.delays.arcs(batch.shop).length(prefix.last, batch.order[first].into());
        let shift = prefix.start + delay - self.starts[first];
        let (before, through) = (self.before[first], self.before[last + 1]);
        let [weight, flowtime] = [through[0] - before[0], through[1] - before[1]];
        prefix.flowtime += flowtime + weight * Cost::from(shift);
        prefix.max_late = prefix.max_late.max(max_late + shift);
        (prefix.last, prefix.start) = (batch.order[last].into(), self.starts[last] + shift);
        if sums {
            self.add_sums(prefix, run, shift);
        }
    }

    /// Counts the late jobs at `positions`, each moved by `shift`.
    #[inline]
    fn add_sums(&self, prefix: &mut NoWaitPrefix, positions: Range<usize>, shift: Time) {
        let (mut tardiness, mut tardy) = (0, 0);
        let weights = &self.weights[positions.clone()];
        for (&late, &weight) in self.lateness[positions].iter().zip(weights) {
            let (late, weight) = ((late + shift).max(0) as u32, weight as u32);
            tardiness += u64::from(late) * u64::from(weight);
            tardy += u64::from(if late > 0 { weight } else { 0 });
        }
        prefix.tardiness += tardiness as Cost;
        prefix.tardy += tardy as Cost;
    }
}
