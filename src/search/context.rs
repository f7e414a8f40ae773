//! What every search works on and reports to.

use super::Stop;
use super::linked_part::PlantPart;
use super::pace::RunPace;
use super::plant::PlantContext;
use crate::arena::{Arena, Placed};
use crate::bound::root::RootBounds;
use crate::error::Error;
use crate::harmony::{Archive, Environment, Note, Rng, Values, Verdict, covers, single};
use crate::options::{Objectives, Options};
use crate::persist::persist;
use crate::problem::{
    Cost, Kind, Measures, NO_MACHINE, Objective, OperationId, Shortage, Time, Work,
};
use crate::schedule::lots::PlanEvaluator;
use crate::schedule::plant::{Evaluation, PlantDecoder, Timetable};
use crate::schedule::{Decoder, Feature, Instance, ONLY_PLAIN_FLOW, PartialSchedule, WorkingTime};
use crate::simd::Platform;

pub(crate) struct Context<'a> {
    pub shop: Placed<'a, Instance<'a>>,
    pub objectives: Objectives,
    pub platform: Platform,
    /// Scratch: [`evaluate`](Self::evaluate), [`offer`](Self::offer) and the host's reads overwrite it.
    pub decoder: Decoder<'a>,
    /// The same for lot sizing.
    pub plan_evaluator: PlanEvaluator<'a>,
    /// The same under a plant's rules, with more.
    pub plant: PlantPart<'a, PlantContext<'a>>,
    /// Scratch for a warm start.
    pub partial: PartialSchedule<'a>,
    pub root: RootBounds<'a>,
    pub archive: Archive<'a>,
    pub rng: Rng,
    /// True lower bounds on the objectives.
    pub bounds: Values,
    /// Schedules and moves valued so far. A search adds its own.
    pub evaluations: u64,
    /// Set by a search that has nothing left to do.
    pub ended: Option<Stop>,
    /// Lot sizing: what the nearest attempt lacked, while there is no plan.
    pub shortage: Option<Shortage>,
    /// The archive took a solution from outside the search: a warm start, or another thread's.
    /// A search clears this when it has drawn on the archive.
    pub imported: bool,
    pub pace: RunPace,
}
persist!(struct Shortage { job, period, quantity });
persist!(struct Context<'_> { archive, rng, bounds, evaluations, ended, shortage, imported, plant } skip { shop, objectives, platform, decoder, plan_evaluator, partial, root, pace });

type ContextArrays<'a> = (
    Decoder<'a>,
    PartialSchedule<'a>,
    RootBounds<'a>,
    PlanEvaluator<'a>,
    PlantPart<'a, PlantContext<'a>>,
    Archive<'a>,
);

impl<'a> Context<'a> {
    /// `options` are resolved.
    pub fn carve(shop: Placed<'a, Instance<'a>>, options: &Options, arena: &mut Arena<'a>) -> Self {
        let (decoder, partial, root, plan_evaluator, plant, archive) =
            Self::carve_arrays(&shop, options, arena);
        Self {
            objectives: options.objectives.clone(),
            platform: Platform::detect(options.back_end),
            decoder,
            partial,
            root,
            plan_evaluator,
            plant,
            archive,
            rng: Rng::new(options.seed),
            bounds: Values::default(),
            evaluations: 0,
            ended: None,
            shortage: None,
            imported: false,
            pace: RunPace::default(),
            shop,
        }
    }

