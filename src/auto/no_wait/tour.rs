//! A successor for every node: one tour, or several subtours that are yet to be patched.

use bytemuck::{Pod, Zeroable};

use super::delay::Arcs;
use crate::arena::Arena;
use crate::harmony::Note;
use crate::persist::persist;
use crate::problem::{Cost, Time};

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct TourNode {
    /// The length of the arc to `next`.
    arc: Time,
    next: Note,
    previous: Note,
}
persist!(struct TourNode { arc, next, previous });

pub(super) struct Tour<'a> {
    links: &'a mut [TourNode],
    pub length: Cost,
}
persist!(struct Tour<'_> { links, length });

impl<'a> Tour<'a> {
    pub fn carve(arena: &mut Arena<'a>, nodes: usize) -> Self {
        Self { links: arena.take(nodes), length: 0 }
    }

    #[inline]
    pub fn node_count(&self) -> usize {
        self.links.len()
    }

    #[inline]
    pub fn next(&self, node: usize) -> usize {
        self.links[node].next.into()
    }

    #[inline]
    pub fn previous(&self, node: usize) -> usize {
        self.links[node].previous.into()
    }

    /// The length of the arc that leaves `node`.
    #[inline]
    pub fn arc_length(&self, node: usize) -> Cost {
        self.links[node].arc.into()
    }

    /// Makes `to` follow `from`. The caller relinks the nodes that this disconnects.
    #[inline]
    pub fn link(&mut self, arcs: Arcs, from: usize, to: usize) {
        let arc = arcs.length(from, to);
        self.length += Cost::from(arc) - self.arc_length(from);
        (self.links[from].arc, self.links[from].next) = (arc, to as Note);
        self.links[to].previous = from as Note;
    }

    /// Makes `to` follow `from`, and gives the old successor of `from` to the node that this
    /// displaces, which is returned. That splits a subtour in two, or joins two subtours.
    pub fn exchange(&mut self, arcs: Arcs, from: usize, to: usize) -> usize {
        let (displaced, orphan) = (self.previous(to), self.next(from));
        self.link(arcs, displaced, orphan);
        self.link(arcs, from, to);
        displaced
    }

    pub fn copy_from(&mut self, other: &Tour) {
        self.links.copy_from_slice(other.links);
        self.length = other.length;
    }

    pub fn read_successors(&mut self, arcs: Arcs, successors: &[Note]) {
        for (node, &next) in successors.iter().enumerate() {
            self.link(arcs, node, next.into());
        }
    }

    pub fn write_successors(&self, successors: &mut [Note]) {
        successors.iter_mut().zip(&*self.links).for_each(|(next, links)| *next = links.next);
    }

    pub fn read_sequence(&mut self, arcs: Arcs, jobs: &[Note]) {
        let mut last = jobs.len();
        for node in jobs.iter().map(|&job| usize::from(job)).chain([jobs.len()]) {
            self.link(arcs, last, node);
            last = node;
        }
    }

    /// The tour must have no subtours.
    pub fn write_sequence(&self, jobs: &mut [Note]) {
        let mut node = jobs.len();
        for job in jobs {
            node = self.next(node);
            *job = node as Note;
        }
    }
}
