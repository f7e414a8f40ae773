//! The search under a plant's rules, on the harmony driver.
//!
//! ```text
//! construct  timetables by priority rules
//! improvise  choose weights. Take the best member, or the front of one parent and the rest of another,
//!            or a new seed. In a large problem, vary the best priority rule
//! refine     build that timetable, and improve it: on the graph where that has the rules, and else
//!            by annealing. In a large problem, build and anneal one window after another
//! ```

use super::dispatch::{Dispatcher, PriorityRule};
use super::graph_search::GraphSearch;
use super::params;
use super::retiming::Retiming;
use super::scoring::Magnitudes;
use super::state::{PlantSearch, RunPhase};
use crate::arena::Arena;
use crate::error::Error;
use crate::harmony::{Driver, Engine, Note, Operators, Origin, WeightSelection};
use crate::options::Options;
use crate::problem::{Cost, Work};
use crate::schedule::plant::{PlantDecoder, Timetable};
use crate::schedule::{Feature, Instance};
use crate::search::{Built, Context, as_search};

#[inline(never)]
pub(crate) fn build<'a>(shop: &Instance, options: &Options, arena: &mut Arena<'a>) -> Built<'a> {
    if options.equivalents > 0 {
        return Err(Error::unsupported("equivalents", "they are not kept under a plant's rules"));
    }
    let operators = PlantSearch::carve(shop, &options.objectives, arena);
    let engine = Engine::carve(options.memory_size(params::MEMORY), shop.note_count(), arena);
    let (Some(slot), Some(operators)) = (arena.slot(), operators) else { return Ok(None) };
    Ok(as_search(slot.fill(Driver { operators, engine })))
}

impl Operators<Context<'_>> for PlantSearch<'_> {
    fn prepare(&mut self, cx: &mut Context, _: &mut Engine) {
        self.typical = Magnitudes::of(&cx.shop);
        self.list.prepare(&cx.shop);
        self.is_graph_exact = self.on_graph.as_mut().is_some_and(|it| it.graph.prepare(&cx.shop));
    }

    fn construct(&mut self, cx: &mut Context, engine: &mut Engine) -> Option<Work> {
        if self.run.phase == RunPhase::Build {
            return Some(self.build(cx, engine));
        }
        if cx.shop.has(Feature::Changes)
            && !cx.imported
            && !core::mem::replace(&mut self.has_followed_plan, true)
        {
            return Some(self.choose_weights(cx, engine) + self.begin_planned(cx));
        }
        // A warm start is refined first.
        let is_due = !cx.imported
            && self.rules < PriorityRule::USUAL
            && (engine.spent == 0 || self.runs > 2);
        is_due.then(|| {
            let work = self.choose_weights(cx, engine);
            self.rules += 1;
            work + self
                .begin_rule(cx, PriorityRule::usual(self.rules - 1, self.scoring.is_by_maximum()))
        })
    }

