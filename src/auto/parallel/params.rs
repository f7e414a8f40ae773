//! The tuning numbers of the search for parallel machines.

use crate::problem::{Cost, Work};

/// Passes of the weighted-load bound. More tighten it, and delay the final prices.
pub(super) const WEIGHTED_PASSES: usize = 96;
/// The weights' step is 1/2, then 1/3 and so on, each for this many passes. Fewer settle sooner.
pub(super) const PASSES_PER_STEP: u64 = 3;
/// The 256ths of prices that follow the bound's weights, which ignore setups and waiting.
pub(super) const DUAL_SHARE: u64 = 176;
/// The 256ths that all machines, and all resources, share equally, so that none is free.
pub(super) const EQUAL_SHARES: [u64; 2] = [56, 24];
/// A job's least price over this adds to its regret, so that equal machines still anneal.
pub(super) const REGRET_DIVISOR: Cost = 16;
/// Construction weighs a job's setup and time by this against its end: short against early.
pub(super) const DURATION_WEIGHT: Cost = 3;
/// Insertion skips one position or machine in this many: diversity against greed.
pub(super) const BLINK_PERIOD: usize = 64;

/// The least and largest penalty for a tick past the target. Higher repairs sooner, explores less.
pub(super) const PENALTY_RANGE: [i32; 2] = [24, 512];
/// A penalty adapts by one part in this many. More is steadier and slower.
pub(super) const PENALTY_STEP_DIVISOR: i32 = 16;
/// The odds of cyclic exchange, Or-opt, and ruin and recreate, which is dearer and goes further.
pub(super) const MOVE_ODDS: [usize; 3] = [9, 3, 4];
/// Draws to find a job of a late machine. More focus the moves on those machines.
pub(super) const SEED_DRAWS: usize = 6;
/// The most jobs in a cyclic exchange: reach against work.
pub(super) const MAX_CHAIN: usize = 12;
/// An ejected job tries this many of its cheapest machines: breadth against work.
pub(super) const CHAIN_BREADTH: usize = 3;
/// A chain stops growing after this much work, so that long sequences get short chains.
pub(super) const CHAIN_WORK: Work = 1500;
/// The most jobs that Or-opt moves, and that they pass. Its work is the square of this.
pub(super) const OR_OPT_REACH: usize = 24;
/// The most strings in a ruin. More relate more machines, and are accepted less often.
pub(super) const MAX_STRINGS: usize = 4;
/// The most jobs in a string. More free longer gaps, and are accepted less often.
pub(super) const MAX_STRING_LENGTH: usize = 2;

/// The fewest and most jobs that a packing move removes: reach against work.
pub(super) const REMOVALS: [usize; 2] = [2, 6];
/// A removed job tries this many of its cheapest machines besides its own: breadth against work.
pub(super) const INSERTION_BREADTH: usize = 8;
/// The price of a tick of setup in packing, against the makespan's.
pub(super) const SETUP_PRICE: Cost = 4;
/// The price of a tick by which a machine's path passes the target, against the makespan's.
pub(super) const EXCESS_PRICE: Cost = 8;
/// A tick of an inserted job's path costs the makespan's over this. Less favours slack more.
pub(super) const PATH_DIVISOR: Cost = 8;
/// Pruning assumes a job's path within one part in this many of the makespan. More prunes more.
pub(super) const SLACK_DIVISOR: i32 = 4;
/// The fewest jobs in a window, and the most beyond one for each machine: reach against work.
pub(super) const WINDOW_JOBS: [usize; 2] = [4, 56];
/// The entries of a window's profiles, by default and with `compact`: reach against memory.
pub(super) const WINDOW_ENTRIES: [usize; 2] = [1 << 18, 840];
/// A window gets one move for this many of its jobs: depth against covering the order.
pub(super) const JOBS_PER_MOVE: usize = 4;
/// It gets this many more for each window's length of the order, to repay opening it.
pub(super) const OPENING_MOVES: usize = 2;
/// The most units listed singly, for one resource and for several: speed against memory.
pub(super) const MAX_LISTED_UNITS: [i32; 2] = [32, 8];

/// The members of the memory: usually, and with `compact`.
pub(super) const MEMORY: [u32; 2] = [4, 3];
/// The bounds' share of work until they are final.
pub(super) const BOUND_SHARE: u32 = 8;
/// A run takes one part in this many of the work so far, and at least this much for each job.
pub(super) const RUN_DIVISOR: Work = 16;
pub(super) const LEAST_RUN: Work = 2000;
/// A run's stages, each colder by one part in so many.
pub(super) const COOLING: (u32, u32) = (32, 18);
/// Initial temperatures, in 256ths of a typical change in price.
pub(super) const BALANCING_TEMPERATURE: Cost = 176;
pub(super) const PACKING_TEMPERATURE: Cost = 400;
/// With resources: the runs that begin by balancing, which adds one part in so many to their work.
pub(super) const BALANCING_RUNS: (usize, usize) = (6, 16);
pub(super) const BALANCING_DIVISOR: Work = 4;
/// The balancer adjusts its penalties after this much work for each job.
pub(super) const PENALTY_INTERVAL: Work = 100;
/// The balancer's moves are small, so a piece goes on until it has done this much.
pub(super) const PIECE: Work = 512;
