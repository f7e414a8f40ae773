//! A parallel shop's open jobs in a list, roughly by their starts, and the timing of changes to it.
//!
//! A cursor sweeps the list and carries the machines' state along; a move changes it from the cursor on.
//!
//! Each job passes the cost of a tick's delay back along the queue that it waits in, so every job has
//! a shadow *price*. Prices say which jobs are worth moving. And at any point behind the changed part
//! of the list, the machines' delays, at their prices, are the least that the rest will cost (windows
//! aside), so most moves are given up after a few jobs.

use arrayvec::ArrayVec;
use bytemuck::{Pod, Zeroable};

use super::super::surrogate::{Maxima, Score, Surrogate, score};
use crate::arena::Arena;
use crate::harmony::Note;
use crate::persist::{Persist, Tape};
use crate::problem::{Cost, JobId, MachineId, Measures, Objective};
use crate::schedule::{Feature, Instance, MachineState, Placement, Task, add_completion};
use crate::search::Context;

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct PricedJob {
    pub task: Task,
    pub placed: Placement,
    /// What a tick's delay costs through the maxima, and through the machine's next job.
    to_maxima: Score,
    pub to_machine: Score,
    cost: Score,
    /// The [`bit`] of each machine that can do it.
    pub eligible: u32,
    /// Whether delaying it costs anything.
    pub is_critical: u16,
    /// Whether it waits for the machine, not for its release.
    is_queued: u16,
}

/// A change of the list from the cursor to the place `last`.
pub(super) struct ListChange {
    pub last: usize,
    /// The [`bit`] of each machine whose order has changed.
    pub machines: u32,
    /// The moved jobs, with the machines that they had.
    pub moved: ArrayVec<(JobId, MachineId), 2>,
}

pub(super) fn bit(machine: MachineId) -> u32 {
    1 << (machine.0 % 32)
}

#[derive(Default)]
pub(crate) struct ParallelList<'a> {
    pub(super) list: &'a mut [Note],
    pub(super) cursor: usize,
    pub(super) jobs: &'a mut [PricedJob],
    /// The shop before the cursor.
    pub(super) base: &'a mut [MachineState],
    base_measures: Measures,
    base_maxima: Maxima,
    /// Of the whole schedule.
    maxima: Maxima,
    /// Scratch, by machine: the delay of its last job at its price, or that price.
    priced_delays: &'a mut [Score],
    /// The changed part of the list as it was.
    pub(super) saved: &'a mut [Note],
}

impl Persist for ParallelList<'_> {
    fn persist(&mut self, tape: &mut Tape) {
        self.list.persist(tape);
        self.cursor.persist(tape);
        self.jobs.iter_mut().for_each(|job| job.task.machine.persist(tape));
    }
}

impl<'a> ParallelList<'a> {
    pub fn carve(shop: &Instance, arena: &mut Arena<'a>) -> Self {
        Self {
            list: arena.take(shop.open_operations()),
            jobs: arena.take(shop.jobs),
            base: arena.take(shop.machines),
            priced_delays: arena.take(shop.machines),
            saved: arena.take(shop.open_operations()),
            ..Self::default()
        }
    }

    pub(super) fn at(&self, place: usize) -> &PricedJob {
        &self.jobs[JobId(self.list[place])]
    }

    pub(super) fn assign(&mut self, shop: &Instance, job: JobId, machine: MachineId) {
        self.jobs[job].task = Task::on(shop, job, shop.table_mode(job, machine), machine);
    }

    /// Puts the cursor at the front, and times the whole list.
    pub(super) fn rewind(&mut self, cx: &mut Context, surrogate: &Surrogate) -> Option<Measures> {
        let shop = &cx.shop;
        self.base.copy_from_slice(shop.initial);
        (self.cursor, self.base_measures, self.base_maxima) = Default::default();
        for (job, started) in shop.job_ids().zip(shop.started).filter(|(_, it)| it.begun != 0) {
            add_completion(&mut self.base_measures, shop, job, started.end);
            self.base_maxima.add(shop, job, started.end);
        }
        self.commit(cx, surrogate)
    }

    /// Moves the cursor past one job.
    pub(super) fn pass(&mut self, shop: &Instance) {
        let PricedJob { task, placed, .. } = *self.at(self.cursor);
        self.base[task.machine].occupy(&task, &placed);
        *self.base_measures.of_mut(Objective::TotalSetup) += Cost::from(placed.setup);
        add_completion(&mut self.base_measures, shop, task.job, placed.end);
        self.base_maxima.add(shop, task.job, placed.end);
        self.cursor += 1;
    }

