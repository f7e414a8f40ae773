//! The tuning numbers of the general search.

use crate::problem::{Cost, Work};
use crate::schedule::Instance;

/// The members of the memory: usually, and with `compact`.
pub(super) const MEMORY: [u32; 2] = [4, 2];
/// A piece anneals until it has done this much: overhead against latency.
pub(super) const PIECE: Work = 2_000;
/// The mean operations over which a tardy job's cost rises. Longer ones draw more jobs forward.
pub(super) const TARDY_RAMP: Cost = 4;
/// A ramp's length of machine time costs the temperature, in its 256ths, over this.
pub(super) const LOAD_DIVISOR: Cost = 64;
/// The range of a crossover's cut, in eighths of the order.
pub(super) const CUT_EIGHTHS: [usize; 2] = [1, 6];
/// In a job shop: the share of crossovers by job, and the range of the second parent's jobs, in 16ths.
pub(super) const BY_JOB: (usize, usize) = (5, 8);
pub(super) const JOB_SIXTEENTHS: [usize; 2] = [2, 8];

/// The runs that a warm start has before the dispatching rules get their turn.
pub(super) const WARM_RUNS: u32 = 8;
/// A job is a rush order if it makes up more than one part in this many of a warm start's cost.
pub(super) const RUSH_SHARE: Cost = 8;
/// For every four jobs, the shortest runs whose work goes into making room for a rush order: from the old
/// plan, and in all.
pub(super) const RUSH_EFFORT: [Work; 2] = [3, 6];
/// Each try is as long as this many of them, and has so few stages that it disturbs the old plan little.
pub(super) const RUSH_LENGTH: Work = 4;
pub(super) const RUSH_STAGES: u32 = 4;
/// How the runs from the best member follow one another.
#[derive(Clone, Copy, Default)]
pub(super) struct Pace {
    /// A run takes one part in this many of the work so far, until it is long enough to settle a schedule.
    pub run_divisor: Work,
    /// The stages by which reheating moves after a run that fell short, and after one that did not.
    pub reheat_steps: [u32; 2],
}
pub(super) const SMALL_MOVE_PACE: Pace = Pace { run_divisor: 2, reheat_steps: [2, 3] };
/// The same divisor from then on, and for a front: depth against the number of runs.
pub(super) const LATE_RUN_DIVISOR: Work = 32;
/// One long run in this many refines the best member, and the others recombine.
pub(super) const INTENSIFY: u32 = 5;
/// One recombination in this many takes a random schedule instead, for diversity.
pub(super) const RANDOM_RESTART: usize = 10;
/// One in this many of the others leaves its parent as it is.
pub(super) const UNMIXED: usize = 6;

/// Each stage is colder by one part in this many.
pub(super) const DECAY: u32 = 10;
/// The stages in which uphill moves are counted to correct the next run's temperature.
pub(super) const MEASURED_STAGES: core::ops::Range<u32> = 14..20;
/// The stage at which the best member is first reheated, and the earliest. Early is hot.
pub(super) const FIRST_REHEAT: u32 = 12;
pub(super) const HOTTEST_REHEAT: u32 = 3;
/// In 16ths of a run's stages: the latest reheating, after which a run also keeps its best.
pub(super) const COOL_FROM: u32 = 10;
/// The earliest stage, and the latest in 16ths: of a run for a front, and of one from a recombination.
pub(super) const FRONT_STAGES: (u32, u32) = (4, 9);
pub(super) const RECOMBINED_STAGES: (u32, u32) = (1, 6);

/// The least, first and greatest temperature level of small moves. Where few can be taken at any
/// temperature, calibration would ask for too much, so the level can fall far but rise only a little.
pub(super) const SMALL_MOVE_LEVELS: [u32; 3] = [4, 300, 500];
/// The stages of a whole run of small moves.
pub(super) const SMALL_MOVE_STAGES: u32 = 32;
/// The attempts for each uphill move at the best temperature: in a sequence, and on parallel machines.
pub(super) const ATTEMPTS_PER_UPHILL: [u32; 2] = [400, 200];
/// One move in this many is timed to the end, since the estimate that stops early can be wrong.
pub(super) const FULL_TIMING: usize = 32;
pub(super) const FULL_TIMING_WITH_RESOURCES: usize = 4;
/// One move of a sequence in this many takes a block of jobs: usually, and with setups.
pub(super) const BLOCK_MOVES: [usize; 2] = [16, 4];
/// The longest block of one family, and of any jobs.
pub(super) const LONGEST_BLOCKS: [usize; 2] = [16, 4];
/// One move of a single job in this many is a swap.
pub(super) const SWAPS: usize = 3;

