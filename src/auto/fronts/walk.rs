//! Annealing on a course, and Pareto local search. Both offer every neighbour that they value.
//!
//! A walk starts from the archive's best point for its course. It goes round the jobs, and takes
//! the best of each batch of shifts or swaps by Metropolis's rule as it cools. A walk takes a fixed
//! share of the work so far, so the first ones spread the front at once and later ones go deep.
//!
//! A front is its own harmony memory. With one best schedule the walks' last states are remembered,
//! and every other walk starts from a harmony improvised from two of them.

use super::course::Course;
use super::moves::{MoveEvaluator, MoveRange, MoveValue};
use super::sweep::NeighbourSweep;
use crate::arena::Arena;
use crate::auto::flow::times::TimeMatrix;
use crate::harmony::sequence::{Unplaced, crossover, identity, random_shift, two_places};
use crate::harmony::{Memory, Note, Values, WeightSelection};
use crate::options::{MEMORY_SIZE, Options};
use crate::persist::persist;
use crate::problem::{Cost, JobId, Objective, Time, Work};
use crate::schedule::Instance;
use crate::search::Context;
use crate::sort::{sort_by_key, sort_work};
/// A walk has at least this many sweeps,
const LEAST_SWEEPS: u64 = 4;
/// or one part in this many of the sweeps so far: for one best schedule, and for a front.
const SHARES: [u64; 2] = [8, 128];
/// The random shifts that take a walk out of a front that is wholly explored.
const KICKS: usize = 5;
/// The band below the maximum tardiness, in mean operations.
const BAND: Cost = 4;
/// The key of a job that has no weight, in the order by shortest time.
const LAST: Cost = 1 << 61;

#[derive(Clone, Copy, PartialEq)]
enum Phase {
    Rest,
    Anneal,
    Explore,
}
persist! { enum Phase { Rest, Anneal, Explore } }

pub(super) struct Walk<'a> {
    appraiser: MoveEvaluator<'a>,
    unplaced: Unplaced<'a>,
    neighbour: &'a mut [Note],
    /// For each objective: the highest first temperature of a walk, in 256ths.
    warmth: Values,
    /// The place of the maximum tardiness among the objectives, and how near to it a job counts.
    softened: Option<(usize, Cost)>,
    memory: Memory<'a>,
    weight_selection: WeightSelection,
    course: Course,
    /// The dispatching rules tried so far.
    opened: usize,
    phase: Phase,
    sweep: NeighbourSweep,
    trial: &'a mut [Note],
    values: Values,
    /// The trial's score, with its crowding.
    score: Cost,
    /// The sweeps of all walks so far, and of this one: in all, and still to come.
    swept: u64,
    sweeps: u32,
    left: u32,
    /// The first temperature of this walk, in 256ths.
    heat: Cost,
    /// What is in hand was begun in the time for exploring.
    explores: bool,
}
persist!(struct Walk<'_> {
    appraiser, memory, weight_selection, course, opened, phase, sweep, trial, values, score, swept, sweeps, left, heat, explores
} skip { unplaced, neighbour, warmth, softened });

impl<'a> Walk<'a> {
    pub fn carve(shop: &Instance<'a>, options: &Options, arena: &mut Arena<'a>) -> Self {
        let usual = if options.compact { 2 } else { 8 };
        let size =
            if options.front_capacity == 1 { options.get_or(&MEMORY_SIZE, usual) } else { 0 };
        Self {
            appraiser: MoveEvaluator::carve(shop, options, arena),
            unplaced: Unplaced::carve(arena, shop.jobs, shop.jobs),
            memory: Memory::carve(arena, size as usize, shop.jobs),
            neighbour: arena.take(shop.jobs),
            trial: arena.take(shop.jobs),
            warmth: Values::default(),
            softened: None,
            weight_selection: WeightSelection::default(),
            course: Course::FIRST,
            opened: 0,
            phase: Phase::Rest,
            sweep: NeighbourSweep::default(),
            values: Values::default(),
            score: 0,
            swept: 0,
            sweeps: 0,
            left: 0,
            heat: 0,
            explores: false,
        }
    }

