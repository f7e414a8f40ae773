//! The timetable that a run starts from, built a piece at a time and window by window.

use super::dispatch::{Dispatcher, PriorityRule, join_tied_predecessors};
use super::list::Wish;
use super::params;
use super::state::{PlantRun, PlantSearch, RunPhase};
use crate::harmony::{Cooling, Engine, Note};
use crate::problem::{Cost, Objective, Time, Work};
use crate::schedule::plant::{PlantDecoder, entries};
use crate::schedule::{AFTER, BEFORE, Feature, Instance};
use crate::search::Context;

impl PlantSearch<'_> {
    fn begin(&mut self, shop: &Instance, prices: [Cost; 2], listed: usize) {
        self.run = PlantRun {
            phase: RunPhase::Build,
            listed,
            best_score: Cost::MAX,
            ..PlantRun::default()
        };
        let list = &mut *self.list;
        list.table.clear(shop, BEFORE);
        // Where other objectives weigh more, waiting would be a poor start.
        list.stays = false;
        (list.live, list.waits) = ([0; 2], self.scoring.is_by(Objective::EarlinessTardiness));
        (list.request.prices, list.request.gaps) =
            (self.scoring.prices(prices), self.scoring.gaps(shop));
    }

    pub fn begin_rule(&mut self, cx: &mut Context, rule: PriorityRule) -> Work {
        self.dispatcher.rule = rule;
        let list = &mut *self.list;
        let is_listed = self.dispatcher.begin(cx, &list.assemblies, self.typical.time, list.trial);
        self.begin(&cx.shop, rule.prices, if is_listed { self.list.list.len() } else { 0 });
        cx.shop.network().open().iter().for_each(|&it| self.list.free(&cx.shop, it));
        self.run.is_by_rule = true;
        Dispatcher::work(&cx.shop) + self.list.take_work()
    }

    /// Begins from the plan in force. What that lacks comes when it is released, or last.
    pub fn begin_planned(&mut self, cx: &mut Context) -> Work {
        let (shop, is_last) = (&cx.shop, cx.rng.coin());
        self.begin(shop, params::FIRST_PRICES, self.list.list.len());
        let Some(keys) = cx.plant.get_mut().map(|plant| &mut *plant.decoder.keys) else { return 0 };
        let list = &mut *self.list;
        list.stays = true;
        for &operation in shop.network().open() {
            let (planned, own) = (shop.planned(operation), &shop.network().operations[operation]);
            let after = shop
                .network()
                .arcs(BEFORE, operation)
                .iter()
                .filter(|arc| shop.network().is_open(arc.other));
            let unplanned = after.map(|arc| keys[arc.other]).fold(own.release as u64, u64::max);
            keys[operation] = match planned.is_planned {
                0 if is_last
                    && shop
                        .network()
                        .arcs(AFTER, operation)
                        .iter()
                        .all(|arc| shop.planned(arc.other).is_planned == 0) =>
                {
                    u32::MAX.into()
                }
                0 => unplanned,
                _ => planned.start.max(0) as u64,
            };
            list.free(shop, operation);
        }
        PlantDecoder::order_by_keys(shop, keys, list.trial)
            + Dispatcher::work(shop) / 2
            + list.take_work()
    }

    /// Begins from `best`: from all of it, or from so many of its operations and the others as another
    /// member has them.
    pub fn begin_from_best(
        &mut self,
        cx: &mut Context,
        crossover: Option<(usize, &[Note])>,
    ) -> Work {
        let (shop, count) = (&cx.shop, self.list.list.len());
        self.begin(shop, self.best_rule.prices, count);
        let Some(keys) = cx.plant.get_mut().map(|plant| &mut *plant.decoder.keys) else { return 0 };
        let (list, (cut, back)) = (&mut *self.list, crossover.unwrap_or((count, &[])));
        for (key, entry) in
            (count..).zip(entries(back)).chain(entries(self.best).enumerate().take(cut))
        {
            let mode = shop.allowed_mode(entry.operation, entry.mode.into());
            let ideal = list.ideal_end(shop, entry.operation)
                - mode.map_or(0, |it| shop.network().modes[it].time);
            let floor = if key < count { entry.start } else { entry.start.min(ideal) };
            keys[entry.operation] = key as u64;
            list.wishes[entry.operation] =
                Wish { mode: mode.map_or(Wish::ANY, |it| it.0), floor: [floor.max(0), 0] };
        }
        for &operation in shop.network().open().iter().filter(|_| cut < count) {
            join_tied_predecessors(shop, keys, operation);
        }
        PlantDecoder::order_by_keys(shop, keys, list.trial) + 8 * count as Work + list.take_work()
    }

    /// A window ends between two jobs, unless one is very long.
    fn is_window_full(&self, shop: &Instance) -> bool {
        let (list, at) = (&*self.list, self.list.live[1]);
        let job = |at: usize| shop.network().operations[list.trial[at]].job;
        let is_between_jobs = || at == self.run.listed || job(at) != job(at - 1);
        let is_limited = self.run.refinement != RunPhase::Over && list.live().len() >= self.window;
        at == list.list.len()
            || (is_limited
                && (is_between_jobs()
                    || (list.live().len() >= 2 * self.window && !shop.is_sequence())))
    }

    /// Places further operations, until the window is full.
    pub fn build(&mut self, cx: &mut Context, engine: &mut Engine) -> Work {
        let (shop, mut work) = (&cx.shop, 0);
        while !self.is_window_full(shop) {
            let (list, run) = (&mut *self.list, &mut self.run);
            if list.table.work() + work >= params::PIECE {
                return work + list.take_work();
            } else if let Some(&operation) =
                shop.network().open().get(run.reserved).filter(|_| shop.has(Feature::Pins))
            {
                list.reserve(shop, operation);
                (run.reserved, work) = (run.reserved + 1, work + 1);
                continue;
            }
            let begins_assembly = list.live[1] == run.listed;
            if begins_assembly {
                let members = list.assemblies.members(self.dispatcher.next(self.typical.time));
                list.trial[run.listed..][..members.len()].copy_from_slice(members);
                (run.listed, work) = (run.listed + members.len(), work + 32);
            }
            if let Some(&operation) = list.trial[..run.listed].get(list.live[1]) {
                list.place(shop, operation, false);
                list.live[1] += 1;
                if begins_assembly {
                    self.dispatcher.clock =
                        self.dispatcher.clock.max(list.table.bookings[operation].start);
                }
            }
        }
        work + self.end_building(cx, engine)
    }

    /// Makes the window the current solution, and begins its refinement.
    pub fn end_building(&mut self, cx: &mut Context, engine: &mut Engine) -> Work {
        let (shop, regime, mut work) = (&cx.shop, self.regime(&cx.shop), 0);
        let list = &mut *self.list;
        let jobs_to_come = (list.list.len() - list.live[1]) as Cost * shop.jobs as Cost
            / shop.operation_count() as Cost;
        self.scoring.set_pull(regime.pulls && !shop.has(Feature::Earliness), jobs_to_come);
        let valued = list.evaluate(shop, &self.scoring);
        match cx.plant.get_mut().filter(|_| self.run.refinement != RunPhase::Over) {
            Some(plant) => work += list.accept_in_order(shop, valued, plant.decoder.keys),
            None => list.accept(valued),
        }
        self.retiming.is_stale = true;
        self.run.phase = if list.live().is_empty() { RunPhase::Over } else { self.run.refinement };
        work += self.record(cx, engine);
        let list = &*self.list;
        if self.run.is_by_rule
            && self.run.refinement == RunPhase::Over
            && list.score < self.best_rule_score
        {
            (self.best_rule, self.best_rule_score) = (self.dispatcher.rule, list.score);
        }
        if list.list.is_empty() {
            cx.prove();
        }
        let has_max_lags = cx.shop.has(Feature::MaxLags);
        if self.run.phase == RunPhase::Graph && has_max_lags && list.evaluation.violation > 0 {
            // Job insertion cannot mend a cycle.
            self.run.phase = RunPhase::Anneal;
        } else if let Some(on_graph) =
            self.on_graph.as_mut().filter(|_| self.run.phase == RunPhase::Graph)
        {
            let makespan = list.evaluation.measures.of(Objective::Makespan) as Time;
            work += on_graph.begin(&cx.shop, &list.kept, list.list, makespan);
            self.run.is_unseen = !has_max_lags;
        }
        let temperature = self.scoring.scale.saturating_mul(self.run.level).min(1 << 60);
        engine.cooling = Cooling::new(temperature, regime.stages, params::DECAY, self.run.length);
        work + self.list.take_work()
    }

    /// Moves the window on by half its length. After the last, the whole timetable is valued.
    pub fn end_window(&mut self, cx: &mut Context, engine: &mut Engine) -> Work {
        let (shop, list) = (&cx.shop, &mut *self.list);
        if list.is_whole() {
            self.run.phase = RunPhase::Over;
        } else if list.live[1] == list.list.len() {
            (list.live[0], self.run.refinement, self.run.is_by_rule) = (0, RunPhase::Over, false);
            return self.end_building(cx, engine);
        } else {
            let job = |at: usize| shop.network().operations[list.list[at]].job;
            let mut rest = list.live[0] + list.live().len().div_ceil(2)..list.live[1];
            list.live[0] = rest
                .find(|&at| !shop.is_sequence() || job(at) != job(at - 1))
                .unwrap_or(list.live[1]);
            self.run.phase = RunPhase::Build;
        }
        0
    }
}
