//! The tuning numbers of the no-wait search.

use crate::harmony::Seeding;

/// With more jobs the delay table would pass 16 MiB, and a cache miss is no quicker than the sum.
pub(super) const MOST_TABULATED: usize = 2047;
/// The depot's first price is the mean job length over this. Less puts it in more neighbour lists.
pub(super) const DEPOT_PRICE_DIVISOR: i64 = 4;

/// Edge assembly needs parents that differ, so the memory is seeded, and again once it has converged.
pub(super) const SEEDING: Seeding =
    Seeding { first_pool: 1 << 16, growth_interval: 1, patience: 3, radius_divisor: None };
/// The members of the memory: usually, and with `compact`.
pub(super) const MEMORY: [u32; 2] = [16, 6];
/// The first sequence takes each job from among this many, so that it needs linear time.
pub(super) const FIRST_CANDIDATES: usize = 64;
/// The length of a neighbour list: reach against work.
pub(super) const NEIGHBOURS: usize = 6;
/// The children in one run. More repay reading the parent, and share the work less evenly.
pub(super) const CHILDREN: usize = 10;
/// The odds that a child which takes nothing from another member draws on the relaxation.
pub(super) const RELAXED_CHAINS: (usize, usize) = (7, 10);
/// The shortest and the longest random chain: longer ones escape further, and fail more often.
pub(super) const RANDOM_CHAIN: (usize, usize) = (3, 8);
/// A seed changes one node in so many: the first from a relaxed solution, and any later one.
pub(super) const SEED_CHAIN_DIVISORS: [usize; 2] = [32, 2];
/// The bound's share of work: for the assignment, for branching, and for branching once runs stall.
pub(super) const BOUND_SHARES: [u32; 3] = [48, 12, 32];
/// The deepest branch, and the tour nodes that a branch may store: usually, and with `compact`.
pub(super) const DEEPEST: usize = 128;
pub(super) const TREE_NODES: [usize; 2] = [1 << 16, 256];
/// The shares of work for a relaxed tour and the general search: while the rules cost something, and
/// while they do not.
pub(super) const RELAXATION_SHARES: [[u32; 2]; 2] = [[2, 16], [32, 1]];

/// The most machines of a job shop that is solved as a no-wait shop: timing a job takes their square.
pub(super) const LONGEST_TIED_ROUTE: usize = 64;
