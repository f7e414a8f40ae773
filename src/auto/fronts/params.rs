//! The tuning numbers of the search for fronts.

use crate::problem::{Cost, Work};

/// A near sweep moves a job this far at most, but for one random batch: speed against coverage.
pub(super) const NEAR_DISTANCE: usize = 16;

/// The members of the memory, where there is one best schedule: usually, and with `compact`.
pub(super) const MEMORY: [u32; 2] = [8, 2];
/// The shares of work for annealing, Pareto local search and enumeration.
pub(super) const SHARES: [u32; 3] = [8, 6, 32];
/// The share of the flow-shop search: for the only objective, and for one of several.
pub(super) const END_SHARES: [u32; 2] = [48, 4];
/// An activity keeps its turn for this much work, so that its data stays in the cache.
pub(super) const TURN: Work = 50_000;
/// A run takes one part in this many of the sweeps so far: for one best schedule, and for a front.
pub(super) const RUN_DIVISORS: [Work; 2] = [8, 128];
/// The least and most stages of a run. Each lasts a sweep or more.
pub(super) const STAGES: (Work, Work) = (4, 32);
/// Each stage lowers the temperature by the fraction `DECAY_DIVISOR / stages`.
pub(super) const DECAY_DIVISOR: u32 = 2;
/// A run halves its initial temperature a random number of times, fewer than this.
pub(super) const HALVINGS: usize = 3;
/// An achievement function adds the weighted sum over this. Less draws it towards the convex hull.
pub(super) const AUGMENTATION_DIVISOR: Cost = 4;
/// The initial temperature of a maximum is the mean processing time over the first; of a sum, that
/// time × the total weight over the second; of a count, the mean weight over the third.
pub(super) const TEMPERATURE_DIVISORS: [Cost; 3] = [3, 8, 4];
/// The band below the maximum tardiness: its depth in mean times, and its weight in eighths.
pub(super) const BAND_DEPTH: Cost = 4;
pub(super) const BAND_WEIGHT: Cost = 3;
/// One exploration in this many tries an end of the front first.
pub(super) const EXPLORED_ENDS: usize = 4;
/// With more jobs, exploring values only near moves.
pub(super) const LONGEST_EXPLORED: usize = 64;
/// The random shifts that take a run out of a front that is wholly explored.
pub(super) const KICKS: usize = 5;