/// On one machine, few moves are tried in vain, so it does best hotter, and in many short runs: the
/// temperature levels, the attempts for each uphill move, and the work of a run for each pair of jobs.
pub(super) const ONE_MACHINE_LEVELS: [u32; 3] = [4, 800, 8000];
pub(super) const ONE_MACHINE_UPHILL: u32 = 30;
pub(super) const ONE_MACHINE_SETTLING: Work = 160;
/// The job to bring forward has the shortest setup of up to so many, from at least so many places.
pub(super) const MOST_DRAWS: usize = 40;
pub(super) const LEAST_REACH: usize = 24;
/// One move in this many is a swap.
pub(super) const ONE_MACHINE_SWAPS: usize = 5;
/// A block may grow to this many jobs over the number that it passes, within these limits.
pub(super) const PASSING_AREA: usize = 500;
pub(super) const LONGEST_PASSING: [usize; 2] = [4, 64];
/// The jobs that are timed between two estimates.
pub(super) const ESTIMATE_INTERVAL: usize = 4;

/// On parallel machines: the attempts at each place of a sweep, on average.
pub(super) const ATTEMPTS_PER_PLACE: usize = 4;
/// One move in this many may take a job that delays nothing, which makes room for others.
pub(super) const UNCRITICAL_MOVES: usize = 16;
/// The share of moves that postpone a job, and of the others that exchange two jobs.
pub(super) const POSTPONING: (usize, usize) = (2, 5);
pub(super) const EXCHANGING: (usize, usize) = (2, 5);
/// One move in this many takes the first candidate, not the one that suits the place best.
pub(super) const FIRST_CANDIDATE: usize = 4;
/// The later jobs among which a candidate is sought: a better choice against work.
pub(super) fn candidates(machines: usize) -> usize {
    machines.min(24) + 8
}

/// In a job shop: the most operations of a subproblem. More see further, and make each move dearer.
pub(super) fn subproblem_size(shop: &Instance) -> usize {
    400 + 16 * shop.machines
}
/// Where the shop runs empty, a subproblem may be as small as one part in this many of that.
pub(super) const SMALLEST_SUBPROBLEM: usize = 8;
/// Moves that rebuild whole jobs do well at one temperature level in any shop, and in a few long runs.
pub(super) const REBUILD_LEVEL: u32 = 1400;
pub(super) const REBUILD_STAGES: u32 = 27;
pub(super) const REBUILD_PACE: Pace = Pace { run_divisor: 1, reheat_steps: [3, 1] };
/// The work of a run that settles so many operations.
pub(super) fn rebuild_settling(operations: usize) -> Work {
    (operations as Work).min(1 << 12).pow(4) / 80
}
/// The first run is as long as the shortest for every so many jobs.
pub(super) const FIRST_RUN_JOBS: Work = 2;

/// The least and most jobs that are drawn for removal.
pub(super) const LEAST_REMOVED: usize = 2;
pub(super) const MOST_REMOVED: usize = 4;
/// They come from within this many places for each machine, apart from one in `FAR_REMOVALS`.
pub(super) const REMOVAL_REACH: usize = 3;
pub(super) const FAR_REMOVALS: usize = 8;
/// The share of moves that favour an early moment, and of those that leave the front as it is, which is quicker.
pub(super) const EARLY_REMOVALS: (usize, usize) = (5, 8);
pub(super) const KEEPING_FRONT: (usize, usize) = (1, 2);
/// The share of further jobs that are rivals for a machine, and of those that run earlier on it.
pub(super) const RIVALS: (usize, usize) = (13, 16);
pub(super) const EARLIER_RIVALS: (usize, usize) = (1, 4);
/// A rival is at most this many operations away on its machine.
pub(super) const RIVAL_REACH: usize = 2;
/// The share of heavier jobs that return first.
pub(super) const HEAVIER_FIRST: (usize, usize) = (15, 16);
/// How far, on average, a timing may move each operation to keep the list sorted.
pub(super) const SORTING_SHIFTS: usize = 8;

/// The nodes that an insertion follows at once.
pub(super) const BEAM_WIDTH: usize = 5;
/// The work of a beam that inserts so many `operations` among `others`. It narrows at half of that, and
/// gives up beyond it: depth against latency.
pub(super) fn beam_limit(operations: usize, others: usize) -> Work {
    (1280 * operations.min(16) + 256 * operations + 2 * others + 4096) as Work
}
/// One insertion in this many uses high noise and no pruning.
pub(super) const NOISY_INSERTIONS: usize = 80;
/// The range of the time that a job's later operations are taken to need, in 16ths of their least.
pub(super) const LEAD_TIME_FACTORS: [usize; 2] = [12, 27];
/// What the delay of other jobs counts, in 16ths. Later moves mend a part of it.
pub(super) const DELAY_WEIGHT: Cost = 11;
/// The most by which a tick of all machines' time is taken to delay later jobs, in 4,096ths.
pub(super) const MACHINE_TIME_SHARE: usize = 4500;
/// A tick of a machine's time, and again of a setup, costs a typical job's tick over this anyway.
pub(super) const BASE_PRICE_DIVISOR: Cost = 12;
/// The most that chance adds to a node's rank: diversity against greed.
pub(super) fn noise(scale: Cost, is_noisy: bool) -> Cost {
    if is_noisy { 8 * scale } else { scale / 32 }
}
