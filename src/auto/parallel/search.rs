//! `auto` for the makespan of parallel machines: a first schedule, then rounds of harmony search,
//! with the lower bounds worked out in between.

use super::balancer::Balancer;
use super::bound::ParallelBounds;
use super::context::AnnealingContext;
use super::prices::ModePrices;
use super::round::Round;
use crate::arena::Arena;
use crate::options::Options;
use crate::persist::persist;
use crate::problem::{Kind, Objective, Time, Work};
use crate::schedule::{Feature, Features, Instance};
use crate::search::{Built, Context, Search, Support, place};

pub(crate) const SUPPORT: Support = Support::makespan(
    &[Kind::Parallel],
    Features::of(&[
        Feature::Releases,
        Feature::ReadyTimes,
        Feature::Setups,
        Feature::Modes,
        Feature::Resources,
    ]),
);

/// The bounds get one part in this many of the work, until they are final.
const BOUND_SHARE: Work = 3;

struct Auto<'a> {
    prices: ModePrices<'a>,
    bounds: ParallelBounds<'a>,
    round: Round<'a>,
    spent: Work,
    spent_on_bounds: Work,
}
persist!(struct Auto<'_> { prices, bounds, round, spent, spent_on_bounds });

pub(crate) fn build<'a>(
    shop: &Instance<'a>,
    options: &Options,
    arena: &mut Arena<'a>,
) -> Built<'a> {
    let (prices, bounds) = (ModePrices::carve(shop, arena), ParallelBounds::carve(shop, arena));
    let round = Round::carve(shop, options, arena);
    place(Auto { prices, bounds, round, spent: 0, spent_on_bounds: 0 }, arena)
}

impl Search for Auto<'_> {
    fn prepare(&mut self, cx: &mut Context) {
        self.round.prepare(&cx.shop);
        self.bounds.prepare(&cx.shop);
    }

    fn advance(&mut self, cx: &mut Context) -> Work {
        let work = if self.spent == 0 {
            self.round.construct(&cx.shop);
            Balancer::construction_work(&cx.shop) + self.offer(cx)
        } else if !self.prices.are_ready() {
            self.prices.rank_next(&cx.shop, self.bounds.weights);
            ModePrices::work(&cx.shop)
        } else if !self.bounds.are_final(&cx.shop)
            && self.spent_on_bounds * BOUND_SHARE <= self.spent
        {
            self.bound(cx)
        } else {
            self.search(cx)
        };
        self.spent += work;
        work
    }

    fn piece_work(&self, cx: &Context) -> Work {
        let shop = &cx.shop;
        let pieces = [
            Balancer::construction_work(shop),
            ModePrices::work(shop),
            ParallelBounds::work(shop),
            self.round.work(shop),
        ];
        pieces.into_iter().fold(0, Work::max) + cx.evaluation_work() + cx.archive.offer_work()
    }
}

impl Auto<'_> {
    fn bound(&mut self, cx: &mut Context) -> Work {
        let (bound, work) = self.bounds.advance(&cx.shop, cx.bounds[0]);
        cx.raise_bound(Objective::Makespan, bound);
        self.spent_on_bounds += work;
        // The final weights show what the bottleneck is, so everything is priced anew.
        if cx.shop.has(Feature::Resources) && self.bounds.are_final(&cx.shop) {
            self.prices.reset();
            self.round.forget();
        }
        work
    }

    fn search(&mut self, cx: &mut Context) -> Work {
        let (shop, prices, rng) = (&cx.shop, &self.prices, &mut cx.rng);
        let temperature = self.round.temperature();
        let walk =
            &mut AnnealingContext { shop, prices, rng, temperature, work: 0, evaluations: 0 };
        let best = cx.archive.best() as Time;
        let mut found = false;
        if !self.round.is_over() {
            found = self.round.advance(walk, best);
        } else if core::mem::take(&mut cx.imported) || self.round.lacks_memory() {
            self.round.resume(walk, cx.archive.notes(0), best, self.spent);
        } else {
            self.round.improvise(walk, cx.bounds[0] as Time..best, self.spent);
        }
        cx.evaluations += walk.evaluations;
        let mut work = walk.work;
        if found {
            work += self.offer(cx);
            debug_assert!(cx.archive.best() < best.into(), "a predicted makespan is too low");
        }
        work
    }

    fn offer(&mut self, cx: &mut Context) -> Work {
        if let Some(values) = cx.evaluate(self.round.trial()) {
            cx.offer(values, self.round.trial());
        }
        cx.evaluation_work()
    }
}
