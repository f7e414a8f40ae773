//! `auto` for the makespan of a plain flow shop, and its core for the flowtime too.
//!
//! One sequence, the *walker*, is improved in short episodes: a beam search rebuilds a stretch of
//! it, or iterated greedy adjusts one. When it has stopped improving, its best state goes to the
//! memory, and a new walker is improvised from the front of one member and the back of another.
//! In between, ever wider beam searches over all the jobs seed the memory; one that drops no node
//! proves the optimum.

mod episode;
mod repertoire;

use super::{Built, Context, Search, Shares, Spare, place};
use crate::arena::Arena;
use crate::harmony::sequence::identity;
use crate::harmony::{Aim, Memory, Note, single};
use crate::options::MEMORY_SIZE;
use crate::persist::persist;
use crate::shop::flow::beam::{Beam, Goal};
use crate::shop::flow::greedy::Greedy;
use crate::shop::flow::{self, Stretch, Times};
use crate::shop::{GENERAL, Shop};
use crate::{Cost, Objective, Options, Time, Work};
use repertoire::Repertoire;

/// Iterated greedy works on this many jobs at most, so that its tables stay in the cache.
const LONGEST_ADJUSTED: usize = 64;
/// NEH takes quadratic time. Beyond this many jobs the first beam searches do better, sooner.
const LONGEST_CONSTRUCTED: usize = 250;
/// Seeds get most of the work while they pay, which is where the jobs far outnumber the machines.
fn seed_share(goal: Goal, pays: bool) -> u32 {
    match (goal, pays) {
        (Goal::Makespan, true) => 16,
        (Goal::Makespan, false) => 2,
        (Goal::Flowtime, true) => 48,
        (Goal::Flowtime, false) => 20,
    }
}

pub(super) fn suits(shop: &Shop, options: &Options) -> bool {
    Line::suits(shop, Goal::Makespan)
        && options.is_only(Objective::Makespan)
        && options.equivalents == 0
}

pub(super) fn build<'a>(shop: &Shop<'a>, options: &Options, arena: &mut Arena<'a>) -> Built<'a> {
    place(Line::carve(shop, options, Goal::Makespan, arena), arena)
}

/// The first three are the ways to spend work, in the order of their shares.
#[derive(Clone, Copy, PartialEq)]
enum Phase {
    Seed,
    Rebuild,
    Adjust,
    Improvise,
    Construct,
    Choose,
    First,
}
persist!(
    enum Phase {
        Seed,
        Rebuild,
        Adjust,
        Improvise,
        Construct,
        Choose,
        First,
    }
);

/// The search for one end of a front.
pub(super) struct Line<'a> {
    times: Times<'a>,
    goal: Goal,
    /// In 256ths.
    temperature: Cost,
    memory: Memory<'a>,
    stretch: Stretch<'a>,
    greedy: Greedy<'a>,
    beam: Spare<'a, Beam<'a>>,
    repertoire: Repertoire,
    shares: Shares<3>,
    phase: Phase,
    walker: &'a mut [Note],
    value: Cost,
    /// The best state of this walker.
    peak: &'a mut [Note],
    peak_value: Cost,
    /// The work on this walker, and how much of it came before its peak.
    age: Work,
    peak_age: Work,
    trial: &'a mut [Note],
    best: Cost,
    rounds: u32,
    seed_width: usize,
    proving: bool,
}
persist!(struct Line<'_> {
    memory, stretch, greedy, beam, repertoire, shares, phase, walker, value, peak, peak_value, age, peak_age, trial, best, rounds, seed_width, proving
} skip { times, goal, temperature });

impl<'a> Line<'a> {
    pub fn suits(shop: &Shop, goal: Goal) -> bool {
        let weighs_alike =
            || shop.weight.iter().all(|&weight| weight == shop.weight[0] && weight > 0);
        shop.rules.are_plain() && !shop.rules.releases && (goal.is_makespan() || weighs_alike())
    }

