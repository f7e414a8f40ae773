//! Going on from earlier work: warm starts and checkpoints.

use core::ffi::c_void;

use super::handle::{CHANGE, READ, call_on, lend, read_one};
use super::pointers::{Array, Out, input, optional_input, output};
use super::solver::shoptune_solver;
use super::status::{call_explained, shoptune_error, shoptune_status};
use crate::problem::{Lot, Operation, SetupState};
use crate::solver::{Restored, WarmStart};

/// Offers an earlier schedule as a starting point, at any time between steps. It can be read at
/// once. Call it once for each solution of an earlier front.
///
/// The rows may come in any order, and are numbered as in the present problem. If that has
/// changed, missing operations are inserted, machines that no longer suit are replaced, and rows
/// that are unknown or repeated are passed over. If repeating downtime leaves some job no place in
/// that order, the status is `SHOPTUNE_BROKEN_RULE`, the error names the job, and the solver is as
/// it was. Under a plant's rules an order that breaks a rule is no error: the search goes on from it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn shoptune_warm_start(
    solver: *mut shoptune_solver,
    rows: *const Operation,
    row_count: usize,
    error: *mut shoptune_error,
) -> shoptune_status {
    // SAFETY: the header's conventions.
    unsafe { shoptune_warm_start_with_modes(solver, rows, core::ptr::null(), row_count, error) }
}

/// The same with `modes`, as `shoptune_solution_modes` gives them. If that is NULL, of several modes on
/// a row's machine the one is taken whose time suits the row best.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn shoptune_warm_start_with_modes(
    solver: *mut shoptune_solver,
    rows: *const Operation,
    modes: *const u32,
    row_count: usize,
    error: *mut shoptune_error,
) -> shoptune_status {
    // SAFETY: the header's conventions.
    unsafe {
        call_explained(error, || {
            let (rows, modes) =
                (input("rows", rows, row_count)?, optional_input("modes", modes, row_count)?);
            lend(solver, CHANGE, |solver| solver.warm_start_with_modes(rows, modes))
        })
    }
}

/// How far a warm start in steps has come. Begin with zeros.
#[derive(Clone, Copy, Debug, Default)]
#[repr(C)]
pub struct shoptune_warm_start_progress {
    /// 1 once all of it has been done.
    pub finished: u32,
    /// The library's own.
    pub state: [u32; 15],
}

/// The same in steps, which count as work. Call it with the same `rows` and `modes` until
/// `progress->finished`. Each call does about `budget` work, and overshoots by less than
/// `shoptune_warm_start_piece_work`. A first schedule can be read after two pieces, unless its order breaks a rule.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn shoptune_warm_start_step(
    solver: *mut shoptune_solver,
    rows: *const Operation,
    modes: *const u32,
    row_count: usize,
    budget: u64,
    progress: *mut shoptune_warm_start_progress,
    error: *mut shoptune_error,
) -> shoptune_status {
    // SAFETY: the header's conventions.
    unsafe {
        call_explained(error, || {
            let (rows, modes) =
                (input("rows", rows, row_count)?, optional_input("modes", modes, row_count)?);
            let progress = &mut output("progress", progress, 1)?[0];
            let mut own = WarmStart::from_words(&progress.state);
            lend(solver, CHANGE, |solver| solver.warm_start_step(&mut own, rows, modes, budget))?;
            own.to_words(&mut progress.state);
            progress.finished = own.is_done().into();
            Ok(())
        })
    }
}

/// The most work of one piece of `shoptune_warm_start_step`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn shoptune_warm_start_piece_work(
    solver: *const shoptune_solver,
    work: *mut u64,
) -> shoptune_status {
    // SAFETY: the header's conventions.
    unsafe { read_one(solver, work, |solver| Ok(solver.warm_start_piece_work())) }
}

/// `shoptune_warm_start` for a flow or no-wait shop's sequence of jobs.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn shoptune_warm_start_sequence(
    solver: *mut shoptune_solver,
    jobs: *const u32,
    job_count: usize,
    error: *mut shoptune_error,
) -> shoptune_status {
    // SAFETY: the header's conventions.
    unsafe {
        call_explained(error, || {
            let jobs = input("jobs", jobs, job_count)?;
            lend(solver, CHANGE, |solver| solver.warm_start_sequence(jobs))
        })
    }
}

/// The same for a lot-sizing plan, with `states` as `[machines][periods]`. `feasible`, which may be
/// NULL, gets 1 if the plan fits or could be repaired, and 0 if the search goes on without it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn shoptune_warm_start_plan(
    solver: *mut shoptune_solver,
    lots: *const Lot,
    lot_count: usize,
    states: *const SetupState,
    state_count: usize,
    feasible: *mut u32,
    error: *mut shoptune_error,
) -> shoptune_status {
    // SAFETY: the header's conventions.
    unsafe {
        call_explained(error, || {
            let lots = input("lots", lots, lot_count)?;
            let states = input("states", states, state_count)?;
            let feasible = Out::optional("feasible", feasible)?;
            let outcome = lend(solver, CHANGE, |solver| solver.warm_start_plan(lots, states));
            feasible.put(outcome.map(u32::from))
        })
    }
}

/// Writes a checkpoint, which is the same on every processor, and leaves the search as it is.
///
/// Its length changes as the search goes on. Bytes that prove too short may have been written to.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn shoptune_checkpoint_save(
    solver: *const shoptune_solver,
    bytes: *mut c_void,
    capacity: usize,
    count: *mut usize,
) -> shoptune_status {
    // SAFETY: the header's conventions.
    unsafe {
        call_on(solver, READ, |solver| {
            Array(bytes.cast(), capacity, count).fill("bytes", |bytes| solver.save(bytes))
        })
    }
}

/// Goes on from a checkpoint of the same problem. Call it straight after `shoptune_init`; the
/// limits and the back end may differ from those of the saved run.
///
/// `exactly`, which may be NULL, gets 1 if the search goes on as if it had never stopped. It gets 0
/// if the checkpoint's solutions were taken as a warm start, because it comes from another version
/// of the search or from other options. Bytes that are damaged, or belong to another problem, are
/// refused and change nothing.
///
/// If the bytes are not your own, step once first. Only their solutions are then taken, and any
/// bytes are safe. docs/embedding.md says what a forged state could do otherwise.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn shoptune_checkpoint_restore(
    solver: *mut shoptune_solver,
    bytes: *const c_void,
    length: usize,
    exactly: *mut u32,
    error: *mut shoptune_error,
) -> shoptune_status {
    // SAFETY: the header's conventions.
    unsafe {
        call_explained(error, || {
            let bytes = input("bytes", bytes.cast(), length)?;
            let exactly = Out::optional("exactly", exactly)?;
            let restored = lend(solver, CHANGE, |solver| solver.restore(bytes));
            exactly.put(restored.map(|how| (how == Restored::Exactly).into()))
        })
    }
}
