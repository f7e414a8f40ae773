//! What annealing minimises: the weighted objectives, a slight pull on every operation's end, and a
//! penalty on violation that adapts (after Vidal 2022).

use super::params;
use crate::harmony::Weights;
use crate::persist::persist;
use crate::problem::{Cost, Objective};
use crate::schedule::plant::{Evaluation, Gaps, PlacementPrices};
use crate::schedule::{Feature, Instance};

/// The bits of the scale, which leave fine fractions of it.
const SCALE_BITS: u32 = 24;
const PENALTY_RANGE: [Cost; 2] = [32, 1 << 16];

/// The typical time, weight and cost.
#[derive(Clone, Copy, Default)]
pub(super) struct Magnitudes {
    pub time: Cost,
    weight: Cost,
    cost: Cost,
}

impl Magnitudes {
    pub fn of(shop: &Instance) -> Self {
        Self { time: shop.typical_time(), weight: shop.typical_weight(), cost: shop.typical_cost() }
    }

    /// About what one move changes.
    fn unit(&self, objective: Objective) -> Cost {
        match objective {
            Objective::Makespan | Objective::MaxTardiness | Objective::TotalSetup => self.time,
            Objective::TardyJobs => self.weight,
            Objective::Cost => self.cost,
            Objective::Changes => 1,
            _ => self.time * self.weight,
        }
    }
}

#[derive(Default)]
pub(super) struct Scoring {
    /// By objective, for each of its units.
    factors: [Cost; Objective::ALL.len()],
    /// By objective, its part of the scale.
    shares: [Cost; Objective::ALL.len()],
    /// The order of magnitude of what one move changes.
    pub scale: Cost,
    /// Of a tick by which the ends of jobs move, over all objectives.
    slope: Cost,
    /// Of a tick of the operations' mean end.
    pull: Cost,
    /// Of a typical time of violation, in 16ths of the scale.
    penalty: Cost,
    time: Cost,
}
persist!(struct Scoring { factors, shares, scale, slope, pull, penalty, time });

impl Scoring {
    pub fn set_weights(
        &mut self,
        weights: &Weights,
        objectives: &[Objective],
        typical: &Magnitudes,
    ) {
        let each = || objectives.iter().zip(weights.factors.map(|factor| factor as u128));
        let total: u128 = each().map(|(&it, factor)| factor * typical.unit(it) as u128).sum();
        let scale = (each().map(|(&it, _)| typical.unit(it)).max().unwrap_or(1) << 8)
            .clamp(1 << SCALE_BITS, 1 << 44);
        (self.factors, self.shares) = ([0; _], [0; _]);
        (self.scale, self.time, self.slope) = (scale, typical.time, 0);
        for (&objective, factor) in each() {
            let factor = ((factor * scale as u128 / total.max(1)) as Cost).max(1);
            self.factors[objective as usize] += factor;
            self.shares[objective as usize] = factor.saturating_mul(typical.unit(objective));
            if objective == Objective::TardyJobs {
                // A job that is nearly on time is drawn forward.
                self.factors[Objective::TotalTardiness as usize] += factor / (16 * typical.time);
            }
            if !matches!(objective, Objective::TotalSetup | Objective::Cost | Objective::Changes) {
                self.slope += factor.saturating_mul(typical.unit(objective)) / typical.time;
            }
        }
        self.penalty = self.penalty.max(PENALTY_RANGE[0]);
    }

    pub fn factor(&self, objective: Objective) -> Cost {
        self.factors[objective as usize]
    }

    /// In a sum, a window's delay also reaches about a third of the jobs that come after it.
    pub fn set_pull(&mut self, pulls: bool, jobs_to_come: Cost) {
        let delayed =
            if self.is_by_maximum() { 0 } else { self.slope.saturating_mul(jobs_to_come) / 3 };
        self.pull = delayed.saturating_add(if pulls { self.slope } else { 0 });
    }

    /// Whether one objective counts for more than all others.
    pub fn is_by(&self, objective: Objective) -> bool {
        2 * self.shares[objective as usize] > self.scale
    }

    /// Whether changes weigh enough for moves to leave the order of all else alone.
    pub fn is_calm(&self) -> bool {
        self.shares[Objective::Changes as usize] > self.scale / params::CALM_DIVISOR
    }

    /// Whether the maxima count for more than the sums.
    pub fn is_by_maximum(&self) -> bool {
        2 * (self.factor(Objective::Makespan) + self.factor(Objective::MaxTardiness)) > self.slope
    }

    /// `ends` is the sum of so many `operations`' ends.
    pub fn score(&self, evaluation: &Evaluation, ends: Cost, operations: usize) -> Cost {
        let terms = Objective::ALL
            .iter()
            .map(|&it| self.factor(it).saturating_mul(evaluation.measures.of(it)));
        let pull = (self.pull / operations.max(1) as Cost).saturating_mul(ends);
        terms.fold(pull, Cost::saturating_add).saturating_add(self.violation_cost(evaluation))
    }

    /// Any violation costs half a typical time, and a setup's each tick a whole one.
    fn violation_cost(&self, evaluation: &Evaluation) -> Cost {
        let Evaluation { violation, setup_faults, .. } = *evaluation;
        let ticks = violation
            + (setup_faults.min(1 << 20) + Cost::from(violation > 0)) * (self.time + 1) / 2;
        (self.scale / self.time * self.penalty / 16).max(1).saturating_mul(ticks)
    }

    /// After a stage of a run: the penalty rises while the rules are broken, and falls slowly otherwise.
    /// Returns whether that changes the current solution's score.
    pub fn adapt_penalty(&mut self, is_feasible: bool) -> bool {
        let penalty = if is_feasible { self.penalty * 7 / 8 } else { self.penalty * 3 / 2 };
        self.penalty = penalty.clamp(PENALTY_RANGE[0], PENALTY_RANGE[1]);
        !is_feasible
    }

    /// The factor by which a violation costs more than at first.
    pub fn penalty_growth(&self) -> Cost {
        self.penalty / PENALTY_RANGE[0]
    }

    /// `load` and `setup` are what a tick of either is taken to delay other work, in 16ths.
    pub fn prices(&self, [load, setup]: [Cost; 2]) -> PlacementPrices {
        let in_ticks = |it| (self.factor(it).saturating_mul(16) / self.slope.max(1)).min(1 << 24);
        PlacementPrices {
            time: load,
            setup: setup + in_ticks(Objective::TotalSetup),
            cost: in_ticks(Objective::Cost),
        }
    }

    pub fn gaps(&self, shop: &Instance) -> Gaps {
        if shop.is_sequence() || (self.is_calm() && !shop.has(Feature::Pins)) {
            Gaps::None
        } else if self.factor(Objective::TotalSetup) > self.slope / 4 {
            Gaps::WithoutSetups
        } else {
            Gaps::Any
        }
    }
}
