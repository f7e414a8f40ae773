//! `shoptune_solver`: size, initialise, step.

use core::ffi::{c_char, c_void};

use super::handle::{self, CHANGE, Handle, READ, call_on, read_one};
use super::options::{fill_options, shoptune_options};
use super::pointers::{Array, Out, output};
use super::problem::{fill_problem, shoptune_problem};
use super::status::{call, call_explained, shoptune_error, shoptune_status};
use crate::arena::Root;
use crate::error::Result;
use crate::options::Options;
use crate::problem::Problem;
use crate::solver::setup::{self, Inputs};
use crate::solver::{Progress, Solver, SolverState};

/// A search. It lives in the caller's buffer.
#[derive(Debug)]
pub struct shoptune_solver(());

impl Handle for shoptune_solver {
    type Owner = Solver<'static>;
    type State = SolverState<'static>;
    const NAME: &'static str = "solver";
    const TAG: usize = 0x100;
    const SEAL_OFFSET: usize = core::mem::offset_of!(SolverState, seal);

    fn owner(state: Root<'static, Self::State>) -> Self::Owner {
        Solver { state }
    }
}

/// Why a search has ended.
#[repr(C)]
pub enum shoptune_stop {
    /// It has not.
    SHOPTUNE_STOP_NONE = 0,
    /// The result is proven: a true bound is met, or enumeration has ended.
    SHOPTUNE_STOP_OPTIMAL = 1,
    /// It is proven that no solution exists.
    SHOPTUNE_STOP_INFEASIBLE = 2,
    /// The work limit is reached.
    SHOPTUNE_STOP_WORK_LIMIT = 3,
    /// The evaluation limit is reached.
    SHOPTUNE_STOP_EVALUATION_LIMIT = 4,
    /// The method's own stopping rule is met. This proves nothing.
    SHOPTUNE_STOP_CONVERGED = 5,
    /// The time limit of `shoptune_run` is reached.
    SHOPTUNE_STOP_TIME_LIMIT = 6,
    /// The host cancelled `shoptune_run`.
    SHOPTUNE_STOP_CANCELLED = 7,
}

/// Where a search stands.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[repr(C)]
pub struct shoptune_progress {
    /// 1 if the search has ended, else 0.
    pub finished: u32,
    /// A `shoptune_stop`.
    pub stop: u32,
    /// The solutions that can be read: the points of the front.
    pub solutions: u64,
    /// The work done so far.
    pub work: u64,
    /// The schedules and moves valued so far.
    pub evaluations: u64,
    /// Rises whenever the solutions change.
    pub improvements: u64,
    /// The non-dominated points that a full front had to drop.
    pub dropped: u64,
    /// Zeros: room for later releases.
    pub reserved: [u64; 4],
}

impl From<Progress> for shoptune_progress {
    fn from(progress: Progress) -> Self {
        Self {
            finished: progress.stop.is_some().into(),
            stop: progress.stop.map_or(0, |stop| stop as u32 + 1),
            solutions: progress.solutions as u64,
            work: progress.work,
            evaluations: progress.evaluations,
            improvements: progress.improvements,
            dropped: progress.dropped,
            reserved: [0; _],
        }
    }
}

/// The bytes that `shoptune_init` needs for this problem and these options, at any alignment.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn shoptune_workspace_size(
    problem: *const shoptune_problem,
    options: *const shoptune_options,
    bytes: *mut usize,
    error: *mut shoptune_error,
) -> shoptune_status {
    // SAFETY: the header's conventions.
    unsafe {
        call_explained(error, || {
            Out::required("bytes", bytes)?.put(setup::size(&CInputs { problem, options }))
        })
    }
}

/// Sets up a search in `buffer`, whatever that holds, in time linear in the problem's size.
///
/// The buffer and the problem's arrays must stay in place, untouched, while the solver is used.
/// The two structs themselves are copied.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn shoptune_init(
    buffer: *mut c_void,
    bytes: usize,
    problem: *const shoptune_problem,
    options: *const shoptune_options,
    solver: *mut *mut shoptune_solver,
    error: *mut shoptune_error,
) -> shoptune_status {
    // SAFETY: the header's conventions, by which the buffer and the arrays outlive the handle.
    unsafe {
        call_explained(error, || {
            let solver = Out::required("solver", solver)?;
            let buffer = output("buffer", buffer.cast(), bytes)?;
            let made = setup::init(buffer, &CInputs { problem, options });
            solver.put(made.map(|solver| handle::open(solver.state)))
        })
    }
}