    pub fn carve(shop: &Shop<'a>, options: &Options, goal: Goal, arena: &mut Arena<'a>) -> Self {
        let (times, batch) = (Times::of(shop), flow::batch(options));
        let (jobs, widest) = (times.jobs, Beam::widest(times, options));
        let adjusted = if goal.is_makespan() { jobs.min(LONGEST_ADJUSTED) } else { 0 };
        let constructed =
            if adjusted > 0 && (jobs <= LONGEST_CONSTRUCTED || widest == 0) { jobs } else { 0 };
        let (beams, rounds) = (u32::from(widest > 0), u32::from(adjusted > 0));
        Self {
            times,
            goal,
            temperature: 0,
            greedy: Greedy::carve(times, batch, adjusted, constructed, arena),
            beam: Spare::carve(widest > 0, arena, |arena| {
                Beam::carve(times, goal, batch, widest, arena)
            }),
            memory: Memory::carve(
                arena,
                options.get_or(&MEMORY_SIZE, if options.compact { 2 } else { 6 }) as usize,
                jobs,
            ),
            stretch: Stretch::carve(times.machines, arena),
            walker: arena.take(jobs),
            peak: arena.take(jobs),
            trial: arena.take(jobs),
            repertoire: Repertoire::default(),
            shares: Shares::new([seed_share(goal, true) * beams, 16 * beams, 4 * rounds]),
            phase: Phase::First,
            value: 0,
            peak_value: Cost::MAX,
            age: 0,
            peak_age: 0,
            best: Cost::MAX,
            rounds: 0,
            seed_width: 1,
            proving: false,
        }
    }

    /// Whether it has anything left to find.
    pub fn is_useful(&self, cx: &Context) -> bool {
        let proven =
            cx.objectives.iter().zip(&cx.bounds).any(|(&objective, &bound)| {
                objective == self.goal.objective() && bound >= self.best
            });
        !proven && self.shares.any()
    }

    fn cells(&self) -> Work {
        (self.times.jobs * self.times.machines) as Work
    }

    /// The value of the trial sequence, with every weight one.
    fn value_trial(&mut self) -> Cost {
        self.stretch.heads.fill(0);
        let ends =
            self.trial.iter().map(|&job| Cost::from(self.times.append(self.stretch.heads, job, 0)));
        if self.goal.is_makespan() { ends.fold(0, Cost::max) } else { ends.sum() }
    }

    /// Moves the walker to the trial sequence.
    fn step_to_trial(&mut self, cx: &mut Context, value: Cost) -> Work {
        self.walker.copy_from_slice(self.trial);
        self.value = value;
        if value < self.peak_value {
            self.peak.copy_from_slice(self.trial);
            (self.peak_value, self.peak_age) = (value, self.age);
        }
        let is_best = value < self.best;
        self.best = self.best.min(value);
        if !GENERAL || (cx.objectives.len() == 1 && self.goal.is_makespan()) {
            cx.offer(single(value), self.walker);
        } else if let Some(values) =
            (is_best || cx.objectives.len() > 1).then(|| cx.evaluate(self.walker)).flatten()
        {
            cx.offer(values, self.walker);
            return cx.evaluation_work();
        }
        self.times.jobs as Work / 8
    }

    fn remember_peak(&mut self) {
        if self.peak_value < Cost::MAX && !self.memory.contains(self.peak, &single(self.peak_value))
        {
            self.memory.offer(&Aim::FIRST, self.peak, single(self.peak_value));
        }
    }

    /// Retires the walker to the memory, and makes the trial sequence the new one.
    fn start_from_trial(&mut self, cx: &mut Context) -> Work {
        self.remember_peak();
        (self.peak_value, self.age) = (Cost::MAX, 0);
        let value = self.value_trial();
        self.cells() + self.memory.offer_work() + self.step_to_trial(cx, value)
    }

