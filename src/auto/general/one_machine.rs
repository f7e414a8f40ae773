//! The neighbourhood of a single machine (after Subramanian, Battarra and Potts 2014).
//!
//! ```text
//! cut the sequence at a random place, and find a later job that would follow there with a short setup
//! bring forward a block that begins with that job, growing it one job at a time
//!     the block is timed as it grows; the jobs that it passes, and the rest, are estimated from prices
//!     time them only if the estimate is within the tolerance, and take the first block that is
//! or exchange that job with the one at the cut
//! ```
//!
//! A job's *price* is what a tick's delay costs through it and the jobs that queue behind it. Costs are
//! convex in a delay, apart from windows and tardy jobs, so an estimate is seldom too high.

use core::ops::Range;

use bytemuck::{Pod, Zeroable};

use super::neighbourhood::{AnnealingParams, Attempt, Neighbourhood};
use super::params::{self, LONGEST_PASSING};
use super::surrogate::{Maxima, Score, Surrogate, score};
use crate::arena::Arena;
use crate::harmony::Note;
use crate::harmony::sequence::shift;
use crate::persist::persist;
use crate::problem::{Cost, JobId, MachineId, Measures, ModeId, Objective, Work};
use crate::schedule::{Feature, Instance, MachineState, Task, add_completion};
use crate::search::Context;

/// The machine after some jobs, and what they cost.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct MachinePrefix {
    cost: Score,
    maxima: Maxima,
    machine: MachineState,
    setups: u32,
}

/// A place of the sequence.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct PricedPlace {
    before: MachinePrefix,
    price: Score,
    task: Task,
    /// The first later place whose job does not wait for the machine.
    queue_end: u64,
}

pub(super) struct OneMachineMoves<'a> {
    /// The jobs that have not started.
    sequence: &'a mut [Note],
    /// One more than those.
    places: &'a mut [PricedPlace],
    /// Of the jobs that have.
    history: Measures,
}
persist!(struct OneMachineMoves<'_> { sequence } skip { places, history });

/// What the timing of one move needs.
struct MachineTimer<'t> {
    shop: &'t Instance<'t>,
    surrogate: &'t Surrogate,
    places: &'t [PricedPlace],
    tolerance: Cost,
    work: Work,
}

impl MachinePrefix {
    #[cfg_attr(not(small), inline(always))]
    fn then(mut self, shop: &Instance, surrogate: &Surrogate, task: &Task) -> Option<Self> {
        let placed = self.machine.earliest(shop, task, 0)?;
        self.machine.occupy(task, &placed);
        self.cost += surrogate.job_cost(shop, task.job, placed.end);
        self.setups += placed.setup as u32;
        self.maxima.add(shop, task.job, placed.end);
        Some(self)
    }
}

