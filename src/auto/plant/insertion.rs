//! Ruin and rebuild on the graph, for links with a most time. Moving one operation there nearly always
//! closes a cycle, so whole jobs move (after Artigues, Huguet and Lopez 2011).
//!
//! ```text
//! take a few jobs off their machines, and find the longest paths of what is left
//! depth first, put each of their operations where the path through it is shortest, give or take some noise
//!     lengthen the paths that this lengthens; go back on a cycle, or when one passes the limit
//! keep the first complete result, or else what there was
//! ```

use bytemuck::{Pod, Zeroable};

use super::graph::PlantGraph;
use super::params;
use super::queue::OperationQueue;
use crate::arena::Arena;
use crate::harmony::Rng;
use crate::problem::{Cost, ModeId, OperationId, Time, Work};
use crate::schedule::{AFTER, BEFORE, Feature, Instance, NEVER};
use crate::sort::sort_nearly_sorted;

/// An operation that is off its machine, and its level of the search tree.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct FreedOperation {
    /// The rank of the place that was last tried, which ends in that place.
    tried: Cost,
    operation: OperationId,
    old_mode: ModeId,
    old_place: u32,
    /// The length of the trail before it was put back.
    trail: u32,
}

const PLACE_BITS: u32 = 16;

/// All of it is scratch.
pub(super) struct JobInsertion<'a> {
    freed: &'a mut [FreedOperation],
    /// Twice a node's number plus a side, and the path that it had there.
    trail: &'a mut [[u32; 2]],
    trail_length: usize,
    /// The nodes whose paths have grown.
    queue: OperationQueue<'a>,
    limit: Time,
    work: Work,
}

impl<'a> JobInsertion<'a> {
    pub fn carve(shop: &Instance, arena: &mut Arena<'a>) -> Self {
        let count = if shop.has(Feature::MaxLags) { shop.operation_count() } else { 0 };
        Self {
            freed: arena.take(count.min(params::MOST_FREED)),
            trail: arena.unset_table(count, params::TRAIL_DEPTH),
            trail_length: 0,
            queue: OperationQueue::carve(count, arena),
            limit: 0,
            work: 0,
        }
    }

    /// A move gives up after this much.
    pub fn budget(shop: &Instance) -> Work {
        PlantGraph::timing_work(shop) * params::INSERTION_TIMINGS
    }

    /// Makes one move whose makespan is at most `limit`, if it finds one. Returns the work.
    /// The graph's paths are only right if it did.
    pub fn attempt(
        &mut self,
        shop: &Instance,
        graph: &mut PlantGraph,
        limit: Time,
        rng: &mut Rng,
    ) -> Work {
        (self.limit, self.work) = (limit, 0);
        let count = self.ruin(shop, graph, rng);
        let is_found = self.find_paths(shop, graph) && self.rebuild(shop, graph, count, rng);
        if is_found {
            let start = |it: OperationId| graph.nodes[it].paths[BEFORE] - graph.nodes[it].time;
            let key = |it: OperationId| {
                u64::from(start(it) as u32) << 32 | u64::from(shop.network().operations[it].rank)
            };
            self.work += sort_nearly_sorted(graph.order, key);
            graph.makespan =
                graph.order.iter().map(|&it| graph.nodes[it].paths[BEFORE]).max().unwrap_or(0);
        } else {
            for it in self.freed[..count].iter().rev() {
                graph.insert(shop, it.operation, it.old_mode, [it.old_place as usize, 0]);
            }
        }
        self.work + 16 * count as Work
    }

