//! The lower bound: first the assignment, then branch and bound on its rings.

use super::assignment::AssignmentSolver;
use super::branch::SubtourBranching;
use super::delay::{Arcs, Delays};
use super::eax::Ensemble;
use super::neighbours::NeighbourLists;
use crate::arena::Arena;
use crate::options::Options;
use crate::persist::persist;
use crate::problem::{Objective, Time, Work};
use crate::search::Context;

/// The most nodes on a path of the tree, and the most stops that those may hold together.
const DEEPEST: usize = 128;
const ROOM: usize = 1 << 16;
const COMPACT_ROOM: usize = 256;

pub(super) struct Prover<'a> {
    assignment: AssignmentSolver<'a>,
    branching: SubtourBranching<'a>,
}
persist!(struct Prover<'_> { assignment, branching });

impl<'a> Prover<'a> {
    pub fn carve(stops: usize, options: &Options, arena: &mut Arena<'a>) -> Self {
        let room = if options.compact { COMPACT_ROOM } else { ROOM };
        let deepest = (room / stops).clamp(1, DEEPEST.min(4 * stops));
        Self {
            assignment: AssignmentSolver::carve(arena, stops),
            branching: SubtourBranching::carve(arena, stops, deepest),
        }
    }

    pub fn prepare(&mut self, near: &NeighbourLists) {
        self.assignment.prepare(|stop| near.price(stop));
    }

    /// Room for one stop's legs, which is free between its pieces.
    pub fn scratch(&mut self) -> &mut [Time] {
        self.assignment.row
    }

    /// The work that it deserves for every 16 units of the ensemble's.
    pub fn share(&self, ensemble_is_stuck: bool) -> i64 {
        match (self.assignment.is_solved(), self.branching.is_done()) {
            (false, _) => 48,
            (true, true) => 0,
            (true, false) if ensemble_is_stuck => 32,
            (true, false) => 12,
        }
    }

    /// Does one piece while the `ensemble` rests, and returns its work.
    pub fn advance(
        &mut self,
        cx: &mut Context,
        delays: &Delays,
        near: &mut NeighbourLists,
        ensemble: &mut Ensemble,
    ) -> Work {
        let (legs, best) = (Arcs { shop: &cx.shop, delays }, cx.archive.best());
        let (mut work, rings, mut bound);
        if self.assignment.is_solved() {
            (work, rings) = self.branching.advance(legs, &mut self.assignment, best);
            bound = 0;
        } else {
            work = self.assignment.advance(legs);
            if !self.assignment.is_solved() {
                return work;
            }
            bound = self.assignment.length(legs);
            rings = Some(self.branching.open(&self.assignment, bound));
            near.reprice(self.assignment.prices);
            ensemble.next_generation();
            work += self.assignment.next.len() as Work * (2 + legs.work());
        }
        if let Some(rings) = rings {
            work += ensemble.hear(legs, self.assignment.next, rings == 1);
        }
        // A new tour is not yet in the archive, so `best` is out of date.
        if self.branching.is_done() && rings != Some(1) {
            bound = bound.max(self.branching.bound(best));
        }
        cx.raise_bound(Objective::Makespan, bound);
        work
    }

    /// If a look-up takes `look_up`.
    pub fn piece_work(stops: Work, look_up: Work) -> Work {
        stops * (8 + 3 * look_up) + 16 + DEEPEST as Work
    }
}
