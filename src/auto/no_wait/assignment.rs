//! The cheapest way to give every stop a successor, rings allowed: a lower bound on any tour.
//!
//! Stops get their successors one at a time, along shortest augmenting paths (Jonker and Volgenant
//! 1987). Throughout, each one's successor is its cheapest by length less price.

use core::hint::select_unpredictable;

use super::Legs;
use crate::arena::Arena;
use crate::harmony::Note;
use crate::persist::persist;
use crate::problem::{Cost, Time, Work};

pub(super) const NONE: Note = Note::MAX;
/// Far more than any path costs, and far from overflow.
const BARRED: Cost = 1 << 56;

/// Where the search for a path stands.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Path {
    Open,
    /// The stop has a successor, and the bound has risen by this much.
    Found(Cost),
    TooLong,
}

pub(crate) struct Assignment<'a> {
    prices: &'a mut [Cost],
    next: &'a mut [Note],
    previous: &'a mut [Note],
    /// The shortest known path to each stop as a successor, and the stop that it would follow.
    distance: &'a mut [Cost],
    via: &'a mut [Note],
    /// The first `open` are yet to be reached; those from there to `offered` have been.
    targets: &'a mut [Note],
    open: usize,
    offered: usize,
    /// The stop whose legs are scanned next, and what is added to their costs.
    scanning: usize,
    offset: Cost,
    /// The stops before this one have a successor.
    assigned: usize,
    /// Scratch for one stop's legs.
    pub row: &'a mut [Time],
}
persist!(struct Assignment<'_> { prices, next, previous, distance, via, targets, open, offered, scanning, offset, assigned } skip { row });

impl<'a> Assignment<'a> {
    pub fn carve(arena: &mut Arena<'a>, stops: usize) -> Self {
        Self {
            prices: arena.take(stops),
            distance: arena.take(stops),
            row: arena.take(stops),
            next: arena.take(stops),
            previous: arena.take(stops),
            via: arena.take(stops),
            targets: arena.take(stops),
            open: 0,
            offered: 0,
            scanning: 0,
            offset: 0,
            assigned: 0,
        }
    }

    /// Any prices will do at first, but good ones keep the paths short.
    pub fn prepare(&mut self, price: impl Fn(usize) -> Cost) {
        self.prices.iter_mut().enumerate().for_each(|(stop, own)| *own = price(stop));
        self.next.fill(NONE);
        self.previous.fill(NONE);
        self.begin_path(0, 0, |_| true);
    }

    pub fn is_solved(&self) -> bool {
        self.assigned >= self.next.len()
    }

    pub fn prices(&self) -> &[Cost] {
        self.prices
    }

    pub fn successors(&self) -> &[Note] {
        self.next
    }

    /// The sum of the legs, once it is solved.
    pub fn length(&self, legs: Legs) -> Cost {
        let legs = self.next.iter().enumerate().map(|(from, &to)| legs.length(from, to.into()));
        legs.map(Cost::from).sum()
    }

    /// Scans one stop's legs, and returns the work.
    pub fn advance(&mut self, legs: Legs) -> Work {
        let mut work = self.scan_work(legs);
        if self.scan(legs, &[], BARRED) != Path::Open {
            self.assigned += 1;
            self.begin_path(self.assigned, 0, |_| true);
            work += self.next.len() as Work;
        }
        work
    }

    /// The work of the next [`scan`](Self::scan).
    pub(super) fn scan_work(&self, legs: Legs) -> Work {
        16 + legs.delays.row_work(legs.shop, self.scanning) + self.open as Work
    }

    /// Returns to an earlier solution.
    pub(super) fn restore(&mut self, next: &[Note], prices: &[Cost]) {
        self.next.copy_from_slice(next);
        self.prices.copy_from_slice(prices);
        for (from, &to) in next.iter().enumerate() {
            self.previous[usize::from(to)] = from as Note;
        }
    }

    /// Takes away the successor of `stop`, and begins to look for another among those that follow
    /// a `movable` stop.
    pub(super) fn release(&mut self, legs: Legs, stop: usize, movable: impl Fn(usize) -> bool) {
        let old = usize::from(self.next[stop]);
        let offset = self.prices[old] - Cost::from(legs.length(stop, old));
        (self.next[stop], self.previous[old]) = (NONE, NONE);
        self.begin_path(stop, offset, movable);
    }

    fn begin_path(&mut self, stop: usize, offset: Cost, movable: impl Fn(usize) -> bool) {
        (self.scanning, self.offset, self.open) = (stop, offset, 0);
        self.distance.fill(BARRED);
        for (target, &holder) in self.previous.iter().enumerate() {
            self.targets[self.open] = target as Note;
            self.open += usize::from(holder == NONE || movable(holder.into()));
        }
        self.offered = self.open;
    }

    /// One step of Dijkstra's search, which avoids the `barred` legs and gives up at `limit`.
    pub(super) fn scan(&mut self, legs: Legs, barred: &[[Note; 2]], limit: Cost) -> Path {
        let from = self.scanning;
        let shift_barred = |prices: &mut [Cost], by: Cost| {
            prices[from] += by;
            for [_, to] in barred.iter().filter(|leg| usize::from(leg[0]) == from) {
                prices[usize::from(*to)] += by;
            }
        };
        shift_barred(self.prices, -2 * BARRED);
        let (mut nearest, mut least, offset, stops) = (0, BARRED, self.offset, self.next.len());
        let row = &legs.delays.row(legs.shop, from, self.row)[..stops];
        let (prices, previous) = (&self.prices[..stops], &self.previous[..stops]);
        let (distance, via) = (&mut self.distance[..stops], &mut self.via[..stops]);
        for (at, &to) in self.targets[..self.open].iter().enumerate() {
            let to = usize::from(to);
            let through = offset + Cost::from(row[to]) - prices[to];
            via[to] = select_unpredictable(through < distance[to], from as Note, via[to]);
            distance[to] = distance[to].min(through);
            // Among equals, one that is free ends the path.
            if distance[to] < least + Cost::from(previous[to] == NONE) {
                (nearest, least) = (at, distance[to]);
            }
        }
        shift_barred(self.prices, 2 * BARRED);
        if least >= limit {
            return Path::TooLong;
        }
        self.open -= 1;
        self.targets.swap(nearest, self.open);
        let reached = self.targets[self.open];
        let (to, holder) = (usize::from(reached), self.previous[usize::from(reached)]);
        if holder == NONE {
            self.augment(reached, least);
            return Path::Found(least);
        }
        self.scanning = holder.into();
        self.offset = least + self.prices[to] - Cost::from(legs.length(self.scanning, to));
        Path::Open
    }

    fn augment(&mut self, mut to: Note, length: Cost) {
        for &reached in &self.targets[self.open..self.offered] {
            self.prices[usize::from(reached)] -= length - self.distance[usize::from(reached)];
        }
        while to != NONE {
            let from = self.via[usize::from(to)];
            self.previous[usize::from(to)] = from;
            to = core::mem::replace(&mut self.next[usize::from(from)], to);
        }
    }
}