    /// All that [`carve`](Self::carve) takes from the arena.
    pub fn carve_arrays(
        shop: &Instance,
        options: &Options,
        arena: &mut Arena<'a>,
    ) -> ContextArrays<'a> {
        (
            Decoder::carve(shop, arena),
            PartialSchedule::carve(shop, arena),
            if has_root_bounds(shop) {
                RootBounds::carve(shop, arena)
            } else {
                RootBounds::default()
            },
            PlanEvaluator::carve(shop, arena),
            PlantPart::carve(shop.is_plant(), arena, |arena| PlantContext::carve(shop, arena)),
            Archive::carve(arena, options, shop.note_count()),
        )
    }

    /// Fills the instance's tables, and refuses what only they reveal.
    pub fn prepare(&mut self) -> Result<(), Error> {
        self.shop.prepare();
        if self.shop.is_plant() {
            self.shop.prepare_network()?;
        }
        if self.shop.has(Feature::Started) {
            self.shop.apply_started(&mut self.partial.merge)?;
        }
        if let Some(plant) = self.plant.get_mut() {
            plant.decoder.timetable.prepare(&self.shop);
            let (shop, mut proof) = (&self.shop, None);
            let bounds = plant.bounds.run(shop, &mut |operation, rule, other, amount| {
                proof.get_or_insert_with(|| {
                    shop.violation(rule, operation, NO_MACHINE, other, amount)
                });
            })?;
            (self.bounds, plant.nearest.worst) = (bounds.select(&self.objectives), proof);
            self.ended = proof.map(|_| Stop::Infeasible);
        } else if has_root_bounds(&self.shop) {
            self.bounds = self.root.run(&self.shop)?.select(&self.objectives);
            let each = self.bounds.iter_mut().zip(&self.objectives);
            each.filter(|(_, objective)| !objective.is_regular()).for_each(|(bound, _)| *bound = 0);
        }
        Ok(())
    }

    /// Lends `call` room for a solution, whose contents do not last until the next piece.
    #[inline(always)]
    pub fn with_scratch<T>(&mut self, call: impl FnOnce(&mut Self, &mut [Note]) -> T) -> T {
        let notes = core::mem::take(&mut self.partial.notes);
        let result = call(self, notes);
        self.partial.notes = notes;
        result
    }

    /// The chosen objectives among `measures`.
    #[inline]
    pub fn select(&self, measures: &Measures) -> Values {
        measures.select(&self.objectives)
    }

    /// Values a whole solution with the decoder, and counts it. `None` if it is infeasible.
    pub fn evaluate(&mut self, notes: &[Note]) -> Option<Values> {
        self.evaluations += 1;
        self.values_of(notes)
    }

    pub fn evaluate_and_offer(&mut self, notes: &[Note]) -> Option<Values> {
        self.evaluate(notes).inspect(|&values| _ = self.offer(values, notes))
    }

    /// The work of one [`evaluate`](Self::evaluate).
    pub fn evaluation_work(&self) -> Work {
        if self.shop.is(Kind::LotSizing) {
            self.plan_evaluator.work(&self.shop)
        } else if self.shop.is_plant() {
            PlantDecoder::work(&self.shop)
        } else {
            self.decoder.work(&self.shop)
        }
    }

    fn values_of(&mut self, notes: &[Note]) -> Option<Values> {
        if self.shop.is(Kind::LotSizing) {
            return self.plan_evaluator.cost(&self.shop, notes).map(single);
        } else if let Some(plant) = self.plant.get_mut() {
            return Some(plant.decoder.run(&self.shop, notes)?.measures.select(&self.objectives));
        }
        self.decoder.run(&self.shop, notes, None).ok().map(|measures| self.select(&measures))
    }

    /// Offers a solution to the archive. Debug builds check what a fast path predicted.
    pub fn offer(&mut self, values: Values, notes: &[Note]) -> Verdict {
        let verdict = if ONLY_PLAIN_FLOW {
            self.archive.offer_best(values, notes)
        } else {
            self.archive.offer(values, notes)
        };
        if cfg!(debug_assertions) && verdict != Verdict::Refused {
            assert_eq!(self.values_of(notes), Some(values), "a predicted value is wrong");
            assert!(covers(&self.bounds, &values), "{values:?} beats the bounds {:?}", self.bounds);
        }
        verdict
    }

    /// Offers a solution whose `makespan` was found in `working` time, and returns the work.
    pub fn offer_makespan(
        &mut self,
        working: &WorkingTime,
        makespan: Time,
        notes: &[Note],
    ) -> Work {
        if self.makespan_work() == 0 {
            self.offer(single(working.moment(makespan).into()), notes);
            return 0;
        } else if Cost::from(working.moment(makespan)) >= self.archive.best() {
            return 0;
        }
        let decoded = self.evaluate_and_offer(notes).map(|values| working.of(values[0] as Time));
        // Only a job that has wholly started can end later than the search knows.
        let is_history = decoded <= Some(working.of(self.bounds[0] as Time));
        debug_assert!(
            decoded == Some(makespan) || makespan > working.reach || is_history,
            "a predicted makespan is wrong"
        );
        self.evaluation_work()
    }

    /// The most work that [`offer_makespan`](Self::offer_makespan) returns.
    #[inline]
    pub fn makespan_work(&self) -> Work {
        if self.shop.has_ruled(Feature::Calendars) || self.shop.has_ruled(Feature::Started) {
            self.evaluation_work()
        } else {
            0
        }
    }

    /// Offers a plant's timetable to the archive or, while that is empty, as the nearest attempt. `list`
    /// has its open operations, job by job in a sequence. Returns the verdict and the work.
    pub fn offer_timetable(
        &mut self,
        timetable: Option<&Timetable>,
        list: Option<&[OperationId]>,
        evaluation: &Evaluation,
    ) -> (Verdict, Work) {
        let values = self.select(&evaluation.measures);
        let Some(PlantContext { decoder, nearest, .. }) = self.plant.get_mut() else {
            return (Verdict::Refused, 0);
        };
        let is_nearest = self.archive.len() == 0 && evaluation.violation < nearest.violation;
        if !if evaluation.violation == 0 { self.archive.admits(&values) } else { is_nearest } {
            return (Verdict::Refused, 0);
        }
        let (timetable, work) =
            (timetable.unwrap_or(&decoder.timetable), Timetable::write_work(&self.shop));
        list.into_iter().for_each(|list| decoder.list.copy_from_slice(list));
        if evaluation.violation == 0 {
            timetable.write(&self.shop, decoder.list, self.partial.notes);
            return (self.with_scratch(|cx, notes| cx.offer(values, notes)), work);
        }
        timetable.write(&self.shop, decoder.list, nearest.notes);
        (nearest.violation, nearest.worst) =
            (evaluation.violation, timetable.worst_violation(&self.shop));
        (Verdict::Refused, work)
    }

    /// Offers the timetable of a sequence of jobs, none of which has started, and returns the work.
    pub fn offer_sequence(&mut self, jobs: &[Note]) -> Work {
        if let Some(plant) = self.plant.get_mut() {
            let evaluation = plant.decoder.follow_sequence(&self.shop, jobs);
            self.offer_timetable(None, None, &evaluation);
        }
        self.evaluation_work()
    }

    /// Offers a solution that the search did not find itself.
    pub fn import(&mut self, values: Values, notes: &[Note]) {
        self.imported |= self.offer(values, notes) == Verdict::New;
        self.archive.take_work();
    }

    /// Records that no solution has `objective` below `bound`.
    pub fn raise_bound(&mut self, objective: Objective, bound: Cost) {
        if let Some(k) = self.objectives.iter().position(|&chosen| chosen == objective) {
            self.bounds[k] = self.bounds[k].max(bound);
        }
    }

    /// Records that every solution has been valued or ruled out. The archive then holds the whole
    /// front, or the lexicographic optimum, if the objectives are regular.
    pub fn prove(&mut self) {
        if self.archive.len() == 0 {
            self.ended = Some(Stop::Infeasible);
            return;
        } else if !self.objectives.iter().all(|objective| objective.is_regular()) {
            self.ended = Some(Stop::Converged);
            return;
        }
        let known = if self.archive.is_lexicographic() { 1 } else { self.objectives.len() };
        self.bounds[..known].copy_from_slice(&self.archive.extent().0[..known]);
        self.ended = Some(Stop::Optimal);
    }

    /// Whether one solution meets every bound, and no more equivalents are wanted.
    #[inline]
    pub fn meets_bounds(&self) -> bool {
        self.archive.len() == 1
            && *self.archive.values(0) == self.bounds
            && !self.archive.lacks_equivalents(0)
    }
}

impl Environment for Context<'_> {
    fn rng(&mut self) -> &mut Rng {
        &mut self.rng
    }

    fn take_imported(&mut self) -> bool {
        core::mem::take(&mut self.imported)
    }
}

/// The plain flow shop's search has a bound of its own, which is never weaker.
fn has_root_bounds(shop: &Instance) -> bool {
    !ONLY_PLAIN_FLOW && !shop.is(Kind::LotSizing) && !shop.is_plant()
}
