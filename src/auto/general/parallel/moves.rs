//! The moves at the cursor. Each changes the order on a machine, or a job's machine.
//!
//! ```text
//! postpone the job at the cursor behind some later ones, on its own machine or another,
//!     or bring a later job onto its machine, before it or in exchange for it
//! time the change; commit it or undo it
//! now and then move the cursor on; at the end of the list, sort it by starts and begin again
//! ```

use arrayvec::ArrayVec;

use super::super::neighbourhood::{AnnealingParams, Attempt, Neighbourhood};
use super::super::params;
use super::super::surrogate::Surrogate;
use super::list::{ListChange, ParallelList, bit};
use crate::harmony::sequence::shift;
use crate::harmony::{Note, Rng};
use crate::problem::{Cost, JobId, MachineId, Work};
use crate::schedule::{Feature, Instance};
use crate::search::Context;

fn can_run_on(shop: &Instance, job: JobId, machine: MachineId) -> bool {
    shop.can_run(job, shop.table_mode(job, machine))
}

impl ParallelList<'_> {
    /// With `any`, jobs that delay nothing are moved too.
    fn postpone(&mut self, shop: &Instance, rng: &mut Rng, any: bool) -> Option<ListChange> {
        let (entry, machine) = (self.at(self.cursor), MachineId::new(rng.below(shop.machines)));
        let stays = machine == entry.task.machine;
        let worthwhile = if stays { entry.to_machine.0 != 0 } else { entry.is_critical != 0 };
        if !(any || worthwhile) || !can_run_on(shop, entry.task.job, machine) {
            return None;
        }
        let length = self.list.len();
        let passes =
            rng.log_uniform(length / shop.machines + 2) - usize::from(!stays && rng.coin());
        let passed = (self.cursor + 1..length).filter(|&at| self.at(at).task.machine == machine);
        let last = passed.take(passes).last().or((!stays).then_some(self.cursor))?;
        let mut change = self.begin_change(last);
        self.reassign(shop, &mut change, self.cursor, machine);
        shift(self.list, self.cursor, last);
        Some(change)
    }

    /// With `timed`, a job's processing time counts in how well it suits the place, not only its setup.
    fn bring_forward(&mut self, cx: &mut Context, timed: bool, any: bool) -> Option<ListChange> {
        let (shop, rng) = (&cx.shop, &mut cx.rng);
        let (displaced, length) = (*self.at(self.cursor), self.list.len());
        let here = displaced.task.machine;
        // With resources, the order of the list matters across machines too.
        let overtakes = shop.has(Feature::Resources) && rng.coin();
        let first = self.cursor + rng.log_uniform(length);
        let mut candidates =
            (first..length).take(params::candidates(shop.machines)).filter(|&at| {
                let entry = self.at(at);
                (entry.eligible & bit(here) != 0 || overtakes)
                    & (entry.task.release <= displaced.placed.end || any)
                    & (entry.is_critical != 0 || any)
            });
        let last = if !overtakes && rng.below(params::FIRST_CANDIDATE) > 0 {
            let (state, timed) = (&self.base[here], Cost::from(timed));
            candidates.min_by_key(|&at| {
                let task = &self.at(at).task;
                let time = shop.times[shop.table_mode(task.job, here)];
                Cost::from(state.setup(shop, task)) + timed * Cost::from(time)
            })
        } else {
            candidates.next()
        }?;
        let there = self.at(last).task.machine;
        let (its, other) = if overtakes { (there, here) } else { (here, there) };
        if !can_run_on(shop, self.at(last).task.job, its) {
            return None;
        }
        let mut change = self.begin_change(last);
        self.reassign(shop, &mut change, last, its);
        shift(self.list, last, self.cursor);
        if rng.odds(params::EXCHANGING) && can_run_on(shop, displaced.task.job, other) {
            self.reassign(shop, &mut change, self.cursor + 1, other);
            shift(self.list, self.cursor + 1, last);
        }
        Some(change)
    }

    fn begin_change(&mut self, last: usize) -> ListChange {
        self.saved[self.cursor..=last].copy_from_slice(&self.list[self.cursor..=last]);
        ListChange { last, machines: 0, moved: ArrayVec::new() }
    }

    /// Gives the job at the place `at` a machine.
    fn reassign(&mut self, shop: &Instance, change: &mut ListChange, at: usize, to: MachineId) {
        let old = self.at(at).task;
        change.moved.push((old.job, old.machine));
        change.machines |= bit(old.machine) | bit(to);
        self.assign(shop, old.job, to);
    }

    /// The work of timing one job.
    fn job_work(&self, cx: &Context) -> Work {
        cx.evaluation_work() / self.jobs.len() as Work
    }
}

