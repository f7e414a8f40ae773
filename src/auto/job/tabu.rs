//! Tabu search on one critical path at a time.
//!
//! ```text
//! estimate every move of a critical path
//! make the best that is not tabu or meets the aspiration criterion; if none, a random one
//! make it tabu to restore a pair that the move reversed, or the machine that it left
//! ```
//!
//! A shift is tested by its first pair alone, which takes constant time and searches no worse than
//! testing them all.

use super::graph::{AFTER, BEFORE, DisjunctiveGraph};
use super::moves::CriticalPathScan;
use super::params::{COMPACT_TABU_SLOTS, REASSIGN_TENURE, SHIFT_TENURE, TABU_SLOTS};
use super::routes::Ticks;
use super::selector::{MoveSelector, TabuMove};
use crate::arena::Arena;
use crate::harmony::{Note, Rng};
use crate::persist::persist;
use crate::problem::Work;
use crate::schedule::{Feature, Instance};
use crate::search::Context;

/// Every tenure is shorter.
const TENURE_LIMIT: u32 = 32;

/// The tabu pairs of nodes: one operation before another, or an operation on a machine.
///
/// A slot holds a pair's hash plus the time at which its tenure ends. So one subtraction tells whether
/// it is that pair's and still in force, and nothing is ever cleared. A collision only ends a tenure early.
struct TabuList<'a> {
    slots: &'a mut [u32],
    clock: u32,
}
persist!(struct TabuList<'_> { slots, clock });

impl TabuList<'_> {
    /// The slot of a pair, and what it holds when the tenure has just ended.
    #[inline]
    fn find(&self, (first, second): (usize, usize)) -> (usize, u32) {
        let hash = (first as u32).wrapping_mul(0x9e37_79b1) ^ second as u32;
        let hash = hash.wrapping_mul(0x85eb_ca6b);
        ((hash >> 20) as usize & (self.slots.len() - 1), hash.wrapping_add(self.clock))
    }

    #[inline]
    fn add(&mut self, pair: (usize, usize), tenure: usize) {
        let (slot, now) = self.find(pair);
        self.slots[slot] = now.wrapping_add(tenure as u32);
    }

    #[inline]
    fn contains(&self, pair: (usize, usize)) -> bool {
        let (slot, now) = self.find(pair);
        self.slots[slot].wrapping_sub(now) < TENURE_LIMIT
    }
}

/// `node` and `other`, which lies on its `side`, in the order in which they run.
#[inline]
fn pair(node: usize, side: usize, other: usize) -> (usize, usize) {
    if side == AFTER { (node, other) } else { (other, node) }
}

