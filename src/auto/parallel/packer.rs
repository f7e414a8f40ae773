//! Shortens a schedule whose jobs compete for resources.
//!
//! A move takes a few jobs out of a [`Stretch`] of the list and inserts each at its best place and
//! machine. The rows on both sides of a place value an insertion without timing any other job, as
//! Taillard's (1990) heads and tails do in a flow shop. The cost is the makespan, plus the price of
//! the jobs and setups, plus what the machines' paths take beyond a target.

use super::cut::{Joint, Mode};
use super::stretch::Stretch;
use super::{TICK, Walk, cut};
use crate::arena::Arena;
use crate::harmony::Note;
use crate::persist::persist;
use crate::problem::{Cost, Time, Work};
use crate::schedule::{Feature, Instance};
use crate::sort::{sort_by_key, sort_work};

/// The most jobs that a move removes.
const RUIN: usize = 6;
/// A job tries this many of its cheapest machines, besides the one that it had.
const MACHINES: usize = 8;
/// One place on a machine in this many is overlooked.
const BLINK: usize = 64;
/// The prices of a tick of setup, and of a tick by which a machine's path passes the target.
const SETUP: Cost = 4;
const EXCESS: Cost = 8;
/// A tick of an inserted job's own path costs one part in this many of a tick of makespan, so that
/// the job goes where there is most slack.
const SLACK: Cost = 8;
/// A stretch holds this many jobs, and one more for each machine, if the room for rows allows.
const STRETCH: usize = 56;
/// The entries of all rows.
const ROOM: usize = 1 << 18;
const COMPACT_ROOM: usize = 840;

