//! `auto` for the makespan of a flow shop, and its core for a plain one's flowtime and tardiness.
//!
//! ```text
//! construct  a sequence by NEH
//! improvise  keep the front of one parent and the back of the other; order the rest by beam search
//! refine     until the run has stalled, share the work between three kinds of episode:
//!                rebuild a segment by beam search, and accept it by Metropolis's rule
//!                adjust a segment by iterated greedy, likewise
//!                seed: a beam search over all jobs, each wider than the last. A good result joins
//!                    the memory or restarts the run, and a beam that drops no node proves the optimum
//! ```
//!
//! Iterated greedy knows every rule. The beam sees releases and closures only in the times around its
//! segment, so its results are timed again; with setups there is no beam. Blocking is the other way round:
//! only the beam knows it.

use core::ops::Range;

use super::adaptive::AdaptiveParameters;
use super::beam::{FlowBeam, FlowObjective};
use super::greedy::IteratedGreedy;
use super::params;
use super::rules::{FlowRules, is_plain};
use super::segment::FlowSegment;
use super::times::TimeMatrix;
use super::trajectory::Trajectory;
use crate::arena::{Arena, Optional};
use crate::harmony::sequence::identity;
use crate::harmony::{Driver, Engine, Note, Operators, Origin, Shares, single};
use crate::options::Options;
use crate::persist::persist;
use crate::problem::{Cost, Kind, Objective, Time, Work};
use crate::schedule::Feature::{Buffers, Calendars, ReadyTimes, Releases, Setups, Started};
use crate::schedule::{Features, Instance, RULED_KERNELS, WorkingTime};
use crate::search::{Built, Context, Support, place};
use crate::simd::WIDEST;

const SUPPORT: Support = Support::makespan(
    &[Kind::FlowShop],
    Features::of(&[]).and_if_ruled(&[Releases, ReadyTimes, Setups, Calendars, Started]),
);

#[inline(always)]
pub(crate) fn supports(shop: &Instance, options: &Options) -> bool {
    SUPPORT.covers(shop, options)
        && (is_plain(shop)
            || (WorkingTime::supports(shop) && shop.started_job_count + 1 < shop.jobs))
}

/// Whether it supports a shop whose buffers each hold no job or any number. Only the beam knows those.
pub(crate) fn supports_blocking(shop: &Instance, options: &Options) -> bool {
    Support::makespan(&[Kind::FlowShop], Features::of(&[Buffers])).covers(shop, options)
        && shop.plant().buffer.iter().skip(1).all(|&size| size == 0 || size as usize >= shop.jobs)
        && FlowBeam::max_width(TimeMatrix::of(shop), options) > 0
}

#[cfg_attr(feature = "general", inline(never))]
pub(crate) fn build<'a>(
    shop: &Instance<'a>,
    options: &Options,
    arena: &mut Arena<'a>,
) -> Built<'a> {
    place(FlowSearch::carve(shop, options, FlowObjective::Makespan, arena), arena)
}

/// The first three share the work, in this order.
#[derive(Clone, Copy, PartialEq)]
enum Episode {
    Seed,
    Rebuild,
    Adjust,
    Recombine,
    Neh,
    None,
}
persist! { enum Episode { Seed, Rebuild, Adjust, Recombine, Neh, None } }

