//! A run on the plant's graph: by tabu search or, where links have a most time, by job insertion.

use super::graph::PlantGraph;
use super::insertion::JobInsertion;
use super::list::Wish;
use super::tabu::GraphTabu;
use crate::arena::Arena;
use crate::harmony::Rng;
use crate::persist::persist;
use crate::problem::{Cost, OperationId, Time, Work};
use crate::schedule::plant::Timetable;
use crate::schedule::{BEFORE, Feature, Instance};

pub(super) struct GraphSearch<'a> {
    pub graph: PlantGraph<'a>,
    tabu: GraphTabu<'a>,
    insertion: JobInsertion<'a>,
    /// The best of the run: its makespan, its order, how each operation is placed, and the iterations since.
    pub best: Time,
    best_order: &'a mut [OperationId],
    best_wishes: &'a mut [Wish],
    pub stalled: u32,
}
persist!(struct GraphSearch<'_> { graph, tabu, best, best_order, best_wishes, stalled } skip { insertion });

impl<'a> GraphSearch<'a> {
    pub fn carve(shop: &Instance, arena: &mut Arena<'a>) -> Self {
        Self {
            graph: PlantGraph::carve(shop, arena),
            tabu: GraphTabu::carve(shop, arena),
            insertion: JobInsertion::carve(shop, arena),
            best: 0,
            best_order: arena.take(shop.network().open_count),
            best_wishes: arena.take(shop.operation_count()),
            stalled: 0,
        }
    }

    pub fn piece_work(shop: &Instance) -> Work {
        let timing = 8 * PlantGraph::timing_work(shop) + Timetable::write_work(shop);
        timing
            + if shop.has(Feature::MaxLags) {
                JobInsertion::budget(shop) + 2048
            } else {
                2 * GraphTabu::most_valuing(shop)
            }
    }

    /// Begins a run from a whole timetable, whose schedule ends at `makespan`.
    pub fn begin(
        &mut self,
        shop: &Instance,
        table: &Timetable,
        list: &[OperationId],
        makespan: Time,
    ) -> Work {
        let work = self.graph.read(shop, table, list) + 2 * PlantGraph::timing_work(shop);
        (self.best, self.stalled, self.graph.makespan) = (makespan, 0, makespan);
        if !shop.has(Feature::MaxLags) {
            (self.best, self.graph.target) = (Time::MAX, makespan);
            self.tabu.begin();
            self.graph.time(shop);
            self.record(shop);
        }
        work
    }

    /// Makes one move, and returns the work. Job insertion may lengthen the schedule by `allowance`.
    pub fn iterate(&mut self, shop: &Instance, allowance: Cost, rng: &mut Rng) -> Work {
        let work = if shop.has(Feature::MaxLags) {
            let limit = (Cost::from(self.graph.makespan) + allowance).min((Time::MAX / 4).into());
            self.insertion.attempt(shop, &mut self.graph, limit as Time, rng)
        } else {
            self.tabu.iterate(shop, &mut self.graph, self.best, rng)
        };
        self.record(shop);
        self.graph.target = self.graph.target.min(self.best);
        work
    }

    fn record(&mut self, shop: &Instance) {
        self.stalled += 1;
        if self.graph.makespan < self.best {
            (self.best, self.stalled) = (self.graph.makespan, 0);
            self.best_order.copy_from_slice(self.graph.order);
            for (wish, node) in self.best_wishes.iter_mut().zip(&*self.graph.nodes) {
                let floor =
                    if shop.has(Feature::MaxLags) { node.paths[BEFORE] - node.time } else { 0 };
                *wish = Wish { mode: node.mode.0, floor: [floor, 0] };
            }
        }
    }

    /// Writes the run's best.
    pub fn write(&self, list: &mut [OperationId], wishes: &mut [Wish]) {
        list.copy_from_slice(self.best_order);
        wishes.copy_from_slice(self.best_wishes);
    }
}
