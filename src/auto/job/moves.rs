//! The moves of a critical path, each with an estimate of the makespan that it leads to.
//!
//! A *block* is a run of the path on one machine. The neighbourhood N7 (Zhang, Li, Guan and Rao
//! 2007) moves a block's first or last operation inwards, or an inner one out to either edge. The
//! estimates are those of Balas and Vazacopoulos (1998), but each follows from the one before, so a
//! block costs linear time. A flexible shop also moves a critical operation to its best place on
//! another machine (Mastrolilli and Gambardella 2000).
//!
//! No move makes a cycle. Each test for that is strict, so it holds with zero times too.

use super::bound::TOP_PRICE;
use super::graph::{AFTER, BEFORE, Graph, in_job};
use super::routes::{Routes, Ticks};
use crate::problem::Work;
use crate::schedule::{Feature, Instance};

#[derive(Clone, Copy)]
pub(super) enum Move {
    /// `node` passes its machine's operations on `side`, up to and including `past`.
    Shift { node: usize, side: usize, past: usize },
    /// `node` takes `mode`, right after `anchor`.
    Transfer { node: usize, mode: usize, anchor: usize },
}

/// What chooses among the moves.
pub(super) trait Judge {
    /// No move with a higher estimate is of interest.
    fn bar(&self) -> Ticks;

    fn consider(&mut self, estimate: Ticks, candidate: Move);
}

/// One look at a schedule's moves.
pub(super) struct Scan<'s> {
    pub shop: &'s Instance<'s>,
    pub routes: &'s Routes<'s>,
    pub graph: &'s Graph<'s>,
    /// By machine: what its time is worth. Empty unless the shop is flexible.
    pub prices: &'s [u32],
    /// Scratch, as long as `prices`: where each machine was last looked at.
    pub cursors: &'s mut [u32],
    pub work: Work,
}

impl Scan<'_> {
    /// The work after which no more transfers are looked for. Ordinary shops never get there.
    fn allowance(shop: &Instance, graph: &Graph) -> Work {
        if shop.has(Feature::Modes) { 16 * graph.size() + 4 * shop.times.len() as Work } else { 0 }
    }

    /// The most work of a [`run`](Self::run).
    pub fn most_work(shop: &Instance, graph: &Graph) -> Work {
        Self::allowance(shop, graph) + 8 * graph.size()
    }

    /// Shows `judge` the moves of one critical path, from its end back, and returns the work.
    /// `coins` decide where critical paths part.
    #[inline]
    pub fn run(mut self, mut coins: u32, judge: &mut impl Judge) -> Work {
        let (graph, allowance) = (self.graph, Self::allowance(self.shop, self.graph));
        let (ends, previous) = (&*graph.reach[BEFORE], &*graph.link[BEFORE]);
        self.cursors.copy_from_slice(&previous[graph.sentinel(0)..][..self.prices.len()]);
        let mut last = graph.last;
        loop {
            let (mut first, mut length) = (last, 1);
            // Whether the block waits for its first job, and not for the start of all things.
            let waits = loop {
                if self.work < allowance {
                    self.transfers(first, allowance, judge);
                }
                let before = previous[first] as usize;
                coins = coins.rotate_left(1);
                if ends[before] < ends[first - 1] + (coins & 1) {
                    break ends[first - 1] > 0;
                } else if !graph.is_operation(before) {
                    break false;
                }
                (first, length) = (before, length + 1);
            };
            self.work += 4 * length;
            // An edge at which the whole schedule begins or ends has nothing to gain.
            if waits && length > 1 {
                shifts::<BEFORE>(graph, first, last, judge);
            }
            if last != graph.last && length > 1 + Work::from(waits) {
                shifts::<AFTER>(graph, last, first, judge);
            }
            last = first - 1;
            if !waits || !graph.is_operation(last) {
                return self.work;
            }
        }
    }

    /// Moves `node` to each of its other machines.
    ///
    /// The estimate is the longer of the path through its new place and the path across its old
    /// one. To that comes a toll on the machine time that the move uses up, or a refund: many
    /// paths are critical in a busy shop, and only less work shortens them all.
    #[inline(never)]
    fn transfers(&mut self, node: usize, allowance: Work, judge: &mut impl Judge) {
        let Self { shop, graph, prices, .. } = *self;
        let ([ends, tails], [previous, next]) = (&graph.reach, &graph.link);
        let operation = self.routes.operation(node);
        let modes = shop.modes(operation);
        if modes.len() == 1 || graph.time[node] == 0 {
            return;
        }
        let worth = |mode: usize| {
            i64::from(shop.times[mode]) * i64::from(prices[shop.machine_of(mode)] + TOP_PRICE / 4)
        };
        let current = modes.start + usize::from(graph.choices[operation]);
        let (refund, scale) = (worth(current) - i64::from(TOP_PRICE), TOP_PRICE.ilog2() + 1);
        let across = ends[previous[node] as usize] + tails[next[node] as usize];
        for mode in modes.filter(|&mode| mode != current) {
            if self.work >= allowance {
                return;
            }
            self.work += 4;
            let estimate = |around: Ticks| {
                let longest = i64::from(across.max(around + shop.times[mode] as Ticks));
                (longest + ((worth(mode) - refund) >> scale)).clamp(0, Ticks::MAX.into()) as Ticks
            };
            if estimate(ends[node - 1] + tails[node + 1]) <= judge.bar() {
                let (around, anchor) = self.best_place(node, shop.machine_of(mode));
                judge.consider(estimate(around), Move::Transfer { node, mode, anchor });
            }
        }
    }

    /// The least head plus tail that `node` can have on another machine, and what it then follows.
    ///
    /// Only the places from the last operation that ends before the job arrives, to the first whose
    /// tail is no longer than the job's, are worth a look. They make no cycle if `node` takes time.
    #[inline]
    fn best_place(&mut self, node: usize, machine: usize) -> (Ticks, usize) {
        let ([ends, tails], [previous, next]) = (&self.graph.reach, &self.graph.link);
        let (head, tail, sentinel) =
            (ends[node - 1], tails[node + 1], self.graph.sentinel(machine));
        let (mut anchor, mut steps) = (self.cursors[machine] as usize, 4);
        while anchor != sentinel && ends[anchor] > head {
            (anchor, steps) = (previous[anchor] as usize, steps + 1);
        }
        while next[anchor] as usize != sentinel && ends[next[anchor] as usize] <= head {
            (anchor, steps) = (next[anchor] as usize, steps + 1);
        }
        self.cursors[machine] = anchor as u32;
        let mut best = (Ticks::MAX, anchor);
        loop {
            let follower = next[anchor] as usize;
            let around = head.max(ends[anchor]) + tail.max(tails[follower]);
            best = if around < best.0 { (around, anchor) } else { best };
            if tails[follower] <= tail {
                self.work += steps;
                return best;
            }
            (anchor, steps) = (follower, steps + 1);
        }
    }
}

