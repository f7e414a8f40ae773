//! Improving the current solution: by annealing on the list, or by a search on the graph.

use super::moves::MoveContext;
use super::params;
use super::retiming::Retiming;
use super::state::{PlantSearch, RunPhase};
use crate::harmony::Engine;
use crate::problem::{Cost, Objective, Time, Work};
use crate::schedule::{Feature, Instance, NEVER};
use crate::search::Context;

impl PlantSearch<'_> {
    /// A move gives up after the work of placing its window a few times.
    pub fn move_budget(&self, shop: &Instance) -> Work {
        let modes = (shop.times.len() / shop.operation_count()) as Work + 1;
        let lags = if shop.has(Feature::MaxLags) { 2048 } else { 0 };
        let each = 256 + 192 * shop.network().packing.word_count as Work + 16 * modes + lags;
        each * self.window as Work + self.list.most_work
    }

    pub fn anneal(&mut self, cx: &mut Context, engine: &mut Engine) -> Work {
        self.retiming.is_stale |= core::mem::take(&mut self.is_restored.0);
        let (mut work, mut is_accepted) = (0, false);
        while work < params::PIECE && !engine.cooling.is_over() && !is_accepted {
            let (stages, spent);
            (spent, is_accepted) = self.attempt(cx, engine.cooling.temperature);
            (stages, work) = (engine.cooling.stages_left, work + spent);
            engine.cooling.spend(spent);
            if engine.cooling.stages_left < stages
                && self.scoring.adapt_penalty(self.list.evaluation.violation == 0)
            {
                self.list.score = self.list.evaluate(&cx.shop, &self.scoring).1;
                self.list.reject();
            }
        }
        if is_accepted {
            work += self.record(cx, engine);
        }
        work += self.list.take_work();
        if engine.cooling.is_over() {
            work += self.end_window(cx, engine);
        }
        work
    }

    /// Tries a random move. Returns its work, and whether it was accepted.
    fn attempt(&mut self, cx: &mut Context, temperature: Cost) -> (Work, bool) {
        let (budget, regime) = (self.move_budget(&cx.shop), self.regime(&cx.shop));
        let (shop, list, scoring) = (&*cx.shop, &mut *self.list, &self.scoring);
        let Some(decoder) = cx.plant.get_mut().map(|plant| &mut plant.decoder) else {
            return (1, false);
        };
        let (mut tolerance, is_feasible) =
            (cx.rng.tolerance(temperature), list.evaluation.violation == 0);
        let justifies = list.is_reversible && list.is_whole();
        let [usual, before_justifying, half_way] =
            params::MARGINS.map(|it| self.typical.time * it / 16);
        let mut most_makespan = NEVER;
        if cx.objectives[..] == [Objective::Makespan] && is_feasible {
            let tolerated = list.evaluation.measures.of(Objective::Makespan)
                + tolerance / scoring.factor(Objective::Makespan);
            most_makespan = (tolerated + if justifies { before_justifying } else { usual })
                .min(NEVER.into()) as Time;
        }
        let retiming_odds = params::RETIMING_ODDS
            [usize::from(cx.objectives.len() > 1 || !Retiming::is_exact(shop))];
        let is_retimed = shop.has(Feature::Earliness) && is_feasible && cx.rng.odds(retiming_odds);
        list.waits = shop.has(Feature::Earliness) && cx.rng.odds(params::WAITING_ODDS);
        list.stays = scoring.is_calm() && cx.rng.odds(params::STAYING_ODDS);
        let mut moves = MoveContext {
            shop,
            rng: &mut cx.rng,
            scoring,
            keys: decoder.keys,
            moved: decoder.list,
            most_makespan,
            budget,
            work: 16,
        };
        let mut holds = match is_retimed {
            true => self
                .retiming
                .retime(list, &mut moves, temperature)
                .map(|it| tolerance = it)
                .is_some(),
            false => list.make_move(&mut moves, regime.moves),
        };
        let (mut work, keys) = (moves.work, moves.keys);
        if holds && justifies {
            work += list.justify(shop, keys, budget);
            let mirrored =
                list.trial.iter().map(|&it| list.table.bookings[it].end).max().unwrap_or(0);
            holds = Cost::from(mirrored) <= Cost::from(most_makespan) - half_way;
            work += if holds { list.justify(shop, keys, budget) } else { 0 };
        }
        cx.evaluations += 1;
        let valued = holds.then(|| list.evaluate(shop, scoring));
        // A move that these weights reject may still be a point of the front.
        if let Some((evaluation, _)) = valued.filter(|_| cx.objectives.len() > 1 && list.is_whole())
        {
            work += cx.offer_timetable(Some(&list.table), Some(list.trial), &evaluation).1;
        }
        let (shop, Some(plant)) = (&*cx.shop, cx.plant.get_mut()) else { return (work, false) };
        let valued = valued.filter(|valued| valued.1.saturating_sub(list.score) <= tolerance);
        if is_retimed && holds {
            self.retiming.adapt(valued.is_some());
        }
        self.retiming.is_stale |= valued.is_some();
        match valued {
            Some(valued) => work += list.accept_in_order(shop, valued, plant.decoder.keys),
            None => list.reject(),
        }
        (work + list.take_work(), valued.is_some())
    }

    /// One iteration on the graph, or else a timetable of its best, which has the last word.
    pub fn search_graph(&mut self, cx: &mut Context, engine: &mut Engine) -> Work {
        let (budget, has_max_lags) = (self.move_budget(&cx.shop), cx.shop.has(Feature::MaxLags));
        let (Some(on_graph), Some(plant)) = (self.on_graph.as_mut(), cx.plant.get_mut()) else {
            return 1;
        };
        let experience = self.runs.min(params::IMPATIENT_RUNS) + 1;
        let patience =
            params::PATIENCE * self.window as u32 * experience / (params::IMPATIENT_RUNS + 1) + 8;
        let has_stalled =
            if has_max_lags { engine.cooling.is_over() } else { on_graph.stalled > patience };
        let is_over = has_stalled || Cost::from(on_graph.best) <= cx.bounds[0];
        let is_settled = self.run.is_unseen && on_graph.stalled > params::SETTLED_ITERATIONS;
        if is_over {
            self.run.phase = if self.is_graph_exact { RunPhase::Over } else { RunPhase::Anneal };
        } else if !is_settled || Cost::from(on_graph.best) >= cx.archive.best() {
            let allowance = cx.rng.tolerance(engine.cooling.temperature)
                / self.scoring.factor(Objective::Makespan);
            let work = on_graph.iterate(&cx.shop, allowance, &mut cx.rng);
            if has_max_lags {
                engine.cooling.spend(work);
            }
            cx.evaluations += 1;
            self.run.is_unseen |= on_graph.stalled == 0;
            return work;
        }
        let (list, mut work) = (&mut *self.list, 1);
        if core::mem::take(&mut self.run.is_unseen) {
            on_graph.write(list.trial, list.wishes);
            if list.place_from(&cx.shop, 0, NEVER, budget) {
                let valued = list.evaluate(&cx.shop, &self.scoring);
                work += list.accept_in_order(&cx.shop, valued, plant.decoder.keys)
                    + self.record(cx, engine);
            } else {
                list.reject();
            }
        }
        work + self.list.take_work()
    }
}