    fn improvise(&mut self, cx: &mut Context, engine: &mut Engine, origin: Origin) -> Work {
        let mut work = self.choose_weights(cx, engine) + engine.memory.insert_work(1);
        self.runs = self.runs.saturating_add(1);
        if cx.archive.len() > 0 {
            let point = engine.weights.best_in(&cx.archive);
            engine.remember(cx.archive.notes(point), *cx.archive.values(point));
        }
        let (regime, count, unit) =
            (self.regime(&cx.shop), self.list.list.len() as Work, PlantDecoder::work(&cx.shop));
        let shortest = params::SHORTEST_RUN * unit;
        let growing = shortest + engine.spent / 2;
        let settled = (regime.settling * unit * count / 100)
            .max(engine.spent / regime.late_divisor)
            .max(shortest);
        // A run that is short, or goes on from a plan, must not melt what it has.
        let is_gentle = origin == Origin::Imported || self.has_windows() || growing < settled / 16;
        let mut level =
            if is_gentle { regime.level.min(params::USUAL.level) } else { regime.level };
        let is_graph_alone = self.is_graph_exact && !cx.shop.has(Feature::MaxLags);
        let uses_graph =
            self.on_graph.is_some() && (is_graph_alone || cx.rng.odds(params::GRAPH_ODDS));
        let mut refinement = if uses_graph { RunPhase::Graph } else { RunPhase::Anneal };
        let is_mixed =
            (growing > settled || uses_graph) && !self.runs.is_multiple_of(params::BEST_INTERVAL);
        if self.has_windows() && origin != Origin::Imported && self.rules >= PriorityRule::USUAL {
            let is_varied = self.runs < params::VARIATIONS.0 || cx.rng.odds(params::VARIATIONS.1);
            let rule = if is_varied { self.best_rule.vary(&mut cx.rng) } else { self.best_rule };
            work += self.begin_rule(cx, rule);
            refinement = if is_varied { RunPhase::Over } else { refinement };
        } else if is_mixed
            && origin != Origin::Imported
            && engine.memory.len() < engine.memory.size()
            && cx.rng.odds(params::SEED_ODDS)
        {
            let rule = PriorityRule::seed(&mut cx.rng);
            work += self.begin_rule(cx, rule);
        } else {
            work +=
                self.begin_from_memory(cx, engine, if is_mixed { origin } else { Origin::First });
            level = level * cx.rng.between(8, 16) as Cost / 16;
        }
        if cx.archive.len() == 0 && !self.has_windows() {
            // Without a schedule the penalty soars, and would freeze the run.
            level *= cx.rng.log_uniform(4 * self.scoring.penalty_growth() as usize) as Cost;
        }
        let (odds, heat) = params::HOT_RUNS;
        if is_mixed && !is_gentle && regime.pulls && cx.rng.odds(odds) {
            level *= heat;
        }
        // Each operation is in two windows.
        let length = if self.has_windows() {
            growing * self.window as Work / (2 * count)
        } else {
            growing.min(settled)
        };
        (self.run.refinement, self.run.length, self.run.level) = (refinement, length, level);
        work
    }

    fn refine(&mut self, cx: &mut Context, engine: &mut Engine) -> Work {
        let work = match self.run.phase {
            RunPhase::Build | RunPhase::Over => self.build(cx, engine),
            RunPhase::Anneal => self.anneal(cx, engine),
            RunPhase::Graph => self.search_graph(cx, engine),
        };
        if self.run.phase == RunPhase::Over {
            engine.end_run(self.run.best_values);
        }
        work
    }

    fn harmony(&self) -> &[Note] {
        self.best
    }

    fn piece_work(&self, cx: &Context, engine: &Engine) -> Work {
        let shop = &cx.shop;
        let offering = 3 * (2 * Timetable::write_work(shop) + cx.archive.offer_work());
        let retiming = Retiming::most_work(shop, self.window);
        let moving = self.move_budget(shop)
            + 2 * self.list.most_work
            + 6 * PlantDecoder::work(shop)
            + retiming;
        let beginning = Dispatcher::work(shop)
            + engine.memory.insert_work(1)
            + WeightSelection::work(&cx.archive);
        let on_graph = self.on_graph.as_ref().map_or(0, |_| GraphSearch::piece_work(shop));
        2 * params::PIECE + offering + moving.max(beginning) + on_graph
    }
}

impl PlantSearch<'_> {
    fn choose_weights(&mut self, cx: &mut Context, engine: &mut Engine) -> Work {
        if cx.archive.len() > 0 {
            engine.weights = self.weight_selection.next(&cx.archive, &cx.bounds, &mut cx.rng);
        }
        self.scoring.set_weights(&engine.weights, &cx.objectives, &self.typical);
        WeightSelection::work(&cx.archive)
    }

    /// Begins from two parents, from the best member, or while there is none from the nearest attempt.
    fn begin_from_memory(&mut self, cx: &mut Context, engine: &Engine, origin: Origin) -> Work {
        let (memory, count) = (&engine.memory, self.list.list.len());
        let (front, crossover) = match origin {
            _ if memory.len() == 0 => (cx.plant.get().map_or(&[][..], |it| it.nearest.notes), None),
            Origin::Parents([first, second]) if first != second => {
                let cut = cx.rng.between(count / 8, count * 3 / 4);
                (memory.notes(first), Some((cut, memory.notes(second))))
            }
            _ => (memory.notes(memory.best(&engine.weights)), None),
        };
        self.best.copy_from_slice(front);
        self.begin_from_best(cx, crossover)
    }
}
