//! Ruin and rebuilding (Schrimpf and others 2000).
//!
//! ```text
//! remove a few jobs from the list of operations, most of them from about one moment
//! for each of them: time the list, which closes up, and insert the job where the beam finds best
//! ```
//!
//! That costs as much as a hundred moves of one operation, but it changes which job waits for which,
//! and such small moves can do that only by way of far worse schedules.

use core::mem;

use arrayvec::ArrayVec;

use super::super::neighbourhood::{AnnealingParams, Attempt, Neighbourhood};
use super::super::params::{self, SORTING_SHIFTS};
use super::super::surrogate::{Maxima, Score, Surrogate, score};
use super::beam::InsertionBeam;
use super::states::{InsertionContext, Scheduled};
use crate::arena::Arena;
use crate::harmony::Note;
use crate::persist::{Persist, Tape};
use crate::problem::{Cost, JobId, Measures, Objective, Time, Work};
use crate::schedule::{Instance, add_completion};
use crate::search::Context;

pub(crate) struct RuinAndRebuild<'a> {
    /// The operations still to plan, about in the order of their starts.
    list: &'a mut [Scheduled],
    cost: ListCost,
    trial: &'a mut [Scheduled],
    beam: InsertionBeam<'a>,
}

#[derive(Clone, Copy, Default)]
struct ListCost {
    /// By the surrogate, but without the load, whose weight changes.
    score: Score,
    load: Score,
    setups: Cost,
}

impl ListCost {
    /// Of a timed `list`, whose jobs end at `ends`.
    fn of(shop: &Instance, surrogate: &Surrogate, list: &[Scheduled], ends: &[Time]) -> Self {
        let mut cost = Self::default();
        for entry in list {
            cost.setups += Cost::from(entry.placed.setup);
            cost.load += score(entry.task.time) + score(entry.placed.setup);
        }
        cost.score = surrogate.max_cost(&Maxima::of(shop, ends))
            + score(surrogate.setup) * score(cost.setups);
        shop.job_ids().for_each(|job| cost.score += surrogate.job_cost(shop, job, ends[job]));
        cost
    }
}

/// The jobs that a move removes, in the order of their return, and how many operations each lacks.
type RemovedJobs = ArrayVec<(JobId, usize), { params::MOST_REMOVED + 1 }>;

impl Persist for RuinAndRebuild<'_> {
    fn persist(&mut self, tape: &mut Tape) {
        for entry in self.list.iter_mut() {
            entry.task.job.persist(tape);
            entry.operation.persist(tape);
            entry.task.mode.persist(tape);
        }
    }
}

impl<'a> RuinAndRebuild<'a> {
    pub fn carve(shop: &Instance, arena: &mut Arena<'a>) -> Self {
        Self {
            list: arena.take(shop.open_operations()),
            cost: ListCost::default(),
            trial: arena.take(shop.open_operations()),
            beam: InsertionBeam::carve(shop, arena),
        }
    }

    /// Takes the operations of `notes` as they stand, without times.
    fn read_untimed(&mut self, shop: &Instance, notes: &[Note]) {
        let (listed, mut length) = (self.beam.states.job_ends(), 0);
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
    }

    /// Draws the jobs to remove, and the place from which on they go.
    fn ruin(&self, cx: &mut InsertionContext) -> (RemovedJobs, usize) {
        let InsertionContext { shop, surrogate, rng, .. } = cx;
        let (length, near) = (self.list.len(), params::REMOVAL_REACH * shop.machines);
        let (mut removed, mut centre) = (RemovedJobs::new(), rng.below(length));
        if rng.coin() {
            // All else waits for the front, so that is the hardest to change.
            centre = centre.min(rng.below(length));
        }
        let mut cut = if rng.odds(params::KEEPING_FRONT) { centre } else { 0 };
        if let Some(job) = surrogate.rush_order {
            let released = self.list.partition_point(|it| it.placed.start < shop.release(job));
            centre = (released + rng.below(near)).saturating_sub(near / 2).min(length - 1);
            cut = 0;
            removed.push((job, 0));
        }
        for _ in 0..rng.between(1, params::MOST_REMOVED) {
            let is_far = rng.below(params::FAR_REMOVALS) == 0;
            let places = if is_far { cut..length } else { centre..length.min(centre + near) };
            let job = self.list[places.start + rng.below(places.len())].task.job;
            if !removed.contains(&(job, 0)) {
                // The first to return has the best choice, so more often than not the heavier leads.
                let is_heavier =
                    removed.first().is_some_and(|it| shop.weight(job) > shop.weight(it.0));
                removed.insert(if rng.coin() && is_heavier { 0 } else { removed.len() }, (job, 0));
            }
        }
        (removed, cut)
    }

    /// Writes and times a trial in which a few jobs have been inserted anew.
    fn rebuild(&mut self, cx: &mut InsertionContext) -> Option<()> {
        let (mut removed, cut) = self.ruin(cx);
        let (mut length, mut changed) = (0, self.list.len());
        for (at, entry) in self.list.iter().enumerate() {
            match removed.iter_mut().find(|(job, _)| *job == entry.task.job && at >= cut) {
                Some((_, missing)) => (*missing, changed) = (*missing + 1, changed.min(at)),
                None => (self.trial[length], length) = (*entry, length + 1),
            }
        }
        let mut removed = removed.into_iter();
        loop {
            cx.work += (4 * length - 3 * changed + 8 * cx.shop.machines) as Work;
            self.beam.states.time(cx.shop, &mut self.trial[..length], changed, SORTING_SHIFTS)?;
            let Some((job, missing)) = removed.next() else { return Some(()) };
            (cx.job, cx.missing, length) = (job, missing, length + missing);
            changed = self.beam.insert(cx, &mut self.trial[..length])?;
        }
    }
}

