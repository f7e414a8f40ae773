//! What every search for a lot-sizing plan shares: its bounds, and how a plan is offered.

use super::{Context, Search, Stop};
use crate::arena::Arena;
use crate::bound::lot_cost::LotRelaxation;
use crate::bound::lot_shortage::ShortageProof;
use crate::harmony::{Note, Shares, single};
use crate::options::Options;
use crate::persist::persist;
use crate::problem::limits::MAX_COST;
use crate::problem::{Cost, JobId, Objective, Shortage, Work};
use crate::schedule::Instance;
use crate::schedule::lots::backward::BackwardPass;

/// Above the cost of any plan. A plan with a shortage is valued at this, plus what it lacks.
pub(crate) const SHORT: Cost = MAX_COST / 2;

const BOUND: usize = 0;
const SEARCH: usize = 1;
/// Their shares of work.
const SHARES: [u32; 2] = [1, 16];

/// A search that counts first whether a plan can exist, and gives a little of its work to the bound.
pub(crate) struct WithLotBounds<'a, S> {
    search: S,
    shortage_proof: ShortageProof<'a>,
    relaxation: LotRelaxation<'a>,
    unit_price: Cost,
    shares: Shares<2>,
}
persist!(impl[S: Search] struct WithLotBounds<'_, S> { search, relaxation, shares } skip { shortage_proof, unit_price });

impl<'a, S> WithLotBounds<'a, S> {
    pub fn carve(search: S, shop: &Instance, options: &Options, arena: &mut Arena<'a>) -> Self {
        let relaxation = LotRelaxation::carve(shop, !options.is_compact(), arena);
        let shortage_proof = ShortageProof::carve(shop, arena);
        Self { search, shortage_proof, relaxation, unit_price: 0, shares: Shares::new(SHARES) }
    }
}

impl<S: Search> Search for WithLotBounds<'_, S> {
    fn prepare(&mut self, cx: &mut Context) {
        self.unit_price = cx.shop.unit_price();
        self.relaxation.prepare(&cx.shop);
        self.search.prepare(cx);
    }

    fn advance(&mut self, cx: &mut Context) -> Work {
        if self.shares.next() == SEARCH || self.relaxation.is_done() {
            let work = self.search.advance(cx);
            self.shares.charge(SEARCH, work);
            return work;
        }
        let mut work = LotRelaxation::work(&cx.shop);
        self.shares.charge(BOUND, work);
        if self.relaxation.rounds == 0 {
            work += ShortageProof::work(&cx.shop);
            if let Some(shortage) = self.shortage_proof.first_shortage(&cx.shop) {
                (cx.shortage, cx.ended) = (Some(shortage), Some(Stop::Infeasible));
                return work;
            }
        }
        let bound = self.relaxation.round(&cx.shop, self.unit_price);
        cx.raise_bound(Objective::Cost, bound);
        work
    }

    fn piece_work(&self, cx: &Context) -> Work {
        let bounds = ShortageProof::work(&cx.shop) + LotRelaxation::work(&cx.shop);
        self.search.piece_work(cx).max(bounds)
    }
}

/// Offers a feasible plan and returns its cost. Otherwise keeps its shortage if that is the nearest
/// so far: the latest, and then the smallest.
pub(crate) fn offer_plan(cx: &mut Context, notes: &[Note]) -> Option<Cost> {
    cx.evaluations += 1;
    let evaluation = cx.plan_evaluator.run(&cx.shop, notes, &mut []);
    if evaluation.is_feasible {
        cx.offer(single(evaluation.cost.total()), notes);
        return Some(evaluation.cost.total());
    }
    let nearness = |shortage: Option<Shortage>| shortage.map(|it| (it.period, -it.quantity));
    if nearness(evaluation.shortage) > nearness(cx.shortage) {
        cx.shortage = evaluation.shortage;
    }
    None
}

/// Sizes the lots for the setup states in `notes` by a backward pass, and offers the plan.
/// One with a shortage is valued above [`SHORT`].
pub(crate) fn offer_states(cx: &mut Context, notes: &mut [Note]) -> Cost {
    let first = JobId::new(cx.rng.below(cx.shop.jobs));
    let unmade = BackwardPass::new(&cx.shop, &mut cx.plan_evaluator, notes).run(first);
    offer_plan(cx, notes).unwrap_or(SHORT + unmade)
}

/// The work of drawing setup states and of [`offer_states`].
pub(crate) fn states_work(cx: &Context) -> Work {
    cx.evaluation_work() + BackwardPass::work(&cx.shop) + 3 * cx.shop.note_count() as Work
}
