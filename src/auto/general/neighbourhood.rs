//! What the general search needs of a kind: a current solution, and random moves on it.

use super::params::{self, Pace};
use super::surrogate::Surrogate;
use crate::harmony::Note;
use crate::persist::Persist;
use crate::problem::{Cost, Measures, Work};
use crate::schedule::Instance;
use crate::search::Context;

/// Only the solution is saved; [`recompute`](Self::recompute) rebuilds the caches. Debug builds check
/// the measures that an attempt reports against the decoder.
pub(super) trait Neighbourhood: Persist + Send {
    /// Fills tables that never change.
    fn prepare(&mut self, _shop: &Instance) {}

    fn annealing_params(&self, cx: &Context) -> AnnealingParams;

    /// Takes a feasible solution.
    fn read(&mut self, shop: &Instance, notes: &[Note]);

    fn write(&self, shop: &Instance, notes: &mut [Note]);

    fn recompute(&mut self, cx: &mut Context, surrogate: &Surrogate);

    /// Confines the moves to the next of several [subproblems](AnnealingParams::subproblems), where
    /// attempts report no measures. Returns the work that it deserves, if one of full size gets `length`.
    fn narrow(&mut self, _shop: &Instance, _surrogate: &Surrogate, length: Work) -> Work {
        length
    }

    /// Ends that confinement, if there is one, and measures the whole schedule.
    fn widen(&mut self, _shop: &Instance) -> Option<Measures> {
        None
    }

    /// Tries a random move, and commits it if it costs no more than `tolerance`.
    fn attempt(&mut self, cx: &mut Context, surrogate: &Surrogate, tolerance: Cost) -> Attempt;

    /// The most work of an attempt, or of recomputing.
    fn attempt_work(&self, cx: &Context) -> Work;
}

/// How a neighbourhood is best annealed.
#[derive(Clone, Copy, Default)]
pub(super) struct AnnealingParams {
    /// The least, first and greatest temperature of stage 0, in 256ths of the surrogate's scale.
    pub levels: [u32; 3],
    /// The inverse of the acceptance rate at the temperature where most is gained.
    pub attempts_per_uphill: u32,
    pub stages: u32,
    /// The work of the first run, and of one that is long enough to settle a schedule.
    pub shortest: Work,
    pub settling: Work,
    pub pace: Pace,
    /// The parts of a schedule, of which a run takes one.
    pub subproblems: Work,
}

impl AnnealingParams {
    /// For small moves of `jobs`, each of at most `work`.
    pub fn of_small_moves(attempts_per_uphill: u32, jobs: usize, work: Work) -> Self {
        let (levels, stages) = (params::SMALL_MOVE_LEVELS, params::SMALL_MOVE_STAGES);
        let settling = (work * jobs as Work).saturating_mul(jobs as Work * 3 / 8 + 4) / 4;
        Self {
            levels,
            attempts_per_uphill,
            stages,
            shortest: 20 * work,
            settling,
            pace: params::SMALL_MOVE_PACE,
            subproblems: 1,
        }
    }

    /// The stage after so many 16ths of a whole run.
    pub fn stage_at(&self, sixteenths: u32) -> u32 {
        self.stages * sixteenths / 16
    }
}

pub(super) struct Attempt {
    pub work: Work,
    /// Of the new schedule, if the move was committed.
    pub measures: Option<Measures>,
    pub went_uphill: bool,
}

impl Attempt {
    pub fn rejected(work: Work) -> Self {
        Self { work, measures: None, went_uphill: false }
    }
}
