//! Making one child of a tour, by a chain of changed successors and local search.
//!
//! ```text
//! give a node a new successor, and go on with the node that loses it. Take the successors
//!     from a donor until the chain closes: an AB-cycle of edge assembly crossover (Nagata)
//!     or at random from the neighbour lists
//! patch the subtours that result, and descend by Or-opt from the changed nodes
//! ```

use super::delay::Arcs;
use super::neighbours::CandidateGraph;
use super::or_opt::OrOpt;
use super::patch::Subtours;
use super::tour::Tour;
use crate::arena::Arena;
use crate::harmony::{Note, Rng};
use crate::persist::persist;
use crate::problem::Work;

#[derive(Clone, Copy, PartialEq)]
enum RepairStep {
    FindSubtours,
    Patch,
    Descend,
}
persist! { enum RepairStep { FindSubtours, Patch, Descend } }

pub(super) struct ChildTour<'a> {
    pub tour: Tour<'a>,
    step: RepairStep,
    subtours: Subtours<'a>,
    descent: OrOpt<'a>,
}
persist!(struct ChildTour<'_> { tour, step, subtours, descent });

impl<'a> ChildTour<'a> {
    pub fn carve(arena: &mut Arena<'a>, nodes: usize) -> Self {
        let (tour, subtours) = (Tour::carve(arena, nodes), Subtours::carve(arena, nodes));
        Self { tour, step: RepairStep::FindSubtours, subtours, descent: OrOpt::carve(arena, nodes) }
    }

    /// Lets the descent try every node of a tour that has just been read, and returns the work of both.
    pub fn activate_all(&mut self, arcs: Arcs) -> Work {
        (0..self.tour.node_count()).for_each(|node| self.descent.activate(node));
        self.tour.node_count() as Work * (2 + arcs.work())
    }

    /// Gives one node after another its successor in `donor`, until the chain closes. Returns the
    /// work, which is 0 if the two do not differ.
    pub fn inherit_chain(&mut self, arcs: Arcs, donor: &[Note], rng: &mut Rng) -> Work {
        let differs = |tour: &Tour, node: usize| tour.next(node) != usize::from(donor[node]);
        let (first, mut work) = (rng.below(donor.len()), 0);
        let mut nodes = (first..donor.len()).chain(0..first);
        let Some(mut node) = nodes.find(|&node| differs(&self.tour, node)) else { return 0 };
        self.descent.activate(node);
        while differs(&self.tour, node) {
            node = self.tour.exchange(arcs, node, donor[node].into());
            self.descent.activate(node);
            work += 8 + 2 * arcs.work();
        }
        work
    }

    /// Gives `length` nodes in a chain a random neighbour as successor, and returns the work.
    pub fn random_chain(&mut self, graph: CandidateGraph, length: usize, rng: &mut Rng) -> Work {
        let CandidateGraph { arcs, lists } = graph;
        let mut node = rng.below(self.tour.node_count());
        for _ in 0..length {
            self.descent.activate(node);
            node = self.tour.exchange(arcs, node, lists.nth(node, rng.below(lists.width)));
        }
        self.descent.activate(node);
        length as Work * (8 + 2 * arcs.work())
    }

    /// Does one piece of patching or descending. `None` once the child is a locally optimal tour.
    pub fn repair(&mut self, graph: CandidateGraph, evaluations: &mut u64) -> Option<Work> {
        match self.step {
            RepairStep::FindSubtours => {
                self.step = RepairStep::Patch;
                Some(self.subtours.find(&self.tour))
            }
            RepairStep::Patch if self.subtours.count > 1 => {
                let (changed, work) = self.subtours.patch(graph, &mut self.tour);
                changed.into_iter().for_each(|node| self.descent.activate(node));
                Some(work)
            }
            RepairStep::Patch => {
                self.step = RepairStep::Descend;
                Some(self.descent.begin(&self.tour))
            }
            RepairStep::Descend if self.descent.is_done() => {
                self.step = RepairStep::FindSubtours;
                None
            }
            RepairStep::Descend => Some(self.descent.advance(graph, &mut self.tour, evaluations)),
        }
    }

    /// The most work of a piece that reads and changes a tour, or repairs it, with lists of `width`
    /// neighbours and if an arc takes `look_up`.
    pub fn piece_work(&self, width: Work, look_up: Work) -> Work {
        let nodes = self.tour.node_count() as Work;
        let chain = (nodes + 16) * (12 + 3 * look_up);
        let patch = 3 * nodes + (4 + nodes / 2 * width) * (7 + look_up);
        let descent = (width + 2) * (width + 2) * (8 + look_up) + nodes + 32;
        chain.max(patch).max(descent)
    }
}
