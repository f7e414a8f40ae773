//! `auto` for lot sizing. It sweeps the horizon backwards, one *focus* at a time: the periods that
//! lead up to a demand date, which hardly affect the others. The memory holds variants of the best
//! plan that differ only there.
//!
//! ```text
//! construct  a plan by a backward pass. While it has a backlog, anneal round the first deficit, and
//!            now and then try random setup states, which suits tight problems with few periods
//! improvise  after some runs move the focus, and begin the memory anew from the best plan;
//!            take one parent as it is
//! refine     anneal the focus: hot in a visit's first runs, each of which ends in its own order of
//!            the jobs, and cooler in the others. Each sweep anneals for longer
//! ```

use core::mem;

use super::params;
use super::rebuild::{CurrentPlan, MoveParameters};
use crate::arena::Arena;
use crate::harmony::{Cooling, Driver, Engine, Operators, Origin, Rng, single};
use crate::options::Options;
use crate::persist::persist;
use crate::problem::{Cost, JobId, Work};
use crate::schedule::lots::backward::BackwardPass;
use crate::schedule::lots::plan::{clear, fill_random};
use crate::schedule::{Feature, Features, Instance};
use crate::search::lots::{WithLotBounds, offer_plan, offer_states, states_work};
use crate::search::{Built, Context, Support, place};

pub(crate) const SUPPORT: Support = Support::lots(Features::of(&[Feature::Modes]));

#[derive(Default)]
struct LotSearch<'a> {
    plan: CurrentPlan<'a>,
    /// The cost of the plan that the run began with.
    parent_cost: Cost,
    /// The run only adjusts quantities.
    is_fine: bool,
    /// The focus, and the runs that it has had.
    from: usize,
    to: usize,
    runs: usize,
    /// The end of the next focus; 0 when a sweep is over.
    date: usize,
    /// The work of a visit for each slot in its focus; 0 before the first plan.
    effort: Work,
}
persist!(struct LotSearch<'_> { plan, parent_cost, is_fine, from, to, runs, date, effort });

#[cfg_attr(feature = "general", inline(never))]
pub(crate) fn build<'a>(shop: &Instance, options: &Options, arena: &mut Arena<'a>) -> Built<'a> {
    let plan = CurrentPlan::carve(shop, options.is_compact(), arena);
    let operators = LotSearch { plan, ..LotSearch::default() };
    let engine = Engine::carve(options.memory_size(params::MEMORY), shop.note_count(), arena);
    place(WithLotBounds::carve(Driver { operators, engine }, shop, options, arena), arena)
}

/// A run over which the temperature halves so many times: 3/2 stands for 1 / ln 2.
fn cooling(temperature: Cost, halvings: u32, length: Work) -> Cooling {
    Cooling::new(temperature, params::STAGES, (3 * params::STAGES / 2 + 1) / halvings, length)
}

impl LotSearch<'_> {
    /// The runs on one focus. The first sweeps have too little work to share it out.
    fn visit_length(&self, engine: &Engine) -> usize {
        (self.effort / params::RUN_EFFORT).clamp(1, 2 * engine.memory.size() as Work) as usize
    }

    /// A focus has room for every operation, and sometimes spans or passes further dates.
    fn move_focus(&mut self, shop: &Instance, rng: &mut Rng) {
        if self.date == 0 {
            (self.date, self.effort) = (shop.periods, (2 * self.effort).min(params::MOST_EFFORT));
        }
        let (shortest, longest) = params::FOCUS_PERIODS;
        let least = (3 * shop.operation_count() / (2 * shop.machines)).clamp(shortest, longest);
        let is_wide = rng.below(params::WIDE_FOCUS_ONE_IN) == 0;
        let least = if is_wide { least * rng.between(2, 3) } else { least };
        let is_date = |&period: &usize| shop.job_ids().any(|job| shop.demand_of(job, period) > 0);
        let before = (0..self.date.saturating_sub(least)).rev().find(is_date);
        self.to = mem::replace(&mut self.date, before.map_or(0, |period| period + 1));
        self.from = self.date.saturating_sub(rng.between(0, params::FOCUS_OVERLAP));
        self.runs = 0;
    }

    /// The focus is round the first deficit, and temperatures are in units of backlog.
    fn begin_repair(&mut self, shop: &Instance, rng: &mut Rng) -> Cooling {
        let [reach, length, temperature] =
            params::REPAIR_EXPONENTS.map(|(least, most)| rng.between(least, most));
        let deficit = self.plan.first_deficit();
        self.from = deficit.saturating_sub(1 << reach);
        self.to = shop.periods.min(deficit + (1 << reach));
        let (slots, units) = self.plan.load_in(shop, self.from..self.to);
        let temperature = params::LEAST_REPAIR_TEMPERATURE + (units << temperature);
        cooling(temperature, params::HALVINGS[0], (slots as Work + 4) << length)
    }

    fn attempt(&mut self, cx: &mut Context, cooling: &mut Cooling) -> Work {
        let (focus, temperature, is_fine) = (self.from..self.to, cooling.temperature, self.is_fine);
        let parameters = MoveParameters { focus, temperature, is_fine };
        let work = self.plan.attempt(&cx.shop, &parameters, &mut cx.rng);
        cx.evaluations += 1;
        cooling.spend(work);
        work
    }

    /// Writes the plan to the context's scratch, and offers it.
    fn offer(&self, cx: &mut Context) -> Option<Cost> {
        self.plan.space.setups.write(&cx.shop, cx.partial.notes);
        cx.with_scratch(|cx, notes| offer_plan(cx, notes))
    }

    /// The work of copying a plan in or out, and valuing it.
    fn plan_work(&self, cx: &Context) -> Work {
        self.plan.copy_work() + cx.evaluation_work()
    }
}

