//! What one walk minimises.

use crate::harmony::{Archive, Rng, Values, WeightSelection, Weights};
use crate::persist::persist;
use crate::problem::Cost;
use crate::problem::limits::MAX_OBJECTIVES;

/// A weighted sum reaches only the convex hull of a front, and leaves hollows between. So some
/// courses also count the objective that is furthest beyond a random *goal* (the augmented
/// achievement function of Wierzbicki 1980), which leads to wherever the front is nearest to that.
pub(super) struct Course {
    pub aim: Weights,
    /// Each objective's weighted value at the goal; `Cost::MAX` where it does not count.
    goal: Values,
}
persist!(struct Course { aim, goal });

const NO_GOAL: Values = [Cost::MAX; MAX_OBJECTIVES];

impl Course {
    pub const FIRST: Self = Self { aim: Weights::FIRST, goal: NO_GOAL };

    pub fn next(weight_selection: &mut WeightSelection, archive: &Archive, rng: &mut Rng) -> Self {
        if archive.len() <= archive.objectives() || rng.coin() {
            return Self { aim: weight_selection.next(archive, rng), goal: NO_GOAL };
        }
        let ((least, most), count) = (archive.extent(), archive.objectives());
        let ranges: Values = core::array::from_fn(|k| most[k] - least[k]);
        let aim = Weights::sharing(core::array::from_fn(|k| 256 * u32::from(k < count)), &ranges);
        // Exponential draws are uniform over the plane through the front's worst corners.
        let mut goal = [0; MAX_OBJECTIVES];
        goal[..count].fill_with(|| 1 + rng.tolerance(256 << 8));
        let sum: Cost = goal.iter().sum();
        let goal = core::array::from_fn(|k| {
            let value = least[k] + ranges[k].saturating_mul(goal[k]) / sum;
            if k < count { aim.factors[k].saturating_mul(value) } else { Cost::MAX }
        });
        Self { aim, goal }
    }

    #[inline]
    pub fn score(&self, values: &Values) -> Cost {
        let (mut sum, mut furthest) = (0, Cost::MIN);
        for ((weight, value), goal) in self.aim.factors.iter().zip(values).zip(self.goal) {
            let term = weight.saturating_mul(*value);
            (sum, furthest) = (term.saturating_add(sum), furthest.max(term - goal));
        }
        if self.goal[0] == Cost::MAX { sum } else { furthest.saturating_add(sum / 4) }
    }
}
