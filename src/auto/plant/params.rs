//! The tuning numbers of the search under a plant's rules. Odds are so many in so many.

use crate::problem::{Cost, Work};

type Odds = (usize, usize);

/// The members of the memory: usually, and with `compact`.
pub(super) const MEMORY: [u32; 2] = [8, 2];
/// A piece goes on until it has done this much: overhead against latency.
pub(super) const PIECE: Work = 2_000;
/// Up to this many operations are annealed at once, since a move places half of them again.
pub(super) const LARGEST_WHOLE: usize = 700;
/// Beyond that, a window has this many: reach against the cost of a move.
pub(super) const WINDOW: usize = 300;
/// The graph is searched up to this many operations, since each iteration times all of it.
pub(super) const LARGEST_GRAPH: usize = 3_000;

/// How a kind of problem is annealed.
pub(super) struct Regime {
    /// In 64ths, the moves that shift an operation, shift a group, and compact. The others ruin and rebuild.
    pub moves: [usize; 3],
    /// The first temperature in 256ths of the scale, and the stages.
    pub level: Cost,
    pub stages: u32,
    /// Runs grow until they could place the timetable this many times for each 100 operations,
    pub settling: Work,
    /// and then only to one part in this many of the work so far: depth against variety.
    pub late_divisor: Work,
    /// Whether all ends are drawn forward, which guides a search across the plateaus of a maximum.
    pub pulls: bool,
}

pub(super) const USUAL: Regime = Regime {
    moves: [24, 16, 2],
    level: 64,
    stages: 24,
    settling: 1_000,
    late_divisor: 16,
    pulls: true,
};
/// In a window most gains are from the gaps of the timetable.
pub(super) const WINDOWS: Regime = Regime { moves: [8, 8, 2], ..USUAL };
/// Justification moves whole jobs anyway.
pub(super) const JUSTIFIED: Regime = Regime { moves: [64, 0, 0], ..USUAL };
/// Without machines, many short descents from recombined parents beat few long runs.
pub(super) const PROJECT: Regime =
    Regime { level: 16, settling: 100, late_divisor: 200, pulls: false, ..JUSTIFIED };
/// Where earliness counts most. Its moves are cheap, and its valleys deep.
pub(super) const JUST_IN_TIME: Regime =
    Regime { level: 2_000, stages: 36, settling: 10_000, pulls: false, ..USUAL };

/// Each stage is colder than the last by one part in this many.
pub(super) const DECAY: u32 = 10;
/// The shortest run could place the timetable this many times. Runs then take half of the work so far.
pub(super) const SHORTEST_RUN: Work = 20;
/// While more stages than this are left, a run's best is not written down, since it will not last.
pub(super) const LATE_STAGES: u32 = 14;
/// One run in this many goes on from the best member, and the others from two parents or a seed.
pub(super) const BEST_INTERVAL: u32 = 5;
/// While the memory has room, a run starts from a priority rule with this much more noise.
pub(super) const SEED_ODDS: Odds = (1, 2);
pub(super) const SEED_NOISE: Cost = 64;
/// A run is so many times hotter, to cross ridges that need several changes at once.
pub(super) const HOT_RUNS: (Odds, Cost) = ((1, 8), 6);
/// A large problem tries this many variations of its best priority rule first, and more at these odds.
/// They cost far less than a sweep of windows.
pub(super) const VARIATIONS: (u32, Odds) = (30, (7, 8));
/// The prices of load and of setups with which the priority rules begin.
pub(super) const FIRST_PRICES: [Cost; 2] = [8, 8];
/// A run is on the graph, where that leaves out a resource or has most times.
pub(super) const GRAPH_ODDS: Odds = (1, 2);

/// In 16ths of a typical time, how far a move may pass the tolerated makespan before it is given up:
/// usually, before justification, and half-way through that.
pub(super) const MARGINS: [Cost; 3] = [2, 16, 8];
/// A shifted operation, and a shifted or ruined group, is on a critical path: focus against variety.
pub(super) const CRITICAL_ODDS: [Odds; 2] = [(5, 8), (3, 8)];
/// While a rule is broken, the critical path begins there.
pub(super) const FAULT_ODDS: Odds = (3, 4);
/// What holds an operation up goes behind it; else that goes ahead of it; else anywhere near.
pub(super) const DELAY_ODDS: Odds = (5, 16);
pub(super) const ADVANCE_ODDS: Odds = (3, 4);
/// A shifted operation is made to wait, where lags may need that.
pub(super) const WAIT_ODDS: Odds = (1, 8);
/// A group is one job, and not its assembly.
pub(super) const JOB_ODDS: Odds = (1, 4);
/// A shifted group takes up to this many of its neighbours along.
pub(super) const BLOCKS: (Odds, usize) = ((3, 8), 8);
/// The most groups that are ruined, and how far apart they are in the list.
pub(super) const RUINED_GROUPS: usize = 4;
pub(super) const RUIN_REACH: usize = 40;
/// They return at random prices of load and setups below this, and some operations in random modes.
pub(super) const REBUILDING_PRICES: usize = 32;
pub(super) const REBUILT_MODE_CHANGES: Odds = (1, 32);

/// Changes make a run calm if they are more than one part in this many of its score.
pub(super) const CALM_DIVISOR: Cost = 64;
/// A move then puts an operation back where the plan has it, and another keeps the planned machines.
pub(super) const RESTORING_ODDS: Odds = (1, 6);
pub(super) const STAYING_ODDS: Odds = (3, 4);

/// Where earliness counts, a move on the list changes how long jobs wait,
pub(super) const REWAITING_ODDS: Odds = (1, 3);
/// and another lets the jobs that it places wait for their due dates.
pub(super) const WAITING_ODDS: Odds = (3, 4);
/// A move is a retiming: where its model has all the rules and objectives, and elsewhere.
pub(super) const RETIMING_ODDS: [Odds; 2] = [(31, 32), (3, 8)];
/// A retiming only shifts an operation, and otherwise takes it past up to this many neighbours.
pub(super) const TIME_SHIFTS: (Odds, usize) = ((3, 8), 4);
/// A batch of retimings may take this much for each live operation, and one retiming this much.
pub(super) const RETIMING_WORK: [Work; 2] = [512, 64];
pub(super) const LARGEST_BATCH: u32 = 1 << 10;
/// Sliding is tried only if pushing has lost less than this, in units of the scale.
pub(super) const SLIDING_MARGIN: Cost = 4;

/// A moved operation stays for this many iterations, and at random up to twice the critical path more.
pub(super) const TENURE: usize = 10;
/// In 16ths, what a tick of a slower mode counts beside the path.
pub(super) const LOAD_WEIGHT: Cost = 24;
/// Tabu search ends after stalling for this many iterations per operation, and sooner in the first runs.
pub(super) const PATIENCE: u32 = 2;
pub(super) const IMPATIENT_RUNS: u32 = 16;
/// Its best is made a timetable once it has stood for this many iterations.
pub(super) const SETTLED_ITERATIONS: u32 = 16;

/// The most jobs, and the most operations, that job insertion takes off their machines.
pub(super) const FREED_JOBS: usize = 3;
pub(super) const MOST_FREED: usize = 48;
pub(super) const FREED_MODE_CHANGES: Odds = (1, 6);
/// It may take as long as this many timings of the graph, and keeps this many old paths per operation.
pub(super) const INSERTION_TIMINGS: Work = 24;
pub(super) const TRAIL_DEPTH: usize = 64;
/// The most noise on a place's path, in quarters of the operation's time.
pub(super) const INSERTION_NOISE: usize = 32;
