//! The balancer's current solution, and its cost, which every change keeps up to date.

use bytemuck::{Pod, Zeroable};

use crate::arena::Arena;
use crate::auto::parallel::params::*;
use crate::auto::parallel::sequences::LinkedSequences;
use crate::auto::parallel::{AnnealingContext, TICK, eligible};
use crate::harmony::Note;
use crate::harmony::sequence::identity;
use crate::persist::persist;
use crate::problem::{Cost, JobId, MachineId, Time, Work};
use crate::schedule::Instance;
use crate::sort::{sort_by_key, sort_work};

pub(super) const MAX_REMOVED: usize = MAX_STRINGS * MAX_STRING_LENGTH;
const LINK_WORK: Work = 10;

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct PenalisedMachine {
    pub end: Time,
    /// The penalty for one tick past the target.
    pub rate: i32,
    /// The longest setup that a ruin has opened: about the most that an insertion could save.
    pub gap: Time,
}
persist!(struct PenalisedMachine { end, rate, gap });

impl PenalisedMachine {
    #[cfg_attr(not(small), inline(always))]
    pub fn penalty(&self, end: Time, target: Time) -> Cost {
        Cost::from(self.rate) * (Cost::from(end) - Cost::from(target)).max(0)
    }
}

/// The ruin-and-recreate move in progress.
#[derive(Default)]
pub(super) struct StringRemoval {
    /// In the order of removal: each job's node, the node that it followed, and its machine.
    pub removed: [[u16; 3]; MAX_REMOVED],
    pub count: usize,
    /// An order of the same jobs, of which the first `pending` are still out.
    pub order: [Note; MAX_REMOVED],
    pub pending: usize,
    pub max_gap: Time,
    /// The highest cost at which the move is accepted.
    pub threshold: Cost,
}
persist!(struct StringRemoval { removed, count, order, pending, max_gap, threshold });

