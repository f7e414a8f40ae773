//! Lot sizing: look-ups and validation of its fields.

use super::{Cost, Problem};
use crate::error::{Error, ErrorKind};

/// The most that any plan may cost. It leaves the searches room for their penalties.
const MAX_PLAN_COST: Cost = 1 << 58;

/// Look-ups that fill in the defaults.
impl Problem<'_> {
    #[inline]
    pub(crate) fn capacity_of(&self, machine: usize, period: usize) -> i64 {
        self.capacity[machine * self.periods + period].into()
    }

    #[inline]
    pub(crate) fn idle_cost_of(&self, machine: usize, period: usize) -> Cost {
        entry(self.idle_cost, machine * self.periods + period, 0)
    }

    #[inline]
    pub(crate) fn demand_of(&self, job: usize, period: usize) -> i64 {
        self.demand[job * self.periods + period].into()
    }

    #[inline]
    pub(crate) fn holding_of(&self, operation: usize, period: usize) -> Cost {
        entry(self.holding, operation * self.periods + period, 0)
    }

    #[inline]
    pub(crate) fn ratio_of(&self, operation: usize) -> i64 {
        entry(self.ratio, operation, 1)
    }

    #[inline]
    pub(crate) fn stock_of(&self, operation: usize) -> i64 {
        entry(self.stock, operation, 0)
    }

    #[inline]
    pub(crate) fn unit_cost_of(&self, mode: usize) -> Cost {
        entry(self.mode_cost, mode, 0)
    }

    /// The operation at `index` of `job`, if there is one.
    pub(crate) fn operation_at(&self, job: u32, index: u32) -> Option<usize> {
        let job = Some(job as usize).filter(|&job| job < self.jobs)?;
        self.operations(job).nth(index as usize)
    }

    /// The largest lot that a search makes. It matters only where a unit takes no time.
    pub(crate) fn largest_lot(&self) -> Result<i64, Error> {
        let mut largest = self.capacity.iter().chain(self.stock).fold(0, |a, &b| a.max(b)).into();
        for job in 0..self.jobs {
            let mut units: i64 = (0..self.periods).map(|period| self.demand_of(job, period)).sum();
            let last = self.operations(job).end - 1;
            for (index, operation) in self.operations(job).enumerate().rev() {
                units *= if operation == last { 1 } else { self.ratio_of(operation) };
                if units > i32::MAX.into() {
                    let text = "it takes {value} units of {job}, {operation}; the limit is {limit}";
                    let error = Error::new(ErrorKind::TooLarge, "demand", text);
                    return Err(error
                        .at_operation(job, index)
                        .with_numbers(units, i32::MAX.into()));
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
pub(super) fn validate(problem: &Problem) -> Result<(), Error> {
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
    for job in 0..problem.jobs {
        for (index, operation) in problem.operations(job).enumerate() {
            check_operation(problem, operation).map_err(|error| error.at_operation(job, index))?;
        }
    }
    check_cost(problem)
}

fn check_operation(problem: &Problem, operation: usize) -> Result<(), Error> {
    let text = "{job}, {operation} has {value}; the least is {limit}";
    for (field, table, least) in [("ratio", problem.ratio, 1), ("stock", problem.stock, 0)] {
        check_least(field, text, table, operation..operation + 1, least)
            .map_err(|(error, _)| error)?;
    }
    let text = "{job}, {operation} costs {value} on {machine}; the least is {limit}";
    check_least("mode_cost", text, problem.mode_cost, problem.modes(operation), 0)
        .map_err(|(error, mode)| error.at_machine(problem.machine_of(mode)))?;
    if problem.holding.is_empty() {
        return Ok(());
    }
    let text = "{job}, {operation} has {value} in {period}; the least is {limit}";
    let first = operation * problem.periods;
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
fn check_cost(problem: &Problem) -> Result<(), Error> {
    let (largest, periods) = (problem.largest_lot()?, problem.periods as i64);
    let widest = Cost::from(problem.capacity.iter().fold(0, |a, &b| a.max(b)));
    let dearest = Cost::from(problem.idle_cost.iter().fold(0, |a, &b| a.max(b)));
    let mut total = (widest * dearest).saturating_mul(problem.capacity.len() as i64);
    for job in 0..problem.jobs {
        let mut next_lot = 0;
        for operation in problem.operations(job).rev() {
            let (mut lot, mut rate) = (0, 1);
            for mode in problem.modes(operation) {
                lot = widest.checked_div(problem.times[mode].into()).unwrap_or(largest).max(lot);
                rate = problem.unit_cost_of(mode).max(rate);
            }
            if !problem.holding.is_empty() {
                rate +=
                    (0..problem.periods).map(|t| problem.holding_of(operation, t)).sum::<Cost>();
            }
            let flow = lot.max(next_lot * problem.ratio_of(operation));
            let units = flow.saturating_mul(2 * periods).saturating_add(2 * largest);
            total = total.saturating_add(units.saturating_mul(rate));
            next_lot = lot;
        }
    }
    if total > MAX_PLAN_COST {
        let text = "a plan could cost {value} or more; the limit is {limit}. Use larger units";
        return Err(
            Error::new(ErrorKind::TooLarge, "cost", text).with_numbers(total, MAX_PLAN_COST)
        );
    }
    Ok(())
}
