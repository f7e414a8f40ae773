//! One round of `auto`: improvise a harmony from two members of memory, anneal it towards a
//! makespan one below the best known, and offer the result to memory.
//!
//! Without resources a round *balances* the machines. With them it either balances and then *packs*
//! an assignment that could win, or it only packs. A round takes a fixed share of the work done so
//! far, so the first ones are over at once and later ones go deep.

use core::ops::Range;

use super::balancer::Balancer;
use super::context::AnnealingContext;
use super::cooling::Cooling;
use super::crossover::AssignmentCrossover;
use super::packer::Packer;
use super::prices::TICK;
use crate::arena::Arena;
use crate::harmony::sequence::two_places;
use crate::harmony::{Memory, Note, Weights, single};
use crate::options::{MEMORY_SIZE, Options};
use crate::persist::persist;
use crate::problem::{Cost, JobId, Time, Work};
use crate::schedule::{Feature, Instance};

/// A round takes one part in this many of the work so far, and at least this much for each job.
const SHARE: Work = 16;
const LEAST_WORK: Work = 2000;
/// With resources, balancing takes one part in this many of a round's work, on top of it.
const BALANCING_SHARE: Work = 4;
/// Of 16 rounds with resources, those that begin by balancing.
const BALANCING_ROUNDS: usize = 6;
/// First temperatures, in 256ths of a typical change in price.
const BALANCING_HEAT: Cost = 176;
const PACKING_HEAT: Cost = 400;
/// The balancer adjusts its penalties after this much work for each job.
const PATIENCE: Work = 100;
/// The balancer's moves are small, so a piece goes on until it has done this much.
const PIECE: Work = 512;

#[derive(Clone, Copy, PartialEq)]
enum Phase {
    Over,
    /// Inserting the jobs that the improvisation left out.
    Complete,
    Balance,
    /// Opening a stretch of the list.
    Open,
    Pack,
}
persist! { enum Phase { Over, Complete, Balance, Open, Pack } }

pub(crate) struct Round<'a> {
    phase: Phase,
    memory: Memory<'a>,
    mixer: AssignmentCrossover<'a>,
    balancer: Balancer<'a>,
    packer: Packer<'a>,
    /// The harmony in hand.
    trial: &'a mut [Note],
    /// The balancer has placed this many jobs of its list.
    placed: usize,
    cooling: Cooling,
    length: Work,
    /// The balancer's target, and its work until its penalties are adjusted.
    target: Time,
    patience: Work,
    /// With resources: the least price at which the balancer has met its target.
    record: Cost,
}
persist!(struct Round<'_> {
    phase, memory, balancer, packer, trial, placed, cooling, length, target, patience, record
} skip { mixer });

impl<'a> Round<'a> {
    pub fn carve(shop: &Instance, options: &Options, arena: &mut Arena<'a>) -> Self {
        let size = options.get_or(&MEMORY_SIZE, if options.compact { 3 } else { 4 });
        Self {
            phase: Phase::Over,
            memory: Memory::carve(arena, size as usize, shop.note_count()),
            mixer: AssignmentCrossover::carve(shop, arena),
            balancer: Balancer::carve(shop, arena),
            packer: Packer::carve(shop, options.compact, arena),
            trial: arena.take(shop.note_count()),
            placed: 0,
            cooling: Cooling::default(),
            length: 0,
            target: 0,
            patience: 0,
            record: 0,
        }
    }

    pub fn prepare(&mut self, shop: &Instance) {
        self.balancer.sequences.prepare(shop);
    }

    /// The most work of one call of a method that takes a walk.
    pub fn work(&self, shop: &Instance) -> Work {
        PIECE
            + AssignmentCrossover::work(shop)
            + self.remembering_work(shop)
            + Balancer::work(shop)
            + self.packer.work(shop)
    }

    fn remembering_work(&self, shop: &Instance) -> Work {
        2 * self.memory.offer_work() + 2 * shop.jobs as Work
    }

    pub fn trial(&self) -> &[Note] {
        self.trial
    }

    pub fn temperature(&self) -> Cost {
        self.cooling.temperature
    }

    pub fn is_over(&self) -> bool {
        self.phase == Phase::Over
    }

    pub fn lacks_memory(&self) -> bool {
        self.memory.len() == 0
    }

    /// Makes the trial a first schedule.
    pub fn construct(&mut self, shop: &Instance) {
        self.balancer.construct(shop, self.trial);
    }

    /// Drops the round and the memory, whose scores are in prices that no longer hold.
    pub fn forget(&mut self) {
        self.memory.truncate(0);
        self.phase = Phase::Over;
    }

    /// Takes the `best` solution into memory, and begins from it.
    pub fn resume(&mut self, walk: &mut AnnealingContext, notes: &[Note], best: Time, spent: Work) {
        self.length = length(walk.shop, spent);
        self.trial.copy_from_slice(notes);
        // A first schedule gains most from a better assignment, and a later one from packing.
        let packs = walk.shop.has(Feature::Resources) && !self.lacks_memory();
        self.remember(walk, best, self.price(walk));
        if packs {
            self.begin_packing(walk);
        } else {
            self.begin_balancing(walk, walk.shop.jobs, best - 1);
        }
    }