impl Neighbourhood for ParallelList<'_> {
    fn annealing_params(&self, cx: &Context) -> AnnealingParams {
        let attempts = params::ATTEMPTS_PER_UPHILL[1];
        AnnealingParams::of_small_moves(attempts, cx.shop.jobs, self.attempt_work(cx))
    }

    fn prepare(&mut self, shop: &Instance) {
        for (job, entry) in shop.job_ids().zip(&mut *self.jobs) {
            let machines = shop.machine_ids().filter(|&machine| can_run_on(shop, job, machine));
            entry.eligible = machines.fold(0, |bits, machine| bits | bit(machine));
        }
    }

    fn read(&mut self, shop: &Instance, notes: &[Note]) {
        let open = notes[..shop.jobs].iter().filter(|&&job| !shop.has_started(JobId(job)));
        for (entry, &job) in self.list.iter_mut().zip(open) {
            *entry = job;
            self.jobs[JobId(job)].task.machine = shop.machine_in(notes, JobId(job));
        }
        // A sweep begins by sorting the list.
        self.cursor = self.list.len();
    }

    fn write(&self, shop: &Instance, notes: &mut [Note]) {
        shop.fill_after_started(notes, &mut self.list.iter().map(|&job| JobId(job)));
        shop.job_ids().for_each(|job| shop.assign(notes, job, self.jobs[job].task.machine));
    }

    fn recompute(&mut self, cx: &mut Context, surrogate: &Surrogate) {
        for at in 0..self.list.len() {
            self.assign(&cx.shop, JobId(self.list[at]), self.at(at).task.machine);
        }
        let cursor = self.cursor;
        self.rewind(cx, surrogate);
        (0..cursor).for_each(|_| self.pass(&cx.shop));
    }

    fn attempt(&mut self, cx: &mut Context, surrogate: &Surrogate, tolerance: Cost) -> Attempt {
        let (length, machines) = (self.list.len(), self.base.len() as Work);
        let job_work = self.job_work(cx);
        if self.cursor == length {
            self.saved.copy_from_slice(self.list);
            self.sort();
            // With resources, sorting can improve the schedule; half done, it can leave it no place.
            let measures = self.rewind(cx, surrogate).or_else(|| {
                self.list.copy_from_slice(self.saved);
                self.rewind(cx, surrogate)
            });
            let work = length as Work * (job_work + 8) + machines + 8;
            return Attempt { work, measures, went_uphill: false };
        }
        let (shop, rng, resources) = (&cx.shop, &mut cx.rng, cx.shop.has(Feature::Resources));
        let any = surrogate.setup != 0 || resources || rng.below(params::UNCRITICAL_MOVES) == 0;
        let change = if rng.odds(params::POSTPONING) {
            self.postpone(shop, rng, any)
        } else {
            self.bring_forward(cx, surrogate.is_timed(), any)
        };
        let mut attempt = Attempt::rejected(40);
        if let Some(mut change) = change {
            // Windows can make the prices wrong, and resources often do, so now and then time it all.
            let interval =
                if resources { params::FULL_TIMING_WITH_RESOURCES } else { params::FULL_TIMING };
            if (resources || cx.shop.has(Feature::Calendars)) && cx.rng.below(interval) == 0 {
                change.machines = u32::MAX;
            }
            let (first, each) = if resources { (0, job_work) } else { (self.cursor, job_work / 2) };
            let (worse, reached) = self.evaluate(cx, surrogate, &change, tolerance);
            attempt.work += (change.last - self.cursor) as Work / 8 + machines / 2 + 20;
            attempt.work += (reached - first) as Work * each;
            cx.evaluations += 1;
            if let Some(worse) = worse.filter(|&worse| worse <= tolerance) {
                attempt.work += (length - first) as Work * (job_work + 2);
                (attempt.measures, attempt.went_uphill) = (self.commit(cx, surrogate), worse > 0);
            } else {
                let changed = self.cursor..change.last + 1;
                self.list[changed.clone()].copy_from_slice(&self.saved[changed]);
                change.moved.iter().for_each(|&(job, machine)| self.assign(&cx.shop, job, machine));
            }
        }
        if cx.rng.below(params::ATTEMPTS_PER_PLACE) == 0 {
            self.pass(&cx.shop);
        }
        attempt
    }

    fn attempt_work(&self, cx: &Context) -> Work {
        self.list.len() as Work * (2 * self.job_work(cx) + 6) + self.base.len() as Work + 64
    }
}
