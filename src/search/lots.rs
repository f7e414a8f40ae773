//! Lot-sizing methods.

use super::{Context, Search, Stop};
use crate::arena::Arena;
use crate::bound::lot_cost::LotRelaxation;
use crate::bound::lot_shortage::ShortageProof;
use crate::harmony::{Note, single};
use crate::options::Options;
use crate::persist::persist;
use crate::problem::limits::MAX_COST;
use crate::problem::{Cost, JobId, Objective, Shortage, Work};
use crate::schedule::Instance;
use crate::schedule::lots::backward::BackwardPass;

/// Above the cost of any plan. A plan with a shortage is valued at this, plus what it lacks.
pub(crate) const SHORT: Cost = MAX_COST / 2;

/// A search that counts first whether a plan can exist, and gives a little of its work to the bound.
pub(crate) struct Bounded<'a, S> {
    search: S,
    tally: ShortageProof<'a>,
    relaxation: LotRelaxation<'a>,
    unit_price: Cost,
    /// The search's work until the next round of the bound.
    pause: Work,
}
persist!(impl[S: Search] struct Bounded<'_, S> { search, relaxation, pause } skip { tally, unit_price });

impl<'a, S> Bounded<'a, S> {
    pub fn carve(search: S, shop: &Instance, options: &Options, arena: &mut Arena<'a>) -> Self {
        let relaxation = LotRelaxation::carve(shop, !options.compact, arena);
        Self {
            search,
            tally: ShortageProof::carve(shop, arena),
            relaxation,
            unit_price: 0,
            pause: 0,
        }
    }
}

impl<S: Search> Search for Bounded<'_, S> {
    fn prepare(&mut self, cx: &mut Context) {
        self.unit_price = cx.shop.unit_price();
        self.relaxation.prepare(&cx.shop);
        self.search.prepare(cx);
    }

    fn advance(&mut self, cx: &mut Context) -> Work {
        if self.pause > 0 || self.relaxation.is_done() {
            let work = self.search.advance(cx);
            self.pause = self.pause.saturating_sub(work);
            return work;
        }
        let mut work = LotRelaxation::work(&cx.shop);
        self.pause = 16 * work;
        if self.relaxation.rounds == 0 {
            work += ShortageProof::work(&cx.shop);
            if let Some(shortage) = self.tally.first_shortage(&cx.shop) {
                (cx.shortage, cx.ended) = (Some(shortage), Some(Stop::Infeasible));
                return work;
            }
        }
        let bound = self.relaxation.round(&cx.shop, self.unit_price);
        cx.raise_bound(Objective::Cost, bound);
        work
    }

    fn piece_work(&self, cx: &Context) -> Work {
        self.search
            .piece_work(cx)
            .max(ShortageProof::work(&cx.shop) + LotRelaxation::work(&cx.shop))
    }
}

/// Offers a feasible plan and returns its cost. Otherwise keeps its shortage if that is the nearest
/// so far: the latest, and then the smallest.
pub(crate) fn judge(cx: &mut Context, notes: &[Note]) -> Option<Cost> {
    cx.evaluations += 1;
    let account = cx.plan_evaluator.run(&cx.shop, notes, &mut []);
    if account.is_feasible {
        cx.offer(single(account.cost.total()), notes);
        return Some(account.cost.total());
    }
    let nearness = |shortage: Option<Shortage>| shortage.map(|it| (it.period, -it.quantity));
    if nearness(account.shortage) > nearness(cx.shortage) {
        cx.shortage = account.shortage;
    }
    None
}

/// Sizes the lots for the setup states in `notes` by a backward pass, and [judges](judge) the plan.
/// One with a shortage is valued above [`SHORT`].
pub(crate) fn judge_states(cx: &mut Context, notes: &mut [Note]) -> Cost {
    let first = JobId::new(cx.rng.below(cx.shop.jobs));
    let unmade = BackwardPass::new(&cx.shop, &mut cx.plan_evaluator, notes).run(first);
    judge(cx, notes).unwrap_or(SHORT + unmade)
}

/// The work of drawing setup states and of [`judge_states`].
pub(crate) fn states_work(cx: &Context) -> Work {
    cx.evaluation_work() + BackwardPass::work(&cx.shop) + 3 * cx.shop.note_count() as Work
}
