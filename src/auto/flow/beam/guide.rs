//! The guide function, which ranks partial sequences.
//!
//! A node's score is a weighted sum whose weights change from level to level:
//!
//! - each machine's *idle time* so far, weighing most where the machine is close to the bound;
//! - the *bound* for the makespan, or the sum of the ends for the flowtime;
//! - the *gap penalty*: a machine that ends only just after the one before it will soon be idle;
//! - the *prices* of the jobs placed, which stop the search from using up the convenient jobs
//!   first. As in Johnson's rule, a job that is short early and long late is cheap at the front.

use super::node::FlowNode;
use super::slots::LaneScale;
use crate::arena::Arena;
use crate::auto::flow::params::{
    BLOCKING_GUIDE, FLOWTIME_GUIDE, GuideCoefficients, IDLE_PER_JOB, MAKESPAN_GUIDE,
};
use crate::auto::flow::times::{TimeMatrix, square_root};
use crate::persist::persist;
use crate::problem::{Ids, JobId, Objective, PLANT, Time};
use crate::schedule::{Instance, RULED_KERNELS};
use crate::simd::Lane;

#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) enum FlowObjective {
    #[default]
    Makespan,
    Flowtime,
    /// With due dates d, it differs by a constant from the sum of max(end, d). So it is searched as a
    /// flowtime in which no job ends before it is due.
    Tardiness,
}

impl FlowObjective {
    /// Only the general searches have another objective, so without them the compiler drops its code.
    #[cfg_attr(not(small), inline(always))]
    pub fn is_makespan(self) -> bool {
        !RULED_KERNELS || self == Self::Makespan
    }

    pub fn objective(self) -> Objective {
        match self {
            Self::Flowtime if RULED_KERNELS => Objective::TotalFlowtime,
            Self::Tardiness if RULED_KERNELS => Objective::TotalTardiness,
            _ => Objective::Makespan,
        }
    }

    #[cfg_attr(not(small), inline(always))]
    pub fn has_due_dates(self) -> bool {
        RULED_KERNELS && self == Self::Tardiness
    }

    /// The end from which on `job` adds to a sum.
    pub fn due(self, shop: &Instance, job: JobId) -> Time {
        if self.has_due_dates() { shop.due(job) } else { 0 }
    }
}

/// Factors, in 16ths, by which one beam search's weights differ from the next.
#[derive(Clone, Copy, Default)]
pub(crate) struct GuideFactors {
    /// On the weight of the bound, or of the ends.
    pub bound: u32,
    pub price: u32,
    /// On the distance from the bound within which idle time weighs.
    pub range: u32,
}
persist!(struct GuideFactors { bound, price, range });