    /// Returns how many operations it has freed. Some get another mode.
    fn ruin(&mut self, shop: &Instance, graph: &mut PlantGraph, rng: &mut Rng) -> usize {
        let (network, mut count, seed) = (shop.network(), 0, rng.below(graph.order.len()));
        for _ in 0..rng.between(1, params::FREED_JOBS) {
            let near =
                (seed + rng.below(2 * params::RUIN_REACH)).saturating_sub(params::RUIN_REACH);
            let drawn = graph.order[if near < graph.order.len() { near } else { seed }];
            let job = shop.operations_of(network.operations[drawn].job);
            let earlier =
                (drawn.index() - job.at(0).index()).saturating_sub(params::MOST_FREED / 3);
            for operation in job.skip(earlier).filter(|&it| network.is_open(it)) {
                if count == self.freed.len()
                    || self.freed[..count].iter().any(|it| it.operation == operation)
                {
                    break;
                }
                let (old_mode, modes) = (graph.nodes[operation].mode, shop.modes_of(operation));
                let old_place = graph.remove(operation)[0] as u32;
                let other = modes.at(rng.below(modes.len()));
                let is_changed = network.allows(other) && rng.odds(params::FREED_MODE_CHANGES);
                graph.set_aside(shop, operation, if is_changed { other } else { old_mode });
                self.freed[count] =
                    FreedOperation { operation, old_mode, old_place, tried: 0, trail: 0 };
                count += 1;
            }
        }
        count
    }

    fn find_paths(&mut self, shop: &Instance, graph: &mut PlantGraph) -> bool {
        graph.order.iter().for_each(|&it| graph.nodes[it].paths = [graph.nodes[it].time; 2]);
        let count = graph.order.len();
        let holds = [BEFORE, AFTER].into_iter().all(|side| {
            for at in 0..count {
                let operation = graph.order[if side == BEFORE { at } else { count - 1 - at }];
                graph.find_path(shop, operation, side);
            }
            // That pass has seen all arcs but those that lead back.
            let tied =
                (0..count).map(|at| graph.order[if side == BEFORE { count - 1 - at } else { at }]);
            tied.filter(|&it| shop.network().operations[it].has_max[side] != 0)
                .for_each(|it| self.queue.push(it));
            self.work += 6 * count as Work;
            self.spread(shop, graph, side, None)
        });
        holds && graph.order.iter().all(|&it| self.is_in_time(shop, graph, it))
    }

    #[inline(always)]
    fn is_in_time(&self, shop: &Instance, graph: &PlantGraph, operation: OperationId) -> bool {
        let (node, deadline) =
            (&graph.nodes[operation], shop.network().operations[operation].deadline);
        node.paths[BEFORE] <= deadline.min(self.limit - (node.paths[AFTER] - node.time))
    }

    /// Lengthens the paths on one `side` from the queued nodes on (Bellman and Ford).
    /// False if one passes the limit, or comes back to the node that was `inserted`.
    fn spread(
        &mut self,
        shop: &Instance,
        graph: &mut PlantGraph,
        side: usize,
        inserted: Option<OperationId>,
    ) -> bool {
        let (network, budget, mut holds) = (shop.network(), Self::budget(shop), true);
        while let Some(operation) = self.queue.pop() {
            let node = graph.nodes[operation];
            let mut reach = |graph: &mut PlantGraph, other: OperationId, before: Time| {
                self.work += 2;
                let (path, old) =
                    (before + graph.nodes[other].time, graph.nodes[other].paths[side]);
                if !holds || path <= old {
                    return;
                }
                holds = inserted != Some(other) && network.is_open(other) && self.work < budget;
                holds = holds && (inserted.is_none() || self.note(other, side, old));
                if holds {
                    graph.nodes[other].paths[side] = path;
                    holds = self.is_in_time(shop, graph, other);
                    self.work += 4;
                    self.queue.push(other);
                }
            };
            for arc in network.arcs(side, operation).iter().filter(|arc| arc.max != NEVER) {
                if side == BEFORE || network.is_open(arc.other) {
                    reach(
                        graph,
                        arc.other,
                        node.paths[side] - node.time - arc.max - graph.nodes[arc.other].time,
                    );
                }
            }
            for arc in
                network.arcs(1 - side, operation).iter().filter(|arc| network.is_open(arc.other))
            {
                let gap = graph.least_gap(shop, arc, node.stations[0], 1 - side);
                reach(graph, arc.other, node.paths[side] + gap);
            }
            let next = node.neighbours[1 - side][0];
            if next != graph.none() {
                let pair = if side == BEFORE { [operation.0, next] } else { [next, operation.0] };
                let setup = graph.setup(shop, node.stations[0], pair);
                reach(graph, OperationId(next), node.paths[side] + setup);
            }
        }
        holds
    }

