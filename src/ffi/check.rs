//! The plain checker.

use core::ptr::null;

use super::pointers::{Array, Out, input, optional_input, output};
use super::problem::{read_problem, shoptune_problem};
use super::solution::shoptune_plan_cost;
use super::status::{call, call_explained, shoptune_error, shoptune_status};
use crate::problem::{Lot, Objective, Operation, SetupState};
use crate::verify::{self, RowDetails};

/// A schedule's value for every objective.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[repr(C)]
pub struct shoptune_measures {
    /// Indexed by `shoptune_objective`. The other entries are 0.
    pub of: [i64; 16],
}

/// The length of the scratch that checking needs: for a schedule of `row_count` rows, or for any
/// plan of a lot-sizing problem.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn shoptune_check_scratch_length(
    problem: *const shoptune_problem,
    row_count: usize,
    length: *mut usize,
    error: *mut shoptune_error,
) -> shoptune_status {
    // SAFETY: the header's conventions.
    unsafe {
        call_explained(error, || {
            let (problem, length) = (read_problem(problem)?, Out::required("length", length)?);
            problem.validate()?;
            length.put(Ok(verify::scratch_length(&problem, row_count)))
        })
    }
}

/// Checks any schedule against every rule, with code that shares nothing with the searches. The
/// first rule broken is `SHOPTUNE_BROKEN_RULE`.
///
/// `sequence` is the order of the jobs in a flow or no-wait shop, and empty otherwise. Rows may
/// come in any order, except that rows of one machine with equal times run in the order given.
/// `measures` may be NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn shoptune_check_schedule(
    problem: *const shoptune_problem,
    sequence: *const u32,
    sequence_length: usize,
    rows: *const Operation,
    row_count: usize,
    scratch: *mut i64,
    scratch_length: usize,
    measures: *mut shoptune_measures,
    error: *mut shoptune_error,
) -> shoptune_status {
    // SAFETY: the header's conventions.
    unsafe {
        shoptune_check_detailed_schedule(
            problem,
            sequence,
            sequence_length,
            rows,
            null(),
            null(),
            row_count,
            scratch,
            scratch_length,
            measures,
            error,
        )
    }
}

/// The same with `modes` and `leave_times`, each of which has an entry for each row or is NULL. A mode
/// may be `SHOPTUNE_NONE` unless several have the row's machine. By default a job leaves at its end.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn shoptune_check_detailed_schedule(
    problem: *const shoptune_problem,
    sequence: *const u32,
    sequence_length: usize,
    rows: *const Operation,
    modes: *const u32,
    leave_times: *const i32,
    row_count: usize,
    scratch: *mut i64,
    scratch_length: usize,
    measures: *mut shoptune_measures,
    error: *mut shoptune_error,
) -> shoptune_status {
    // SAFETY: the header's conventions.
    unsafe {
        call_explained(error, || {
            let problem = read_problem(problem)?;
            let measures = Out::optional("measures", measures)?;
            let sequence = input("sequence", sequence, sequence_length)?;
            let rows = input("rows", rows, row_count)?;
            let scratch = output("scratch", scratch, scratch_length)?;
            let modes = optional_input("modes", modes, row_count)?;
            let details = RowDetails {
                modes,
                leave_times: optional_input("leave_times", leave_times, row_count)?,
            };
            let found = verify::detailed_schedule(&problem, sequence, rows, details, scratch)?;
            let mut of = [0; _];
            of[1..].iter_mut().zip(Objective::ALL).for_each(|(value, &it)| *value = found.of(it));
            measures.put(Ok(shoptune_measures { of }))
        })
    }
}

/// Copies the members of a cycle of links, if there is one: operations, counted over the whole problem,
/// of which each follows the next and the last follows the first. The scratch is that for no rows.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn shoptune_check_cycle(
    problem: *const shoptune_problem,
    scratch: *mut i64,
    scratch_length: usize,
    operations: *mut u32,
    capacity: usize,
    count: *mut usize,
) -> shoptune_status {
    // SAFETY: the header's conventions.
    call(|| unsafe {
        let members =
            verify::cycle(&read_problem(problem)?, output("scratch", scratch, scratch_length)?)?;
        Array(operations, capacity, count).fill_from("operations", members.iter().copied())
    })
}

/// Checks a lot-sizing plan. `states` is `[machines][periods]`, and `cost` may be NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn shoptune_check_plan(
    problem: *const shoptune_problem,
    lots: *const Lot,
    lot_count: usize,
    states: *const SetupState,
    state_count: usize,
    scratch: *mut i64,
    scratch_length: usize,
    cost: *mut shoptune_plan_cost,
    error: *mut shoptune_error,
) -> shoptune_status {
    // SAFETY: the header's conventions.
    unsafe {
        call_explained(error, || {
            let (problem, cost) = (read_problem(problem)?, Out::optional("cost", cost)?);
            let lots = input("lots", lots, lot_count)?;
            let states = input("states", states, state_count)?;
            let scratch = output("scratch", scratch, scratch_length)?;
            cost.put(verify::plan(&problem, lots, states, scratch).map(Into::into))
        })
    }
}
