//! Each machine's jobs as a circular linked list, timed as if there were no resources.
//!
//! Nodes `0..jobs` are the jobs, and each machine's list begins and ends at a sentinel node. Any
//! insertion is evaluated in constant time; with releases or downtime, from its neighbours'
//! [`NodeTiming`]. Moments are in working time.

use bytemuck::{Pod, Zeroable};

use super::modes::time_on;
use crate::arena::Arena;
use crate::harmony::Rng;
use crate::persist::persist;
use crate::problem::{JobId, MachineId, Time, Work};
use crate::schedule::{BACKWARD, FORWARD, Feature, Instance, RULED_KERNELS, WorkingTime};

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct SequenceNode {
    next: u16,
    previous: u16,
    pub machine: MachineId,
    family: u16,
    /// The setup before the job.
    pub setup: Time,
}
persist!(struct SequenceNode { next, previous, machine, setup } skip { family });

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct NodeTiming {
    end: Time,
    /// From the job's latest start to the target, were there no waiting for releases.
    tail: Time,
    release: Time,
    /// The machine's end as the releases of later jobs alone force it.
    forced_end: Time,
}
persist!(struct NodeTiming { end, tail, forced_end } skip { release });

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct SequenceTotals {
    /// The time from which the machine is available, plus its jobs' times and setups, plus `paused`.
    pub load: Time,
    /// The machine's breaks before the target, where those are all that holds it up.
    paused: Time,
    pub length: u32,
}
persist!(struct SequenceTotals { load, paused, length });

/// One machine's setup times.
pub(crate) struct SequenceSetups<'t> {
    first: &'t [Time],
    after: &'t [Time],
    families: usize,
    sentinel: usize,
}

