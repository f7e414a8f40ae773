//! Local search by segment insertion: Or-opt for segments of any length, with no reversal.
//!
//! ```text
//! while some node a is active (its don't-look bit is off):
//!     deactivate a
//!     for b' among a's neighbours and c' among b's, while the gain so far is positive:
//!         if a [a' … b] [b' … c] c' is longer than a [b' … c] [a' … b] c':
//!             make that move, activate a, b and c, and leave the loop
//! ```
//!
//! The gain criterion and the neighbour lists are as in Lin and Kernighan's search.

use super::neighbours::CandidateGraph;
use super::tour::Tour;
use crate::arena::Arena;
use crate::harmony::Note;
use crate::persist::persist;
use crate::problem::Work;

pub(super) struct OrOpt<'a> {
    /// Each node's position on the tour, counted from anywhere.
    positions: &'a mut [Note],
    /// The first `pending` are the active nodes, and `is_active` marks them.
    active: &'a mut [Note],
    is_active: &'a mut [u8],
    pending: usize,
}
persist!(struct OrOpt<'_> { positions, active, is_active, pending });

impl<'a> OrOpt<'a> {
    pub fn carve(arena: &mut Arena<'a>, nodes: usize) -> Self {
        let (positions, active) = (arena.take(nodes), arena.take(nodes));
        Self { positions, active, is_active: arena.take(nodes), pending: 0 }
    }

    #[inline]
    pub fn activate(&mut self, node: usize) {
        if core::mem::replace(&mut self.is_active[node], 1) == 0 {
            self.active[self.pending] = node as Note;
            self.pending += 1;
        }
    }

    /// Begins on `tour`, which has no subtours, and returns the work.
    pub fn begin(&mut self, tour: &Tour) -> Work {
        self.renumber(tour, 0, tour.node_count() - 1);
        tour.node_count() as Work
    }

    pub fn is_done(&self) -> bool {
        self.pending == 0
    }

    /// Makes the first improving move from one active node, if there is any. Returns the work.
    pub fn advance(&mut self, graph: CandidateGraph, tour: &mut Tour, evaluated: &mut u64) -> Work {
        self.pending -= 1;
        let a = usize::from(self.active[self.pending]);
        self.is_active[a] = 0;
        let (improving, work) = self.find(graph, tour, a, evaluated);
        let Some([b, c]) = improving else { return work };
        let length = tour.length;
        // Any two of the three segments can trade places, so the longest keeps its positions.
        let spans = [(a, c), (b, a), (c, b)].map(|(from, to)| (self.steps(from, to), from));
        let (count, before) = spans.into_iter().fold(spans[0], Ord::min);
        let [after_a, after_b, after_c] = [a, b, c].map(|node| tour.next(node));
        for (from, to) in [(a, after_b), (b, after_c), (c, after_a)] {
            tour.link(graph.arcs, from, to);
            self.activate(from);
        }
        debug_assert!(tour.length < length, "a predicted saving is wrong");
        self.renumber(tour, before, count);
        work + 16 + 3 * graph.arcs.work() + count as Work
    }

    /// The nodes `b` and `c` of the first improving move from `a`, and the work.
    #[inline]
    fn find(
        &self,
        CandidateGraph { arcs, lists }: CandidateGraph,
        tour: &Tour,
        a: usize,
        evaluated: &mut u64,
    ) -> (Option<[usize; 2]>, Work) {
        let mut work = 12;
        for (after_b, first) in lists.savings(tour, a).take_while(|&(_, saving)| saving > 0) {
            let b = tour.previous(after_b);
            let least = self.steps(a, b);
            work += 8;
            for (after_c, second) in lists.savings(tour, b) {
                work += 3;
                let c = tour.previous(after_c);
                if first + second <= 0 {
                    break;
                } else if self.steps(a, c) > least {
                    *evaluated += 1;
                    work += 5 + arcs.work();
                    if first + second + lists.saving(arcs, tour, c, tour.next(a)) > 0 {
                        return (Some([b, c]), work);
                    }
                }
            }
        }
        (None, work)
    }

    /// The number of arcs from `from` to `to`.
    #[inline]
    fn steps(&self, from: usize, to: usize) -> usize {
        let (from, to) = (usize::from(self.positions[from]), usize::from(self.positions[to]));
        if to >= from { to - from } else { to + self.positions.len() - from }
    }

    /// Renumbers the `count` nodes that follow `node`.
    fn renumber(&mut self, tour: &Tour, mut node: usize, count: usize) {
        let (mut position, last) = (self.positions[node], (self.positions.len() - 1) as Note);
        for _ in 0..count {
            (node, position) = (tour.next(node), if position == last { 0 } else { position + 1 });
            self.positions[node] = position;
        }
    }
}
