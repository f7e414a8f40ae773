//! Brings every machine's end within a target, as if there were no resources.
//!
//! The makespan alone is flat: most moves do not touch it. So the cost here is the price of all
//! jobs and setups, plus a fine for each tick by which a machine passes the target. A machine's
//! fines rise for as long as it stays late.

mod exchange;
mod rebuild;
mod reorder;

use bytemuck::{Pod, Zeroable};

use self::rebuild::Ruin;
use super::lines::Lines;
use super::{TICK, Walk, assign, machine_in, opening};
use crate::arena::Arena;
use crate::harmony::Note;
use crate::harmony::sequence::identity;
use crate::persist::persist;
use crate::problem::{Cost, Time, Work};
use crate::schedule::{Feature, Instance};
use crate::sort::{sort_by_key, sort_work};

const LEAST_PENALTY: i32 = 24;
const MOST_PENALTY: i32 = 512;
/// Of 16 moves, the exchanges and the reorderings. The others ruin and rebuild.
const EXCHANGES: usize = 9;
const REORDERINGS: usize = 3;
/// The draws in which a move looks for a job of a late machine.
const DRAWS: usize = 6;
/// The work of linking or unlinking a job.
const LINK_WORK: Work = 10;

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Machine {
    end: Time,
    /// The fine for one tick past the target.
    penalty: i32,
    /// The longest setup that a ruin has opened: about the most that an insertion could save.
    gap: Time,
}
persist!(struct Machine { end, penalty, gap });