    /// Puts a path on the trail, if that has room.
    #[inline(always)]
    fn note(&mut self, operation: OperationId, side: usize, path: Time) -> bool {
        let Some(entry) = self.trail.get_mut(self.trail_length) else { return false };
        (*entry, self.trail_length) =
            ([2 * operation.0 + side as u32, path as u32], self.trail_length + 1);
        true
    }

    /// On failure the operations are off their machines again.
    fn rebuild(
        &mut self,
        shop: &Instance,
        graph: &mut PlantGraph,
        count: usize,
        rng: &mut Rng,
    ) -> bool {
        let (salt, budget, mut level) = (rng.bits(), Self::budget(shop), 0);
        let noise = rng.below(params::INSERTION_NOISE) as Cost;
        self.trail_length = 0;
        while level < count {
            let FreedOperation { operation, tried, .. } = self.freed[level];
            let rank = self
                .next_place(shop, graph, operation, tried, (salt, noise))
                .filter(|_| self.work < budget);
            self.freed[level].tried = rank.unwrap_or(0);
            if let Some(rank) = rank {
                self.freed[level].trail = self.trail_length as u32;
                if self.put_back(shop, graph, operation, rank as usize & ((1 << PLACE_BITS) - 1)) {
                    level += 1;
                    continue;
                }
            } else if level == 0 {
                return false;
            } else {
                level -= 1;
            }
            let FreedOperation { operation, trail, .. } = self.freed[level];
            for &[entry, path] in self.trail[trail as usize..self.trail_length].iter().rev() {
                graph.nodes[entry as usize / 2].paths[entry as usize % 2] = path as Time;
            }
            self.trail_length = trail as usize;
            graph.remove(operation);
            graph.set_aside(shop, operation, graph.nodes[operation].mode);
        }
        true
    }

    /// The least rank above `tried` of a place whose path keeps the limit.
    fn next_place(
        &mut self,
        shop: &Instance,
        graph: &PlantGraph,
        operation: OperationId,
        tried: Cost,
        (salt, noise): (u32, Cost),
    ) -> Option<Cost> {
        let node = &graph.nodes[operation];
        let (machine, [end, tail]) = (node.stations[0], node.paths);
        let sequence = graph.sequence(machine);
        self.work += 8 + 2 * sequence.len() as Work;
        let rank = |place: usize| {
            let [before, after] = [place.wrapping_sub(1), place]
                .map(|at| sequence.get(at).copied().unwrap_or(graph.none()));
            let free = graph.nodes[before as usize].paths[BEFORE]
                + graph.setup(shop, machine, [before, operation.0]);
            let behind = graph.nodes[after as usize].paths[AFTER]
                + graph.setup(shop, machine, [operation.0, after]);
            let path = free.max(end - node.time) + node.time + behind.max(tail - node.time);
            let chance =
                (salt ^ (operation.0 << 12) ^ place as u32).wrapping_mul(0x9e37_79b1) >> 24;
            let value =
                Cost::from(path) + ((noise * Cost::from(chance) * Cost::from(node.time)) >> 10) + 1;
            (path <= self.limit).then_some(value << PLACE_BITS | place as Cost)
        };
        (0..=sequence.len()).filter_map(rank).filter(|&rank| rank > tried).min()
    }

    fn put_back(
        &mut self,
        shop: &Instance,
        graph: &mut PlantGraph,
        operation: OperationId,
        place: usize,
    ) -> bool {
        graph.insert(shop, operation, graph.nodes[operation].mode, [place, 0]);
        self.work += 24;
        [BEFORE, AFTER].into_iter().all(|side| {
            let old = graph.nodes[operation].paths[side];
            graph.find_path(shop, operation, side);
            let holds = self.note(operation, side, old);
            let node = &mut graph.nodes[operation];
            node.paths[side] = if holds { node.paths[side].max(old) } else { old };
            if !holds || !self.is_in_time(shop, graph, operation) {
                return false;
            }
            self.queue.push(operation);
            self.spread(shop, graph, side, Some(operation))
        })
    }
}
