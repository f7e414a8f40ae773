//! Branch and bound on the rings of the assignment (Carpaneto and Toth 1980), depth first.
//!
//! A tour lacks some leg of every ring. So a node picks the ring with the fewest free legs, and its
//! k-th child bars the k-th of them and fixes those before it. One augmenting path then gives the
//! child's bound, and is dropped as soon as it reaches the best tour known.

use bytemuck::{Pod, Zeroable};

use super::Legs;
use super::assignment::{Assignment, NONE, Path};
use crate::arena::Arena;
use crate::harmony::Note;
use crate::persist::{Persist, Tape, persist};
use crate::problem::{Cost, Work};

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Node {
    bound: Cost,
    /// Where the walk round its ring stands, and how many children are still to come.
    stop: u32,
    children: u32,
}
persist!(struct Node { bound, stop, children });

pub(crate) struct Branching<'a> {
    /// The path from the root, of which `depth` nodes are in use, each with its assignment and
    /// the leg that its present child bars.
    nodes: &'a mut [Node],
    next: &'a mut [Note],
    prices: &'a mut [Cost],
    barred: &'a mut [[Note; 2]],
    depth: usize,
    /// For each stop, the depth at which its leg was fixed; or 0.
    fixed: &'a mut [u8],
    /// Scratch: the stops whose ring has been counted.
    counted: &'a mut [u8],
    on_path: bool,
    /// The least bound of a node that lay too deep to be explored.
    unexplored: Cost,
}

impl<'a> Branching<'a> {
    /// `deepest` is 1 to 255.
    pub fn carve(arena: &mut Arena<'a>, stops: usize, deepest: usize) -> Self {
        Self {
            nodes: arena.take(deepest),
            prices: arena.unset_table(deepest, stops),
            next: arena.unset_table(deepest, stops),
            barred: arena.take(deepest),
            depth: 0,
            fixed: arena.take(stops),
            counted: arena.take(stops),
            on_path: false,
            unexplored: Cost::MAX,
        }
    }

    pub fn is_done(&self) -> bool {
        self.depth == 0
    }

    /// Once it [is done](Self::is_done): what no tour beats, given the `best` one known.
    pub fn bound(&self, best: Cost) -> Cost {
        best.min(self.unexplored)
    }

    /// Makes a node of the solved `assignment`, whose length is `bound`. Returns the number of
    /// its rings.
    pub fn open(&mut self, assignment: &Assignment, bound: Cost) -> usize {
        let (next, stops) = (assignment.successors(), self.fixed.len());
        let (mut node, mut rings) = (Node { bound, stop: 0, children: u32::MAX }, 0);
        self.counted.fill(0);
        for head in 0..stops {
            if self.counted[head] != 0 {
                continue;
            }
            let (mut stop, mut free) = (head, 0);
            while core::mem::replace(&mut self.counted[stop], 1) == 0 {
                free += u32::from(self.fixed[stop] == 0);
                stop = next[stop].into();
            }
            rings += 1;
            if free < node.children {
                (node.stop, node.children) = (head as u32, free);
            }
        }
        if rings > 1 && self.depth == self.nodes.len() {
            self.unexplored = self.unexplored.min(bound);
        } else if rings > 1 {
            (self.nodes[self.depth], self.barred[self.depth]) = (node, [NONE; 2]);
            self.next[self.depth * stops..][..stops].copy_from_slice(next);
            self.prices[self.depth * stops..][..stops].copy_from_slice(assignment.prices());
            self.depth += 1;
        }
        rings
    }

    /// Does one piece. Returns its work, and the rings of `assignment` if that is a new node.
    pub fn advance(
        &mut self,
        legs: Legs,
        assignment: &mut Assignment,
        best: Cost,
    ) -> (Work, Option<usize>) {
        let (stops, bound) = (self.fixed.len() as Work, self.nodes[self.depth - 1].bound);
        if !self.on_path {
            self.next_child(legs, assignment, best);
            return (stops + legs.work(), None);
        }
        let work = assignment.scan_work(legs) + self.depth as Work;
        let path = assignment.scan(legs, &self.barred[..self.depth], best - bound);
        self.on_path = path == Path::Open;
        match path {
            Path::Found(rise) => (work + 2 * stops, Some(self.open(assignment, bound + rise))),
            _ => (work, None),
        }
    }

    /// Begins the path of the deepest node's next child, or closes that node.
    fn next_child(&mut self, legs: Legs, assignment: &mut Assignment, best: Cost) {
        let (stops, level, mark) = (self.fixed.len(), self.depth - 1, self.depth as u8);
        let (node, next) = (&mut self.nodes[level], &self.next[level * stops..][..stops]);
        if node.children == 0 || node.bound >= best {
            self.fixed.iter_mut().for_each(|fixed| *fixed *= u8::from(*fixed != mark));
            self.depth = level;
            return;
        }
        let mut stop = node.stop as usize;
        if self.barred[level][0] != NONE {
            self.fixed[stop] = mark;
        }
        while self.fixed[stop] != 0 {
            stop = next[stop].into();
        }
        (node.stop, node.children) = (stop as u32, node.children - 1);
        self.barred[level] = [stop as Note, next[stop]];
        assignment.restore(next, &self.prices[level * stops..][..stops]);
        assignment.release(legs, stop, |other| self.fixed[other] == 0);
        self.on_path = true;
    }
}

impl Persist for Branching<'_> {
    fn persist(&mut self, tape: &mut Tape) {
        let Self { nodes, next, prices, barred, depth, fixed, counted: _, on_path, unexplored } =
            self;
        depth.persist(tape);
        tape.first(nodes, *depth);
        tape.first(barred, *depth);
        tape.first(next, depth.saturating_mul(fixed.len()));
        tape.first(prices, depth.saturating_mul(fixed.len()));
        fixed.persist(tape);
        on_path.persist(tape);
        unexplored.persist(tape);
    }
}
