//! The part of a job shop's list that one run works on, as in a rolling horizon (Ovacik and Uzsoy 1997).
//!
//! ```text
//! the operations before it stay as they are
//! those behind it are not timed
//!     a job that goes on there is taken to end as much later as it leaves the subproblem
//!     a machine's time there has a price, for the jobs that queue for it
//! ```
//!
//! So the cost of a move does not grow with the horizon. A small shop is one subproblem, valued exactly.

use core::ops::Range;

use bytemuck::{Pod, Zeroable};

use super::super::params;
use super::super::surrogate::{Maxima, Score, Surrogate, score};
use crate::arena::Arena;
use crate::persist::persist;
use crate::problem::{Cost, JobId, ModeId, OperationId, Time};
use crate::schedule::{Instance, Placement, ShopState, Task};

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

pub(super) struct Subproblem<'a> {
    start: usize,
    end: usize,
    /// The place at which the next one starts.
    next: usize,
    /// The first `job_count` are the jobs that it holds.
    jobs: &'a mut [JobId],
    job_count: usize,
    /// By job: the time from its last end in the subproblem to its completion.
    pub tails: &'a mut [Time],
    /// By machine: the moment from which its time has a price.
    priced_from: &'a mut [Time],
    /// What a tick's delay of all the jobs behind it costs.
    pub later_weight: Cost,
    before: ShopState<'a>,
    /// After the operations that were last timed.
    pub state: ShopState<'a>,
}
persist!(struct Subproblem<'_> { start, end, next, tails, priced_from, later_weight } skip { jobs, job_count, before, state });

impl<'a> Subproblem<'a> {
    pub fn carve(shop: &Instance, arena: &mut Arena<'a>) -> Self {
        Self {
            start: 0,
            end: 0,
            next: 0,
            jobs: arena.take(shop.jobs),
            job_count: 0,
            tails: arena.take(shop.jobs),
            priced_from: arena.take(shop.machines),
            later_weight: 0,
            before: ShopState::carve(shop, arena),
            state: ShopState::carve(shop, arena),
        }
    }

    pub fn places(&self) -> Range<usize> {
        self.start..self.end
    }

    pub fn jobs(&self) -> &[JobId] {
        &self.jobs[..self.job_count]
    }

    /// Becomes the whole of `list`.
    pub fn widen(&mut self, shop: &Instance, list: &[Scheduled]) {
        self.tails.fill(0);
        self.priced_from.fill(Time::MAX);
        self.later_weight = 0;
        self.enter(shop, list, 0..list.len());
    }

    /// Becomes the next part of `list`, which has just been timed as a whole. The part ends early if
    /// the shop runs empty. Otherwise the next one overlaps it, since its end is valued least well.
    pub fn roll(&mut self, shop: &Instance, surrogate: &Surrogate, list: &[Scheduled]) {
        let (size, ends) = (params::subproblem_size(shop), &*self.state.job_ends);
        let start = if self.next < list.len() { self.next } else { 0 };
        let mut busy_until = 0;
        let is_empty_at = |at: &usize| {
            let was_empty = busy_until <= list[*at].placed.start;
            busy_until = busy_until.max(ends[list[*at].task.job]);
            was_empty && *at >= start + size / params::SMALLEST_SUBPROBLEM
        };
        let empty = (start..list.len()).find(is_empty_at).unwrap_or(list.len());
        let end = empty.min(start + size);
        self.next = if end == empty { end } else { start + size / 2 };
        let mut later_weight = surrogate.max_weight();
        for Scheduled { task, operation, .. } in &list[end..empty] {
            if shop.operations_of(task.job).ends_with(*operation) {
                later_weight += surrogate.job_slope(shop, task.job, ends[task.job]);
            }
        }
        self.later_weight = later_weight.0;
        for Scheduled { task, placed, .. } in list[end..].iter().rev() {
            // Where the shop stays busy, any time that a machine saves will be of use.
            self.priced_from[task.machine] =
                if end == empty { placed.start - placed.setup } else { 0 };
        }
        for Scheduled { task, placed, .. } in &list[start..end] {
            self.tails[task.job] = ends[task.job] - placed.end;
        }
        self.enter(shop, list, start..end);
    }

    /// Takes the operations at `places` of `list`. Those before them have been timed.
    pub fn enter(&mut self, shop: &Instance, list: &[Scheduled], places: Range<usize>) {
        (self.start, self.end, self.job_count) = (places.start, places.end, 0);
        self.before.machines.copy_from_slice(shop.initial);
        shop.job_ids().for_each(|job| self.before.job_ends[job] = shop.open_part(job).0);
        list[..self.start].iter().for_each(|it| self.before.commit(shop, &it.task, &it.placed));
        let is_held = &mut *self.state.job_ends;
        is_held.fill(Time::from(places.len() == list.len()));
        list[places].iter().for_each(|entry| is_held[entry.task.job] = 1);
        for job in shop.job_ids().filter(|&job| is_held[job] == 1) {
            (self.jobs[self.job_count], self.job_count) = (job, self.job_count + 1);
        }
    }

    /// Sets the state to the one after `list`, whose times are known.
    #[inline]
    pub fn seek(&mut self, shop: &Instance, list: &[Scheduled]) {
        let Self { before, state, .. } = self;
        state.machines.copy_from_slice(before.machines);
        self.jobs[..self.job_count]
            .iter()
            .for_each(|&job| state.job_ends[job] = before.job_ends[job]);
        list.iter().for_each(|entry| state.commit(shop, &entry.task, &entry.placed));
    }

    /// Times `list` from `first` on. On the way it sorts the list by start, which changes no time, as
    /// far as `shifts` for each entry allow.
    pub fn time(
        &mut self,
        shop: &Instance,
        list: &mut [Scheduled],
        first: usize,
        shifts: usize,
    ) -> Option<()> {
        self.seek(shop, &list[..first]);
        let ShopState { machines, job_ends, .. } = &mut self.state;
        // With a state of its own, the loop is seen to need no resources.
        let mut state = ShopState { machines, job_ends, resources: Default::default() };
        let (mut shifts, mut latest) =
            (shifts * list.len(), list[..first].last().map_or(0, |it| it.placed.start));
        for at in first..list.len() {
            let placed = state.place(shop, &list[at].task)?;
            if placed.start >= latest {
                (list[at].placed, latest) = (placed, placed.start);
            } else {
                let (entry, mut to) = (Scheduled { placed, ..list[at] }, at);
                while to > 0 && shifts > 0 && list[to - 1].placed.start > placed.start {
                    list[to] = list[to - 1];
                    (to, shifts) = (to - 1, shifts - 1);
                }
                list[to] = entry;
            }
        }
        Some(())
    }

    /// When `job` is taken to be complete, after the operations that were last timed.
    #[inline]
    pub fn completion(&self, job: JobId) -> Time {
        self.state.job_ends[job].saturating_add(self.tails[job])
    }

    pub fn maxima(&self, shop: &Instance) -> Maxima {
        let mut maxima = Maxima::default();
        self.jobs().iter().for_each(|&job| maxima.add(shop, job, self.completion(job)));
        maxima
    }

    /// What the jobs' completions cost, after the operations that were last timed.
    pub fn cost(&self, shop: &Instance, surrogate: &Surrogate) -> Score {
        let machines = self.state.machines.iter().zip(&*self.priced_from);
        let priced: Score =
            machines.map(|(machine, &from)| score((machine.free - from).max(0))).sum();
        let jobs =
            self.jobs().iter().map(|&job| surrogate.job_cost(shop, job, self.completion(job)));
        jobs.sum::<Score>()
            + surrogate.max_cost(&self.maxima(shop))
            + priced * score(self.later_weight / shop.machines as Cost)
    }
}
