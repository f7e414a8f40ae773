//! Ruin and rebuilding (Schrimpf and others 2000).
//!
//! ```text
//! remove a few jobs from the list of operations, or from one subproblem of a long list
//! for each of them: time the list, which closes up, and insert the job where the beam finds best
//! ```
//!
//! That costs as much as a hundred moves of one operation, but it changes which job waits for which,
//! and such small moves can do that only by way of far worse schedules.

use super::super::neighbourhood::{AnnealingParams, Attempt, Neighbourhood};
use super::super::params::{self, SORTING_SHIFTS};
use super::super::surrogate::{Score, Surrogate, score};
use super::beam::{InsertionBeam, InsertionContext};
use super::ruin::{MOST_JOBS, ruin};
use super::subproblem::{Scheduled, Subproblem};
use crate::arena::Arena;
use crate::harmony::Note;
use crate::persist::{Persist, Tape, persist};
use crate::problem::{Cost, Ids, JobId, Measures, Objective, Work};
use crate::schedule::{Instance, add_completion};
use crate::search::Context;

pub(crate) struct RuinAndRebuild<'a> {
    /// The operations still to plan, about in the order of their starts.
    list: &'a mut [Scheduled],
    subproblem: Subproblem<'a>,
    /// Of the subproblem, by the surrogate.
    cost: Score,
    trial: &'a mut [Scheduled],
    progress: MoveProgress,
    beam: InsertionBeam<'a>,
}

/// A job, of which the trial lacks so many operations before the operation `end`.
#[derive(Clone, Copy, Default)]
struct RemovedJob {
    job: JobId,
    end: u32,
    count: u32,
}
persist!(struct RemovedJob { job, end, count });

/// A move takes one attempt for each job, so that pieces stay small. Between moves `inserted` is 0.
#[derive(Default)]
struct MoveProgress {
    removed: [RemovedJob; MOST_JOBS],
    inserted: usize,
    /// Of the trial, and the first place in it that has not been timed.
    length: usize,
    changed: usize,
}
persist!(struct MoveProgress { removed, inserted, length, changed });

impl Persist for RuinAndRebuild<'_> {
    fn persist(&mut self, tape: &mut Tape) {
        for entry in self.list.iter_mut().chain(&mut *self.trial) {
            entry.task.job.persist(tape);
            entry.operation.persist(tape);
            entry.task.mode.persist(tape);
        }
        self.subproblem.persist(tape);
        self.progress.persist(tape);
    }
}

impl<'a> RuinAndRebuild<'a> {
    pub fn carve(shop: &Instance, arena: &mut Arena<'a>) -> Self {
        Self {
            list: arena.take(shop.open_operations()),
            subproblem: Subproblem::carve(shop, arena),
            cost: score(0),
            trial: arena.take(shop.open_operations()),
            progress: MoveProgress::default(),
            beam: InsertionBeam::carve(shop, arena),
        }
    }

    /// Begins a trial of the subproblem without a few jobs.
    fn remove_jobs(&mut self, cx: &mut InsertionContext) {
        let list = &self.list[self.subproblem.places()];
        let (jobs, cut) = ruin(cx, list);
        let mut removed = [RemovedJob::default(); MOST_JOBS];
        let (mut length, mut changed) = (cut, list.len());
        self.trial[..cut].copy_from_slice(&list[..cut]);
        for (at, entry) in list.iter().enumerate().skip(cut) {
            if let Some(turn) = jobs.iter().position(|&job| job == entry.task.job) {
                let (end, count) = (entry.operation.0 + 1, removed[turn].count + 1);
                (removed[turn], changed) =
                    (RemovedJob { job: entry.task.job, end, count }, changed.min(at));
            } else {
                (self.trial[length], length) = (*entry, length + 1);
            }
        }
        self.progress = MoveProgress { removed, inserted: 0, length, changed };
        cx.work += pass_work(cx.shop, list.len());
    }

    /// Times the trial, and inserts the next job. Returns whether none was left.
    fn rebuild(&mut self, cx: &mut InsertionContext) -> Option<bool> {
        let MoveProgress { removed, inserted, length, changed } = &mut self.progress;
        cx.work += (4 * *length - 3 * *changed + 2 * cx.shop.machines + 16) as Work;
        self.subproblem.time(cx.shop, &mut self.trial[..*length], *changed, SORTING_SHIFTS)?;
        let Some(&RemovedJob { job, end, count }) =
            removed.get(*inserted).filter(|it| it.count > 0)
        else {
            return Some(true);
        };
        (*inserted, *length) = (*inserted + 1, *length + count as usize);
        let operations = Ids::new((end - count) as usize..end as usize);
        *changed = self.beam.insert(
            cx,
            &mut self.subproblem,
            &mut self.trial[..*length],
            (job, operations),
        )?;
        Some(false)
    }

    /// Of the whole list, which has just been timed.
    fn measures(&self, shop: &Instance) -> Measures {
        let mut measures = Measures::default();
        *measures.of_mut(Objective::TotalSetup) = setups(self.list);
        let ends = &self.subproblem.state.job_ends;
        shop.job_ids().for_each(|job| add_completion(&mut measures, shop, job, ends[job]));
        measures
    }

    /// Of the subproblem's `list`, which has just been timed.
    fn cost_of(&self, shop: &Instance, surrogate: &Surrogate, list: &[Scheduled]) -> Score {
        let setups = if surrogate.setup == 0 { 0 } else { setups(list) };
        self.subproblem.cost(shop, surrogate) + score(surrogate.setup) * score(setups)
    }