pub(crate) struct Packer<'a> {
    stretch: Stretch<'a>,
    /// A row for trying out an insertion.
    scratch: &'a mut [Time],
    target: Time,
    /// Of the solution in the caller's notes: its makespan, and its cost but for the jobs' prices.
    makespan: Time,
    cost: Cost,
    /// The move in hand: the jobs that are still out, each with its machine and its place.
    queue: [[Note; 3]; RUIN],
    waiting: usize,
    /// What the move has added to the jobs' prices.
    dearer: Cost,
    /// The last move changed no cost, so the next insertion must shun the job's old place.
    stuck: bool,
    /// The moves left before another stretch has its turn.
    moves: usize,
}
persist!(struct Packer<'_> { stretch, target, makespan, cost, queue, waiting, dearer, stuck, moves } skip { scratch });

impl<'a> Packer<'a> {
    /// It takes no room in a shop without resources.
    pub fn carve(shop: &Instance, compact: bool, arena: &mut Arena<'a>) -> Self {
        let (longest, room) = (STRETCH + shop.machines, if compact { COMPACT_ROOM } else { ROOM });
        Self {
            stretch: Stretch::carve(shop, longest, room, arena),
            scratch: arena.take(if shop.has(Feature::Resources) { cut::width(shop) } else { 0 }),
            target: 0,
            makespan: 0,
            cost: 0,
            queue: [[0; 3]; RUIN],
            waiting: 0,
            stuck: false,
            dearer: 0,
            moves: 0,
        }
    }

    /// The most work of one [`advance`](Self::advance), or of any other method.
    pub fn work(&self, shop: &Instance) -> Work {
        if !shop.has(Feature::Resources) {
            return 0;
        }
        let (places, step) = (self.stretch.size() as Work + 1, self.stretch.step_work());
        let (join, machines) =
            (self.stretch.join_work(shop), MACHINES.min(shop.machines) as Work + 1);
        let insertion = places
            * (machines * (Self::glance_work(shop) + 2 * step + 9) + 3 * step + places / 2 + 4);
        let pass = sort_work(shop.jobs) + (shop.jobs as Work + 4) * (step + 4);
        insertion.max(pass) + 3 * join + (RUIN as Work + 1) * (10 + places)
    }

    /// The work of finding when the resources let a job run at one place.
    fn glance_work(shop: &Instance) -> Work {
        4 + 2 * shop.resource_capacity.len() as Work
    }

    /// Turns a list that is written machine after machine into one that follows time.
    pub fn interleave(&mut self, walk: &mut Walk, notes: &mut [Note]) {
        self.stretch.interleave(walk, notes);
    }

    /// Begins on a random stretch of the solution in `notes`, which every later call must be given.
    pub fn open(&mut self, walk: &mut Walk, notes: &[Note], target: Time) {
        self.stretch.open(walk, notes);
        let (size, jobs) = (self.stretch.size(), walk.shop.jobs);
        let joint = self.stretch.join(walk, size, target);
        (self.target, self.makespan, self.cost) = (target, joint.makespan, cost(walk.shop, &joint));
        (self.waiting, self.moves) =
            (0, if size < jobs { size / 4 + 2 * jobs / size } else { 1 << 30 });
    }

    /// Leaves in `notes` a list that the general path times no later than the makespan returned.
    pub fn close(&mut self, walk: &mut Walk, notes: &mut [Note]) -> Time {
        self.stretch.close(walk, notes)
    }

    /// Whether no move is in hand, so that every job has its place.
    pub fn is_whole(&self) -> bool {
        self.waiting == 0
    }

    /// Whether the stretch has met the target or had its turn, and should be closed.
    pub fn is_done(&self) -> bool {
        self.makespan <= self.target || self.moves == 0
    }

    /// Begins a move, or takes the one in hand a job further.
    pub fn advance(&mut self, walk: &mut Walk, notes: &mut [Note]) {
        if self.is_whole() {
            return self.ruin(walk);
        }
        self.waiting -= 1;
        let [job, home, origin] = self.queue[self.waiting].map(usize::from);
        let (at, machine) =
            self.best_place(walk, job, home, origin.min(self.stretch.slots().len()));
        self.stretch.insert(at, job, machine);
        self.dearer +=
            walk.prices.of(walk.shop, job, machine) - walk.prices.of(walk.shop, job, home);
        if self.is_whole() {
            self.conclude(walk, notes, at);
        }
    }

    /// Removes jobs: strings from related machines, near neighbours in the list, or any at all.
    fn ruin(&mut self, walk: &mut Walk) {
        let (size, manner) = (self.stretch.size(), walk.rng.below(3));
        let count = walk.rng.between(2, RUIN).min(size);
        let span = if manner == 1 { size.min(2 * count) } else { size };
        let first = walk.rng.below(size + 1).saturating_sub(span / 2).min(size - span);
        for taken in 0..count {
            let mut at = first + walk.rng.below(span - taken);
            if manner == 0 && taken > 0 {
                at = self.related(walk, self.queue[taken - 1], at);
            }
            let slot = self.stretch.remove(at);
            self.queue[taken] = [slot.job, slot.machine, at as Note];
        }
        let queue = &mut self.queue[..count];
        if walk.rng.coin() {
            sort_by_key(queue, |[job, machine, _]| {
                walk.prices.of(walk.shop, job.into(), machine.into())
            });
        } else {
            walk.rng.shuffle(queue);
        }
        (self.waiting, self.dearer) = (count, 0);
        walk.work += 10 * count as Work;
    }

    /// The place of a removed job's neighbour on its machine, or of a job on a machine that suits
    /// it. `anywhere` is a random place.
    fn related(&self, walk: &mut Walk, removed: [Note; 3], anywhere: usize) -> usize {
        let [job, mut machine, mut near] = removed.map(usize::from);
        if walk.rng.coin() {
            machine = walk.prices.pick(walk.shop, job, walk.rng);
            near = if walk.rng.coin() { near } else { anywhere };
        }
        let slots = self.stretch.slots();
        walk.work += slots.len() as Work;
        let places = (0..slots.len()).filter(|&at| usize::from(slots[at].machine) == machine);
        places.min_by_key(|at| at.abs_diff(near)).unwrap_or(anywhere)
    }

    /// The place and machine where `job` costs least. It stood at `origin` on the machine `home`.
    fn best_place(
        &mut self,
        walk: &mut Walk,
        job: usize,
        home: usize,
        origin: usize,
    ) -> (usize, usize) {
        let (shop, prices, length) = (walk.shop, walk.prices, self.stretch.slots().len());
        self.stretch.reach(walk, 0, length);
        // An insertion hardly ever shortens the schedule, so this is a floor for its makespan.
        let floor = self.stretch.join(walk, origin, 0).makespan;
        let (weight, shuns) = (weight(shop), core::mem::take(&mut self.stuck));
        let delay = |makespan: Time, path: Time| {
            weight * Cost::from(makespan.max(floor)) + weight / SLACK * Cost::from(path)
        };
        let others =
            prices.machines(shop, job).iter().take(MACHINES).map(|&machine| usize::from(machine));
        let (mut best, mut chosen) = (Cost::MAX, (origin, home));
        for machine in core::iter::once(home).chain(others.filter(|&machine| machine != home)) {
            let (mode, price) = (Mode::new(shop, job, machine), prices.of(shop, job, machine));
            if price + delay(floor, floor - floor / 4) >= best {
                break;
            }
            // The places between two jobs of the machine share their setups and the machine's path.
            let mut places = 0..0;
            while places.end <= length {
                let passed = self.stretch.slots()[places.end..]
                    .iter()
                    .take_while(|slot| usize::from(slot.machine) != machine);
                places = places.end..places.end + passed.count() + 1;
                let (before, after) = self.stretch.sides(places.start);
                let ([into, ready], [out, owed]) =
                    (cut::machine_head(shop, before, &mode), cut::machine_tail(shop, after, &mode));
                let price = price
                    + SETUP * Cost::from(into + out - cut::bridge(shop, before, after, machine));
                let path = ready + mode.time + owed;
                walk.work += 8 + places.len() as Work / 2;
                walk.evaluations += places.len() as u64;
                if price + delay(path, path) >= best
                    || walk.rng.below(BLINK) == 0
                    || (shuns && machine == home && places.contains(&origin))
                {
                    continue;
                }
                for at in places.clone() {
                    let (before, after) = self.stretch.sides(at);
                    let start = ready.max(cut::earliest(shop, before, &mode));
                    let path = start + mode.time + owed.max(cut::earliest(shop, after, &mode));
                    walk.work += Self::glance_work(shop);
                    if price + delay(path, path) >= best {
                        continue;
                    }
                    cut::occupy(shop, before, self.scratch, &mode, into, start);
                    let score = price
                        + delay(path.max(cut::join_resources(shop, self.scratch, after)), path);
                    walk.work += self.stretch.step_work() * 3 / 2;
                    if score < best {
                        (best, chosen) = (score, (at, machine));
                    }
                }
            }
        }
        chosen
    }

    /// Keeps the move if it meets the target or passes the annealing test, and else takes it back.
    /// `at` is the place of its last insertion.
    fn conclude(&mut self, walk: &mut Walk, notes: &mut [Note], at: usize) {
        let (shop, target) = (walk.shop, self.target);
        let limit = self.cost - self.dearer + walk.rng.tolerance(walk.temperature);
        let passes = |joint: &Joint| joint.makespan <= target || cost(shop, joint) <= limit;
        self.moves -= 1;
        // The excess depends on the cut, so it counts only at the stretch's end.
        let nearest = Joint { excess: 0, ..self.stretch.join(walk, at, target) };
        if passes(&nearest) {
            self.stretch.justify(walk, at, nearest.makespan);
            let joint = self.stretch.join(walk, self.stretch.size(), target);
            if passes(&joint) {
                self.stuck = self.dearer == 0 && cost(shop, &joint) == self.cost;
                (self.makespan, self.cost) = (joint.makespan, cost(shop, &joint));
                return self.stretch.store(walk, notes);
            }
        }
        self.stretch.restore(walk, notes);
    }
}

/// The price of one tick of makespan: that of the whole shop.
#[inline]
fn weight(shop: &Instance) -> Cost {
    TICK * shop.machines as Cost
}

fn cost(shop: &Instance, joint: &Joint) -> Cost {
    weight(shop) * Cost::from(joint.makespan)
        + SETUP * Cost::from(joint.setups)
        + EXCESS * joint.excess
}
