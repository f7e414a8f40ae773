//! `auto` for the makespan of a plain flow shop, and its core for the flowtime too.
//!
//! One sequence, the *walker*, is improved in short episodes: a beam search rebuilds a stretch of
//! it, or iterated greedy adjusts one. When it has stopped improving, its best state goes to the
//! memory, and a new walker is improvised from the front of one member and the back of another.
//! In between, ever wider beam searches over all the jobs seed the memory; one that drops no node
//! proves the optimum.

use super::adaptive::AdaptiveParameters;
use super::beam::{FlowBeam, FlowObjective};
use super::greedy::IteratedGreedy;
use super::params::batch_size;
use super::segment::FlowSegment;
use super::times::TimeMatrix;
use crate::arena::Arena;
use crate::harmony::sequence::identity;
use crate::harmony::{Memory, Note, Shares, Weights, single};
use crate::options::{MEMORY_SIZE, Options};
use crate::persist::persist;
use crate::problem::{Cost, JobId, Kind, Objective, Time, Work};
use crate::schedule::{Features, GENERAL, Instance};
use crate::search::{Built, Context, OptionalPart, Search, Support, place};
use core::ops::Range;

pub(crate) const SUPPORT: Support = Support::makespan(&[Kind::FlowShop], Features::of(&[]));

pub(crate) fn build<'a>(
    shop: &Instance<'a>,
    options: &Options,
    arena: &mut Arena<'a>,
) -> Built<'a> {
    place(Line::carve(shop, options, FlowObjective::Makespan, arena), arena)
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
persist! { enum Phase { Seed, Rebuild, Adjust, Improvise, Construct, Choose, First } }

