//! Choosing from a front, and measuring it.

use super::handle::{READ, call_on};
use super::pointers::{Array, Out, input, output};
use super::solver::shoptune_solver;
use super::status::{call_explained, shoptune_error, shoptune_status};
use crate::error::Result;
use crate::front::Front;

/// Copies the values of every solution, as `[solutions][objectives]`. The calls `shoptune_front_*` take such a
/// table of one or more points, from anywhere. They use floating point, which the searches never do.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn shoptune_solver_front(
    solver: *const shoptune_solver,
    values: *mut i64,
    capacity: usize,
    count: *mut usize,
) -> shoptune_status {
    // SAFETY: the header's conventions.
    unsafe {
        call_on(solver, READ, |solver| {
            Array(values, capacity, count).fill("values", |values| {
                match solver.progress().solutions {
                    0 => Ok(0),
                    points => solver.front(values).map(|_| points * solver.objectives().len()),
                }
            })
        })
    }
}

/// The point whose largest weighted regret is least. A regret is the distance from an objective's best value, as
/// a share of its range, so the `[objectives]` weights have no units. A tie goes to the least weighted sum.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn shoptune_front_compromise(
    values: *const i64,
    points: usize,
    objectives: usize,
    weights: *const f64,
    point: *mut usize,
    error: *mut shoptune_error,
) -> shoptune_status {
    // SAFETY: the header's conventions.
    unsafe {
        call_explained(error, || {
            let front = read_front("values", values, points, objectives)?;
            Out::required("point", point)?
                .put(front.compromise(input("weights", weights, objectives)?))
        })
    }
}

/// The volume that the points dominate below the `[objectives]` reference. `scratch` is `[points]`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn shoptune_front_hypervolume(
    values: *const i64,
    points: usize,
    objectives: usize,
    reference: *const f64,
    scratch: *mut u32,
    volume: *mut f64,
    error: *mut shoptune_error,
) -> shoptune_status {
    // SAFETY: the header's conventions.
    unsafe {
        call_explained(error, || {
            let front = read_front("values", values, points, objectives)?;
            let (reference, scratch) =
                (input("reference", reference, objectives)?, output("scratch", scratch, points)?);
            Out::required("volume", volume)?.put(front.hypervolume(reference, scratch))
        })
    }
}

/// D1R: the mean distance from a point of the reference front to the nearest of these, with each objective scaled
/// so that the reference spans 100. Less is better.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn shoptune_front_d1r(
    values: *const i64,
    points: usize,
    objectives: usize,
    reference: *const i64,
    reference_points: usize,
    distance: *mut f64,
    error: *mut shoptune_error,
) -> shoptune_status {
    // SAFETY: the header's conventions.
    unsafe {
        call_explained(error, || {
            let front = read_front("values", values, points, objectives)?;
            let reference = read_front("reference", reference, reference_points, objectives)?;
            Out::required("distance", distance)?.put(front.d1r(&reference))
        })
    }
}

/// Esbensen's quality: minus the mean, over 10,000 random weights, of the least weighted sum. More is better.
/// The weights are the same in every call.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn shoptune_front_esbensen(
    values: *const i64,
    points: usize,
    objectives: usize,
    quality: *mut f64,
    error: *mut shoptune_error,
) -> shoptune_status {
    // SAFETY: the header's conventions.
    unsafe {
        call_explained(error, || {
            let front = read_front("values", values, points, objectives)?;
            Out::required("quality", quality)?.put(Ok(front.esbensen()))
        })
    }
}

unsafe fn read_front<'c>(
    field: &'static str,
    values: *const i64,
    points: usize,
    objectives: usize,
) -> Result<Front<'c>> {
    // SAFETY: the caller's promise is passed on.
    Front::new(unsafe { input(field, values, points.saturating_mul(objectives))? }, objectives)
}
