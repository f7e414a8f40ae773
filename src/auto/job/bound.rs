//! Lower bounds on the makespan, a piece at a time. They leave out setups and closures.
//!
//! First comes each machine's one-machine bound, for the operations that have no other machine. A
//! flexible shop then gets a Lagrangian load bound: for any prices on the machines' time, the
//! makespan times the sum of the prices is at least the cost of every operation in its cheapest
//! mode. Each round raises the prices of the overloaded machines.

use super::graph::DisjunctiveGraph;
use super::params::{PRICE_DAMPING, PRICING_ROUNDS};
use super::routes::Ticks;
use crate::arena::Arena;
use crate::bound::one_machine::{MachineLoad, preemptive_bound, preemptive_work};
use crate::persist::persist;
use crate::problem::{MachineId, ModeId, Objective, OperationId, Time, Work};
use crate::schedule::{Feature, Instance};
use crate::search::Context;

/// Prices are scaled so that the highest is this.
pub(super) const TOP_PRICE: u32 = 1 << 16;

pub(super) struct JobShopBounds<'a> {
    /// By machine; empty unless the shop is flexible.
    pub prices: &'a mut [u32],
    /// By machine: the least head and the least tail of its modes.
    margins: &'a mut [[Ticks; 2]],
    /// Scratch, by machine.
    loads: &'a mut [u32],
    /// Scratch: one machine's operations.
    operations: &'a mut [MachineLoad],
    /// The most modes on one machine.
    most_modes: usize,
    pieces: usize,
}
persist!(struct JobShopBounds<'_> { prices, pieces } skip { margins, loads, operations, most_modes });

impl<'a> JobShopBounds<'a> {
    pub fn carve(shop: &Instance, arena: &mut Arena<'a>) -> Self {
        let priced = if shop.has(Feature::Modes) { shop.machines } else { 0 };
        Self {
            prices: arena.take(priced),
            margins: arena.take(priced),
            loads: arena.take(shop.machines),
            operations: arena.unset_table(shop.operation_count(), 1),
            most_modes: 0,
            pieces: 0,
        }
    }

    pub fn prepare(&mut self, shop: &Instance, graph: &DisjunctiveGraph) {
        let (routes, working) = (&graph.routes, &graph.rules.working);
        self.prices.fill(TOP_PRICE);
        self.margins.fill([Ticks::MAX; 2]);
        for operation in open_operations(shop) {
            for machine in shop.modes_of(operation).map(|mode| shop.machine(mode)) {
                self.loads[machine] += 1;
                self.most_modes = self.most_modes.max(self.loads[machine] as usize);
                if let Some([head, tail]) = self.margins.get_mut(machine.index()) {
                    *head = routes.head[operation]
                        .max(working.ready(shop, machine) as Ticks)
                        .min(*head);
                    *tail = routes.tail[operation].min(*tail);
                }
            }
        }
    }

    pub fn is_done(&self, shop: &Instance) -> bool {
        self.pieces == shop.machines + if shop.has(Feature::Modes) { PRICING_ROUNDS } else { 0 }
    }

    pub fn piece_work(&self, shop: &Instance) -> Work {
        preemptive_work(self.most_modes).max(pricing_work(shop))
    }

    /// Raises the bound by one more piece, and returns the work. `graph` holds any schedule.
    pub fn advance(&mut self, cx: &mut Context, graph: &DisjunctiveGraph) -> Work {
        let (shop, routes) = (&*cx.shop, &graph.routes);
        let working = &graph.rules.working;
        self.pieces += 1;
        if let Some(round) = (self.pieces - 1).checked_sub(shop.machines) {
            let bound =
                self.load_bound(shop, round as u64, working.of(cx.bounds[0] as Time) as Ticks);
            cx.raise_bound(Objective::Makespan, working.moment(bound as Time).into());
            return pricing_work(&cx.shop);
        }
        let (machine, mut seen, mut count) = (MachineId::new(self.pieces - 1), 0, 0);
        for node in graph.nodes_on(machine) {
            let operation = routes.operation(node);
            let head = working.ready(shop, machine).max(routes.head[operation] as Time);
            let (time, tail) = (graph.time[node] as Time, routes.tail[operation] as Time);
            self.operations[count] = MachineLoad { head, time, tail };
            (seen, count) = (seen + 1, count + usize::from(shop.modes_of(operation).len() == 1));
        }
        let bound = preemptive_bound(&mut self.operations[..count]);
        cx.raise_bound(Objective::Makespan, working.moment(bound as Time).into());
        preemptive_work(seen)
    }

    /// The bound at the current prices, which then take one step towards a better one. `known` is a bound.
    fn load_bound(&mut self, shop: &Instance, round: u64, known: Ticks) -> Ticks {
        let mut total = 0;
        for (machine, &[head, tail]) in self.margins.iter().enumerate() {
            // A machine may stay unused, so its margins count only as far as they are known to fit.
            self.loads[machine] = head.saturating_add(tail).min(known);
            total += u64::from(self.prices[machine]) * u64::from(self.loads[machine]);
        }
        let cost =
            |&mode: &ModeId| self.prices[shop.machine(mode)] as u64 * shop.times[mode] as u64;
        for mode in open_operations(shop).filter_map(|it| shop.modes_of(it).min_by_key(cost)) {
            total += cost(&mode);
            self.loads[shop.machine(mode)] += shop.times[mode] as Ticks;
        }
        let bound = total.div_ceil(self.prices.iter().map(|&price| u64::from(price)).sum());

        // A price changes with its machine's excess over the bound, in ever smaller steps.
        // They are relative to the time from the least head, wherever the clock begins.
        let origin = self.margins.iter().fold(known, |origin, &[head, _]| origin.min(head));
        let level = bound.saturating_sub(origin.into()).max(1);
        let damping = PRICE_DAMPING.0 + round * round / PRICE_DAMPING.1;
        for (price, &load) in self.prices.iter_mut().zip(&*self.loads) {
            let factor = damping * level + u64::from(load.saturating_sub(origin)).min(2 * level);
            *price = (u64::from(*price) * factor / ((damping + 1) * level)) as u32 + 1;
        }
        let top = self.prices.iter().fold(1, |top, &price| top.max(price));
        for price in self.prices.iter_mut() {
            *price = (u64::from(*price) * u64::from(TOP_PRICE) / u64::from(top)) as u32;
        }
        bound as Ticks
    }
}

fn open_operations(shop: &Instance) -> impl Iterator<Item = OperationId> {
    shop.operation_ids()
        .filter(|&it| !shop.has_ruled(Feature::Started) || shop.started(it).is_none())
}

fn pricing_work(shop: &Instance) -> Work {
    if shop.has(Feature::Modes) { (2 * shop.times.len() + 16 * shop.machines) as Work } else { 0 }
}
