//! The calls that need `std`: the blocking run, and the growing front.

use core::ffi::{c_int, c_void};
use core::sync::atomic::{AtomicBool, AtomicI32, Ordering::Relaxed};
use core::time::Duration;

use super::handle::{CHANGE, Seal, call_on, lend, set_seal};
use super::pointers::{Out, input, sized};
use super::solver::{shoptune_progress, shoptune_solver};
use super::status::{call, call_explained, shoptune_error, shoptune_status};
use crate::error::Error;
use crate::host::Run;
use crate::solver::Solver;

/// In `shoptune_run_options.threads`: one on each core.
pub const SHOPTUNE_ALL_CORES: u32 = 0xffff_ffff;

/// Declared by hand in the header, as `volatile int32_t`.
/// cbindgen:ignore
pub type shoptune_flag = AtomicI32;

/// Is called on the calling thread when the solutions have changed (at most once a millisecond),
/// and every 50 ms anyway. It may read the solver and save a checkpoint; calls that would change
/// the search are refused. It returns 0 to go on, and anything else to cancel. It must not throw.
pub type shoptune_on_progress = Option<
    unsafe extern "C" fn(
        context: *mut c_void,
        solver: *const shoptune_solver,
        progress: *const shoptune_progress,
    ) -> c_int,
>;

/// How `shoptune_run` runs. Begin with `shoptune_default_run_options`.
#[derive(Clone, Copy, Debug, Default)]
#[repr(C)]
pub struct shoptune_run_options {
    /// sizeof(shoptune_run_options)
    pub size: u32,
    /// The searches that run side by side, or `SHOPTUNE_ALL_CORES`. Each but the first takes a
    /// workspace from the heap. Default 1.
    pub threads: u32,
    /// Return after this many seconds, counted from the call. Default: no limit. So 0 is no limit here,
    /// whereas `--time-limit 0` on the command line stops at the first schedule.
    pub time_limit: f64,
    /// Return soon after this is no longer 0. Set it with `shoptune_flag_set`.
    pub cancel: *const shoptune_flag,
    /// Watches the run.
    pub on_progress: shoptune_on_progress,
    /// Is passed to `on_progress`.
    pub context: *mut c_void,
}

/// Searches until the search ends, the time is up or the run is cancelled, but at least until the
/// first schedule. Afterwards the solver holds the best of all threads and their summed work, and
/// can run or step again. `progress` may be NULL.
///
/// One thread gives exactly the result of `shoptune_step`. Several share what is left of a work or
/// evaluation limit equally, and a run that ends by such a limit repeats exactly for the same
/// number of threads.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn shoptune_run(
    solver: *mut shoptune_solver,
    options: *const shoptune_run_options,
    progress: *mut shoptune_progress,
    error: *mut shoptune_error,
) -> shoptune_status {
    // SAFETY: the header's conventions. The run holds no reference into the state while it calls
    // back, so the callback may use the handle.
    unsafe {
        call_explained(error, || {
            let (c, progress) = (sized("options", options)?, Out::optional("progress", progress)?);
            if c.time_limit.is_nan() || c.time_limit < 0.0 {
                return Err(Error::argument("time_limit", "must be a number, and not negative"));
            }
            if !c.cancel.is_aligned() {
                return Err(Error::argument("cancel", "is not aligned for its type"));
            }
            let (flag, aborted) = (c.cancel.as_ref(), AtomicBool::new(false));
            let mut report = |seen: &mut Solver| {
                let Some(on_progress) = c.on_progress else { return };
                let now = seen.progress().into();
                set_seal(solver, Seal::InCallback);
                aborted.fetch_or(on_progress(c.context, solver, &now) != 0, Relaxed);
                set_seal(solver, Seal::Busy);
            };
            let time_limit = Duration::try_from_secs_f64(c.time_limit).ok();
            let threads = if c.threads == SHOPTUNE_ALL_CORES { 0 } else { c.threads.max(1) };
            let run = Run {
                time_limit: time_limit.filter(|_| c.time_limit > 0.0),
                threads: threads as usize,
                cancel: None,
                on_progress: Some(&mut report),
            };
            let cancelled =
                || aborted.load(Relaxed) || flag.is_some_and(|it| it.load(Relaxed) != 0);
            let outcome = lend(solver, CHANGE, |solver| solver.run_until(run, &cancelled));
            progress.put(outcome.map(Into::into))
        })
    }
}

/// Stores `value` in a cancel flag atomically, so any thread or signal handler may do it during a run. A plain
/// assignment is safe only in a signal handler of the thread that runs.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn shoptune_flag_set(
    flag: *mut shoptune_flag,
    value: i32,
) -> shoptune_status {
    // SAFETY: the header's conventions; an atomic may be shared.
    call(|| unsafe { input("flag", flag, 1) }.map(|flag| flag[0].store(value, Relaxed)))
}

/// From now on a full front moves to the heap and grows, instead of dropping points. Such a solver
/// must be given to `shoptune_solver_release` in the end.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn shoptune_solver_allow_growth(
    solver: *mut shoptune_solver,
) -> shoptune_status {
    // SAFETY: the header's conventions.
    unsafe {
        call_on(solver, CHANGE, |solver| {
            solver.allow_growth();
            Ok(())
        })
    }
}
