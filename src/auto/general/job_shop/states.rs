//! What a job shop's moves work on: a list of scheduled operations, and shop states at places in it.

use bytemuck::{Pod, Zeroable};

use super::super::surrogate::{Maxima, Surrogate};
use crate::arena::Arena;
use crate::harmony::Rng;
use crate::problem::{Ids, JobId, ModeId, OperationId, Time, Work};
use crate::schedule::{Instance, MachineState, Placement, ShopState, Task};

/// An operation in one mode, with the times that it last got.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Scheduled {
    pub task: Task,
    pub placed: Placement,
    pub operation: OperationId,
}

impl Scheduled {
    pub fn new(shop: &Instance, job: JobId, operation: OperationId, mode: ModeId) -> Self {
        Self { task: Task::new(shop, job, mode), placed: Placement::zeroed(), operation }
    }
}

/// What the insertions of one move share.
pub(super) struct InsertionContext<'c> {
    pub shop: &'c Instance<'c>,
    pub surrogate: &'c Surrogate,
    pub rng: &'c mut Rng,
    /// The work so far. The beam narrows at half of the limit, and gives up beyond it.
    pub work: Work,
    pub limit: Work,
    /// The job to insert, how many of its last operations the list lacks, and the list's maxima.
    pub job: JobId,
    pub missing: usize,
    pub maxima: Maxima,
}

impl InsertionContext<'_> {
    pub fn operations(&self) -> Ids<OperationId> {
        let end = self.shop.operations_of(self.job).indices().end;
        Ids::new(end - self.missing..end)
    }
}

/// A shop state, and the place of each machine's next operation, which only an insertion keeps up.
pub(super) type ListCursor<'s> = (ShopState<'s>, &'s mut [u32]);

/// A few cursors, by number.
pub(super) struct ShopStates<'a> {
    machines: &'a mut [MachineState],
    next_places: &'a mut [u32],
    job_ends: &'a mut [Time],
    machine_count: usize,
    job_count: usize,
}

/// The state before the list, which never changes, and one for temporary use.
const INITIAL: usize = 0;
pub(super) const SCRATCH: usize = 1;

impl<'a> ShopStates<'a> {
    pub fn carve(shop: &Instance, count: usize, arena: &mut Arena<'a>) -> Self {
        Self {
            machines: arena.table(count, shop.machines),
            next_places: arena.table(count, shop.machines),
            job_ends: arena.table(count, shop.jobs),
            machine_count: shop.machines,
            job_count: shop.jobs,
        }
    }

    pub fn prepare(&mut self, shop: &Instance) {
        let (state, _) = self.get(INITIAL);
        state.machines.copy_from_slice(shop.initial);
        for (job, end) in shop.job_ids().zip(state.job_ends) {
            let started = shop.operations_of(job).map_while(|operation| shop.started(operation));
            *end = started.last().map_or(0, |started| started.end);
        }
    }

    #[inline]
    pub fn get(&mut self, number: usize) -> ListCursor<'_> {
        let (m, n) = (self.machine_count, self.job_count);
        let machines = &mut self.machines[number * m..][..m];
        let job_ends = &mut self.job_ends[number * n..][..n];
        let state = ShopState { machines, job_ends, resources: Default::default() };
        (state, &mut self.next_places[number * m..][..m])
    }

    /// When the jobs end in the [`SCRATCH`] state.
    pub fn job_ends(&mut self) -> &mut [Time] {
        self.get(SCRATCH).0.job_ends
    }

    #[inline]
    pub fn copy(&mut self, from: usize, to: usize) -> ListCursor<'_> {
        let (m, n) = (self.machine_count, self.job_count);
        self.machines.copy_within(from * m..(from + 1) * m, to * m);
        self.next_places.copy_within(from * m..(from + 1) * m, to * m);
        self.job_ends.copy_within(from * n..(from + 1) * n, to * n);
        self.get(to)
    }

    /// Sets a state to the one after `list`, whose times are known.
    #[inline]
    pub fn seek(&mut self, shop: &Instance, number: usize, list: &[Scheduled]) -> ListCursor<'_> {
        let (mut state, next_places) = self.copy(INITIAL, number);
        list.iter().for_each(|entry| state.commit(shop, &entry.task, &entry.placed));
        (state, next_places)
    }

    /// Times `list` from `first` on, which leaves [`SCRATCH`] after it all. On the way it sorts the
    /// list by start, which changes no time, as far as `shifts` for each entry allow.
    pub fn time(
        &mut self,
        shop: &Instance,
        list: &mut [Scheduled],
        first: usize,
        shifts: usize,
    ) -> Option<()> {
        let (mut state, _) = self.seek(shop, SCRATCH, &list[..first]);
        let mut shifts = shifts * list.len();
        for at in first..list.len() {
            let (mut entry, mut to) = (list[at], at);
            entry.placed = state.place(shop, &entry.task)?;
            while to > 0 && shifts > 0 && list[to - 1].placed.start > entry.placed.start {
                list[to] = list[to - 1];
                (to, shifts) = (to - 1, shifts - 1);
            }
            list[to] = entry;
        }
        Some(())
    }
}
