//! Each stop's most promising successors.
//!
//! A delay alone says little: every job follows quickly on any other if its first operation is
//! long. So each stop has a *price*, and a leg is judged by its length less the price of where it
//! leads. That changes every tour by the same amount, and with the prices of the assignment problem
//! nearly all legs of an optimal tour are among the few cheapest.

use bytemuck::{Pod, Zeroable};

use super::{Legs, Tour};
use crate::arena::Arena;
use crate::persist::persist;
use crate::problem::{Cost, Time, Work};
use crate::schedule::Instance;

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Neighbour {
    leg: Time,
    stop: u32,
}
persist!(struct Neighbour { leg, stop });

pub(crate) struct Neighbours<'a> {
    prices: &'a mut [Time],
    /// `[stops][width]`, cheapest first.
    lists: &'a mut [Neighbour],
    width: usize,
    /// The lists that follow the present prices.
    listed: usize,
}
persist!(struct Neighbours<'_> { prices, lists, listed } skip { width });

impl<'a> Neighbours<'a> {
    pub fn carve(arena: &mut Arena<'a>, stops: usize, width: usize) -> Self {
        let width = width.min(stops - 1);
        Self { prices: arena.take(stops), lists: arena.table(stops, width), width, listed: 0 }
    }

    /// Prices each job by how late it reaches the machines on average. The cost of a leg is then,
    /// but for a constant, the mean time that the machines stand idle between the two jobs.
    pub fn prepare(&mut self, shop: &Instance) {
        let mut totals = 0;
        for (price, times) in self.prices.iter_mut().zip(shop.times.chunks(shop.machines)) {
            let (mut arrival, mut arrivals) = (0, 0);
            for &time in times {
                arrivals += arrival;
                arrival += Cost::from(time);
            }
            *price = -(arrivals / shop.machines as Cost) as Time;
            totals += arrival;
        }
        self.prices[shop.jobs] = (totals / shop.jobs as Cost / 4) as Time;
    }

    pub fn width(&self) -> usize {
        self.width
    }

    #[inline]
    pub fn price(&self, stop: usize) -> Cost {
        self.prices[stop].into()
    }

    /// Takes other prices, after which the lists must be made again.
    pub fn reprice(&mut self, prices: &[Cost]) {
        for (own, &price) in self.prices.iter_mut().zip(prices) {
            *own = price.clamp(Time::MIN.into(), Time::MAX.into()) as Time;
        }
        self.listed = 0;
    }

    pub fn is_ready(&self) -> bool {
        self.listed >= self.prices.len()
    }

    /// Makes one more list, and returns the work. `scratch` has room for every stop.
    pub fn advance(&mut self, legs: Legs, scratch: &mut [Time]) -> Work {
        let (from, stops, prices) = (self.listed, self.prices.len(), &*self.prices);
        let list = &mut self.lists[from * self.width..][..self.width];
        let cost = |to: Neighbour| Cost::from(to.leg) - Cost::from(prices[to.stop as usize]);
        let row = legs.delays.row(legs.shop, from, scratch);
        let (mut length, mut limit) = (0, Cost::MAX);
        // Each list begins its scan elsewhere, so that equal jobs do not all choose the same few.
        for stop in (from + 1..stops).chain(0..from) {
            let to = Neighbour { leg: row[stop], stop: stop as u32 };
            if cost(to) < limit {
                length = list.len().min(length + 1);
                let at = list[..length - 1].partition_point(|&other| cost(other) <= cost(to));
                list.copy_within(at..length - 1, at + 1);
                list[at] = to;
                if length == list.len() {
                    limit = cost(list[length - 1]);
                }
            }
        }
        self.listed += 1;
        legs.delays.row_work(legs.shop, from) + stops as Work + 32 * self.width as Work
    }

    /// The stop's neighbour of this rank.
    #[inline]
    pub fn nth(&self, from: usize, rank: usize) -> usize {
        self.lists[from * self.width + rank].stop as usize
    }

    /// The neighbours of `from`, each with what it saves over the successor in `tour`: most first.
    #[inline]
    pub fn savings(&self, tour: &Tour, from: usize) -> impl Iterator<Item = (usize, Cost)> {
        let present = tour.leg(from) - self.price(tour.next(from));
        self.lists[from * self.width..][..self.width].iter().map(move |to| {
            let stop = to.stop as usize;
            (stop, present - Cost::from(to.leg) + self.price(stop))
        })
    }

    /// What `from` saves if `to` replaces its successor in `tour`.
    #[inline]
    pub fn saving(&self, legs: Legs, tour: &Tour, from: usize, to: usize) -> Cost {
        tour.leg(from) - self.price(tour.next(from)) - Cost::from(legs.length(from, to))
            + self.price(to)
    }
}
