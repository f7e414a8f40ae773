//! `auto` for the makespan of a job shop (after Peng, Lü and Cheng 2015).
//!
//! ```text
//! construct  a schedule by a dispatching rule, then the lower bounds and the machines' prices
//! seed       the same rule with noise
//! improvise  go nearly half way along a path from one parent to the other, or towards a random schedule
//! refine     tabu search, until it has stalled for a number of moves that grows with each run
//! ```

use super::bound::JobShopBounds;
use super::dispatch::NonDelayDispatcher;
use super::graph::DisjunctiveGraph;
use super::moves::CriticalPathScan;
use super::params;
use super::relink::{PATH_STEPS, PathRelinker};
use super::tabu::TabuSearch;
use crate::arena::Arena;
use crate::harmony::{Driver, Engine, Note, Operators, Origin, Seeding, single};
use crate::options::Options;
use crate::persist::persist;
use crate::problem::{Cost, Kind, Work};
use crate::schedule::Feature::{Modes, ReadyTimes, Releases};
use crate::schedule::{Features, Instance};
use crate::search::{Built, Context, Support, place};

pub const SUPPORT: Support =
    Support::makespan(&[Kind::JobShop], Features::of(&[Releases, ReadyTimes, Modes]));

#[derive(Clone, Copy, PartialEq)]
enum JobShopStep {
    Dispatch,
    Load,
    Tabu,
}
persist! { enum JobShopStep { Dispatch, Load, Tabu } }

struct JobShopSearch<'a> {
    graph: DisjunctiveGraph<'a>,
    dispatcher: NonDelayDispatcher<'a>,
    bounds: JobShopBounds<'a>,
    tabu: TabuSearch<'a>,
    relinker: PathRelinker<'a>,
    /// The current harmony: as improvised, and then the best of its tabu search.
    trial: &'a mut [Note],
    /// Scratch: a random solution.
    random: &'a mut [Note],
    step: JobShopStep,
    patience: u32,
}
persist!(struct JobShopSearch<'_> { graph, dispatcher, bounds, tabu, trial, step, patience } skip { relinker, random });

pub fn build<'a>(shop: &Instance<'a>, options: &Options, arena: &mut Arena<'a>) -> Built<'a> {
    let (width, (least, most)) = (shop.note_count(), params::MEMORY);
    let size = (params::MEMORY_NOTES / width as u32).clamp(least, most);
    let operators = JobShopSearch {
        graph: DisjunctiveGraph::carve(shop, arena),
        dispatcher: NonDelayDispatcher::carve(shop, arena),
        bounds: JobShopBounds::carve(shop, arena),
        tabu: TabuSearch::carve(shop, options.compact, arena),
        relinker: PathRelinker::carve(shop, arena),
        trial: arena.take(width),
        random: arena.take(width),
        step: JobShopStep::Dispatch,
        patience: params::FIRST_PATIENCE,
    };
    let engine = Engine::carve(options.memory_size([size, least]), width, arena);
    place(Driver { operators, engine }, arena)
}

impl Operators<Context<'_>> for JobShopSearch<'_> {
    const SEEDING: Option<Seeding> = Some(params::SEEDING);

    fn prepare(&mut self, cx: &mut Context, _: &mut Engine) {
        self.graph.routes.prepare(&cx.shop);
        self.bounds.prepare(&cx.shop, &self.graph.routes);
        self.dispatcher.begin(&cx.shop, false);
    }

    /// The bounds read the machines' operations from the graph, so a schedule is loaded first.
    fn construct(&mut self, cx: &mut Context, engine: &mut Engine) -> Option<Work> {
        match self.step {
            _ if self.bounds.is_done(&cx.shop) => None,
            JobShopStep::Tabu => Some(self.bounds.advance(cx, &self.graph)),
            _ => Some(self.refine(cx, engine)),
        }
    }

    fn improvise(&mut self, cx: &mut Context, engine: &mut Engine, origin: Origin) -> Work {
        self.step = if origin == Origin::Seed { JobShopStep::Dispatch } else { JobShopStep::Load };
        match origin {
            Origin::First | Origin::Imported => self.trial.copy_from_slice(cx.archive.notes(0)),
            Origin::Seed => self.dispatcher.begin(&cx.shop, true),
            Origin::Parents([first, second]) => {
                let mut ends = [engine.memory.notes(first), engine.memory.notes(second)];
                let mut range = params::RELINKED_EIGHTHS;
                if first == second || cx.rng.below(params::RANDOM_GUIDES) == 0 {
                    cx.shop.fill_random(self.random, &mut cx.rng);
                    (ends[1], range) = (&*self.random, params::RANDOM_EIGHTHS);
                }
                let [least, most] = range.map(|eighths| (PATH_STEPS * eighths / 8).max(1));
                let steps = cx.rng.between(least, most);
                self.relinker.relink(cx, &mut self.graph.routes, ends, steps, self.trial);
            }
        }
        2 * PathRelinker::work(&cx.shop)
    }

    fn refine(&mut self, cx: &mut Context, engine: &mut Engine) -> Work {
        if self.step == JobShopStep::Dispatch {
            let work = self.dispatcher.advance(cx, &self.graph.routes, self.trial);
            if self.dispatcher.is_done(&cx.shop) {
                self.step = JobShopStep::Load;
            }
            return work;
        } else if self.step == JobShopStep::Load {
            let work = self.graph.load(&cx.shop, self.trial);
            (self.step, cx.evaluations) = (JobShopStep::Tabu, cx.evaluations + 1);
            cx.offer(single(self.graph.makespan.into()), self.trial);
            self.tabu.begin(&self.graph);
            return work;
        }
        let mut work = self.tabu.step(cx, &mut self.graph, self.bounds.prices);
        if self.tabu.stalled == 0 {
            work += self.graph.save(self.trial);
            cx.offer(single(self.tabu.best.into()), self.trial);
        } else if self.tabu.stalled >= self.patience {
            self.patience = self.patience.saturating_add(params::PATIENCE_GROWTH);
            engine.end_run(Some(single(self.tabu.best.into())));
        }
        work
    }

    fn harmony(&self) -> &[Note] {
        self.trial
    }

    fn distance(&mut self, cx: &mut Context, member: &[Note]) -> (Cost, Work) {
        let pair = [&*self.trial, member];
        let distance = self.relinker.distance(&cx.shop, &mut self.graph.routes, pair);
        (distance.into(), PathRelinker::work(&cx.shop))
    }

    fn piece_work(&self, cx: &Context, _: &Engine) -> Work {
        let refining = CriticalPathScan::most_work(&cx.shop, &self.graph) + self.graph.move_work();
        (refining + cx.archive.offer_work())
            .max(2 * PathRelinker::work(&cx.shop))
            .max(NonDelayDispatcher::piece_work(&cx.shop))
            .max(self.bounds.piece_work(&cx.shop))
    }
}
