//! What the links say about urgency: the jobs that they join, and how late each operation may be.

use bytemuck::{Pod, Zeroable};

use crate::arena::Arena;
use crate::problem::{Cost, JobId, Link, NO_DUE, OperationId, Time};
use crate::schedule::{AFTER, BEFORE, Instance, NEVER};

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Urgency {
    /// The latest end that keeps the deadlines and pins of all that follows.
    pub must_end: Time,
    /// The same with the due dates.
    pub should_end: Time,
    pub least_time: Time,
    /// The first job of its assembly.
    pub assembly: u32,
}

/// An *assembly* is a set of jobs that links join. In a sequence each job is one.
pub(super) struct Assemblies<'a> {
    /// By operation.
    pub urgency: &'a mut [Urgency],
    /// By operation: the least time from its end to its job's.
    pub job_tails: &'a mut [Time],
    /// The operations that have not started, assembly by assembly, and each after its predecessors.
    members: &'a mut [OperationId],
    /// By first job: where its members begin. Other jobs have none.
    first: &'a mut [u32],
}

impl<'a> Assemblies<'a> {
    pub fn carve(shop: &Instance, arena: &mut Arena<'a>) -> Self {
        Self {
            urgency: arena.take(shop.operation_count()),
            job_tails: arena.take(shop.operation_count()),
            members: arena.take(shop.network().open_count),
            first: arena.take(shop.jobs + 1),
        }
    }

    pub fn prepare(&mut self, shop: &Instance) {
        let network = shop.network();
        self.join(shop);
        for &operation in network.open().iter().rev() {
            let (own, least_time) = (&network.operations[operation], shop.least_time(operation));
            let pinned_end =
                if own.pin == NEVER { NEVER } else { own.pin.saturating_add(least_time) };
            let must_end = own.deadline.min(pinned_end);
            let (mut ends, mut tail) = ([must_end, must_end.min(shop.due(own.job))], 0);
            for arc in network.arcs(AFTER, operation) {
                let other = &self.urgency[arc.other];
                let gap = match arc.relation {
                    Link::END_START => arc.min + other.least_time,
                    Link::START_START => arc.min + other.least_time - least_time,
                    _ => arc.min,
                };
                for (end, later) in ends.iter_mut().zip([other.must_end, other.should_end]) {
                    *end = if later == NEVER { *end } else { later.saturating_sub(gap).min(*end) };
                }
                if network.operations[arc.other].job == own.job {
                    tail = tail.max(gap + self.job_tails[arc.other]);
                }
            }
            let [must_end, should_end] = ends;
            self.urgency[operation] =
                Urgency { must_end, should_end, least_time, ..self.urgency[operation] };
            self.job_tails[operation] = tail;
        }
    }

    /// Union-find with path halving, and then a counting sort.
    fn join(&mut self, shop: &Instance) {
        let (network, parents) = (shop.network(), &mut *self.first);
        (0..).zip(parents.iter_mut()).for_each(|(job, parent)| *parent = job);
        let root = |parents: &mut [u32], operation: OperationId| {
            let mut job = network.operations[operation].job.index();
            while parents[job] as usize != job {
                parents[job] = parents[parents[job] as usize];
                job = parents[job] as usize;
            }
            job
        };
        for &operation in network.open() {
            for arc in
                network.arcs(BEFORE, operation).iter().filter(|arc| network.is_open(arc.other))
            {
                let [own, other] = [operation, arc.other].map(|it| root(parents, it));
                parents[own.max(other)] = own.min(other) as u32;
            }
        }
        network.open().iter().for_each(|&it| self.urgency[it].assembly = root(parents, it) as u32);
        self.first.fill(0);
        network.open().iter().for_each(|&it| self.first[self.urgency[it].assembly as usize] += 1);
        (1..self.first.len()).for_each(|job| self.first[job] += self.first[job - 1]);
        for &operation in network.open().iter().rev() {
            let end = &mut self.first[self.urgency[operation].assembly as usize];
            *end -= 1;
            self.members[*end as usize] = operation;
        }
    }

    /// The members of the assembly whose first job this is.
    pub fn members(&self, job: JobId) -> &[OperationId] {
        &self.members[self.first[job] as usize..self.first[job.index() + 1] as usize]
    }

    pub fn of(&self, operation: OperationId) -> JobId {
        JobId(self.urgency[operation].assembly as u16)
    }

    /// An assembly's first release, its work, and the weight of its jobs: of those with a due date, if only
    /// they count.
    pub fn summary(&self, shop: &Instance, job: JobId, is_by_due_dates: bool) -> [Cost; 3] {
        let [mut release, mut work, mut weight] = [Cost::MAX, 0, 0];
        for &operation in self.members(job) {
            let (own, urgency) = (&shop.network().operations[operation], &self.urgency[operation]);
            release = release.min(own.release.into());
            work += Cost::from(urgency.least_time);
            let counts = !is_by_due_dates || shop.due(own.job) != NO_DUE;
            if counts && shop.last_of(own.job) == operation {
                weight += shop.weight(own.job);
            }
        }
        [release, work, weight]
    }
}
