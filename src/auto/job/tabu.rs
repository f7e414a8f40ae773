//! Tabu search: take the best move of a critical path that undoes no recent one.
//!
//! A shift bans the order of every pair that it reverses. A later shift is tested by its first pair
//! alone, which takes constant time and searches no worse than testing them all.

use super::graph::{AFTER, BEFORE, Graph};
use super::moves::{Judge, Move, Scan};
use super::routes::{Routes, Ticks};
use crate::arena::Arena;
use crate::harmony::{Note, Rng};
use crate::persist::persist;
use crate::problem::Work;
use crate::schedule::{Feature, Instance};

/// The least and the most moves for which a shift may not be undone.
const SHIFT_TENURE: (usize, usize) = (4, 10);
/// The same for a transfer.
const TRANSFER_TENURE: (usize, usize) = (5, 15);
/// No ban lasts longer.
const LONGEST_BAN: u32 = 32;

/// Pairs of nodes that may not come about for a while: one operation before another, or an
/// operation on a machine.
///
/// A slot holds a pair's hash plus the time at which its ban ends. So one subtraction tells whether
/// it is that pair's and still in force, and nothing is ever cleared. A clash only lifts a ban early.
struct Bans<'a> {
    slots: &'a mut [u32],
    clock: u32,
}
persist!(struct Bans<'_> { slots, clock });

impl Bans<'_> {
    /// The slot of a pair, and what it holds when the ban has just ended.
    #[inline]
    fn find(&self, first: usize, second: usize) -> (usize, u32) {
        let hash = (first as u32).wrapping_mul(0x9e37_79b1) ^ second as u32;
        let hash = hash.wrapping_mul(0x85eb_ca6b);
        ((hash >> 20) as usize & (self.slots.len() - 1), hash.wrapping_add(self.clock))
    }

    #[inline]
    fn add(&mut self, (first, second): (usize, usize), tenure: u32) {
        let (slot, now) = self.find(first, second);
        self.slots[slot] = now.wrapping_add(tenure);
    }

    #[inline]
    fn has(&self, (first, second): (usize, usize)) -> bool {
        let (slot, now) = self.find(first, second);
        self.slots[slot].wrapping_sub(now) < LONGEST_BAN
    }
}

/// `node` and `other`, which lies on its `side`, in the order in which they run.
#[inline]
fn pair(node: usize, side: usize, other: usize) -> (usize, usize) {
    if side == AFTER { (node, other) } else { (other, node) }
}