/// The search for one end of a front.
pub(crate) struct Line<'a> {
    times: TimeMatrix<'a>,
    goal: FlowObjective,
    /// In 256ths.
    temperature: Cost,
    memory: Memory<'a>,
    stretch: FlowSegment<'a>,
    greedy: IteratedGreedy<'a>,
    beam: OptionalPart<'a, FlowBeam<'a>>,
    repertoire: AdaptiveParameters,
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
    pub fn suits(shop: &Instance, goal: FlowObjective) -> bool {
        let weighs_alike =
            || shop.weight.iter().all(|&weight| weight == shop.weight[0] && weight > 0);
        SUPPORT.features.includes(shop.features) && (goal.is_makespan() || weighs_alike())
    }

    pub fn carve(
        shop: &Instance<'a>,
        options: &Options,
        goal: FlowObjective,
        arena: &mut Arena<'a>,
    ) -> Self {
        let (times, batch) = (TimeMatrix::of(shop), batch_size(options));
        let (jobs, widest) = (times.jobs, FlowBeam::max_width(times, options));
        let adjusted = if goal.is_makespan() { jobs.min(LONGEST_ADJUSTED) } else { 0 };
        let constructed =
            if adjusted > 0 && (jobs <= LONGEST_CONSTRUCTED || widest == 0) { jobs } else { 0 };
        let (beams, rounds) = (u32::from(widest > 0), u32::from(adjusted > 0));
        Self {
            times,
            goal,
            temperature: 0,
            greedy: IteratedGreedy::carve(times, batch, adjusted, constructed, arena),
            beam: OptionalPart::carve(widest > 0, arena, |arena| {
                FlowBeam::carve(times, goal, batch, widest, arena)
            }),
            memory: Memory::carve(
                arena,
                options.get_or(&MEMORY_SIZE, if options.compact { 2 } else { 6 }) as usize,
                jobs,
            ),
            stretch: FlowSegment::carve(times.machines, arena),
            walker: arena.take(jobs),
            peak: arena.take(jobs),
            trial: arena.take(jobs),
            repertoire: AdaptiveParameters::new(),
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
        let ends = self
            .trial
            .iter()
            .map(|&job| Cost::from(self.times.append(self.stretch.heads, JobId(job), 0)));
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
            self.memory.offer(&Weights::FIRST, self.peak, single(self.peak_value));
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
        let (mut work, outcome) = beam.advance(
            cx.platform,
            &mut self.trial[self.stretch.positions()],
            &mut cx.evaluations,
        );
        let Some(outcome) = outcome else { return work };
        let value = match outcome.makespan {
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
                    self.memory.offer(&Weights::FIRST, self.trial, single(value));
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
        let places = self.stretch.positions();
        self.trial[places.clone()].copy_from_slice(self.greedy.jobs());
        if span < Time::MAX && self.accepts(cx, span.into()) {
            work += self.step_to_trial(cx, span.into());
        }
        self.rounds -= 1;
        match self.rounds {
            0 => self.phase = Phase::Choose,
            _ => self.greedy.destroy(&self.walker[places], &mut cx.rng),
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
        self.stretch.select(self.times, self.trial, 0..0);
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
                    work += self.stretch.select(self.times, self.trial, 0..self.times.jobs);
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

/// Iterated greedy works on this many jobs at most, so that its tables stay in the cache.
const LONGEST_ADJUSTED: usize = 64;
/// NEH takes quadratic time. Beyond this many jobs the first beam searches do better, sooner.
const LONGEST_CONSTRUCTED: usize = 250;
/// Seeds get most of the work while they pay, which is where the jobs far outnumber the machines.
fn seed_share(goal: FlowObjective, pays: bool) -> u32 {
    match (goal, pays) {
        (FlowObjective::Makespan, true) => 16,
        (FlowObjective::Makespan, false) => 2,
        (FlowObjective::Flowtime, true) => 48,
        (FlowObjective::Flowtime, false) => 20,
    }
}

/// The rounds of iterated greedy in an episode.
const ROUNDS: u32 = 8;
/// A walker retires when it has gone without a gain for as long as it took to reach its peak, and
/// this much work for each operation besides.
const PATIENCE: Work = 1500;
/// Walkers are few, so a parent is the best of this many members.
const DRAWS: usize = 3;

impl Line<'_> {
    /// The goal's place among the objectives, and the archive's best point for it.
    fn leader(&self, cx: &Context) -> (usize, usize) {
        if !GENERAL {
            return (0, 0);
        }
        let goal = self.goal.objective();
        let k = cx.objectives.iter().position(|&objective| objective == goal).unwrap_or(0);
        (k, (0..cx.archive.len()).min_by_key(|&point| cx.archive.values(point)[k]).unwrap_or(0))
    }

    /// Begins the next episode.
    pub(crate) fn choose(&mut self, cx: &mut Context) -> Work {
        let jobs = self.times.jobs;
        let (k, leader) = self.leader(cx);
        let unit = if self.goal.is_makespan() { 1 } else { cx.shop.weight_of(0) };
        let mut work = cx.archive.len() as Work + 50;
        if cx.archive.values(leader)[k] < self.best * unit {
            self.trial.copy_from_slice(cx.archive.notes(leader));
            return work + self.start_from_trial(cx);
        }
        self.trial.copy_from_slice(self.walker);
        self.phase = [Phase::Seed, Phase::Rebuild, Phase::Adjust][self.shares.next()];
        let patience = self.peak_age + PATIENCE * self.cells();
        let (mut ceiling, mut width) = (Time::MAX, None);
        self.repertoire.draw(jobs, &mut cx.rng);
        let places = if self.age - self.peak_age > patience {
            let gap = self.splice(cx);
            work += 4 * jobs as Work;
            if self.beam.is_none() {
                self.phase = Phase::Choose;
                return work + self.start_from_trial(cx);
            }
            self.phase = Phase::Improvise;
            gap
        } else if self.phase == Phase::Seed {
            // Under the lowest ceiling a seed is likeliest to end in a proof.
            self.proving = self.goal.is_makespan() && self.seed_width >= 16 && cx.rng.below(3) == 0;
            ceiling = self.ceiling(if self.proving { self.best } else { self.near_best() });
            width = Some(self.seed_width);
            self.seed_width = (2 * self.seed_width).min(1 << 20);
            0..jobs
        } else if self.phase == Phase::Rebuild {
            ceiling = self.ceiling(self.value + 1 + cx.rng.tolerance(self.temperature));
            FlowSegment::draw(jobs, self.repertoire.length, &mut cx.rng)
        } else {
            FlowSegment::draw(jobs, jobs.min(LONGEST_ADJUSTED), &mut cx.rng)
        };
        work += self.stretch.select(self.times, self.trial, places.clone());
        if self.phase == Phase::Adjust {
            self.rounds = ROUNDS;
            self.greedy.destroy(&self.trial[places], &mut cx.rng);
            return work;
        }
        let width = width.unwrap_or_else(|| {
            AdaptiveParameters::width(
                places.len(),
                self.shares.spent(Phase::Rebuild as usize) / self.cells(),
            )
        });
        let Some(beam) = self.beam.as_mut() else { return work };
        work + beam.begin(self.trial, &self.stretch, width, ceiling, self.repertoire.factors())
    }

    /// A seed that comes this close is worth remembering, and worth following with a wider one.
    pub(crate) fn near_best(&self) -> Cost {
        self.best + self.best / 256
    }

    /// Only the makespan has a bound to prune by.
    fn ceiling(&self, value: Cost) -> Time {
        if self.goal.is_makespan() { value.min(Time::MAX.into()) as Time } else { Time::MAX }
    }

    /// Makes a trial from the front of one remembered sequence and the back of another, and
    /// returns the places between them, which hold the remaining jobs.
    fn splice(&mut self, cx: &mut Context) -> Range<usize> {
        self.remember_peak();
        let (jobs, rng) = (self.times.jobs, &mut cx.rng);
        let [front, back] = [0, 1].map(|_| self.memory.notes(self.memory.tournament(DRAWS, rng)));
        let gap = FlowSegment::draw(jobs, self.repertoire.length, rng);
        // The walker is done with, and marks the jobs that are placed.
        let placed = &mut *self.walker;
        placed.fill(0);
        for (place, &job) in front[..gap.start].iter().enumerate() {
            (self.trial[place], placed[usize::from(job)]) = (job, 1);
        }
        let (mut next, mut end) = (jobs, jobs);
        for (place, &job) in
            back.iter().enumerate().rev().filter(|&(_, &job)| placed[usize::from(job)] == 0)
        {
            next -= 1;
            self.trial[next] = job;
            end = if place >= gap.end { next } else { end };
        }
        gap.start..end
    }
}
