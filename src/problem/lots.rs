//! Lot sizing: look-ups and validation of its fields.

use super::{Cost, JobId, MachineId, ModeId, OperationId, Problem};
use crate::error::{Error, Result};

/// The most that any plan may cost. It leaves the searches room for their penalties.
const MAX_PLAN_COST: Cost = 1 << 58;

/// Look-ups that fill in the defaults.
impl Problem<'_> {
    #[inline]
    pub(crate) fn capacity_of(&self, machine: MachineId, period: usize) -> i64 {
        self.capacity[machine.index() * self.periods + period].into()
    }

    #[inline]
    pub(crate) fn idle_cost_of(&self, machine: MachineId, period: usize) -> Cost {
        entry(self.idle_cost, machine.index() * self.periods + period, 0)
    }

    #[inline]
    pub(crate) fn demand_of(&self, job: JobId, period: usize) -> i64 {
        self.demand[job.index() * self.periods + period].into()
    }

    #[inline]
    pub(crate) fn holding_of(&self, operation: OperationId, period: usize) -> Cost {
        entry(self.holding, operation.index() * self.periods + period, 0)
    }

    #[inline]
    pub(crate) fn ratio_of(&self, operation: OperationId) -> i64 {
        entry(self.ratio, operation.index(), 1)
    }

    #[inline]
    pub(crate) fn stock_of(&self, operation: OperationId) -> i64 {
        entry(self.stock, operation.index(), 0)
    }

    #[inline]
    pub(crate) fn unit_cost_of(&self, mode: ModeId) -> Cost {
        entry(self.mode_cost, mode.index(), 0)
    }

    /// The index in a `[machines][periods]` table of the machine of `mode` in `period`.
    #[inline]
    pub(crate) fn cell_of(&self, mode: ModeId, period: usize) -> usize {
        self.mode_machine[mode] as usize * self.periods + period
    }

    /// The units of the item for each unit of the next operation, or of demand if it is the last.
    pub(crate) fn usage_of(&self, job: JobId, operation: OperationId) -> i64 {
        if self.operations_of(job).ends_with(operation) { 1 } else { self.ratio_of(operation) }
    }

    pub(crate) fn total_demand(&self, job: JobId) -> i64 {
        (0..self.periods).map(|period| self.demand_of(job, period)).sum()
    }

    /// The operation at `index` of `job`, if there is one.
    pub(crate) fn operation_at(&self, job: u32, index: u32) -> Option<OperationId> {
        self.operations_of(self.job_ids().nth(job as usize)?).nth(index as usize)
    }

    /// The largest lot that a search makes. It matters only where a unit takes no time.
    pub(crate) fn largest_lot(&self) -> Result<i64> {
        let mut largest = self.capacity.iter().chain(self.stock).fold(0, |a, &b| a.max(b)).into();
        for job in self.job_ids() {
            let mut units = self.total_demand(job);
            for (index, operation) in self.operations_of(job).enumerate().rev() {
                units *= self.usage_of(job, operation);
                if units > i32::MAX.into() {
                    let text = "it takes {value} units of {job}, {operation}; the limit is {limit}";
                    let error = Error::too_large("demand", text);
                    let error = error.at_operation(job.index(), index);
                    return Err(error.with_numbers(units, i32::MAX.into()));
                }
                largest = units.max(largest);
            }
        }
        Ok(largest)
    }
}

#[inline]
fn entry(table: &[i32], at: usize, default: i32) -> i64 {
    table.get(at).copied().unwrap_or(default).into()
}

