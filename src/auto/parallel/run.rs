//! One annealing run: balancing the machines, packing the jobs in time, or one after the other.

use super::balancer::Balancer;
use super::crossover::AssignmentCrossover;
use super::packer::Packer;
use super::{AnnealingContext, TICK, params};
use crate::arena::Arena;
use crate::harmony::{Cooling, Engine, Note, Values, single};
use crate::persist::persist;
use crate::problem::{Cost, JobId, Time, Work};
use crate::schedule::{Feature, Instance};

#[derive(Clone, Copy, PartialEq)]
enum AnnealingStep {
    Balance,
    OpenWindow,
    Pack,
}
persist! { enum AnnealingStep { Balance, OpenWindow, Pack } }

pub(super) struct AnnealingRun<'a> {
    step: AnnealingStep,
    /// Scratch for the crossover.
    kept: &'a mut [u8],
    pub balancer: Balancer<'a>,
    packer: Packer<'a>,
    /// The current harmony. The balancer has yet to insert its jobs from `placed` on.
    pub trial: &'a mut [Note],
    placed: usize,
    /// The balancer's target, and its work until its penalties are adjusted.
    target: Time,
    until_adjusted: Work,
    /// With resources: the least price at which the balancer has met its target.
    least_price: Cost,
}
persist!(struct AnnealingRun<'_> { step, balancer, packer, trial, placed, target, until_adjusted, least_price } skip { kept });

impl<'a> AnnealingRun<'a> {
    pub fn carve(shop: &Instance, compact: bool, arena: &mut Arena<'a>) -> Self {
        Self {
            step: AnnealingStep::Balance,
            kept: arena.take(shop.machines.max(shop.jobs)),
            balancer: Balancer::carve(shop, compact, arena),
            packer: Packer::carve(shop, compact, arena),
            trial: arena.take(shop.note_count()),
            placed: 0,
            target: 0,
            until_adjusted: 0,
            least_price: 0,
        }
    }

    /// The most work of one call.
    pub fn work(&self, shop: &Instance) -> Work {
        let beginning = AssignmentCrossover::work(shop) + 2 * shop.jobs as Work;
        params::PIECE + beginning + self.balancer.work(shop) + self.packer.work(shop)
    }

    /// Takes the archive's solution into the memory, and begins from it.
    pub fn resume(&mut self, cx: &mut AnnealingContext, engine: &mut Engine) {
        self.trial.copy_from_slice(cx.archive.notes(0));
        // A first schedule gains most from a better assignment, and a later one from packing.
        let packs = cx.shop.has(Feature::Resources) && engine.memory.len() > 0;
        engine.remember(self.trial, self.score(cx, cx.best));
        cx.work += engine.memory.insert_work(0);
        if packs {
            return self.begin_packing(cx, engine);
        }
        self.placed = cx.shop.jobs;
        self.begin_balancing(cx, engine, cx.best - 1);
    }

    /// Begins from a pair of members.
    pub fn recombine(&mut self, cx: &mut AnnealingContext, engine: &mut Engine, pair: [usize; 2]) {
        let resources = cx.shop.has(Feature::Resources);
        let parents = pair.map(|member| engine.memory.notes(member));
        let crossover = AssignmentCrossover { parents, child: self.trial, kept: self.kept };
        if resources && !cx.rng.odds(params::BALANCING_RUNS) {
            crossover.one_point(cx);
            return self.begin_packing(cx, engine);
        }
        self.placed = crossover.by_machine(cx);
        // Loads well below the makespan leave room to wait for resources.
        let room = if resources { cx.rng.below((cx.bound..cx.best).len()) as Time / 2 } else { 0 };
        self.begin_balancing(cx, engine, cx.best - 1 - room);
    }

    /// Does one piece. Returns whether the trial now has a makespan below the best.
    pub fn advance(&mut self, cx: &mut AnnealingContext, engine: &mut Engine) -> bool {
        let mut is_best = false;
        match self.step {
            AnnealingStep::Balance if self.placed < cx.shop.jobs => {
                while self.placed < cx.shop.jobs && cx.work < params::PIECE {
                    let job = JobId(self.trial[self.placed]);
                    if !cx.shop.has_started(job) {
                        self.balancer.insert(cx, job);
                    }
                    self.placed += 1;
                }
            }
            AnnealingStep::Balance => is_best = self.balance(cx, engine),
            AnnealingStep::OpenWindow => {
                self.packer.open(cx, self.trial, cx.best - 1);
                self.step = AnnealingStep::Pack;
            }
            AnnealingStep::Pack => is_best = self.pack(cx, engine),
        }
        engine.cooling.spend(cx.work);
        is_best
    }

    fn begin_balancing(&mut self, cx: &mut AnnealingContext, engine: &mut Engine, target: Time) {
        self.balancer.load(cx, self.trial, self.placed, target);
        let change = cx.prices.regret() + self.balancer.mean_setup(cx.shop);
        let divisor = if cx.shop.has(Feature::Resources) { params::BALANCING_DIVISOR } else { 1 };
        begin_cooling(cx, engine, change * params::BALANCING_TEMPERATURE, divisor);
        self.step = AnnealingStep::Balance;
        (self.target, self.least_price) = (target, Cost::MAX);
    }

    fn balance(&mut self, cx: &mut AnnealingContext, engine: &mut Engine) -> bool {
        let (balancer, resources) = (&mut self.balancer, cx.shop.has(Feature::Resources));
        if balancer.is_complete() && (self.until_adjusted == 0 || self.target >= cx.best) {
            self.target = self.target.min(cx.best - 1);
            self.until_adjusted = params::PENALTY_INTERVAL * cx.shop.jobs as Work;
            balancer.set_target(cx, self.target);
        }
        let wins =
            |it: &Balancer| it.is_complete() && it.meets_target() && it.price < self.least_price;
        while !wins(balancer) {
            balancer.advance(cx);
            if cx.work >= params::PIECE {
                break;
            }
        }
        self.until_adjusted = self.until_adjusted.saturating_sub(cx.work);
        if wins(balancer) {
            balancer.write(cx, self.trial);
            self.least_price = if resources { balancer.price } else { Cost::MAX };
            return !resources && self.target < cx.best;
        } else if !balancer.is_complete() || !engine.cooling.is_over() {
            return false;
        }
        let (makespan, met_target) = (balancer.makespan(), self.least_price < Cost::MAX);
        if !met_target {
            balancer.write(cx, self.trial);
        }
        if resources && (met_target || makespan < cx.best) {
            self.packer.window.interleave(cx, self.trial);
            self.begin_packing(cx, engine);
        } else {
            engine.end_run((!resources).then_some(score(cx.shop, makespan, balancer.price)));
        }
        false
    }

    fn begin_packing(&mut self, cx: &mut AnnealingContext, engine: &mut Engine) {
        begin_cooling(cx, engine, cx.prices.regret() * params::PACKING_TEMPERATURE, 1);
        self.step = AnnealingStep::OpenWindow;
    }

    fn pack(&mut self, cx: &mut AnnealingContext, engine: &mut Engine) -> bool {
        if !self.packer.is_complete() || !(self.packer.is_done() || engine.cooling.is_over()) {
            self.packer.advance(cx, self.trial);
            return false;
        }
        let makespan = self.packer.window.close(cx, self.trial);
        self.step = AnnealingStep::OpenWindow;
        if engine.cooling.is_over() {
            engine.end_run(Some(self.score(cx, makespan)));
        }
        makespan < cx.best
    }

    /// Of the trial, by the prices of its jobs without their setups.
    fn score(&self, cx: &mut AnnealingContext, makespan: Time) -> Values {
        cx.work += 2 * cx.shop.jobs as Work;
        let price = |job| cx.price(job, cx.shop.machine_in(self.trial, job));
        score(cx.shop, makespan, cx.shop.job_ids().map(price).sum())
    }
}

/// The memory weighs makespan and price alike.
fn score(shop: &Instance, makespan: Time, price: Cost) -> Values {
    single(TICK * shop.machines as Cost * Cost::from(makespan) + price)
}

/// The initial temperature is from half to twice `typical`, so that some runs suit any problem.
fn begin_cooling(cx: &mut AnnealingContext, engine: &mut Engine, typical: Cost, divisor: Work) {
    let (least, (stages, decay)) = (params::LEAST_RUN * cx.shop.jobs as Work, params::COOLING);
    let length = engine.run_length(least, params::RUN_DIVISOR * divisor);
    engine.cooling = Cooling::new((typical >> 1) << cx.rng.below(3), stages, decay, length);
}