    pub fn prepare(&mut self, cx: &Context) {
        self.appraiser.prepare(&cx.shop);
        let time = TimeMatrix::of(&cx.shop).mean() as Cost;
        let weights = (0..cx.shop.jobs).map(|job| cx.shop.weight_of(job)).sum::<Cost>();
        for (k, objective) in cx.objectives.iter().enumerate() {
            self.warmth[k] = match objective {
                Objective::TotalFlowtime | Objective::TotalTardiness => {
                    (time / 8).saturating_mul(weights)
                }
                Objective::TardyJobs => 64 * weights / cx.shop.jobs as Cost,

                _ => time / 3,
            };
            if *objective == Objective::MaxTardiness {
                self.softened = Some((k, 1 + time * BAND / 256));
            }
        }
    }

    pub fn piece_work(&self, cx: &Context) -> Work {
        let (jobs, batch) = (cx.shop.jobs as Work, self.appraiser.batch_size() as Work);
        let start = sort_work(cx.shop.jobs)
            + 2 * cx.evaluation_work()
            + self.memory.offer_work()
            + 12 * jobs
            + 64;
        start
            + self.appraiser.piece_work(&cx.shop)
            + batch * (jobs + 4)
            + (batch + 2) * cx.archive.offer_work()
    }

    /// Offers the sequences of some dispatching rules and fills tables, until that is done.
    pub fn open(&mut self, cx: &mut Context) -> Option<Work> {
        let (shop, times) = (&cx.shop, TimeMatrix::of(&cx.shop));
        if self.opened == 3 {
            return self.appraiser.tabulate(shop);
        }
        // The keys are ranked once, since a job's total time takes a look at each machine.
        let key = |job: usize| match self.opened {
            0 => Cost::from(shop.due_of(job)),
            1 => Cost::from(shop.release_of(job)),

            _ => (Cost::from(times.total(JobId::new(job))) << 8)
                .checked_div(shop.weight_of(job))
                .unwrap_or(LAST),
        };
        let (least, most) = (0..shop.jobs)
            .map(key)
            .filter(|&key| key < LAST)
            .fold((LAST, -LAST), |(least, most), key| (least.min(key), most.max(key)));
        let coarseness = ((most - least).max(1).ilog2() + 1).saturating_sub(Note::BITS);
        self.neighbour.iter_mut().enumerate().for_each(|(job, rank)| {
            *rank = ((key(job) - least) >> coarseness).min(Note::MAX.into()) as Note
        });
        identity(self.trial);
        sort_by_key(self.trial, |job| (self.neighbour[usize::from(job)], job));
        self.opened += 1;
        Some(sort_work(cx.shop.jobs) + cx.evaluation_work() + self.value_trial(cx))
    }

    fn value_trial(&mut self, cx: &mut Context) -> Work {
        if let Some(values) = cx.evaluate(self.trial) {
            self.values = values;
            cx.offer(values, self.trial);
        }
        cx.evaluation_work()
    }

    /// One piece. At rest it begins a walk or, if it `may_explore`, to explore. Returns whether the
    /// work counts as exploring, and the work.
    pub fn advance(&mut self, cx: &mut Context, may_explore: bool) -> (bool, Work) {
        let jobs = cx.shop.jobs;
        if self.phase == Phase::Rest {
            self.explores = may_explore;
            let work = WeightSelection::work(&cx.archive)
                + if may_explore && self.explore(cx) { jobs as Work } else { self.set_out(cx) };
            return (self.explores, work);
        }

        let work = match self.sweep.next(jobs, self.appraiser.batch_size(), &mut cx.rng) {
            Some(moves) => self.try_moves(cx, moves),
            None => self.end_sweep(cx),
        };
        (self.explores, work)
    }

    /// Takes a point whose neighbours are unknown, if there is one, and often an end of the front.
    fn explore(&mut self, cx: &mut Context) -> bool {
        let (points, first) = (cx.archive.len(), cx.rng.below(cx.archive.len()));
        let objective = cx.rng.below(4 * cx.objectives.len());
        let end = (0..points)
            .filter(|_| objective < cx.objectives.len())
            .min_by_key(|&point| cx.archive.values(point)[objective]);
        let mut order = end.into_iter().chain(first..points).chain(0..first);
        let Some(point) = order.find(|&point| cx.archive.mark(point) == 0) else { return false };
        cx.archive.set_mark(point, 1);
        self.trial.copy_from_slice(cx.archive.notes(point));
        self.appraiser.invalidate(0);
        let jobs = cx.shop.jobs;
        (self.phase, self.sweep) =
            (Phase::Explore, NeighbourSweep::new(jobs, jobs > 64, &mut cx.rng));
        true
    }

