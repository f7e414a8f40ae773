//! The cost that a walk minimises: an aim's weighted sum, smoothed where it has plateaus.

use core::num::Wrapping;

use crate::harmony::Weights;
use crate::persist::persist;
use crate::problem::{Cost, Objective, Time};
use crate::schedule::Instance;

/// It only guides, while the archive judges exactly, so at the limits of size it may wrap round.
pub(super) type Score = Wrapping<Cost>;

#[cfg_attr(not(small), inline(always))]
pub(super) fn score(number: impl Into<Cost>) -> Score {
    Wrapping(number.into())
}

/// What a tick counts at least, so that the weight of load can be a fraction of it.
const RESOLUTION: Cost = 16;

/// The weight of each objective, for a tick.
#[derive(Default)]
pub(super) struct Guide {
    makespan: Cost,
    max_tardiness: Cost,
    flowtime: Cost,
    tardiness: Cost,
    /// A tardy job counts as `ramp` ticks at once, and as up to `ramp` more as it gets later. So a
    /// job that is nearly on time is drawn forward, and a hopeless one is free to wait.
    tardy: Cost,
    ramp: Cost,
    pub setup: Cost,
    /// Of a tick of any machine's time. It fades as a run cools; until then it keeps the walk from
    /// filling its slack with slow machines and long setups.
    pub load: Cost,
    /// The order of magnitude of what one move changes.
    pub scale: Cost,
    /// The time of a typical operation.
    pub time: Cost,
    /// A job that every move should give a new way, if the walk has such moves.
    pub focus: Option<usize>,
}
persist!(struct Guide { makespan, max_tardiness, flowtime, tardiness, tardy, ramp, setup, load, scale, time, focus });

/// The greatest end and tardiness of the jobs so far.
#[derive(Clone, Copy, Default, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
pub(super) struct Peaks {
    end: Cost,
    late: Cost,
}

impl Peaks {
    /// Of all jobs, which end at `ends`.
    pub fn of(shop: &Instance, ends: &[Time]) -> Self {
        let mut peaks = Self::default();
        ends.iter().enumerate().for_each(|(job, &end)| peaks.add(shop, job, end));
        peaks
    }
    #[cfg_attr(not(small), inline(always))]
    pub fn add(&mut self, shop: &Instance, job: usize, end: Time) {
        self.end = self.end.max(end.into());
        self.late = self.late.max(lateness(shop, job, end));
    }
}

#[cfg_attr(not(small), inline(always))]
fn lateness(shop: &Instance, job: usize, end: Time) -> Cost {
    Cost::from(end) - Cost::from(shop.due_of(job))
}

impl Guide {
    /// `time` and `weight` are those of a typical operation and job.
    pub fn new(aim: &Weights, objectives: &[Objective], time: Cost, weight: Cost) -> Self {
        let mut guide = Self { ramp: 4 * time, time, ..Self::default() };
        let tick = if objectives.contains(&Objective::TardyJobs) { 2 * guide.ramp } else { 1 };
        let (tick, factors) = (tick * RESOLUTION, aim.factors.iter());
        for (objective, &factor) in objectives.iter().zip(factors) {
            let each = factor.wrapping_mul(tick);
            match objective {
                Objective::Makespan => guide.makespan = each,
                Objective::MaxTardiness => guide.max_tardiness = each,
                Objective::TotalFlowtime => guide.flowtime = each,
                Objective::TotalTardiness => guide.tardiness = each,
                Objective::TardyJobs => guide.tardy = factor * RESOLUTION,
                Objective::TotalSetup | Objective::Cost => guide.setup = each,
            }
        }
        let sums = score(guide.flowtime) + score(guide.tardiness) + score(guide.tardy);
        let others = score(guide.makespan) + score(guide.max_tardiness) + (score(guide.setup) >> 1);
        let slope = sums * score(weight) + (others >> 2);
        guide.scale = (slope * score(time)).0.clamp(1, 1 << 44);
        guide
    }

    /// Sets the weight of load for a `temperature`, which is in 256ths.
    pub fn follow(&mut self, temperature: Cost) {
        self.load = if self.is_timed() { temperature / self.ramp / 64 } else { 0 };
    }

    /// Whether it matters when jobs end.
    pub fn is_timed(&self) -> bool {
        self.makespan | self.max_tardiness | self.flowtime | self.tardiness | self.tardy != 0
    }

    /// What `job` adds to the objectives that are sums, if it ends at `end`.
    #[cfg_attr(not(small), inline(always))]
    pub fn job_cost(&self, shop: &Instance, job: usize, end: Time) -> Score {
        let late = lateness(shop, job, end).max(0);
        let tardy = if late > 0 { self.ramp + late.min(self.ramp) } else { 0 };
        let cost = score(self.flowtime) * score(end)
            + score(self.tardiness) * score(late)
            + score(self.tardy) * score(tardy);
        cost * score(shop.weight_of(job))
    }

    /// What a tick more adds to [`job_cost`](Self::job_cost).
    #[inline]
    pub fn job_slope(&self, shop: &Instance, job: usize, end: Time) -> Score {
        let late = lateness(shop, job, end);
        let slope = score(self.flowtime)
            + score(if late > 0 { self.tardiness } else { 0 })
            + score(if late > 0 && late <= self.ramp { self.tardy } else { 0 });
        slope * score(shop.weight_of(job))
    }

    /// How much later than `end` a job can end at little or no cost, and what each tick then costs.
    #[inline]
    pub fn leeway(&self, shop: &Instance, job: usize, end: Time) -> (Time, Score) {
        let (early, by_due) =
            (-lateness(shop, job, end), score(self.tardiness) + score(self.tardy) * score(4));
        if early >= 0 && by_due.0 > self.flowtime {
            (early.min(Time::MAX.into()) as Time, by_due * score(shop.weight_of(job)))
        } else {
            (0, self.job_slope(shop, job, end))
        }
    }

    /// What a tick more of every maximum costs.
    pub fn peak_weight(&self) -> Score {
        score(self.makespan) + score(self.max_tardiness)
    }

    /// How much later than `end` a job can end before the maximum that counts most rises.
    #[inline]
    pub fn peak_leeway(&self, shop: &Instance, job: usize, end: Time, peaks: &Peaks) -> Time {
        let leeway = if self.makespan > self.max_tardiness {
            peaks.end - Cost::from(end)
        } else {
            peaks.late - lateness(shop, job, end)
        };
        if self.peak_weight().0 == 0 { Time::MAX } else { leeway.min(Time::MAX.into()) as Time }
    }

    /// The cost of the objectives that are maxima.
    #[inline]
    pub fn peak_cost(&self, peaks: &Peaks) -> Score {
        score(self.makespan) * score(peaks.end) + score(self.max_tardiness) * score(peaks.late)
    }

    /// What a tick more of `job` adds to [`peak_cost`](Self::peak_cost). A peak is struck from
    /// `peaks` by the first job that is found to make it.
    #[inline]
    pub fn peak_slope(&self, shop: &Instance, job: usize, end: Time, peaks: &mut Peaks) -> Score {
        let mut slope = score(0);
        if peaks.end == Cost::from(end) {
            (slope, peaks.end) = (score(self.makespan), -1);
        }
        if peaks.late > 0 && peaks.late == lateness(shop, job, end) {
            (slope, peaks.late) = (slope + score(self.max_tardiness), 0);
        }
        slope
    }
}