    /// Times and sorts the whole list.
    fn time_all(&mut self, shop: &Instance) -> Option<()> {
        self.subproblem.widen(shop, self.list);
        self.subproblem.time(shop, self.list, 0, 8 * SORTING_SHIFTS)
    }

    fn is_whole(&self) -> bool {
        self.subproblem.places().len() == self.list.len()
    }
}

fn setups(list: &[Scheduled]) -> Cost {
    list.iter().map(|entry| Cost::from(entry.placed.setup)).sum()
}

/// The work of one pass that copies or values so many `operations`.
fn pass_work(shop: &Instance, operations: usize) -> Work {
    (operations + 2 * shop.jobs.min(operations) + 2 * shop.machines + 32) as Work
}

/// Adds to `work` what the windows cost.
fn with_windows(cx: &Context, work: Work) -> Work {
    let plain = 4 * cx.shop.operation_count() as Work;
    work * (8 + 8 * cx.evaluation_work() / plain) / 16
}

impl Neighbourhood for RuinAndRebuild<'_> {
    fn annealing_params(&self, cx: &Context) -> AnnealingParams {
        let size = params::subproblem_size(&cx.shop).min(self.list.len());
        AnnealingParams {
            levels: [params::REBUILD_LEVEL; 3],
            attempts_per_uphill: 1,
            stages: params::REBUILD_STAGES,
            shortest: with_windows(cx, 200 * pass_work(&cx.shop, self.list.len())),
            settling: with_windows(cx, params::rebuild_settling(size)),
            pace: params::REBUILD_PACE,
            subproblems: self.list.len().div_ceil(size.max(1)).max(1) as Work,
        }
    }

    fn read(&mut self, shop: &Instance, notes: &[Note]) {
        let (listed, mut length) = (&mut *self.subproblem.state.job_ends, 0);
        listed.fill(0);
        for job in notes[..shop.order_length()].iter().map(|&job| JobId(job)) {
            let operation = shop.operations_of(job).at(listed[job] as usize);
            listed[job] += 1;
            if shop.started(operation).is_none() {
                self.list[length] =
                    Scheduled::new(shop, job, operation, shop.mode_in(notes, operation));
                length += 1;
            }
        }
        self.progress.inserted = 0;
        self.time_all(shop);
    }

    fn write(&self, shop: &Instance, notes: &mut [Note]) {
        notes.fill(0);
        shop.fill_after_started(notes, &mut self.list.iter().map(|entry| entry.task.job));
        self.list.iter().for_each(|entry| shop.set_mode(notes, entry.operation, entry.task.mode));
    }

    fn narrow(&mut self, shop: &Instance, surrogate: &Surrogate, length: Work) -> Work {
        self.subproblem.roll(shop, surrogate, self.list);
        length / params::subproblem_size(shop) as Work * self.subproblem.places().len() as Work
    }

    fn widen(&mut self, shop: &Instance) -> Option<Measures> {
        if self.is_whole() {
            return None;
        }
        self.time_all(shop).map(|()| self.measures(shop))
    }

    fn recompute(&mut self, cx: &mut Context, surrogate: &Surrogate) {
        let (shop, places) = (&cx.shop, self.subproblem.places());
        let timed = if self.progress.inserted > 0 { self.progress.length } else { 0 };
        for entry in self.list.iter_mut().chain(&mut self.trial[..timed]) {
            *entry = Scheduled::new(shop, entry.task.job, entry.operation, entry.task.mode);
        }
        // Sorting here would make a restored list differ from the saved one.
        for part in [0..places.start, places.clone()] {
            self.subproblem.enter(shop, self.list, part.clone());
            self.subproblem.time(shop, &mut self.list[part], 0, 0);
        }
        self.cost = self.cost_of(shop, surrogate, &self.list[places]);
        self.subproblem.time(shop, &mut self.trial[..timed.min(self.progress.changed)], 0, 0);
    }

    fn attempt(&mut self, cx: &mut Context, surrogate: &Surrogate, tolerance: Cost) -> Attempt {
        if self.list.is_empty() {
            // There is only one schedule.
            cx.prove();
            return Attempt::rejected(8);
        }
        let (shop, rng, places) = (&*cx.shop, &mut cx.rng, self.subproblem.places());
        let mut context = InsertionContext { shop, surrogate, rng, work: 0 };
        if self.progress.inserted == 0 {
            self.remove_jobs(&mut context);
        }
        let (is_rebuilt, work) = (self.rebuild(&mut context), context.work);
        let (work, trial) = (with_windows(cx, work), &self.trial[..places.len()]);
        if is_rebuilt == Some(false) {
            return Attempt::rejected(work);
        }
        (self.progress.inserted, cx.evaluations) = (0, cx.evaluations + 1);
        let cost = is_rebuilt.map(|_| self.cost_of(&cx.shop, surrogate, trial));
        let Some(cost) = cost.filter(|&cost| (cost - self.cost).0 <= tolerance) else {
            return Attempt::rejected(work);
        };
        self.list[places].copy_from_slice(trial);
        let went_uphill = (cost - core::mem::replace(&mut self.cost, cost)).0 > 0;
        Attempt {
            work: work + pass_work(&cx.shop, trial.len()),
            measures: self.is_whole().then(|| self.measures(&cx.shop)),
            went_uphill,
        }
    }

    fn attempt_work(&self, cx: &Context) -> Work {
        let (shop, size) = (&cx.shop, params::subproblem_size(&cx.shop).min(self.list.len()));
        with_windows(cx, 6 * pass_work(shop, size) + self.beam.most_work(shop, size))
    }
}
