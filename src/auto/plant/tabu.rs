//! Tabu search for the makespan on the plant's graph (after Mastrolilli and Gambardella 2000).
//!
//! ```text
//! take a random critical path
//! for each of its operations, as if it were taken out:
//!     for each mode, walk along its machine and its worker at once, past whichever has the longer tail,
//!         and value each place by the longest path through it
//! make the best move that is not tabu, or that beats the best so far
//! ```

use super::graph::{GraphNode, NONE, PlantGraph};
use super::params;
use crate::arena::Arena;
use crate::harmony::Rng;
use crate::persist::persist;
use crate::problem::{Cost, ModeId, OperationId, Time, UNUSED, Work};
use crate::schedule::{AFTER, BEFORE, Instance};

#[derive(Clone, Copy)]
struct Reinsertion {
    value: Cost,
    operation: OperationId,
    mode: ModeId,
    places: [usize; 2],
}

pub(super) struct GraphTabu<'a> {
    /// By operation: the iteration until which it stays where it is.
    tabu: &'a mut [u32],
    iteration: u32,
    /// Scratch: the run's best makespan.
    best: Time,
    /// Scratch: the critical path, paths to restore, and by station the first place worth trying.
    path: &'a mut [u32],
    saved: &'a mut [[u32; 2]],
    firsts: &'a mut [u32],
    work: Work,
}
persist!(struct GraphTabu<'_> { tabu, iteration } skip { best, path, saved, firsts, work });

impl<'a> GraphTabu<'a> {
    pub fn carve(shop: &Instance, arena: &mut Arena<'a>) -> Self {
        let count = shop.operation_count();
        Self {
            tabu: arena.take(count),
            iteration: 0,
            best: 0,
            path: arena.take(count),
            saved: arena.take(2 * count),
            firsts: arena.take(shop.machines + shop.resource_capacity.len()),
            work: 0,
        }
    }

    /// An iteration stops looking for moves after this much.
    pub fn most_valuing(shop: &Instance) -> Work {
        64 * (shop.network().open_count + shop.network().most_modes) as Work
    }

    pub fn begin(&mut self) {
        self.tabu.fill(0);
        self.iteration = 1;
    }

    /// Makes one move, and returns the work.
    pub fn iterate(
        &mut self,
        shop: &Instance,
        graph: &mut PlantGraph,
        best: Time,
        rng: &mut Rng,
    ) -> Work {
        self.best = best;
        let (length, most) = (self.trace_path(shop, graph, rng), Self::most_valuing(shop));
        // The best move that is allowed, and the best of all.
        let mut best = [None::<Reinsertion>; 2];
        let first = rng.below(length);
        self.work = 0;
        for at in (first..length).chain(0..first) {
            if self.work < most {
                self.value_moves(shop, graph, OperationId(self.path[at]), rng, &mut best);
            }
        }
        let mut work = self.work.min(2 * most) + PlantGraph::timing_work(shop);
        self.iteration += 1;
        if let Some(Reinsertion { operation, mode, places, .. }) = best[0].or(best[1]) {
            let (old_mode, old_places) = (graph.nodes[operation].mode, graph.remove(operation));
            graph.insert(shop, operation, mode, places);
            self.tabu[operation] =
                self.iteration + (params::TENURE + rng.below(2 + 2 * length)) as u32;
            // Only ties among times of 0 can hide a cycle.
            if !graph.time(shop) {
                graph.remove(operation);
                graph.insert(shop, operation, old_mode, old_places);
                graph.time(shop);
                work += PlantGraph::timing_work(shop);
            }
        }
        work
    }

    /// Writes a random critical path, and returns its length.
    fn trace_path(&mut self, shop: &Instance, graph: &PlantGraph, rng: &mut Rng) -> usize {
        let mut length = 0;
        let is_critical =
            |node: &GraphNode| node.paths[BEFORE] + node.paths[AFTER] - node.time == graph.makespan;
        let mut draw = |candidates: &mut dyn Iterator<Item = u32>| {
            candidates
                .enumerate()
                .filter(|&(seen, _)| seen == 0 || rng.below(seen + 1) == 0)
                .last()
                .map(|it| it.1)
        };
        let is_last = |node: &GraphNode| {
            node.paths[BEFORE] + node.linked[AFTER] == graph.makespan
                && node.paths[AFTER] == node.time + node.linked[AFTER]
        };
        let ends = graph.order.iter().filter(|&&it| {
            let node = &graph.nodes[it];
            is_last(node)
                && (node.linked[AFTER] == 0
                    || shop.network().operations[it].deadline == graph.target - node.linked[AFTER])
        });
        let mut next = draw(&mut ends.map(|it| it.0)).or(graph.order.last().map(|it| it.0));
        while let Some(number) = next {
            (self.path[length], length) = (number, length + 1);
            let node = &graph.nodes[number as usize];
            let start = node.paths[BEFORE] - node.time;
            let links = shop.network().arcs(BEFORE, OperationId(number)).iter().filter(|arc| {
                node.linked[BEFORE] == start
                    && is_critical(&graph.nodes[arc.other])
                    && shop.network().is_open(arc.other)
            });
            let [machine, worker] = node.neighbours[BEFORE];
            let stations =
                [(machine, graph.setup(shop, node.stations[0], [machine, number])), (worker, 0)]
                    .into_iter();
            let stations = stations.filter(|&(it, setup)| {
                it != graph.none() && graph.nodes[it as usize].paths[BEFORE] + setup == start
            });
            next = draw(&mut links.map(|arc| arc.other.0).chain(stations.map(|it| it.0)));
        }
        length
    }

    /// Shortens the paths along the stations that an operation has left, and returns how many it saved
    /// on each side.
    fn shorten_paths(
        &mut self,
        shop: &Instance,
        graph: &mut PlantGraph,
        node: &GraphNode,
    ) -> [usize; 2] {
        let (mut count, none) = (0, graph.none());
        [BEFORE, AFTER].map(|side| {
            for slot in 0..2 {
                let mut number = node.neighbours[1 - side][slot];
                while number != none && count < self.saved.len() {
                    let (path, other) =
                        (graph.path(shop, number, side), &mut graph.nodes[number as usize]);
                    if path == other.paths[side] {
                        break;
                    }
                    (self.saved[count], count) = ([number, other.paths[side] as u32], count + 1);
                    (other.paths[side], number) = (path, other.neighbours[1 - side][slot]);
                }
            }
            count
        })
    }

    fn value_moves(
        &mut self,
        shop: &Instance,
        graph: &mut PlantGraph,
        operation: OperationId,
        rng: &mut Rng,
        best: &mut [Option<Reinsertion>; 2],
    ) {
        let (network, node) = (shop.network(), graph.nodes[operation]);
        let is_tabu = self.tabu[operation] > self.iteration;
        let own_places = graph.remove(operation);
        let saved = self.shorten_paths(shop, graph, &node);
        self.firsts.fill(NONE);
        self.work += 40 + 6 * saved[AFTER] as Work + shop.modes_of(operation).len() as Work;
        for mode in shop.modes_of(operation) {
            let (time, stations) =
                (network.modes[mode].time, [network.modes[mode].machine, graph.workers[mode]]);
            let [head, tail] = match network.has_plain_links {
                true => node.linked,
                false => [BEFORE, AFTER]
                    .map(|side| graph.linked_path(shop, operation, stations[0], side)),
            };
            // In 16ths of a tick. A slower mode also takes time from all the others.
            let value = |path: Time| {
                16 * Cost::from(path) + params::LOAD_WEIGHT * Cost::from(time - node.time)
            };
            let limit = |best: &[Option<Reinsertion>; 2]| {
                let allowed = best[0].map_or(Cost::MAX, |it| it.value >> 8);
                if is_tabu && best[0].is_some() {
                    allowed.min(value(self.best - 1))
                } else {
                    allowed
                }
            };
            if time == UNUSED || value(head + time + tail) > limit(best) {
                continue;
            }
            // What ends before the operation can start stays before it, so none of its predecessors comes after.
            let sequences = stations.map(|station| graph.sequence(station));
            let mut places = [0, 1].map(|slot| {
                let Some(first) = self.firsts.get_mut(stations[slot] as usize) else { return 0 };
                if *first == NONE {
                    *first = sequences[slot].partition_point(|&it| {
                        graph.nodes[it as usize].paths[BEFORE] <= node.linked[BEFORE]
                    }) as u32;
                }
                *first as usize
            });
            loop {
                let at = |slot: usize, place: usize| {
                    sequences[slot].get(place).copied().unwrap_or(graph.none())
                };
                let [before, after] = [places.map(|it| it.wrapping_sub(1)), places]
                    .map(|it| [at(0, it[0]), at(1, it[1])]);
                let [free, ends] = before.map(|it| graph.nodes[it as usize].paths[BEFORE]);
                let tails = after.map(|it| graph.nodes[it as usize].paths[AFTER]);
                let [setup, next_setup] = [[before[0], operation.0], [operation.0, after[0]]]
                    .map(|it| graph.setup(shop, stations[0], it));
                let free = if places[0] == 0 { graph.ready(stations[0]) } else { free };
                let path = head.max(free + setup).max(ends)
                    + time
                    + tail.max(tails[0] + next_setup).max(tails[1]);
                self.work += 5;
                if value(path) <= limit(best) && (mode, places) != (node.mode, own_places) {
                    let found = Reinsertion {
                        value: value(path) << 8 | Cost::from(rng.bits() >> 24),
                        operation,
                        mode,
                        places,
                    };
                    let kept = &mut best[usize::from(is_tabu && path >= self.best)];
                    *kept = kept.filter(|it| it.value <= found.value).or(Some(found));
                }
                // No successor of the operation has a longer tail than its links give it.
                let slot = usize::from(tails[1] > tails[0]);
                if tails[slot] <= node.linked[AFTER]
                    || value(head.max(free).max(ends) + time + tail) > limit(best)
                {
                    break;
                }
                places[slot] += 1;
            }
        }
        for at in (0..saved[AFTER]).rev() {
            let [number, path] = self.saved[at];
            graph.nodes[number as usize].paths[usize::from(at >= saved[BEFORE])] = path as Time;
        }
        graph.insert(shop, operation, node.mode, own_places);
    }
}
