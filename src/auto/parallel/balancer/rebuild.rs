//! Ruin and rebuild: removes short strings of jobs from related machines, and inserts each job at
//! its best place, now and then overlooking one (after Christiaens and Vanden Berghe's slack
//! induction by string removals).

use super::{Balancer, fine};
use crate::auto::parallel::{TICK, Walk};
use crate::harmony::Note;
use crate::persist::persist;
use crate::problem::{Cost, Time, Work};
use crate::schedule::Feature;

const MOST_STRINGS: usize = 4;
const LONGEST_STRING: usize = 2;
pub(super) const MOST_JOBS: usize = MOST_STRINGS * LONGEST_STRING;
/// One place in this many is overlooked, and one machine.
const BLINK: usize = 64;

/// The move in hand.
#[derive(Default)]
pub(super) struct Ruin {
    /// Its jobs in the order of removal, each with the node that it followed and its machine.
    removed: [[Note; 3]; MOST_JOBS],
    count: usize,
    /// The same jobs, of which the first `waiting` are still out.
    queue: [Note; MOST_JOBS],
    pub waiting: usize,
    /// The longest gap of any machine.
    widest: Time,
    /// The highest cost at which the move is kept.
    limit: Cost,
}
persist!(struct Ruin { removed, count, queue, waiting, widest, limit });

