//! Patching subtours into one tour (after Karp 1979).
//!
//! ```text
//! while there are several subtours:
//!     merge the smallest into another, by the cheapest exchange of successors in its neighbour lists
//! ```

use bytemuck::{Pod, Zeroable};

use super::neighbours::CandidateGraph;
use super::tour::Tour;
use crate::arena::Arena;
use crate::harmony::Note;
use crate::persist::persist;
use crate::problem::Work;

const UNLABELLED: Note = Note::MAX;

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Subtour {
    /// One of its nodes.
    label: Note,
    size: Note,
}
persist!(struct Subtour { label, size });

pub(super) struct Subtours<'a> {
    /// For each node, the label of its subtour.
    labels: &'a mut [Note],
    subtours: &'a mut [Subtour],
    pub count: usize,
}
persist!(struct Subtours<'_> { labels, subtours, count });

impl<'a> Subtours<'a> {
    pub fn carve(arena: &mut Arena<'a>, nodes: usize) -> Self {
        Self { labels: arena.take(nodes), subtours: arena.take(nodes), count: 0 }
    }

    /// Finds the subtours of `tour`, and returns the work.
    pub fn find(&mut self, tour: &Tour) -> Work {
        self.labels.fill(UNLABELLED);
        let (mut label, mut left) = (0, tour.node_count());
        self.count = 0;
        while left > 0 {
            if self.labels[label] == UNLABELLED {
                let size = self.relabel(tour, label, label as Note);
                self.subtours[self.count] = Subtour { label: label as Note, size };
                self.count += 1;
                left -= usize::from(size);
            }
            label += 1;
        }
        tour.node_count() as Work
    }

    /// Patches the smallest of several subtours into another. Returns the two nodes that have a new
    /// successor, and the work.
    pub fn patch(&mut self, graph: CandidateGraph, tour: &mut Tour) -> ([usize; 2], Work) {
        let CandidateGraph { arcs, lists } = graph;
        let subtours = &mut self.subtours[..self.count];
        let smallest = (0..subtours.len()).min_by_key(|&at| subtours[at].size).unwrap_or(0);
        subtours.swap(smallest, self.count - 1);
        self.count -= 1;
        let Subtour { label, size } = subtours[self.count];

        // Any node outside will do if the subtour's neighbours all lie within it.
        let (mut from, mut to) = (usize::from(label), usize::from(subtours[0].label));
        let closing = |from, to| lists.saving(arcs, tour, tour.previous(to), tour.next(from));
        let mut best = lists.saving(arcs, tour, from, to) + closing(from, to);
        let (mut node, mut work) = (from, 2 * subtours.len() as Work + 4 * arcs.work());
        for _ in 0..size {
            for (other, saving) in lists.savings(tour, node) {
                work += 3;
                if saving <= best.min(0) {
                    break;
                } else if self.labels[other] != label {
                    work += 4 + arcs.work();
                    let saving = saving + closing(node, other);
                    if saving > best {
                        (best, from, to) = (saving, node, other);
                    }
                }
            }
            node = tour.next(node);
        }

        let target = self.labels[to];
        subtours.iter_mut().filter(|it| it.label == target).for_each(|it| it.size += size);
        self.relabel(tour, from, target);
        ([from, tour.exchange(arcs, from, to)], work + 2 * Work::from(size))
    }

    /// Gives `label` to every node of the subtour through `first`, and returns its size.
    fn relabel(&mut self, tour: &Tour, first: usize, label: Note) -> Note {
        let (mut node, mut size) = (first, 0);
        loop {
            self.labels[node] = label;
            (node, size) = (tour.next(node), size + 1);
            if node == first {
                return size;
            }
        }
    }
}
