//! The tuning numbers of the no-wait search.

/// With more jobs the delay table would pass 16 MiB, and a cache miss is no quicker than the sum.
pub(super) const MOST_TABULATED: usize = 2047;
/// The depot's first price is the mean job length over this. Less puts it in more neighbour lists.
pub(super) const DEPOT_PRICE_DIVISOR: i64 = 4;
