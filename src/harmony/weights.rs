//! Turning several objectives into one, so that a local search can work on part of a front.

use super::{Archive, Rng, Values};
use crate::persist::persist;
use crate::problem::limits::MAX_OBJECTIVES;
use crate::problem::{Cost, Work};

/// A weighted sum of the objectives. It only guides a search; the archive judges exactly.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Weights {
    pub factors: Values,
}
persist!(struct Weights { factors });

impl Weights {
    /// The first objective alone.
    pub const FIRST: Self = Self { factors: [1, 0, 0, 0] };

    #[inline]
    pub fn score(&self, values: &Values) -> Cost {
        let terms =
            self.factors.iter().zip(values).map(|(weight, value)| weight.saturating_mul(*value));
        terms.fold(0, Cost::saturating_add)
    }

    /// The point of `archive` with the least score; 0 if it is empty.
    pub fn best_in(&self, archive: &Archive) -> usize {
        (0..archive.len()).min_by_key(|&point| self.score(archive.values(point))).unwrap_or(0)
    }

    /// Weights that give each objective its share, out of about 1,024, of a change across its range.
    pub fn normalised(shares: [u32; MAX_OBJECTIVES], ranges: &Values) -> Self {
        let widest = ranges.iter().fold(1, |a, &b| a.max(b)) as u64;
        let weight = |k: usize| {
            (widest.saturating_mul(shares[k].into()) / ranges[k].max(1) as u64).min(1 << 50) as Cost
        };
        Self { factors: core::array::from_fn(weight) }
    }
}

/// Chooses weights for one run after another: each objective's end of the front first, then the widest gaps
/// between its points (after Dubois-Lacoste, López-Ibáñez and Stützle 2011).
#[derive(Default)]
pub(crate) struct WeightSelection {
    turn: u32,
}
persist!(struct WeightSelection { turn });

impl WeightSelection {
    /// The work of [`next`](Self::next) and of [`Weights::best_in`].
    pub fn work(archive: &Archive) -> Work {
        4 * archive.len() as Work + 32
    }

    pub fn next(&mut self, archive: &Archive, bounds: &Values, rng: &mut Rng) -> Weights {
        let (count, turn) = (archive.objectives(), self.turn as usize);
        self.turn = self.turn.wrapping_add(1);
        if count == 1 {
            return Weights::FIRST;
        }
        let (least, most) = archive.extent();
        // A front of one or two points says little about ranges, so a share of the gaps to the bounds stands in.
        let ranges: Values = core::array::from_fn(|k| {
            if archive.len() > 2 { most[k] - least[k] } else { (most[k] - bounds[k]) / 8 }.max(1)
        });
        let mut shares = [0; MAX_OBJECTIVES];
        if archive.is_lexicographic() {
            // In turn, each objective counts as much as its predecessors allow.
            let steps = if turn % 2 == 0 { 5 } else { rng.between(2, 8) };
            (0..count).for_each(|k| shares[k] = (1 << 16 >> (steps * k).min(16)) as u32);
        } else if turn < count || archive.len() < 2 || rng.below(4) == 0 {
            shares[..count].fill(4);
            shares[if turn < count { turn } else { rng.below(count) }] = 1024;
        } else if count == 2 {
            let gap = |at: usize| {
                let (a, b) = (archive.values(at), archive.values(at + 1));
                [(b[0] - a[0], ranges[0]), (a[1] - b[1], ranges[1])]
                    .map(|(part, range)| share(part, range))
            };
            // The widest of a few, so that a gap that cannot be closed does not take every turn.
            let tried: [_; 3] = core::array::from_fn(|_| gap(rng.below(archive.len() - 1)));
            let [across, down] =
                tried.into_iter().max_by_key(|[across, down]| across + down).unwrap_or([1, 1]);
            shares[0] = (1024 * down / (across + down)).clamp(4, 1020);
            shares[1] = 1024 - shares[0];
        } else {
            // Exponential draws are uniform over the directions.
            shares[..count].fill_with(|| 4 + rng.tolerance(256 << 8) as u32);
        }
        Weights::normalised(shares, &ranges)
    }
}

/// `part` of `whole` in 1,024ths, at least 1 and at most 1,024.
fn share(part: Cost, whole: Cost) -> u32 {
    ((part as u64).saturating_mul(1024) / whole as u64).clamp(1, 1024) as u32
}
