//! The general search: simulated annealing on a surrogate objective, under the harmony driver.
//!
//! ```text
//! construct  schedules by dispatching rules
//! improvise  choose weights. While runs are short, and now and then later, take the best
//!            member; otherwise cross two parents
//! refine     anneal from a stage that suits the origin, and keep the best of the cool stages.
//!            In a large job shop each run takes one subproblem after another
//! ```

use core::mem;

use super::super::first::atc::AtcDispatcher;
use super::super::first::{FirstSchedules, rules};
use super::crossover::crossover;
use super::job_shop::RuinAndRebuild;
use super::neighbourhood::Neighbourhood;
use super::one_machine::OneMachineMoves;
use super::parallel::ParallelList;
use super::params;
use super::sequence::SequenceMoves;
use super::surrogate::Surrogate;
use super::temperature::Calibration;
use crate::arena::{Arena, Optional, Placed};
use crate::harmony::{Driver, Engine, Note, Operators, Origin, Values, WeightSelection, Weights};
use crate::options::{LEAN, Options};
use crate::persist::{AfterRestore, persist};
use crate::problem::{Cost, JobId, Kind, Work};
use crate::schedule::{Features, Instance};
use crate::search::{Built, Context, Search, Support, as_search};

pub(crate) const SUPPORT: Support = Support::fronts(
    &[Kind::FlowShop, Kind::NoWait, Kind::JobShop, Kind::Parallel],
    Features::SHOP_FLOOR,
);

#[inline(never)]
pub(crate) fn build<'a>(shop: &Instance, options: &Options, arena: &mut Arena<'a>) -> Built<'a> {
    let neighbourhood = if !LEAN && OneMachineMoves::suits(shop) {
        erase(OneMachineMoves::carve(shop, arena), arena)
    } else if shop.is_sequence() {
        erase(SequenceMoves::carve(shop, arena), arena)
    } else if shop.is(Kind::JobShop) {
        erase(RuinAndRebuild::carve(shop, arena), arena)
    } else if shop.is(Kind::Parallel) {
        erase(ParallelList::carve(shop, arena), arena)
    } else {
        None
    };
    let (width, size) = (shop.note_count(), options.memory_size(params::MEMORY));
    let (best, first) = (arena.take(width), FirstSchedules::carve(shop, arena));
    let atc = arena.place_if(shop.is(Kind::JobShop), |arena| AtcDispatcher::carve(shop, arena));
    let engine = Engine::carve(size, width, arena);
    let (Some(slot), Some(neighbourhood)) = (arena.slot(), neighbourhood) else { return Ok(None) };
    let annealing = Annealing {
        neighbourhood,
        is_stale: AfterRestore(false),
        weight_selection: WeightSelection::default(),
        surrogate: Surrogate::default(),
        calibration: Calibration::default(),
        best,
        best_values: None,
        parent_score: 0,
        is_recombined: false,
        rush_order: None,
        reheat: params::FIRST_REHEAT,
        runs: 0,
        typical: (1, 1),
        headroom: 0,
        first,
        atc,
    };
    Ok(as_search(slot.fill(Driver { operators: annealing, engine })))
}

/// The neighbourhood is a trait object, so that firmware links this search once.
type AnyMoves<'a> = Placed<'a, dyn Neighbourhood + 'a>;

