//! Seeds for a job shop by iterated forward and backward dispatching (after Li and Willis 1992).
//!
//! ```text
//! dispatch the shop forwards, then its mirror image, and so on
//!     the machine that can start soonest takes the next operation, among those bound for it:
//!     one that started late in the pass before, is short, and keeps the machine waiting little
//! ```
//!
//! A start in the opposite pass is a tail that counts the queues too. Waiting is dear in the first passes
//! and cheaper later. This reorders whole jobs, which tabu search does only slowly in a large shop.
//! Closures are left to the tabu search.

use bytemuck::{Pod, Zeroable};

use super::graph::DisjunctiveGraph;
use super::params;
use super::routes::{Ticks, arrival};
use crate::arena::Arena;
use crate::harmony::{Note, Rng};
use crate::persist::persist;
use crate::problem::{Cost, JobId, MachineId, ModeId, OperationId, Work};
use crate::schedule::{Feature, Instance};
use crate::search::Context;

const NONE: u32 = u32::MAX;
const NEVER: u64 = u64::MAX;
/// A piece ends with the operation that takes it past this much work.
const PIECE: Work = 4096;

/// A job in the queue of the machine of its next operation.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct BoundJob {
    /// The least goes first.
    priority: Cost,
    arrival: Ticks,
    operation: OperationId,
    /// The operations after this one.
    left: u32,
    /// The next job in that queue.
    next: u32,
}
persist!(struct BoundJob { priority, arrival, operation, left, next });

