//! True lower bounds on the makespan, a piece at a time.
//!
//! First each machine is solved alone, for the operations that have no other, with their heads and
//! tails and with preemption (Jackson's rule). A flexible shop then gets a bound on its load: for
//! any prices on the machines' time, the makespan times the sum of the prices pays for every
//! operation at its cheapest. Some rounds raise the prices of the machines that are in demand.

use bytemuck::{Pod, Zeroable};

use super::graph::Graph;
use super::routes;
use super::routes::{Routes, Ticks};
use crate::arena::Arena;
use crate::persist::persist;
use crate::problem::Work;
use crate::schedule::{Feature, Instance};
use crate::sort::{sift_down, sort_by_key, sort_work};

const PRICING_ROUNDS: usize = 128;
/// The price of the dearest machine.
pub(super) const TOP_PRICE: u32 = 1 << 16;

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Task {
    head: Ticks,
    time: Ticks,
    tail: Ticks,
}

pub(crate) struct Bounds<'a> {
    /// By machine; empty unless the shop is flexible.
    prices: &'a mut [u32],
    /// By machine: the least time before its first operation, and after its last.
    margins: &'a mut [[Ticks; 2]],
    /// Scratch, by machine.
    loads: &'a mut [u32],
    /// Scratch.
    tasks: &'a mut [Task],
    /// The most modes on one machine.
    crowd: usize,
    pieces: usize,
}
persist!(struct Bounds<'_> { prices, pieces } skip { margins, loads, tasks, crowd });

impl<'a> Bounds<'a> {
    pub fn carve(shop: &Instance, arena: &mut Arena<'a>) -> Self {
        let priced = if shop.has(Feature::Modes) { shop.machines } else { 0 };
        Self {
            prices: arena.take(priced),
            margins: arena.take(priced),
            loads: arena.take(shop.machines),
            tasks: arena.unset_table(shop.operation_count(), 1),
            crowd: 0,
            pieces: 0,
        }
    }

    pub fn prepare(&mut self, shop: &Instance, routes: &Routes) {
        self.prices.fill(TOP_PRICE);
        self.margins.fill([Ticks::MAX; 2]);
        for operation in 0..shop.operation_count() {
            for machine in shop.modes(operation).map(|mode| shop.machine_of(mode)) {
                self.loads[machine] += 1;
                self.crowd = self.crowd.max(self.loads[machine] as usize);
                if let Some([head, tail]) = self.margins.get_mut(machine) {
                    *head = routes.head[operation].max(routes::ready(shop, machine)).min(*head);
                    *tail = routes.tail[operation].min(*tail);
                }
            }
        }
    }

    /// What each machine's time is worth, up to [`TOP_PRICE`].
    pub fn prices(&self) -> &[u32] {
        self.prices
    }

    pub fn is_done(&self, shop: &Instance) -> bool {
        self.pieces == shop.machines + if shop.has(Feature::Modes) { PRICING_ROUNDS } else { 0 }
    }

    pub fn piece_work(&self, shop: &Instance) -> Work {
        machine_work(self.crowd).max(pricing_work(shop))
    }

    /// Returns one more bound, and the work. `graph` holds any schedule, and `known` is a bound.
    pub fn advance(
        &mut self,
        shop: &Instance,
        routes: &Routes,
        graph: &Graph,
        known: Ticks,
    ) -> (Ticks, Work) {
        self.pieces += 1;
        match (self.pieces - 1).checked_sub(shop.machines) {
            None => self.one_machine(shop, routes, graph, self.pieces - 1),
            Some(round) => (self.price(shop, round as u64, known), pricing_work(shop)),
        }
    }

    fn one_machine(
        &mut self,
        shop: &Instance,
        routes: &Routes,
        graph: &Graph,
        machine: usize,
    ) -> (Ticks, Work) {
        let (mut seen, mut count) = (0, 0);
        for node in graph.on(machine) {
            let operation = routes.operation(node);
            let (head, tail) = (routes.head[operation], routes.tail[operation]);
            self.tasks[count] = Task { head, time: graph.time[node], tail };
            (seen, count) = (seen + 1, count + usize::from(shop.modes(operation).len() == 1));
        }
        (preemptive(&mut self.tasks[..count], routes::ready(shop, machine)), machine_work(seen))
    }

    /// The bound at the present prices, which then move towards a better one.
    fn price(&mut self, shop: &Instance, round: u64, known: Ticks) -> Ticks {
        let mut bill = 0;
        for (machine, &[head, tail]) in self.margins.iter().enumerate() {
            // A machine may stay unused, so its margins count only as far as they are known to fit.
            self.loads[machine] = head.saturating_add(tail).min(known);
            bill += u64::from(self.prices[machine]) * u64::from(self.loads[machine]);
        }
        for operation in 0..shop.operation_count() {
            let cost =
                |mode| u64::from(self.prices[shop.machine_of(mode)]) * shop.times[mode] as u64;
            let Some(mode) = shop.modes(operation).min_by_key(|&mode| cost(mode)) else { continue };
            bill += cost(mode);
            self.loads[shop.machine_of(mode)] += shop.times[mode] as Ticks;
        }
        let bound = bill.div_ceil(self.prices.iter().map(|&price| u64::from(price)).sum());

        // A price changes with its machine's excess over the bound, in ever smaller steps.
        let (level, inertia) = (bound.max(1), 2 + round * round / 128);
        for (price, &load) in self.prices.iter_mut().zip(&*self.loads) {
            let factor = inertia * level + u64::from(load).min(2 * level);
            *price = (u64::from(*price) * factor / ((inertia + 1) * level)) as u32 + 1;
        }
        let top = self.prices.iter().fold(1, |top, &price| top.max(price));
        for price in self.prices.iter_mut() {
            *price = (u64::from(*price) * u64::from(TOP_PRICE) / u64::from(top)) as u32;
        }
        bound as Ticks
    }
}

fn machine_work(tasks: usize) -> Work {
    3 * sort_work(tasks) + 8
}

fn pricing_work(shop: &Instance) -> Work {
    if shop.has(Feature::Modes) { (2 * shop.times.len() + 16 * shop.machines) as Work } else { 0 }
}

/// The least makespan of `tasks` on one machine, if each may be interrupted.
fn preemptive(tasks: &mut [Task], mut now: Ticks) -> Ticks {
    sort_by_key(tasks, |task| task.head);
    // `tasks[..waiting]` is a heap with the longest tail on top, and `tasks[arrived..]` are to come.
    let (mut waiting, mut arrived, mut bound) = (0, 0, 0);
    while waiting > 0 || arrived < tasks.len() {
        let arrival = tasks.get(arrived).map_or(Ticks::MAX, |task| task.head.max(now));
        if waiting > 0 && now + tasks[0].time <= arrival {
            now += tasks[0].time;
            bound = bound.max(now + tasks[0].tail);
            waiting -= 1;
            tasks.swap(0, waiting);
            sift_down(&mut tasks[..waiting.max(1)], 0, |task| task.tail);
            continue;
        }
        if waiting > 0 {
            tasks[0].time -= arrival - now;
        }
        let (task, mut at) = (tasks[arrived], waiting);
        while at > 0 && tasks[(at - 1) / 2].tail < task.tail {
            (tasks[at], at) = (tasks[(at - 1) / 2], (at - 1) / 2);
        }
        tasks[at] = task;
        (now, waiting, arrived) = (arrival, waiting + 1, arrived + 1);
    }
    bound
}
