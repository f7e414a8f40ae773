//! The setups between the jobs of a segment, laid out for the lanes.
//!
//! Each job of the segment has a *slot*, and a batch is always one block of [`WIDEST`] slots. So the
//! setups between one job and all of a batch's are one vector, and need no gathering.

use bytemuck::{cast_slice, cast_slice_mut};

use crate::arena::{Arena, LINE};
use crate::auto::flow::rules::FlowRules;
use crate::harmony::Note;
use crate::persist::{Persist, Tape};
use crate::problem::{JobId, Time, Work};
use crate::schedule::Instance;
use crate::simd::{Lane, Vector, WIDEST};

#[derive(Default)]
pub(crate) struct LaneSetups<'a> {
    /// `[slots + 1][blocks][machines][2][WIDEST]`: from that slot's job into the block's, and back. The
    /// last row is for the segment's neighbours. Narrow lanes use only the first half.
    table: &'a mut [u32],
    jobs: &'a mut [Note],
    slot_of: &'a mut [Note],
    length: usize,
    /// The rows that are written.
    filled: usize,
    machines: usize,
    pub narrow: bool,
    /// A cache, by job: a successor plus one, and then the setup for it on each machine.
    successors: &'a mut [Time],
}

impl Persist for LaneSetups<'_> {
    fn persist(&mut self, tape: &mut Tape) {
        [&mut *self.jobs, self.slot_of].persist(tape);
        [&mut self.length, &mut self.filled].persist(tape);
        let entries = self.filled.saturating_mul(self.row_length());
        if self.narrow {
            tape.first::<u16>(cast_slice_mut(self.table), entries);
        } else {
            tape.first(self.table, entries);
        }
    }
}

impl<'a> LaneSetups<'a> {
    /// With a table for segments of `longest` jobs, which may be 0.
    pub fn carve(shop: &Instance, longest: usize, arena: &mut Arena<'a>) -> Self {
        let row = longest.next_multiple_of(WIDEST) * 2 * shop.machines;
        arena.align(if longest > 0 { LINE } else { 1 });
        Self {
            table: arena.unset_table(longest + 1, row),
            jobs: arena.take(longest),
            slot_of: arena.take(if longest > 0 { shop.jobs } else { 0 }),
            successors: arena.table(shop.jobs, shop.machines + 1),
            machines: shop.machines,
            ..Self::default()
        }
    }

    pub fn has_table(&self) -> bool {
        !self.jobs.is_empty()
    }

    fn row_length(&self) -> usize {
        self.length.next_multiple_of(WIDEST) * 2 * self.machines
    }

    /// The most work of [`fill`](Self::fill).
    pub fn row_work(&self) -> Work {
        (3 * self.jobs.len() * self.machines) as Work
    }

    /// Turns to a segment with these `jobs`. If it is `whole`, it has the same jobs every time.
    pub fn begin(&mut self, jobs: &[Note], is_whole: bool) {
        if self.has_table() && !(is_whole && self.length == jobs.len()) {
            (self.length, self.filled) = (jobs.len(), 0);
            self.jobs[..jobs.len()].copy_from_slice(jobs);
            jobs.iter()
                .enumerate()
                .for_each(|(slot, &job)| self.slot_of[JobId(job)] = slot as Note);
        }
    }

    /// Writes the next row, if one is missing.
    pub fn fill(&mut self, shop: &Instance, rules: &FlowRules) -> Option<Work> {
        if self.length == 0 || self.filled > self.length {
            return None;
        }
        if self.narrow {
            self.fill_row::<u16>(shop, rules)
        } else {
            self.fill_row::<u32>(shop, rules)
        }
        self.filled += 1;
        Some(self.row_work())
    }

    fn fill_row<L: Lane>(&mut self, shop: &Instance, rules: &FlowRules) {
        let (jobs, length) = (&self.jobs[..self.length], self.row_length());
        let [before, after] =
            jobs.get(self.filled).map_or(rules.neighbours, |&job| [Some(JobId(job)); 2]);
        let row = &mut cast_slice_mut::<_, L>(self.table)[self.filled * length..][..length];
        row.fill(L::zeroed());
        for (block, jobs) in row.chunks_mut(2 * WIDEST * self.machines).zip(jobs.chunks(WIDEST)) {
            for (lanes, machine) in block.chunks_mut(2 * WIDEST).zip(shop.machine_ids()) {
                for (lane, job) in jobs.iter().map(|&job| Some(JobId(job))).enumerate() {
                    let setups =
                        [[before, job], [job, after]].map(|it| rules.setup(shop, machine, it));
                    [lanes[lane], lanes[WIDEST + lane]] =
                        setups.map(|it| L::wrap(L::MAX.min(it as u32)));
                }
            }
        }
    }

    #[inline(always)]
    pub fn slot(&self, job: JobId) -> usize {
        self.slot_of[job].into()
    }

    /// The vectors of `job`, or of the segment's neighbours, for a block.
    #[inline(always)]
    pub fn vectors<V: Vector>(&self, job: Option<JobId>, block: usize) -> &[V] {
        let (row, length) =
            (job.map_or(self.length, |job| self.slot(job)), 2 * WIDEST * self.machines);
        let lanes: &[V::Lane] = cast_slice(self.table);
        cast_slice(&lanes[row * self.row_length() + block * length..][..length])
    }

    /// Notes the setups from each job of `order` to the next. Few change from one pass to the next.
    pub fn note_successors(&mut self, shop: &Instance, rules: &FlowRules, order: &[Note]) {
        for (at, &job) in order.iter().enumerate() {
            let next = order.get(at + 1).map_or(rules.neighbours[1], |&next| Some(JobId(next)));
            let row =
                &mut self.successors[usize::from(job) * (self.machines + 1)..][..=self.machines];
            let key = next.map_or(0, |next| Time::from(next.0) + 1);
            if core::mem::replace(&mut row[0], key) != key {
                let setups =
                    shop.machine_ids().map(|it| rules.setup(shop, it, [Some(JobId(job)), next]));
                row[1..].iter_mut().zip(setups).for_each(|(cell, setup)| *cell = setup);
            }
        }
    }

    /// By machine: the setup after `job`, as last noted.
    #[inline(always)]
    pub fn after(&self, job: JobId) -> &[Time] {
        &self.successors[job.index() * (self.machines + 1) + 1..][..self.machines]
    }
}
