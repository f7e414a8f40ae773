//! The tuning numbers of the lot-sizing search. A `BY_…` pair is indexed by that flag.

use crate::problem::{Cost, Work};

/// The most jobs in a move, by `compact`: more get past each other, at more memory and work.
pub(super) const SEGMENTS_BY_COMPACT: [usize; 2] = [4, 2];
/// The most operations and periods in a move, by `compact`. A row's columns fit a 32-bit mask.
pub(super) const EXTENT_BY_COMPACT: [(usize, usize); 2] = [(12, 32), (6, 12)];
/// The most slots that shift to free one: more find room in full machines, but slow each price.
pub(super) const MOST_SHIFTS: usize = 4;
/// The work, beyond one path through every row, after which a rebuild is given up.
pub(super) const EXTRA_WORK: u64 = 8192;
/// One move in so many may change total production, by whether that is likely to pay.
pub(super) const OPEN_ONE_IN_BY_GAIN: [usize; 2] = [64, 2];
/// Such a move reads the rest of the horizon, so that count grows by one for so many periods.
pub(super) const OPEN_PERIODS: usize = 8;
/// A slot costs the temperature over this. With no cost, lots would split until all are taken.
pub(super) const SLOT_PENALTY_DIVISOR: i64 = 384;
/// Further draws for an occupied slot to begin with, since a move from an empty one rarely pays.
pub(super) const SEED_RETRIES: usize = 8;
/// One move in so many has one job, and each job after the second joins one time in so many.
pub(super) const JOBS_ONE_IN: (usize, usize) = (10, 4);
/// The draws for each competing job, some of which hit an empty slot or a job already taken.
pub(super) const COMPETITOR_DRAWS: usize = 3;
/// How many periods from the centre a competing job may be: nearer ones compete more surely.
pub(super) const COMPETITOR_DISTANCE: usize = 2;
/// So many moves in so many take long segments, which shift a whole job but succeed less often.
pub(super) const LONG_SEGMENT_ODDS: (usize, usize) = (2, 5);
/// The other moves reach this many operations ahead, and twice as many back.
pub(super) const SHORT_SEGMENT_REACH: usize = 2;
/// One move in so many rebuilds its jobs in random order, instead of the first drawn first.
pub(super) const SHUFFLE_ONE_IN: usize = 3;
/// A window's least reach each way, and the range of what is added: wider is freer and slower.
pub(super) const WINDOW_REACH: (usize, usize) = (3, 7);
/// One window in so many may reach as far as the workspace allows.
pub(super) const WIDE_WINDOW_ONE_IN: usize = 8;
/// One segment in so many loses only lots fewer than so many periods from the centre: a cheap move.
pub(super) const NARROW_RUIN: (usize, usize) = (5, 3);
/// One removal or insertion in so many is of part of a lot, by `is_fine`. It splits lots.
pub(super) const PARTIAL_ONE_IN_BY_FINE: [usize; 2] = [32, 8];
/// The most units that a partial removal takes from a lot.
pub(super) const PARTIAL_UNITS: usize = 4;
/// One insertion in so many is up to so many periods early, to leave room for other jobs.
pub(super) const EARLY_INSERTION: (usize, usize) = (32, 2);
/// A surplus lot's limit is 2 to the product of a draw below each of these: mostly small.
pub(super) const SURPLUS_EXPONENTS: (usize, usize) = (8, 4);
/// So many segments, by `is_fine`, in so many get low noise, which refines rather than explores.
pub(super) const LOW_NOISE_ODDS_BY_FINE: ([usize; 2], usize) = ([1, 4], 5);
/// Low noise is the usual noise halved between so many times.
pub(super) const LOW_NOISE_HALVINGS: (usize, usize) = (1, 4);
/// The largest noise, in unit prices, on machine time, a new slot, lack of capacity and a mode.
pub(super) const NOISE_WEIGHTS: [usize; 4] = [2, 3, 3, 1];

/// The members of the memory: usually, and with `compact`.
pub(super) const MEMORY: [u32; 2] = [4, 2];
/// The work for each slot in a focus: at first, of a run once a visit has several, and at most.
pub(super) const FIRST_EFFORT: Work = 1 << 12;
pub(super) const RUN_EFFORT: Work = 1 << 16;
pub(super) const MOST_EFFORT: Work = 1 << 25;
/// A run's stages, and how often its temperature halves: in a hot, a cool and a fine run.
pub(super) const STAGES: u32 = 16;
pub(super) const HALVINGS: [u32; 3] = [4, 3, 5];
/// Of the cool runs on a settled focus, those that only adjust quantities.
pub(super) const FINE_RUNS: (usize, usize) = (2, 3);
/// The range of a focus's least length. One focus in so many is two or three times as long.
pub(super) const FOCUS_PERIODS: (usize, usize) = (4, 32);
pub(super) const WIDE_FOCUS_ONE_IN: usize = 8;
/// The most periods by which a focus reaches into the next.
pub(super) const FOCUS_OVERLAP: usize = 2;
/// In 256ths of a unit of backlog.
pub(super) const LEAST_REPAIR_TEMPERATURE: Cost = 512;
/// A repair draws log2 of its reach, work for each slot and temperature, so some suit any problem.
pub(super) const REPAIR_EXPONENTS: [(usize, usize); 3] = [(2, 6), (12, 16), (0, 9)];
