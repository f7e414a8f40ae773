//! Each machine's jobs as a circular linked list, timed as if there were no resources.
//!
//! Nodes `0..jobs` are the jobs, and each machine's list begins and ends at a sentinel node. Any
//! insertion is evaluated in constant time; with releases, from its neighbours' [`ReleaseTiming`].

use bytemuck::{Pod, Zeroable};

use super::modes::time_on;
use crate::arena::Arena;
use crate::persist::persist;
use crate::problem::{JobId, MachineId, Time, Work};
use crate::schedule::{Feature, Instance};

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
struct ReleaseTiming {
    end: Time,
    /// From the job's start to the machine's end, were there no waiting.
    tail: Time,
    /// The machine's end as the releases of later jobs alone force it.
    forced_end: Time,
}
persist!(struct ReleaseTiming { end, tail, forced_end });

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct SequenceTotals {
    /// The time from which the machine is available, plus its jobs' times and setups.
    pub load: Time,
    pub length: u32,
}
persist!(struct SequenceTotals { load, length });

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
    /// `[nodes]`, with releases. It holds for the machines that were re-timed since they changed.
    timings: &'a mut [ReleaseTiming],
    jobs: usize,
}
persist!(struct LinkedSequences<'_> { nodes, totals, timings } skip { jobs });

impl<'a> LinkedSequences<'a> {
    pub fn carve(shop: &Instance, arena: &mut Arena<'a>) -> Self {
        let count = shop.jobs + shop.machines;
        let (nodes, totals) = (arena.take(count), arena.take(shop.machines));
        let timings = arena.take(if shop.has(Feature::Releases) { count } else { 0 });
        Self { nodes, totals, timings, jobs: shop.jobs }
    }

    /// Families that do not fit 16 bits have no table of setups, which would be too large.
    pub fn prepare(&mut self, shop: &Instance) {
        shop.job_ids().for_each(|job| self.nodes[job].family = shop.family(job) as u16);
    }

    pub fn clear(&mut self, shop: &Instance) {
        for machine in shop.machine_ids() {
            let sentinel = self.sentinel(machine);
            let (next, previous) = (sentinel as u16, sentinel as u16);
            self.nodes[sentinel] = SequenceNode { next, previous, machine, family: 0, setup: 0 };
            self.totals[machine] = SequenceTotals { load: shop.available_from(machine), length: 0 };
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
            let first = shop.setup_first.get(table * families..).unwrap_or_default();
            (first, &shop.setup_after[table * families * families..])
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

    /// When `machine` ends, or 0 if it has no job. With releases this re-times the machine.
    #[inline]
    pub fn retime(&mut self, shop: &Instance, machine: MachineId, work: &mut Work) -> Time {
        let SequenceTotals { load: mut end, length } = self.totals[machine];
        if shop.has(Feature::Releases) {
            *work += 4 * Work::from(length);
            end = self.retime_with_releases(shop, machine);
        }
        if length == 0 { 0 } else { end }
    }

    fn retime_with_releases(&mut self, shop: &Instance, machine: MachineId) -> Time {
        let sentinel = self.sentinel(machine);
        let time = |node: usize| time_on(shop, JobId::new(node), machine);
        let (mut node, mut end) = (self.next(sentinel), shop.available_from(machine));
        self.timings[sentinel] = ReleaseTiming { end, tail: 0, forced_end: 0 };
        while node != sentinel {
            end = end.max(shop.release[node]) + self.nodes[node].setup + time(node);
            (self.timings[node].end, node) = (end, self.next(node));
        }
        let (mut node, mut tail, mut forced_end) = (self.previous(sentinel), 0, 0);
        while node != sentinel {
            tail += time(node);
            (self.timings[node].tail, self.timings[node].forced_end) = (tail, forced_end);
            tail += self.nodes[node].setup;
            (forced_end, node) = (forced_end.max(shop.release[node] + tail), self.previous(node));
        }
        end
    }

    /// With releases: the longest path through `job` and its successor if it stood between two
    /// nodes with these [`setups`](Self::setups), and the machine's end then.
    #[cfg_attr(not(small), inline(always))]
    pub fn end_with(
        &self,
        shop: &Instance,
        (job, time): (JobId, Time),
        [before, after]: [usize; 2],
        [into, out, _]: [Time; 3],
    ) -> [Time; 2] {
        let end = self.timings[before].end.max(shop.release[job]) + into + time;
        let ReleaseTiming { tail, forced_end, .. } = self.timings[after];
        let release = shop.release.get(after).copied().unwrap_or(0);
        [end + out + tail, forced_end.max(end.max(release) + out + tail)]
    }
}
