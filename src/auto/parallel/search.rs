//! `auto` for the makespan of parallel machines.
//!
//! ```text
//! construct  a schedule by greedy insertion, and a price for each job on each machine
//! bound      load and energy bounds; with resources, their final weights renew the prices
//! improvise  keep some machines of one parent and the rest of the other; with resources, more
//!            often a one-point crossover of the orders
//! refine     anneal towards a makespan one below the best known: balance the machines, and with
//!            resources then pack an assignment that could win, or only pack
//! ```

use super::balancer::Balancer;
use super::bound::ParallelBounds;
use super::run::AnnealingRun;
use super::{AnnealingContext, ModePrices, params};
use crate::arena::Arena;
use crate::harmony::{Driver, Engine, Note, Operators, Origin};
use crate::options::Options;
use crate::persist::persist;
use crate::problem::{Kind, Objective, Time, Work};
use crate::schedule::Feature::{
    Calendars, Modes, ReadyTimes, Releases, Resources, Setups, Started,
};
use crate::schedule::{Features, Instance, RULED_KERNELS, WorkingTime};
use crate::search::{Built, Context, Support, place};

const RULES: Features = Features::of(&[Releases, ReadyTimes, Setups, Modes]);
const BALANCING: Support =
    Support::makespan(&[Kind::Parallel], RULES.and_if_ruled(&[Calendars, Started]));
const PACKING: Support = Support::makespan(
    &[Kind::Parallel],
    Features::of(&[Releases, ReadyTimes, Setups, Modes, Resources]),
);

#[inline(always)]
pub(crate) fn supports(shop: &Instance, options: &Options) -> bool {
    let is_open = || WorkingTime::supports(shop) && shop.open_operations() > 0;
    let covers = PACKING.covers(shop, options)
        || (RULED_KERNELS && BALANCING.covers(shop, options) && is_open());
    covers && shop.has_plain_kept_setups()
}

struct ParallelSearch<'a> {
    prices: ModePrices<'a>,
    bounds: ParallelBounds<'a>,
    run: AnnealingRun<'a>,
    is_constructed: bool,
    /// The least makespan that a run has reached. Beyond the calendar's reach the decoder may disagree.
    reached: Time,
}
persist!(struct ParallelSearch<'_> { prices, bounds, run, is_constructed, reached });

#[cfg_attr(feature = "general", inline(never))]
pub(crate) fn build<'a>(shop: &Instance, options: &Options, arena: &mut Arena<'a>) -> Built<'a> {
    let (prices, bounds) = (ModePrices::carve(shop, arena), ParallelBounds::carve(shop, arena));
    let run = AnnealingRun::carve(shop, options.is_compact(), arena);
    let operators =
        ParallelSearch { prices, bounds, run, is_constructed: false, reached: Time::MAX };
    let engine = Engine::carve(options.memory_size(params::MEMORY), shop.note_count(), arena);
    place(Driver { operators, engine }, arena)
}

impl ParallelSearch<'_> {
    fn working(&self) -> &WorkingTime<'_> {
        &self.run.balancer.sequences.working
    }

    fn best(&self, cx: &Context) -> Time {
        self.working().of(cx.archive.best() as Time).min(self.reached)
    }
}

impl Operators<Context<'_>> for ParallelSearch<'_> {
    fn prepare(&mut self, cx: &mut Context, _: &mut Engine) {
        self.run.balancer.sequences.prepare(&cx.shop);
        self.bounds.prepare(&cx.shop);
    }

    fn construct(&mut self, cx: &mut Context, _: &mut Engine) -> Option<Work> {
        if !core::mem::replace(&mut self.is_constructed, true) {
            self.run.balancer.construct(&cx.shop, self.run.trial);
            cx.evaluate_and_offer(self.run.trial);
            return Some(Balancer::construction_work(&cx.shop) + cx.evaluation_work());
        } else if self.prices.are_ready() {
            return None;
        }
        self.prices.rank_next(&cx.shop, self.bounds.weights);
        Some(ModePrices::work(&cx.shop))
    }

    fn improvise(&mut self, cx: &mut Context, engine: &mut Engine, origin: Origin) -> Work {
        let annealing = &mut AnnealingContext::new(cx, &self.prices, self.best(cx), 0);
        match origin {
            Origin::Parents(parents) => self.run.recombine(annealing, engine, parents),
            _ => self.run.resume(annealing, engine),
        }
        annealing.work
    }

    fn refine(&mut self, cx: &mut Context, engine: &mut Engine) -> Work {
        let mut annealing =
            AnnealingContext::new(cx, &self.prices, self.best(cx), engine.cooling.temperature);
        let is_best = self.run.advance(&mut annealing, engine);
        let AnnealingContext { best, work, evaluations, .. } = annealing;
        cx.evaluations += evaluations;
        if !is_best {
            return work;
        }
        cx.evaluate_and_offer(self.run.trial);
        debug_assert!(
            self.best(cx) < best || best > self.working().reach || cx.meets_bounds(),
            "a predicted makespan is too low"
        );
        self.reached = best - 1;
        work + cx.evaluation_work()
    }

    fn harmony(&self) -> &[Note] {
        self.run.trial
    }

    fn bound_share(&self, cx: &Context, _: &Engine) -> Option<u32> {
        (!self.bounds.are_final(&cx.shop)).then_some(params::BOUND_SHARE)
    }

    fn bound(&mut self, cx: &mut Context, engine: &mut Engine) -> Work {
        let (bound, work) = self.bounds.advance(cx, &self.run.balancer.sequences.working);
        cx.raise_bound(Objective::Makespan, bound);
        // The final weights show the bottleneck. The members' scores are in the old prices.
        if cx.shop.has(Resources) && self.bounds.are_final(&cx.shop) {
            self.prices.reset();
            engine.restart();
        }
        work
    }

    fn piece_work(&self, cx: &Context, engine: &Engine) -> Work {
        let (shop, annealing) = (&cx.shop, self.run.work(&cx.shop) + engine.memory.insert_work(0));
        let others = Balancer::construction_work(shop).max(ModePrices::work(shop));
        annealing.max(others).max(ParallelBounds::work(shop) + self.working().capacity() as Work)
            + cx.evaluation_work()
            + cx.archive.offer_work()
    }
}
