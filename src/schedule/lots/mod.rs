//! Lot sizing: how a plan is encoded, evaluated and constructed.

pub(crate) mod backward;
mod evaluator;
pub(crate) mod plan;

pub(crate) use evaluator::{PlanEvaluator, is_plan};
pub(crate) use plan::note_count;

use super::Instance;
use crate::problem::{Cost, JobId, ModeId, OperationId};

impl Instance<'_> {
    pub fn operation_of(&self, mode: ModeId) -> OperationId {
        let later = self.first_mode.partition_point(|&first| first <= mode.0);
        OperationId(if self.first_mode.is_empty() { mode.0 } else { later as u32 - 1 })
    }

    /// The operation whose item `operation` consumes.
    #[inline]
    pub fn input_of(&self, job: JobId, operation: OperationId) -> Option<OperationId> {
        (operation.0 > self.first_operation[job]).then(|| OperationId(operation.0 - 1))
    }

    /// The most operations of a job.
    pub fn longest_route(&self) -> usize {
        self.job_ids().map(|job| self.operations_of(job).len()).fold(0, usize::max)
    }

    /// The periods from the production of an item until it may be used.
    #[inline]
    pub fn lead_time(&self, job: JobId, operation: OperationId) -> usize {
        usize::from(self.lead == 1 && !self.operations_of(job).ends_with(operation))
    }

    /// The operations of `job`, last first, each with its net requirement for a demand of `units`.
    pub fn net_needs(&self, job: JobId, units: i64) -> impl Iterator<Item = (OperationId, i64)> {
        self.operations_of(job).rev().scan(units, move |units, operation| {
            *units = (*units * self.usage_of(job, operation) - self.stock_of(operation)).max(0);
            Some((operation, *units))
        })
    }

    /// Writes each operation's net requirement over the whole horizon.
    pub fn fill_total_needs(&self, needs: &mut [i64]) {
        for job in self.job_ids() {
            self.net_needs(job, self.total_demand(job)).for_each(|(it, units)| needs[it] = units);
        }
    }

    /// About what it costs to make a unit a period too early, or on the wrong machine.
    pub fn unit_price(&self) -> Cost {
        let production = mean(self.mode_cost) + mean(self.idle_cost) * mean(self.times);
        (mean(self.holding) + production / 4).clamp(1, 1 << 32)
    }
}

pub(crate) fn mean(table: &[i32]) -> Cost {
    table.iter().map(|&entry| Cost::from(entry)).sum::<Cost>() / table.len().max(1) as Cost
}