/// The work of one pass that copies or values the list.
fn pass_work(shop: &Instance) -> Work {
    (shop.operation_count() + 2 * shop.jobs + 2 * shop.machines + 32) as Work
}

/// The context of a move that begins with the work of `passes` over the list.
fn begin<'c>(cx: &'c mut Context, surrogate: &'c Surrogate, passes: Work) -> InsertionContext<'c> {
    let (shop, rng) = (&*cx.shop, &mut cx.rng);
    let (work, limit) = (passes * pass_work(shop), params::MOST_PASSES * pass_work(shop));
    let (job, missing, maxima) = Default::default();
    InsertionContext { shop, surrogate, rng, work, limit, job, missing, maxima }
}

/// Adds to `work` what the windows cost.
fn with_windows(cx: &Context, work: Work) -> Work {
    let plain = 4 * cx.shop.operation_count() as Work;
    work * (8 + 8 * cx.evaluation_work() / plain) / 16
}

impl Neighbourhood for RuinAndRebuild<'_> {
    fn annealing_params(&self, cx: &Context) -> AnnealingParams {
        let shortest = with_windows(cx, 200 * pass_work(&cx.shop));
        let settling = with_windows(cx, (self.list.len() as Work).min(1 << 12).pow(4) / 16);
        let (levels, stages) = ([params::REBUILD_LEVEL; 3], params::REBUILD_STAGES);
        AnnealingParams { levels, attempts_per_uphill: 1, stages, shortest, settling }
    }

    fn prepare(&mut self, shop: &Instance) {
        self.beam.states.prepare(shop);
    }

    fn read(&mut self, shop: &Instance, notes: &[Note]) {
        self.read_untimed(shop, notes);
        self.beam.states.time(shop, self.list, 0, 8 * SORTING_SHIFTS);
    }

    fn write(&self, shop: &Instance, notes: &mut [Note]) {
        notes.fill(0);
        shop.fill_after_started(notes, &mut self.list.iter().map(|entry| entry.task.job));
        self.list.iter().for_each(|entry| shop.set_mode(notes, entry.operation, entry.task.mode));
    }

    fn recompute(&mut self, cx: &mut Context, surrogate: &Surrogate) {
        for entry in self.list.iter_mut() {
            *entry = Scheduled::new(&cx.shop, entry.task.job, entry.operation, entry.task.mode);
        }
        // Sorting here would make a restored list differ from the saved one.
        self.beam.states.time(&cx.shop, self.list, 0, 0);
        self.cost = ListCost::of(&cx.shop, surrogate, self.list, self.beam.states.job_ends());
    }

    fn insert_job(
        &mut self,
        cx: &mut Context,
        surrogate: &Surrogate,
        notes: &mut [Note],
        inserted: usize,
    ) -> Option<(usize, Work)> {
        self.read_untimed(&cx.shop, notes);
        let job = self.list.get(inserted)?.task.job;
        let missing = self.list[inserted..].iter().take_while(|it| it.task.job == job).count();
        let mut context = InsertionContext { job, missing, ..begin(cx, surrogate, 6) };
        // A job that finds no place stays at the end.
        let list = &mut self.list[..inserted + missing];
        if self.beam.states.time(context.shop, &mut list[..inserted], 0, SORTING_SHIFTS).is_some() {
            self.beam.insert(&mut context, list);
        }
        let work = context.work;
        self.write(&cx.shop, notes);
        Some((inserted + missing, with_windows(cx, work)))
    }

    fn attempt(&mut self, cx: &mut Context, surrogate: &Surrogate, tolerance: Cost) -> Attempt {
        if self.list.is_empty() {
            // There is only one schedule.
            cx.prove();
            return Attempt::rejected(8);
        }
        cx.evaluations += 1;
        let mut context = begin(cx, surrogate, 2);
        let (rebuilt, work) = (self.rebuild(&mut context), context.work);
        let work = with_windows(cx, work);
        if rebuilt.is_none() {
            return Attempt::rejected(work);
        }
        let (shop, ends) = (&cx.shop, self.beam.states.job_ends());
        let (old, new) = (self.cost, ListCost::of(shop, surrogate, self.trial, ends));
        let change = (new.score - old.score + score(surrogate.load) * (new.load - old.load)).0;
        if change > tolerance {
            return Attempt::rejected(work);
        }
        mem::swap(&mut self.list, &mut self.trial);
        self.cost = new;
        let mut measures = Measures::default();
        *measures.of_mut(Objective::TotalSetup) = new.setups;
        shop.job_ids().for_each(|job| add_completion(&mut measures, shop, job, ends[job]));
        Attempt { work, measures: Some(measures), went_uphill: change > 0 }
    }

    fn attempt_work(&self, cx: &Context) -> Work {
        let passes = (params::MOST_PASSES + 4) * pass_work(&cx.shop);
        with_windows(cx, passes + InsertionBeam::overrun(&cx.shop))
    }
}
