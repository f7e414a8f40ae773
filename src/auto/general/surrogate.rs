//! The surrogate objective that annealing minimises: a weighted sum of the objectives, smoothed where
//! it has plateaus.

use core::num::Wrapping;

use super::params::{LOAD_DIVISOR, TARDY_RAMP};
use crate::harmony::Weights;
use crate::persist::persist;
use crate::problem::{Cost, JobId, Objective, Time};
use crate::schedule::Instance;

/// It only steers, while the archive judges exactly, so at the limits of size it may wrap round.
pub(super) type Score = Wrapping<Cost>;

#[cfg_attr(not(small), inline(always))]
pub(super) fn score(number: impl Into<Cost>) -> Score {
    Wrapping(number.into())
}

/// The bits of the heaviest objective's weight, which leave the others and the load fine fractions of
/// it, and those of a whole score.
const WEIGHT_BITS: u32 = 14;
const SCORE_BITS: u32 = 57;

/// The weight of each objective, for a tick.
#[derive(Default)]
pub(super) struct Surrogate {
    makespan: Cost,
    max_tardiness: Cost,
    flowtime: Cost,
    tardiness: Cost,
    /// A tardy job counts as `ramp` ticks at once, and as up to `ramp` more as it gets later. So a
    /// job that is nearly on time is drawn forward, and a hopeless one is free to wait.
    tardy: Cost,
    ramp: Cost,
    pub setup: Cost,
    /// Of a tick of any machine's time. It fades as a run cools; until then it keeps the search from
    /// filling its slack with slow machines and long setups.
    pub load: Cost,
    /// The order of magnitude of what one move changes.
    pub scale: Cost,
    /// The time of a typical operation.
    pub time: Cost,
    /// A job that every move should reinsert, if the neighbourhood has such moves. It counts double, so that
    /// it moves up even before the others have made room.
    pub rush_order: Option<JobId>,
}
persist!(struct Surrogate { makespan, max_tardiness, flowtime, tardiness, tardy, ramp, setup, load, scale, time, rush_order });

/// The greatest end and tardiness of the jobs so far.
#[derive(Clone, Copy, Default, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
pub(super) struct Maxima {
    end: Cost,
    late: Cost,
}

impl Maxima {
    #[cfg_attr(not(small), inline(always))]
    pub fn add(&mut self, shop: &Instance, job: JobId, end: Time) {
        self.end = self.end.max(end.into());
        self.late = self.late.max(lateness(shop, job, end));
    }
}

#[cfg_attr(not(small), inline(always))]
fn lateness(shop: &Instance, job: JobId, end: Time) -> Cost {
    Cost::from(end) - Cost::from(shop.due(job))
}

impl Surrogate {
    /// The bits that the weight of a tick may have, so that no score of a likely schedule wraps round.
    pub fn headroom(shop: &Instance) -> u32 {
        let weights = shop.job_ids().map(|job| shop.weight(job)).sum::<Cost>();
        let overdue = shop.due.iter().fold(0, |overdue, &due| overdue.max(-Cost::from(due)));
        let span = Cost::from(shop.open_horizon) + overdue;
        SCORE_BITS.saturating_sub((weights + 1).ilog2() + (span + 1).ilog2()).clamp(1, WEIGHT_BITS)
    }

    /// `time` and `weight` are those of a typical operation and job.
    pub fn new(
        weights: &Weights,
        objectives: &[Objective],
        (time, weight): (Cost, Cost),
        headroom: u32,
    ) -> Self {
        let mut surrogate = Self { ramp: TARDY_RAMP * time, time, ..Self::default() };
        // A tardy job counts as two ramps of ticks.
        let per_tick = |objective, factor: Cost| {
            let ticks = if objective == Objective::TardyJobs { 1 } else { 2 * TARDY_RAMP * time };
            factor as u128 * ticks as u128
        };
        let each = || {
            objectives.iter().zip(&weights.factors).map(|(&it, &factor)| (it, per_tick(it, factor)))
        };
        let heaviest = each().fold(1, |heaviest, (_, weight)| heaviest.max(weight));
        for (objective, weight) in each() {
            let weight = ((weight << headroom) / heaviest) as Cost;
            match objective {
                Objective::Makespan => surrogate.makespan = weight,
                Objective::MaxTardiness => surrogate.max_tardiness = weight,
                Objective::TotalFlowtime => surrogate.flowtime = weight,
                Objective::TotalTardiness => surrogate.tardiness = weight,
                Objective::TardyJobs => surrogate.tardy = weight,
                Objective::TotalSetup => surrogate.setup = weight,
                Objective::Cost | Objective::EarlinessTardiness | Objective::Changes => {}
            }
        }
        let sums = score(surrogate.flowtime) + score(surrogate.tardiness) + score(surrogate.tardy);
        let others = surrogate.max_weight() + (score(surrogate.setup) >> 1);
        let slope = sums * score(weight) + (others >> 2);
        surrogate.scale = (slope * score(time)).0.clamp(1, 1 << 44);
        surrogate
    }

