//! Load balancing: brings every machine's end within a target, as if there were no resources.
//!
//! The makespan alone has plateaus: most moves do not change it. So this anneals a surrogate.
//!
//! ```text
//! cost = price of all jobs and setups + sum over machines of penalty × ticks past the target
//! repeat
//!     draw a tolerance from the temperature, and a seed job, preferably of a late machine
//!     try a cyclic exchange, an Or-opt move, or ruin and recreate from the seed
//!     accept it if it raises the cost by at most the tolerance
//!     periodically, raise the late machines' penalties and lower the others'
//! ```

mod state;
mod exchange;
mod or_opt;
mod ruin;

pub(crate) use state::Balancer;

use super::AnnealingContext;
use super::params::{CHAIN_WORK, MAX_STRINGS, MOVE_ODDS, SEED_DRAWS};
use crate::problem::{JobId, Work};
use crate::schedule::{Feature, Instance};

impl Balancer<'_> {
    /// The most work of a `load`, or of a `set_target`, an `advance` and a `write`.
    pub fn work(&self, shop: &Instance) -> Work {
        let retimings = if self.sequences.is_timed() { MAX_STRINGS + 2 } else { 0 };
        let (working, jobs) = (&self.sequences.working, shop.jobs);
        let retiming = jobs * if working.has_closures() { 12 } else { 4 };
        let passes = 14 * jobs + retimings * retiming + 26 * shop.machines + working.capacity();
        passes as Work + CHAIN_WORK.max(or_opt::MAX_WORK) + 512
    }

    /// Begins a move, or reinserts one job of the move in progress.
    #[inline]
    pub fn advance(&mut self, cx: &mut AnnealingContext) {
        if !self.is_complete() {
            return self.recreate(cx);
        }
        let (tolerance, seed) = (cx.rng.tolerance(cx.temperature), self.seed(cx));
        let [exchanges, or_opts, ruins] = MOVE_ODDS;
        let (draw, shop) = (cx.rng.below(exchanges + or_opts + ruins), cx.shop);
        let can_or_opt = shop.has(Feature::Setups) && !self.sequences.is_timed();
        if draw < exchanges {
            self.exchange(cx, seed, tolerance);
        } else if draw < exchanges + or_opts && can_or_opt {
            self.or_opt(cx, seed, tolerance);
        } else {
            self.ruin(cx, seed, tolerance);
        }
    }

    fn seed(&self, cx: &mut AnnealingContext) -> JobId {
        let mut job = JobId(0);
        for _ in 0..SEED_DRAWS {
            job = self.sequences.random_job(cx.rng);
            if self.machines[self.sequences.machine(job)].end > self.target {
                break;
            }
        }
        cx.work += 20;
        job
    }
}