#[derive(Default)]
pub(super) struct BeamGuide<'a> {
    pub objective: FlowObjective,
    is_blocking: bool,
    /// The mean processing time in 256ths, and each side's mean price.
    mean: u64,
    mean_prices: [i64; 2],
    factors: GuideFactors,
    /// The jobs of the segment, and those after it.
    length: usize,
    following: usize,
    /// In the units of the lanes.
    pub safe_gap: u32,
    /// All weights are in 65,536ths. These are for each machine's idle time, as words for splatting.
    pub weights: &'a mut [u32],
    pub bound_weight: u32,
    pub end_weight: u32,
    pub gap_weight: u32,
    pub price_weight: u32,
}
persist!(struct BeamGuide<'_> { factors, length, following, weights, bound_weight, end_weight, gap_weight, price_weight } skip { objective, is_blocking, mean, mean_prices, safe_gap });

/// The profile's value on each of `machines`, in 256ths of its coefficients' unit.
fn profile([a, b, c]: [i32; 3], machines: usize) -> impl Iterator<Item = i32> {
    let branch = (2 << 16) / (machines as i32 - 1).max(1);
    (0..machines as i32).map(move |k| {
        let u = (k * branch - (1 << 16)) >> 8;
        (a << 8) + b * u + ((c * u * u) >> 8)
    })
}

/// `dividend / divisor`, for which a 32-bit processor then needs no signed long division.
fn quotient(dividend: i64, divisor: usize) -> i64 {
    let size = (dividend.unsigned_abs() / divisor as u64) as i64;
    if dividend < 0 { -size } else { size }
}

impl<'a> BeamGuide<'a> {
    pub fn carve(times: TimeMatrix, objective: FlowObjective, arena: &mut Arena<'a>) -> Self {
        Self {
            objective,
            is_blocking: times.is_blocking(),
            weights: arena.take(times.machines),
            ..Self::default()
        }
    }

    #[inline(always)]
    fn coefficients(&self) -> &'static GuideCoefficients {
        if PLANT && self.is_blocking {
            &BLOCKING_GUIDE
        } else if self.objective.is_makespan() {
            &MAKESPAN_GUIDE
        } else {
            &FLOWTIME_GUIDE
        }
    }

    pub fn prepare(&mut self, times: TimeMatrix, scale: LaneScale) {
        self.mean = times.mean();
        let safe_gap = self.mean * u64::from(self.coefficients().safe_gap * 256 / 100);
        self.safe_gap = scale.weighted(safe_gap).clamp(1, 0xffff) as u32;
        for job in Ids::new(0..times.jobs) {
            let prices = self.raw_prices(times.row(job));
            (0..2).for_each(|side| self.mean_prices[side] += prices[side]);
        }
        self.mean_prices = self.mean_prices.map(|sum| quotient(sum, times.jobs));
    }

    /// The ends at which a sequence grows.
    #[cfg_attr(not(small), inline(always))]
    pub fn sides(&self) -> usize {
        if self.objective.is_makespan() { 2 } else { 1 }
    }

    pub fn begin(&mut self, factors: GuideFactors, length: usize, following: usize) {
        (self.factors, self.length, self.following) = (factors, length, following);
    }

    /// In 256ths of a tick.
    fn raw_prices(&self, row: &[Time]) -> [i64; 2] {
        let fit = self.coefficients();
        let (m, last) = (row.len(), i64::from(fit.last_price << 8));
        let mut prices = [row[m - 1], row[0]].map(|time| last * m as i64 * i64::from(time));
        for (k, factor) in profile(fit.price_profile, m).enumerate() {
            prices[0] += i64::from(factor) * i64::from(row[k]);
            prices[1] += i64::from(factor) * i64::from(row[m - 1 - k]);
        }
        prices.map(|price| quotient(price, 100 * m))
    }

    /// A job's price at the front and at the back, in the units of the lanes. The average job
    /// costs one mean time on either side, so that the sides compete fairly and no price is negative.
    pub fn prices(&self, row: &[Time], scale: LaneScale) -> [u32; 2] {
        let prices = self.raw_prices(row);
        [0, 1].map(|side| {
            let above =
                (prices[side] - self.mean_prices[side]) * i64::from(self.factors.price) / 16;
            scale.weighted(((above + self.mean as i64).max(0) as u64) << 8).min(0xffff) as u32
        })
    }

    /// Sets the weights for the children of the level `depth`, from a good node near it.
    pub fn set_weights(&mut self, best: &FlowNode, depth: usize) {
        let (m, left) = (self.weights.len(), self.length.saturating_sub(depth + 1) as u32);
        let fit = self.coefficients();
        // Idle time and the bound, or the ends, share a weight of one. Prices fade, in 4,096ths,
        // as the jobs run out.
        let (idle, fading) = if self.objective.is_makespan() {
            let share = (left << 12) / self.length as u32;
            let idle = if left == 0 { 0 } else { (0xffff << 4) / (16 + self.factors.bound) };
            self.bound_weight = 0xffff - idle;
            (idle, (share * square_root(share << 12)) >> 12)
        } else {
            let waiting = left + self.following as u32;
            let share = (waiting << 12) / (self.length + self.following) as u32;
            let factor = self.factors.bound;
            self.end_weight = 0xffff * factor / (IDLE_PER_JOB * waiting + factor);
            (0xffff - self.end_weight, square_root(share << 12))
        };
        self.price_weight = (idle * fading) >> 12;
        let coming = left + if self.objective.is_makespan() { 0 } else { self.following as u32 };
        let penalty = u64::from(idle) * u64::from(fit.gap_penalty * coming / (coming + 2)) * 655;
        self.gap_weight = (penalty / (m as u64 * u64::from(self.safe_gap))).min(0xffff) as u32;

        let range = fit.range * self.factors.range * square_root((left + 1) << 8);
        let range = (self.mean * u64::from(range) / (100 << 16)).max(1);
        let (bound, mut sum) = (best.bound() as u32, 0);
        let machines = self.weights.iter_mut().zip(&*best.loads);
        for ((weight, &load), factor) in machines.zip(profile(fit.idle_profile, m)) {
            let closeness = ((range << 10) / (range + u64::from(bound - load))) as u32;
            *weight = ((((closeness * closeness) >> 8) * (factor.max(512) as u32 >> 6)) >> 6) + 1;
            sum += *weight;
        }
        for weight in &mut *self.weights {
            *weight = <u16 as Lane>::repeat(*weight * (idle >> 1) / sum * 2);
        }
    }

    /// The node's score apart from its gap penalty, in the units of the lanes.
    #[cfg_attr(not(small), inline(always))]
    pub fn score(&self, node: &FlowNode, bound: Time, scale: LaneScale) -> i64 {
        let loads = node.loads.iter().zip(&*self.weights);
        let idle: u64 =
            loads.map(|(&load, &word)| u64::from(load) * u64::from(word & 0xffff)).sum();
        let ends = node.flowtime() + u64::from(node.heads[node.heads.len() - 1]);
        let weighted =
            idle + bound as u64 * u64::from(self.bound_weight) + ends * u64::from(self.end_weight);
        let prices = u64::from(node.sums[0]) * u64::from(self.price_weight);
        scale.weighted(weighted) + (prices >> 16) as i64
    }

    /// The penalty that the lanes would find in the `gaps` of a side that does not grow.
    #[cfg_attr(not(small), inline(always))]
    pub fn gap_penalty(&self, gaps: &[u32]) -> u32 {
        let shortfall = |&word: &u32| self.safe_gap.saturating_sub(word & 0xffff);
        let squares: u32 = gaps.iter().map(|gap| (shortfall(gap) * shortfall(gap)) >> 16).sum();
        (squares.min(0xffff) * self.gap_weight) >> 16
    }
}