impl Balancer<'_> {
    /// Removes a string around `seed`, then one from a machine that suits `seed`, and so on.
    pub(super) fn remove_strings(&mut self, walk: &mut Walk, mut seed: usize, tolerance: Cost) {
        self.ruin = Ruin { limit: self.price + self.fine + tolerance, ..Ruin::default() };
        self.remove_string(walk, seed);
        for _ in 0..walk.rng.below(MOST_STRINGS) {
            let mut machine = walk.prices.pick(walk.shop, seed, walk.rng);
            if machine == self.lines.machine(seed) {
                machine = walk.prices.pick(walk.shop, seed, walk.rng);
            }
            let place = walk.rng.below(self.lines.lines[machine].length as usize);
            walk.work += 16 + place as Work;
            let Some(next) = self.lines.jobs(machine).nth(place) else { break };
            seed = next;
            self.remove_string(walk, seed);
        }
        self.ruin.waiting = self.ruin.count;
        walk.rng.shuffle(&mut self.ruin.queue[..self.ruin.count]);
    }

    fn remove_string(&mut self, walk: &mut Walk, seed: usize) {
        let (machine, length) = (self.lines.machine(seed), walk.rng.between(1, LONGEST_STRING));
        let (ring, mut before) = (self.lines.ring(machine), self.lines.previous(seed));
        for _ in 0..walk.rng.below(length) {
            before = if before == ring { ring } else { self.lines.previous(before) };
        }
        for _ in 0..length {
            let job = self.lines.next(before);
            if job == ring {
                break;
            }
            self.unlink(walk, job);
            let ruin = &mut self.ruin;
            ruin.removed[ruin.count] = [job, before, machine].map(|number| number as Note);
            ruin.queue[ruin.count] = job as Note;
            ruin.count += 1;
        }
        let gap = self.lines.nodes[self.lines.next(before)].setup;
        self.machines[machine].gap = self.machines[machine].gap.max(gap);
        self.ruin.widest = self.ruin.widest.max(gap);
        self.settle(walk, machine);
    }

    /// Inserts one job. After the last, a move that passes its limit is taken back, unless it gives
    /// a better schedule than any so far.
    pub(super) fn rebuild(&mut self, walk: &mut Walk) {
        self.ruin.waiting -= 1;
        self.insert(walk, self.ruin.queue[self.ruin.waiting].into());
        if !self.is_whole() {
            return;
        }
        for &[_, _, machine] in &self.ruin.removed[..self.ruin.count] {
            self.machines[usize::from(machine)].gap = 0;
        }
        let is_record = self.meets_target() && !walk.shop.has(Feature::Resources);
        if self.price + self.fine > self.ruin.limit && !is_record {
            self.undo(walk);
        }
    }

    fn undo(&mut self, walk: &mut Walk) {
        let Ruin { removed, count, mut queue, .. } = self.ruin;
        for (&[job, ..], visited) in removed[..count].iter().zip(&mut queue) {
            *visited = self.lines.machine(job.into()) as Note;
            self.unlink(walk, job.into());
        }
        for &[job, before, _] in removed[..count].iter().rev() {
            self.link(walk, job.into(), before.into());
        }
        for (&[.., home], visited) in removed[..count].iter().zip(queue) {
            self.settle(walk, home.into());
            if visited != home {
                self.settle(walk, visited.into());
            }
        }
    }

    /// Inserts `job` where it costs least, unless that place is overlooked.
    pub fn insert(&mut self, walk: &mut Walk, job: usize) {
        let shop = walk.shop;
        let machines = walk.prices.machines(shop, job);
        let mut best = (Cost::MAX, self.lines.last(machines[0].into()));
        for machine in machines.iter().map(|&machine| usize::from(machine)) {
            let price = walk.prices.of(shop, job, machine);
            if price - TICK * Cost::from(self.ruin.widest) >= best.0 {
                break;
            }
            walk.work += 4;
            let (state, time) =
                (&self.machines[machine], shop.times[job * shop.machines + machine]);
            let base = price - fine(state, state.end, self.target);
            let soonest = state.end.max(self.lines.lines[machine].load + time) - state.gap;
            if base - TICK * Cost::from(state.gap) + fine(state, soonest, self.target) < best.0 {
                let (cost, before) = self.best_place(walk, job, machine, time);
                if base + cost < best.0 && walk.rng.below(BLINK) != 0 {
                    best = (base + cost, before);
                }
            }
        }
        self.link(walk, job, best.1);
        self.settle(walk, self.lines.machine(job));
    }

    /// The node of `machine` that `job` best follows, with the price of the new setups and the
    /// machine's fine.
    #[inline]
    fn best_place(&self, walk: &mut Walk, job: usize, machine: usize, time: Time) -> (Cost, usize) {
        let (shop, lines, state) = (walk.shop, &self.lines, &self.machines[machine]);
        let (table, line) = (lines.table(shop, machine), lines.lines[machine]);
        let ordered = shop.has(Feature::Setups) || shop.has(Feature::Releases);
        let places = if ordered { line.length as usize + 1 } else { 1 };
        let overlooked = walk.rng.below(BLINK.max(places));
        let cost = |change: Time, end| TICK * Cost::from(change) + fine(state, end, self.target);
        let (mut before, mut best) = (lines.ring(machine), (Cost::MAX, 0));
        for place in 0..places {
            let after = lines.next(before);
            let setups = lines.setups(&table, before, job, after);
            let change = setups[0] + setups[1] - lines.nodes[after].setup;
            // Without releases the least change is best. With them, slack breaks the many ties.
            let key = if shop.has(Feature::Releases) {
                let [through, end] = lines.end_with(shop, [before, job, after], setups, time);
                cost(change, end) + Cost::from(through)
            } else {
                change.into()
            };
            if key < best.0 && (place != overlooked || places == 1) {
                best = (key, before);
            }
            before = after;
        }
        walk.evaluations += places as Work;
        walk.work += 8 + places as Work * if shop.has(Feature::Releases) { 4 } else { 2 };
        let (before, after) = (best.1, lines.next(best.1));
        let setups = lines.setups(&table, before, job, after);
        let change = setups[0] + setups[1] - lines.nodes[after].setup;
        let end = if shop.has(Feature::Releases) {
            lines.end_with(shop, [before, job, after], setups, time)[1]
        } else {
            line.load + change + time
        };
        (cost(change, end), before)
    }
}
