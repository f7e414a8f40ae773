//! Lot sizing: how a plan is written as notes, valued, bounded and refined.

pub(crate) mod backward;
mod evaluator;
pub(crate) mod plan;

pub(crate) use evaluator::PlanEvaluator;
pub(crate) use plan::note_count;

use super::Instance;
use crate::problem::Cost;

impl Instance<'_> {
    pub fn operation_of(&self, mode: usize) -> usize {
        if self.first_mode.is_empty() { mode } else { owner(self.first_mode, mode) }
    }

    pub fn job_of(&self, operation: usize) -> usize {
        owner(self.first_operation, operation)
    }

    /// The most operations of a job.
    pub fn longest_job(&self) -> usize {
        (0..self.jobs).map(|job| self.operations(job).len()).fold(0, usize::max)
    }

    /// The periods from the making of an item until it may be used.
    #[inline]
    pub fn lag(&self, job: usize, operation: usize) -> usize {
        usize::from(self.lead == 1 && operation + 1 < self.operations(job).end)
    }

    pub fn total_demand(&self, job: usize) -> i64 {
        (0..self.periods).map(|period| self.demand_of(job, period)).sum()
    }

    /// The operations of `job`, last first, each with the units to make so that `units` are supplied.
    pub fn net_needs(&self, job: usize, mut units: i64) -> impl Iterator<Item = (usize, i64)> {
        let last = self.operations(job).end - 1;
        self.operations(job).rev().map(move |operation| {
            let ratio = if operation == last { 1 } else { self.ratio_of(operation) };
            units = (units * ratio - self.stock_of(operation)).max(0);
            (operation, units)
        })
    }

    /// About what it costs to make a unit a period too early, or on the wrong machine.
    pub fn unit_price(&self) -> Cost {
        let making = mean(self.mode_cost) + mean(self.idle_cost) * mean(self.times);
        (mean(self.holding) + making / 4).clamp(1, 1 << 32)
    }
}

/// The span of `offsets` that holds `item`.
fn owner(offsets: &[u32], item: usize) -> usize {
    offsets.partition_point(|&first| first as usize <= item) - 1
}

pub(crate) fn mean(table: &[i32]) -> Cost {
    table.iter().map(|&entry| Cost::from(entry)).sum::<Cost>() / table.len().max(1) as Cost
}
