//! Crossover and distance for any solutions of a shop. `counts` is scratch, with an entry for each job.

use crate::harmony::{Note, Rng};
use crate::problem::{Cost, JobId};
use crate::schedule::Instance;

/// One-point crossover: `child` has the order of `front` up to some place, and the other operations,
/// with their modes, as `back` has them.
pub(super) fn crossover(
    shop: &Instance,
    [front, back]: [&[Note]; 2],
    counts: &mut [u64],
    rng: &mut Rng,
    child: &mut [Note],
) {
    let length = shop.order_length();
    let mut at = rng.between(length / 8, length * 3 / 4);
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

/// The sum over the jobs of how far their places differ in total.
pub(super) fn distance(shop: &Instance, [first, second]: [&[Note]; 2], counts: &mut [u64]) -> Cost {
    counts.fill(0);
    for (at, (&one, &other)) in (0..).zip(first[..shop.order_length()].iter().zip(second)) {
        counts[JobId(one)] = counts[JobId(one)].wrapping_add(at);
        counts[JobId(other)] = counts[JobId(other)].wrapping_sub(at);
    }
    counts.iter().map(|&count| (count as Cost).abs()).sum()
}
