//! Estimates of moves where setups or closures count.
//!
//! Any operation of a block may then be worth moving, not only to its ends: that can save a setup, or
//! fill the time before a closure. Each passes its neighbours one by one, which are timed as it goes.

use super::graph::{AFTER, BEFORE, DisjunctiveGraph, job_neighbour};
use super::params::{SHIFT_BUDGET, SHIFT_REACH};
use super::routes::Ticks;
use super::selector::{MoveSelector, TabuMove};
use crate::problem::{MachineId, Work};
use crate::schedule::Instance;

const SHIFT_WORK: Work = 6;

/// The work that the shifts of one critical path may take.
pub(super) fn budget(graph: &DisjunctiveGraph) -> Work {
    (2 * SHIFT_WORK * (SHIFT_REACH + 1) * graph.size()).min(SHIFT_BUDGET + graph.size())
}

/// How many operations an inner one of a block of `length` may pass, if `work` is left. It may be 0.
#[inline]
pub(super) fn reach(length: Work, work: Work) -> Work {
    (work / (2 * SHIFT_WORK * length)).saturating_sub(1).min(SHIFT_REACH)
}

/// Whether the plain estimates would mislead for a block.
#[inline]
pub(super) fn is_ruled(graph: &DisjunctiveGraph, [first, last]: [usize; 2]) -> bool {
    let free = graph.longest[BEFORE][graph.link[BEFORE][first] as usize];
    graph.rules.has_setups() || !graph.rules.is_open_since(last, free)
}

/// Offers the shifts within the block from `first` to `last`, and returns the work.
#[inline(never)]
pub(super) fn shifts(
    shop: &Instance,
    graph: &DisjunctiveGraph,
    [first, last]: [usize; 2],
    reach: Work,
    selector: &mut impl MoveSelector,
) -> Work {
    let (mut node, mut passed) = (first, 0);
    while node != last {
        let next = graph.link[AFTER][node] as usize;
        passed += pass::<BEFORE, AFTER>(shop, graph, node, [first, last], reach, selector);
        passed += pass::<AFTER, BEFORE>(shop, graph, next, [last, first], reach, selector);
        node = next;
    }
    SHIFT_WORK * passed
}

/// Moves `moved` away from the block's `OUT` end towards its `opposite`, and returns the nodes passed.
#[inline(always)]
fn pass<const OUT: usize, const IN: usize>(
    shop: &Instance,
    graph: &DisjunctiveGraph,
    moved: usize,
    [outer, opposite]: [usize; 2],
    reach: Work,
    selector: &mut impl MoveSelector,
) -> Work {
    let DisjunctiveGraph { rules, time, link, .. } = graph;
    let (near, far, machine) = (&*graph.longest[OUT], &*graph.longest[IN], rules.machine[moved]);
    let setup = |outer: usize, inner: usize| {
        let pair = if OUT == BEFORE { [outer, inner] } else { [inner, outer] };
        rules.setup(shop, machine, pair.map(|node| graph.job(node)))
    };
    let successor = job_neighbour(IN, moved);
    let (head, tail) = (near[job_neighbour(OUT, moved)], far[successor]);
    let (cycle_limit, present) = (tail - time[successor], near[moved] + far[moved] - time[moved]);
    let (before, mut node) = (link[OUT][moved] as usize, link[IN][moved] as usize);
    let (mut end, mut longest, mut gap) = (near[before], 0, setup(before, node));
    let mut passed = 0;
    loop {
        passed += 1;
        if node == successor || cycle_limit >= far[node] {
            return passed;
        }
        end = rules.reach::<OUT>(node, [end, gap, near[job_neighbour(OUT, node)], time[node]]);
        longest = longest.max(end + far[job_neighbour(IN, node)]);
        if longest > selector.threshold() {
            return passed;
        }
        let next = link[IN][node] as usize;
        // A swap of neighbours is offered from one side only.
        if OUT == BEFORE || passed > 1 {
            let own = rules.reach::<OUT>(moved, [end, setup(node, moved), head, time[moved]]);
            let estimate = longest.max(own + tail.max(setup(moved, next) + far[next]));
            if moved == outer || node == opposite || estimate != present {
                selector.consider(estimate, TabuMove::Shift { node: moved, side: IN, past: node });
            }
        }
        if node == opposite || (passed >= reach && moved != outer) {
            return passed;
        }
        (gap, node) = (rules.approaches[IN][node].setup, next);
    }
}

/// The path through `node` if it takes `time` on `machine` between two neighbours, and the setups
/// that this adds.
#[inline(always)]
pub(super) fn insertion(
    shop: &Instance,
    graph: &DisjunctiveGraph,
    (node, time): (usize, Ticks),
    machine: MachineId,
    [anchor, successor]: [usize; 2],
) -> (Ticks, i64) {
    let (rules, [ends, tails]) = (&graph.rules, &graph.longest);
    let [into, out] = [[anchor, node], [node, successor]]
        .map(|pair| rules.setup(shop, machine, pair.map(|node| graph.job(node))));
    let end = rules.reach_on(machine, node, [ends[anchor], into, ends[node - 1], time]);
    let replaced = if graph.job(successor).is_some() { graph.setup_before(successor) } else { 0 };
    (end + tails[node + 1].max(out + tails[successor]), i64::from(into + out) - i64::from(replaced))
}
