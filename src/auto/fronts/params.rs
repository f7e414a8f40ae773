//! The tuning numbers of the search for fronts.

/// A near sweep moves a job this far at most, but for one random batch: speed against coverage.
pub(super) const NEAR_DISTANCE: usize = 16;