pub(super) struct AlternatingPasses<'a> {
    jobs: &'a mut [BoundJob],
    /// By machine: the first job in its queue, and when it is free.
    queues: &'a mut [u32],
    free: &'a mut [Ticks],
    /// A tournament tree of the machines, by their next start, which is in the high half.
    soonest: &'a mut [u64],
    /// By operation: its start in the latest pass that has reached it.
    starts: &'a mut [Ticks],
    /// Of the latest forward pass.
    order: &'a mut [Note],
    /// The passes begun, of which the odd ones run forwards, and how many this seed gets.
    passes: u32,
    length: u32,
    scheduled: usize,
    /// The least makespan of this seed.
    best: Ticks,
    noise: usize,
}
persist!(struct AlternatingPasses<'_> { jobs, queues, free, soonest, starts, order, passes, length, scheduled, best } skip { noise });

impl<'a> AlternatingPasses<'a> {
    /// Tabu search alone does as well in a small shop or with short routes, and very long queues take too
    /// long to scan.
    pub fn suits(shop: &Instance) -> bool {
        let (operations, is_plain) =
            (shop.open_operations(), !shop.has(Feature::Modes) && !shop.has(Feature::Setups));
        is_plain
            && operations >= params::LEAST_ALTERNATED.max(params::SHORTEST_ROUTES * shop.jobs)
            && shop.jobs <= params::LONGEST_QUEUES * shop.machines
    }

    pub fn carve(shop: &Instance, arena: &mut Arena<'a>) -> Self {
        Self {
            jobs: arena.take(shop.jobs),
            queues: arena.take(shop.machines),
            free: arena.take(shop.machines),
            soonest: arena.take(2 * shop.machines),
            starts: arena.take(shop.operation_count()),
            order: arena.take(shop.operation_count()),
            passes: 0,
            length: 0,
            scheduled: 0,
            best: 0,
            noise: 0,
        }
    }

    pub fn prepare(&mut self, shop: &Instance) {
        self.noise = (shop.typical_time() * params::PASS_NOISE / 16) as usize + 1;
    }

    /// Begins a seed of `length` passes, of which the first prefers the most work remaining.
    pub fn begin(&mut self, graph: &DisjunctiveGraph, length: u32) {
        self.starts.copy_from_slice(graph.routes.tail);
        self.soonest.fill(NEVER);
        (self.passes, self.length, self.best) = (0, length, Ticks::MAX);
    }

    pub fn is_done(&self) -> bool {
        self.passes >= self.length && self.soonest[1] == NEVER
    }

    pub fn piece_work(shop: &Instance) -> Work {
        PIECE
            + (Self::operation_work(shop) + 2) * shop.jobs as Work
            + (shop.operation_count() + shop.machines) as Work
    }

    fn operation_work(shop: &Instance) -> Work {
        12 + 2 * Work::from(shop.machines.ilog2())
    }

    /// Does some more, and returns the work, and whether it has written a better order to `notes`.
    pub fn advance(
        &mut self,
        cx: &mut Context,
        graph: &DisjunctiveGraph,
        notes: &mut [Note],
    ) -> (Work, bool) {
        let (shop, mut work) = (&*cx.shop, 0);
        if self.soonest[1] == NEVER {
            self.begin_pass(shop, graph, &mut cx.rng);
            return (Self::operation_work(shop) * shop.jobs as Work + shop.machines as Work, false);
        }
        let [first, last] = params::WAITING_WEIGHTS;
        let to_come =
            Cost::from(self.length.saturating_sub(self.passes)) * 256 / Cost::from(self.length);
        let waiting = last + (((first - last) * to_come * to_come) >> 16);
        while work < PIECE && self.soonest[1] != NEVER {
            work += self.start_next(shop, waiting, &mut cx.rng);
        }
        if self.soonest[1] != NEVER || !self.is_forward() {
            return (work, false);
        }
        let makespan = self.free.iter().fold(0, |makespan, &free| makespan.max(free));
        let is_better = makespan < self.best;
        if is_better {
            self.best = makespan;
            notes[..self.order.len()].copy_from_slice(self.order);
        }
        cx.evaluations += 1;
        (work + (self.order.len() / 8 + shop.machines) as Work, is_better)
    }

    fn is_forward(&self) -> bool {
        self.passes % 2 == 1
    }

    fn begin_pass(&mut self, shop: &Instance, graph: &DisjunctiveGraph, rng: &mut Rng) {
        (self.passes, self.scheduled) = (self.passes + 1, 0);
        let (is_forward, working) = (self.is_forward(), &graph.rules.working);
        self.queues.fill(NONE);
        for (machine, free) in shop.machine_ids().zip(&mut *self.free) {
            *free = if is_forward { working.ready(shop, machine) as Ticks } else { 0 };
        }
        for job in shop.job_ids() {
            let (arrival, open) = arrival(shop, working, job);
            for _ in (open.len()..shop.operations_of(job).len()).filter(|_| is_forward) {
                (self.order[self.scheduled], self.scheduled) = (job.0, self.scheduled + 1);
            }
            if let Some(left) = open.len().checked_sub(1) {
                let (operation, arrival) =
                    if is_forward { (open.at(0), arrival) } else { (open.at(left), 0) };
                self.join(
                    shop,
                    job,
                    BoundJob { arrival, operation, left: left as u32, ..BoundJob::zeroed() },
                    rng,
                );
            }
        }
    }

    /// Puts `job` in the queue for its next operation.
    #[cfg_attr(not(small), inline(always))]
    fn join(&mut self, shop: &Instance, job: JobId, bound: BoundJob, rng: &mut Rng) {
        let mode = ModeId::new(bound.operation.index());
        let (machine, time) = (shop.machine(mode), Cost::from(shop.times[mode]));
        let late = Cost::from(self.starts[bound.operation]) + rng.below(self.noise) as Cost;
        let priority = params::TIME_WEIGHT * time - 16 * late;
        let next = core::mem::replace(&mut self.queues[machine], job.0.into());
        self.jobs[job] = BoundJob { priority, next, ..bound };
        let entry = self.entry(machine, bound.arrival);
        let mut node = shop.machines + machine.index();
        while node > 0 && entry < self.soonest[node] {
            (self.soonest[node], node) = (entry, node / 2);
        }
    }

    fn entry(&self, machine: MachineId, arrival: Ticks) -> u64 {
        u64::from(arrival.max(self.free[machine])) << 32 | u64::from(machine.0)
    }

    /// Starts one operation. A tick of `waiting` counts as so many 16ths of a tick of priority.
    #[cfg_attr(not(small), inline(always))]
    fn start_next(&mut self, shop: &Instance, waiting: Cost, rng: &mut Rng) -> Work {
        let (machine, now) =
            (MachineId::new(self.soonest[1] as u32 as usize), (self.soonest[1] >> 32) as Ticks);
        let (mut best, mut chosen, mut arrivals) = (Cost::MAX, [NONE; 2], [Ticks::MAX; 2]);
        let (mut link, mut work) = ([NONE, self.queues[machine]], Self::operation_work(shop));
        while let Some(job) = self.jobs.get(link[1] as usize) {
            let value = job.priority + waiting * Cost::from(job.arrival.saturating_sub(now));
            (best, chosen) =
                core::hint::select_unpredictable(value < best, (value, link), (best, chosen));
            arrivals =
                [arrivals[0].min(job.arrival), arrivals[1].min(arrivals[0].max(job.arrival))];
            (link, work) = ([link[1], job.next], work + 2);
        }
        let (job, bound) = (JobId::new(chosen[1] as usize), self.jobs[chosen[1] as usize]);
        *self
            .jobs
            .get_mut(chosen[0] as usize)
            .map_or(&mut self.queues[machine], |it| &mut it.next) = bound.next;
        let start = now.max(bound.arrival);
        let end = start + shop.times[bound.operation.index()] as Ticks;
        (self.starts[bound.operation], self.free[machine]) = (start, end);
        let others_arrive = arrivals[usize::from(bound.arrival == arrivals[0])];
        let mut entry =
            if others_arrive == Ticks::MAX { NEVER } else { self.entry(machine, others_arrive) };
        let mut node = shop.machines + machine.index();
        while node > 1 {
            self.soonest[node] = entry;
            (entry, node) = (entry.min(self.soonest[node ^ 1]), node / 2);
        }
        self.soonest[1] = entry;
        if self.is_forward() {
            (self.order[self.scheduled], self.scheduled) = (job.0, self.scheduled + 1);
        }
        if let Some(left) = bound.left.checked_sub(1) {
            let operation = OperationId(if self.is_forward() {
                bound.operation.0 + 1
            } else {
                bound.operation.0 - 1
            });
            self.join(shop, job, BoundJob { arrival: end, operation, left, ..bound }, rng);
        }
        work
    }
}
