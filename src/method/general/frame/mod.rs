//! The harmony search around the walks: which schedule is refined next, for what aim, how hot and
//! for how long.

mod improvise;

use core::mem;

use super::Walk;
use super::dispatch::{self, RULES};
use super::guide::Guide;
use super::heat::Heat;
use super::market::Market;
use crate::arena::Arena;
use crate::harmony::{Aim, Compass, Memory, Note, Values};
use crate::method::Spare;
use crate::method::{Context, Stop};
use crate::options::MEMORY_SIZE;
use crate::persist::persist;
use crate::shop::Shop;
use crate::{Cost, Kind, Options, Work};

/// A piece anneals until it has done this much.
const PIECE: Work = 2_000;
/// The schedules that are tried, where repeating windows spoil most, before the search gives up.
const PATIENCE: u32 = 20_000;
/// The runs that a warm start has to itself.
const WARM_RUNS: u32 = 8;

/// The stages between which a run from the best member begins.
const HOTTEST: u32 = 3;
const COOLEST: u32 = 20;
/// The first schedules of a job shop in which operations compete, each time by another rule.
const CONTESTS: u32 = 12;

pub(super) struct Frame<'a> {
    memory: Memory<'a>,
    compass: Compass,
    aim: Aim,
    guide: Guide,
    heat: Heat,
    market: Spare<'a, Market<'a>>,
    /// The market opens once the runs have done this much work.
    market_day: Work,
    /// The best schedule of the current run, and the member that it came from.
    best: &'a mut [Note],
    best_values: Option<Values>,
    parent: usize,
    /// The run began from an improvisation, not from the best member at the stage `reheat`.
    explores: bool,
    reheat: u32,
    /// The first schedules tried, the runs begun, and the work of those runs.
    seeds: u32,
    runs: u32,
    spent: Work,
    /// The time of a typical operation, and the weight of a typical job.
    typical: (Cost, Cost),
    notes: &'a mut [Note],
    keys: &'a mut [u64],
}
persist!(struct Frame<'_> { memory, compass, aim, guide, heat, market, market_day, best, best_values, parent, explores, reheat, seeds, runs, spent } skip { typical, notes, keys });

impl<'a> Frame<'a> {
    pub fn carve(shop: &Shop, options: &Options, arena: &mut Arena<'a>) -> Self {
        let size = options.get_or(&MEMORY_SIZE, if options.compact { 2 } else { 4 });
        Self {
            memory: Memory::carve(arena, size as usize, shop.note_count()),
            compass: Compass::default(),
            aim: Aim::FIRST,
            guide: Guide::default(),
            heat: Heat::new(),
            market: Spare::carve(Market::suits(shop, options), arena, |arena| {
                Market::carve(shop, arena)
            }),
            market_day: Market::work(shop) / 4,
            best: arena.take(shop.note_count()),
            best_values: None,
            explores: false,
            reheat: 12,
            parent: 0,
            seeds: 0,
            runs: 0,
            spent: 0,
            typical: (1, 1),
            notes: arena.take(shop.note_count()),
            keys: arena.take(shop.jobs),
        }
    }

    pub fn prepare(&mut self, shop: &Shop) {
        let mean = |numbers: &[i32]| {
            let positive = numbers.iter().filter(|&&number| number > 0);
            let (sum, count) =
                positive.fold((0, 0), |(sum, count), &n| (sum + n as u64, count + 1));
            sum.checked_div(count).unwrap_or(1) as Cost
        };
        self.typical = (mean(shop.times).max(mean(shop.setup_after)), mean(shop.weight));
    }

    pub fn piece_work(&self, cx: &Context, walk: &dyn Walk) -> Work {
        let annealing = PIECE + cx.shop.note_count() as Work;
        let trading = self.market.as_ref().map_or(0, |market| market.piece_work(cx));
        let beginning = self.begin_work(cx, walk) + annealing + trading;
        beginning.max(Self::seed_work(cx)) + 2 * cx.archive.offer_work() + 32
    }

    /// Lets a restored walk go on with its run.
    pub fn resume(&self, cx: &mut Context, walk: &mut dyn Walk) {
        if !self.heat.is_over() {
            walk.survey(cx, &self.guide);
        }
    }

    pub fn advance(&mut self, cx: &mut Context, walk: &mut dyn Walk) -> Work {
        // A warm start is refined first. The rules still get their turn, since a change can spoil a
        // tight plan by more than a fresh one falls short.
        let may_seed = (self.runs == 0 && !cx.news) || self.runs >= WARM_RUNS;
        if !self.heat.is_over() {
            self.anneal(cx, walk)
        } else if self.market.as_ref().is_some_and(|market| market.is_open()) {
            self.trade(cx, walk)
        } else if cx.archive.len() == 0 || (may_seed && self.seeds < Self::rules(cx)) {
            self.seed(cx)
        } else {
            self.begin_run(cx, walk)
        }
    }

    /// The first schedules that are made before any is refined.
    fn rules(cx: &Context) -> u32 {
        if cx.shop.is(Kind::JobShop) { RULES + CONTESTS } else { RULES }
    }

    fn seed(&mut self, cx: &mut Context) -> Work {
        let written = if self.seeds >= Self::rules(cx) && self.seeds.is_multiple_of(2) {
            None
        } else if cx.shop.is(Kind::JobShop) && (RULES..Self::rules(cx)).contains(&self.seeds) {
            dispatch::compete(cx, self.typical.0, self.keys, self.notes)
        } else {
            dispatch::dispatch(cx, self.seeds, self.keys, self.notes)
        };
        if written.is_none() {
            cx.shop.fill_random(self.notes, &mut cx.rng);
        }
        self.seeds += 1;
        if let Some(values) = cx.evaluate(self.notes) {
            cx.offer(values, self.notes);
        } else if self.seeds >= PATIENCE {
            cx.ended = Some(Stop::Converged);
        }
        Self::seed_work(cx)
    }

    fn seed_work(cx: &Context) -> Work {
        dispatch::work(cx) + cx.evaluation_work()
    }

    fn begin_run(&mut self, cx: &mut Context, walk: &mut dyn Walk) -> Work {
        self.aim = self.compass.next(&cx.archive, &mut cx.rng);
        self.guide = Guide::new(&self.aim, &cx.objectives, self.typical.0, self.typical.1);
        let (front, news) = (!cx.archive.is_ranked(), mem::take(&mut cx.news));
        let point = self.aim.best_in(&cx.archive);
        if !self.remembers(cx.archive.values(point)) {
            self.memory.offer(&self.aim, cx.archive.notes(point), *cx.archive.values(point));
        }
        if news && self.runs == 0 {
            // A plan that is good already needs no rough one for a long while.
            (self.reheat, self.market_day) = (COOLEST, 32 * self.market_day);
            if self.market.is_some() && self.rush(cx, point).is_some() {
                let length = Market::work(&cx.shop);
                (self.runs, self.reheat, self.explores, self.parent) = (1, 12, true, 0);
                self.set_out(cx, walk, self.reheat, length);
                return self.begin_work(cx, walk);
            }
        }
        if let Some(market) = self.market.as_mut().filter(|_| self.spent >= self.market_day) {
            market.open(cx, point, &self.guide, self.typical.0);
            return cx.evaluation_work() + 1024;
        }
        self.runs = self.runs.wrapping_add(1);
        // Runs grow quickly until they are long enough to settle a schedule. From then on the work
        // is better spent on more of them, from different members.
        let (size, notes) = (walk.attempt_work(cx), cx.shop.list_length() as Work);
        let settled = (size * notes).saturating_mul(notes * 3 / 8 + 4);
        let growing = 20 * size + self.spent / if front { 32 } else { 2 };
        let length = growing.min(settled.max(self.spent / 32));
        self.explores = !news && growing > settled && !self.runs.is_multiple_of(4);
        self.parent = self.memory.best(&self.aim);
        let mut stage = if front && !news { cx.rng.between(4, 18) as u32 } else { self.reheat };
        if self.explores {
            stage = if self.memory.is_full() { cx.rng.between(2, 12) as u32 } else { 0 };
            self.parent = self.memory.random(&mut cx.rng);
            self.guide.unbiased = cx.shop.is(Kind::JobShop) && cx.rng.below(4) > 0;
        }
        if !self.explores || self.improvise(cx).is_none() {
            self.best.copy_from_slice(self.memory.notes(self.parent));
        }
        self.set_out(cx, walk, stage, length);
        self.begin_work(cx, walk) + Compass::work(&cx.archive)
    }

    /// Goes on with the market's plan, and begins a run from it when it is made.
    fn trade(&mut self, cx: &mut Context, walk: &mut dyn Walk) -> Work {
        let Some(market) = self.market.as_mut() else { return 0 };
        let work = market.advance(cx, &self.guide, self.best);
        if market.is_open() {
            return work;
        }
        let length = (self.spent / 2).max(3 * Market::work(&cx.shop));
        self.market_day = (self.spent + length).saturating_mul(4);
        if cx.evaluate(self.best).is_some() {
            (self.explores, self.parent) = (true, self.memory.worst(&self.aim));
            self.set_out(cx, walk, 4, length);
        }
        work + self.begin_work(cx, walk)
    }

    fn set_out(&mut self, cx: &mut Context, walk: &mut dyn Walk, stage: u32, length: Work) {
        walk.read(&cx.shop, self.best);
        walk.survey(cx, &self.guide);
        self.heat.begin(self.guide.scale, stage, length);
        self.best_values = None;
    }

    fn remembers(&self, values: &Values) -> bool {
        (0..self.memory.len()).any(|member| self.memory.values(member) == values)
    }

    fn begin_work(&self, cx: &Context, walk: &dyn Walk) -> Work {
        (2 * improvise::REBUILDS as Work + 8) * cx.evaluation_work()
            + walk.attempt_work(cx)
            + 2 * self.memory.offer_work()
    }

    fn anneal(&mut self, cx: &mut Context, walk: &mut dyn Walk) -> Work {
        let (mut work, rarity) = (0, walk.rarity());
        self.guide.follow(self.heat.temperature);
        while work < PIECE && !self.heat.is_over() {
            let tolerance = cx.rng.tolerance(self.heat.temperature);
            let attempt = walk.attempt(cx, &self.guide, tolerance);
            self.heat.count(attempt.work, attempt.climbed, rarity);
            work += attempt.work;
            if let Some(measures) = attempt.measures {
                work += self.note(cx, walk, cx.select(&measures));
                break;
            }
        }
        self.spent += work;
        if self.heat.is_over() {
            self.end_run();
            work += self.memory.offer_work();
        }
        work
    }

    /// Keeps the walk's schedule if it is the run's best, or the archive wants it.
    fn note(&mut self, cx: &mut Context, walk: &dyn Walk, values: Values) -> Work {
        let beats = |best: Values| self.aim.score(&values) < self.aim.score(&best);
        // While it is hot, the walk is still near its parent, or far above what it will reach.
        let counts = self.heat.is_cool() || beats(*self.memory.values(self.parent));
        let is_best = counts && self.best_values.is_none_or(beats);
        if !is_best && !cx.archive.admits(&values) {
            return 0;
        }
        walk.write(&cx.shop, self.notes);
        cx.offer(values, self.notes);
        if is_best {
            self.best.copy_from_slice(self.notes);
            self.best_values = Some(values);
        }
        self.notes.len() as Work
    }

    /// A better schedule takes the place of its parent, so that the members stay different.
    fn end_run(&mut self) {
        let before = self.aim.score(self.memory.values(self.parent));
        let after = self.best_values.map_or(before, |values| self.aim.score(&values));
        if !self.explores {
            // The best member is reheated as far as a run can recover from.
            self.reheat = if after > before {
                (self.reheat + 2).min(COOLEST)
            } else {
                self.reheat.saturating_sub(3).max(HOTTEST)
            };
        }
        let Some(values) = self.best_values else { return };
        if after <= before && (self.memory.is_full() || !self.explores) {
            self.memory.put(self.parent, self.best, values);
        } else if self.explores && !self.remembers(&values) {
            self.memory.offer(&self.aim, self.best, values);
        }
    }
}