    /// Sorts the list by starts, which changes no machine's order. The list is nearly sorted, so
    /// this is an insertion sort, which stops after linear work.
    pub(super) fn sort(&mut self) {
        let mut steps = 16 * self.list.len();
        for at in 1..self.list.len() {
            let (job, start, mut to) = (self.list[at], self.at(at).placed.start, at);
            while to > 0 && steps > 0 && self.at(to - 1).placed.start > start {
                self.list[to] = self.list[to - 1];
                (to, steps) = (to - 1, steps - 1);
            }
            self.list[to] = job;
        }
    }

    /// By how much the list is worse than before `change`, unless that looks like more than
    /// `tolerance`, and the place that the timing came to.
    pub(super) fn evaluate(
        &mut self,
        cx: &mut Context,
        surrogate: &Surrogate,
        change: &ListChange,
        tolerance: Cost,
    ) -> (Option<Cost>, usize) {
        self.return_to_cursor(cx);
        let (shop, state) = (&cx.shop, &mut cx.decoder.state);
        // Without resources, a machine that the move leaves alone keeps its times.
        let affected = if shop.has(Feature::Resources) { u32::MAX } else { change.machines };
        // The prices of a machine hold again once it has done a job behind the change.
        let mut unsettled = change.machines;
        let setup_price = score(surrogate.setup) + score(surrogate.load);
        let (mut so_far, mut to_come, mut maxima) = (score(0), score(0), self.base_maxima);
        for &(job, machine) in &change.moved {
            let longer = self.jobs[job].task.time - shop.times[shop.table_mode(job, machine)];
            so_far += score(surrogate.load) * score(longer);
        }
        for (at, &job) in self.list.iter().enumerate().skip(self.cursor) {
            let (job, old) = (JobId(job), &self.jobs[JobId(job)]);
            if affected & bit(old.task.machine) == 0 {
                maxima.add(shop, job, old.placed.end);
                continue;
            }
            let Some(placed) = state.place(shop, &old.task) else { return (None, at + 1) };
            let delay = score(placed.end - old.placed.end);
            let priced = &mut self.priced_delays[old.task.machine];
            to_come += (old.to_maxima + old.to_machine) * delay - *priced;
            *priced = old.to_machine * delay;
            so_far += setup_price * score(placed.setup - old.placed.setup);
            so_far += surrogate.job_cost(shop, job, placed.end) - old.cost;
            maxima.add(shop, job, placed.end);
            if at > change.last {
                unsettled &= !bit(old.task.machine);
            }
            if unsettled == 0 && (so_far + to_come).0 > tolerance {
                return (None, at + 1);
            }
        }
        so_far += surrogate.max_cost(&maxima) - surrogate.max_cost(&self.maxima);
        (Some(so_far.0), self.list.len())
    }

    /// Makes the list the schedule: times it, and prices its jobs from the cursor on.
    pub(super) fn commit(&mut self, cx: &mut Context, surrogate: &Surrogate) -> Option<Measures> {
        self.return_to_cursor(cx);
        let (shop, state, mut measures) = (&cx.shop, &mut cx.decoder.state, self.base_measures);
        self.maxima = self.base_maxima;
        for job in self.list[self.cursor..].iter().map(|&job| JobId(job)) {
            let entry = &mut self.jobs[job];
            entry.is_queued =
                (state.machines[entry.task.machine].free >= entry.task.release).into();
            entry.placed = state.place(shop, &entry.task)?;
            *measures.of_mut(Objective::TotalSetup) += Cost::from(entry.placed.setup);
            add_completion(&mut measures, shop, job, entry.placed.end);
            self.maxima.add(shop, job, entry.placed.end);
        }
        let mut maxima = self.maxima;
        for job in self.list[self.cursor..].iter().rev().map(|&job| JobId(job)) {
            let entry = &mut self.jobs[job];
            let (end, passed_on) = (entry.placed.end, &mut self.priced_delays[entry.task.machine]);
            (entry.cost, entry.to_machine) = (surrogate.job_cost(shop, job, end), *passed_on);
            entry.to_maxima = surrogate.max_slope(shop, job, end, &mut maxima);
            let price = entry.to_machine + entry.to_maxima + surrogate.job_slope(shop, job, end);
            *passed_on = price & -score(entry.is_queued);
            entry.is_critical = (price.0 != 0).into();
        }
        Some(measures)
    }

    /// Makes the decoder's state that before the cursor.
    fn return_to_cursor(&mut self, cx: &mut Context) {
        self.priced_delays.fill(score(0));
        if cx.shop.has(Feature::Resources) {
            cx.decoder.reset(&cx.shop, &mut None);
            for entry in (0..self.cursor).map(|place| self.at(place)) {
                cx.decoder.state.commit(&cx.shop, &entry.task, &entry.placed);
            }
        }
        cx.decoder.state.machines.copy_from_slice(self.base);
    }
}
