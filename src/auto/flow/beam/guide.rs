//! Which partial sequences look promising.
//!
//! A node's score is a weighted sum whose weights change from level to level:
//!
//! - each machine's *idle time* so far, weighing most where the machine is close to the bound;
//! - the *bound* for the makespan, or the sum of the ends for the flowtime;
//! - the *pinch*: where a machine ends only just after the one before it, idle time is coming;
//! - the *prices* of the jobs placed, which stop the search from using up the convenient jobs
//!   first. As in Johnson's rule, a job that is short early and long late is cheap at the front.
//!
//! The coefficients were fitted on random instances of many sizes, and count in mean processing times.

use super::node::Node;
use super::slots::Scale;
use crate::arena::Arena;
use crate::auto::flow::{Times, root};
use crate::persist::persist;
use crate::problem::{Objective, Time};
use crate::schedule::GENERAL;
use crate::simd::Lane;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Goal {
    Makespan,
    Flowtime,
}

impl Goal {
    /// Only the general searches have another goal, so without them the compiler drops its code.
    #[cfg_attr(not(small), inline(always))]
    pub fn is_makespan(self) -> bool {
        !GENERAL || self == Self::Makespan
    }

    pub fn objective(self) -> Objective {
        if self.is_makespan() { Objective::Makespan } else { Objective::TotalFlowtime }
    }
}

/// Factors, in 16ths, by which one run differs from the next.
#[derive(Clone, Copy, Default)]
pub(crate) struct Style {
    /// On the weight of the bound, or of the ends.
    pub focus: u32,
    /// On the prices.
    pub thrift: u32,
    /// On the reach of the idle weights.
    pub reach: u32,
}
persist!(struct Style { focus, thrift, reach });

/// In hundredths. A *profile* is a + b·u + c·u², as u runs from −1 on the first machine to 1 on the last.
struct Coefficients {
    idle_profile: [i32; 3],
    price_profile: [i32; 3],
    /// A further price on the time of the machine that the job reaches last.
    last_price: i32,
    pinch: u32,
    /// The gap between two machines' ends below which it counts as pinched.
    comfort: u32,
    /// The distance from the bound at which a machine's weight falls to a quarter, for one job left.
    reach: u32,
}

const FOR_MAKESPAN: Coefficients = Coefficients {
    idle_profile: [100, 0, -40],
    price_profile: [-63, -270, 85],
    last_price: 12,
    pinch: 180,
    comfort: 305,
    reach: 80,
};
const FOR_FLOWTIME: Coefficients = Coefficients {
    idle_profile: [100, -105, 70],
    price_profile: [9, -6, 15],
    last_price: 2,
    pinch: 18,
    comfort: 165,
    reach: 350,
};

