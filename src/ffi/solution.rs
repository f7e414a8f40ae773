//! Reading solutions.

use super::handle::{READ, call_on, read_many, read_one};
use super::pointers::Array;
use super::solver::shoptune_solver;
use super::status::{SHOPTUNE_NONE, shoptune_status};
use crate::problem::{Lot, Operation, PlanCost, SetupState, Shortage};

/// A plan's cost, and its parts.
#[derive(Clone, Copy, Debug)]
#[repr(C)]
pub struct shoptune_plan_cost {
    /// The sum of all parts: the value of `SHOPTUNE_OBJECTIVE_COST`.
    pub total: i64,
    /// For the stock at each period's end.
    pub holding: i64,
    /// For the units made.
    pub production: i64,
    /// For the capacity left unused.
    pub idle: i64,
    /// Zeros: room for later releases.
    pub reserved: [i64; 4],
}

impl From<PlanCost> for shoptune_plan_cost {
    fn from(cost: PlanCost) -> Self {
        let PlanCost { holding, production, idle } = cost;
        Self { total: cost.total(), holding, production, idle, reserved: [0; _] }
    }
}

/// Copies a solution's value for each objective.
///
/// Solutions can be read between any two steps, and reading never changes the search. They are
/// numbered from 0 by rising values, and the numbers hold until the next step.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn shoptune_solution_values(
    solver: *const shoptune_solver,
    solution: usize,
    values: *mut i64,
    capacity: usize,
    count: *mut usize,
) -> shoptune_status {
    // SAFETY: the header's conventions.
    unsafe {
        call_on(solver, READ, |solver| {
            let found = solver.values(solution)?.iter().copied();
            Array(values, capacity, count).fill_from("values", found)
        })
    }
}

/// Copies a solution's schedule. Each job's rows and each machine's are in the order in which they
/// start. A lot-sizing plan has lots instead.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn shoptune_solution_operations(
    solver: *const shoptune_solver,
    solution: usize,
    rows: *mut Operation,
    capacity: usize,
    count: *mut usize,
) -> shoptune_status {
    let array = Array(rows, capacity, count);
    // SAFETY: the header's conventions.
    unsafe { read_many(solver, array, |solver, rows| solver.operations(solution, rows)) }
}

/// Copies, for each row of `shoptune_solution_operations`, the place of its mode among its operation's
/// modes. A started operation that is on a machine that it does not list has `SHOPTUNE_NONE`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn shoptune_solution_modes(
    solver: *const shoptune_solver,
    solution: usize,
    modes: *mut u32,
    capacity: usize,
    count: *mut usize,
) -> shoptune_status {
    let array = Array(modes, capacity, count);
    // SAFETY: the header's conventions.
    unsafe { read_many(solver, array, |solver, modes| solver.modes(solution, modes)) }
}

/// The same for the time at which the job leaves its machine. Only a full buffer makes that later than
/// its end.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn shoptune_solution_leave_times(
    solver: *const shoptune_solver,
    solution: usize,
    times: *mut i32,
    capacity: usize,
    count: *mut usize,
) -> shoptune_status {
    let array = Array(times, capacity, count);
    // SAFETY: the header's conventions.
    unsafe { read_many(solver, array, |solver, times| solver.leave_times(solution, times)) }
}

/// Copies a flow or no-wait solution's sequence of jobs. `variant` is 0 for its own sequence, and
/// from 1 for its equivalents.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn shoptune_solution_sequence(
    solver: *const shoptune_solver,
    solution: usize,
    variant: usize,
    jobs: *mut u32,
    capacity: usize,
    count: *mut usize,
) -> shoptune_status {
    let array = Array(jobs, capacity, count);
    // SAFETY: the header's conventions.
    unsafe { read_many(solver, array, |solver, jobs| solver.sequence(solution, variant, jobs)) }
}

/// The number of further sequences that are known to have the solution's values.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn shoptune_solution_equivalents(
    solver: *const shoptune_solver,
    solution: usize,
    equivalents: *mut usize,
) -> shoptune_status {
    // SAFETY: the header's conventions.
    unsafe { read_one(solver, equivalents, |solver| solver.equivalents(solution)) }
}

/// Lot sizing: copies a plan's lots, at most two for each machine and period. They are sorted by
/// period, then by machine, then in the order in which they run.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn shoptune_solution_lots(
    solver: *const shoptune_solver,
    solution: usize,
    lots: *mut Lot,
    capacity: usize,
    count: *mut usize,
) -> shoptune_status {
    let array = Array(lots, capacity, count);
    // SAFETY: the header's conventions.
    unsafe { read_many(solver, array, |solver, lots| solver.lots(solution, lots)) }
}

/// Lot sizing: copies a plan's setup states, as `[machines][periods]`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn shoptune_solution_setup_states(
    solver: *const shoptune_solver,
    solution: usize,
    states: *mut SetupState,
    capacity: usize,
    count: *mut usize,
) -> shoptune_status {
    let array = Array(states, capacity, count);
    // SAFETY: the header's conventions.
    unsafe { read_many(solver, array, |solver, states| solver.setup_states(solution, states)) }
}

/// Lot sizing: copies the stock at each period's end, as `[operations][periods]`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn shoptune_solution_stock(
    solver: *const shoptune_solver,
    solution: usize,
    stock: *mut i64,
    capacity: usize,
    count: *mut usize,
) -> shoptune_status {
    let array = Array(stock, capacity, count);
    // SAFETY: the header's conventions.
    unsafe { read_many(solver, array, |solver, stock| solver.stock(solution, stock)) }
}

/// Lot sizing: a plan's cost, split into holding, production and idle.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn shoptune_solution_plan_cost(
    solver: *const shoptune_solver,
    solution: usize,
    cost: *mut shoptune_plan_cost,
) -> shoptune_status {
    // SAFETY: the header's conventions.
    unsafe { read_one(solver, cost, |solver| Ok(solver.plan_cost(solution)?.into())) }
}

/// Lot sizing, while there is no plan: the first demand that the nearest attempt failed to meet.
/// After `SHOPTUNE_STOP_INFEASIBLE`, a demand that cannot be met. If there is none to tell of, the
/// job is `SHOPTUNE_NONE`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn shoptune_solver_shortage(
    solver: *const shoptune_solver,
    shortage: *mut Shortage,
) -> shoptune_status {
    let none = Shortage { job: SHOPTUNE_NONE, ..Shortage::default() };
    // SAFETY: the header's conventions.
    unsafe { read_one(solver, shortage, |solver| Ok(solver.shortage().unwrap_or(none))) }
}
