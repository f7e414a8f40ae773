//! The tuning numbers of the job-shop search.

use crate::harmony::Seeding;

/// The range of a shift's tabu tenure, in moves. Longer prevents cycling, but forbids good moves.
pub(super) const SHIFT_TENURE: (usize, usize) = (4, 10);
/// The same for a reassignment to another machine.
pub(super) const REASSIGN_TENURE: (usize, usize) = (5, 15);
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
