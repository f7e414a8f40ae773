//! Seeds for a hybrid flow shop, in which each machine serves one stage of every route.
//!
//! ```text
//! anneal the order in which jobs enter: shift or swap a job, mostly not far
//!     each stage takes the jobs as they arrive, on the machine that ends them first
//! ```
//!
//! Tabu search cannot move a job through all stages at once, and this cannot let one overtake on purpose,
//! so each makes up for the other. Without rules, every other run works on the shop's mirror image, whose
//! entry is the real shop's exit.

use super::graph::DisjunctiveGraph;
use super::params;
use super::routes::{Ticks, node_of};
use crate::arena::Arena;
use crate::harmony::sequence::{identity, shift};
use crate::harmony::{Cooling, Note, Rng};
use crate::persist::persist;
use crate::problem::{Cost, JobId, MachineId, ModeId, OperationId, Time, Work};
use crate::schedule::{Feature, Features, Instance};
use crate::search::Context;

pub(super) struct StageAnnealing<'a> {
    /// 0 if the shop is not in stages.
    stages: usize,
    /// The shop has no rules, and each stage has a fixed number of like machines.
    is_plain: bool,
    mean_time: Cost,
    /// The best order so far and its score, for the shop and for its mirror image.
    best: [&'a mut [Note]; 2],
    best_scores: [Cost; 2],
    side: usize,
    runs: u32,
    order: &'a mut [Note],
    score: Cost,
    /// Scratch: the jobs by arrival, which is in the high half.
    arrivals: &'a mut [u64],
    /// Scratch: the same for the jobs that are on a stage's machines.
    running: &'a mut [u64],
    /// Scratch, by machine: when it is free, and its last job.
    free: &'a mut [Ticks],
    last: &'a mut [JobId],
}
persist!(struct StageAnnealing<'_> { best, best_scores, side, runs, order, score } skip { stages, is_plain, mean_time, arrivals, running, free, last });

const NO_JOB: JobId = JobId(Note::MAX);

/// Whether the shop's mirror image has the same makespans.
fn is_symmetric(shop: &Instance) -> bool {
    Features::of(&[Feature::Modes]).includes(shop.features)
}

impl<'a> StageAnnealing<'a> {
    /// What can be told without any workspace.
    pub fn may_suit(shop: &Instance) -> bool {
        let has_whole_route =
            |job| shop.operations_of(job).len() * shop.jobs == shop.operation_count();
        shop.has(Feature::Modes) && shop.jobs > 2 && shop.job_ids().all(has_whole_route)
    }

    pub fn carve(shop: &Instance, arena: &mut Arena<'a>) -> Self {
        Self {
            stages: 0,
            is_plain: false,
            mean_time: 0,
            best: [arena.take(shop.jobs), arena.take(shop.jobs)],
            best_scores: [Cost::MAX; 2],
            side: 0,
            runs: 0,
            order: arena.take(shop.jobs),
            score: 0,
            arrivals: arena.take(shop.jobs),
            running: arena.take(shop.machines),
            free: arena.take(shop.machines),
            last: arena.take(shop.machines),
        }
    }

    pub fn prepare(&mut self, shop: &Instance) {
        let (stages, stage_of) = (shop.operation_count() / shop.jobs, &mut *self.free);
        stage_of.fill(Ticks::MAX);
        let mut is_staged = true;
        for operation in shop.operation_ids() {
            for machine in shop.modes_of(operation).map(|mode| shop.machine(mode)) {
                let stage = (operation.index() % stages) as Ticks;
                is_staged &= [stage, Ticks::MAX]
                    .contains(&core::mem::replace(&mut stage_of[machine], stage));
            }
        }
        (self.stages, self.mean_time) = (if is_staged { stages } else { 0 }, shop.typical_time());
        let is_like_first = |operation: OperationId| {
            let [own, first] = [operation, OperationId::new(operation.index() % stages)]
                .map(|it| shop.modes_of(it).indices());
            let times = &shop.times[own.clone()];
            shop.mode_machine[own] == shop.mode_machine[first]
                && times.iter().all(|&time| time == times[0])
        };
        self.is_plain = is_symmetric(shop) && shop.operation_ids().all(is_like_first);
        self.best.iter_mut().for_each(|order| identity(order));
    }

    pub fn suits(&self) -> bool {
        self.stages > 0
    }

    /// The most work of a call.
    pub fn work(shop: &Instance, graph: &DisjunctiveGraph) -> Work {
        let each = if graph.rules.exist() { 6 } else { 1 };
        (each * shop.times.len()
            + (3 + params::SORTING_SHIFTS) * shop.operation_count()
            + shop.machines) as Work
    }

    /// Begins a run of about `length`, and returns its cooling.
    pub fn begin(&mut self, shop: &Instance, length: Work) -> Cooling {
        let leading = usize::from(self.best_scores[1] < self.best_scores[0]);
        self.side = match self.runs {
            _ if !is_symmetric(shop) => 0,
            runs if runs < params::SIDE_TRIALS || runs % params::SIDE_TRIALS == 0 => {
                (1 - self.side).min(1)
            }
            _ => leading,
        };
        self.order.copy_from_slice(self.best[self.side]);
        (self.score, self.runs) = (Cost::MAX, self.runs.wrapping_add(1));
        let temperature = self.mean_time * params::TEMPERATURE * params::END_WEIGHT;
        Cooling::new(temperature, params::COOLING.0, params::COOLING.1, length)
    }

    /// Tries one move, and returns the work.
    pub fn attempt(
        &mut self,
        cx: &mut Context,
        graph: &DisjunctiveGraph,
        temperature: Cost,
    ) -> Work {
        let (from, to) = self.draw(&mut cx.rng);
        let is_swap = cx.rng.coin();
        let change = |order: &mut [Note], from, to| {
            if is_swap { order.swap(from, to) } else { shift(order, from, to) }
        };
        if self.score < Cost::MAX {
            change(self.order, from, to);
        }
        let limit = self.score.saturating_add(cx.rng.tolerance(temperature));
        let work = if self.is_plain {
            self.stream(&cx.shop)
        } else {
            self.dispatch(&cx.shop, graph, None)
        };
        let score = self.score_of_ends();
        cx.evaluations += 1;
        if score > limit {
            change(self.order, to, from);
            return work;
        }
        self.score = score;
        if score <= self.best_scores[self.side] {
            self.best_scores[self.side] = score;
            self.best[self.side].copy_from_slice(self.order);
        }
        work
    }

    /// The two ends of the order decide how long the bottleneck waits, so they are drawn more often.
    fn draw(&self, rng: &mut Rng) -> (usize, usize) {
        let jobs = self.order.len();
        let mut from = rng.below(jobs);
        if rng.coin() {
            from = rng.below(jobs.min(params::ORDER_ENDS));
            from = if rng.coin() { from } else { jobs - 1 - from };
        }
        let reach = if rng.coin() { jobs } else { params::NEAR_MOVES };
        let (least, most) = (from.saturating_sub(reach), (from + reach).min(jobs - 1));
        let to = rng.between(least, most - 1);
        let to = to + usize::from(to >= from);
        if rng.coin() { (from, to) } else { (to, from) }
    }

    /// Writes the best schedule of this side, and returns the work.
    pub fn write(&mut self, shop: &Instance, graph: &DisjunctiveGraph, notes: &mut [Note]) -> Work {
        self.order.copy_from_slice(self.best[self.side]);
        let work = self.dispatch(shop, graph, Some(notes));
        if self.side == 1 {
            notes[..shop.order_length()].reverse();
        }
        work
    }

    /// The last few ends count beside the makespan, which alone is flat.
    fn score_of_ends(&self) -> Cost {
        let ends = self.arrivals.iter().rev().map(|&arrival| (arrival >> 32) as Cost);
        let (count, weight) = params::LAST_ENDS;
        ends.clone().max().unwrap_or(0) * (params::END_WEIGHT - count * weight)
            + ends.take(count as usize).sum::<Cost>() * weight
    }

    /// Does what [`dispatch`](Self::dispatch) does, for a plain shop. Each job takes the machine of the
    /// one that ends first, so the jobs leave a stage in order, and nothing needs sorting.
    fn stream(&mut self, shop: &Instance) -> Work {
        let Self { arrivals, running, stages, .. } = self;
        arrivals.iter_mut().zip(&*self.order).for_each(|(arrival, &job)| *arrival = job.into());
        for step in 0..*stages {
            let stage = if self.side == 0 { step } else { *stages - 1 - step };
            let time = |job: Note| {
                shop.times
                    [shop.modes_of(OperationId::new(usize::from(job) * *stages + stage)).at(0)]
            };
            match shop.modes_of(OperationId::new(stage)).len().min(arrivals.len()) {
                // With few machines they stay in registers.
                machines if cfg!(small) => stream_stage(arrivals, &mut running[..machines], time),
                2 => stream_stage(arrivals, &mut [0; 2], time),
                3 => stream_stage(arrivals, &mut [0; 3], time),
                4 => stream_stage(arrivals, &mut [0; 4], time),
                5 => stream_stage(arrivals, &mut [0; 5], time),
                machines => stream_stage(arrivals, &mut running[..machines], time),
            }
        }
        (shop.operation_count() + shop.times.len() / 4 + shop.machines + 16) as Work
    }

    /// Leaves the jobs' ends in `arrivals`, and returns the work.
    #[cfg_attr(not(small), inline(always))]
    fn dispatch(
        &mut self,
        shop: &Instance,
        graph: &DisjunctiveGraph,
        mut notes: Option<&mut [Note]>,
    ) -> Work {
        let Self { arrivals, free, last, stages, .. } = self;
        let (rules, ends) = (&graph.rules, &*graph.longest[0]);
        free.copy_from_slice(&ends[graph.first_machine..]);
        last.fill(NO_JOB);
        for (arrival, &job) in arrivals.iter_mut().zip(&*self.order) {
            let release = ends[usize::from(job) * (*stages + 1)];
            *arrival = u64::from(release) << 32 | u64::from(job);
        }
        let mut shifts = params::SORTING_SHIFTS * shop.operation_count();
        for step in 0..*stages {
            let stage = if self.side == 0 { step } else { *stages - 1 - step };
            for at in 0..arrivals.len() {
                let (job, ready) = (JobId(arrivals[at] as Note), (arrivals[at] >> 32) as Ticks);
                let operation = OperationId::new(job.index() * *stages + stage);
                let (node, modes) = (node_of(job, operation), shop.modes_of(operation).indices());
                let mut best = u64::MAX;
                let choices =
                    shop.mode_machine[modes.clone()].iter().zip(&shop.times[modes.clone()]);
                for (choice, (&machine, &time)) in choices.enumerate() {
                    let mut end = free[machine as usize].max(ready) + time as Ticks;
                    if rules.exist() {
                        let machine = MachineId::new(machine as usize);
                        let setup = rules.setup(
                            shop,
                            machine,
                            [Some(last[machine]).filter(|&it| it != NO_JOB), Some(job)],
                        );
                        end = rules.reach_on(
                            machine,
                            node,
                            [free[machine], setup, ready, time as Ticks],
                        );
                    }
                    best = best.min(u64::from(end) << 32 | choice as u64);
                }
                let mode = modes.start + best as u32 as usize;
                let mut entry = best & !0xffff_ffff | u64::from(job.0);
                if let Some(started) =
                    shop.started(operation).filter(|_| shop.has_ruled(Feature::Started))
                {
                    entry = (rules.working.of(started.end) as u64) << 32 | u64::from(job.0);
                } else {
                    let machine = shop.mode_machine[mode] as usize;
                    (free[machine], last[machine]) = ((best >> 32) as Ticks, job);
                }
                if let Some(notes) = &mut notes {
                    notes[step * shop.jobs + at] = job.0;
                    shop.set_mode(notes, operation, ModeId::new(mode));
                }
                let mut to = at;
                while to > 0 && shifts > 0 && arrivals[to - 1] >> 32 > entry >> 32 {
                    (arrivals[to], to, shifts) = (arrivals[to - 1], to - 1, shifts - 1);
                }
                arrivals[to] = entry;
            }
        }
        Self::work(shop, graph) - shifts as Work
    }
}

/// Turns the arrivals at a stage of like machines into the departures. Equal ones keep their order.
#[cfg_attr(not(small), inline(always))]
fn stream_stage(arrivals: &mut [u64], running: &mut [u64], time: impl Fn(Note) -> Time) {
    let (machines, jobs) = (running.len(), arrivals.len());
    running.fill(0);
    for at in 0..jobs {
        let (job, leaving) = (arrivals[at] as Note, running[0]);
        let end = (arrivals[at].max(leaving) >> 32) + time(job) as u64;
        let mut entry = end << 32 | (at as u64) << 16 | u64::from(job);
        for place in 1..machines {
            (running[place - 1], entry) = (entry.min(running[place]), entry.max(running[place]));
        }
        running[machines - 1] = entry;
        arrivals[at.saturating_sub(machines)] = leaving;
    }
    arrivals[jobs - machines..].copy_from_slice(running);
}
