//! A window of the order, with the profiles of [`cut`] on both sides of each of its positions.
//!
//! Profiles are computed on demand, and a change invalidates only those that lie beyond it. The
//! jobs outside the window are summarised once, so a change costs the same in any length of order.

use bytemuck::{Pod, Zeroable};

use super::cut::{self, AssignedJob, CutValue};
use super::params::{WINDOW_ENTRIES, WINDOW_JOBS};
use super::{AnnealingContext, time_on};
use crate::arena::Arena;
use crate::harmony::Note;
use crate::persist::persist;
use crate::problem::{JobId, MachineId, Time, Work};
use crate::schedule::{Feature, Instance};
use crate::sort::{sort_by_key, sort_work};

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct WindowSlot {
    pub job: JobId,
    pub machine: MachineId,
    /// Valid while the forward profile after the slot is.
    start: Time,
    /// From its start to the schedule's end. Valid while the backward profile before the slot is.
    tail: Time,
}
persist!(struct WindowSlot { job, machine, start, tail });

#[derive(Default)]
pub(super) struct PackingWindow<'a> {
    /// The window begins at this position of the order.
    first: usize,
    slots: &'a mut [WindowSlot],
    length: usize,
    /// Profile k holds the jobs up to the first k slots; those up to `ahead` are valid.
    forward: &'a mut [Time],
    ahead: usize,
    /// Profile k holds the jobs from the last k slots on; those up to `behind` are valid.
    backward: &'a mut [Time],
    behind: usize,
    /// `[jobs]`: for each position outside the window, its job's start or tail.
    keys: &'a mut [u64],
    width: usize,
    /// The work of adding a job to a profile.
    pub step_work: Work,
}
persist!(struct PackingWindow<'_> { first, slots, length, forward, ahead, backward, behind, keys } skip { width, step_work });

impl<'a> PackingWindow<'a> {
    pub fn carve(shop: &Instance, compact: bool, arena: &mut Arena<'a>) -> Self {
        let (width, used) = (cut::width(shop), usize::from(shop.has(Feature::Resources)));
        let fitting = (WINDOW_ENTRIES[usize::from(compact)] / (2 * width)).saturating_sub(1);
        let size = fitting.clamp(WINDOW_JOBS[0], WINDOW_JOBS[1] + shop.machines).min(shop.jobs);
        let (slots, profiles) = (arena.take(used * size), used * (size + 1));
        let (forward, backward) = (arena.table(profiles, width), arena.table(profiles, width));
        let (keys, step_work) = (arena.take(used * shop.jobs), cut::step_work(shop));
        Self { slots, forward, backward, keys, width, step_work, ..Self::default() }
    }

    pub fn size(&self) -> usize {
        self.slots.len()
    }

    pub fn slots(&self) -> &[WindowSlot] {
        &self.slots[..self.length]
    }

    pub fn join_work(&self, shop: &Instance) -> Work {
        self.step_work / 2 + 2 * shop.machines as Work
    }

    /// Begins at a random position of the order in `notes`.
    pub fn open(&mut self, cx: &mut AnnealingContext, notes: &[Note]) {
        let (shop, size, width) = (cx.shop, self.size(), self.width);
        self.first = random_span(cx, shop.jobs, size);
        let assigned = |job| AssignedJob::new(shop, JobId(job), shop.machine_in(notes, JobId(job)));
        let (profile, scratch) = self.forward[..2 * width].split_at_mut(width);
        cut::clear(shop, profile, true);
        for (key, &job) in self.keys[..self.first].iter_mut().zip(notes) {
            *key = cut::append(shop, profile, scratch, &assigned(job)) as u64;
            profile.copy_from_slice(scratch);
        }
        let profile = &mut self.backward[..width];
        cut::clear(shop, profile, false);
        for at in (self.first + size..shop.jobs).rev() {
            self.keys[at] = cut::prepend(shop, profile, scratch, &assigned(notes[at])) as u64;
            profile.copy_from_slice(scratch);
        }
        (self.length, self.ahead, self.behind) = (size, 0, 0);
        self.restore(cx, notes);
        cx.work += (shop.jobs - size + 2) as Work * self.step_work;
    }

    /// Sorts the whole order by start, after which the decoder times it no later than the makespan
    /// returned. `notes` hold the window as it is.
    pub fn close(&mut self, cx: &mut AnnealingContext, notes: &mut [Note]) -> Time {
        let makespan = self.join(cx, self.length, 0).makespan;
        let (inside, outside) = self.keys[self.first..].split_at_mut(self.length);
        inside.iter_mut().zip(&*self.slots).for_each(|(key, slot)| *key = slot.start as u64);
        outside.iter_mut().for_each(|key| *key = makespan as u64 - *key);
        self.sort_order(cx, notes);
        makespan
    }

    /// Sorts an order that is written machine after machine by the starts without resources.
    pub fn interleave(&mut self, cx: &mut AnnealingContext, notes: &mut [Note]) {
        let (shop, mut last, mut free) = (cx.shop, None, 0);
        for (key, job) in self.keys.iter_mut().zip(notes.iter().map(|&job| JobId(job))) {
            let machine = shop.machine_in(notes, job);
            let before = last.filter(|&last| shop.machine_in(notes, last) == machine);
            let ready = before.map_or(shop.available_from(machine), |_| free);
            let start = ready.max(shop.release(job)) + shop.setup_time(machine, before, job);
            (*key, last, free) = (start as u64, Some(job), start + time_on(shop, job, machine));
        }
        self.sort_order(cx, notes);
    }

    /// Sorts the order by `keys`. The sort is stable, which matters to jobs of zero time.
    fn sort_order(&mut self, cx: &mut AnnealingContext, notes: &mut [Note]) {
        for (at, key) in self.keys.iter_mut().enumerate() {
            *key = *key << 32 | (at as u64) << 16 | u64::from(notes[at]);
        }
        sort_by_key(self.keys, |key| key);
        notes.iter_mut().zip(&*self.keys).for_each(|(job, &key)| *job = key as Note);
        cx.work += sort_work(self.keys.len()) + 4 * self.keys.len() as Work;
    }

    /// Reads the window from `notes`.
    pub fn restore(&mut self, cx: &mut AnnealingContext, notes: &[Note]) {
        for at in 0..self.length {
            let (job, slot) = (JobId(notes[self.first + at]), &mut self.slots[at]);
            let machine = cx.shop.machine_in(notes, job);
            if (slot.job, slot.machine) != (job, machine) {
                (slot.job, slot.machine) = (job, machine);
                self.invalidate(at, at + 1);
            }
        }
        cx.work += self.length as Work;
    }

    pub fn store(&self, cx: &mut AnnealingContext, notes: &mut [Note]) {
        for (at, slot) in self.slots().iter().enumerate() {
            notes[self.first + at] = slot.job.0;
            cx.shop.assign(notes, slot.job, slot.machine);
        }
        cx.work += self.length as Work;
    }

    pub fn remove(&mut self, at: usize) -> WindowSlot {
        let slot = self.slots[at];
        self.invalidate(at, at + 1);
        self.slots.copy_within(at + 1..self.length, at);
        self.length -= 1;
        slot
    }

    pub fn insert(&mut self, at: usize, job: JobId, machine: MachineId) {
        self.invalidate(at, at);
        self.slots.copy_within(at..self.length, at + 1);
        self.slots[at] = WindowSlot { job, machine, start: 0, tail: 0 };
        self.length += 1;
    }

    /// Drops the profiles that depend on the slots `from..to`.
    fn invalidate(&mut self, from: usize, to: usize) {
        (self.ahead, self.behind) = (self.ahead.min(from), self.behind.min(self.length - to));
    }

    /// Computes the profiles that the cuts `from..=to` need.
    pub fn compute(&mut self, cx: &mut AnnealingContext, from: usize, to: usize) {
        let (shop, width, valid) = (cx.shop, self.width, self.ahead + self.behind);
        while self.ahead < to {
            let (old, new) = self.forward[self.ahead * width..][..2 * width].split_at_mut(width);
            let slot = &mut self.slots[self.ahead];
            let job = AssignedJob::new(shop, slot.job, slot.machine);
            (slot.start, self.ahead) = (cut::append(shop, old, new, &job), self.ahead + 1);
        }
        while self.behind < self.length - from {
            let (old, new) = self.backward[self.behind * width..][..2 * width].split_at_mut(width);
            let slot = &mut self.slots[self.length - self.behind - 1];
            let job = AssignedJob::new(shop, slot.job, slot.machine);
            (slot.tail, self.behind) = (cut::prepend(shop, old, new, &job), self.behind + 1);
        }
        cx.work += (self.ahead + self.behind - valid) as Work * self.step_work;
    }

    /// The profiles before and after the cut `at`, which must have been computed.
    #[cfg_attr(not(small), inline(always))]
    pub fn sides(&self, at: usize) -> (&[Time], &[Time]) {
        let (width, rest) = (self.width, self.length - at);
        (&self.forward[at * width..][..width], &self.backward[rest * width..][..width])
    }

    pub fn join(&mut self, cx: &mut AnnealingContext, at: usize, target: Time) -> CutValue {
        self.compute(cx, at, at);
        cx.work += self.join_work(cx.shop);
        let (before, after) = self.sides(at);
        cut::join(cx.shop, before, after, target)
    }

    /// Sorts the window by the starts of the schedule that joins at the cut `at` with `makespan`.
    /// That schedule has jobs early before the cut and late after it, so timing it forwards again
    /// closes gaps, as forward-backward justification does.
    pub fn justify(&mut self, cx: &mut AnnealingContext, at: usize, makespan: Time) {
        self.slots[at..self.length].iter_mut().for_each(|slot| slot.start = makespan - slot.tail);
        self.ahead = at;
        for from in 1..self.length {
            let (slot, mut to) = (self.slots[from], from);
            while to > 0 && self.slots[to - 1].start > slot.start {
                self.slots[to] = self.slots[to - 1];
                to -= 1;
            }
            if to < from {
                self.slots[to] = slot;
                self.invalidate(to, from + 1);
            }
            cx.work += 2 + (from - to) as Work;
        }
    }
}

/// The first of `span` random adjacent positions. The ends are covered as often as the middle.
pub(super) fn random_span(cx: &mut AnnealingContext, length: usize, span: usize) -> usize {
    cx.rng.below(length + 1).saturating_sub(span / 2).min(length - span)
}