pub(crate) struct FlowSearch<'a> {
    run: Trajectory<'a>,
    /// In 256ths. It stays constant, as in iterated greedy (Ruiz and Stützle 2007).
    temperature: Cost,
    /// The tardiness that jobs already have at 0.
    overdue: Cost,
    segment: FlowSegment<'a>,
    greedy: IteratedGreedy<'a>,
    beam: Optional<'a, FlowBeam<'a>>,
    adaptive: AdaptiveParameters,
    shares: Shares<3>,
    episode: Episode,
    /// The length of a segment for iterated greedy.
    adjusted: usize,
    /// The iterations of iterated greedy that the episode has left.
    iterations: u32,
    seed_width: usize,
    /// The seed is pruned at the best makespan, where it is likeliest to end in a proof.
    is_proving: bool,
}
persist!(struct FlowSearch<'_> { run, segment, greedy, beam, adaptive, shares, episode, iterations, seed_width, is_proving } skip { temperature, overdue, adjusted });

impl<'a> FlowSearch<'a> {
    /// Whether it can work on one end of a front. The kernels of the sums know no weights.
    pub fn supports_end(shop: &Instance, objective: FlowObjective) -> bool {
        let weighs_alike = || shop.weight.iter().all(|&it| it == shop.weight[0] && it > 0);
        SUPPORT.has_kind(shop) && is_plain(shop) && (objective.is_makespan() || weighs_alike())
    }

    #[inline(always)]
    pub fn carve(
        shop: &Instance<'a>,
        options: &Options,
        objective: FlowObjective,
        arena: &mut Arena<'a>,
    ) -> Driver<'a, Self> {
        let (times, batch) = (TimeMatrix::of(shop), params::batch_size(options));
        let has_setups = RULED_KERNELS && shop.has(Setups);
        let width = if has_setups { 0 } else { FlowBeam::max_width(times, options) };
        let jobs = times.jobs - if RULED_KERNELS { shop.started_job_count } else { 0 };
        let longest = params::longest_adjusted(jobs, has_setups && batch == WIDEST);
        let adjusted = if objective.is_makespan() && !times.is_blocking() { longest } else { 0 };
        let has_neh = adjusted > 0 && (jobs <= params::LONGEST_NEH || width == 0);
        let [rebuilding, adjusting] = params::segment_shares(shop);
        let beams = u32::from(width > 0);
        let seeding = params::seed_share(objective.is_makespan(), true);
        let operators = Self {
            run: Trajectory::carve(shop, objective, options.is_compact(), arena),
            temperature: 0,
            overdue: 0,
            adjusted,
            greedy: IteratedGreedy::carve(
                shop,
                batch,
                adjusted,
                if has_neh { jobs } else { 0 },
                arena,
            ),
            beam: arena.place_if(width > 0, |arena| {
                FlowBeam::carve(times, objective, batch, width, arena)
            }),
            segment: FlowSegment::carve(times.machines, arena),
            adaptive: AdaptiveParameters::new(),
            shares: Shares::new([
                seeding * beams,
                rebuilding * beams,
                adjusting * u32::from(adjusted > 0),
            ]),
            episode: Episode::None,
            iterations: 0,
            seed_width: 1,
            is_proving: false,
        };
        Driver {
            operators,
            engine: Engine::carve(options.memory_size(params::MEMORY), times.jobs, arena),
        }
    }

    /// Whether it has anything left to find.
    pub fn is_useful(&self, cx: &Context) -> bool {
        let (own, best) = (self.run.objective.objective(), self.run.best_value);
        let mut bounds = cx.objectives.iter().zip(&cx.bounds);
        self.shares.any() && !bounds.any(|(&objective, &bound)| objective == own && bound >= best)
    }

    /// Begins the next episode, or ends the run.
    fn choose_episode(&mut self, cx: &mut Context, engine: &mut Engine) -> Work {
        let (run, work) = (&mut self.run, cx.archive.len() as Work + 50);
        let patience = run.age_at_best + params::PATIENCE * run.operations();
        if run.age - run.age_at_best > patience || run.incumbent(cx).1 {
            engine.end_run(Some(single(run.run_best_value)));
            return work;
        }
        let (shop, open, rng) = (&*cx.shop, run.open(&cx.shop), &mut cx.rng);
        run.trial.copy_from_slice(run.current);
        self.adaptive.draw(open.len(), rng);
        self.episode = [Episode::Seed, Episode::Rebuild, Episode::Adjust][self.shares.next()];
        work + if self.episode == Episode::Seed {
            let may_prove = run.objective.is_makespan() && self.seed_width >= params::PROVING.0;
            self.is_proving = may_prove && rng.below(params::PROVING.1) == 0;
            self.begin_beam(
                shop,
                open,
                if self.is_proving { self.run.best_value } else { self.near_best() },
            )
        } else if self.episode == Episode::Rebuild {
            let cutoff = run.value + 1 + rng.tolerance(self.temperature);
            self.begin_beam(shop, FlowSegment::draw(open, self.adaptive.length, rng), cutoff)
        } else {
            let positions = FlowSegment::draw(open.clone(), self.adjusted, rng);
            let work = run.select(shop, &mut self.segment, positions.clone());
            self.iterations =
                params::GREEDY_ITERATIONS[usize::from(RULED_KERNELS && shop.has(Setups))];
            self.greedy.begin_segment(&run.trial[positions.clone()], positions == open);
            self.greedy.destroy(&run.trial[positions], rng);
            work
        }
    }

    /// A seed that comes this close is worth remembering, and worth following with a wider one.
    fn near_best(&self) -> Cost {
        self.run.best_value
            + (self.run.best_value - if RULED_KERNELS { self.overdue } else { 0 })
                / params::NEAR_BEST
    }

    /// Begins to order the trial's jobs at `positions`. Only the makespan can be pruned at `cutoff`.
    fn begin_beam(&mut self, shop: &Instance, positions: Range<usize>, cutoff: Cost) -> Work {
        let experience = self.shares.spent(Episode::Rebuild as usize) / self.run.operations();
        let mut width = AdaptiveParameters::width(positions.len(), experience);
        if self.episode == Episode::Seed {
            (width, self.seed_width) = (self.seed_width, (2 * self.seed_width).min(1 << 20));
        }
        let (run, most) = (&mut self.run, Cost::from(Time::MAX));
        let cutoff = if run.objective.is_makespan() { cutoff.min(most) } else { most } as Time;
        let work = run.select(shop, &mut self.segment, positions);
        let Some(beam) = self.beam.as_mut() else { return work };
        work + beam.begin(shop, run.trial, &self.segment, width, cutoff, self.adaptive.factors())
    }

    fn advance_beam(&mut self, cx: &mut Context, engine: &mut Engine) -> Work {
        let (Some(beam), run) = (self.beam.as_mut(), &mut self.run) else { return 0 };
        let jobs = &mut run.trial[self.segment.positions()];
        let (mut work, outcome) = beam.advance(cx.platform, jobs, &mut cx.evaluations);
        let Some(outcome) = outcome else { return work };
        let (is_makespan, mut value) =
            (run.objective.is_makespan(), outcome.makespan.map_or(Cost::MAX, Cost::from));
        let (relaxed, is_relaxed) = (value, run.rules.get().is_some());
        if (!is_makespan || is_relaxed) && value < Cost::MAX {
            (value, work) =
                (run.trial_value(&cx.shop, self.segment.heads), work + run.timing_work());
        }
        if value < run.value {
            self.adaptive.keep();
        }
        let episode = core::mem::replace(&mut self.episode, Episode::None);
        if episode == Episode::Recombine {
            return work + run.start_from_trial(cx, self.segment.heads);
        } else if episode == Episode::Rebuild {
            // The makespan's tolerance was in the cutoff.
            let is_within = is_makespan && (!is_relaxed || value <= relaxed);
            let accepts = value < Cost::MAX && (is_within || self.accepts(cx, value));
            return work + if accepts { self.run.move_to_trial(cx, value) } else { 0 };
        }
        let (is_near, run) = (value <= self.near_best(), &mut self.run);
        if is_near || !self.is_proving {
            self.shares.set(Episode::Seed as usize, params::seed_share(is_makespan, is_near));
        }
        if value < run.run_best_value {
            engine.remember(run.run_best, single(run.run_best_value));
            work += run.start_from_trial(cx, self.segment.heads);
        } else if is_near {
            engine.remember(run.trial, single(value));
        }
        if outcome.exhaustive && is_makespan {
            let in_working_time = |rules: &FlowRules| {
                rules.working.moment(run.best_value.min(relaxed) as Time).into()
            };
            cx.raise_bound(
                Objective::Makespan,
                run.rules.get().map_or(run.best_value, in_working_time),
            );
        }
        work + engine.memory.insert_work(0)
    }

    fn advance_greedy(&mut self, cx: &mut Context) -> Work {
        let (mut work, makespan) = self.greedy.advance(cx, &self.segment, self.run.rules.get());
        let Some(mut makespan) = makespan else { return work };
        self.run.trial[self.segment.positions()].copy_from_slice(self.greedy.jobs());
        if let Some(rules) = self.run.rules.get_mut().filter(|it| it.working.has_closures()) {
            makespan = rules.makespan(&cx.shop, self.run.trial);
            work += self.run.timing_work();
        }
        if makespan < Time::MAX && self.accepts(cx, makespan.into()) {
            work += self.run.move_to_trial(cx, makespan.into());
        }
        self.iterations -= 1;
        match self.iterations {
            0 => self.episode = Episode::None,
            _ => self.greedy.destroy(&self.run.current[self.segment.positions()], &mut cx.rng),
        }
        work
    }

    /// Metropolis's rule.
    fn accepts(&self, cx: &mut Context, value: Cost) -> bool {
        value - self.run.value <= cx.rng.tolerance(self.temperature)
    }
}