    /// Sets the weight of load for a `temperature`, which is in 256ths.
    pub fn set_load_weight(&mut self, temperature: Cost) {
        self.load = if self.is_timed() { temperature / self.ramp / LOAD_DIVISOR } else { 0 };
    }

    /// Whether it matters when jobs end.
    pub fn is_timed(&self) -> bool {
        self.makespan | self.max_tardiness | self.flowtime | self.tardiness | self.tardy != 0
    }

    #[cfg_attr(not(small), inline(always))]
    fn weight(&self, shop: &Instance, job: JobId) -> Score {
        score(shop.weight(job) << u32::from(self.rush_order == Some(job)))
    }

    /// What `job` adds to the objectives that are sums, if it ends at `end`.
    #[cfg_attr(not(small), inline(always))]
    pub fn job_cost(&self, shop: &Instance, job: JobId, end: Time) -> Score {
        let late = lateness(shop, job, end).max(0);
        let tardy = if late > 0 { self.ramp + late.min(self.ramp) } else { 0 };
        let cost = score(self.flowtime) * score(end)
            + score(self.tardiness) * score(late)
            + score(self.tardy) * score(tardy);
        cost * self.weight(shop, job)
    }

    /// What a tick more adds to [`job_cost`](Self::job_cost).
    #[inline]
    pub fn job_slope(&self, shop: &Instance, job: JobId, end: Time) -> Score {
        let late = lateness(shop, job, end);
        let slope = score(self.flowtime)
            + score(if late > 0 { self.tardiness } else { 0 })
            + score(if late > 0 && late <= self.ramp { self.tardy } else { 0 });
        slope * self.weight(shop, job)
    }

    /// How much later than `end` a job can end at little or no cost, and what each tick then costs.
    #[inline]
    pub fn slack(&self, shop: &Instance, job: JobId, end: Time) -> (Time, Score) {
        let early = -lateness(shop, job, end);
        let by_due = score(self.tardiness) + score(self.tardy) * score(4);
        if early >= 0 && by_due.0 > self.flowtime {
            (early.min(Time::MAX.into()) as Time, by_due * self.weight(shop, job))
        } else {
            (0, self.job_slope(shop, job, end))
        }
    }

    /// What a tick more of every maximum costs.
    pub fn max_weight(&self) -> Score {
        score(self.makespan) + score(self.max_tardiness)
    }

    /// How much later than `end` a job can end before the maximum that counts most rises.
    #[inline]
    pub fn max_slack(&self, shop: &Instance, job: JobId, end: Time, maxima: &Maxima) -> Time {
        let slack = if self.makespan > self.max_tardiness {
            maxima.end - Cost::from(end)
        } else {
            maxima.late - lateness(shop, job, end)
        };
        if self.max_weight().0 == 0 { Time::MAX } else { slack.min(Time::MAX.into()) as Time }
    }

    /// The cost of the objectives that are maxima.
    #[inline]
    pub fn max_cost(&self, maxima: &Maxima) -> Score {
        score(self.makespan) * score(maxima.end) + score(self.max_tardiness) * score(maxima.late)
    }

    /// What a tick more of `job` adds to [`max_cost`](Self::max_cost). The first job that attains a
    /// maximum clears it in `maxima`, so that it counts once.
    #[inline]
    pub fn max_slope(&self, shop: &Instance, job: JobId, end: Time, maxima: &mut Maxima) -> Score {
        let mut slope = score(0);
        if maxima.end == Cost::from(end) {
            (slope, maxima.end) = (score(self.makespan), -1);
        }
        if maxima.late > 0 && maxima.late == lateness(shop, job, end) {
            (slope, maxima.late) = (slope + score(self.max_tardiness), 0);
        }
        slope
    }
}
