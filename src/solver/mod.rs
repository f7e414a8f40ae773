//! The public solver: size, initialise, step, read.

mod capacity;
mod checkpoint;
#[cfg(feature = "general")]
mod fit;
mod lots;
mod plant;
mod read;
mod sequencer;
pub(crate) mod setup;
mod warm;
mod kept;
mod floor_search;
mod stepped_warm_start;
pub(crate) mod replanning;

pub use capacity::Capacity;
pub use checkpoint::Restored;
#[cfg(feature = "documents")]
pub(crate) use checkpoint::is_checkpoint_of;
pub(crate) use sequencer::SequencerState;
pub use sequencer::{Sequencer, SequencerOptions};
pub use stepped_warm_start::WarmStart;

use self::kept::KeptOptions;
use crate::arena::{Placed, Root};
use crate::error::Result;
use crate::options::BackEnd;
use crate::problem::Work;
use crate::replan::Situation;
use crate::search::pace::IS_PACED;
use crate::search::{Context, GeneralPart, Search, Stop};

/// A search in the host's buffer, advanced step by step.
///
/// It belongs to one thread at a time, and solvers share nothing.
pub struct Solver<'a> {
    pub(crate) state: Root<'a, SolverState<'a>>,
}

pub(crate) struct SolverState<'a> {
    pub cx: Context<'a>,
    pub search: Placed<'a, dyn Search + 'a>,
    /// With every default resolved.
    pub options: Placed<'a, KeptOptions<'a>>,
    pub work: Work,
    /// Set once the state has come from a checkpoint.
    pub audit: Option<Audit>,
    pub replanned: GeneralPart<'a, Replanned<'a>>,
    /// Why the last blocking run returned, and the work done by then.
    #[cfg(feature = "documents")]
    pub last_run: Option<(Stop, Work)>,
    /// Lets the C ABI tell a live handle from a stale or copied one.
    pub seal: usize,
}

/// What a solver has beside its search if it was set up by replanning.
pub(crate) struct Replanned<'a> {
    situation: Situation<'a>,
    /// From the plan in force. It comes before the search.
    warm_start: WarmStart,
    piece_work: Work,
    /// One piece of that. As a pointer, it is linked only with `replan`.
    advance: fn(&mut Self, &mut Context) -> Work,
}

/// Checks a variant of a point against the problem. As a pointer, it is linked only with `restore`.
type Audit = fn(&mut Context, usize, usize) -> Result;

/// Where a search stands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Progress {
    /// The work done so far.
    pub work: Work,
    /// The schedules and moves valued so far.
    pub evaluations: u64,
    /// The solutions that can be read: the points of the front.
    pub solutions: usize,
    /// Rises whenever the solutions change.
    pub improvements: u64,
    /// The non-dominated points that a full front had to drop.
    pub dropped: u64,
    /// Why the search has ended; `None` while it can go on.
    pub stop: Option<Stop>,
}

impl Solver<'_> {
    /// Does about `budget` work: whole pieces, until that much is done or the search has ended. So
    /// it overshoots by less than [`piece_work`](Self::piece_work), and a budget of 1 does one piece.
    pub fn step(&mut self, budget: Work) -> Progress {
        self.state.edit().step(budget);
        self.progress()
    }

    /// The most work of one piece. It is fixed at the start, unless the archive may grow.
    pub fn piece_work(&self) -> Work {
        let own = self.state.search.piece_work(&self.state.cx);
        self.state.replanned.get().map_or(own, |it| own.max(it.piece_work))
    }

    /// Where the search stands.
    pub fn progress(&self) -> Progress {
        let SolverState { cx, work, .. } = &*self.state;
        Progress {
            work: *work,
            evaluations: cx.evaluations,
            solutions: cx.archive.len(),
            improvements: cx.archive.changes(),
            dropped: cx.archive.dropped(),
            stop: self.state.stop(),
        }
    }

    /// The back end in use.
    pub fn back_end(&self) -> BackEnd {
        self.state.cx.platform.back_end()
    }

    /// From now on a full front moves to the heap and grows, instead of dropping points.
    #[cfg(feature = "std")]
    pub fn allow_growth(&mut self) {
        self.state.edit().cx.archive.allow_growth();
    }
}

impl SolverState<'_> {
    #[inline(always)]
    fn step(&mut self, budget: Work) {
        let end = self.work.saturating_add(budget);
        while self.work < end && self.stop().is_none() {
            if IS_PACED && self.options.method != crate::options::Method::Auto {
                let (work_limit, evaluation_limit) =
                    (self.options.work_limit, self.options.evaluation_limit);
                self.cx
                    .pace
                    .count([[self.work, work_limit], [self.cx.evaluations, evaluation_limit]]);
            }
            let work = match self.replanned.get_mut().filter(|it| !it.warm_start.is_done()) {
                Some(replanned) => (replanned.advance)(replanned, &mut self.cx),
                None => self.search.advance(&mut self.cx) + self.cx.archive.take_work(),
            };
            self.work += work.max(1);
        }
    }

    #[inline]
    pub fn stop(&self) -> Option<Stop> {
        let reached = |count: u64, limit: u64| limit != 0 && count >= limit;
        if self.cx.meets_bounds() {
            Some(Stop::Optimal)
        } else if self.cx.ended.is_some() {
            self.cx.ended
        } else if reached(self.work, self.options.work_limit) {
            Some(Stop::WorkLimit)
        } else {
            reached(self.cx.evaluations, self.options.evaluation_limit)
                .then_some(Stop::EvaluationLimit)
        }
    }
}

impl core::fmt::Debug for Solver<'_> {
    fn fmt(&self, out: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        out.debug_tuple("Solver").field(&self.progress()).finish()
    }
}