/// Checks the lot-sizing fields of a problem whose routes and array lengths are valid.
pub(super) fn validate(problem: &Problem) -> Result {
    if problem.lead > 1 {
        let error = Error::problem("lead", "is {value}; it must be 0 or 1");
        return Err(error.with_numbers(problem.lead.into(), 1));
    }
    let periods = problem.periods;
    let of_machine = "{machine} has {value} in {period}; the least is {limit}";
    for (field, table) in [("capacity", problem.capacity), ("idle_cost", problem.idle_cost)] {
        check_least(field, of_machine, table, 0..table.len(), 0)
            .map_err(|(error, at)| error.at_machine(at / periods).at_period(at % periods))?;
    }
    let of_job = "{job} has {value} in {period}; the least is {limit}";
    check_least("demand", of_job, problem.demand, 0..problem.demand.len(), 0)
        .map_err(|(error, at)| error.at_job(at / periods).at_period(at % periods))?;
    for job in problem.job_ids() {
        for (index, operation) in problem.operations_of(job).enumerate() {
            check_operation(problem, operation)
                .map_err(|it| it.at_operation(job.index(), index))?;
        }
    }
    check_cost(problem)
}

fn check_operation(problem: &Problem, operation: OperationId) -> Result {
    let (text, at) = ("{job}, {operation} has {value}; the least is {limit}", operation.index());
    for (field, table, least) in [("ratio", problem.ratio, 1), ("stock", problem.stock, 0)] {
        check_least(field, text, table, at..at + 1, least).map_err(|(error, _)| error)?;
    }
    let text = "{job}, {operation} costs {value} on {machine}; the least is {limit}";
    check_least("mode_cost", text, problem.mode_cost, problem.modes_of(operation).indices(), 0)
        .map_err(|(error, mode)| error.at_machine(problem.mode_machine[mode] as usize))?;
    if problem.holding.is_empty() {
        return Ok(());
    }
    let text = "{job}, {operation} has {value} in {period}; the least is {limit}";
    let first = at * problem.periods;
    check_least("holding", text, problem.holding, first..first + problem.periods, 0)
        .map_err(|(error, at)| error.at_period(at - first))
}

/// Refuses the first entry in `span` that is below `least`, and says where it is.
#[inline(never)]
fn check_least(
    field: &'static str,
    text: &'static str,
    table: &[i32],
    mut span: core::ops::Range<usize>,
    least: i32,
) -> Result<(), (Error, usize)> {
    let Some(at) = span.find(|&at| table.get(at).is_some_and(|&value| value < least)) else {
        return Ok(());
    };
    Err((Error::problem(field, text).with_numbers(table[at].into(), least.into()), at))
}

/// Adds up a plan in which every item is made, or used, as fast as two machines could, and all of
/// that is held from the start.
fn check_cost(problem: &Problem) -> Result {
    let (largest, periods) = (problem.largest_lot()?, problem.periods as i64);
    let most = |table: &[i32]| Cost::from(table.iter().fold(0, |a, &b| a.max(b)));
    let capacity = most(problem.capacity);
    let idle = capacity * most(problem.idle_cost);
    let mut total = idle.saturating_mul(problem.capacity.len() as i64);
    for job in problem.job_ids() {
        let mut next_lot = 0;
        for operation in problem.operations_of(job).rev() {
            let (mut lot, mut rate) = (0, 1);
            for mode in problem.modes_of(operation) {
                lot = lot.max(capacity.checked_div(problem.times[mode].into()).unwrap_or(largest));
                rate = problem.unit_cost_of(mode).max(rate);
            }
            if !problem.holding.is_empty() {
                (0..problem.periods).for_each(|it| rate += problem.holding_of(operation, it));
            }
            let flow = lot.max(next_lot * problem.ratio_of(operation));
            let units = flow.saturating_mul(2 * periods).saturating_add(2 * largest);
            total = total.saturating_add(units.saturating_mul(rate));
            next_lot = lot;
        }
    }
    if total > MAX_PLAN_COST {
        let text = "a plan could cost {value} or more; the limit is {limit}. Use larger units";
        let error = Error::too_large("cost", text);
        return Err(error.with_numbers(total, MAX_PLAN_COST));
    }
    Ok(())
}
