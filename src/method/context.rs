//! What every search works on and reports to.

use super::Stop;
use crate::arena::{Arena, Placed};
use crate::harmony::{Archive, Note, Rng, Values, Verdict, covers, single};
use crate::options::Objectives;
use crate::persist::persist;
use crate::shop::lot::Ledger;
use crate::shop::timing::Timeline;
use crate::shop::{ONLY_PLAIN_FLOW, Shop, bound};
use crate::simd::Platform;
use crate::{Cost, Error, Kind, Measures, Objective, Options, Shortage, Work};

pub(crate) struct Context<'a> {
    pub shop: Placed<'a, Shop<'a>>,
    pub objectives: Objectives,
    pub platform: Platform,
    /// Scratch: [`evaluate`](Self::evaluate), [`offer`](Self::offer) and the host's reads overwrite it.
    pub timeline: Timeline<'a>,
    /// The same for lot sizing.
    pub ledger: Ledger<'a>,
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
    pub news: bool,
}
persist!(struct Shortage { job, period, quantity });
persist!(struct Context<'_> { archive, rng, bounds, evaluations, ended, shortage, news } skip { shop, objectives, platform, timeline, ledger });

impl<'a> Context<'a> {
    /// `options` are resolved.
    pub fn carve(shop: Placed<'a, Shop<'a>>, options: &Options, arena: &mut Arena<'a>) -> Self {
        let (timeline, ledger, archive) = Self::carve_arrays(&shop, options, arena);
        Self {
            objectives: options.objectives.clone(),
            platform: Platform::detect(options.back_end),
            timeline,
            ledger,
            archive,
            rng: Rng::new(options.seed),
            bounds: Values::default(),
            evaluations: 0,
            ended: None,
            shortage: None,
            news: false,
            shop,
        }
    }

    /// All that [`carve`](Self::carve) takes from the arena.
    pub fn carve_arrays(
        shop: &Shop,
        options: &Options,
        arena: &mut Arena<'a>,
    ) -> (Timeline<'a>, Ledger<'a>, Archive<'a>) {
        let (timeline, ledger) = (Timeline::carve(shop, arena), Ledger::carve(shop, arena));
        (timeline, ledger, Archive::carve(arena, options, shop.note_count()))
    }

    pub fn prepare(&mut self) -> Result<(), Error> {
        self.shop.prepare()?;
        if !ONLY_PLAIN_FLOW && !self.shop.is(Kind::LotSizing) {
            self.bounds = self.select(&bound::basic(&self.shop));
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
            self.ledger.work(&self.shop)
        } else {
            self.timeline.work(&self.shop)
        }
    }

    fn values_of(&mut self, notes: &[Note]) -> Option<Values> {
        if self.shop.is(Kind::LotSizing) {
            return self.ledger.cost(&self.shop, notes).map(single);
        }
        self.timeline.run(&self.shop, notes, &mut |_| ()).map(|measures| self.select(&measures))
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
        self.news |= self.offer(values, notes) == Verdict::New;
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
        let known = if self.archive.is_ranked() { 1 } else { self.objectives.len() };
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
