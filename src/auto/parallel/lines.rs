//! Each machine's jobs as a ring of nodes, timed as if there were no resources.
//!
//! Nodes `0..jobs` are the jobs, and each machine's ring begins and ends at a node of its own. Any
//! job is valued at any place in constant time; with releases, from its neighbours' [`Timing`].

use bytemuck::{Pod, Zeroable};

use super::opening;
use crate::arena::Arena;
use crate::harmony::Note;
use crate::persist::persist;
use crate::problem::{Time, Work};
use crate::schedule::{Feature, Instance};

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Node {
    pub next: Note,
    pub previous: Note,
    pub machine: Note,
    family: Note,
    /// The setup before the job.
    pub setup: Time,
}
persist!(struct Node { next, previous, machine, setup } skip { family });

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Timing {
    end: Time,
    /// From the job's start to the machine's end, were there no waiting.
    tail: Time,
    /// The machine's end as the releases of later jobs alone force it.
    floor: Time,
}
persist!(struct Timing { end, tail, floor });

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Line {
    /// The machine's opening, plus its jobs' times and setups.
    pub load: Time,
    pub length: u32,
}
persist!(struct Line { load, length });

/// The setups of one machine.
#[derive(Clone, Copy)]
pub(super) struct Table<'t> {
    first: &'t [Time],
    after: &'t [Time],
    families: usize,
    /// The machine's own node.
    ring: usize,
}

