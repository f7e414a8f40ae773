//! A walk over the schedules of a job shop, by ruin and rebuilding (Schrimpf and others 2000).
//!
//! A move takes a few jobs out of the list of operations, lets the rest close up, and threads each
//! in again on the best way that it finds. That costs as much as a hundred moves of one operation,
//! but it settles which job waits for which, and they get there only through far worse schedules.

mod beam;
mod floor;
mod slack;

use core::mem;

use arrayvec::ArrayVec;

use self::beam::{Beam, Errand, FLOORS};
use self::floor::{Floors, SCRATCH, Step};
use super::guide::{Guide, Peaks, Score, score};
use super::heat::Climate;
use super::{Attempt, Walk};
use crate::arena::Arena;
use crate::harmony::Note;
use crate::persist::{Persist, Tape};
use crate::problem::{Cost, Measures, Objective, Work};
use crate::schedule::decoder::add_job;
use crate::schedule::{Feature, Instance};
use crate::search::Context;

/// The most jobs that one move draws, and the places, for each machine, within which most are drawn.
const RUINS: usize = 3;
const NEAR: usize = 4;
/// How far, on average, a timing may move each step to keep the list sorted.
const SHIFTS: usize = 8;

pub(super) struct Routes<'a> {
    /// The operations still to plan, about in the order of their starts.
    steps: &'a mut [Step],
    value: Value,
    trial: &'a mut [Step],
    floors: Floors<'a>,
    beam: Beam<'a>,
}

#[derive(Clone, Copy, Default)]
struct Value {
    /// By the guide, but without the load, whose weight changes.
    cost: Score,
    load: Score,
    setups: Cost,
}

impl Value {
    /// Of `steps`, which have just been timed.
    fn of(shop: &Instance, guide: &Guide, floors: &mut Floors, steps: &[Step]) -> Self {
        let (mut value, ends) = (Self::default(), floors.get(SCRATCH).ends);
        for step in steps {
            value.setups += Cost::from(step.setup);
            value.load += score(step.task.time) + score(step.setup);
        }
        value.cost =
            guide.peak_cost(&Peaks::of(shop, ends)) + score(guide.setup) * score(value.setups);
        for (job, &end) in ends.iter().enumerate() {
            value.cost += guide.job_cost(shop, job, end);
        }
        value
    }
}

/// The jobs that a move takes out, in the order of their return, and how many steps each lacks.
type Ruin = ArrayVec<(usize, usize), { RUINS + 1 }>;

impl Persist for Routes<'_> {
    /// All else follows from these.
    fn persist(&mut self, tape: &mut Tape) {
        for step in self.steps.iter_mut() {
            step.job.persist(tape);
            step.operation.persist(tape);
            step.mode.persist(tape);
        }
    }
}

impl<'a> Routes<'a> {
    pub fn carve(shop: &Instance, arena: &mut Arena<'a>) -> Self {
        Self {
            steps: arena.take(shop.open_operations()),
            value: Value::default(),
            trial: arena.take(shop.open_operations()),
            floors: Floors::carve(shop, FLOORS, arena),
            beam: Beam::carve(shop, arena),
        }
    }

    /// Takes the steps of `notes` as they stand, without times.
    fn list(&mut self, shop: &Instance, notes: &[Note]) {
        let (list, choices) = notes.split_at(shop.order_length());
        let (listed, mut length) = (self.floors.get(SCRATCH).ends, 0);
        listed.fill(0);
        for job in list.iter().map(|&job| usize::from(job)) {
            let operation = shop.operations(job).start + listed[job] as usize;
            listed[job] += 1;
            if shop.fact(operation).is_none() {
                self.steps[length] =
                    Step::new(shop, job, operation, shop.chosen_mode(choices, operation));
                length += 1;
            }
        }
    }

    /// Draws jobs, most of them from about one moment, and the place from which on they go.
    fn ruin(&self, Errand { shop, guide, rng, .. }: &mut Errand) -> (Ruin, usize) {
        let (length, near) = (self.steps.len(), NEAR * shop.machines);
        let (mut ruin, mut centre) = (Ruin::new(), rng.below(length));
        if rng.coin() {
            // All else waits for the front, so that is the hardest to change.
            centre = centre.min(rng.below(length));
        }
        // Leaving the front as it is saves time, and gives long routes moves of fewer steps.
        let mut cut = if rng.below(8) < 3 { centre } else { 0 };
        if let Some(job) = guide.focus {
            let released = self.steps.partition_point(|step| step.start < shop.release_of(job));
            (centre, cut) =
                ((released + rng.below(near)).saturating_sub(near / 2).min(length - 1), 0);
            ruin.push((job, 0));
        }
        for _ in 0..rng.between(1, RUINS) {
            let places =
                if rng.below(4) == 0 { cut..length } else { centre..length.min(centre + near) };
            let job = usize::from(self.steps[places.start + rng.below(places.len())].job);
            if !ruin.contains(&(job, 0)) {
                // The first to return has the best choice, so more often than not the heavier leads.
                let leads = rng.coin()
                    && ruin
                        .first()
                        .is_some_and(|&(first, _)| shop.weight_of(job) > shop.weight_of(first));
                ruin.insert(if leads { 0 } else { ruin.len() }, (job, 0));
            }
        }
        (ruin, cut)
    }