    /// Begins from two members of memory. A better schedule would have a makespan in `wanted`.
    pub fn improvise(&mut self, walk: &mut AnnealingContext, wanted: Range<Time>, spent: Work) {
        self.length = length(walk.shop, spent);
        let resources = walk.shop.has(Feature::Resources);
        // With resources it pays to let a member be its own partner now and then.
        let (first, other) = two_places(self.memory.len(), walk.rng);
        let second = if resources { self.memory.random(walk.rng) } else { other };
        let parents = [first, second].map(|member| self.memory.notes(member));
        if resources && walk.rng.below(16) >= BALANCING_ROUNDS {
            self.mixer.one_point(walk, parents, self.trial);
            return self.begin_packing(walk);
        }
        let placed = self.mixer.by_machine(walk, parents, self.trial);
        // Loads well below the makespan leave room to wait for resources.
        let room = if resources { walk.rng.below(wanted.len()) as Time / 2 } else { 0 };
        self.begin_balancing(walk, placed, wanted.end - 1 - room);
    }

    /// Does one piece. Returns whether the trial now has a makespan below `best`.
    pub fn advance(&mut self, walk: &mut AnnealingContext, best: Time) -> bool {
        let mut found = false;
        match self.phase {
            Phase::Complete if self.placed < walk.shop.jobs => {
                self.balancer.insert(walk, JobId(self.trial[self.placed]));
                self.placed += 1;
            }
            Phase::Over | Phase::Complete | Phase::Balance => found = self.balance(walk, best),
            Phase::Open => {
                self.packer.open(walk, self.trial, best - 1);
                self.phase = Phase::Pack;
            }
            Phase::Pack => found = self.pack(walk, best),
        }
        self.cooling.spend(walk.work);
        found
    }

    fn begin_balancing(&mut self, walk: &mut AnnealingContext, placed: usize, target: Time) {
        self.balancer.load(walk, self.trial, placed, target);
        let change = walk.prices.regret() + self.balancer.mean_setup(walk.shop);
        let share = if walk.shop.has(Feature::Resources) { BALANCING_SHARE } else { 1 };
        self.cooling = Cooling::new(
            heat(walk, change * BALANCING_HEAT),
            (self.length / share).max(length(walk.shop, 0)),
        );
        (self.phase, self.placed, self.target, self.record) =
            (Phase::Complete, placed, target, Cost::MAX);
    }

    fn balance(&mut self, walk: &mut AnnealingContext, best: Time) -> bool {
        let (balancer, resources) = (&mut self.balancer, walk.shop.has(Feature::Resources));
        self.phase = Phase::Balance;
        if balancer.is_complete() && (self.patience == 0 || self.target >= best) {
            self.target = self.target.min(best - 1);
            self.patience = PATIENCE * walk.shop.jobs as Work;
            balancer.set_target(walk, self.target);
        }
        let record = self.record;
        let wins = |balancer: &Balancer| {
            balancer.is_complete() && balancer.meets_target() && balancer.price < record
        };
        while !wins(balancer) {
            balancer.advance(walk);
            if walk.work >= PIECE {
                break;
            }
        }
        self.patience = self.patience.saturating_sub(walk.work);
        if wins(balancer) {
            balancer.write(walk, self.trial);
            self.record = if resources { balancer.price } else { Cost::MAX };
            return !resources && self.target < best;
        }
        if balancer.is_complete() && self.cooling.is_over() {
            self.end_balancing(walk, best);
        }
        false
    }

    fn end_balancing(&mut self, walk: &mut AnnealingContext, best: Time) {
        let (makespan, met) = (self.balancer.makespan(), self.record < Cost::MAX);
        self.phase = Phase::Over;
        if !met {
            self.balancer.write(walk, self.trial);
        }
        if !walk.shop.has(Feature::Resources) {
            self.remember(walk, makespan, self.balancer.price);
        } else if met || makespan < best {
            self.packer.window.interleave(walk, self.trial);
            self.begin_packing(walk);
        }
    }

    fn begin_packing(&mut self, walk: &mut AnnealingContext) {
        self.cooling = Cooling::new(heat(walk, walk.prices.regret() * PACKING_HEAT), self.length);
        self.phase = Phase::Open;
    }

    fn pack(&mut self, walk: &mut AnnealingContext, best: Time) -> bool {
        if !self.packer.is_complete() || !(self.packer.is_done() || self.cooling.is_over()) {
            self.packer.advance(walk, self.trial);
            return false;
        }
        let makespan = self.packer.window.close(walk, self.trial);
        self.phase = Phase::Open;
        if self.cooling.is_over() {
            self.remember(walk, makespan, self.price(walk));
            self.phase = Phase::Over;
        }
        makespan < best
    }

    /// The price of the trial's jobs, without their setups.
    fn price(&self, walk: &AnnealingContext) -> Cost {
        let price = |job| walk.price(job, walk.shop.machine_in(self.trial, job));
        walk.shop.job_ids().map(price).sum()
    }

    /// Offers the trial to memory, which weighs makespan and price alike and keeps no two equal.
    fn remember(&mut self, walk: &mut AnnealingContext, makespan: Time, price: Cost) {
        let score = TICK * walk.shop.machines as Cost * Cost::from(makespan) + price;
        if (0..self.memory.len()).all(|member| self.memory.values(member)[0] != score) {
            self.memory.offer(&Weights::FIRST, self.trial, single(score));
        }
        walk.work += self.remembering_work(walk.shop);
    }
}

fn length(shop: &Instance, spent: Work) -> Work {
    (spent / SHARE).max(LEAST_WORK * shop.jobs as Work)
}

/// A first temperature from half to twice `typical`, so that some rounds suit any problem.
fn heat(walk: &mut AnnealingContext, typical: Cost) -> Cost {
    (typical >> 1) << walk.rng.below(3)
}
