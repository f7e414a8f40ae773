//! The moves of a critical path, each with an estimate of the makespan that it leads to.
//!
//! ```text
//! for each block (a run of the path on one machine), from the last back:
//!     shift its first or last operation inwards, or an inner one to either end
//!     in a flexible shop, reassign each operation to its best position on each other machine
//! ```
//!
//! The shifts are N7 (Zhang, Li, Guan and Rao 2007), and the reassignments are from Mastrolilli and
//! Gambardella (2000). The estimates are those of Balas and Vazacopoulos (1998), but each follows
//! from the one before, so a block costs linear time.
//!
//! No move makes a cycle. Each test for that is strict, so it holds with zero times too.

use super::bound::TOP_PRICE;
use super::graph::{AFTER, BEFORE, DisjunctiveGraph, job_neighbour};
use super::params::BASE_PRICE_DIVISOR;
use super::routes::Ticks;
use super::ruled_moves;
use super::selector::{MoveSelector, TabuMove};
use crate::problem::{MachineId, ModeId, Work};
use crate::schedule::{Feature, Instance};

/// One pass over a schedule's neighbourhood.
pub(super) struct CriticalPathScan<'s> {
    pub shop: &'s Instance<'s>,
    pub graph: &'s DisjunctiveGraph<'s>,
    /// By machine: the price of its time. Empty unless the shop is flexible.
    pub prices: &'s [u32],
    /// Scratch, as long as `prices`: the node at which each machine's last scan began.
    pub cursors: &'s mut [u32],
    pub work: Work,
}

impl CriticalPathScan<'_> {
    /// The work after which no more reassignments are evaluated. Ordinary shops never get there.
    fn budget(shop: &Instance, graph: &DisjunctiveGraph) -> Work {
        if shop.has(Feature::Modes) { 16 * graph.size() + 4 * shop.times.len() as Work } else { 0 }
    }

    /// The most work of a [`run`](Self::run).
    pub fn most_work(shop: &Instance, graph: &DisjunctiveGraph) -> Work {
        let shifting = if graph.rules.exist() { ruled_moves::budget(graph) } else { 0 };
        Self::budget(shop, graph).max(shifting) + 8 * graph.size()
    }

    /// Offers `selector` the moves of one critical path, from its end back, and returns the work.
    /// `tie_bits` chooses the branch where critical paths fork.
    #[inline]
    pub fn run(mut self, mut tie_bits: u32, selector: &mut impl MoveSelector) -> Work {
        let (graph, budget) = (self.graph, Self::budget(self.shop, self.graph));
        let (ends, previous) = (&*graph.longest[BEFORE], &*graph.link[BEFORE]);
        self.cursors.copy_from_slice(&previous[graph.first_machine..][..self.prices.len()]);
        let (mut last, most) = (graph.last, budget.max(ruled_moves::budget(graph)));
        loop {
            let (mut first, mut length) = (last, 1);
            // Whether the block's start is set by its first job, and not by the start of the schedule.
            let job_binds = loop {
                if self.work < budget {
                    self.reassignments(first, budget, selector);
                }
                let before = previous[first] as usize;
                tie_bits = tie_bits.rotate_left(1);
                let setup = if graph.rules.has_setups() { graph.setup_before(first) } else { 0 };
                if ends[before] + setup < ends[first - 1] + (tie_bits & 1) {
                    break ends[first - 1] > 0;
                } else if !graph.is_operation(before) {
                    break false;
                }
                (first, length) = (before, length + 1);
            };
            self.work += 4 * length;
            let is_ruled = graph.rules.exist() && ruled_moves::is_ruled(graph, [first, last]);
            if is_ruled
                && let reach @ 1.. = ruled_moves::reach(length, most.saturating_sub(self.work))
            {
                self.work += ruled_moves::shifts(self.shop, graph, [first, last], reach, selector);
            } else {
                // Nothing is gained at a block end where the whole schedule begins or ends.
                if job_binds && length > 1 {
                    shifts::<BEFORE>(graph, first, last, selector);
                }
                if last != graph.last && length > 1 + Work::from(job_binds) {
                    shifts::<AFTER>(graph, last, first, selector);
                }
            }
            last = first - 1;
            if !job_binds || !graph.is_operation(last) {
                return self.work;
            }
        }
    }

    /// Offers the reassignment of `node` to each of its other machines.
    ///
    /// The estimate is the longer of the path through its new position and the path across its old
    /// one, plus the change in priced machine time: many paths are critical in a busy shop, and
    /// only a lower load shortens them all.
    #[inline(never)]
    fn reassignments(&mut self, node: usize, budget: Work, selector: &mut impl MoveSelector) {
        let Self { shop, graph, prices, .. } = *self;
        let ([ends, tails], [previous, next]) = (&graph.longest, &graph.link);
        let operation = graph.routes.operation(node);
        let modes = shop.modes_of(operation);
        if modes.len() == 1 || graph.time[node] == 0 {
            return;
        }
        let price = |mode| prices[shop.machine(mode)] + TOP_PRICE / BASE_PRICE_DIVISOR;
        let cost = |mode: ModeId| i64::from(shop.times[mode]) * i64::from(price(mode));
        let current = modes.at(graph.choices[operation].into());
        let (saved, scale) = (cost(current) - i64::from(TOP_PRICE), TOP_PRICE.ilog2() + 1);
        let [before, after] = [previous[node] as usize, next[node] as usize];
        let (mut across, mut saved) = (ends[before] + tails[after], saved);
        if graph.rules.has_setups() {
            let bridge = graph.rules.setup(
                shop,
                shop.machine(current),
                [graph.job(before), graph.job(after)],
            );
            let freed = graph.setup_before(node) + graph.rules.approaches[AFTER][node].setup;
            across += bridge;
            saved += (i64::from(freed) - i64::from(bridge)) * i64::from(price(current));
        }
        for mode in modes.filter(|&mode| mode != current) {
            if self.work >= budget {
                return;
            }
            self.work += 4;
            let estimate = |through: Ticks, setups: i64| {
                let load = (cost(mode) + setups * i64::from(price(mode)) - saved) >> scale;
                (i64::from(across.max(through)) + load).clamp(0, Ticks::MAX.into()) as Ticks
            };
            let (machine, time) = (shop.machine(mode), shop.times[mode] as Ticks);
            if estimate(ends[node - 1] + time + tails[node + 1], 0) > selector.threshold() {
                continue;
            }
            let (through, (anchor, setups)) = if graph.rules.exist() {
                self.best_insertion(node, machine, |anchor, successor| {
                    ruled_moves::insertion(shop, graph, (node, time), machine, [anchor, successor])
                })
            } else {
                let (head, tail) = (ends[node - 1], tails[node + 1]);
                self.best_insertion(node, machine, |anchor, successor| {
                    (head.max(ends[anchor]) + time + tail.max(tails[successor]), 0)
                })
            };
            selector.consider(estimate(through, setups), TabuMove::Reassign { node, mode, anchor });
        }
    }

    /// The shortest path through `node` on another machine, what it then follows, and the setups
    /// that this adds. `value` gives the first and the last for a pair of neighbours.
    ///
    /// The candidates run from the last operation that ends before the job arrives, to the first whose
    /// tail is no longer than the job's. They make no cycle if `node` takes time.
    #[inline]
    fn best_insertion(
        &mut self,
        node: usize,
        machine: MachineId,
        value: impl Fn(usize, usize) -> (Ticks, i64),
    ) -> (Ticks, (usize, i64)) {
        let ([ends, tails], [previous, next]) = (&self.graph.longest, &self.graph.link);
        let (head, tail) = (ends[node - 1], tails[node + 1]);
        let sentinel = self.graph.sentinel(machine);
        let (mut anchor, mut steps) = (self.cursors[machine] as usize, 4);
        while anchor != sentinel && ends[anchor] > head {
            (anchor, steps) = (previous[anchor] as usize, steps + 1);
        }
        while next[anchor] as usize != sentinel && ends[next[anchor] as usize] <= head {
            (anchor, steps) = (next[anchor] as usize, steps + 1);
        }
        self.cursors[machine] = anchor as u32;
        let mut best = (Ticks::MAX, (anchor, 0));
        loop {
            let successor = next[anchor] as usize;
            let (through, setups) = value(anchor, successor);
            best = if through < best.0 { (through, (anchor, setups)) } else { best };
            if tails[successor] <= tail {
                self.work += steps;
                return best;
            }
            (anchor, steps) = (successor, steps + 1);
        }
    }
}

