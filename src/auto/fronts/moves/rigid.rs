//! Moves in a no-wait shop, where a move only shifts a few runs of jobs in time.
//!
//! The makespan and the flowtime of a move take constant time. The maximum tardiness takes a look
//! at the jobs that are passed, and the sums of tardiness at each job.

use core::ops::Range;

use super::{Ask, Valued};
use crate::arena::Arena;
use crate::auto::no_wait::Delays;
use crate::harmony::Note;
use crate::options::Options;
use crate::persist::persist;
use crate::problem::{Cost, Objective, Time, Work};
use crate::schedule::Instance;

const SUMS_OF_LATENESS: [Objective; 2] = [Objective::TotalTardiness, Objective::TardyJobs];

/// The front part of a sequence: its last job, when that starts, and the values so far.
struct Tally {
    last: usize,
    start: Time,
    flowtime: Cost,
    latest: Time,
    tardiness: Cost,
    tardy: Cost,
}

pub(super) struct Rigid<'a> {
    pub delays: Delays<'a>,
    /// By place: the job's start, its end less its due date, and its weight.
    starts: &'a mut [Time],
    lateness: &'a mut [Time],
    weights: &'a mut [i32],
    /// By place: the weight and the flowtime of the jobs before it.
    before: &'a mut [[Cost; 2]],
    /// By place: the greatest tardiness before it, and the greatest lateness from it on.
    latest_before: &'a mut [Time],
    latest_from: &'a mut [Time],
}
persist!(struct Rigid<'_> { delays, starts, lateness, weights, before, latest_before, latest_from });

impl<'a> Rigid<'a> {
    pub fn carve(shop: &Instance, options: &Options, arena: &mut Arena<'a>) -> Self {
        Self {
            delays: Delays::carve(shop, options, arena),
            before: arena.take(shop.jobs + 1),
            latest_before: arena.take(shop.jobs + 1),
            latest_from: arena.take(shop.jobs),
            starts: arena.take(shop.jobs),
            lateness: arena.take(shop.jobs),
            weights: arena.take(shop.jobs),
        }
    }

    pub fn most_work(shop: &Instance, batch: usize) -> Work {
        let (jobs, look_up) = (shop.jobs as Work, Delays::most_work(shop));
        (jobs + 1) * (2 * look_up + 3) + batch as Work * (4 * look_up + 8 + jobs / 2)
    }

    /// Times the jobs from the place `known` on.
    pub fn time(&mut self, shop: &Instance, order: &[Note], known: usize) -> Work {
        for place in known..order.len() {
            let job = usize::from(order[place]);
            let (last, start) = place
                .checked_sub(1)
                .map_or((shop.jobs, 0), |last| (order[last].into(), self.starts[last]));
            self.starts[place] = start + self.delays.between(shop, last, job);
            let (end, weight) =
                (self.starts[place] + self.delays.total(shop, job), shop.weight_of(job));
            (self.lateness[place], self.weights[place]) = (end - shop.due_of(job), weight as i32);
            let [weights, flowtime] = self.before[place];
            self.before[place + 1] = [weights + weight, flowtime + weight * Cost::from(end)];
            self.latest_before[place + 1] = self.latest_before[place].max(self.lateness[place]);
        }
        if known >= order.len() {
            return 0;
        }
        let mut latest = Time::MIN;
        for (from, &late) in self.latest_from.iter_mut().zip(&*self.lateness).rev() {
            latest = latest.max(late);
            *from = latest;
        }
        (order.len() - known) as Work * (2 * self.delays.work(shop) + 2) + order.len() as Work
    }

    pub fn value(&self, ask: &Ask, values: &mut [Valued]) -> Work {
        let Ask { shop, objectives, order, moves, .. } = *ask;
        let (from, length) = (moves.from, order.len());
        let sums = objectives.iter().any(|objective| SUMS_OF_LATENESS.contains(objective));
        let mut scanned = 0;
        for (valued, to) in values.iter_mut().zip(moves.first..) {
            let (low, high) = (from.min(to), from.max(to));
            let runs = match (moves.swap, from < to) {
                (true, _) => [to..to + 1, from + 1..to, from..from + 1],
                (false, true) => [from + 1..to + 1, from..from + 1, 0..0],
                (false, false) => [from..from + 1, to..from, 0..0],
            };
            let mut tally = self.tally_before(order, low, shop.jobs);
            if sums {
                self.add_sums(&mut tally, 0..low, 0);
            }
            for run in runs.into_iter().filter(|run| !run.is_empty()) {
                let latest = self.lateness[run.clone()].iter().fold(Time::MIN, |a, &b| a.max(b));
                self.add(&mut tally, ask, run, latest, sums);
            }
            if high + 1 < length {
                self.add(&mut tally, ask, high + 1..length, self.latest_from[high + 1], sums);
            }
            let makespan = tally.start + self.delays.total(shop, tally.last);
            for (value, objective) in valued.values.iter_mut().zip(objectives) {
                *value = match objective {
                    Objective::Makespan => makespan.into(),
                    Objective::TotalFlowtime => tally.flowtime,
                    Objective::MaxTardiness => tally.latest.into(),
                    Objective::TotalTardiness => tally.tardiness,
                    Objective::TardyJobs => tally.tardy,
                    _ => 0,
                };
            }
            scanned += if sums { length / 2 } else { (high - low) / 4 };
        }
        moves.count as Work * (4 * self.delays.work(shop) + 8) + scanned as Work
    }

    /// The jobs before `place`, but for the sums of their lateness. `none` stands for no job.
    #[cfg_attr(not(small), inline(always))]
    fn tally_before(&self, order: &[Note], place: usize, none: usize) -> Tally {
        let (last, start) =
            place.checked_sub(1).map_or((none, 0), |last| (order[last].into(), self.starts[last]));
        let (flowtime, latest) = (self.before[place][1], self.latest_before[place]);
        Tally { last, start, flowtime, latest, tardiness: 0, tardy: 0 }
    }

    /// Appends the jobs at `places`, whose greatest lateness is now `latest`.
    #[cfg_attr(not(small), inline(always))]
    fn add(&self, tally: &mut Tally, ask: &Ask, places: Range<usize>, latest: Time, sums: bool) {
        let (first, last) = (places.start, places.end - 1);
        let delay = self.delays.between(ask.shop, tally.last, ask.order[first].into());
        let later = tally.start + delay - self.starts[first];
        let ([weight_from, flowtime_from], [weight_to, flowtime_to]) =
            (self.before[first], self.before[last + 1]);
        tally.flowtime +=
            flowtime_to - flowtime_from + (weight_to - weight_from) * Cost::from(later);
        tally.latest = tally.latest.max(latest + later);
        (tally.last, tally.start) = (ask.order[last].into(), self.starts[last] + later);
        if sums {
            self.add_sums(tally, places, later);
        }
    }

    /// Counts the late jobs at `places`, each `later` than it is now.
    #[inline]
    fn add_sums(&self, tally: &mut Tally, places: Range<usize>, later: Time) {
        let (mut tardiness, mut tardy) = (0, 0);
        for (&late, &weight) in self.lateness[places.clone()].iter().zip(&self.weights[places]) {
            let (late, weight) = ((late + later).max(0) as u32, weight as u32);
            tardiness += u64::from(late) * u64::from(weight);
            tardy += u64::from(if late > 0 { weight } else { 0 });
        }
        tally.tardiness += tardiness as Cost;
        tally.tardy += tardy as Cost;
    }
}
