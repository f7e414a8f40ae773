//! The tuning numbers of the job-shop search.

use crate::harmony::Seeding;
use crate::problem::{Cost, Work};

/// The range of a shift's tabu tenure, in moves. Longer prevents cycling, but forbids good moves.
pub(super) const SHIFT_TENURE: (usize, usize) = (4, 10);
/// The same for a reassignment to another machine.
pub(super) const REASSIGN_TENURE: (usize, usize) = (5, 15);
/// Under rules, the most operations that an inner one of a block passes: reach against work.
pub(super) const SHIFT_REACH: Work = 12;
/// They pass fewer where a move would otherwise take more work than this and a pass over the graph.
pub(super) const SHIFT_BUDGET: Work = 16_384;
/// The slots of the tabu list, a power of two. Fewer save memory, but collisions end tenures early.
pub(super) const TABU_SLOTS: usize = 1024;
/// The same with `compact`.
pub(super) const COMPACT_TABU_SLOTS: usize = 128;
/// A reassignment adds the top price over this to every price. Less favours short modes over idle machines.
pub(super) const BASE_PRICE_DIVISOR: u32 = 4;
/// Noise lowers a dispatching priority by up to its value over this. Less gives varied but worse seeds.
pub(super) const NOISE_DIVISOR: usize = 2;
/// The rounds that adjust the machines' prices. More tighten the load bound, but delay the search.
pub(super) const PRICING_ROUNDS: usize = 128;
/// `(a, b)` damps round r's price step by a + r²/b. More damping oscillates less, but adapts slower.
pub(super) const PRICE_DAMPING: (u64, u64) = (2, 128);

/// Relinking draws the members together within a few dozen runs, unless distance keeps them apart.
pub(super) const SEEDING: Seeding =
    Seeding { first_pool: 12, growth_interval: 40, patience: 8, radius_divisor: Some(4) };
/// The least and most members, and the notes of them all: a very large shop never fills many.
pub(super) const MEMORY: (u32, u32) = (8, 32);
pub(super) const MEMORY_NOTES: u32 = 4_000_000;
/// A tabu search ends after this many moves without a gain, and this many more for each before it.
pub(super) const FIRST_PATIENCE: u32 = 600;
pub(super) const PATIENCE_GROWTH: u32 = 25;
/// One path in this many leads towards a random solution, for diversity.
pub(super) const RANDOM_GUIDES: usize = 32;
/// How far a path is followed, in eighths: towards another member, and towards a random solution.
pub(super) const RELINKED_EIGHTHS: [usize; 2] = [3, 4];
pub(super) const RANDOM_EIGHTHS: [usize; 2] = [0, 2];

/// Alternating passes are for shops with at least so many operations, in all and for each job, and with
/// at most so many jobs for each machine.
pub(super) const LEAST_ALTERNATED: usize = 300;
pub(super) const SHORTEST_ROUTES: usize = 5;
pub(super) const LONGEST_QUEUES: usize = 32;
/// The passes of a seed, after the work `spent` on a shop of so many `operations`: quality against delay.
pub(super) fn passes(spent: Work, operations: usize) -> u32 {
    (100 + spent / (40 * operations as Work)).min(1300) as u32
}
/// In 16ths of a tick of priority: a tick of waiting in the first pass and in the last, and of processing.
pub(super) const WAITING_WEIGHTS: [Cost; 2] = [320, 80];
pub(super) const TIME_WEIGHT: Cost = 27;
/// The most noise in a priority, in 16ths of a typical time.
pub(super) const PASS_NOISE: Cost = 6;

/// In a hybrid flow shop: the work of the first annealing run, for each job and operation, and the part of
/// the work so far that a later one takes.
pub(super) const FIRST_ANNEALING: Work = 20;
pub(super) const ANNEALING_DIVISOR: Work = 2;
/// A run's first temperature, in 256ths of a typical time; then its stages and their decay.
pub(super) const TEMPERATURE: Cost = 12;
pub(super) const COOLING: (u32, u32) = (16, 8);
/// The shop and its mirror image take turns for so many runs. Later the worse gets one in so many.
pub(super) const SIDE_TRIALS: u32 = 4;
/// Half of the moves take one of so many jobs at an end of the order, and half go at most so far.
pub(super) const ORDER_ENDS: usize = 12;
pub(super) const NEAR_MOVES: usize = 8;
/// What a tick of all ends counts in a score. So many of the last count so much each, and the makespan the rest.
pub(super) const END_WEIGHT: Cost = 16;
pub(super) const LAST_ENDS: (Cost, Cost) = (5, 3);
/// How far, on average, sorting by arrival may move a job at each stage.
pub(super) const SORTING_SHIFTS: usize = 16;