pub(crate) struct Balancer<'a> {
    lines: Lines<'a>,
    machines: &'a mut [Machine],
    target: Time,
    /// The price of all jobs and setups.
    price: Cost,
    /// The fines of the late machines, and how many those are.
    fine: Cost,
    late: usize,
    ruin: Ruin,
}
persist!(struct Balancer<'_> { lines, machines, target, price, fine, late, ruin });

impl<'a> Balancer<'a> {
    pub fn carve(shop: &Instance, arena: &mut Arena<'a>) -> Self {
        let (lines, machines) = (Lines::carve(shop, arena), arena.take(shop.machines));
        Self { lines, machines, target: 0, price: 0, fine: 0, late: 0, ruin: Ruin::default() }
    }

    pub fn prepare(&mut self, shop: &Instance) {
        self.lines.prepare(shop);
    }

    /// The most work of a [`load`](Self::load), or of an [`aim`](Self::aim), an
    /// [`advance`](Self::advance) and a [`write`](Self::write).
    pub fn work(shop: &Instance) -> Work {
        let retimings = if shop.has(Feature::Releases) { 2 * rebuild::MOST_JOBS + 1 } else { 0 };
        ((14 + 4 * retimings) * shop.jobs + 24 * shop.machines) as Work
            + exchange::MOST_WORK.max(reorder::MOST_WORK)
            + 512
    }

    /// The work of [`construct`](Self::construct).
    pub fn construction_work(shop: &Instance) -> Work {
        sort_work(shop.jobs) + (shop.times.len() * (4 + shop.resource_capacity.len())) as Work
    }

    /// Writes a first solution: by rising release, each job goes where it ends soon and runs fast.
    pub fn construct(&mut self, shop: &Instance, notes: &mut [Note]) {
        identity(&mut notes[..shop.jobs]);
        sort_by_key(&mut notes[..shop.jobs], |job| shop.release_of(job.into()));
        self.lines.clear(shop);
        for (machine, state) in self.machines.iter_mut().enumerate() {
            state.end = opening(shop, machine);
        }
        for at in 0..shop.jobs {
            let (job, mut best) = (usize::from(notes[at]), (Cost::MAX, 0, 0));
            for (machine, mode) in
                shop.modes(job).enumerate().filter(|&(_, mode)| shop.allows(job, mode))
            {
                let last = Some(self.lines.last(machine)).filter(|&last| last < shop.jobs);
                let busy = shop.setup(machine, last, job) + shop.times[mode];
                let end = self.machines[machine].end.max(shop.release_of(job)) + busy;
                let score = Cost::from(end) + 3 * Cost::from(busy);
                if score < best.0 {
                    best = (score, machine, end);
                }
            }
            let (_, machine, end) = best;
            self.lines.link(shop, job, self.lines.last(machine));
            self.machines[machine].end = end;
            assign(shop, notes, job, machine);
        }
    }

    /// Begins anew from the first `placed` jobs of the list in `notes`.
    pub fn load(&mut self, walk: &mut Walk, notes: &[Note], placed: usize, target: Time) {
        self.lines.clear(walk.shop);
        self.machines.fill(Machine { end: 0, penalty: LEAST_PENALTY, gap: 0 });
        (self.target, self.price, self.fine, self.late) = (target, 0, 0, 0);
        self.ruin = Ruin::default();
        for job in notes[..placed].iter().map(|&job| usize::from(job)) {
            self.link(walk, job, self.lines.last(machine_in(walk.shop, notes, job)));
        }
        (0..self.machines.len()).for_each(|machine| self.settle(walk, machine));
    }

    /// Writes the solution, machine after machine.
    pub fn write(&self, walk: &mut Walk, notes: &mut [Note]) {
        let mut at = 0;
        for machine in 0..self.machines.len() {
            for job in self.lines.jobs(machine) {
                notes[at] = job as Note;
                assign(walk.shop, notes, job, machine);
                at += 1;
            }
        }
        walk.work += (2 * at + 2 * self.machines.len()) as Work;
    }

    /// Whether no move is in hand, so that every job has its place.
    pub fn is_whole(&self) -> bool {
        self.ruin.waiting == 0
    }

    pub fn meets_target(&self) -> bool {
        self.late == 0
    }

    pub fn makespan(&self) -> Time {
        self.machines.iter().fold(0, |end, machine| end.max(machine.end))
    }

    pub fn price(&self) -> Cost {
        self.price
    }

    /// The mean price of a job's setup.
    pub fn mean_setup(&self, shop: &Instance) -> Cost {
        let total: Cost = self.lines.nodes.iter().map(|node| Cost::from(node.setup)).sum();
        TICK * total / shop.jobs as Cost
    }

    /// Takes a new target. Late machines' penalties rise, and the others' fall back.
    pub fn aim(&mut self, walk: &mut Walk, target: Time) {
        (self.target, self.fine, self.late) = (target, 0, 0);
        for machine in self.machines.iter_mut() {
            let (late, step) = (machine.end > target, machine.penalty / 16 + 1);
            let penalty = if late { machine.penalty + step } else { machine.penalty - step };
            machine.penalty = penalty.clamp(LEAST_PENALTY, MOST_PENALTY);
            self.fine += fine(machine, machine.end, target);
            self.late += usize::from(late);
        }
        walk.work += 3 * self.machines.len() as Work;
    }

    /// Begins a move, or takes the one in hand a job further.
    #[inline]
    pub fn advance(&mut self, walk: &mut Walk) {
        if !self.is_whole() {
            return self.rebuild(walk);
        }
        let (tolerance, seed) = (walk.rng.tolerance(walk.temperature), self.seed(walk));
        let (turn, shop) = (walk.rng.below(16), walk.shop);
        if turn < EXCHANGES {
            self.exchange(walk, seed, tolerance);
        } else if turn < EXCHANGES + REORDERINGS
            && shop.has(Feature::Setups)
            && !shop.has(Feature::Releases)
        {
            self.reorder(walk, seed, tolerance);
        } else {
            self.remove_strings(walk, seed, tolerance);
        }
    }

    /// A random job, more likely one of a late machine.
    fn seed(&self, walk: &mut Walk) -> usize {
        let mut job = 0;
        for _ in 0..DRAWS {
            job = walk.rng.below(walk.shop.jobs);
            if self.machines[self.lines.machine(job)].end > self.target {
                break;
            }
        }
        walk.work += 20;
        job
    }

    fn link(&mut self, walk: &mut Walk, job: usize, before: usize) {
        let change = self.lines.link(walk.shop, job, before);
        self.price +=
            TICK * Cost::from(change) + walk.prices.of(walk.shop, job, self.lines.machine(job));
        walk.work += LINK_WORK;
    }

    fn unlink(&mut self, walk: &mut Walk, job: usize) {
        let change = self.lines.unlink(walk.shop, job);
        self.price +=
            TICK * Cost::from(change) - walk.prices.of(walk.shop, job, self.lines.machine(job));
        walk.work += LINK_WORK;
    }

    /// Brings a changed machine's end and fine up to date.
    #[inline]
    fn settle(&mut self, walk: &mut Walk, machine: usize) {
        let end = self.lines.retime(walk.shop, machine, &mut walk.work);
        let (state, target) = (&mut self.machines[machine], self.target);
        self.fine += fine(state, end, target) - fine(state, state.end, target);
        self.late = self.late + usize::from(end > target) - usize::from(state.end > target);
        state.end = end;
        walk.work += 2;
    }
}

#[cfg_attr(not(small), inline(always))]
fn fine(machine: &Machine, end: Time, target: Time) -> Cost {
    Cost::from(machine.penalty) * (Cost::from(end) - Cost::from(target)).max(0)
}