impl Operators<Context<'_>> for FlowSearch<'_> {
    fn prepare(&mut self, cx: &mut Context, _: &mut Engine) {
        let (times, [makespan, flowtime]) = (self.run.times, params::TEMPERATURE_DIVISORS);
        let bound = times.makespan_bound(self.segment.heads, self.segment.tails);
        identity(self.run.trial);
        if let Some(rules) = self.run.rules.get_mut() {
            rules.prepare(cx);
            cx.shop.put_started_first(self.run.trial);
            // What has started need not have taken the times of the table.
            let bound = if cx.shop.has_ruled(Started) { 0 } else { rules.working.moment(bound) };
            cx.raise_bound(Objective::Makespan, bound.into());
        } else {
            cx.raise_bound(Objective::Makespan, bound.into());
        }
        self.greedy.prepare(self.run.trial_makespan(&cx.shop, self.segment.heads));
        if self.run.objective.has_due_dates() {
            self.overdue = cx.shop.due.iter().map(|&due| -Cost::from(due.min(0))).sum();
        }
        self.beam.iter_mut().for_each(|beam| beam.prepare());
        let (mean, jobs) = (times.mean() as Cost, times.jobs as Cost);
        self.temperature = if times.is_blocking() {
            mean / params::BLOCKING_TEMPERATURE_DIVISOR
        } else if self.run.objective.is_makespan() {
            mean / makespan
        } else {
            mean * jobs / flowtime
        };
    }

