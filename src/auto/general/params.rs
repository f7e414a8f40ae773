//! The tuning numbers of the general search.

use crate::problem::{Cost, Work};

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

/// The first schedules of a job shop by apparent tardiness cost, each with other random strengths.
pub(super) const ATC_SCHEDULES: u32 = 12;
/// The ranges of those strengths, in 64ths: on a job's remaining work for its weight, and on its slack.
pub(super) const ATC_STRENGTHS: [(usize, usize); 2] = [(2, 32), (0, 20)];
/// How often, on average, an operation's priority may be found stale: accuracy against linear work.
pub(super) const ATC_UPDATES: usize = 16;
/// When jobs are dispatched by family, a tick of setup counts as this many more.
pub(super) const FAMILY_SETUP_WEIGHT: Cost = 8;
/// The schedules that are tried, where repeating windows spoil most, before the search gives up.
pub(super) const MOST_FIRST_TRIES: u32 = 20_000;
/// The most jobs of which a first schedule is built by insertion, since that takes quadratic work.
pub(super) const MOST_INSERTED: usize = 300;

/// The runs that a warm start has before the dispatching rules get their turn.
pub(super) const WARM_RUNS: u32 = 8;
/// A job is a rush order if it makes up more than one part in this many of a warm start's cost.
pub(super) const RUSH_SHARE: Cost = 8;
/// For each job, the shortest runs whose work goes into making room for a rush order.
pub(super) const RUSH_TRIES: Work = 3;
/// Those runs are this many stages long, so that they disturb the old plan little.
pub(super) const RUSH_STAGES: u32 = 4;
/// A run takes one part in this many of the work so far: while it is shorter than it takes to settle
/// a schedule, and afterwards or for a front. Depth against the number of runs.
pub(super) const RUN_DIVISORS: [Work; 2] = [2, 32];
/// One long run in this many refines the best member, and the others recombine.
pub(super) const INTENSIFY: u32 = 4;
/// One recombination in this many takes a random schedule instead, for diversity.
pub(super) const RANDOM_RESTART: usize = 10;
/// One in this many of the others leaves its parent as it is.
pub(super) const UNMIXED: usize = 4;

/// Each stage is colder by one part in this many.
pub(super) const DECAY: u32 = 10;
/// The stages in which uphill moves are counted to correct the next run's temperature.
pub(super) const MEASURED_STAGES: core::ops::Range<u32> = 14..20;
/// The stage at which the best member is first reheated, and the earliest. Early is hot.
pub(super) const FIRST_REHEAT: u32 = 12;
pub(super) const HOTTEST_REHEAT: u32 = 3;
/// The stages by which reheating moves after a run that fell short, and after one that did not.
pub(super) const REHEAT_STEPS: [u32; 2] = [2, 3];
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
/// The attempts for each uphill move at the best temperature: in a sequence, with best insertion in
/// one, and on parallel machines.
pub(super) const ATTEMPTS_PER_UPHILL: [u32; 3] = [400, 3, 200];
/// One move in this many is timed to the end, since the estimate that stops early can be wrong.
pub(super) const FULL_TIMING: usize = 32;
pub(super) const FULL_TIMING_WITH_RESOURCES: usize = 4;
/// One move of a sequence in this many takes a block of jobs: usually, and with setups.
pub(super) const BLOCK_MOVES: [usize; 2] = [16, 4];
/// The longest block of one family, and of any jobs.
pub(super) const LONGEST_BLOCKS: [usize; 2] = [16, 4];
/// One move of a single job in this many is a swap.
pub(super) const SWAPS: usize = 3;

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

/// In a job shop: the most jobs that one move removes.
pub(super) const MOST_REMOVED: usize = 3;
/// They come from within this many places for each machine, apart from one in `FAR_REMOVALS`.
pub(super) const REMOVAL_REACH: usize = 4;
pub(super) const FAR_REMOVALS: usize = 4;
/// The share of moves that leave the front of the schedule as it is, which is quicker.
pub(super) const KEEPING_FRONT: (usize, usize) = (3, 8);
/// How far, on average, a timing may move each operation to keep the list sorted.
pub(super) const SORTING_SHIFTS: usize = 8;
/// A move gives up after the work of this many passes over the list: depth against latency.
pub(super) const MOST_PASSES: Work = 160;
/// Moves that rebuild whole jobs do well at one temperature level in any shop, and in fewer stages.
pub(super) const REBUILD_LEVEL: u32 = 1000;
pub(super) const REBUILD_STAGES: u32 = 21;
/// The nodes that an insertion follows at once.
pub(super) const BEAM_WIDTH: usize = 3;
/// One insertion in this many uses high noise and no pruning.
pub(super) const NOISY_INSERTIONS: usize = 32;
/// The range of the time that a job's later operations are taken to need, in 16ths of their least.
pub(super) const LEAD_TIME_FACTORS: (usize, usize) = (16, 28);
/// The most by which a tick of all machines' time is taken to delay later jobs, in 4,096ths.
pub(super) const MACHINE_TIME_PRICE: usize = 3000;
/// Ending an operation a mean time sooner is worth a move's scale over this, even for an early job.
pub(super) const URGENCY_DIVISOR: Cost = 8;
/// The most that chance adds to a node's rank: diversity against greed.
pub(super) fn noise(scale: Cost, is_noisy: bool) -> Cost {
    if is_noisy { 8 * scale } else { scale / 6 }
}
