//! Depth-first branch and bound on the assignment's subtours (Carpaneto and Toth 1980).
//!
//! ```text
//! pick the subtour with the fewest free arcs; every tour lacks one of them
//! for each k: exclude its k-th free arc, and fix those before it
//!     reassign along one augmenting path; prune as soon as the bound reaches the best tour
//!     if several subtours remain, branch on this subproblem
//! ```

use bytemuck::{Pod, Zeroable};

use super::assignment::{AssignmentSolver, AugmentingPath, NONE};
use super::delay::Arcs;
use crate::arena::Arena;
use crate::harmony::Note;
use crate::persist::{Persist, Tape, persist};
use crate::problem::{Cost, Work};

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct BranchNode {
    bound: Cost,
    /// The current node of the subtour that it branches on, and the children still to come.
    node: u32,
    children: u32,
}
persist!(struct BranchNode { bound, node, children });

pub(super) struct SubtourBranching<'a> {
    /// The path from the root, of which `depth` subproblems are in use, each with its assignment and
    /// the arc that its current child excludes.
    stack: &'a mut [BranchNode],
    next: &'a mut [Note],
    prices: &'a mut [Cost],
    excluded: &'a mut [[Note; 2]],
    depth: usize,
    /// For each node, the depth at which its arc was fixed; or 0.
    fixed: &'a mut [u8],
    /// Scratch: the nodes whose subtour has been counted.
    seen: &'a mut [u8],
    augmenting: bool,
    /// The least bound of a subproblem that lay too deep to be explored.
    pub unexplored: Cost,
}

impl<'a> SubtourBranching<'a> {
    /// `max_depth` is 1 to 255.
    pub fn carve(arena: &mut Arena<'a>, nodes: usize, max_depth: usize) -> Self {
        Self {
            stack: arena.take(max_depth),
            prices: arena.unset_table(max_depth, nodes),
            next: arena.unset_table(max_depth, nodes),
            excluded: arena.take(max_depth),
            depth: 0,
            fixed: arena.take(nodes),
            seen: arena.take(nodes),
            augmenting: false,
            unexplored: Cost::MAX,
        }
    }

    pub fn is_done(&self) -> bool {
        self.depth == 0
    }

    /// Branches on the solved `assignment`, whose length is `bound`. Returns its number of subtours.
    pub fn open(&mut self, assignment: &AssignmentSolver, bound: Cost) -> usize {
        let (next, nodes) = (&*assignment.next, self.fixed.len());
        let (mut new, mut subtours) = (BranchNode { bound, node: 0, children: u32::MAX }, 0);
        self.seen.fill(0);
        for first in 0..nodes {
            if self.seen[first] != 0 {
                continue;
            }
            let (mut node, mut free) = (first, 0);
            while core::mem::replace(&mut self.seen[node], 1) == 0 {
                free += u32::from(self.fixed[node] == 0);
                node = next[node].into();
            }
            subtours += 1;
            if free < new.children {
                (new.node, new.children) = (first as u32, free);
            }
        }
        if subtours > 1 && self.depth == self.stack.len() {
            self.unexplored = self.unexplored.min(bound);
        } else if subtours > 1 {
            (self.stack[self.depth], self.excluded[self.depth]) = (new, [NONE; 2]);
            self.next[self.depth * nodes..][..nodes].copy_from_slice(next);
            self.prices[self.depth * nodes..][..nodes].copy_from_slice(assignment.prices);
            self.depth += 1;
        }
        subtours
    }

    /// Does one piece. Returns its work, and the subtours of `assignment` if that is a new subproblem.
    pub fn advance(
        &mut self,
        arcs: Arcs,
        assignment: &mut AssignmentSolver,
        best: Cost,
    ) -> (Work, Option<usize>) {
        let (nodes, bound) = (self.fixed.len() as Work, self.stack[self.depth - 1].bound);
        if !self.augmenting {
            self.next_child(arcs, assignment, best);
            return (nodes + arcs.work(), None);
        }
        let work = assignment.scan_work(arcs) + self.depth as Work;
        let path = assignment.scan(arcs, &self.excluded[..self.depth], best - bound);
        self.augmenting = path == AugmentingPath::Open;
        let AugmentingPath::Found(increase) = path else { return (work, None) };
        (work + 2 * nodes, Some(self.open(assignment, bound + increase)))
    }

    /// Begins the augmenting path of the deepest subproblem's next child, or backtracks.
    fn next_child(&mut self, arcs: Arcs, assignment: &mut AssignmentSolver, best: Cost) {
        let (nodes, level, mark) = (self.fixed.len(), self.depth - 1, self.depth as u8);
        let (parent, next) = (&mut self.stack[level], &self.next[level * nodes..][..nodes]);
        if parent.children == 0 || parent.bound >= best {
            self.fixed.iter_mut().for_each(|fixed| *fixed *= u8::from(*fixed != mark));
            self.depth = level;
            return;
        }
        let mut node = parent.node as usize;
        if self.excluded[level][0] != NONE {
            self.fixed[node] = mark;
        }
        while self.fixed[node] != 0 {
            node = next[node].into();
        }
        (parent.node, parent.children) = (node as u32, parent.children - 1);
        self.excluded[level] = [node as Note, next[node]];
        assignment.restore(next, &self.prices[level * nodes..][..nodes]);
        assignment.unassign(arcs, node, |other| self.fixed[other] == 0);
        self.augmenting = true;
    }
}

impl Persist for SubtourBranching<'_> {
    fn persist(&mut self, tape: &mut Tape) {
        let Self { stack, next, prices, excluded, depth, fixed, seen: _, augmenting, unexplored } =
            self;
        depth.persist(tape);
        tape.first(stack, *depth);
        tape.first(excluded, *depth);
        tape.first(next, depth.saturating_mul(fixed.len()));
        tape.first(prices, depth.saturating_mul(fixed.len()));
        fixed.persist(tape);
        augmenting.persist(tape);
        unexplored.persist(tape);
    }
}