    fn construct(&mut self, cx: &mut Context, _: &mut Engine) -> Option<Work> {
        if self.run.best_value < Cost::MAX {
            return (self.episode == Episode::Neh).then(|| self.advance_greedy(cx));
        }
        let (times, mut work) = (self.run.times, self.run.start_from_trial(cx, self.segment.heads));
        let open = self.run.open(&cx.shop);
        if self.greedy.can_construct(open.len()) {
            (self.episode, self.iterations) = (Episode::Neh, 1);
            work += self.run.select(&cx.shop, &mut self.segment, open.clone());
            work += self.greedy.construct(times, &self.run.current[open], self.run.trial);
            self.run.trial.copy_from_slice(self.run.current);
        }
        Some(work)
    }

    /// The other searches for a front may overtake it too.
    fn is_overtaken(&mut self, cx: &mut Context) -> bool {
        self.run.incumbent(cx).1
    }

    fn improvise(&mut self, cx: &mut Context, engine: &mut Engine, origin: Origin) -> Work {
        let (open, work) =
            (self.run.open(&cx.shop), (cx.archive.len() + 4 * self.run.times.jobs) as Work);
        if let Origin::Parents(parents) = origin {
            self.adaptive.draw(open.len(), &mut cx.rng);
            let gap = FlowSegment::draw(open, self.adaptive.length, &mut cx.rng);
            let gap = self.run.crossover(parents.map(|member| engine.memory.notes(member)), gap);
            if self.beam.is_some() {
                self.episode = Episode::Recombine;
                return work + self.begin_beam(&cx.shop, gap, Cost::MAX);
            }
        } else {
            cx.shop.read_sequence(cx.archive.notes(self.run.incumbent(cx).0), self.run.trial);
        }
        work + self.run.start_from_trial(cx, self.segment.heads)
    }

    fn refine(&mut self, cx: &mut Context, engine: &mut Engine) -> Work {
        let before = self.episode;
        let work = match before {
            Episode::None => self.choose_episode(cx, engine),
            Episode::Neh | Episode::Adjust => self.advance_greedy(cx),
            Episode::Seed | Episode::Rebuild | Episode::Recombine => self.advance_beam(cx, engine),
        };
        let payer = if before == Episode::None { self.episode } else { before };
        self.shares.charge(payer as usize, work);
        self.run.age += if payer == Episode::Seed { 0 } else { work };
        work
    }

    fn harmony(&self) -> &[Note] {
        self.run.run_best
    }

    fn piece_work(&self, cx: &Context, engine: &Engine) -> Work {
        let (times, beam) =
            (self.run.times, self.beam.as_ref().map_or(0, |beam| beam.piece_work()));
        let episode = self.greedy.piece_work(times, self.adjusted, self.run.rules.get()).max(beam);
        let change = 3 * self.run.timing_work() + 5 * times.jobs as Work + cx.evaluation_work();
        episode + change + engine.memory.insert_work(0) + 2 * cx.archive.offer_work() + 50
    }
}
