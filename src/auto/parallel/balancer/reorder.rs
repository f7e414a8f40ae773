//! Moves a run of jobs to a later place on its machine (Or-opt), which changes only three setups.

use super::Balancer;
use crate::auto::parallel::{TICK, Walk};
use crate::problem::{Cost, Work};

/// The most jobs in a run, and the most that it passes.
const REACH: usize = 24;
pub(super) const MOST_WORK: Work = (REACH * (2 * REACH + 24)) as Work;

impl Balancer<'_> {
    /// Makes the best move of a run that begins with `first`, if it costs at most `tolerance`. It
    /// knows nothing of releases.
    pub(super) fn reorder(&mut self, walk: &mut Walk, first: usize, tolerance: Cost) {
        let (lines, machine) = (&self.lines, self.lines.machine(first));
        let (table, ring, before) =
            (lines.table(walk.shop, machine), lines.ring(machine), lines.previous(first));
        let state = &self.machines[machine];
        let rate = TICK + if state.end > self.target { state.penalty.into() } else { 0 };
        let setup = |from: usize, to: usize| Cost::from(lines.setup(&table, from, to));
        let present = |node: usize| Cost::from(lines.nodes[node].setup);
        let from = |job: usize| {
            core::iter::successors(Some(job), |&job| Some(lines.next(job)))
                .take_while(|&job| job != ring)
                .take(REACH)
        };
        let mut best = (tolerance / rate + 1, None);
        for last in from(first) {
            let after = lines.next(last);
            let (bridge, freed) = (setup(before, after), present(first) + present(after));
            walk.work += 4;
            // The setup that the run will break is taken to be no longer than the two that it frees.
            if bridge >= best.0 + 2 * freed {
                continue;
            }
            for place in from(after) {
                let next = lines.next(place);
                let change =
                    bridge - freed + setup(place, first) + setup(last, next) - present(next);
                if change < best.0 {
                    best = (change, Some((last, place)));
                }
                walk.work += 2;
                walk.evaluations += 1;
            }
        }
        let Some((last, mut place)) = best.1 else { return };
        while place != last {
            let job = self.lines.next(before);
            self.unlink(walk, job);
            self.link(walk, job, place);
            place = job;
        }
        self.settle(walk, machine);
    }
}