    fn set_out(&mut self, cx: &mut Context) -> Work {
        let (jobs, archive, rng) = (cx.shop.jobs, &cx.archive, &mut cx.rng);
        self.course = Course::next(&mut self.weight_selection, archive, rng);
        let best = (0..archive.len()).min_by_key(|&point| self.course.score(archive.values(point)));
        let (leader, news) = (archive.notes(best.unwrap_or(0)), core::mem::take(&mut cx.imported));
        if self.memory.len() == 0 || news || rng.coin() {
            self.trial.copy_from_slice(leader);
        } else {
            let [first, second] = [0, 1].map(|_| self.memory.notes(self.memory.random(rng)));
            let (a, b) = two_places(jobs, rng);

            let kept = |at: usize| at < a.min(b) || at > a.max(b);
            crossover(self.trial, second, first, kept, &mut self.unplaced);
        }
        let mut sweeps = self.swept / SHARES[usize::from(!archive.is_lexicographic())];
        if self.explores {
            // Every point's neighbours are known, so a short walk looks a little further off.
            (0..KICKS).for_each(|_| random_shift(self.trial, rng));
            sweeps = 0;
        }
        self.sweeps = sweeps.clamp(LEAST_SWEEPS, 1 << 16) as u32;
        self.heat = self.course.aim.score(&self.warmth) >> rng.below(3);
        (self.phase, self.left) = (Phase::Anneal, self.sweeps);
        let work = 8 * jobs as Work + self.value_trial(cx);
        work + self.begin_sweep(cx)
    }

    /// The maximum tardiness is flat: only one job decides it. So a walk also counts how far jobs
    /// crowd into a band below it, which is set anew for each sweep.
    fn begin_sweep(&mut self, cx: &mut Context) -> Work {
        (self.left, self.swept) = (self.left - 1, self.swept + 1);
        self.sweep = NeighbourSweep::new(cx.shop.jobs, true, &mut cx.rng);
        let band = self.softened.map(|(k, depth)| (self.values[k] - depth).max(0) as Time);
        self.appraiser.set_threshold(band);
        let stay = MoveRange { swap: false, from: 0, first: 0, count: 1 };
        let (valued, work) =
            self.appraiser.evaluate(cx.platform, &cx.shop, &cx.objectives, self.trial, stay);
        self.score = Self::score(&self.course, self.softened, &valued[0]);
        work
    }

    #[inline]
    fn score(course: &Course, softened: Option<(usize, Cost)>, valued: &MoveValue) -> Cost {
        let mut values = valued.values;
        if let Some((k, _)) = softened {
            values[k] += 3 * valued.excess_tardiness / 8;
        }
        course.score(&values)
    }

    fn try_moves(&mut self, cx: &mut Context, moves: MoveRange) -> Work {
        let (valued, mut work) =
            self.appraiser.evaluate(cx.platform, &cx.shop, &cx.objectives, self.trial, moves);
        cx.evaluations += moves.count as u64;
        for (lane, valued) in valued.iter().enumerate() {
            if cx.archive.admits(&valued.values) {
                self.neighbour.copy_from_slice(self.trial);
                moves.apply(lane, self.neighbour);
                cx.offer(valued.values, self.neighbour);
                work += cx.shop.jobs as Work / 8;
            }
        }
        if self.phase == Phase::Anneal {
            let temperature = self.heat / Cost::from(self.sweeps) * Cost::from(self.left);
            let mut least = self.score.saturating_add(cx.rng.tolerance(temperature));
            // Ties go to a random lane, so that plateaus are crossed.
            let (mut best, turn) = (None, cx.rng.below(moves.count));
            for lane in (turn..moves.count).chain(0..turn) {
                let score = Self::score(&self.course, self.softened, &valued[lane]);
                if score <= least && moves.first + lane != moves.from {
                    (best, least) = (Some(lane), score);
                }
            }
            if let Some(lane) = best {
                (self.values, self.score) = (valued[lane].values, least);
                moves.apply(lane, self.trial);
                self.appraiser.invalidate(moves.from.min(moves.first + lane));
            }
        }
        work + 4 * moves.count as Work
    }

    fn end_sweep(&mut self, cx: &mut Context) -> Work {
        if self.phase == Phase::Anneal && self.left > 0 {
            return self.begin_sweep(cx);
        }
        if cx.archive.is_lexicographic() && !self.memory.contains(self.trial, &self.values) {
            self.memory.offer(&self.course.aim, self.trial, self.values);
        }
        self.phase = Phase::Rest;
        self.memory.offer_work()
    }
}