impl MachineTimer<'_> {
    /// Estimates what the jobs at `places` come to after `prefix`, from the first one's delay.
    #[cfg_attr(not(small), inline(always))]
    fn estimate(&self, mut prefix: MachinePrefix, places: Range<usize>) -> MachinePrefix {
        if places.start < places.end {
            let [first, second, behind] =
                [places.start, places.start + 1, places.end].map(|at| &self.places[at]);
            let placed = prefix.machine.earliest_if_open(self.shop, &first.task, 0);
            let delay = placed.end.wrapping_sub(second.before.machine.free);
            let price = first.price
                - if first.queue_end > places.end as u64 { behind.price } else { score(0) };
            prefix.cost += behind.before.cost - first.before.cost + price * score(delay);
            prefix.setups = prefix
                .setups
                .wrapping_add(placed.setup as u32 + behind.before.setups - second.before.setups);
            prefix.machine = behind.before.machine;
            if first.queue_end >= places.end as u64 {
                prefix.machine.free = prefix.machine.free.saturating_add(delay).max(0);
            }
        }
        prefix
    }

    /// Whether `prefix` and then `parts`, which make up the rest of the sequence, look too dear.
    #[cfg_attr(not(small), inline(always))]
    fn looks_dear(&self, mut prefix: MachinePrefix, parts: &[Range<usize>]) -> bool {
        for part in parts {
            prefix = self.estimate(prefix, part.clone());
        }
        self.excess(&prefix).0 > self.tolerance
    }

    /// By how much the sums of a `whole` sequence cost more than the present one's.
    #[cfg_attr(not(small), inline(always))]
    fn excess(&self, whole: &MachinePrefix) -> Score {
        let present = &self.places[self.places.len() - 1].before;
        whole.cost - present.cost
            + score(self.surrogate.setup) * (score(whole.setups) - score(present.setups))
    }

    /// By how much `prefix` and then `parts` are worse, unless that is more than the tolerance.
    fn change(&mut self, mut prefix: MachinePrefix, parts: &mut [Range<usize>]) -> Option<Cost> {
        for at in 0..parts.len() {
            while let Some(place) = parts[at].next() {
                prefix = prefix.then(self.shop, self.surrogate, &self.places[place].task)?;
                self.work += JOB_WORK;
                if place % params::ESTIMATE_INTERVAL == 0 && self.looks_dear(prefix, &parts[at..]) {
                    return None;
                }
            }
        }
        let [new, old] = [&prefix, &self.places[self.places.len() - 1].before]
            .map(|it| self.surrogate.max_cost(&it.maxima));
        Some((self.excess(&prefix) + new - old).0).filter(|&it| it <= self.tolerance)
    }

    /// The end of the first block from `from` on that may go to the place `to`, and the change.
    fn block(&mut self, to: usize, from: usize, longest: usize) -> Option<(usize, Cost)> {
        let (length, mut prefix) = (self.places.len() - 1, self.places[to].before);
        for end in from + 1..=length.min(from + longest) {
            prefix = prefix.then(self.shop, self.surrogate, &self.places[end - 1].task)?;
            self.work += 3 * JOB_WORK;
            let mut parts = [to..from, end..length];
            if !self.looks_dear(prefix, &parts) {
                if let Some(change) = self.change(prefix, &mut parts) {
                    return Some((end, change));
                } else if self.work > JOB_WORK * (length + 3 * longest) as Work {
                    break;
                }
            }
        }
        None
    }
}

const JOB_WORK: Work = 3;

impl<'a> OneMachineMoves<'a> {
    pub fn suits(shop: &Instance) -> bool {
        let is_simple =
            ![Feature::Skips, Feature::Modes, Feature::Resources].iter().any(|&it| shop.has(it));
        // A sequence's started jobs may have equal times, and then their order is open.
        let has_ties =
            shop.is_sequence() && shop.started.iter().any(|it| it.begun != 0 && it.start == it.end);
        shop.machines == 1 && shop.order_length() == shop.jobs && is_simple && !has_ties
    }

    pub fn carve(shop: &Instance, arena: &mut Arena<'a>) -> Self {
        let open = shop.open_operations();
        Self {
            sequence: arena.take(open),
            places: arena.take(open + 1),
            history: Measures::default(),
        }
    }

    /// Times the sequence from `first` on, which is feasible, and prices all of it.
    fn commit(&mut self, shop: &Instance, surrogate: &Surrogate, first: usize) -> Measures {
        let (length, mut prefix) = (self.sequence.len(), self.places[first].before);
        for (at, job) in self.sequence.iter().map(|&job| JobId(job)).enumerate().skip(first) {
            self.places[at].task = Task::on(shop, job, ModeId::new(job.index()), MachineId(0));
            prefix = prefix.then(shop, surrogate, &self.places[at].task).unwrap_or(prefix);
            self.places[at + 1].before = prefix;
        }
        let (mut measures, mut maxima, mut price, mut queue_end) =
            (self.history, prefix.maxima, score(0), length);
        *measures.of_mut(Objective::TotalSetup) = prefix.setups.into();
        for at in (0..length).rev() {
            let (end, place) = (self.places[at + 1].before.machine.free, &mut self.places[at]);
            add_completion(&mut measures, shop, place.task.job, end);
            price += surrogate.job_slope(shop, place.task.job, end);
            price += surrogate.max_slope(shop, place.task.job, end, &mut maxima);
            (place.price, place.queue_end) = (price, queue_end as u64);
            if place.before.machine.free < place.task.release {
                (price, queue_end) = (score(0), at);
            }
        }
        measures
    }
}