impl Operators<Context<'_>> for LotSearch<'_> {
    fn prepare(&mut self, cx: &mut Context, _: &mut Engine) {
        self.plan.prepare(&cx.shop);
    }

    fn construct(&mut self, cx: &mut Context, engine: &mut Engine) -> Option<Work> {
        let mut work = 2 * self.plan_work(cx);
        if self.effort == 0 {
            (self.effort, work) = (params::FIRST_EFFORT, work + BackwardPass::work(&cx.shop));
            cx.with_scratch(|cx, notes| {
                clear(notes);
                BackwardPass::new(&cx.shop, &mut cx.plan_evaluator, notes).run(JobId(0));
                self.plan.read(&cx.shop, notes);
            });
        } else if cx.archive.len() > 0 {
            return None;
        } else if self.plan.backlog > 0 && !engine.cooling.is_over() {
            // Random states are tried less often the more work they take.
            if cx.rng.below(2 + (states_work(cx) >> 8).min(1 << 24) as usize) > 0 {
                return Some(self.attempt(cx, &mut engine.cooling));
            }
            cx.with_scratch(|cx, notes| {
                fill_random(&cx.shop, notes, &mut cx.rng);
                offer_states(cx, notes)
            });
            return Some(states_work(cx));
        }
        if self.offer(cx).is_none() {
            engine.cooling = self.begin_repair(&cx.shop, &mut cx.rng);
        }
        Some(work)
    }

    fn improvise(&mut self, cx: &mut Context, engine: &mut Engine, origin: Origin) -> Work {
        let is_first = engine.memory.len() == 0;
        if origin == Origin::Imported && !is_first {
            // An imported plan may be better elsewhere, and yet worse in the focus.
            let own = engine.memory.notes(engine.memory.best(&engine.weights));
            cx.with_scratch(|cx, notes| {
                notes.copy_from_slice(cx.archive.notes(0));
                cx.shop.splice(notes, own, self.from..self.to).then(|| offer_plan(cx, notes))
            });
        }
        self.runs += 1;
        if is_first || self.runs >= self.visit_length(engine) {
            self.move_focus(&cx.shop, &mut cx.rng);
        }
        if origin == Origin::Imported || self.runs == 0 {
            engine.memory.truncate(0);
            engine.remember(cx.archive.notes(0), *cx.archive.values(0));
        }
        let visit = self.visit_length(engine);
        let parent = match origin {
            Origin::Parents([member, _]) if (1..visit - 1).contains(&self.runs) => member,
            _ => engine.memory.best(&engine.weights),
        };
        self.plan.read(&cx.shop, engine.memory.notes(parent));
        self.parent_cost = engine.memory.values(parent)[0];
        let (slots, units) = self.plan.load_in(&cx.shop, self.from..self.to);
        let is_hot = 2 * self.runs < visit && self.effort >= params::RUN_EFFORT / 2;
        // The fewer slots there are, the sooner their order is settled and only quantities are left.
        let is_settled = self.effort > slots as Work * params::FIRST_EFFORT;
        self.is_fine = !is_hot && is_settled && cx.rng.odds(params::FINE_RUNS);
        // A hot run begins at half the cost of holding a lot for a period.
        let level = usize::from(!is_hot) + usize::from(self.is_fine);
        let lot_price = self.plan.unit_price.saturating_mul(units).clamp(4, 1 << 44);
        let length = (slots as Work + 1) * self.effort / visit as Work;
        engine.cooling = cooling((256 * lot_price / 2) >> level, params::HALVINGS[level], length);
        self.plan_work(cx) + engine.memory.insert_work(0)
    }

    fn refine(&mut self, cx: &mut Context, engine: &mut Engine) -> Work {
        if !engine.cooling.is_over() {
            return self.attempt(cx, &mut engine.cooling);
        }
        if let Some(cost) = self.offer(cx) {
            debug_assert_eq!(cost, self.parent_cost + self.plan.change);
            // A plan is large, so it goes to the memory at once and the search keeps no copy.
            engine.remember(cx.partial.notes, single(cost));
        }
        engine.end_run(None);
        self.plan_work(cx) + engine.memory.insert_work(0)
    }

    fn piece_work(&self, cx: &Context, engine: &Engine) -> Work {
        let others = states_work(cx) + 2 * self.plan_work(cx) + engine.memory.insert_work(0);
        (others + cx.archive.offer_work()).max(self.plan.attempt_work(&cx.shop))
    }
}
