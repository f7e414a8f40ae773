//! `auto` for the makespan of a job shop (after Peng, Lü and Cheng 2015).
//!
//! ```text
//! construct  a schedule by a dispatching rule, then the lower bounds and the machines' prices
//! seed       in a large shop, alternating passes; in a hybrid flow shop, an annealed order of the jobs;
//!            otherwise the same rule with noise
//! improvise  go nearly half way along a path from one parent to the other, or towards a random schedule
//! refine     tabu search, until it has stalled for a number of moves that grows with each run
//! ```

use super::bound::JobShopBounds;
use super::dispatch::NonDelayDispatcher;
use super::graph::DisjunctiveGraph;
use super::moves::CriticalPathScan;
use super::params;
use super::passes::AlternatingPasses;
use super::relink::{PATH_STEPS, PathRelinker};
use super::stages::StageAnnealing;
use super::tabu::TabuSearch;
use crate::arena::Arena;
use crate::harmony::{Driver, Engine, Note, Operators, Origin, Seeding, single};
use crate::options::Options;
use crate::persist::persist;
use crate::problem::{Cost, Kind, Time, Work};
use crate::schedule::Feature::{Calendars, Modes, ReadyTimes, Releases, Setups, Started};
use crate::schedule::{Features, Instance, WorkingTime};
use crate::search::{Built, Context, FullPart, Support, place};

const SUPPORT: Support = Support::makespan(
    &[Kind::JobShop],
    Features::of(&[Releases, ReadyTimes, Modes]).and_if_ruled(&[Setups, Calendars, Started]),
);

#[inline(always)]
pub fn supports(shop: &Instance, options: &Options) -> bool {
    SUPPORT.covers(shop, options) && WorkingTime::supports(shop) && shop.open_operations() > 0
}

#[derive(Clone, Copy, PartialEq)]
enum JobShopStep {
    Dispatch,
    Alternate,
    Anneal,
    Load,
    Tabu,
}
persist! { enum JobShopStep { Dispatch, Alternate, Anneal, Load, Tabu } }

struct JobShopSearch<'a> {
    graph: DisjunctiveGraph<'a>,
    dispatcher: NonDelayDispatcher<'a>,
    passes: FullPart<'a, AlternatingPasses<'a>>,
    stages: FullPart<'a, StageAnnealing<'a>>,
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
persist!(struct JobShopSearch<'_> { graph, dispatcher, passes, stages, bounds, tabu, trial, step, patience } skip { relinker, random });

#[cfg_attr(feature = "general", inline(never))]
pub fn build<'a>(shop: &Instance<'a>, options: &Options, arena: &mut Arena<'a>) -> Built<'a> {
    let (width, (least, most)) = (shop.note_count(), params::MEMORY);
    let size = (params::MEMORY_NOTES / width as u32).clamp(least, most);
    let operators = JobShopSearch {
        graph: DisjunctiveGraph::carve(shop, options.is_compact(), arena),
        dispatcher: NonDelayDispatcher::carve(shop, arena),
        passes: FullPart::carve(
            !options.is_compact() && AlternatingPasses::suits(shop),
            arena,
            |arena| AlternatingPasses::carve(shop, arena),
        ),
        stages: FullPart::carve(
            !options.is_compact() && StageAnnealing::may_suit(shop),
            arena,
            |arena| StageAnnealing::carve(shop, arena),
        ),
        bounds: JobShopBounds::carve(shop, arena),
        tabu: TabuSearch::carve(shop, options.is_compact(), arena),
        relinker: PathRelinker::carve(shop, arena),
        trial: arena.take(width),
        random: arena.take(width),
        step: JobShopStep::Dispatch,
        patience: params::FIRST_PATIENCE,
    };
    let engine = Engine::carve(options.memory_size([size, least]), width, arena);
    place(Driver { operators, engine }, arena)
}

impl JobShopSearch<'_> {
    /// Makes the trial the tabu search's schedule, and offers it.
    fn load(&mut self, cx: &mut Context) -> Work {
        cx.evaluations += 1;
        self.graph.load(&cx.shop, self.trial) + self.tabu.begin(&mut self.graph) + self.offer(cx)
    }

    fn offer(&self, cx: &mut Context) -> Work {
        cx.offer_makespan(&self.graph.rules.working, self.tabu.best as Time, self.trial)
    }
}