/// The moves that change `outer`, the operation at the `OUT` end of a block that runs to `opposite`.
/// The comments describe the block's first operation; the last is symmetric.
#[cfg_attr(not(small), inline(always))]
fn shifts<const OUT: usize>(
    graph: &DisjunctiveGraph,
    outer: usize,
    opposite: usize,
    selector: &mut impl MoveSelector,
) {
    let (inwards, time) = (1 - OUT, &*graph.time);
    let (near, far) = (&graph.longest[OUT][..time.len()], &graph.longest[inwards][..time.len()]);
    let link = &graph.link[inwards][..time.len()];
    let free = near[graph.link[OUT][outer] as usize];
    let (outer_head, outer_next) = (near[job_neighbour(OUT, outer)], job_neighbour(inwards, outer));
    let (outer_time, outer_end, outer_tail) = (time[outer], near[outer], far[outer_next]);
    // A path from the job successor of `outer` can only lead to a node whose `far` is at most this.
    let cycle_limit = outer_tail - time[outer_next];

    // Without `outer`: when the nodes passed end, and the longest path that leaves them by a job.
    let (mut end, mut longest) = (free, 0);
    // The same in the current sequence, with `outer`.
    let (mut old_end, mut old_longest) = (outer_end, outer_end + outer_tail);
    let (mut node, mut acyclic, mut adjacent) = (link[outer] as usize, true, true);
    loop {
        let (own, next, earlier) = (time[node], link[node] as usize, job_neighbour(OUT, node));
        let (head, tail, rest) = (near[earlier], far[job_neighbour(inwards, node)], far[next]);

        acyclic &= (node != outer_next) & (cycle_limit < far[node]);
        if acyclic {
            end = end.max(head) + own;
            longest = longest.max(end + tail);
            let estimate = longest.max(end.max(outer_head) + outer_time + outer_tail.max(rest));
            selector.consider(estimate, TabuMove::Shift { node: outer, side: inwards, past: node });
        }
        if !adjacent & (earlier != outer) & (head - time[earlier] < outer_end) {
            let end = free.max(head) + own;
            let delay = end.saturating_sub(outer_end - outer_time);
            let estimate = (end + tail).max(delay + old_longest.max(old_end + rest));
            selector.consider(estimate, TabuMove::Shift { node, side: OUT, past: outer });
        }
        if node == opposite {
            return;
        }
        old_end += own;
        old_longest = old_longest.max(old_end + tail);
        (node, adjacent) = (next, false);
    }
}