pub(super) struct TabuSearch<'a> {
    tabu: TabuList<'a>,
    cursors: &'a mut [u32],
    /// The least makespan of this run.
    pub best: Ticks,
    /// The moves made since that was reached; `u32::MAX` if there is no move to make.
    pub stalled: u32,
}
persist!(struct TabuSearch<'_> { tabu, best, stalled } skip { cursors });

impl<'a> TabuSearch<'a> {
    pub fn carve(shop: &Instance, compact: bool, arena: &mut Arena<'a>) -> Self {
        let slots = arena.take(if compact { COMPACT_TABU_SLOTS } else { TABU_SLOTS });
        let cursors = arena.take(if shop.has(Feature::Modes) { shop.machines } else { 0 });
        Self { tabu: TabuList { slots, clock: 0 }, cursors, best: 0, stalled: 0 }
    }

    /// Begins a run from the schedule in `graph`, and returns the work.
    pub fn begin(&mut self, graph: &mut DisjunctiveGraph) -> Work {
        self.tabu.clock = self.tabu.clock.wrapping_add(TENURE_LIMIT);
        (self.best, self.stalled) = (graph.makespan, 0);
        graph.aim_lower()
    }

    /// Makes one move, counts the moves evaluated, and returns the work.
    pub fn step(&mut self, cx: &mut Context, graph: &mut DisjunctiveGraph, prices: &[u32]) -> Work {
        let (shop, rng) = (&*cx.shop, &mut cx.rng);
        let tie_bits = rng.bits();
        let mut selector = BestAdmissible {
            shop,
            graph,
            tabu: &self.tabu,
            rng,
            aspiration: self.best,
            chosen: None,
            threshold: Ticks::MAX,
            ties: 0,
            evaluated: 0,
        };
        let scan = CriticalPathScan { shop, graph, prices, cursors: self.cursors, work: 0 };
        let mut work = scan.run(tie_bits, &mut selector);
        cx.evaluations += u64::from(selector.evaluated);
        let (node, anchor) = match selector.chosen {
            Some(TabuMove::Shift { node, side, past }) => {
                let (tenure, mut passed) = (rng.between(SHIFT_TENURE.0, SHIFT_TENURE.1), node);
                while passed != past {
                    passed = graph.link[side][passed] as usize;
                    self.tabu.add(pair(node, side, passed), tenure);
                }
                (node, if side == AFTER { past } else { graph.link[BEFORE][past] as usize })
            }
            Some(TabuMove::Reassign { node, mode, anchor }) => {
                let operation = graph.routes.operation(node);
                let modes = shop.modes_of(operation);
                let machine = graph.machine_of(shop, node);
                let tenure = rng.between(REASSIGN_TENURE.0, REASSIGN_TENURE.1);
                self.tabu.add((node, graph.sentinel(machine)), tenure);
                graph.choices[operation] = modes.position_of(mode) as Note;
                graph.time[node] = shop.times[mode] as Ticks;
                (node, anchor)
            }
            None => {
                self.stalled = u32::MAX;
                return work;
            }
        };
        work += graph.move_after(shop, node, anchor, rng.bits());
        self.tabu.clock = self.tabu.clock.wrapping_add(1);
        self.stalled = if graph.makespan < self.best { 0 } else { self.stalled + 1 };
        self.best = self.best.min(graph.makespan);
        work + if self.stalled == 0 { graph.aim_lower() } else { 0 }
    }
}

/// The best move so far of one scan: a random one among equals, or among all if all are tabu.
struct BestAdmissible<'s> {
    shop: &'s Instance<'s>,
    graph: &'s DisjunctiveGraph<'s>,
    tabu: &'s TabuList<'s>,
    rng: &'s mut Rng,
    /// A tabu shift is admissible if its estimate is below this. A reassignment's is too rough.
    aspiration: Ticks,
    chosen: Option<TabuMove>,
    /// The estimate of the chosen move; `Ticks::MAX` while that is tabu.
    threshold: Ticks,
    /// The moves seen that are as good as the chosen one.
    ties: usize,
    evaluated: u32,
}

impl MoveSelector for BestAdmissible<'_> {
    #[inline]
    fn threshold(&self) -> Ticks {
        self.threshold
    }

    #[cfg_attr(not(small), inline(always))]
    fn consider(&mut self, estimate: Ticks, candidate: TabuMove) {
        self.evaluated += 1;
        if estimate > self.threshold {
            return;
        }
        let is_tabu = match candidate {
            TabuMove::Shift { node, side, .. } => {
                let neighbour = self.graph.link[side][node] as usize;
                estimate >= self.aspiration && self.tabu.contains(pair(neighbour, side, node))
            }
            TabuMove::Reassign { node, mode, .. } => {
                self.tabu.contains((node, self.graph.sentinel(self.shop.machine(mode))))
            }
        };
        let score = if is_tabu { Ticks::MAX } else { estimate };
        if score < self.threshold {
            (self.threshold, self.ties, self.chosen) = (score, 1, Some(candidate));
        } else if score == self.threshold {
            self.ties += 1;
            if self.rng.below(self.ties) == 0 {
                self.chosen = Some(candidate);
            }
        }
    }
}