pub(crate) struct Balancer<'a> {
    pub sequences: LinkedSequences<'a>,
    pub(super) machines: &'a mut [PenalisedMachine],
    pub(super) target: Time,
    /// The price of all jobs and setups.
    pub price: Cost,
    /// The penalties of the late machines, and how many those are.
    pub(super) penalty: Cost,
    late: usize,
    pub(super) removal: StringRemoval,
}
persist!(struct Balancer<'_> { sequences, machines, target, price, penalty, late, removal });

impl<'a> Balancer<'a> {
    pub fn carve(shop: &Instance, compact: bool, arena: &mut Arena<'a>) -> Self {
        let (sequences, removal) =
            (LinkedSequences::carve(shop, compact, arena), StringRemoval::default());
        let machines = arena.take(shop.machines);
        Self { sequences, machines, target: 0, price: 0, penalty: 0, late: 0, removal }
    }

    pub fn construction_work(shop: &Instance) -> Work {
        sort_work(shop.jobs) + (shop.times.len() * (4 + shop.resource_capacity.len())) as Work
    }

    /// Writes a first solution: by rising release, each job goes where it ends soon and runs fast.
    pub fn construct(&mut self, shop: &Instance, notes: &mut [Note]) {
        identity(&mut notes[..shop.jobs]);
        sort_by_key(&mut notes[..shop.jobs], |job| shop.release(JobId(job)));
        self.sequences.clear(shop);
        shop.machine_ids().for_each(|it| self.machines[it].end = shop.initial[it].free);
        for at in 0..shop.jobs {
            let (job, mut best) = (JobId(notes[at]), (Cost::MAX, MachineId(0), 0));
            if shop.has_started(job) {
                continue;
            }
            for (machine, mode) in eligible(shop, job) {
                let last = Some(self.sequences.last(machine)).filter(|&last| last < shop.jobs);
                let busy = shop.changeover(machine, last.map(JobId::new), job) + shop.times[mode];
                let end = self.machines[machine].end.max(shop.release(job)) + busy;
                let score = Cost::from(end) + DURATION_WEIGHT * Cost::from(busy);
                if score < best.0 {
                    best = (score, machine, end);
                }
            }
            let (_, machine, end) = best;
            self.sequences.link(shop, job, self.sequences.last(machine));
            self.machines[machine].end = end;
            shop.assign(notes, job, machine);
        }
    }

    /// Restarts from the first `placed` jobs of the order in `notes`.
    pub fn load(&mut self, cx: &mut AnnealingContext, notes: &[Note], placed: usize, target: Time) {
        self.sequences.clear(cx.shop);
        self.machines.fill(PenalisedMachine { end: 0, rate: PENALTY_RANGE[0], gap: 0 });
        (self.target, self.price, self.penalty, self.late) = (target, 0, 0, 0);
        self.removal = StringRemoval::default();
        for job in notes[..placed].iter().map(|&job| JobId(job)) {
            if !cx.shop.has_started(job) {
                self.link(cx, job, self.sequences.last(cx.shop.machine_in(notes, job)));
            }
        }
        self.aim(cx);
    }

    /// Times every machine against the target.
    fn aim(&mut self, cx: &mut AnnealingContext) {
        for machine in cx.shop.machine_ids() {
            self.sequences.aim(machine, self.target);
            self.update(cx, machine);
        }
        cx.work += self.sequences.working.capacity() as Work;
    }

    /// Writes the solution, machine after machine.
    pub fn write(&self, cx: &mut AnnealingContext, notes: &mut [Note]) {
        let mut at = 0;
        for job in cx.shop.job_ids().filter(|&job| cx.shop.has_started(job)) {
            (notes[at], at) = (job.0, at + 1);
        }
        for machine in cx.shop.machine_ids() {
            for job in self.sequences.jobs(machine) {
                (notes[at], at) = (job.0, at + 1);
                cx.shop.assign(notes, job, machine);
            }
        }
        cx.work += (2 * at + 2 * self.machines.len()) as Work;
    }

    /// Whether no move is in progress, so that every job is placed.
    pub fn is_complete(&self) -> bool {
        self.removal.pending == 0
    }

    pub fn meets_target(&self) -> bool {
        self.late == 0
    }

    pub fn makespan(&self) -> Time {
        self.machines.iter().fold(0, |end, machine| end.max(machine.end))
    }

    /// The mean price of a job's setup.
    pub fn mean_setup(&self, shop: &Instance) -> Cost {
        let total: Cost = self.sequences.nodes.iter().map(|node| Cost::from(node.setup)).sum();
        TICK * total / shop.jobs as Cost
    }

    /// Late machines' penalties rise with each call, and the others' fall.
    pub fn set_target(&mut self, cx: &mut AnnealingContext, target: Time) {
        let has_moved = target != self.target;
        (self.target, self.penalty, self.late) = (target, 0, 0);
        for machine in self.machines.iter_mut() {
            let (late, step) = (machine.end > target, machine.rate / PENALTY_STEP_DIVISOR + 1);
            let rate = if late { machine.rate + step } else { machine.rate - step };
            machine.rate = rate.clamp(PENALTY_RANGE[0], PENALTY_RANGE[1]);
            self.penalty += machine.penalty(machine.end, target);
            self.late += usize::from(late);
        }
        cx.work += 3 * self.machines.len() as Work;
        if has_moved && self.sequences.working.has_closures() {
            self.aim(cx);
        }
    }

    pub(super) fn link(&mut self, cx: &mut AnnealingContext, job: JobId, before: usize) {
        let change = self.sequences.link(cx.shop, job, before);
        self.price += TICK * Cost::from(change) + cx.price(job, self.sequences.machine(job));
        cx.work += LINK_WORK;
    }

    pub(super) fn unlink(&mut self, cx: &mut AnnealingContext, job: JobId) {
        let change = self.sequences.unlink(cx.shop, job);
        self.price += TICK * Cost::from(change) - cx.price(job, self.sequences.machine(job));
        cx.work += LINK_WORK;
    }

    /// Brings a changed machine's end and penalty up to date.
    #[inline]
    pub(super) fn update(&mut self, cx: &mut AnnealingContext, machine: MachineId) {
        let end = self.sequences.retime(cx.shop, machine, self.target, &mut cx.work);
        let (state, target) = (&mut self.machines[machine], self.target);
        self.penalty += state.penalty(end, target) - state.penalty(state.end, target);
        self.late = self.late + usize::from(end > target) - usize::from(state.end > target);
        state.end = end;
        cx.work += 2;
    }
}
