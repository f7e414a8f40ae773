//! What one annealing run minimises.

use super::params::AUGMENTATION_DIVISOR;
use crate::harmony::{Archive, Rng, Values, WeightSelection, Weights};
use crate::persist::persist;
use crate::problem::Cost;
use crate::problem::limits::MAX_OBJECTIVES;

/// A weighted sum reaches only the convex hull of a front. So some scalarisations also count the
/// objective that is furthest beyond a random reference point (the augmented achievement function of
/// Wierzbicki 1980), which reaches non-convex parts of the front.
pub(super) struct Scalarisation {
    pub weights: Weights,
    /// Each objective's weighted value at the reference point; `Cost::MAX` where it does not count.
    reference: Values,
}
persist!(struct Scalarisation { weights, reference });

const NO_REFERENCE: Values = [Cost::MAX; MAX_OBJECTIVES];

impl Scalarisation {
    pub const FIRST: Self = Self { weights: Weights::FIRST, reference: NO_REFERENCE };

    pub fn next(
        weight_selection: &mut WeightSelection,
        (archive, bounds): (&Archive, &Values),
        rng: &mut Rng,
    ) -> Self {
        if archive.len() <= archive.objectives() || rng.coin() {
            return Self {
                weights: weight_selection.next(archive, bounds, rng),
                reference: NO_REFERENCE,
            };
        }
        let ((least, most), count) = (archive.extent(), archive.objectives());
        let ranges: Values = core::array::from_fn(|k| most[k] - least[k]);
        let weights =
            Weights::normalised(core::array::from_fn(|k| 256 * u32::from(k < count)), &ranges);
        // Exponential draws are uniform over the plane through the front's worst corners.
        let mut reference = [0; MAX_OBJECTIVES];
        reference[..count].fill_with(|| 1 + rng.tolerance(256 << 8));
        let sum: Cost = reference.iter().sum();
        let reference = core::array::from_fn(|k| {
            let value = least[k] + ranges[k].saturating_mul(reference[k]) / sum;
            if k < count { weights.factors[k].saturating_mul(value) } else { Cost::MAX }
        });
        Self { weights, reference }
    }

    #[inline]
    pub fn score(&self, values: &Values) -> Cost {
        let (mut sum, mut furthest) = (0, Cost::MIN);
        for (k, value) in values.iter().enumerate() {
            let term = self.weights.factors[k].saturating_mul(*value);
            (sum, furthest) = (term.saturating_add(sum), furthest.max(term - self.reference[k]));
        }
        let achievement = || furthest.saturating_add(sum / AUGMENTATION_DIVISOR);
        if self.reference[0] == Cost::MAX { sum } else { achievement() }
    }
}
