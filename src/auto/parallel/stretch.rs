//! A stretch of the job list, with the rows of [`cut`] on both sides of each of its places.
//!
//! Rows are computed when they are asked for, and a change voids only those that lie beyond it. The
//! jobs outside the stretch are summed up once, so a change costs the same however long the list is.

use bytemuck::{Pod, Zeroable};

use super::cut::{Joint, Mode};
use super::{Walk, assign, cut, machine_in};
use crate::arena::Arena;
use crate::harmony::Note;
use crate::persist::persist;
use crate::problem::{Time, Work};
use crate::schedule::{Feature, Instance};
use crate::sort::{sort_by_key, sort_work};

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Slot {
    pub job: Note,
    pub machine: Note,
    /// Known while the row after the slot is.
    pub start: Time,
    /// From its start to the schedule's end. Known while the row before the slot is.
    tail: Time,
}
persist!(struct Slot { job, machine, start, tail });

pub(super) struct Stretch<'a> {
    /// The stretch begins at this place of the list.
    first: usize,
    slots: &'a mut [Slot],
    length: usize,
    /// Row k holds the jobs up to the first k slots; those up to row `ahead` are known.
    forward: &'a mut [Time],
    ahead: usize,
    /// Row k holds the jobs from the last k slots on; those up to row `behind` are known.
    backward: &'a mut [Time],
    behind: usize,
    /// `[jobs]`: for each place outside the stretch, its job's start or tail.
    moments: &'a mut [u64],
    width: usize,
    /// The work of adding a job to a row.
    step_work: Work,
}
persist!(struct Stretch<'_> { first, slots, length, forward, ahead, backward, behind, moments } skip { width, step_work });

impl<'a> Stretch<'a> {
    /// `room` is the number of row entries to aim for.
    pub fn carve(shop: &Instance, longest: usize, room: usize, arena: &mut Arena<'a>) -> Self {
        let (width, used) = (cut::width(shop), usize::from(shop.has(Feature::Resources)));
        let size = (room / (2 * width)).saturating_sub(1).clamp(4, longest).min(shop.jobs);
        Self {
            first: 0,
            slots: arena.take(used * size),
            length: 0,
            forward: arena.table(used * (size + 1), width),
            ahead: 0,
            backward: arena.table(used * (size + 1), width),
            behind: 0,
            moments: arena.take(used * shop.jobs),
            width,
            step_work: (8
                + 3 * shop.resource_capacity.len()
                + width / 32
                + cut::busy_width(shop) / 3) as Work,
        }
    }

    pub fn size(&self) -> usize {
        self.slots.len()
    }

    pub fn slots(&self) -> &[Slot] {
        &self.slots[..self.length]
    }

    pub fn step_work(&self) -> Work {
        self.step_work
    }

    pub fn join_work(&self, shop: &Instance) -> Work {
        self.step_work / 2 + 2 * shop.machines as Work
    }

    /// Begins at a random place of the list in `notes`.
    pub fn open(&mut self, walk: &mut Walk, notes: &[Note]) {
        let (shop, size, width) = (walk.shop, self.size(), self.width);
        // The ends of the list get as many turns as its middle.
        self.first = walk.rng.below(shop.jobs + 1).saturating_sub(size / 2).min(shop.jobs - size);
        let mode = |at: usize| {
            Mode::new(shop, notes[at].into(), machine_in(shop, notes, notes[at].into()))
        };
        let (row, scratch) = self.forward[..2 * width].split_at_mut(width);
        cut::clear(shop, row, true);
        for at in 0..self.first {
            self.moments[at] = cut::append(shop, row, scratch, &mode(at)) as u64;
            row.copy_from_slice(scratch);
        }
        let row = &mut self.backward[..width];
        cut::clear(shop, row, false);
        for at in (self.first + size..shop.jobs).rev() {
            self.moments[at] = cut::prepend(shop, row, scratch, &mode(at)) as u64;
            row.copy_from_slice(scratch);
        }
        (self.length, self.ahead, self.behind) = (size, 0, 0);
        self.restore(walk, notes);
        walk.work += (shop.jobs - size + 2) as Work * self.step_work;
    }

    /// Sorts the whole list by start, after which the general path times it no later than here.
    /// `notes` hold the stretch as it is.
    pub fn close(&mut self, walk: &mut Walk, notes: &mut [Note]) -> Time {
        let makespan = self.join(walk, self.length, 0).makespan;
        let (inside, outside) = self.moments[self.first..].split_at_mut(self.length);
        inside.iter_mut().zip(&*self.slots).for_each(|(moment, slot)| *moment = slot.start as u64);
        outside.iter_mut().for_each(|moment| *moment = makespan as u64 - *moment);
        self.sort_list(walk, notes);
        makespan
    }

    /// Orders a list that is written machine after machine by the starts without resources.
    pub fn interleave(&mut self, walk: &mut Walk, notes: &mut [Note]) {
        let (shop, mut last, mut free) = (walk.shop, None, 0);
        for (moment, job) in self.moments.iter_mut().zip(notes.iter().map(|&job| usize::from(job)))
        {
            let machine = machine_in(shop, notes, job);
            let before = last.filter(|&last| machine_in(shop, notes, last) == machine);
            let begin = before.map_or(super::opening(shop, machine), |_| free);
            let start = begin.max(shop.release_of(job)) + shop.setup(machine, before, job);
            (last, free) = (Some(job), start + shop.times[job * shop.machines + machine]);
            *moment = start as u64;
        }
        self.sort_list(walk, notes);
    }

    /// Sorts the list by `moments`. Ties keep their order, which matters to jobs of no length.
    fn sort_list(&mut self, walk: &mut Walk, notes: &mut [Note]) {
        for (at, moment) in self.moments.iter_mut().enumerate() {
            *moment = *moment << 32 | (at as u64) << 16 | u64::from(notes[at]);
        }
        sort_by_key(self.moments, |moment| moment);
        notes.iter_mut().zip(&*self.moments).for_each(|(job, &moment)| *job = moment as Note);
        walk.work += sort_work(self.moments.len()) + 4 * self.moments.len() as Work;
    }

    /// Makes the stretch what `notes` say.
    pub fn restore(&mut self, walk: &mut Walk, notes: &[Note]) {
        for at in 0..self.length {
            let job = notes[self.first + at];
            let machine = machine_in(walk.shop, notes, job.into()) as Note;
            let slot = &mut self.slots[at];
            if (slot.job, slot.machine) != (job, machine) {
                (slot.job, slot.machine) = (job, machine);
                self.void(at, at + 1);
            }
        }
        walk.work += self.length as Work;
    }

    /// Writes the stretch to `notes`.
    pub fn store(&self, walk: &mut Walk, notes: &mut [Note]) {
        for (at, slot) in self.slots().iter().enumerate() {
            notes[self.first + at] = slot.job;
            assign(walk.shop, notes, slot.job.into(), slot.machine.into());
        }
        walk.work += self.length as Work;
    }

    pub fn remove(&mut self, at: usize) -> Slot {
        let slot = self.slots[at];
        self.void(at, at + 1);
        self.slots.copy_within(at + 1..self.length, at);
        self.length -= 1;
        slot
    }

    pub fn insert(&mut self, at: usize, job: usize, machine: usize) {
        self.void(at, at);
        self.slots.copy_within(at..self.length, at + 1);
        self.slots[at] = Slot { job: job as Note, machine: machine as Note, start: 0, tail: 0 };
        self.length += 1;
    }

    /// Notes that the slots `from..to` change.
    fn void(&mut self, from: usize, to: usize) {
        self.ahead = self.ahead.min(from);
        self.behind = self.behind.min(self.length - to);
    }

    /// Computes the rows that the cuts `from..=to` need.
    pub fn reach(&mut self, walk: &mut Walk, from: usize, to: usize) {
        let (shop, width, known) = (walk.shop, self.width, self.ahead + self.behind);
        while self.ahead < to {
            let (row, next) = self.forward[self.ahead * width..][..2 * width].split_at_mut(width);
            let slot = &mut self.slots[self.ahead];
            slot.start = cut::append(
                shop,
                row,
                next,
                &Mode::new(shop, slot.job.into(), slot.machine.into()),
            );
            self.ahead += 1;
        }
        while self.behind < self.length - from {
            let (row, next) = self.backward[self.behind * width..][..2 * width].split_at_mut(width);
            self.behind += 1;
            let slot = &mut self.slots[self.length - self.behind];
            slot.tail = cut::prepend(
                shop,
                row,
                next,
                &Mode::new(shop, slot.job.into(), slot.machine.into()),
            );
        }
        walk.work += (self.ahead + self.behind - known) as Work * self.step_work;
    }

    /// The rows before and after the cut `at`, which must have been reached.
    #[cfg_attr(not(small), inline(always))]
    pub fn sides(&self, at: usize) -> (&[Time], &[Time]) {
        let width = self.width;
        (
            &self.forward[at * width..][..width],
            &self.backward[(self.length - at) * width..][..width],
        )
    }

    pub fn join(&mut self, walk: &mut Walk, at: usize, target: Time) -> Joint {
        self.reach(walk, at, at);
        walk.work += self.join_work(walk.shop);
        let (before, after) = self.sides(at);
        cut::join(walk.shop, before, after, target)
    }

    /// Sorts the stretch by the starts of the schedule that joins at the cut `at` with `makespan`.
    /// That schedule has jobs early before the cut and late after it, so timing it forwards again
    /// closes gaps, as forward-backward justification does.
    pub fn justify(&mut self, walk: &mut Walk, at: usize, makespan: Time) {
        for slot in &mut self.slots[at..self.length] {
            slot.start = makespan - slot.tail;
        }
        self.ahead = at;
        for from in 1..self.length {
            let (slot, mut to) = (self.slots[from], from);
            while to > 0 && self.slots[to - 1].start > slot.start {
                self.slots[to] = self.slots[to - 1];
                to -= 1;
            }
            if to < from {
                self.slots[to] = slot;
                self.void(to, from + 1);
            }
            walk.work += 2 + (from - to) as Work;
        }
    }
}