/// The arguments of a call that is under way.
pub(super) struct CInputs {
    pub problem: *const shoptune_problem,
    pub options: *const shoptune_options,
}

impl Inputs<'static> for CInputs {
    fn problem(&self, problem: &mut Problem<'static>) -> Result {
        // SAFETY: the header's conventions.
        unsafe { fill_problem(self.problem, problem) }
    }

    fn options(&self, options: &mut Options) -> Result {
        // SAFETY: the header's conventions.
        unsafe { fill_options(self.options, options) }
    }
}

/// Does about `budget` work: whole pieces, until that much is done or the search has ended. So it
/// overshoots by less than one piece, a budget of 1 does one piece, and 0 only reports.
///
/// A unit of work is about one operation timed, and is the same on every processor. The result
/// does not depend on how the work is cut into steps. `progress` may be NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn shoptune_step(
    solver: *mut shoptune_solver,
    budget: u64,
    progress: *mut shoptune_progress,
) -> shoptune_status {
    // SAFETY: the header's conventions.
    unsafe {
        call_on(solver, if budget == 0 { READ } else { CHANGE }, |solver| {
            Out::optional("progress", progress)?.put(Ok(solver.step(budget).into()))
        })
    }
}

/// Ends the solver's life and hands the buffer back. Only after `shoptune_solver_allow_growth` is
/// this needed; any other solver may simply be forgotten.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn shoptune_solver_release(solver: *mut shoptune_solver) -> shoptune_status {
    // SAFETY: the header's conventions.
    call(|| unsafe { handle::close(solver) })
}

/// The most work of one piece. It is fixed at the start, unless the front may grow.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn shoptune_solver_piece_work(
    solver: *const shoptune_solver,
    work: *mut u64,
) -> shoptune_status {
    // SAFETY: the header's conventions.
    unsafe { read_one(solver, work, |solver| Ok(solver.piece_work())) }
}

/// The `shoptune_back_end` in use.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn shoptune_solver_back_end(
    solver: *const shoptune_solver,
    back_end: *mut u32,
) -> shoptune_status {
    // SAFETY: the header's conventions.
    unsafe { read_one(solver, back_end, |solver| Ok(solver.back_end() as u32 + 1)) }
}

/// Copies the objectives, each a `shoptune_objective`, in the order of values and bounds.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn shoptune_solver_objectives(
    solver: *const shoptune_solver,
    objectives: *mut u32,
    capacity: usize,
    count: *mut usize,
) -> shoptune_status {
    // SAFETY: the header's conventions.
    unsafe {
        call_on(solver, READ, |solver| {
            let numbers = solver.objectives().iter().map(|&objective| objective as u32 + 1);
            Array(objectives, capacity, count).fill_from("objectives", numbers)
        })
    }
}

/// Copies a true lower bound on each objective. Bounds may rise as the search goes on.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn shoptune_solver_bounds(
    solver: *const shoptune_solver,
    bounds: *mut i64,
    capacity: usize,
    count: *mut usize,
) -> shoptune_status {
    // SAFETY: the header's conventions.
    unsafe {
        call_on(solver, READ, |solver| {
            Array(bounds, capacity, count).fill_from("bounds", solver.bounds().iter().copied())
        })
    }
}

/// The name in results of a `shoptune_stop`, such as "work-limit"; "unknown" for any other number.
#[unsafe(no_mangle)]
pub extern "C" fn shoptune_stop_name(stop: u32) -> *const c_char {
    let names = [
        c"none",
        c"optimal",
        c"infeasible",
        c"work-limit",
        c"evaluation-limit",
        c"converged",
        c"time-limit",
        c"cancelled",
    ];
    names.get(stop as usize).unwrap_or(&c"unknown").as_ptr()
}
