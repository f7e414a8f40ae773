//! The harmony search around the walks: which schedule is refined next, for what aim, how hot and
//! for how long.

mod improvise;

use core::mem;

use super::dispatch::RULES;
use super::guide::Guide;
use super::heat::{Climate, Heat};
use super::{Walk, dispatch};
use crate::arena::Arena;
use crate::harmony::{Memory, Note, Values, WeightSelection, Weights};
use crate::options::{MEMORY_SIZE, Options};
use crate::persist::persist;
use crate::problem::{Cost, Kind, Work};
use crate::schedule::Instance;
use crate::search::{Context, Stop};

/// A piece anneals until it has done this much.
const PIECE: Work = 2_000;
/// The schedules that are tried, where repeating windows spoil most, before the search gives up.
const PATIENCE: u32 = 20_000;
/// The runs that a warm start has to itself.
const WARM_RUNS: u32 = 8;
/// For each job, the shortest runs whose work goes into making room for a rush order.
const RUSH_TRIES: Work = 3;
/// The most jobs of which a schedule is built by insertion, since that takes quadratic work.
const MOST_BUILT: usize = 300;

/// The first stage at which a run from the best member may begin.
const HOTTEST: u32 = 3;

/// The first schedules of a job shop in which operations compete, each time by another rule.
const CONTESTS: u32 = 12;

