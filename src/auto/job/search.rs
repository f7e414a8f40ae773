//! `auto` for the makespan of a job shop (after Peng, Lü and Cheng 2015).
//!
//! A dispatching rule seeds the memory. A harmony is then improvised on the path between two
//! members, refined by tabu search, and offered to a memory that keeps its members apart. The
//! memory and the tabu search's patience grow with each harmony, so no length is planned.

use super::bound::JobShopBounds;
use super::dispatch::NonDelayDispatcher;
use super::elite::Elite;
use super::graph::DisjunctiveGraph;
use super::relink::{PATH_STEPS, PathRelinker};
use super::routes::{JobRoutes, Ticks};
use super::tabu::TabuSearch;
use crate::arena::Arena;
use crate::harmony::sequence::two_places;
use crate::harmony::{Note, single};
use crate::options::{MEMORY_SIZE, Options};
use crate::persist::persist;
use crate::problem::{Kind, Objective, Work};
use crate::schedule::{Feature, Features, Instance};
use crate::search::{Built, Context, Search, Support, place};

pub(crate) const SUPPORT: Support = Support::makespan(
    &[Kind::JobShop],
    Features::of(&[Feature::Releases, Feature::ReadyTimes, Feature::Modes]),
);

/// A tabu search ends after this many moves without a better schedule,
const FIRST_PATIENCE: u32 = 600;
/// and this many more for each harmony before it.
const PATIENCE_GROWTH: u32 = 25;
/// One harmony in this many sets out towards a random schedule, not another member.
const STRANGERS: usize = 32;

#[derive(Clone, Copy, PartialEq)]
enum Phase {
    Improvise,
    Dispatch,
    Load,
    Bound,
    Refine,
    Compare,
}
persist! { enum Phase { Improvise, Dispatch, Load, Bound, Refine, Compare } }

struct Auto<'a> {
    routes: JobRoutes<'a>,
    graph: DisjunctiveGraph<'a>,
    dispatcher: NonDelayDispatcher<'a>,
    bounds: JobShopBounds<'a>,
    tabu: TabuSearch<'a>,
    relinker: PathRelinker<'a>,
    elite: Elite<'a>,
    /// The harmony in hand: as improvised, and then the best of its tabu search.
    trial: &'a mut [Note],
    /// Scratch: a random schedule.
    stranger: &'a mut [Note],
    phase: Phase,
    patience: u32,
}
persist!(struct Auto<'_> { graph, dispatcher, bounds, tabu, elite, trial, phase, patience } skip { routes, relinker, stranger });

pub(crate) fn build<'a>(
    shop: &Instance<'a>,
    options: &Options,
    arena: &mut Arena<'a>,
) -> Built<'a> {
    // A very large shop never gets to fill many seats.
    let roomy = (4_000_000 / shop.note_count() as u32).clamp(8, 32);
    let size = options.get_or(&MEMORY_SIZE, if options.compact { 8 } else { roomy }) as usize;
    let auto = Auto {
        routes: JobRoutes::carve(shop, arena),
        graph: DisjunctiveGraph::carve(shop, arena),
        dispatcher: NonDelayDispatcher::carve(shop, arena),
        bounds: JobShopBounds::carve(shop, arena),
        tabu: TabuSearch::carve(shop, options.compact, arena),
        relinker: PathRelinker::carve(shop, arena),
        elite: Elite::carve(arena, size, shop.note_count()),
        trial: arena.take(shop.note_count()),
        stranger: arena.take(shop.note_count()),
        phase: Phase::Dispatch,
        patience: FIRST_PATIENCE,
    };
    place(auto, arena)
}

