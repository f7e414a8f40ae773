//! Crossover for any solutions of a shop.

use super::params::CUT_EIGHTHS;
use crate::harmony::{Note, Rng};
use crate::problem::JobId;
use crate::schedule::Instance;

/// One-point crossover: `child` has the order of `front` up to some place, and the other operations,
/// with their modes, as `back` has them. `counts` is scratch, by job.
pub(super) fn crossover(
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