/// The moves that change the `edge` on the `OUT` side of a block, which runs to `other_edge`.
/// The comments speak of the first edge; the last is its mirror image.
#[cfg_attr(not(small), inline(always))]
fn shifts<const OUT: usize>(graph: &Graph, edge: usize, other_edge: usize, judge: &mut impl Judge) {
    let (inwards, time) = (1 - OUT, &*graph.time);
    let (near, far) = (&graph.reach[OUT][..time.len()], &graph.reach[inwards][..time.len()]);
    let link = &graph.link[inwards][..time.len()];
    let free = near[graph.link[OUT][edge] as usize];
    let (edge_head, edge_next) = (near[in_job(OUT, edge)], in_job(inwards, edge));
    let (edge_time, edge_end, edge_tail) = (time[edge], near[edge], far[edge_next]);
    // A path from the edge's successor in its job can only lead to a node that reaches no further.
    let beyond = edge_tail - time[edge_next];

    // Without the edge: when the nodes passed end, and the longest path that leaves them by a job.
    let (mut end, mut longest) = (free, 0);
    // The same with the edge, as they stand.
    let (mut old_end, mut old_longest) = (edge_end, edge_end + edge_tail);
    let (mut node, mut passable, mut adjacent) = (link[edge] as usize, true, true);
    loop {
        let (own, next, earlier) = (time[node], link[node] as usize, in_job(OUT, node));
        let (head, tail, rest) = (near[earlier], far[in_job(inwards, node)], far[next]);

        passable &= (node != edge_next) & (beyond < far[node]);
        if passable {
            end = end.max(head) + own;
            longest = longest.max(end + tail);
            let estimate = longest.max(end.max(edge_head) + edge_time + edge_tail.max(rest));
            judge.consider(estimate, Move::Shift { node: edge, side: inwards, past: node });
        }
        if !adjacent & (earlier != edge) & (head - time[earlier] < edge_end) {
            let end = free.max(head) + own;
            let delay = end.saturating_sub(edge_end - edge_time);
            let estimate = (end + tail).max(delay + old_longest.max(old_end + rest));
            judge.consider(estimate, Move::Shift { node, side: OUT, past: edge });
        }
        if node == other_edge {
            return;
        }
        old_end += own;
        old_longest = old_longest.max(old_end + tail);
        (node, adjacent) = (next, false);
    }
}