pub(super) struct Lines<'a> {
    pub nodes: &'a mut [Node],
    pub lines: &'a mut [Line],
    /// `[nodes]`, with releases. It holds for the machines that were re-timed since they changed.
    timings: &'a mut [Timing],
    jobs: usize,
}
persist!(struct Lines<'_> { nodes, lines, timings } skip { jobs });

impl<'a> Lines<'a> {
    pub fn carve(shop: &Instance, arena: &mut Arena<'a>) -> Self {
        let nodes = shop.jobs + shop.machines;
        Self {
            nodes: arena.take(nodes),
            lines: arena.take(shop.machines),
            timings: arena.take(if shop.has(Feature::Releases) { nodes } else { 0 }),
            jobs: shop.jobs,
        }
    }

    /// Families that do not fit a note have no table of setups, which would be too large.
    pub fn prepare(&mut self, shop: &Instance) {
        (0..shop.jobs).for_each(|job| self.nodes[job].family = shop.family_of(job) as Note);
    }

    pub fn clear(&mut self, shop: &Instance) {
        for machine in 0..shop.machines {
            let ring = self.ring(machine) as Note;
            self.nodes[usize::from(ring)] =
                Node { next: ring, previous: ring, machine: machine as Note, ..Node::zeroed() };
            self.lines[machine] = Line { load: opening(shop, machine), length: 0 };
        }
    }

    #[inline]
    pub fn ring(&self, machine: usize) -> usize {
        self.jobs + machine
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
    pub fn machine(&self, node: usize) -> usize {
        self.nodes[node].machine.into()
    }

    /// The last job of `machine`, or its own node.
    #[inline]
    pub fn last(&self, machine: usize) -> usize {
        self.previous(self.ring(machine))
    }

    /// The jobs of `machine` in their order.
    #[inline]
    pub fn jobs(&self, machine: usize) -> impl Iterator<Item = usize> {
        let mut node = self.ring(machine);
        (0..self.lines[machine].length).map(move |_| {
            node = self.next(node);
            node
        })
    }

    #[inline]
    pub fn table<'t>(&self, shop: &Instance<'t>, machine: usize) -> Table<'t> {
        let (families, ring) = (shop.family_count(), self.ring(machine));
        let (first, after) = shop.setup_table_of(machine).map_or((&[][..], &[][..]), |table| {
            let first = shop.setup_first.get(table * families..).unwrap_or_default();
            (first, &shop.setup_after[table * families * families..])
        });
        Table { first, after, families, ring }
    }

    /// The setup for `node` if it followed `before`.
    #[cfg_attr(not(small), inline(always))]
    pub fn setup(&self, table: &Table, before: usize, node: usize) -> Time {
        let family = usize::from(self.nodes[node].family);
        let entry = if node == table.ring {
            None
        } else if before == table.ring {
            table.first.get(family)
        } else {
            table.after.get(usize::from(self.nodes[before].family) * table.families + family)
        };
        entry.copied().unwrap_or(0)
    }

    /// The setups into and out of `job`, if it stood between `before` and `after`.
    #[cfg_attr(not(small), inline(always))]
    pub fn setups(&self, table: &Table, before: usize, job: usize, after: usize) -> [Time; 2] {
        [self.setup(table, before, job), self.setup(table, job, after)]
    }

    /// Puts `job` after the node `before`, and returns the change in setups.
    #[inline]
    pub fn link(&mut self, shop: &Instance, job: usize, before: usize) -> Time {
        let (machine, after) = (self.machine(before), self.next(before));
        let [into, out] = self.setups(&self.table(shop, machine), before, job, after);
        let change = into + out - self.nodes[after].setup;
        let node = &mut self.nodes[job];
        (node.previous, node.next) = (before as Note, after as Note);
        (node.machine, node.setup) = (machine as Note, into);
        self.nodes[before].next = job as Note;
        (self.nodes[after].previous, self.nodes[after].setup) = (job as Note, out);
        self.lines[machine].load += change + shop.times[job * shop.machines + machine];
        self.lines[machine].length += 1;
        change
    }

    /// Takes `job` out, and returns the change in setups. Its node remembers where it stood.
    #[inline]
    pub fn unlink(&mut self, shop: &Instance, job: usize) -> Time {
        let (before, after, machine) = (self.previous(job), self.next(job), self.machine(job));
        let bridge = self.setup(&self.table(shop, machine), before, after);
        let change = bridge - self.nodes[job].setup - self.nodes[after].setup;
        self.nodes[before].next = after as Note;
        (self.nodes[after].previous, self.nodes[after].setup) = (before as Note, bridge);
        self.lines[machine].load += change - shop.times[job * shop.machines + machine];
        self.lines[machine].length -= 1;
        change
    }

    /// When `machine` ends, or 0 if it has no job. With releases this re-times the machine.
    #[inline]
    pub fn retime(&mut self, shop: &Instance, machine: usize, work: &mut Work) -> Time {
        let Line { load, length } = self.lines[machine];
        let end = if shop.has(Feature::Releases) {
            *work += 4 * Work::from(length);
            self.retime_with_releases(shop, machine)
        } else {
            load
        };
        if length == 0 { 0 } else { end }
    }

    fn retime_with_releases(&mut self, shop: &Instance, machine: usize) -> Time {
        let ring = self.ring(machine);
        let time = |job: usize| shop.times[job * shop.machines + machine];
        let (mut job, mut end) = (self.next(ring), opening(shop, machine));
        self.timings[ring] = Timing { end, tail: 0, floor: 0 };
        while job != ring {
            end = end.max(shop.release[job]) + self.nodes[job].setup + time(job);
            self.timings[job].end = end;
            job = self.next(job);
        }
        let (mut job, mut tail, mut floor) = (self.previous(ring), 0, 0);
        while job != ring {
            tail += time(job);
            (self.timings[job].tail, self.timings[job].floor) = (tail, floor);
            tail += self.nodes[job].setup;
            floor = floor.max(shop.release[job] + tail);
            job = self.previous(job);
        }
        end
    }

    /// With releases: the longest path through `job` and its successor if it stood between
    /// `before` and `after` with these `setups`, and the machine's end then.
    #[cfg_attr(not(small), inline(always))]
    pub fn end_with(
        &self,
        shop: &Instance,
        [before, job, after]: [usize; 3],
        [into, out]: [Time; 2],
        time: Time,
    ) -> [Time; 2] {
        let end = self.timings[before].end.max(shop.release[job]) + into + time;
        let Timing { tail, floor, .. } = self.timings[after];
        [end + out + tail, floor.max(end.max(shop.release_of(after)) + out + tail)]
    }
}
