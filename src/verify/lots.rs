//! Checking a lot-sizing plan.

use crate::error::{Error, Result};
use crate::problem::{Cost, Lot, MachineId, PlanCost, Problem, SetupState};

/// The length of the scratch that [`plan`] needs for `problem`.
pub(super) fn scratch_length(problem: &Problem) -> usize {
    let operations = problem.first_operation.last().map_or(0, |&count| count as usize);
    operations.saturating_add(problem.machines).saturating_mul(problem.periods)
}

/// Checks a plan against every rule, and returns its cost or the first rule broken.
///
/// `states` is `[machines][periods]`. Lots may come in any order.
pub fn plan(
    problem: &Problem,
    lots: &[Lot],
    states: &[SetupState],
    scratch: &mut [i64],
) -> Result<PlanCost> {
    problem.validate()?;
    problem.require_lots()?;
    let (cells, length) = (problem.capacity.len(), scratch_length(problem));
    Error::check_room("scratch", scratch.len(), length)?;
    if states.len() != cells {
        let error =
            Error::broken("setups", "there are {value}; the machines and periods need {limit}");
        return Err(error.with_numbers(states.len() as i64, cells as i64));
    }
    let (busy, produced) = scratch[..length].split_at_mut(cells);
    check_states(problem, states, produced)?;
    let production = add_lots(problem, lots, states, busy, produced)?;
    let idle = check_capacity(problem, busy)?;
    let cost = PlanCost { holding: check_stock(problem, produced)?, production, idle };
    if cost.total() == Cost::MAX {
        return Err(Error::too_large("lots", "their cost overflows"));
    }
    Ok(cost)
}

/// `taken` is scratch, `[operations][periods]`.
fn check_states(problem: &Problem, states: &[SetupState], taken: &mut [i64]) -> Result {
    taken.fill(0);
    for (cell, state) in states.iter().enumerate().filter(|(_, state)| !state.is_none()) {
        let (machine, period) = (cell / problem.periods, cell % problem.periods);
        let operation = problem.operation_at(state.job, state.index);
        let mode = |it| problem.find_mode(it, MachineId::new(machine));
        let text = match operation.filter(|&it| mode(it).is_some()) {
            None => "in {period} {machine} is set up for {job}, {operation}, which it cannot do",
            Some(operation) if taken[operation.index() * problem.periods + period] != 0 => {
                "in {period} {machine} is the second that is set up for {job}, {operation}"
            }
            Some(operation) => {
                taken[operation.index() * problem.periods + period] = 1;
                continue;
            }
        };
        let error =
            Error::broken("setups", text).at_operation(state.job as usize, state.index as usize);
        return Err(error.at_machine(machine).at_period(period));
    }
    Ok(())
}

/// Sums the time on each machine and the units of each operation, and returns their cost.
fn add_lots(
    problem: &Problem,
    lots: &[Lot],
    states: &[SetupState],
    busy: &mut [i64],
    produced: &mut [i64],
) -> Result<Cost> {
    busy.fill(0);
    produced.fill(0);
    let (mut cost, periods) = (0, problem.periods);
    for lot in lots {
        let (machine, period) = (lot.machine as usize, lot.period as usize);
        let fault = |text| {
            let error =
                Error::broken("lots", text).at_operation(lot.job as usize, lot.index as usize);
            error.at_machine(machine).at_period(period).with_numbers(lot.quantity, 1)
        };
        let operation = problem.operation_at(lot.job, lot.index);
        let operation = operation.ok_or(fault("{job}, {operation} does not exist"))?;
        // A lot may hold any `u32`, which must not be truncated to a machine that exists.
        let id = lot.machine.try_into().ok().map(MachineId);
        let mode = id.and_then(|id| problem.find_mode(operation, id));
        let mode = mode.ok_or(fault("{job}, {operation} may not run on {machine}"))?;
        if period >= periods {
            return Err(fault("{job}, {operation} is made in {period}, which does not exist"));
        } else if lot.quantity < 1 {
            return Err(fault("{job}, {operation} makes {value} in {period}; the least is 1"));
        }
        let ends = &states[machine * periods..][period.saturating_sub(1)..=period];
        if !ends.contains(&SetupState { job: lot.job, index: lot.index }) {
            return Err(fault("{machine} is not set up for {job}, {operation} in {period}"));
        }
        add(&mut produced[operation.index() * periods + period], lot.quantity, 1);
        add(&mut busy[machine * periods + period], lot.quantity, problem.times[mode].into());
        add(&mut cost, lot.quantity, problem.unit_cost_of(mode));
    }
    if produced.contains(&i64::MAX) {
        return Err(Error::too_large("lots", "their quantities overflow"));
    }
    Ok(cost)
}

/// Returns the idle cost.
fn check_capacity(problem: &Problem, busy: &[i64]) -> Result<Cost> {
    let mut cost = 0;
    for (cell, &busy) in busy.iter().enumerate() {
        let (machine, period) = (cell / problem.periods, cell % problem.periods);
        let capacity = problem.capacity_of(MachineId::new(machine), period);
        if busy > capacity {
            let error =
                Error::broken("lots", "{machine} works {value} in {period}; it has {limit}");
            return Err(error.at_machine(machine).at_period(period).with_numbers(busy, capacity));
        }
        add(&mut cost, capacity - busy, problem.idle_cost_of(MachineId::new(machine), period));
    }
    Ok(cost)
}

/// Returns the holding cost.
fn check_stock(problem: &Problem, produced: &[i64]) -> Result<Cost> {
    let (mut cost, periods) = (0, problem.periods);
    for job in problem.job_ids() {
        for (index, operation) in problem.operations_of(job).enumerate() {
            let is_last = problem.operations_of(job).ends_with(operation);
            let mut stock = problem.stock_of(operation);
            for period in 0..periods {
                let (before, mut taken) = (stock, 0);
                if is_last {
                    taken = problem.demand_of(job, period);
                } else {
                    let next = produced[(operation.index() + 1) * periods + period];
                    add(&mut taken, next, problem.ratio_of(operation));
                }
                add(&mut stock, produced[operation.index() * periods + period], 1);
                let (text, missing) = if taken > stock {
                    ("{job}, {operation} is short by {value} in {period}", taken - stock)
                } else if problem.lead == 1 && !is_last && taken > before {
                    ("{value} of {job}, {operation} are used in {period}, too soon", taken - before)
                } else if stock == i64::MAX {
                    ("the stock of {job}, {operation} overflows in {period}", 0)
                } else {
                    stock -= taken;
                    add(&mut cost, stock, problem.holding_of(operation, period));
                    continue;
                };
                let error = Error::broken("stock", text).at_operation(job.index(), index);
                return Err(error.at_period(period).with_numbers(missing, 0));
            }
        }
    }
    Ok(cost)
}

/// A plan from outside may hold any numbers, so sums saturate.
#[inline(never)]
fn add(sum: &mut i64, count: i64, each: i64) {
    *sum = sum.saturating_add(count.saturating_mul(each));
}
