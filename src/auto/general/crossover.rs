//! Crossover for any solutions of a shop.

use super::params::{BY_JOB, CUT_EIGHTHS, JOB_SIXTEENTHS};
use crate::harmony::{Note, Rng};
use crate::problem::JobId;
use crate::schedule::Instance;

/// Writes a `child` of two parents. `scratch` is by job.
pub(super) fn crossover(
    shop: &Instance,
    parents: [&[Note]; 2],
    scratch: &mut [u64],
    rng: &mut Rng,
    child: &mut [Note],
) {
    if shop.order_length() > shop.jobs && rng.odds(BY_JOB) {
        by_job(shop, parents, scratch, rng, child);
    } else {
        by_time(shop, parents, scratch, rng, child);
    }
}

/// Each job runs about when it does in one of the parents, and in the same modes.
fn by_job(
    shop: &Instance,
    parents: [&[Note]; 2],
    parent_of: &mut [u64],
    rng: &mut Rng,
    child: &mut [Note],
) {
    let share = rng.between(JOB_SIXTEENTHS[0], JOB_SIXTEENTHS[1]);
    parent_of.iter_mut().for_each(|parent| *parent = u64::from(rng.below(16) < share));
    for (job, operation) in shop.choices() {
        shop.set_mode(child, operation, shop.mode_in(parents[parent_of[job] as usize], operation));
    }
    let both = (0..shop.order_length()).flat_map(|at| [(0, parents[0][at]), (1, parents[1][at])]);
    let kept = both.filter(|&(parent, job)| parent_of[JobId(job)] == parent);
    child.iter_mut().zip(kept).for_each(|(note, (_, job))| *note = job);
}

/// `child` has the order of `front` up to some place, and the other operations, with their modes, as
/// `back` has them.
fn by_time(
    shop: &Instance,
    [front, back]: [&[Note]; 2],
    counts: &mut [u64],
    rng: &mut Rng,
    child: &mut [Note],
) {
    let length = shop.order_length();
    let [first, last] = CUT_EIGHTHS.map(|eighths| length * eighths / 8);
    let mut at = rng.between(first, last);
    child.copy_from_slice(front);
    counts.fill(0);
    front[..at].iter().for_each(|&job| counts[JobId(job)] += 1);
    for (job, operation) in shop.choices() {
        if shop.operations_of(job).position_of(operation) as u64 >= counts[job] {
            shop.set_mode(child, operation, shop.mode_in(back, operation));
        }
    }
    for &job in &back[..length] {
        match &mut counts[JobId(job)] {
            0 => (child[at], at) = (job, at + 1),
            skipped => *skipped -= 1,
        }
    }
}
