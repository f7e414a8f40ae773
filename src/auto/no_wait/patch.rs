//! Joining rings into one tour, the smallest first, where that costs least (after Karp 1979).

use bytemuck::{Pod, Zeroable};

use super::{Legs, Neighbours, Tour};
use crate::arena::Arena;
use crate::harmony::Note;
use crate::persist::persist;
use crate::problem::Work;

const UNKNOWN: Note = Note::MAX;

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Ring {
    /// The stop that names it.
    head: Note,
    size: Note,
}
persist!(struct Ring { head, size });

pub(crate) struct Rings<'a> {
    /// For each stop, the head of its ring.
    heads: &'a mut [Note],
    rings: &'a mut [Ring],
    count: usize,
}
persist!(struct Rings<'_> { heads, rings, count });

impl<'a> Rings<'a> {
    pub fn carve(arena: &mut Arena<'a>, stops: usize) -> Self {
        Self { heads: arena.take(stops), rings: arena.take(stops), count: 0 }
    }

    pub fn count(&self) -> usize {
        self.count
    }

    /// Finds the rings of `tour`, and returns the work.
    pub fn find(&mut self, tour: &Tour) -> Work {
        self.heads.fill(UNKNOWN);
        let (mut head, mut left) = (0, tour.stops());
        self.count = 0;
        while left > 0 {
            if self.heads[head] == UNKNOWN {
                let size = self.rename(tour, head, head as Note);
                self.rings[self.count] = Ring { head: head as Note, size };
                self.count += 1;
                left -= usize::from(size);
            }
            head += 1;
        }
        tour.stops() as Work
    }

    /// Joins the smallest of several rings to another. Returns the two stops that have a new
    /// successor, and the work.
    pub fn join(&mut self, legs: Legs, near: &Neighbours, tour: &mut Tour) -> ([usize; 2], Work) {
        let rings = &mut self.rings[..self.count];
        let smallest = (0..rings.len()).min_by_key(|&at| rings[at].size).unwrap_or(0);
        rings.swap(smallest, self.count - 1);
        self.count -= 1;
        let Ring { head, size } = rings[self.count];

        // Any stop outside will do if the ring's neighbours all lie within it.
        let (mut from, mut to) = (usize::from(head), usize::from(rings[0].head));
        let closing = |from, to| near.saving(legs, tour, tour.previous(to), tour.next(from));
        let mut best = near.saving(legs, tour, from, to) + closing(from, to);
        let (mut stop, mut work) = (from, 2 * rings.len() as Work + 4 * legs.work());
        for _ in 0..size {
            for (other, saving) in near.savings(tour, stop) {
                work += 3;
                if saving <= best.min(0) {
                    break;
                } else if self.heads[other] != head {
                    work += 4 + legs.work();
                    let saving = saving + closing(stop, other);
                    if saving > best {
                        (best, from, to) = (saving, stop, other);
                    }
                }
            }
            stop = tour.next(stop);
        }

        let host = self.heads[to];
        rings.iter_mut().filter(|ring| ring.head == host).for_each(|ring| ring.size += size);
        self.rename(tour, from, host);
        ([from, tour.divert(legs, from, to)], work + 2 * Work::from(size))
    }

    /// The most work of a [`join`](Self::join), if a look-up takes `look_up`.
    pub fn most_work(&self, near: &Neighbours, look_up: Work) -> Work {
        let stops = self.heads.len() as Work;
        3 * stops + (4 + stops / 2 * near.width() as Work) * (7 + look_up)
    }

    /// Gives the ring through `first` the head `head`, and returns its size.
    fn rename(&mut self, tour: &Tour, first: usize, head: Note) -> Note {
        let (mut stop, mut size) = (first, 0);
        loop {
            self.heads[stop] = head;
            (stop, size) = (tour.next(stop), size + 1);
            if stop == first {
                return size;
            }
        }
    }
}