impl Operators<Context<'_>> for JobShopSearch<'_> {
    const SEEDING: Option<Seeding> = Some(params::SEEDING);

    fn prepare(&mut self, cx: &mut Context, _: &mut Engine) {
        self.graph.prepare(&cx.shop);
        self.stages.get_mut().into_iter().for_each(|stages| stages.prepare(&cx.shop));
        self.passes.get_mut().into_iter().for_each(|passes| passes.prepare(&cx.shop));
        self.bounds.prepare(&cx.shop, &self.graph);
        self.dispatcher.begin(&cx.shop, &self.graph.rules.working, false);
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
        let is_seed = matches!(origin, Origin::First | Origin::Seed);
        if let Some(passes) = self.passes.get_mut().filter(|_| is_seed) {
            passes.begin(&self.graph, params::passes(engine.spent, cx.shop.operation_count()));
            self.step = JobShopStep::Alternate;
            return cx.shop.operation_count() as Work;
        } else if let Some(stages) = self.stages.get_mut().filter(|it| it.suits() && is_seed) {
            let least =
                params::FIRST_ANNEALING * (cx.shop.jobs * cx.shop.operation_count()) as Work;
            engine.cooling =
                stages.begin(&cx.shop, engine.run_length(least, params::ANNEALING_DIVISOR));
            self.step = JobShopStep::Anneal;
            return cx.shop.jobs as Work;
        }
        self.step = if origin == Origin::Seed { JobShopStep::Dispatch } else { JobShopStep::Load };
        match origin {
            Origin::First | Origin::Imported => self.trial.copy_from_slice(cx.archive.notes(0)),
            Origin::Seed => self.dispatcher.begin(&cx.shop, &self.graph.rules.working, true),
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
            let work = self.dispatcher.advance(cx, &self.graph, self.trial);
            if self.dispatcher.is_done(&cx.shop) {
                self.step = JobShopStep::Load;
            }
            return work;
        } else if let Some(passes) =
            self.passes.get_mut().filter(|_| self.step == JobShopStep::Alternate)
        {
            let (work, is_better) = passes.advance(cx, &self.graph, self.trial);
            if passes.is_done() {
                self.step = JobShopStep::Load;
            }
            return work + if is_better && engine.memory.len() == 0 { self.load(cx) } else { 0 };
        } else if let Some(stages) =
            self.stages.get_mut().filter(|_| self.step == JobShopStep::Anneal)
        {
            if engine.cooling.is_over() {
                self.step = JobShopStep::Load;
                return stages.write(&cx.shop, &self.graph, self.trial);
            }
            let work = stages.attempt(cx, &self.graph, engine.cooling.temperature);
            engine.cooling.spend(work);
            return work;
        } else if self.step == JobShopStep::Load {
            self.step = JobShopStep::Tabu;
            return self.load(cx);
        }
        let mut work = self.tabu.step(cx, &mut self.graph, self.bounds.prices);
        if self.tabu.stalled == 0 {
            work += self.graph.save(&cx.shop, self.trial) + self.offer(cx);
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
        let passing = self.passes.get().map_or(0, |_| AlternatingPasses::piece_work(&cx.shop));
        (refining.max(passing + self.graph.load_work())
            + cx.makespan_work()
            + cx.archive.offer_work())
        .max(2 * PathRelinker::work(&cx.shop))
        .max(NonDelayDispatcher::piece_work(&cx.shop))
        .max(self.stages.get().map_or(0, |_| StageAnnealing::work(&cx.shop, &self.graph)))
        .max(self.bounds.piece_work(&cx.shop))
    }
}
