//! Annealing on a scalarisation, and Pareto local search. Both offer every neighbour that they value.
//!
//! ```text
//! construct  sequences by due date, by release and by weighted time
//! improvise  choose a scalarisation, and take the archive's best point for it. A front is its own
//!            memory; where there is one best schedule, every other run crosses two parents instead
//! refine     sweep round the jobs, and take the best of each batch of shifts or swaps by
//!            Metropolis's rule, cooling from sweep to sweep
//! or explore take a point whose neighbours are unknown, and value them all in one sweep
//! ```

use super::super::flow::times::TimeMatrix;
use super::moves::{MoveEvaluator, MoveRange, MoveValue};
use super::params;
use super::scalarisation::Scalarisation;
use super::sweep::NeighbourSweep;
use crate::arena::Arena;
use crate::harmony::sequence::{Unplaced, crossover, identity, random_shift, two_cuts};
use crate::harmony::{Cooling, Engine, Note, Operators, Origin, Values, WeightSelection};
use crate::options::Options;
use crate::persist::persist;
use crate::problem::Objective::{MaxTardiness, TardyJobs, TotalFlowtime, TotalTardiness};
use crate::problem::{Cost, JobId, Time, Work};
use crate::schedule::Instance;
use crate::search::Context;
use crate::sort::{sort_by_key, sort_work};

/// The key of a job that has no weight, in the order by weighted time.
const LAST: Cost = 1 << 61;

