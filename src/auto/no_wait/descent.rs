//! Local search by segment insertion: Or-opt for segments of any length, with no reversal.
//!
//! ```text
//! a [a' … b] [b' … c] c'   becomes   a [b' … c] [a' … b] c'
//! ```
//!
//! Such a move changes three legs. As in Lin and Kernighan's search, the first two new legs come
//! from the neighbour lists and must keep the saving so far positive, and only stops at which
//! something has changed are looked at again.

use super::{Legs, Neighbours, Tour};
use crate::arena::Arena;
use crate::harmony::Note;
use crate::persist::persist;
use crate::problem::Work;

pub(crate) struct Descent<'a> {
    /// Each stop's place on the tour, counted from anywhere.
    places: &'a mut [Note],
    /// The first `waiting` are the stops to look at, and `is_awake` marks them.
    awake: &'a mut [Note],
    is_awake: &'a mut [u8],
    waiting: usize,
}
persist!(struct Descent<'_> { places, awake, is_awake, waiting });

impl<'a> Descent<'a> {
    pub fn carve(arena: &mut Arena<'a>, stops: usize) -> Self {
        let (places, awake) = (arena.take(stops), arena.take(stops));
        Self { places, awake, is_awake: arena.take(stops), waiting: 0 }
    }

    #[inline]
    pub fn wake(&mut self, stop: usize) {
        if core::mem::replace(&mut self.is_awake[stop], 1) == 0 {
            self.awake[self.waiting] = stop as Note;
            self.waiting += 1;
        }
    }

    /// Begins on `tour`, which is one ring, and returns the work.
    pub fn begin(&mut self, tour: &Tour) -> Work {
        self.number(tour, 0, tour.stops() - 1);
        tour.stops() as Work
    }

    pub fn is_done(&self) -> bool {
        self.waiting == 0
    }

    /// Makes the first improving move from one waking stop, if there is any. Returns the work.
    pub fn advance(
        &mut self,
        legs: Legs,
        near: &Neighbours,
        tour: &mut Tour,
        valued: &mut u64,
    ) -> Work {
        self.waiting -= 1;
        let a = usize::from(self.awake[self.waiting]);
        self.is_awake[a] = 0;
        let mut work = 12;
        let Some([b, c]) = self.find(legs, near, tour, a, valued, &mut work) else { return work };
        let length = tour.length();
        // Any two of the three segments can trade places, so the longest keeps its numbers.
        let spans = [(a, c), (b, a), (c, b)].map(|(from, to)| (self.ahead(from, to), from));
        let (count, before) = spans.into_iter().fold(spans[0], Ord::min);
        let [after_a, after_b, after_c] = [a, b, c].map(|stop| tour.next(stop));
        for (from, to) in [(a, after_b), (b, after_c), (c, after_a)] {
            tour.link(legs, from, to);
            self.wake(from);
        }
        debug_assert!(tour.length() < length, "a predicted saving is wrong");
        self.number(tour, before, count);
        work + 16 + 3 * legs.work() + count as Work
    }

    /// The most work of an [`advance`](Self::advance), if a look-up takes `look_up`.
    pub fn most_work(&self, near: &Neighbours, look_up: Work) -> Work {
        let width = near.width() as Work + 2;
        width * width * (8 + look_up) + self.places.len() as Work + 32
    }

    #[inline]
    fn find(
        &self,
        legs: Legs,
        near: &Neighbours,
        tour: &Tour,
        a: usize,
        valued: &mut u64,
        work: &mut Work,
    ) -> Option<[usize; 2]> {
        for (after_b, first) in near.savings(tour, a).take_while(|&(_, saving)| saving > 0) {
            let b = tour.previous(after_b);
            let least = self.ahead(a, b);
            *work += 8;
            for (after_c, second) in near.savings(tour, b) {
                *work += 3;
                let c = tour.previous(after_c);
                if first + second <= 0 {
                    break;
                } else if self.ahead(a, c) > least {
                    *valued += 1;
                    *work += 5 + legs.work();
                    if first + second + near.saving(legs, tour, c, tour.next(a)) > 0 {
                        return Some([b, c]);
                    }
                }
            }
        }
        None
    }

    /// The number of legs from `from` to `to`.
    #[inline]
    fn ahead(&self, from: usize, to: usize) -> usize {
        let (from, to) = (usize::from(self.places[from]), usize::from(self.places[to]));
        if to >= from { to - from } else { to + self.places.len() - from }
    }

    /// Numbers the `count` stops that follow `stop`.
    fn number(&mut self, tour: &Tour, mut stop: usize, count: usize) {
        let (mut place, last) = (self.places[stop], (self.places.len() - 1) as Note);
        for _ in 0..count {
            (stop, place) = (tour.next(stop), if place == last { 0 } else { place + 1 });
            self.places[stop] = place;
        }
    }
}
