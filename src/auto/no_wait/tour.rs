//! A successor for every stop: one round trip, or several rings on the way to becoming one.

use bytemuck::{Pod, Zeroable};

use super::Legs;
use crate::arena::Arena;
use crate::harmony::Note;
use crate::persist::persist;
use crate::problem::{Cost, Time};

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Links {
    /// The length of the leg to `next`.
    leg: Time,
    next: Note,
    previous: Note,
}
persist!(struct Links { leg, next, previous });

pub(crate) struct Tour<'a> {
    links: &'a mut [Links],
    length: Cost,
}
persist!(struct Tour<'_> { links, length });

impl<'a> Tour<'a> {
    pub fn carve(arena: &mut Arena<'a>, stops: usize) -> Self {
        Self { links: arena.take(stops), length: 0 }
    }

    #[inline]
    pub fn stops(&self) -> usize {
        self.links.len()
    }

    pub fn length(&self) -> Cost {
        self.length
    }

    #[inline]
    pub fn next(&self, stop: usize) -> usize {
        self.links[stop].next.into()
    }

    #[inline]
    pub fn previous(&self, stop: usize) -> usize {
        self.links[stop].previous.into()
    }

    /// The length of the leg that leaves `stop`.
    #[inline]
    pub fn leg(&self, stop: usize) -> Cost {
        self.links[stop].leg.into()
    }

    /// Makes `to` follow `from`. The caller mends what that breaks.
    #[inline]
    pub fn link(&mut self, legs: Legs, from: usize, to: usize) {
        let leg = legs.length(from, to);
        self.length += Cost::from(leg) - self.leg(from);
        (self.links[from].leg, self.links[from].next) = (leg, to as Note);
        self.links[to].previous = from as Note;
    }

    /// Makes `to` follow `from`, and gives the old successor of `from` to the stop that this
    /// displaces, which is returned. That splits a ring in two, or joins two rings.
    pub fn divert(&mut self, legs: Legs, from: usize, to: usize) -> usize {
        let (displaced, orphan) = (self.previous(to), self.next(from));
        self.link(legs, displaced, orphan);
        self.link(legs, from, to);
        displaced
    }

    pub fn copy_from(&mut self, other: &Tour) {
        self.links.copy_from_slice(other.links);
        self.length = other.length;
    }

    pub fn read_successors(&mut self, legs: Legs, successors: &[Note]) {
        for (stop, &next) in successors.iter().enumerate() {
            self.link(legs, stop, next.into());
        }
    }

    pub fn write_successors(&self, successors: &mut [Note]) {
        successors.iter_mut().zip(&*self.links).for_each(|(next, links)| *next = links.next);
    }

    pub fn read_sequence(&mut self, legs: Legs, jobs: &[Note]) {
        let mut last = jobs.len();
        for stop in jobs.iter().map(|&job| usize::from(job)).chain([jobs.len()]) {
            self.link(legs, last, stop);
            last = stop;
        }
    }

    /// The tour must be one ring.
    pub fn write_sequence(&self, jobs: &mut [Note]) {
        let mut stop = jobs.len();
        for job in jobs {
            stop = self.next(stop);
            *job = stop as Note;
        }
    }
}
