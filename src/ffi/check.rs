//! The plain checker.

use super::pointers::{Out, input, output};
use super::problem::{read_problem, shoptune_problem};
use super::solution::shoptune_plan_cost;
use super::status::{call_explained, shoptune_error, shoptune_status};
use crate::problem::{Lot, Objective, Operation, SetupState};
use crate::verify;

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
        call_explained(error, || {
            let problem = read_problem(problem)?;
            let measures = Out::optional("measures", measures)?;
            let sequence = input("sequence", sequence, sequence_length)?;
            let rows = input("rows", rows, row_count)?;
            let scratch = output("scratch", scratch, scratch_length)?;
            let found = verify::schedule(&problem, sequence, rows, scratch)?;
            let mut of = [0; _];
            of[1..].iter_mut().zip(Objective::ALL).for_each(|(value, &it)| *value = found.of(it));
            measures.put(Ok(shoptune_measures { of }))
        })
    }
}

/// The same for a lot-sizing plan. `states` is `[machines][periods]`, and `cost` may be NULL.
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
