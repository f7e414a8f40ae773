//! The sequencer's tuning numbers.

/// The moves, and then the restarts, tried for a new sequence. More avoid repeats, but slow `ask`.
pub(super) const TRIES: usize = 32;
/// The random shifts after a crossover. More leave the parents' basin, but lose their quality.
pub(super) const KICKS: usize = 2;
/// Remembered hashes for each pair of jobs, and the least and most in all: RAM against repeats.
pub(super) const HASHES: (usize, usize, usize) = (4, 256, 4096);
/// The longest block moved, and the longest short shift. Longer moves succeed more rarely.
pub(super) const SHORT_MOVE: usize = 4;
/// A move's first reward, in 65,536ths of the mean gain. A higher one explores the moves longer.
pub(super) const INITIAL_REWARD: u32 = 65_536 / 10;
/// The largest reward, in the same unit, so that one lucky gain does not decide the selection.
pub(super) const MAX_REWARD: u64 = 4 << 16;
/// Each move's weight is raised by one part in this many of the total, so that none is given up.
pub(super) const EXPLORATION: usize = 32;
/// A move's reward is averaged over about this many tries: less noise, but slower adaptation.
pub(super) const REWARD_WINDOW: u32 = 32;
/// The same for the mean gain, in gains.
pub(super) const GAIN_WINDOW: u64 = 8;