#[inline(always)]
fn erase<'a>(moves: impl Neighbourhood + 'a, arena: &mut Arena<'a>) -> Option<AnyMoves<'a>> {
    arena.place(moves)?.erase(|it| it as *mut (dyn Neighbourhood + 'a))
}

struct Annealing<'a> {
    neighbourhood: AnyMoves<'a>,
    is_stale: AfterRestore,
    weight_selection: WeightSelection,
    surrogate: Surrogate,
    calibration: Calibration,
    /// The best schedule of the run, and the score of the member that it came from.
    best: &'a mut [Note],
    best_values: Option<Values>,
    parent_score: Cost,
    /// The run began from a recombination, not from the best member.
    is_recombined: bool,
    /// A job for which a warm start must still make room.
    rush_order: Option<JobId>,
    /// The stage at which a run from the best member begins.
    reheat: u32,
    first: FirstSchedules<'a>,
    atc: Optional<'a, AtcDispatcher<'a>>,
    /// The runs begun.
    runs: u32,
    /// The time of a typical operation, and the weight of a typical job.
    typical: (Cost, Cost),
    headroom: u32,
}
persist!(struct Annealing<'_> { neighbourhood, is_stale, weight_selection, surrogate, calibration, best, best_values, parent_score, is_recombined, rush_order, reheat, first, atc, runs } skip { typical, headroom });

impl Operators<Context<'_>> for Annealing<'_> {
    fn prepare(&mut self, cx: &mut Context, _: &mut Engine) {
        self.calibration.params = self.neighbourhood.annealing_params(cx);
        let shop = &cx.shop;
        self.typical = (shop.typical_time(), shop.typical_weight());
        self.headroom = Surrogate::headroom(shop);
        self.neighbourhood.prepare(shop);
        self.atc.iter_mut().for_each(|atc| atc.prepare(shop));
    }

    fn construct(&mut self, cx: &mut Context, engine: &mut Engine) -> Option<Work> {
        // A warm start is refined first. The rules still get their turn, since a change can spoil a
        // tight plan by more than a fresh one falls short.
        let is_due = (engine.spent == 0 && !cx.imported) || self.runs >= params::WARM_RUNS;
        if cx.archive.len() == 0 || (is_due && self.first.rules_remain()) {
            return Some(self.first.advance(cx));
        }
        self.atc.as_mut().filter(|atc| is_due && atc.left > 0).map(|atc| atc.advance(cx))
    }

    fn improvise(&mut self, cx: &mut Context, engine: &mut Engine, origin: Origin) -> Work {
        self.choose_weights(cx, &mut engine.weights);
        let (stage, mut length) = self.plan_run(cx, engine, origin);
        self.neighbourhood.read(&cx.shop, self.best);
        if self.calibration.params.subproblems > 1 {
            length = self.neighbourhood.narrow(&cx.shop, &self.surrogate, length);
        }
        self.neighbourhood.recompute(cx, &self.surrogate);
        engine.cooling = self.calibration.begin(self.surrogate.scale, stage, length);
        (self.best_values, self.is_stale.0) = (None, false);
        begin_work(cx) + engine.memory.insert_work(1) + WeightSelection::work(&cx.archive)
    }

    fn refine(&mut self, cx: &mut Context, engine: &mut Engine) -> Work {
        if mem::take(&mut self.is_stale.0) {
            self.neighbourhood.recompute(cx, &self.surrogate);
        }
        let mut work = 0;
        self.surrogate.set_load_weight(engine.cooling.temperature);
        while work < params::PIECE && !engine.cooling.is_over() {
            let tolerance = cx.rng.tolerance(engine.cooling.temperature);
            let attempt = self.neighbourhood.attempt(cx, &self.surrogate, tolerance);
            self.calibration.count(&engine.cooling, attempt.went_uphill);
            engine.cooling.spend(attempt.work);
            work += attempt.work;
            if let Some(measures) = attempt.measures {
                work += self.record(cx, engine, cx.select(&measures));
                break;
            }
        }
        if engine.cooling.is_over() {
            if let Some(measures) = self.neighbourhood.widen(&cx.shop) {
                work += cx.evaluation_work() + self.record(cx, engine, cx.select(&measures));
            }
            if !self.is_recombined && self.rush_order.is_none() {
                self.adapt_reheat(&engine.weights);
            }
            engine.end_run(self.best_values.filter(|_| self.rush_order.is_none()));
        }
        work
    }

    fn harmony(&self) -> &[Note] {
        self.best
    }

    fn piece_work(&self, cx: &Context, engine: &Engine) -> Work {
        let annealing = params::PIECE
            + self.neighbourhood.attempt_work(cx)
            + 2 * self.first.notes.len() as Work
            + cx.evaluation_work();
        let beginning = begin_work(cx) + engine.memory.insert_work(1) + 32;
        annealing
            .max(rules::work(cx))
            .max(self.atc.as_ref().map_or(0, |_| AtcDispatcher::piece_work(cx)))
            .max(beginning)
            + 3 * cx.archive.offer_work()
    }
}

fn begin_work(cx: &Context) -> Work {
    4 * cx.evaluation_work()
}

impl Annealing<'_> {
    fn choose_weights(&mut self, cx: &mut Context, weights: &mut Weights) {
        *weights = self.weight_selection.next(&cx.archive, &cx.bounds, &mut cx.rng);
        self.surrogate = Surrogate::new(weights, &cx.objectives, self.typical, self.headroom);
    }

    /// Writes to `best` the schedule that the run starts from, and returns its first stage and its work.
    fn plan_run(&mut self, cx: &mut Context, engine: &mut Engine, origin: Origin) -> (u32, Work) {
        let (annealing, jobs) = (self.calibration.params, cx.shop.jobs as Work);
        let (is_front, is_imported) = (!cx.archive.is_lexicographic(), origin == Origin::Imported);
        let is_whole_job_shop =
            cx.shop.is(Kind::JobShop) && cx.shop.machines > 1 && annealing.subproblems == 1;
        let point = engine.weights.best_in(&cx.archive);
        let is_past =
            params::RUSH_EFFORT.map(|it| engine.spent / annealing.shortest >= it * jobs / 4);
        if is_imported && engine.spent == 0 {
            self.reheat = self.calibration.cool_stage();
            if is_whole_job_shop && !is_front {
                self.rush_order = find_rush_order(cx, &self.surrogate, point);
            }
        } else if is_imported || is_past[1] {
            self.rush_order = None;
        }
        if self.rush_order.is_none() || engine.memory.len() == 0 || is_past[0] {
            engine.remember(cx.archive.notes(point), *cx.archive.values(point));
        }
        let parent = engine.memory.best(&engine.weights);
        self.parent_score = engine.weights.score(engine.memory.values(parent));
        (self.surrogate.rush_order, self.is_recombined) = (self.rush_order, false);
        self.best.copy_from_slice(engine.memory.notes(parent));
        if self.rush_order.is_some() {
            // The first tries all begin at the old plan, since a poor one bends the rest of it out of shape.
            return (
                annealing.stages - params::RUSH_STAGES,
                params::RUSH_LENGTH * annealing.shortest,
            );
        }
        self.runs = self.runs.wrapping_add(1);
        // Runs grow quickly until they are long enough to settle a schedule. From then on the work
        // is better spent on more of them, from different members.
        let [early, late] = [annealing.pace.run_divisor, params::LATE_RUN_DIVISOR]
            .map(|it| it * annealing.subproblems);
        let growing = annealing.shortest + engine.spent / if is_front { late } else { early };
        if self.runs == 1 && !is_imported && is_whole_job_shop {
            // Cool runs hardly change which jobs come first in a crowded shop, so this one is hot, and
            // long enough to outdo the rules' schedules.
            self.reheat = params::HOTTEST_REHEAT;
            return (self.reheat, jobs * annealing.shortest / params::FIRST_RUN_JOBS);
        }
        let length = growing.min(engine.run_length(annealing.settling, late));
        let mut stages = (is_front && !is_imported).then_some(params::FRONT_STAGES);
        if let Origin::Parents(parents) = origin
            && growing > annealing.settling
            && annealing.subproblems == 1
            && !self.runs.is_multiple_of(params::INTENSIFY)
        {
            // Half of the time the best member takes part.
            let takes_best = cx.rng.coin() && parents[0] != parent;
            let parents = if takes_best { [parent, parents[0]] } else { parents };
            (stages, self.is_recombined) = (Some(params::RECOMBINED_STAGES), true);
            self.parent_score = engine.weights.score(engine.memory.values(parents[0]));
            self.recombine(cx, parents.map(|member| engine.memory.notes(member)));
        }
        let draw = |(first, last): (u32, u32)| {
            cx.rng.between(first as usize, annealing.stage_at(last) as usize) as u32
        };
        (stages.map_or(self.reheat, draw), length)
    }

    /// Writes to `best` a feasible child of `parents`, or the first of them.
    fn recombine(&mut self, cx: &mut Context, [parent, other]: [&[Note]; 2]) {
        self.best.copy_from_slice(parent);
        if cx.rng.below(params::RANDOM_RESTART) == 0 {
            cx.shop.fill_random(self.best, &mut cx.rng);
        } else if cx.rng.below(params::UNMIXED) != 0 {
            let parents = if cx.rng.coin() { [parent, other] } else { [other, parent] };
            crossover(&cx.shop, parents, self.first.keys, &mut cx.rng, self.best);
        }
        if cx.evaluate(self.best).is_none() {
            self.best.copy_from_slice(parent);
        }
    }

    /// Keeps the current schedule if it is the run's best, or the archive wants it.
    fn record(&mut self, cx: &mut Context, engine: &Engine, values: Values) -> Work {
        let score = engine.weights.score(&values);
        // While it is hot, the run is still near its parent, or far above what it will reach.
        let is_cool = self.calibration.stage(&engine.cooling) >= self.calibration.cool_stage();
        let is_best = (is_cool || score < self.parent_score)
            && self.best_values.is_none_or(|best| score < engine.weights.score(&best));
        if !is_best && !cx.archive.admits(&values) {
            return 0;
        }
        self.neighbourhood.write(&cx.shop, self.first.notes);
        cx.offer(values, self.first.notes);
        if is_best {
            self.best.copy_from_slice(self.first.notes);
            self.best_values = Some(values);
        }
        self.first.notes.len() as Work
    }

    /// The best member is reheated as far as a run can recover from.
    fn adapt_reheat(&mut self, weights: &Weights) {
        let [cooler, hotter] = self.calibration.params.pace.reheat_steps;
        if self.best_values.is_some_and(|values| weights.score(&values) > self.parent_score) {
            self.reheat = (self.reheat + cooler).min(self.calibration.cool_stage());
        } else {
            self.reheat = self.reheat.saturating_sub(hotter).max(params::HOTTEST_REHEAT);
        }
    }
}

/// The job that makes up much of the cost of the archive's `point`, if one does. In a tight plan a
/// rush order is cheapest at the very end, until some other jobs have made room for it.
fn find_rush_order(cx: &mut Context, surrogate: &Surrogate, point: usize) -> Option<JobId> {
    let shop = &cx.shop;
    cx.decoder.run(shop, cx.archive.notes(point), None).ok()?;
    let is_open = |&job: &JobId| shop.operations_of(job).any(|it| shop.started(it).is_none());
    // What a job costs even with the shop to itself says nothing of its place.
    let cost = |job| {
        let (begin, open) = shop.open_part(job);
        let least = open
            .fold(begin.max(shop.release(job)).max(shop.now), |end, it| end + shop.least_time(it));
        let [cost, least] =
            [cx.decoder.state.job_ends[job], least].map(|it| surrogate.job_cost(shop, job, it));
        ((cost - least).0, job)
    };
    let costs = shop.job_ids().filter(is_open).map(cost);
    let total = costs.clone().fold(0, |total: Cost, (cost, _)| total.saturating_add(cost));
    costs.max().filter(|&(cost, _)| cost > total / params::RUSH_SHARE).map(|(_, job)| job)
}