pub(super) struct Frame<'a> {
    memory: Memory<'a>,
    weight_selection: WeightSelection,
    aim: Weights,
    guide: Guide,
    heat: Heat,
    /// The best schedule of the current run, and the member that it came from.
    best: &'a mut [Note],
    best_values: Option<Values>,
    parent: usize,
    /// The run began from an improvisation, not from the best member.
    explores: bool,
    /// A job for which a warm start must still make room.
    rush: Option<usize>,
    /// While `best` is being built job by job, the operations that are in place.
    built: Option<usize>,
    /// The stage at which a refining run begins.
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
persist!(struct Frame<'_> { memory, weight_selection, aim, guide, heat, best, best_values, parent, explores, rush, built, reheat, seeds, runs, spent } skip { typical, notes, keys });

impl<'a> Frame<'a> {
    pub fn carve(shop: &Instance, options: &Options, arena: &mut Arena<'a>) -> Self {
        let size = options.get_or(&MEMORY_SIZE, if options.compact { 2 } else { 4 });
        Self {
            memory: Memory::carve(arena, size as usize, shop.note_count()),
            weight_selection: WeightSelection::default(),
            aim: Weights::FIRST,
            guide: Guide::default(),
            heat: Heat::default(),
            best: arena.take(shop.note_count()),
            best_values: None,
            explores: false,
            rush: None,
            built: None,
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

    pub fn prepare(&mut self, shop: &Instance, climate: Climate) {
        self.heat.climate = climate;
        let mean = |numbers: &[i32]| {
            let positive = numbers.iter().filter(|&&number| number > 0);
            let (sum, count) =
                positive.fold((0, 0), |(sum, count), &n| (sum + n as u64, count + 1));
            (sum + count / 2).checked_div(count).unwrap_or(1) as Cost
        };
        self.typical = (mean(shop.times).max(mean(shop.setup_after)), mean(shop.weight));
    }

    pub fn piece_work(&self, cx: &Context, walk: &dyn Walk) -> Work {
        let annealing = PIECE + walk.attempt_work(cx) + cx.shop.note_count() as Work;
        let remembering = self.memory.size() as Work * Self::member_work(cx);
        annealing.max(Self::seed_work(cx)).max(Self::begin_work(cx))
            + remembering
            + 2 * cx.archive.offer_work()
            + 32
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
        let may_seed = (self.spent == 0 && !cx.imported) || self.runs >= WARM_RUNS;
        if !self.heat.is_over() {
            self.anneal(cx, walk)
        } else if let Some(built) = self.built {
            self.build(cx, walk, built)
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
        self.aim = self.weight_selection.next(&cx.archive, &mut cx.rng);
        self.guide = Guide::new(&self.aim, &cx.objectives, self.typical.0, self.typical.1);
        let (front, news) = (!cx.archive.is_lexicographic(), mem::take(&mut cx.imported));
        let (point, climate) = (self.aim.best_in(&cx.archive), self.heat.climate);
        if news && self.spent == 0 {
            self.reheat = climate.stages * 5 / 8;
            if cx.shop.is(Kind::JobShop) && !front {
                self.rush = Self::rush_order(cx, &self.guide, point);
                self.memory.put(0, cx.archive.notes(point), *cx.archive.values(point));
            }
        } else if news || self.spent / climate.shortest >= RUSH_TRIES * cx.shop.jobs as Work {
            self.rush = None;
        }
        if self.rush.is_some() {
            // Each try begins at the old plan, since a poor one bends the rest of it out of shape.
            self.guide.focus = self.rush;
            self.best.copy_from_slice(self.memory.notes(0));
            return self.set_out(cx, walk, climate.stages - 4, climate.shortest / 2);
        }
        if !self.remembers(cx.archive.values(point)) {
            self.best.copy_from_slice(cx.archive.notes(point));
            self.remember(&cx.shop, *cx.archive.values(point));
        }
        self.runs = self.runs.wrapping_add(1);
        if self.runs == 1
            && self.spent == 0
            && !news
            && cx.shop.is(Kind::JobShop)
            && cx.shop.jobs <= MOST_BUILT
        {
            self.line_up(&cx.shop, cx.archive.notes(point));
            self.built = Some(0);
            return Self::begin_work(cx);
        }
        // Runs grow quickly until they are long enough to settle a schedule. From then on the work
        // is better spent on more of them, from different members.
        let growing = climate.shortest + self.spent / if front { 32 } else { 2 };
        let length = growing.min(climate.settling.max(self.spent / 32));
        self.explores = !news && growing > climate.settling && !self.runs.is_multiple_of(4);
        self.parent = self.memory.best(&self.aim);
        let (mut first, mut last) =
            if front && !news { (4, climate.stages * 9 / 16) } else { (self.reheat, self.reheat) };
        if self.explores {
            (first, last) = (1, climate.stages * 3 / 8);
        }
        if !self.explores || self.improvise(cx).is_none() {
            self.best.copy_from_slice(self.memory.notes(self.parent));
        }
        let stage = cx.rng.between(first as usize, last as usize) as u32;
        self.set_out(cx, walk, stage, length)
    }

    /// Inserts one more job, and begins a run when all are in place. Annealing hardly changes which
    /// jobs come first in a crowded shop, so this run is long enough to outdo the rules' schedules.
    fn build(&mut self, cx: &mut Context, walk: &mut dyn Walk, built: usize) -> Work {
        let work;
        (self.built, work) = walk.build(cx, &self.guide, self.best, built);
        if self.built.is_some() {
            return work;
        }
        let Some(values) = cx.evaluate(self.best) else { return cx.evaluation_work() };
        cx.offer(values, self.best);
        self.reheat = HOTTEST;
        self.set_out(cx, walk, HOTTEST, cx.shop.jobs as Work * self.heat.climate.shortest)
    }

    /// Begins a run from `best`, and returns the work of all that beginning it takes.
    fn set_out(&mut self, cx: &mut Context, walk: &mut dyn Walk, stage: u32, length: Work) -> Work {
        walk.read(&cx.shop, self.best);
        walk.survey(cx, &self.guide);
        self.heat.begin(self.guide.scale, stage, length);
        self.best_values = None;
        Self::begin_work(cx)
            + self.memory.len() as Work * Self::member_work(cx)
            + WeightSelection::work(&cx.archive)
    }

    fn remembers(&self, values: &Values) -> bool {
        (0..self.memory.len()).any(|member| self.memory.values(member) == values)
    }

    fn begin_work(cx: &Context) -> Work {
        8 * cx.evaluation_work()
    }

    /// The work of comparing a schedule with one member.
    fn member_work(cx: &Context) -> Work {
        (cx.shop.order_length() + cx.shop.jobs) as Work
    }

    fn anneal(&mut self, cx: &mut Context, walk: &mut dyn Walk) -> Work {
        let mut work = 0;
        self.guide.follow(self.heat.temperature);
        while work < PIECE && !self.heat.is_over() {
            let tolerance = cx.rng.tolerance(self.heat.temperature);
            let attempt = walk.attempt(cx, &self.guide, tolerance);
            self.heat.count(attempt.work, attempt.climbed);
            work += attempt.work;
            if let Some(measures) = attempt.measures {
                work += self.note(cx, walk, cx.select(&measures));
                break;
            }
        }
        self.spent += work;
        if self.heat.is_over() {
            self.end_run(&cx.shop);
            work += self.memory.len() as Work * Self::member_work(cx);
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

    fn end_run(&mut self, shop: &Instance) {
        if self.rush.is_some() {
            return;
        }
        let before = self.aim.score(self.memory.values(self.parent));
        if !self.explores {
            // The best member is reheated as far as a run can recover from.
            let fell_short =
                self.best_values.is_some_and(|values| self.aim.score(&values) > before);
            self.reheat = if fell_short {
                (self.reheat + 2).min(self.heat.climate.stages * 5 / 8)
            } else {
                self.reheat.saturating_sub(3).max(HOTTEST)
            };
        }
        if let Some(values) = self.best_values {
            self.remember(shop, values);
        }
    }
}
