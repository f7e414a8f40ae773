//! What every search works on and reports to.

use super::Stop;
use crate::arena::{Arena, Placed};
use crate::bound::root;
use crate::error::Error;
use crate::harmony::{Archive, Note, Rng, Values, Verdict, covers, single};
use crate::options::{Objectives, Options};
use crate::persist::persist;
use crate::problem::{Cost, Kind, Measures, Objective, Shortage, Work};
use crate::schedule::decoder::Decoder;
use crate::schedule::lots::PlanEvaluator;
use crate::schedule::{Instance, ONLY_PLAIN_FLOW};
use crate::simd::Platform;

pub(crate) struct Context<'a> {
    pub shop: Placed<'a, Instance<'a>>,
    pub objectives: Objectives,
    pub platform: Platform,
    /// Scratch: [`evaluate`](Self::evaluate), [`offer`](Self::offer) and the host's reads overwrite it.
    pub decoder: Decoder<'a>,
    /// The same for lot sizing.
    pub plan_evaluator: PlanEvaluator<'a>,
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
}
persist!(struct Shortage { job, period, quantity });
persist!(struct Context<'_> { archive, rng, bounds, evaluations, ended, shortage, imported } skip { shop, objectives, platform, decoder, plan_evaluator });

impl<'a> Context<'a> {
    /// `options` are resolved.
    pub fn carve(shop: Placed<'a, Instance<'a>>, options: &Options, arena: &mut Arena<'a>) -> Self {
        let (decoder, plan_evaluator, archive) = Self::carve_arrays(&shop, options, arena);
        Self {
            objectives: options.objectives.clone(),
            platform: Platform::detect(options.back_end),
            decoder,
            plan_evaluator,
            archive,
            rng: Rng::new(options.seed),
            bounds: Values::default(),
            evaluations: 0,
            ended: None,
            shortage: None,
            imported: false,
            shop,
        }
    }

    /// All that [`carve`](Self::carve) takes from the arena.
    pub fn carve_arrays(
        shop: &Instance,
        options: &Options,
        arena: &mut Arena<'a>,
    ) -> (Decoder<'a>, PlanEvaluator<'a>, Archive<'a>) {
        let (decoder, plan_evaluator) =
            (Decoder::carve(shop, arena), PlanEvaluator::carve(shop, arena));
        (decoder, plan_evaluator, Archive::carve(arena, options, shop.note_count()))
    }

    pub fn prepare(&mut self) -> Result<(), Error> {
        self.shop.prepare()?;
        if !ONLY_PLAIN_FLOW && !self.shop.is(Kind::LotSizing) {
            self.bounds = self.select(&root::basic(&self.shop));
        }
        Ok(())
    }

    /// The chosen objectives among `measures`.
    #[inline]
    pub fn select(&self, measures: &Measures) -> Values {
        measures.select(&self.objectives)
    }

    /// Values a whole solution on the general path, and counts it. `None` if it is infeasible.
    pub fn evaluate(&mut self, notes: &[Note]) -> Option<Values> {
        self.evaluations += 1;
        self.values_of(notes)
    }

    /// The work of one [`evaluate`](Self::evaluate).
    pub fn evaluation_work(&self) -> Work {
        if self.shop.is(Kind::LotSizing) {
            self.plan_evaluator.work(&self.shop)
        } else {
            self.decoder.work(&self.shop)
        }
    }

    fn values_of(&mut self, notes: &[Note]) -> Option<Values> {
        if self.shop.is(Kind::LotSizing) {
            return self.plan_evaluator.cost(&self.shop, notes).map(single);
        }
        self.decoder.run(&self.shop, notes, &mut |_| ()).map(|measures| self.select(&measures))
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

    /// Records that the archive holds the whole front, or the best in strict order.
    pub fn prove(&mut self) {
        if self.archive.len() == 0 {
            self.ended = Some(Stop::Infeasible);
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