impl Search for Auto<'_> {
    fn prepare(&mut self, cx: &mut Context) {
        self.routes.prepare(&cx.shop);
        self.bounds.prepare(&cx.shop, &self.routes);
        self.dispatcher.begin(&cx.shop, false);
    }

    fn advance(&mut self, cx: &mut Context) -> Work {
        match self.phase {
            Phase::Improvise => self.improvise(cx),
            Phase::Dispatch => self.dispatch(cx),
            Phase::Load => self.load(cx),
            Phase::Bound => self.bound(cx),
            Phase::Refine => self.refine(cx),
            Phase::Compare => self.compare(cx),
        }
    }

    fn piece_work(&self, cx: &Context) -> Work {
        let refining = TabuSearch::step_work(&cx.shop, &self.graph) + self.graph.size();
        (refining + cx.archive.offer_work())
            .max(2 * PathRelinker::work(&cx.shop))
            .max(self.elite.offer_work())
            .max(NonDelayDispatcher::piece_work(&cx.shop))
            .max(self.bounds.piece_work(&cx.shop))
    }
}

impl Auto<'_> {
    fn improvise(&mut self, cx: &mut Context) -> Work {
        let (shop, rng, memory) = (&cx.shop, &mut cx.rng, self.elite.memory());
        self.phase = Phase::Load;
        if core::mem::take(&mut cx.imported) {
            self.trial.copy_from_slice(cx.archive.notes(0));
        } else if self.elite.wants_seeds() {
            self.dispatcher.begin(shop, true);
            self.phase = Phase::Dispatch;
        } else {
            let (origin, guide) = two_places(memory.len(), rng);
            let (guide, way) = if origin == guide || rng.below(STRANGERS) == 0 {
                shop.fill_random(self.stranger, rng);
                (&*self.stranger, rng.between(1, PATH_STEPS / 4))
            } else {
                (memory.notes(guide), rng.between(PATH_STEPS * 3 / 8, PATH_STEPS / 2))
            };
            let ends = [memory.notes(origin), guide];
            self.relinker.relink(shop, &mut self.routes, ends, way, rng, self.trial);
        }
        2 * PathRelinker::work(shop)
    }

    fn dispatch(&mut self, cx: &mut Context) -> Work {
        let work = self.dispatcher.advance(&cx.shop, &self.routes, &mut cx.rng, self.trial);
        if self.dispatcher.is_done(&cx.shop) {
            self.phase = Phase::Load;
        }
        work
    }

    fn load(&mut self, cx: &mut Context) -> Work {
        let work = self.graph.load(&cx.shop, &mut self.routes, self.trial);
        cx.evaluations += 1;
        cx.offer(single(self.graph.makespan.into()), self.trial);
        self.tabu.begin(&self.graph);
        self.phase = if self.bounds.is_done(&cx.shop) { Phase::Refine } else { Phase::Bound };
        work
    }

    fn bound(&mut self, cx: &mut Context) -> Work {
        let known = cx.bounds[0] as Ticks;
        let (bound, work) = self.bounds.advance(&cx.shop, &self.routes, &self.graph, known);
        cx.raise_bound(Objective::Makespan, bound.into());
        if self.bounds.is_done(&cx.shop) {
            // A warm start takes the place of the dispatched schedule.
            self.phase = if cx.imported { Phase::Improvise } else { Phase::Refine };
        }
        work
    }

    fn refine(&mut self, cx: &mut Context) -> Work {
        let prices = &*self.bounds.prices;
        let (valued, mut work) =
            self.tabu.step(&cx.shop, &self.routes, prices, &mut self.graph, &mut cx.rng);
        cx.evaluations += u64::from(valued);
        if self.tabu.stalled == 0 {
            work += self.graph.save(&self.routes, self.trial);
            cx.offer(single(self.tabu.best.into()), self.trial);
        } else if self.tabu.stalled >= self.patience {
            self.phase = Phase::Compare;
        }
        work
    }

    /// Measures the harmony against one more member, or at last offers it to them.
    fn compare(&mut self, cx: &mut Context) -> Work {
        if let Some(member) = self.elite.unmeasured() {
            let distance = self.relinker.distance(&cx.shop, &mut self.routes, [self.trial, member]);
            self.elite.note_distance(distance);
            return PathRelinker::work(&cx.shop);
        }
        self.patience = self.patience.saturating_add(PATIENCE_GROWTH);
        self.phase = Phase::Improvise;
        self.elite.offer(self.trial, self.tabu.best.into())
    }
}