    fn advance_beam(&mut self, cx: &mut Context) -> Work {
        let Some(beam) = self.beam.as_mut() else { return 0 };
        let (mut work, outcome) =
            beam.advance(cx.platform, &mut self.trial[self.stretch.places()], &mut cx.evaluations);
        let Some(outcome) = outcome else { return work };
        let value = match outcome.span {
            None => Cost::MAX,
            Some(span) if self.goal.is_makespan() => span.into(),
            Some(_) => {
                work += self.cells();
                self.value_trial()
            }
        };
        if value < self.value {
            self.repertoire.keep();
        }
        match self.phase {
            Phase::Seed => {
                let close = value <= self.near_best();
                if close || !self.proving {
                    self.shares.set(Phase::Seed as usize, seed_share(self.goal, close));
                }
                if value < self.peak_value {
                    work += self.start_from_trial(cx);
                } else if close {
                    self.memory.offer(&Aim::FIRST, self.trial, single(value));
                }
                if outcome.exhaustive && self.goal.is_makespan() {
                    cx.raise_bound(Objective::Makespan, self.best);
                }
            }
            Phase::Improvise => work += self.start_from_trial(cx),
            // The makespan's tolerance was in the ceiling.
            _ if value < Cost::MAX && (self.goal.is_makespan() || self.accepts(cx, value)) => {
                work += self.step_to_trial(cx, value)
            }
            _ => {}
        }
        self.phase = Phase::Choose;
        work
    }

    fn advance_greedy(&mut self, cx: &mut Context) -> Work {
        let (mut work, span) = self.greedy.advance(cx.platform, &self.stretch, &mut cx.evaluations);
        let Some(span) = span else { return work };
        let places = self.stretch.places();
        self.trial[places.clone()].copy_from_slice(self.greedy.jobs());
        if span < Time::MAX && self.accepts(cx, span.into()) {
            work += self.step_to_trial(cx, span.into());
        }
        self.rounds -= 1;
        match self.rounds {
            0 => self.phase = Phase::Choose,
            _ => self.greedy.ruin(&self.walker[places], &mut cx.rng),
        }
        work
    }

    /// Metropolis's rule.
    fn accepts(&self, cx: &mut Context, value: Cost) -> bool {
        value - self.value <= cx.rng.tolerance(self.temperature)
    }
}

impl Search for Line<'_> {
    fn prepare(&mut self, cx: &mut Context) {
        let bound = self.times.makespan_bound(self.stretch.heads, self.stretch.tails);
        cx.raise_bound(Objective::Makespan, bound.into());
        identity(self.trial);
        self.stretch.cut(self.times, self.trial, 0..0);
        self.greedy.prepare(self.stretch.tails[0]);
        self.beam.iter_mut().for_each(|beam| beam.prepare());
        let mean = self.times.mean() as Cost;
        self.temperature =
            if self.goal.is_makespan() { mean / 32 } else { mean * self.times.jobs as Cost / 200 };
    }

    fn advance(&mut self, cx: &mut Context) -> Work {
        let phase = self.phase;
        let work = match phase {
            Phase::First => {
                let mut work = self.start_from_trial(cx);
                self.phase = Phase::Choose;
                if self.greedy.can_construct(self.times) {
                    (self.phase, self.rounds) = (Phase::Construct, 1);
                    work += self.stretch.cut(self.times, self.trial, 0..self.times.jobs);
                    work += self.greedy.construct(self.times, self.trial);
                }
                work
            }
            Phase::Choose => self.choose(cx),
            Phase::Construct | Phase::Adjust => self.advance_greedy(cx),
            Phase::Seed | Phase::Rebuild | Phase::Improvise => self.advance_beam(cx),
        };
        let payer = if phase == Phase::Choose { self.phase } else { phase };
        self.shares.charge(payer as usize, work);
        self.age += if payer == Phase::Seed { 0 } else { work };
        work
    }

    fn piece_work(&self, cx: &Context) -> Work {
        let episode = self
            .greedy
            .piece_work(self.times, LONGEST_ADJUSTED)
            .max(self.beam.as_ref().map_or(0, |beam| beam.piece_work()));
        let change = 3 * self.cells()
            + 5 * self.times.jobs as Work
            + self.memory.offer_work()
            + cx.evaluation_work();
        episode + change + 2 * cx.archive.offer_work() + 50
    }
}