pub(super) struct Guide<'a> {
    goal: Goal,
    fit: &'static Coefficients,
    /// The mean processing time in 256ths, and each side's mean price.
    mean: u64,
    mean_prices: [i64; 2],
    style: Style,
    /// The jobs of the stretch, and those after it.
    length: usize,
    following: usize,
    /// In the units of the lanes.
    pub comfort: u32,
    /// All weights are in 65,536ths. These are for each machine's idle time, as words for splatting.
    pub weights: &'a mut [u32],
    pub bound_weight: u32,
    pub end_weight: u32,
    pub pinch_weight: u32,
    pub price_weight: u32,
}
persist!(struct Guide<'_> { style, length, following, weights, bound_weight, end_weight, pinch_weight, price_weight } skip { goal, fit, mean, mean_prices, comfort });

/// The profile's value on each of `machines`, in 256ths of its coefficients' unit.
fn profile([a, b, c]: [i32; 3], machines: usize) -> impl Iterator<Item = i32> {
    let step = (2 << 16) / (machines as i32 - 1).max(1);
    (0..machines as i32).map(move |k| {
        let u = (k * step - (1 << 16)) >> 8;
        (a << 8) + b * u + ((c * u * u) >> 8)
    })
}

/// `dividend / divisor`, for which a 32-bit processor then needs no signed long division.
fn quotient(dividend: i64, divisor: usize) -> i64 {
    let size = (dividend.unsigned_abs() / divisor as u64) as i64;
    if dividend < 0 { -size } else { size }
}

impl<'a> Guide<'a> {
    pub fn carve(times: Times, goal: Goal, arena: &mut Arena<'a>) -> Self {
        let fit = if goal.is_makespan() { &FOR_MAKESPAN } else { &FOR_FLOWTIME };
        Self {
            goal,
            fit,
            mean: 0,
            mean_prices: [0; 2],
            style: Style::default(),
            length: 0,
            following: 0,
            comfort: 0,
            weights: arena.take(times.machines),
            bound_weight: 0,
            end_weight: 0,
            pinch_weight: 0,
            price_weight: 0,
        }
    }

    pub fn prepare(&mut self, times: Times, scale: Scale) {
        self.mean = times.mean();
        self.comfort = scale
            .weighted(self.mean * u64::from(self.fit.comfort * 256 / 100))
            .clamp(1, 0xffff) as u32;
        for job in 0..times.jobs {
            let prices = self.raw_prices(times.row(job as _));
            (0..2).for_each(|side| self.mean_prices[side] += prices[side]);
        }
        self.mean_prices = self.mean_prices.map(|sum| quotient(sum, times.jobs));
    }

    /// The ends at which a sequence grows.
    #[cfg_attr(not(small), inline(always))]
    pub fn sides(&self) -> usize {
        if self.goal.is_makespan() { 2 } else { 1 }
    }

    pub fn begin(&mut self, style: Style, length: usize, following: usize) {
        (self.style, self.length, self.following) = (style, length, following);
    }

    /// In 256ths of a tick.
    fn raw_prices(&self, row: &[Time]) -> [i64; 2] {
        let (m, last) = (row.len(), i64::from(self.fit.last_price << 8));
        let mut prices = [row[m - 1], row[0]].map(|time| last * m as i64 * i64::from(time));
        for (k, factor) in profile(self.fit.price_profile, m).enumerate() {
            prices[0] += i64::from(factor) * i64::from(row[k]);
            prices[1] += i64::from(factor) * i64::from(row[m - 1 - k]);
        }
        prices.map(|price| quotient(price, 100 * m))
    }

    /// A job's price at the front and at the back, in the units of the lanes. The average job
    /// costs one mean time on either side, so that the sides compete fairly and no price is negative.
    pub fn prices(&self, row: &[Time], scale: Scale) -> [u32; 2] {
        let prices = self.raw_prices(row);
        [0, 1].map(|side| {
            let above = (prices[side] - self.mean_prices[side]) * i64::from(self.style.thrift) / 16;
            scale.weighted(((above + self.mean as i64).max(0) as u64) << 8).min(0xffff) as u32
        })
    }

    /// Sets the weights for the children of the level `depth`, from a good node near it.
    pub fn aim(&mut self, leader: &Node, depth: usize) {
        let (m, left) = (self.weights.len(), self.length.saturating_sub(depth + 1) as u32);
        // Idle time and the bound, or the ends, share a weight of one. Prices fade, in 4,096ths,
        // as the jobs run out.
        let (idle, fading) = if self.goal.is_makespan() {
            let share = (left << 12) / self.length as u32;
            let idle = if left == 0 { 0 } else { (0xffff << 4) / (16 + self.style.focus) };
            self.bound_weight = 0xffff - idle;
            (idle, (share * root(share << 12)) >> 12)
        } else {
            let waiting = left + self.following as u32;
            self.end_weight = 0xffff * self.style.focus / (21 * waiting + self.style.focus);
            (
                0xffff - self.end_weight,
                root((waiting << 12) / (self.length + self.following) as u32 * 4096),
            )
        };
        self.price_weight = (idle * fading) >> 12;
        let pinched = left + if self.goal.is_makespan() { 0 } else { self.following as u32 };
        let pinch = u64::from(idle) * u64::from(self.fit.pinch * pinched / (pinched + 2)) * 655;
        self.pinch_weight = (pinch / (m as u64 * u64::from(self.comfort))).min(0xffff) as u32;

        let reach = (self.mean
            * u64::from(self.fit.reach * self.style.reach * root((left + 1) << 8))
            / (100 << 16))
            .max(1);
        let (bound, mut sum) = (leader.bound() as u32, 0);
        for ((weight, &load), factor) in
            self.weights.iter_mut().zip(&*leader.loads).zip(profile(self.fit.idle_profile, m))
        {
            let closeness = ((reach << 10) / (reach + u64::from(bound - load))) as u32;
            *weight = ((((closeness * closeness) >> 8) * (factor.max(512) as u32 >> 6)) >> 6) + 1;
            sum += *weight;
        }
        self.weights
            .iter_mut()
            .for_each(|weight| *weight = <u16 as Lane>::repeat(*weight * (idle >> 1) / sum * 2));
    }

    /// The node's score apart from its pinches, in the units of the lanes.
    #[cfg_attr(not(small), inline(always))]
    pub fn score(&self, node: &Node, bound: Time, scale: Scale) -> i64 {
        let idle: u64 = node
            .loads
            .iter()
            .zip(&*self.weights)
            .map(|(&load, &word)| u64::from(load) * u64::from(word & 0xffff))
            .sum();
        let ends = node.flowtime() + u64::from(node.heads[node.heads.len() - 1]);
        let weighted =
            idle + bound as u64 * u64::from(self.bound_weight) + ends * u64::from(self.end_weight);
        scale.weighted(weighted)
            + ((u64::from(node.paid()) * u64::from(self.price_weight)) >> 16) as i64
    }

    /// The pinch that the lanes would find in the `gaps` of a side that does not grow.
    #[cfg_attr(not(small), inline(always))]
    pub fn pinch(&self, gaps: &[u32]) -> u32 {
        let lack = |&word: &u32| self.comfort.saturating_sub(word & 0xffff);
        (gaps.iter().map(|gap| (lack(gap) * lack(gap)) >> 16).sum::<u32>().min(0xffff)
            * self.pinch_weight)
            >> 16
    }
}
