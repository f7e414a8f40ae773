//! The assignment relaxation: the cheapest successors, subtours allowed. It bounds every tour.
//!
//! Nodes are assigned one at a time, along shortest augmenting paths (Jonker and Volgenant 1987).
//! Throughout, each one's successor has the least reduced cost: arc length less dual price.

use core::hint::select_unpredictable;

use super::delay::Arcs;
use crate::arena::Arena;
use crate::harmony::Note;
use crate::persist::persist;
use crate::problem::{Cost, Time, Work};

pub(super) const NONE: Note = Note::MAX;
/// Far more than any path costs, and far from overflow.
const INFINITE: Cost = 1 << 56;

/// The state of the search for an augmenting path.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum AugmentingPath {
    Open,
    /// The node has a successor, and the bound has risen by this much.
    Found(Cost),
    TooLong,
}

#[derive(Default)]
pub(super) struct AssignmentSolver<'a> {
    pub prices: &'a mut [Cost],
    pub next: &'a mut [Note],
    previous: &'a mut [Note],
    /// The shortest known path to each node as a successor, and the node that it would follow.
    distance: &'a mut [Cost],
    via: &'a mut [Note],
    /// The first `open` are not yet labelled permanently; those from there to `eligible` are.
    targets: &'a mut [Note],
    open: usize,
    eligible: usize,
    /// The node whose arcs are scanned next, and what is added to their costs.
    scanning: usize,
    offset: Cost,
    /// The nodes before this one have a successor.
    assigned: usize,
    /// Scratch for one node's arcs.
    pub row: &'a mut [Time],
}
persist!(struct AssignmentSolver<'_> { prices, next, previous, distance, via, targets, open, eligible, scanning, offset, assigned } skip { row });

impl<'a> AssignmentSolver<'a> {
    pub fn carve(arena: &mut Arena<'a>, nodes: usize) -> Self {
        Self {
            prices: arena.take(nodes),
            distance: arena.take(nodes),
            row: arena.take(nodes),
            next: arena.take(nodes),
            previous: arena.take(nodes),
            via: arena.take(nodes),
            targets: arena.take(nodes),
            ..Self::default()
        }
    }

    /// Any prices will do at first, but good ones keep the paths short.
    pub fn prepare(&mut self, price: impl Fn(usize) -> Cost) {
        self.prices.iter_mut().enumerate().for_each(|(node, own)| *own = price(node));
        self.next.fill(NONE);
        self.previous.fill(NONE);
        self.begin_path(0, 0, |_| true);
    }

    pub fn is_solved(&self) -> bool {
        self.assigned >= self.next.len()
    }

    /// The sum of the arcs, once it is solved.
    pub fn length(&self, arcs: Arcs) -> Cost {
        let lengths = self.next.iter().enumerate().map(|(from, &to)| arcs.length(from, to.into()));
        lengths.map(Cost::from).sum()
    }

    /// Scans one node's arcs, and returns the work.
    pub fn advance(&mut self, arcs: Arcs) -> Work {
        let mut work = self.scan_work(arcs);
        if self.scan(arcs, &[], INFINITE) != AugmentingPath::Open {
            self.assigned += 1;
            self.begin_path(self.assigned, 0, |_| true);
            work += self.next.len() as Work;
        }
        work
    }

    /// The work of the next [`scan`](Self::scan).
    pub fn scan_work(&self, arcs: Arcs) -> Work {
        16 + arcs.row_work(self.scanning) + self.open as Work
    }

    /// Returns to an earlier solution.
    pub fn restore(&mut self, next: &[Note], prices: &[Cost]) {
        self.next.copy_from_slice(next);
        self.prices.copy_from_slice(prices);
        for (from, &to) in next.iter().enumerate() {
            self.previous[usize::from(to)] = from as Note;
        }
    }

    /// Removes the successor of `node`, and begins to look for another among those that follow
    /// a `movable` node.
    pub fn unassign(&mut self, arcs: Arcs, node: usize, movable: impl Fn(usize) -> bool) {
        let old = usize::from(self.next[node]);
        let offset = self.prices[old] - Cost::from(arcs.length(node, old));
        (self.next[node], self.previous[old]) = (NONE, NONE);
        self.begin_path(node, offset, movable);
    }

    fn begin_path(&mut self, node: usize, offset: Cost, movable: impl Fn(usize) -> bool) {
        (self.scanning, self.offset, self.open) = (node, offset, 0);
        self.distance.fill(INFINITE);
        for (target, &predecessor) in self.previous.iter().enumerate() {
            self.targets[self.open] = target as Note;
            self.open += usize::from(predecessor == NONE || movable(predecessor.into()));
        }
        self.eligible = self.open;
    }

    /// One step of Dijkstra's search, which avoids the `excluded` arcs and gives up at `limit`.
    pub fn scan(&mut self, arcs: Arcs, excluded: &[[Note; 2]], limit: Cost) -> AugmentingPath {
        let from = self.scanning;
        let shift_excluded = |prices: &mut [Cost], by: Cost| {
            prices[from] += by;
            for [_, to] in excluded.iter().filter(|arc| usize::from(arc[0]) == from) {
                prices[usize::from(*to)] += by;
            }
        };
        shift_excluded(self.prices, -2 * INFINITE);
        let (mut nearest, mut least, offset, nodes) = (0, INFINITE, self.offset, self.next.len());
        let row = &arcs.row(from, self.row)[..nodes];
        let (prices, previous) = (&self.prices[..nodes], &self.previous[..nodes]);
        let (distance, via) = (&mut self.distance[..nodes], &mut self.via[..nodes]);
        for (at, &to) in self.targets[..self.open].iter().enumerate() {
            let to = usize::from(to);
            let through = offset + Cost::from(row[to]) - prices[to];
            via[to] = select_unpredictable(through < distance[to], from as Note, via[to]);
            distance[to] = distance[to].min(through);
            // Among equals, an unassigned one ends the path.
            if distance[to] < least + Cost::from(previous[to] == NONE) {
                (nearest, least) = (at, distance[to]);
            }
        }
        shift_excluded(self.prices, 2 * INFINITE);
        if least >= limit {
            return AugmentingPath::TooLong;
        }
        self.open -= 1;
        self.targets.swap(nearest, self.open);
        let reached = self.targets[self.open];
        let (to, predecessor) = (usize::from(reached), self.previous[usize::from(reached)]);
        if predecessor == NONE {
            self.augment(reached, least);
            return AugmentingPath::Found(least);
        }
        self.scanning = predecessor.into();
        self.offset = least + self.prices[to] - Cost::from(arcs.length(self.scanning, to));
        AugmentingPath::Open
    }

    fn augment(&mut self, mut to: Note, length: Cost) {
        for &reached in &self.targets[self.open..self.eligible] {
            self.prices[usize::from(reached)] -= length - self.distance[usize::from(reached)];
        }
        while to != NONE {
            let from = self.via[usize::from(to)];
            self.previous[usize::from(to)] = from;
            to = core::mem::replace(&mut self.next[usize::from(from)], to);
        }
    }
}