    /// Writes and times a trial in which a few jobs have found new ways.
    fn rebuild(&mut self, errand: &mut Errand) -> Option<()> {
        let (mut ruin, cut) = self.ruin(errand);
        let (mut length, mut changed) = (0, self.steps.len());
        for (at, step) in self.steps.iter().enumerate() {
            match ruin.iter_mut().find(|(job, _)| *job == usize::from(step.job) && at >= cut) {
                Some((_, missing)) => (*missing, changed) = (*missing + 1, changed.min(at)),
                None => (self.trial[length], length) = (*step, length + 1),
            }
        }
        let mut ruin = ruin.into_iter();
        loop {
            errand.work += (4 * length - 3 * changed + 8 * errand.shop.machines) as Work;
            self.floors.time(errand.shop, &mut self.trial[..length], changed, SHIFTS)?;
            let Some((job, missing)) = ruin.next() else { return Some(()) };
            length += missing;
            changed = self.beam.insert(
                errand,
                &mut self.floors,
                &mut self.trial[..length],
                job,
                missing,
            )?;
        }
    }

    /// The work of one pass that copies or values the list.
    fn pass_work(shop: &Instance) -> Work {
        (shop.operation_count() + 2 * shop.jobs + 2 * shop.machines + 32) as Work
    }

    fn limit(shop: &Instance) -> Work {
        160 * Self::pass_work(shop)
    }

    /// Adds to `work` what the windows cost.
    fn with_windows(cx: &Context, work: Work) -> Work {
        let plain = 4 * cx.shop.operation_count() as Work;
        work * (8 + 8 * cx.evaluation_work() / plain) / 16
    }
}

impl Walk for Routes<'_> {
    fn climate(&self, cx: &Context) -> Climate {
        let steps = (self.steps.len() as Work).min(1 << 12);
        Climate {
            // Moves that rebuild whole jobs do well at one level of heat in any shop.
            levels: [1000; 3],
            rarity: 1,
            stages: 21,

            shortest: Self::with_windows(cx, 200 * Self::pass_work(&cx.shop)),
            settling: Self::with_windows(cx, steps.pow(4) / 16),
        }
    }

    fn prepare(&mut self, shop: &Instance) {
        self.floors.prepare(shop);
    }

    fn read(&mut self, shop: &Instance, notes: &[Note]) {
        self.list(shop, notes);
        self.floors.time(shop, self.steps, 0, 8 * SHIFTS);
    }

    fn write(&self, shop: &Instance, notes: &mut [Note]) {
        let choices = shop.fill_begun(notes, &mut self.steps.iter().map(|step| step.job));
        choices.fill(0);
        for step in self.steps.iter().filter(|_| shop.has(Feature::Modes)) {
            let operation = step.operation as usize;
            choices[operation] = (step.mode as usize - shop.modes(operation).start) as Note;
        }
    }

    fn survey(&mut self, cx: &mut Context, guide: &Guide) {
        for step in self.steps.iter_mut() {
            *step =
                Step::new(&cx.shop, step.job.into(), step.operation as usize, step.mode as usize);
        }
        // Sorting here would make a restored list differ from the saved one.
        self.floors.time(&cx.shop, self.steps, 0, 0);
        self.value = Value::of(&cx.shop, guide, &mut self.floors, self.steps);
    }

    fn build(
        &mut self,
        cx: &mut Context,
        guide: &Guide,
        notes: &mut [Note],
        built: usize,
    ) -> (Option<usize>, Work) {
        let (shop, rng) = (&*cx.shop, &mut cx.rng);
        self.list(shop, notes);
        let Some(job) = self.steps.get(built).map(|step| step.job) else { return (None, 8) };
        let missing = self.steps[built..].iter().take_while(|step| step.job == job).count();
        let mut errand =
            Errand { shop, guide, rng, work: 6 * Self::pass_work(shop), limit: Self::limit(shop) };
        // A job that finds no way stays at the end.
        if self.floors.time(shop, &mut self.steps[..built], 0, SHIFTS).is_some() {
            let list = &mut self.steps[..built + missing];
            self.beam.insert(&mut errand, &mut self.floors, list, job.into(), missing);
        }
        self.write(shop, notes);
        let work = errand.work;
        (Some(built + missing), Self::with_windows(cx, work))
    }

    fn attempt(&mut self, cx: &mut Context, guide: &Guide, tolerance: Cost) -> Attempt {
        if self.steps.is_empty() {
            // There is only one schedule.
            cx.prove();
            return Attempt::failed(8);
        }
        cx.evaluations += 1;
        let (shop, rng) = (&*cx.shop, &mut cx.rng);
        let mut errand =
            Errand { shop, guide, rng, work: 2 * Self::pass_work(shop), limit: Self::limit(shop) };
        let (rebuilt, work) = (self.rebuild(&mut errand), errand.work);
        let work = Self::with_windows(cx, work);
        if rebuilt.is_none() {
            return Attempt::failed(work);
        }
        let (old, new) = (self.value, Value::of(shop, guide, &mut self.floors, self.trial));
        let change = (new.cost - old.cost + score(guide.load) * (new.load - old.load)).0;
        if change > tolerance {
            return Attempt::failed(work);
        }
        mem::swap(&mut self.steps, &mut self.trial);
        self.value = new;
        let mut measures = Measures::default();
        *measures.of_mut(Objective::TotalSetup) = new.setups;
        for (job, &end) in self.floors.get(SCRATCH).ends.iter().enumerate() {
            add_job(&mut measures, shop, job, end);
        }
        Attempt { work, measures: Some(measures), climbed: change > 0 }
    }

    fn attempt_work(&self, cx: &Context) -> Work {
        let shop = &cx.shop;
        Self::with_windows(cx, Self::limit(shop) + 4 * Self::pass_work(shop) + Beam::overrun(shop))
    }
}