pub(crate) struct LinkedSequences<'a> {
    pub nodes: &'a mut [SequenceNode],
    pub totals: &'a mut [SequenceTotals],
    pub working: WorkingTime<'a>,
    /// The jobs that have not started; empty if none has.
    open: &'a mut [JobId],
    /// `[nodes]`, where order matters beyond setups. It holds for the machines that were re-timed since they changed.
    timings: &'a mut [NodeTiming],
    jobs: usize,
}
persist!(struct LinkedSequences<'_> { nodes, totals, timings } skip { working, open, jobs });

impl<'a> LinkedSequences<'a> {
    pub fn carve(shop: &Instance, compact: bool, arena: &mut Arena<'a>) -> Self {
        let count = shop.jobs + shop.machines;
        let (nodes, totals) = (arena.take(count), arena.take(shop.machines));
        let timings = arena.take(if Self::may_be_timed(shop) { count } else { 0 });
        let open =
            arena.take(if shop.has_ruled(Feature::Started) { shop.open_operations() } else { 0 });
        let working = WorkingTime::carve(shop, compact, arena);
        Self { nodes, totals, working, open, timings, jobs: shop.jobs }
    }

    pub fn may_be_timed(shop: &Instance) -> bool {
        shop.has(Feature::Releases) || (shop.has_ruled(Feature::Calendars) && !shop.down.is_empty())
    }

    /// Whether a machine's end depends on more than its load.
    #[inline(always)]
    pub fn is_timed(&self) -> bool {
        !self.timings.is_empty()
    }

    #[inline]
    pub fn random_job(&self, rng: &mut Rng) -> JobId {
        if RULED_KERNELS && !self.open.is_empty() {
            return self.open[rng.below(self.open.len())];
        }
        JobId::new(rng.below(self.jobs))
    }

    /// Families that do not fit 16 bits have no table of setups, which would be too large.
    pub fn prepare(&mut self, shop: &Instance) {
        shop.job_ids().for_each(|job| self.nodes[job].family = shop.family(job) as u16);
        self.working.prepare(shop);
        self.open.iter_mut().zip(shop.open_jobs()).for_each(|(open, job)| *open = job);
        let first_ready = shop.initial.iter().map(|machine| machine.free).min();
        if !self.working.has_downtime() && shop.release.iter().max().copied() <= first_ready {
            self.timings = &mut [];
        }
        for (timing, job) in self.timings.iter_mut().zip(shop.job_ids()) {
            timing.release = self.working.of(shop.release(job));
        }
    }

    pub fn clear(&mut self, shop: &Instance) {
        for machine in shop.machine_ids() {
            let sentinel = self.sentinel(machine);
            let (next, previous) = (sentinel as u16, sentinel as u16);
            self.nodes[sentinel] = SequenceNode { next, previous, machine, family: 0, setup: 0 };
            self.totals[machine] =
                SequenceTotals { load: self.working.ready(shop, machine), paused: 0, length: 0 };
        }
    }

    #[inline]
    pub fn sentinel(&self, machine: MachineId) -> usize {
        self.jobs + machine.index()
    }

    #[inline]
    pub fn next(&self, node: usize) -> usize {
        self.nodes[node].next.into()
    }

    #[inline]
    pub fn previous(&self, node: usize) -> usize {
        self.nodes[node].previous.into()
    }

    #[inline]
    pub fn machine(&self, job: JobId) -> MachineId {
        self.nodes[job].machine
    }

    /// The node of the last job of `machine`, or its sentinel.
    #[inline]
    pub fn last(&self, machine: MachineId) -> usize {
        self.previous(self.sentinel(machine))
    }

    #[inline]
    pub fn jobs(&self, machine: MachineId) -> impl Iterator<Item = JobId> {
        let mut node = self.sentinel(machine);
        (0..self.totals[machine].length).map(move |_| {
            node = self.next(node);
            JobId::new(node)
        })
    }

    #[inline]
    pub fn table<'t>(&self, shop: &Instance<'t>, machine: MachineId) -> SequenceSetups<'t> {
        let (families, sentinel) = (shop.family_count(), self.sentinel(machine));
        let (first, after) = shop.setup_table(machine).map_or((&[][..], &[][..]), |table| {
            (
                shop.initial[machine].next_setups(shop),
                &shop.setup_after[table * families * families..],
            )
        });
        SequenceSetups { first, after, families, sentinel }
    }

    /// The setup for `node` if it followed `before`.
    #[cfg_attr(not(small), inline(always))]
    pub fn setup(&self, table: &SequenceSetups, before: usize, node: usize) -> Time {
        let family = usize::from(self.nodes[node].family);
        let entry = if node == table.sentinel {
            None
        } else if before == table.sentinel {
            table.first.get(family)
        } else {
            table.after.get(usize::from(self.nodes[before].family) * table.families + family)
        };
        entry.copied().unwrap_or(0)
    }

    /// If `job` stood between two nodes: the setups into and out of it, and their sum less the
    /// present setup of the second node.
    #[cfg_attr(not(small), inline(always))]
    pub fn setups(&self, table: &SequenceSetups, job: JobId, between: [usize; 2]) -> [Time; 3] {
        let into = self.setup(table, between[0], job.index());
        let out = self.setup(table, job.index(), between[1]);
        [into, out, into + out - self.nodes[between[1]].setup]
    }

    /// Puts `job` after the node `before`, and returns the change in setups.
    #[inline]
    pub fn link(&mut self, shop: &Instance, job: JobId, before: usize) -> Time {
        let (machine, after) = (self.nodes[before].machine, self.next(before));
        let [into, out, change] = self.setups(&self.table(shop, machine), job, [before, after]);
        let node = &mut self.nodes[job];
        (node.previous, node.next) = (before as u16, after as u16);
        (node.machine, node.setup) = (machine, into);
        self.nodes[before].next = job.0;
        (self.nodes[after].previous, self.nodes[after].setup) = (job.0, out);
        self.totals[machine].load += change + time_on(shop, job, machine);
        self.totals[machine].length += 1;
        change
    }

    /// Takes `job` out, and returns the change in setups. Its node keeps its links and machine.
    #[inline]
    pub fn unlink(&mut self, shop: &Instance, job: JobId) -> Time {
        let SequenceNode { previous, next, machine, setup, .. } = self.nodes[job];
        let (before, after) = (usize::from(previous), usize::from(next));
        let bridge = self.setup(&self.table(shop, machine), before, after);
        let change = bridge - setup - self.nodes[after].setup;
        self.nodes[before].next = next;
        (self.nodes[after].previous, self.nodes[after].setup) = (previous, bridge);
        self.totals[machine].load += change - time_on(shop, job, machine);
        self.totals[machine].length -= 1;
        change
    }

    /// Counts the breaks of `machine` before a new `target` into its load.
    pub fn aim(&mut self, machine: MachineId, target: Time) {
        let paused = if self.is_timed() { 0 } else { self.working.closed(machine, [0, target]) };
        let totals = &mut self.totals[machine];
        (totals.load, totals.paused) = (totals.load - totals.paused + paused, paused);
    }

    /// When `machine` ends, or 0 if it has no job. With breaks it may be off, but never to the other
    /// side of the target.
    #[inline]
    pub fn retime(
        &mut self,
        shop: &Instance,
        machine: MachineId,
        target: Time,
        work: &mut Work,
    ) -> Time {
        let SequenceTotals { load: mut end, length, .. } = self.totals[machine];
        if self.is_timed() {
            *work += Work::from(length) * if self.working.has_closures() { 12 } else { 4 };
            end = self.time_nodes(shop, machine, target);
        }
        if length == 0 { 0 } else { end }
    }

    fn time_nodes(&mut self, shop: &Instance, machine: MachineId, target: Time) -> Time {
        let sentinel = self.sentinel(machine);
        let time = |node: usize| time_on(shop, JobId::new(node), machine);
        let (mut node, mut end) = (self.next(sentinel), self.working.ready(shop, machine));
        self.timings[sentinel].end = end;
        while node != sentinel {
            let terms =
                [end.max(self.timings[node].release), self.nodes[node].setup, 0, time(node)];
            end = self.working.end::<FORWARD>(machine, terms, target);
            (self.timings[node].end, node) = (end, self.next(node));
        }
        let (mut node, mut tail, mut setup, mut forced_end) = (self.previous(sentinel), 0, 0, 0);
        while node != sentinel {
            tail = self.working.end::<BACKWARD>(machine, [tail, setup, 0, time(node)], target);
            let timing = &mut self.timings[node];
            (timing.tail, timing.forced_end, setup) = (tail, forced_end, self.nodes[node].setup);
            (forced_end, node) =
                (forced_end.max(timing.release + setup + tail), self.previous(node));
        }
        end
    }

    /// If it [is timed](Self::is_timed): the longest path through `job` and its successor if it stood
    /// between two nodes with these [`setups`](Self::setups), and the machine's end then.
    #[cfg_attr(not(small), inline(always))]
    pub fn end_with(
        &self,
        (job, time): (JobId, Time),
        [before, after]: [usize; 2],
        [into, out, _]: [Time; 3],
    ) -> [Time; 2] {
        let terms = [self.timings[before].end.max(self.timings[job].release), into, 0, time];
        let end = self.working.end::<FORWARD>(self.nodes[before].machine, terms, 0);
        let NodeTiming { tail, release, forced_end, .. } = self.timings[after];
        [end + out + tail, forced_end.max(end.max(release) + out + tail)]
    }
}
