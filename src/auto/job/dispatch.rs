//! Non-delay dispatching by most work remaining.
//!
//! ```text
//! for each event in time order (a job is released, or ends an operation):
//!     the job joins the queue of a machine that should finish its next operation early
//!     each idle machine starts the queued job with the longest tail
//! ```

use bytemuck::{Pod, Zeroable};

use super::graph::DisjunctiveGraph;
use super::params::NOISE_DIVISOR;
use super::routes::{Ticks, arrival};
use crate::arena::Arena;
use crate::harmony::Note;
use crate::persist::persist;
use crate::problem::{JobId, MachineId, ModeId, OperationId, Work};
use crate::schedule::{Instance, WorkingTime};
use crate::search::Context;

const NONE: u32 = u32::MAX;
/// A piece ends with the event that takes it past this much work.
const PIECE: Work = 4096;

/// A job is always in one skew heap: a machine's queue, or the event queue.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct QueuedJob {
    /// The least comes first: the event's time, or 0 in a machine's queue; then the priority.
    key: [Ticks; 2],
    children: [u32; 2],
    /// The job's next operation to start.
    operation: OperationId,
    /// The machine that it occupies, or [`NONE`].
    machine: u32,
}
persist!(struct QueuedJob { key, children, operation, machine });

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct MachineQueue {
    root: u32,
    busy: u32,
    /// When it will have done all the jobs that have joined it.
    booked: Ticks,
    ready: Ticks,
}
persist!(struct MachineQueue { root, busy, booked, ready });

pub(super) struct NonDelayDispatcher<'a> {
    jobs: &'a mut [QueuedJob],
    machines: &'a mut [MachineQueue],
    events: u32,
    /// The jobs put in the event queue, and the operations written to the order.
    released: usize,
    scheduled: usize,
    /// Whether priorities are randomised, so that each schedule differs.
    noisy: bool,
    work: Work,
}
persist!(struct NonDelayDispatcher<'_> { jobs, machines, events, released, scheduled, noisy } skip { work });

impl<'a> NonDelayDispatcher<'a> {
    pub fn carve(shop: &Instance, arena: &mut Arena<'a>) -> Self {
        let (jobs, machines) = (arena.take(shop.jobs), arena.take(shop.machines));
        Self { jobs, machines, events: NONE, released: 0, scheduled: 0, noisy: false, work: 0 }
    }

    pub fn begin(&mut self, shop: &Instance, working: &WorkingTime, noisy: bool) {
        for (machine, queue) in shop.machine_ids().zip(&mut *self.machines) {
            let ready = working.ready(shop, machine) as Ticks;
            *queue = MachineQueue { root: NONE, busy: 0, booked: ready, ready };
        }
        (self.events, self.released, self.scheduled, self.noisy) = (NONE, 0, 0, noisy);
    }

    pub fn is_done(&self, shop: &Instance) -> bool {
        self.scheduled == shop.order_length()
    }

    /// An event makes up to six merges, each of which could pass every job.
    pub fn piece_work(shop: &Instance) -> Work {
        PIECE + 6 * 4 * (shop.jobs as Work + 1) + 2 * shop.machines as Work
    }

    /// Writes some more of a schedule into `notes`, and returns the work.
    pub fn advance(
        &mut self,
        cx: &mut Context,
        graph: &DisjunctiveGraph,
        notes: &mut [Note],
    ) -> Work {
        let (shop, rng, noisy) = (&*cx.shop, &mut cx.rng, self.noisy);
        let mut priority = |operation: OperationId| {
            let tail = graph.routes.tail[operation];
            !(tail - if noisy { rng.below(tail as usize / NOISE_DIVISOR) as Ticks } else { 0 })
        };
        self.work = 0;
        while self.work < PIECE && self.released < shop.jobs {
            let job = JobId::new(self.released);
            let (arrival, open) = arrival(shop, &graph.rules.working, job);
            for _ in open.len()..shop.operations_of(job).len() {
                (notes[self.scheduled], self.scheduled) = (job.0, self.scheduled + 1);
            }
            let (operation, first) = (open.at(0), shop.operations_of(job).at(0));
            let key = [arrival, priority(first)];
            self.jobs[job] = QueuedJob { key, children: [NONE; 2], operation, machine: NONE };
            self.events = self.merge(self.events, job.0.into());
            self.released += 1;
        }
        while self.work < PIECE && !self.is_done(shop) {
            let job = JobId(self.events as Note);
            self.events = self.pop(self.events);
            let QueuedJob { key: [now, _], operation, machine: freed, .. } = self.jobs[job];
            if operation.index() < shop.operations_of(job).indices().end {
                let time = |mode: ModeId| shop.times[mode] as Ticks;
                let end = |mode| self.machines[shop.machine(mode)].booked.max(now) + time(mode);
                // The processing time counts twice, since it also delays the jobs that join later.
                let cost = |&mode: &ModeId| u64::from(end(mode)) + u64::from(time(mode));
                let modes = shop.modes_of(operation);
                let usable = modes
                    .clone()
                    .filter(|&mode| !shop.calendar.repeats() || shop.can_run(job, mode));
                let mode = usable.min_by_key(cost).unwrap_or(modes.at(0));
                let machine = shop.machine(mode);
                self.machines[machine].booked = end(mode);
                shop.set_mode(notes, operation, mode);
                self.work += 2 * modes.len() as Work;
                self.jobs[job].key = [0, priority(operation)];
                self.machines[machine].root = self.merge(self.machines[machine].root, job.0.into());
                self.start_next(shop, machine, now, notes);
            }
            if freed != NONE {
                self.machines[freed as usize].busy = 0;
                self.start_next(shop, MachineId::new(freed as usize), now, notes);
            }
        }
        self.work
    }

    /// Starts the first job in the queue of `machine`, if that is idle.
    fn start_next(&mut self, shop: &Instance, machine: MachineId, now: Ticks, notes: &mut [Note]) {
        let MachineQueue { root, busy, booked, ready } = self.machines[machine];
        if busy != 0 || root == NONE {
            return;
        }
        self.machines[machine] = MachineQueue { root: self.pop(root), busy: 1, booked, ready };
        let job = &mut self.jobs[root as usize];
        let time = shop.times[shop.mode_in(notes, job.operation)] as Ticks;
        job.key[0] = now.max(ready) + time;
        (job.operation, job.machine) = (OperationId(job.operation.0 + 1), machine.0.into());
        self.events = self.merge(self.events, root);
        notes[self.scheduled] = root as Note;
        self.scheduled += 1;
    }

    /// Takes `root` off its heap, and returns the new root.
    fn pop(&mut self, root: u32) -> u32 {
        let [left, right] = core::mem::replace(&mut self.jobs[root as usize].children, [NONE; 2]);
        self.merge(left, right)
    }

    fn merge(&mut self, mut first: u32, mut second: u32) -> u32 {
        let (mut root, mut parent) = (NONE, NONE);
        loop {
            self.work += 4;
            let key = |job: u32| self.jobs[job as usize].key;
            if first == NONE || (second != NONE && key(second) < key(first)) {
                (first, second) = (second, first);
            }
            match parent {
                NONE => root = first,
                _ => self.jobs[parent as usize].children[0] = first,
            }
            if second == NONE {
                return root;
            }
            let children = &mut self.jobs[first as usize].children;
            (parent, first, children[1]) = (first, children[1], children[0]);
        }
    }
}