impl Neighbourhood for OneMachineMoves<'_> {
    fn prepare(&mut self, shop: &Instance) {
        self.places[0].before.machine = shop.initial[0];
        for (job, started) in shop.job_ids().zip(shop.started).filter(|(_, it)| it.begun != 0) {
            add_completion(&mut self.history, shop, job, started.end);
            self.places[0].before.maxima.add(shop, job, started.end);
        }
    }

    fn annealing_params(&self, cx: &Context) -> AnnealingParams {
        let jobs = self.sequence.len() as Work;
        let usual = AnnealingParams::of_small_moves(
            params::ONE_MACHINE_UPHILL,
            cx.shop.jobs,
            self.attempt_work(cx),
        );
        AnnealingParams {
            levels: params::ONE_MACHINE_LEVELS,
            settling: params::ONE_MACHINE_SETTLING * jobs * jobs,
            ..usual
        }
    }

    fn read(&mut self, shop: &Instance, notes: &[Note]) {
        let open = notes.iter().filter(|&&job| !shop.has_started(JobId(job)));
        self.sequence.iter_mut().zip(open).for_each(|(place, &job)| *place = job);
    }

    fn write(&self, shop: &Instance, notes: &mut [Note]) {
        shop.fill_after_started(notes, &mut self.sequence.iter().map(|&job| JobId(job)));
        notes[..shop.started_job_count].copy_from_slice(shop.started_jobs);
    }

    fn recompute(&mut self, cx: &mut Context, surrogate: &Surrogate) {
        self.commit(&cx.shop, surrogate, 0);
    }

    fn attempt(&mut self, cx: &mut Context, surrogate: &Surrogate, tolerance: Cost) -> Attempt {
        let length = self.sequence.len();
        if length < 2 {
            // There is only one sequence.
            cx.prove();
            return Attempt::rejected(8);
        }
        let (shop, rng, places) = (&*cx.shop, &mut cx.rng, &*self.places);
        let to = rng.below(length - 1);
        let reach = rng.log_uniform(length).max(params::LEAST_REACH).min(length - 1 - to);
        let draws = if shop.has(Feature::Setups) { rng.log_uniform(params::MOST_DRAWS) } else { 1 };
        let candidates = (0..draws).map(|_| to + 1 + rng.below(reach));
        let from = candidates
            .min_by_key(|&at| places[to].before.machine.setup(shop, &places[at].task))
            .unwrap_or(to + 1);
        let mut timer =
            MachineTimer { shop, surrogate, places, tolerance, work: 12 + 2 * draws as Work };
        cx.evaluations += 1;
        let found = if rng.below(params::ONE_MACHINE_SWAPS) == 0 {
            let mut parts = [from..from + 1, to + 1..from, to..to + 1, from + 1..length];
            timer.change(places[to].before, &mut parts).map(|change| (None, change))
        } else {
            // One of the two parts that change places is short.
            let longest =
                (params::PASSING_AREA / (from - to)).clamp(LONGEST_PASSING[0], LONGEST_PASSING[1]);
            timer.block(to, from, longest).map(|(end, change)| (Some(end), change))
        };
        let work = timer.work;
        let Some((block_end, change)) = found else { return Attempt::rejected(work) };
        match block_end {
            Some(end) if end - from <= from - to => {
                (from..end).for_each(|_| shift(self.sequence, end - 1, to))
            }
            Some(end) => (to..from).for_each(|_| shift(self.sequence, to, end - 1)),
            None => self.sequence.swap(to, from),
        }
        let measures = Some(self.commit(shop, surrogate, to));
        Attempt { work: work + 3 * JOB_WORK * length as Work, measures, went_uphill: change > 0 }
    }

    fn attempt_work(&self, _: &Context) -> Work {
        JOB_WORK * (5 * self.sequence.len() + 6 * LONGEST_PASSING[1] + params::MOST_DRAWS) as Work
            + 64
    }
}
