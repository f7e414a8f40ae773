//! Replanning.

use core::ffi::c_void;

use super::handle::{self, READ, call_on, read_many};
use super::options::shoptune_options;
use super::pointers::{Array, Out, input, optional_input, output, sized};
use super::problem::{shoptune_problem, write_problem};
use super::solver::{CInputs, shoptune_solver};
use super::status::{call_explained, shoptune_error, shoptune_status};
use super::violation::shoptune_violation;
use crate::error::Error;
use crate::replan::{PlanEntry, Replanning, Report};
use crate::solver::replanning::replan;

/// What a `shoptune_plan_entry` was when its plan was made.
#[repr(C)]
pub enum shoptune_entry_state {
    /// Still to come.
    SHOPTUNE_ENTRY_PLANNED = 0,
    /// It had started.
    SHOPTUNE_ENTRY_RUNNING = 1,
    /// It had ended.
    SHOPTUNE_ENTRY_ENDED = 2,
    /// No operation, but what its machine is, or is being, set up for.
    SHOPTUNE_ENTRY_KEPT_SETUP = 3,
}

/// How a `shoptune_plan_entry` differs from the plan before.
#[repr(C)]
pub enum shoptune_change {
    /// Not at all.
    SHOPTUNE_CHANGE_SAME = 0,
    /// Only in time.
    SHOPTUNE_CHANGE_SHIFTED = 1,
    /// It is out of its machine's planned order.
    SHOPTUNE_CHANGE_REORDERED = 2,
    /// It is on another machine.
    SHOPTUNE_CHANGE_MOVED = 3,
    /// That plan did not have it.
    SHOPTUNE_CHANGE_NEW = 4,
}

/// The plan in force, and what has happened since it was made. Begin with `shoptune_replanning_at`.
#[derive(Clone, Copy, Debug, Default)]
#[repr(C)]
pub struct shoptune_replanning {
    /// `sizeof(shoptune_replanning)`
    pub size: u32,
    /// The time. What the plan began before it has begun, unless a report or downtime says otherwise.
    pub now: i32,
    /// What the plan starts within this long from now stays too, and nothing else begins sooner. Make it
    /// as long as the search will take.
    pub frozen: i32,
    /// The length of `reports`.
    pub report_count: u32,
    /// The length of `plan`: 0 for the first plan.
    pub plan_length: usize,
    /// The plan in force, whole and in its order, as `shoptune_solution_entries` gave it.
    pub plan: *const PlanEntry,
    /// In any order. A report that an earlier replanning has taken in need not be repeated.
    pub reports: *const Report,
    /// `[jobs]`: the host's id of each job of the changed problem. Default: its number.
    pub job_ids: *const u32,
    /// `[machines]`: the same for the machines.
    pub machine_ids: *const u32,
}

/// Sets up a search that goes on from the plan in force, in place of `shoptune_init`. It needs the Cargo
/// feature `general`.
///
/// `problem` is the whole problem as it now stands, with the work that is under way. It need not say what
/// has started. Jobs and machines may have come and gone, and a breakdown is downtime. The first steps take
/// up the old plan, and `shoptune_solution_entries` reads the new one. The arrays of `replanning` are only read,
/// and only during this call, so a refusal leaves the plan in force as it is.
///
/// The size of the workspace depends on what has happened. With `SHOPTUNE_SHORT_BUFFER`, the error's `limit`
/// is a length that gets further: the fourth try at the latest has room for all. A `shoptune_capacity` gives
/// one that always does.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn shoptune_replan(
    buffer: *mut c_void,
    bytes: usize,
    problem: *const shoptune_problem,
    options: *const shoptune_options,
    replanning: *const shoptune_replanning,
    solver: *mut *mut shoptune_solver,
    error: *mut shoptune_error,
) -> shoptune_status {
    // SAFETY: the header's conventions, by which the buffer and the problem's arrays outlive the handle.
    unsafe {
        call_explained(error, || {
            let (solver, c) = (Out::required("solver", solver)?, sized("replanning", replanning)?);
            let shoptune_problem { jobs, machines, .. } = sized("problem", problem)?;
            let replanning = Replanning {
                now: c.now,
                frozen: c.frozen,
                plan: input("plan", c.plan, c.plan_length)?,
                reports: input("reports", c.reports, c.report_count as usize)?,
                job_ids: optional_input("job_ids", c.job_ids, jobs as usize)?,
                machine_ids: optional_input("machine_ids", c.machine_ids, machines as usize)?,
            };
            let made = replan(
                output("buffer", buffer.cast(), bytes)?,
                &CInputs { problem, options },
                &replanning,
            );
            solver.put(made.map(|solver| handle::open(solver.state)))
        })
    }
}

/// Copies a solution as a plan in the host's ids, with what has changed. First come the rows of
/// `shoptune_solution_operations`, and then at most one kept setup for each machine.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn shoptune_solution_entries(
    solver: *const shoptune_solver,
    solution: usize,
    entries: *mut PlanEntry,
    capacity: usize,
    count: *mut usize,
) -> shoptune_status {
    let array = Array(entries, capacity, count);
    // SAFETY: the header's conventions.
    unsafe { read_many(solver, array, |solver, entries| solver.entries(solution, entries)) }
}

/// Copies the most times, pins and deadlines that `shoptune_replan` has dropped, since no schedule could
/// keep them. Each has the least amount by which it would be broken, and today's numbers of its jobs.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn shoptune_solver_dropped_rules(
    solver: *const shoptune_solver,
    rules: *mut shoptune_violation,
    capacity: usize,
    count: *mut usize,
) -> shoptune_status {
    // SAFETY: the header's conventions.
    unsafe {
        call_on(solver, READ, |solver| {
            Array(rules, capacity, count).fill("rules", |rules| {
                let length = solver.dropped_rules().count();
                Error::check_room("rules", rules.len(), length)?;
                rules
                    .iter_mut()
                    .zip(solver.dropped_rules())
                    .for_each(|(place, rule)| *place = Some(rule).into());
                Ok(length)
            })
        })
    }
}

/// Describes the problem that is being solved, for the checker. After `shoptune_replan` it has what has
/// started, the kept setups and the plan in force. Its arrays last as long as the solver. `problem->size`
/// must be set, and must cover every field that this problem uses.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn shoptune_solver_problem(
    solver: *const shoptune_solver,
    problem: *mut shoptune_problem,
) -> shoptune_status {
    // SAFETY: the header's conventions.
    unsafe { call_on(solver, READ, |solver| write_problem(&solver.problem(), problem)) }
}