pub(crate) struct TabuSearch<'a> {
    bans: Bans<'a>,
    cursors: &'a mut [u32],
    /// The least makespan of this run.
    best: Ticks,
    /// The moves made since that was reached.
    stalled: u32,
}
persist!(struct TabuSearch<'_> { bans, best, stalled } skip { cursors });

impl<'a> TabuSearch<'a> {
    pub fn carve(shop: &Instance, compact: bool, arena: &mut Arena<'a>) -> Self {
        Self {
            bans: Bans { slots: arena.take(if compact { 128 } else { 1024 }), clock: 0 },
            cursors: arena.take(if shop.has(Feature::Modes) { shop.machines } else { 0 }),
            best: 0,
            stalled: 0,
        }
    }

    /// Begins a run from the schedule in `graph`.
    pub fn begin(&mut self, graph: &Graph) {
        self.bans.clock = self.bans.clock.wrapping_add(LONGEST_BAN);
        (self.best, self.stalled) = (graph.makespan(), 0);
    }

    pub fn best(&self) -> Ticks {
        self.best
    }

    /// The moves made since the run's best schedule; `u32::MAX` if there is no move to make.
    pub fn stalled(&self) -> u32 {
        self.stalled
    }

    /// The most work of one [`step`](Self::step).
    pub fn step_work(shop: &Instance, graph: &Graph) -> Work {
        Scan::most_work(shop, graph) + graph.move_work()
    }

    /// Makes one move, and returns the number of moves valued and the work.
    pub fn step(
        &mut self,
        shop: &Instance,
        routes: &Routes,
        prices: &[u32],
        graph: &mut Graph,
        rng: &mut Rng,
    ) -> (u32, Work) {
        let (coins, bans, record) = (rng.bits(), &self.bans, self.best);
        let mut choice = Choice {
            shop,
            graph,
            bans,
            rng,
            record,
            chosen: None,
            bar: Ticks::MAX,
            ties: 0,
            valued: 0,
        };
        let scan = Scan { shop, routes, graph, prices, cursors: self.cursors, work: 0 };
        let mut work = scan.run(coins, &mut choice);
        let Choice { chosen, valued, .. } = choice;
        let Some(chosen) = chosen else {
            self.stalled = u32::MAX;
            return (valued, work);
        };
        work += self.make(chosen, shop, routes, graph, rng);
        self.bans.clock = self.bans.clock.wrapping_add(1);
        self.stalled = if graph.makespan() < self.best { 0 } else { self.stalled + 1 };
        self.best = self.best.min(graph.makespan());
        (valued, work)
    }

    /// Makes a move and bans its undoing, and returns the work.
    fn make(
        &mut self,
        chosen: Move,
        shop: &Instance,
        routes: &Routes,
        graph: &mut Graph,
        rng: &mut Rng,
    ) -> Work {
        let (node, anchor) = match chosen {
            Move::Shift { node, side, past } => {
                let (tenure, mut passed) = (rng.between(SHIFT_TENURE.0, SHIFT_TENURE.1), node);
                while passed != past {
                    passed = graph.link[side][passed] as usize;
                    self.bans.add(pair(node, side, passed), tenure as u32);
                }
                (node, if side == AFTER { past } else { graph.link[BEFORE][past] as usize })
            }
            Move::Transfer { node, mode, anchor } => {
                let operation = routes.operation(node);
                let machine = shop.machine_of(shop.chosen_mode(graph.choices, operation));
                let tenure = rng.between(TRANSFER_TENURE.0, TRANSFER_TENURE.1);
                self.bans.add((node, graph.sentinel(machine)), tenure as u32);
                graph.choices[operation] = (mode - shop.modes(operation).start) as Note;
                graph.time[node] = shop.times[mode] as Ticks;
                (node, anchor)
            }
        };
        graph.put_after(node, anchor, rng.bits())
    }
}

/// The best move so far of one scan: a random one among equals, or among all if all are banned.
struct Choice<'s> {
    shop: &'s Instance<'s>,
    graph: &'s Graph<'s>,
    bans: &'s Bans<'s>,
    rng: &'s mut Rng,
    /// A banned shift is allowed if it promises less than this. A transfer's promise is too rough.
    record: Ticks,
    chosen: Option<Move>,
    /// The estimate of the chosen move; `Ticks::MAX` while that is a banned one.
    bar: Ticks,
    /// The moves seen that are as good as the chosen one.
    ties: usize,
    valued: u32,
}

impl Judge for Choice<'_> {
    #[inline]
    fn bar(&self) -> Ticks {
        self.bar
    }

    #[cfg_attr(not(small), inline(always))]
    fn consider(&mut self, estimate: Ticks, candidate: Move) {
        self.valued += 1;
        if estimate > self.bar {
            return;
        }
        let banned = match candidate {
            Move::Shift { node, side, .. } => {
                let neighbour = self.graph.link[side][node] as usize;
                estimate >= self.record && self.bans.has(pair(neighbour, side, node))
            }
            Move::Transfer { node, mode, .. } => {
                self.bans.has((node, self.graph.sentinel(self.shop.machine_of(mode))))
            }
        };
        let score = if banned { Ticks::MAX } else { estimate };
        if score < self.bar {
            (self.bar, self.ties, self.chosen) = (score, 1, Some(candidate));
        } else if score == self.bar {
            self.ties += 1;
            if self.rng.below(self.ties) == 0 {
                self.chosen = Some(candidate);
            }
        }
    }
}
