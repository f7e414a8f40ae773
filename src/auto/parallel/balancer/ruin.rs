//! Ruin and recreate, after Christiaens and Vanden Berghe's slack induction by string removals.
//!
//! ```text
//! remove a short string of jobs around the seed
//! a few times: take a new seed from a cheap machine of the last one, and remove its string
//! in random order, insert each job where it costs least, skipping a few positions ("blinks")
//! undo it all if the cost passes the threshold, unless this is the best schedule so far
//! ```

use arrayvec::ArrayVec;

use super::state::{Balancer, MAX_REMOVED, StringRemoval};
use crate::auto::parallel::params::{BLINK_PERIOD, MAX_STRING_LENGTH, MAX_STRINGS};
use crate::auto::parallel::{AnnealingContext, TICK, time_on};
use crate::problem::{Cost, JobId, MachineId, Time, Work};
use crate::schedule::Feature;

impl Balancer<'_> {
    pub(super) fn ruin(&mut self, cx: &mut AnnealingContext, mut seed: JobId, tolerance: Cost) {
        let threshold = self.price + self.penalty + tolerance;
        self.removal = StringRemoval { threshold, ..StringRemoval::default() };
        self.remove_string(cx, seed);
        for _ in 0..cx.rng.below(MAX_STRINGS) {
            let mut machine = cx.random_machine(seed);
            if machine == self.sequences.machine(seed) {
                machine = cx.random_machine(seed);
            }
            let position = cx.rng.below(self.sequences.totals[machine].length as usize);
            cx.work += 16 + position as Work;
            let Some(next) = self.sequences.jobs(machine).nth(position) else { break };
            seed = next;
            self.remove_string(cx, seed);
        }
        self.removal.pending = self.removal.count;
        cx.rng.shuffle(&mut self.removal.order[..self.removal.count]);
    }

    fn remove_string(&mut self, cx: &mut AnnealingContext, seed: JobId) {
        let machine = self.sequences.machine(seed);
        let sentinel = self.sequences.sentinel(machine);
        let length = cx.rng.between(1, MAX_STRING_LENGTH);
        let mut before = self.sequences.previous(seed.index());
        for _ in 0..cx.rng.below(length) {
            before = if before == sentinel { sentinel } else { self.sequences.previous(before) };
        }
        for _ in 0..length {
            let job = JobId::new(self.sequences.next(before));
            if job.index() == sentinel {
                break;
            }
            self.unlink(cx, job);
            let StringRemoval { removed, order, count, .. } = &mut self.removal;
            (removed[*count], order[*count]) = ([job.0, before as u16, machine.0], job.0);
            *count += 1;
        }
        let gap = self.sequences.nodes[self.sequences.next(before)].setup;
        self.machines[machine].gap = self.machines[machine].gap.max(gap);
        self.removal.max_gap = self.removal.max_gap.max(gap);
        self.update(cx, machine);
    }

    /// Reinserts one job. After the last, it accepts or undoes the move.
    pub(super) fn recreate(&mut self, cx: &mut AnnealingContext) {
        self.removal.pending -= 1;
        self.insert(cx, JobId(self.removal.order[self.removal.pending]));
        if !self.is_complete() {
            return;
        }
        for &[_, _, machine] in &self.removal.removed[..self.removal.count] {
            self.machines[MachineId(machine)].gap = 0;
        }
        let is_best = self.meets_target() && !cx.shop.has(Feature::Resources);
        if self.price + self.penalty > self.removal.threshold && !is_best {
            self.undo(cx);
        }
    }

    fn undo(&mut self, cx: &mut AnnealingContext) {
        let StringRemoval { removed, count, .. } = self.removal;
        let mut changed = ArrayVec::<MachineId, { 2 * MAX_REMOVED }>::new();
        for &[job, _, home] in &removed[..count] {
            for machine in [MachineId(home), self.sequences.machine(JobId(job))] {
                if !changed.contains(&machine) {
                    changed.push(machine);
                }
            }
            self.unlink(cx, JobId(job));
        }
        for &[job, before, _] in removed[..count].iter().rev() {
            self.link(cx, JobId(job), before.into());
        }
        changed.iter().for_each(|&machine| self.update(cx, machine));
    }

    /// Inserts `job` where it costs least, but for blinks.
    pub fn insert(&mut self, cx: &mut AnnealingContext, job: JobId) {
        let (machines, target) = (cx.prices.machines(cx.shop, job), self.target);
        let mut best = (Cost::MAX, self.sequences.last(machines[0]));
        for &machine in machines {
            let price = cx.price(job, machine);
            if price - TICK * Cost::from(self.removal.max_gap) >= best.0 {
                break;
            }
            cx.work += 4;
            let (state, time) = (&self.machines[machine], time_on(cx.shop, job, machine));
            let base = price - state.penalty(state.end, target);
            let earliest = state.end.max(self.sequences.totals[machine].load + time) - state.gap;
            if base - TICK * Cost::from(state.gap) + state.penalty(earliest, target) < best.0 {
                let (cost, before) = self.best_on(cx, job, machine);
                if base + cost < best.0 && cx.rng.below(BLINK_PERIOD) != 0 {
                    best = (base + cost, before);
                }
            }
        }
        self.link(cx, job, best.1);
        self.update(cx, self.sequences.machine(job));
    }

    /// The best insertion on `machine`: its setups' price plus the penalty, and the node before it.
    #[inline]
    fn best_on(&self, cx: &mut AnnealingContext, job: JobId, machine: MachineId) -> (Cost, usize) {
        let (shop, sequences, state) = (cx.shop, &self.sequences, &self.machines[machine]);
        let (table, totals) = (sequences.table(shop, machine), sequences.totals[machine]);
        let (time, is_timed) = (time_on(shop, job, machine), sequences.is_timed());
        let order_matters = shop.has(Feature::Setups) || is_timed;
        let positions = if order_matters { totals.length as usize + 1 } else { 1 };
        let skipped = cx.rng.below(BLINK_PERIOD.max(positions));
        let cost = |change: Time, end| TICK * Cost::from(change) + state.penalty(end, self.target);
        let (mut before, mut best) = (sequences.sentinel(machine), (Cost::MAX, 0));
        for position in 0..positions {
            let between = [before, sequences.next(before)];
            let setups @ [.., change] = sequences.setups(&table, job, between);
            // Where only the load counts, the least change is best. Otherwise slack breaks the many ties.
            let key = if is_timed {
                let [path, end] = sequences.end_with((job, time), between, setups);
                cost(change, end) + Cost::from(path)
            } else {
                change.into()
            };
            if key < best.0 && (position != skipped || positions == 1) {
                best = (key, before);
            }
            before = between[1];
        }
        cx.evaluations += positions as Work;
        cx.work += 8 + positions as Work * if is_timed { 4 } else { 2 };
        let between = [best.1, sequences.next(best.1)];
        let setups @ [.., change] = sequences.setups(&table, job, between);
        let end = if is_timed {
            sequences.end_with((job, time), between, setups)[1]
        } else {
            totals.load + change + time
        };
        (cost(change, end), best.1)
    }
}
