//! Or-opt within one machine. A move changes only three setups, and ignores releases and downtime.
//!
//! ```text
//! for each block of jobs that begins with the seed, and each later position: evaluate the shift
//! apply the best one, if it is within the tolerance
//! ```

use super::state::Balancer;
use crate::auto::parallel::params::OR_OPT_REACH;
use crate::auto::parallel::{AnnealingContext, TICK};
use crate::problem::{Cost, JobId, Work};

pub(super) const MAX_WORK: Work = (OR_OPT_REACH * (2 * OR_OPT_REACH + 24)) as Work;

impl Balancer<'_> {
    pub(super) fn or_opt(&mut self, cx: &mut AnnealingContext, seed: JobId, tolerance: Cost) {
        let (sequences, machine) = (&self.sequences, self.sequences.machine(seed));
        let (table, sentinel) = (sequences.table(cx.shop, machine), sequences.sentinel(machine));
        let (first, state) = (seed.index(), &self.machines[machine]);
        let rate = TICK + if state.end > self.target { state.rate.into() } else { 0 };
        let setup = |from: usize, to: usize| Cost::from(sequences.setup(&table, from, to));
        let present = |node: usize| Cost::from(sequences.nodes[node].setup);
        let from = |node: usize| {
            let nodes = core::iter::successors(Some(node), |&node| Some(sequences.next(node)));
            nodes.take_while(|&node| node != sentinel).take(OR_OPT_REACH)
        };
        let (before, mut best) = (sequences.previous(first), (tolerance / rate + 1, None));
        for last in from(first) {
            let after = sequences.next(last);
            let (bridge, freed) = (setup(before, after), present(first) + present(after));
            cx.work += 4;
            // The setup that the block will break is assumed no longer than the two that it frees.
            if bridge >= best.0 + 2 * freed {
                continue;
            }
            for to in from(after) {
                let next = sequences.next(to);
                let change = bridge - freed + setup(to, first) + setup(last, next) - present(next);
                if change < best.0 {
                    best = (change, Some((last, to)));
                }
                cx.work += 2;
                cx.evaluations += 1;
            }
        }
        let Some((last, mut to)) = best.1 else { return };
        while to != last {
            let job = JobId::new(self.sequences.next(before));
            self.unlink(cx, job);
            self.link(cx, job, to);
            to = job.index();
        }
        self.update(cx, machine);
    }
}
