//! Ruin and recreate for a schedule whose jobs compete for resources.
//!
//! ```text
//! cost = makespan + price of all jobs and setups + excess of the machines' paths over a target
//! repeat, within a window of the order
//!     remove a few jobs: from related machines, close together in the order, or any
//!     insert each at its best position and machine
//!     justify the window; keep it if it meets the target or passes the annealing test
//! ```
//!
//! The profiles on both sides of a position evaluate an insertion without timing any other job, as
//! Taillard's (1990) heads and tails do in a flow shop.

use super::cut::{self, AssignedJob, CutValue};
use super::params::*;
use super::window::{PackingWindow, WindowSlot, random_span};
use super::{AnnealingContext, TICK};
use crate::arena::Arena;
use crate::harmony::Note;
use crate::persist::persist;
use crate::problem::{Cost, JobId, MachineId, Time, Work};
use crate::schedule::{Feature, Instance};
use crate::sort::{sort_by_key, sort_work};

#[derive(Clone, Copy, Default)]
struct UnpackedJob {
    job: JobId,
    machine: MachineId,
    position: u16,
}
persist!(struct UnpackedJob { job, machine, position });

#[derive(Default)]
pub(super) struct Packer<'a> {
    pub window: PackingWindow<'a>,
    /// A profile for evaluating an insertion.
    scratch: &'a mut [Time],
    target: Time,
    /// Of the solution in the caller's notes: its makespan, and its cost but for the jobs' prices.
    makespan: Time,
    cost: Cost,
    /// The move in progress: its first `pending` jobs are still out.
    removed: [UnpackedJob; REMOVALS[1]],
    pending: usize,
    /// What the move has added to the jobs' prices.
    price_change: Cost,
    /// The last move changed no cost, so the next insertion must avoid the job's old position.
    stalled: bool,
    moves_left: usize,
}
persist!(struct Packer<'_> { window, target, makespan, cost, removed, pending, price_change, stalled, moves_left } skip { scratch });

impl<'a> Packer<'a> {
    /// It takes no memory in a shop without resources.
    pub fn carve(shop: &Instance, compact: bool, arena: &mut Arena<'a>) -> Self {
        let window = PackingWindow::carve(shop, compact, arena);
        let scratch = arena.take(if shop.has(Feature::Resources) { cut::width(shop) } else { 0 });
        Self { window, scratch, ..Self::default() }
    }

    /// The most work of any one method, here or of the window.
    pub fn work(&self, shop: &Instance) -> Work {
        if !shop.has(Feature::Resources) {
            return 0;
        }
        let (positions, step) = (self.window.size() as Work + 1, self.window.step_work);
        let machines = INSERTION_BREADTH.min(shop.machines) as Work + 1;
        let each = machines * (earliest_work(shop) + 2 * step + 9) + 3 * step + positions / 2 + 4;
        let pass = sort_work(shop.jobs) + (shop.jobs as Work + 4) * (step + 4);
        let removal = (REMOVALS[1] as Work + 1) * (10 + positions);
        (positions * each).max(pass) + 3 * self.window.join_work(shop) + removal
    }

    /// Opens a random window of the solution in `notes`, which every later call must be given.
    pub fn open(&mut self, cx: &mut AnnealingContext, notes: &[Note], target: Time) {
        self.window.open(cx, notes);
        let (size, jobs) = (self.window.size(), cx.shop.jobs);
        let value = self.window.join(cx, size, target);
        (self.target, self.makespan, self.cost) = (target, value.makespan, cost(cx.shop, &value));
        // A window that holds the whole order stays open for the run.
        let moves = size / JOBS_PER_MOVE + OPENING_MOVES * jobs / size;
        (self.pending, self.moves_left) = (0, if size < jobs { moves } else { 1 << 30 });
    }

    /// Whether no move is in progress, so that every job is placed.
    pub fn is_complete(&self) -> bool {
        self.pending == 0
    }

    /// Whether the window has met the target or used up its moves, and should be closed.
    pub fn is_done(&self) -> bool {
        self.makespan <= self.target || self.moves_left == 0
    }

    /// Begins a move, or reinserts one job of the move in progress.
    pub fn advance(&mut self, cx: &mut AnnealingContext, notes: &mut [Note]) {
        if self.is_complete() {
            return self.ruin(cx);
        }
        self.pending -= 1;
        let old = self.removed[self.pending];
        let (at, machine) = self.best_place(cx, old);
        self.window.insert(at, old.job, machine);
        self.price_change += cx.price(old.job, machine) - cx.price(old.job, old.machine);
        if self.is_complete() {
            self.accept_or_undo(cx, notes, at);
        }
    }

    fn ruin(&mut self, cx: &mut AnnealingContext) {
        // The three rules of removal are equally likely.
        let (size, rule) = (self.window.size(), cx.rng.below(3));
        let (is_related, is_close) = (rule == 0, rule == 1);
        let count = cx.rng.between(REMOVALS[0], REMOVALS[1]).min(size);
        let span = if is_close { size.min(2 * count) } else { size };
        let first = random_span(cx, size, span);
        for taken in 0..count {
            let mut at = first + cx.rng.below(span - taken);
            if is_related && taken > 0 {
                at = self.related(cx, self.removed[taken - 1], at);
            }
            let WindowSlot { job, machine, .. } = self.window.remove(at);
            self.removed[taken] = UnpackedJob { job, machine, position: at as u16 };
        }
        if cx.rng.coin() {
            sort_by_key(&mut self.removed[..count], |old| cx.price(old.job, old.machine));
        } else {
            cx.rng.shuffle(&mut self.removed[..count]);
        }
        (self.pending, self.price_change) = (count, 0);
        cx.work += 10 * count as Work;
    }

    /// The position of a neighbour of `old` on its machine, or of a job on one of its cheap machines.
    fn related(&self, cx: &mut AnnealingContext, old: UnpackedJob, random: usize) -> usize {
        let (mut machine, mut near) = (old.machine, old.position.into());
        if cx.rng.coin() {
            machine = cx.random_machine(old.job);
            near = if cx.rng.coin() { near } else { random };
        }
        let slots = self.window.slots();
        cx.work += slots.len() as Work;
        let positions = (0..slots.len()).filter(|&at| slots[at].machine == machine);
        positions.min_by_key(|at| at.abs_diff(near)).unwrap_or(random)
    }

    /// The position and machine where a removed job costs least.
    fn best_place(&mut self, cx: &mut AnnealingContext, old: UnpackedJob) -> (usize, MachineId) {
        let (shop, length, home) = (cx.shop, self.window.slots().len(), old.machine);
        let origin = usize::from(old.position).min(length);
        self.window.compute(cx, 0, length);
        // An insertion hardly ever shortens the schedule, so this is taken as its least makespan.
        let least = self.window.join(cx, origin, 0).makespan;
        let (weight, avoids_origin) = (makespan_price(shop), core::mem::take(&mut self.stalled));
        let delay = |makespan: Time, path: Time| {
            weight * Cost::from(makespan.max(least)) + weight / PATH_DIVISOR * Cost::from(path)
        };
        let others = cx.prices.machines(shop, old.job).iter().take(INSERTION_BREADTH).copied();
        let (mut best, mut chosen) = (Cost::MAX, (origin, home));
        for machine in core::iter::once(home).chain(others.filter(|&machine| machine != home)) {
            let job = AssignedJob::new(shop, old.job, machine);
            let price = cx.price(old.job, machine);
            if price + delay(least, least - (least - shop.now).max(0) / SLACK_DIVISOR) >= best {
                break;
            }
            // The positions between two jobs of the machine share their setups and its path.
            let mut gap = 0..0;
            while gap.end <= length {
                let slots = self.window.slots()[gap.end..].iter();
                gap = gap.end..gap.end + slots.take_while(|it| it.machine != machine).count() + 1;
                let (before, after) = self.window.sides(gap.start);
                let [into, head] = cut::machine_head(shop, before, &job);
                let [out, tail] = cut::machine_tail(shop, after, &job);
                let setups = into + out - cut::bridge(shop, before, after, machine);
                let price = price + SETUP_PRICE * Cost::from(setups);
                let path = head + job.time + tail;
                cx.work += 8 + gap.len() as Work / 2;
                cx.evaluations += gap.len() as u64;
                if price + delay(path, path) >= best
                    || cx.rng.below(BLINK_PERIOD) == 0
                    || (avoids_origin && machine == home && gap.contains(&origin))
                {
                    continue;
                }
                for at in gap.clone() {
                    let (before, after) = self.window.sides(at);
                    let start = head.max(cut::earliest(shop, before, &job));
                    let path = start + job.time + tail.max(cut::earliest(shop, after, &job));
                    cx.work += earliest_work(shop);
                    if price + delay(path, path) >= best {
                        continue;
                    }
                    cut::occupy(shop, before, self.scratch, &job, [into, start]);
                    let makespan = path.max(cut::join_resources(shop, self.scratch, after));
                    cx.work += self.window.step_work * 3 / 2;
                    if price + delay(makespan, path) < best {
                        (best, chosen) = (price + delay(makespan, path), (at, machine));
                    }
                }
            }
        }
        chosen
    }

    /// `at` is the position of the move's last insertion.
    fn accept_or_undo(&mut self, cx: &mut AnnealingContext, notes: &mut [Note], at: usize) {
        let (shop, target) = (cx.shop, self.target);
        let threshold = self.cost - self.price_change + cx.rng.tolerance(cx.temperature);
        let passes = |value: &CutValue| value.makespan <= target || cost(shop, value) <= threshold;
        self.moves_left -= 1;
        // The excess depends on the cut, so it counts only at the window's end.
        let nearest = CutValue { excess: 0, ..self.window.join(cx, at, target) };
        if passes(&nearest) {
            self.window.justify(cx, at, nearest.makespan);
            let value = self.window.join(cx, self.window.size(), target);
            if passes(&value) {
                self.stalled = self.price_change == 0 && cost(shop, &value) == self.cost;
                (self.makespan, self.cost) = (value.makespan, cost(shop, &value));
                return self.window.store(cx, notes);
            }
        }
        self.window.restore(cx, notes);
    }
}

/// The work of finding when the resources let a job run at one position.
fn earliest_work(shop: &Instance) -> Work {
    4 + 2 * shop.resource_capacity.len() as Work
}

/// The price of one tick of makespan: that of the whole shop.
#[inline]
fn makespan_price(shop: &Instance) -> Cost {
    TICK * shop.machines as Cost
}

fn cost(shop: &Instance, value: &CutValue) -> Cost {
    let surrogate = SETUP_PRICE * Cost::from(value.setups) + EXCESS_PRICE * value.excess;
    makespan_price(shop) * Cost::from(value.makespan) + surrogate
}