pub(super) struct FrontAnnealing<'a> {
    evaluator: MoveEvaluator<'a>,
    unplaced: Unplaced<'a>,
    neighbour: &'a mut [Note],
    /// For each objective: the highest initial temperature, in 256ths.
    temperatures: Values,
    /// The place of the maximum tardiness among the objectives, and the depth of the band below it.
    band: Option<(usize, Cost)>,
    weight_selection: WeightSelection,
    scalarisation: Scalarisation,
    rules_tried: usize,
    /// Whether the run began in Pareto local search's turn. It may change only between runs.
    pub explores: bool,
    sweep: NeighbourSweep,
    /// The sweeps of all annealing runs so far.
    sweeps: Work,
    current: &'a mut [Note],
    values: Values,
    score: Cost,
}
persist!(struct FrontAnnealing<'_> { evaluator, weight_selection, scalarisation, rules_tried, explores, sweep, sweeps, current, values, score } skip { unplaced, neighbour, temperatures, band });

impl<'a> FrontAnnealing<'a> {
    pub fn carve(shop: &Instance<'a>, options: &Options, arena: &mut Arena<'a>) -> Self {
        Self {
            evaluator: MoveEvaluator::carve(shop, options, arena),
            unplaced: Unplaced::carve(arena, shop.jobs, shop.jobs),
            neighbour: arena.take(shop.jobs),
            temperatures: Values::default(),
            band: None,
            weight_selection: WeightSelection::default(),
            scalarisation: Scalarisation::FIRST,
            rules_tried: 0,
            explores: false,
            sweep: NeighbourSweep::default(),
            sweeps: 0,
            current: arena.take(shop.jobs),
            values: Values::default(),
            score: 0,
        }
    }

    /// Takes a point whose neighbours are unknown, if there is one, and often an end of the front.
    fn begin_exploring(&mut self, cx: &mut Context) -> bool {
        let (points, objectives, jobs) = (cx.archive.len(), cx.objectives.len(), cx.shop.jobs);
        let (first, k) = (cx.rng.below(points), cx.rng.below(params::EXPLORED_ENDS * objectives));
        let end = (0..points).filter(|_| k < objectives).min_by_key(|&it| cx.archive.values(it)[k]);
        let mut order = end.into_iter().chain(first..points).chain(0..first);
        let Some(point) = order.find(|&point| cx.archive.mark(point) == 0) else { return false };
        cx.archive.set_mark(point, 1);
        self.current.copy_from_slice(cx.archive.notes(point));
        self.evaluator.invalidate(0);
        self.sweep = NeighbourSweep::new(jobs, jobs > params::LONGEST_EXPLORED, &mut cx.rng);
        true
    }

    /// The maximum tardiness is flat: only one job decides it. So the score also counts how far jobs
    /// reach into a band below it, which is set anew for each sweep.
    fn begin_sweep(&mut self, cx: &mut Context) -> Work {
        self.sweep = NeighbourSweep::new(cx.shop.jobs, true, &mut cx.rng);
        self.sweeps += 1;
        let threshold = self.band.map(|(k, depth)| (self.values[k] - depth).max(0) as Time);
        self.evaluator.set_threshold(threshold);
        let stay = MoveRange { swap: false, from: 0, first: 0, count: 1 };
        let (valued, work) = self.evaluator.run(cx, self.current, stay);
        self.score = score(&self.scalarisation, self.band, &valued[0]);
        work
    }

    /// Offers the neighbours that `moves` lead to and, unless it only explores, may accept the best.
    fn try_moves(&mut self, cx: &mut Context, moves: MoveRange, cooling: &Cooling) -> Work {
        let (valued, mut work) = self.evaluator.run(cx, self.current, moves);
        cx.evaluations += moves.count as u64;
        for (lane, valued) in valued.iter().enumerate() {
            if cx.archive.admits(&valued.values) {
                self.neighbour.copy_from_slice(self.current);
                moves.apply(lane, self.neighbour);
                cx.offer(valued.values, self.neighbour);
                work += cx.shop.jobs as Work / 8;
            }
        }
        if !cooling.is_over() {
            let mut least = self.score.saturating_add(cx.rng.tolerance(cooling.temperature));
            // Ties go to a random lane, so that plateaus are crossed.
            let (mut best, first) = (None, cx.rng.below(moves.count));
            for lane in (first..moves.count).chain(0..first) {
                let score = score(&self.scalarisation, self.band, &valued[lane]);
                if score <= least && moves.first + lane != moves.from {
                    (best, least) = (Some(lane), score);
                }
            }
            if let Some(lane) = best {
                (self.values, self.score) = (valued[lane].values, least);
                moves.apply(lane, self.current);
                self.evaluator.invalidate(moves.from.min(moves.first + lane));
            }
        }
        work + 4 * moves.count as Work
    }
}

#[inline]
fn score(scalarisation: &Scalarisation, band: Option<(usize, Cost)>, value: &MoveValue) -> Cost {
    let mut values = value.values;
    if let Some((k, _)) = band {
        values[k] += params::BAND_WEIGHT * value.excess_tardiness / 8;
    }
    scalarisation.score(&values)
}

impl Operators<Context<'_>> for FrontAnnealing<'_> {
    fn prepare(&mut self, cx: &mut Context, _: &mut Engine) {
        self.evaluator.prepare(&cx.shop);
        let [for_maximum, for_sum, for_count] = params::TEMPERATURE_DIVISORS;
        let time = TimeMatrix::of(&cx.shop).mean() as Cost;
        let weights = cx.shop.job_ids().map(|job| cx.shop.weight(job)).sum::<Cost>();
        for (temperature, objective) in self.temperatures.iter_mut().zip(&cx.objectives) {
            *temperature = match objective {
                TotalFlowtime | TotalTardiness => (time / for_sum).saturating_mul(weights),
                TardyJobs => 256 / for_count * weights / cx.shop.jobs as Cost,
                _ => time / for_maximum,
            };
        }
        let place = cx.objectives.iter().position(|&it| it == MaxTardiness);
        self.band = place.map(|k| (k, 1 + time * params::BAND_DEPTH / 256));
    }

    fn construct(&mut self, cx: &mut Context, _: &mut Engine) -> Option<Work> {
        let (shop, times) = (&cx.shop, TimeMatrix::of(&cx.shop));
        if self.rules_tried == 3 {
            return self.evaluator.tabulate(shop);
        }
        // The keys are ranked once, since a job's total time takes a look at each machine.
        let key = |job: JobId| match self.rules_tried {
            0 => Cost::from(shop.due(job)),
            1 => Cost::from(shop.release(job)),
            _ => (Cost::from(times.total(job)) << 8).checked_div(shop.weight(job)).unwrap_or(LAST),
        };
        let keys = shop.job_ids().map(key).filter(|&key| key < LAST);
        let (least, most) =
            keys.fold((LAST, -LAST), |(least, most), key| (least.min(key), most.max(key)));
        let coarseness = ((most - least).max(1).ilog2() + 1).saturating_sub(Note::BITS);
        for (job, rank) in shop.job_ids().zip(&mut *self.neighbour) {
            *rank = ((key(job) - least) >> coarseness).min(Note::MAX.into()) as Note;
        }
        identity(self.current);
        sort_by_key(self.current, |job| (self.neighbour[JobId(job)], job));
        self.rules_tried += 1;
        cx.evaluate_and_offer(self.current);
        Some(sort_work(cx.shop.jobs) + 2 * cx.evaluation_work())
    }

    fn improvise(&mut self, cx: &mut Context, engine: &mut Engine, origin: Origin) -> Work {
        let (jobs, work) = (cx.shop.jobs, WeightSelection::work(&cx.archive));
        if self.explores && self.begin_exploring(cx) {
            // The last run's cooling stays over, so this one makes no move and has one sweep.
            return work + jobs as Work;
        }
        let (archive, rng) = (&cx.archive, &mut cx.rng);
        self.scalarisation =
            Scalarisation::next(&mut self.weight_selection, (archive, &cx.bounds), rng);
        engine.weights = self.scalarisation.weights;
        let best =
            (0..archive.len()).min_by_key(|&it| self.scalarisation.score(archive.values(it)));
        self.current.copy_from_slice(archive.notes(best.unwrap_or(0)));
        if let Origin::Parents(parents) = origin
            && rng.coin()
        {
            let [first, second] = parents.map(|it| engine.memory.notes(it));
            let [from, to] = two_cuts(jobs, rng);
            crossover(self.current, first, second, |at| at < from || at > to, &mut self.unplaced);
        }
        let mut sweeps =
            self.sweeps / params::RUN_DIVISORS[usize::from(!archive.is_lexicographic())];
        if self.explores {
            // Every point's neighbours are known, so a short run looks a little further off.
            (0..params::KICKS).for_each(|_| random_shift(self.current, rng));
            sweeps = 0;
        }
        let sweeps = sweeps.max(params::STAGES.0);
        let temperature = engine.weights.score(&self.temperatures) >> rng.below(params::HALVINGS);
        let stages = sweeps.min(params::STAGES.1) as u32;
        engine.cooling = Cooling::new(temperature, stages, stages / params::DECAY_DIVISOR, sweeps);
        self.values = cx.evaluate_and_offer(self.current).unwrap_or(self.values);
        work + 8 * jobs as Work + cx.evaluation_work() + self.begin_sweep(cx)
    }

    fn refine(&mut self, cx: &mut Context, engine: &mut Engine) -> Work {
        let batch = self.evaluator.batch_size();
        if let Some(moves) = self.sweep.next(cx.shop.jobs, batch, &mut cx.rng) {
            return self.try_moves(cx, moves, &engine.cooling);
        }
        engine.cooling.spend(1);
        if !engine.cooling.is_over() {
            return self.begin_sweep(cx);
        }
        engine.end_run(cx.archive.is_lexicographic().then_some(self.values));
        1
    }

    fn harmony(&self) -> &[Note] {
        self.current
    }

    fn piece_work(&self, cx: &Context, _: &Engine) -> Work {
        let (jobs, batch) = (cx.shop.jobs as Work, self.evaluator.batch_size() as Work);
        let beginning = sort_work(cx.shop.jobs) + 2 * cx.evaluation_work() + 12 * jobs + 64;
        let offering = batch * (jobs + 4) + (batch + 2) * cx.archive.offer_work();
        beginning + self.evaluator.piece_work(&cx.shop) + offering
    }
}
