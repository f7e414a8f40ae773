//! Neighbour lists: each node's successors of least reduced cost.
//!
//! A delay alone says little: every job follows quickly on any other if its first operation is
//! long. So arcs are ranked by *reduced cost*, their length less the price of the node that they
//! enter. That changes every tour by the same amount, and with the dual prices of the assignment
//! problem nearly all arcs of an optimal tour are among the few cheapest.

use bytemuck::{Pod, Zeroable};

use super::delay::Arcs;
use super::params::DEPOT_PRICE_DIVISOR;
use super::tour::Tour;
use crate::arena::Arena;
use crate::persist::persist;
use crate::problem::{Cost, Time, Work};
use crate::schedule::Instance;

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Neighbour {
    arc: Time,
    node: u32,
}
persist!(struct Neighbour { arc, node });

pub(super) struct NeighbourLists<'a> {
    prices: &'a mut [Time],
    /// `[nodes][width]`, cheapest first.
    lists: &'a mut [Neighbour],
    pub width: usize,
    /// The lists that are built for the current prices.
    listed: usize,
}
persist!(struct NeighbourLists<'_> { prices, lists, listed } skip { width });

impl<'a> NeighbourLists<'a> {
    pub fn carve(arena: &mut Arena<'a>, nodes: usize, width: usize) -> Self {
        let width = width.min(nodes - 1);
        Self { prices: arena.take(nodes), lists: arena.table(nodes, width), width, listed: 0 }
    }

    /// Prices each job by how late it reaches the machines on average. The cost of an arc is then,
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
        self.prices[shop.jobs] = (totals / shop.jobs as Cost / DEPOT_PRICE_DIVISOR) as Time;
    }

    #[inline]
    pub fn price(&self, node: usize) -> Cost {
        self.prices[node].into()
    }

    /// Takes other prices, after which the lists must be rebuilt.
    pub fn reprice(&mut self, prices: &[Cost]) {
        for (own, &price) in self.prices.iter_mut().zip(prices) {
            *own = price.clamp(Time::MIN.into(), Time::MAX.into()) as Time;
        }
        self.listed = 0;
    }

    pub fn is_ready(&self) -> bool {
        self.listed >= self.prices.len()
    }

    /// Builds one more list, and returns the work. `scratch` has room for every node.
    pub fn advance(&mut self, arcs: Arcs, scratch: &mut [Time]) -> Work {
        let (from, nodes, prices) = (self.listed, self.prices.len(), &*self.prices);
        let list = &mut self.lists[from * self.width..][..self.width];
        let cost = |to: Neighbour| Cost::from(to.arc) - Cost::from(prices[to.node as usize]);
        let row = arcs.row(from, scratch);
        let (mut length, mut limit) = (0, Cost::MAX);
        // Each list begins its scan elsewhere, so that equal jobs do not all choose the same few.
        for node in (from + 1..nodes).chain(0..from) {
            let to = Neighbour { arc: row[node], node: node as u32 };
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
        arcs.row_work(from) + nodes as Work + 32 * self.width as Work
    }

    #[inline]
    pub fn nth(&self, from: usize, rank: usize) -> usize {
        self.lists[from * self.width + rank].node as usize
    }

    /// The neighbours of `from`, each with what it saves over the successor in `tour`: most first.
    #[inline]
    pub fn savings(&self, tour: &Tour, from: usize) -> impl Iterator<Item = (usize, Cost)> {
        let current = tour.arc_length(from) - self.price(tour.next(from));
        self.lists[from * self.width..][..self.width].iter().map(move |to| {
            let node = to.node as usize;
            (node, current - Cost::from(to.arc) + self.price(node))
        })
    }

    /// What `from` saves if `to` replaces its successor in `tour`.
    #[inline]
    pub fn saving(&self, arcs: Arcs, tour: &Tour, from: usize, to: usize) -> Cost {
        let current = tour.arc_length(from) - self.price(tour.next(from));
        current - Cost::from(arcs.length(from, to)) + self.price(to)
    }
}

/// All arcs, and the lists of those that moves try.
#[derive(Clone, Copy)]
pub(super) struct CandidateGraph<'s> {
    pub arcs: Arcs<'s>,
    pub lists: &'s NeighbourLists<'s>,
}
