//! A harmony memory that keeps its members apart.
//!
//! Relinking draws the members together within a few dozen harmonies, after which it finds nothing
//! new. So a harmony that lies near some members must beat them all, and then takes their place.
//! Near means within a fixed part of the distance between two seeds.

use crate::arena::Arena;
use crate::harmony::{Memory, Note, single};
use crate::persist::persist;
use crate::problem::{Cost, Work};

/// The seats open at first, which lets the memory improve fast.
const FIRST_SEATS: usize = 12;
/// Another seat opens after this many harmonies.
const SEAT_INTERVAL: usize = 40;
/// When this many harmonies for each seat have failed in a row, all but the best are seeded anew.
const FAILURES: usize = 8;

pub(crate) struct Elite<'a> {
    memory: Memory<'a>,
    /// By member: its distance from the harmony about to be offered, for the first `measured`.
    distances: &'a mut [u32],
    measured: usize,
    /// Harmonies no further apart than this are near.
    radius: u32,
    seeding: bool,
    harmonies: usize,
    failures: usize,
    width: usize,
}
persist!(struct Elite<'_> { memory, distances, measured, radius, seeding, harmonies, failures } skip { width });

impl<'a> Elite<'a> {
    /// Room for `size` harmonies of `width` notes.
    pub fn carve(arena: &mut Arena<'a>, size: usize, width: usize) -> Self {
        Self {
            memory: Memory::carve(arena, size, width),
            distances: arena.take(size),
            measured: 0,
            radius: 0,
            seeding: true,
            harmonies: 0,
            failures: 0,
            width,
        }
    }

    pub fn memory(&self) -> &Memory<'a> {
        &self.memory
    }

    /// Whether the next harmony should owe nothing to the members.
    pub fn wants_seeds(&self) -> bool {
        self.seeding
    }

    /// The next member whose distance [`offer`](Self::offer) needs.
    pub fn unmeasured(&self) -> Option<&[Note]> {
        (self.measured < self.memory.len()).then(|| self.memory.notes(self.measured))
    }

    pub fn note_distance(&mut self, distance: u32) {
        self.distances[self.measured] = distance;
        self.measured += 1;
    }

    /// The most work of one [`offer`](Self::offer).
    pub fn offer_work(&self) -> Work {
        (self.memory.size() as Work + 2) * self.copy_work()
    }

    /// Offers a harmony whose distances are all noted, and returns the work. `notes` is overwritten.
    pub fn offer(&mut self, notes: &mut [Note], makespan: Cost) -> Work {
        let members = core::mem::take(&mut self.measured);
        let seats = (FIRST_SEATS + self.harmonies / SEAT_INTERVAL).min(self.memory.size());
        self.harmonies = (self.harmonies + 1).min(SEAT_INTERVAL * self.memory.size());
        if self.seeding {
            self.radius = self.distances[..members].iter().min().map_or(0, |&least| least / 4);
            self.memory.put(members, notes, single(makespan));
            self.seeding = members + 1 < seats;
            return self.copy_work();
        }

        let near = (0..members).filter(|&member| self.distances[member] <= self.radius);
        let rival = near.min_by_key(|&member| self.makespan(member)).or_else(|| {
            (0..members).max_by_key(|&member| self.makespan(member)).filter(|_| members >= seats)
        });
        let to_beat = rival.map_or(Cost::MAX, |rival| self.makespan(rival));
        self.failures = if makespan < to_beat { 0 } else { self.failures + 1 };
        let mut copies = 2;
        if makespan <= to_beat {
            self.memory.put(rival.unwrap_or(members), notes, single(makespan));
            for member in (0..members).rev().filter(|&member| Some(member) != rival) {
                if self.distances[member] <= self.radius {
                    self.close_up(member, self.memory.len() - 1, notes);
                    copies += 1;
                }
            }
        }
        if self.failures > FAILURES * seats && seats > 1 {
            let best = (0..self.memory.len()).min_by_key(|&member| self.makespan(member));
            self.copy(best.unwrap_or(0), 0, notes);
            self.memory.truncate(1);
            (self.seeding, self.failures) = (true, 0);
        }
        copies * self.copy_work()
    }

    fn makespan(&self, member: usize) -> Cost {
        self.memory.values(member)[0]
    }

    /// Drops `member`, whose seat goes to the `last` one.
    fn close_up(&mut self, member: usize, last: usize, scratch: &mut [Note]) {
        self.copy(last, member, scratch);
        self.memory.truncate(last);
    }

    fn copy(&mut self, from: usize, to: usize, scratch: &mut [Note]) {
        scratch.copy_from_slice(self.memory.notes(from));
        self.memory.put(to, scratch, *self.memory.values(from));
    }

    fn copy_work(&self) -> Work {
        (self.width / 16 + 4) as Work
    }
}

#[cfg(test)]
mod tests {
    use std::vec::Vec;

    use super::*;

    /// Offers a harmony that is a point on a line, and returns the members' points.
    fn offer(elite: &mut Elite, point: Note, makespan: Cost) -> Vec<Note> {
        while let Some(member) = elite.unmeasured() {
            elite.note_distance(member[0].abs_diff(point).into());
        }
        elite.offer(&mut [point], makespan);
        (0..elite.memory.len()).map(|member| elite.memory.notes(member)[0]).collect()
    }

    #[test]
    fn a_harmony_must_beat_the_members_near_it_or_else_the_worst() {
        let mut buffer = [0; 512];
        let elite = &mut Elite::carve(&mut Arena::new(&mut buffer), 3, 1);
        offer(elite, 0, 50);
        offer(elite, 40, 60);
        assert_eq!(offer(elite, 140, 70), [0, 40, 140]);
        assert_eq!(offer(elite, 5, 55), [0, 40, 140], "near a better member");
        assert_eq!(offer(elite, 300, 65), [0, 40, 300], "far from all, and not the worst");
        assert_eq!(offer(elite, 20, 45), [20, 300], "near two, and better than both");
        assert_eq!(offer(elite, 200, 99), [20, 300, 200], "a seat is free");
        (0..FAILURES * 3).for_each(|_| _ = offer(elite, 20, 46));
        assert!(!elite.wants_seeds());
        assert_eq!((offer(elite, 20, 46), elite.wants_seeds()), ([20].into(), true));
    }
}
