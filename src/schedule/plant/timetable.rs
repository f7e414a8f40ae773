//! The operations that have a time so far, on their machines and in the resources' profiles.

use bytemuck::{Pod, Zeroable};

use super::profile::Profiles;
use crate::arena::Arena;
use crate::persist::{Persist, Tape, persist};
use crate::problem::{
    Cost, FORBIDDEN, JobId, Link, MachineId, ModeId, NO_MACHINE, OperationId, Started, Time,
    UNUSED, Work,
};
use crate::schedule::features::Feature;
use crate::schedule::instance::Instance;
use crate::schedule::network::{BEFORE, LinkArc};

/// Where and when an operation runs.
#[derive(Clone, Copy, PartialEq, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct Booking {
    pub mode: ModeId,
    pub machine: u32,
    /// The duration of its setup, or [`FORBIDDEN`]. The setup's interval is empty if it has found no place.
    pub setup: Time,
    pub setup_start: Time,
    pub setup_end: Time,
    pub start: Time,
    pub end: Time,
    /// When it frees the machine, which a full buffer can delay.
    pub leave: Time,
}
persist!(struct Booking { mode, machine, setup, setup_start, setup_end, start, end, leave });

impl Booking {
    /// Its times hold no successor back.
    pub const NONE: Self = Self::at(ModeId(0), NO_MACHINE, [Time::MIN; 2]);

    #[inline(always)]
    pub(super) const fn at(mode: ModeId, machine: u32, [start, end]: [Time; 2]) -> Self {
        Self {
            mode,
            machine,
            setup: 0,
            setup_start: start,
            setup_end: start,
            start,
            end,
            leave: end,
        }
    }

    #[inline(always)]
    pub fn is_booked(&self) -> bool {
        self.start != Time::MIN
    }

    /// Not 0 if its changeover is forbidden, or its setup has found no place.
    #[inline(always)]
    pub(super) fn setup_fault(&self) -> Time {
        match self.setup {
            FORBIDDEN => 1,
            setup if self.setup_start == self.setup_end => setup,
            _ => 0,
        }
    }
}

/// A machine's operations in the order in which they run.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct MachineLine {
    /// Where they begin in [`Timetable::queued`], how many they are, and how many have started.
    first: u32,
    length: u32,
    pub started: u32,
    /// No earlier one has changed since the last copy.
    changed_from: u32,
    /// The last stretch in which the machine was found to work.
    pub open: [Time; 2],
}
persist!(struct MachineLine { length, started, changed_from } skip { first, open });

/// An operation that was taken out to make a lag hold, and must return no earlier than this.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Displaced {
    pub operation: OperationId,
    pub mode: ModeId,
    pub floor: [Time; 2],
}

pub(crate) struct Timetable<'a> {
    pub bookings: &'a mut [Booking],
    /// [`BEFORE`], or else time is mirrored: successors come first, and starts and ends swap.
    pub side: usize,
    pub(super) lines: &'a mut [MachineLine],
    queued: &'a mut [OperationId],
    pub(super) profiles: Profiles<'a>,
    /// No booking has ended later since the timetable was cleared.
    pub(super) latest: Time,
    /// The sum of the bookings' setup faults.
    pub(super) setup_faults: Cost,
    /// The operations whose bookings have changed since the last copy, and a flag for each.
    changed: &'a mut [OperationId],
    changed_count: usize,
    is_changed: &'a mut [u8],
    /// Scratch: a heap, and a time for each job.
    pub(super) displaced: &'a mut [Displaced],
    pub(super) job_ends: &'a mut [Time],
    /// Scratch, for counting changes.
    pub(super) piles: &'a mut [Time],
    pub(super) work: Work,
    /// A placement gives up when `work` passes this.
    pub(super) work_limit: Work,
}

impl<'a> Timetable<'a> {
    pub fn carve(shop: &Instance, arena: &mut Arena<'a>) -> Self {
        let operations = shop.operation_count();
        let places =
            shop.operation_ids().map(|it| shop.modes_of(it).len().min(shop.machines)).sum();
        Self {
            bookings: arena.take(operations),
            side: BEFORE,
            lines: arena.take(shop.machines),
            queued: arena.unset_table(places, 1),
            profiles: Profiles::carve(shop, arena),
            latest: 0,
            setup_faults: 0,
            changed: arena.unset_table(operations, 1),
            changed_count: 0,
            is_changed: arena.take(operations),
            displaced: arena.unset_table(operations, 1),
            job_ends: arena.take(shop.jobs),
            piles: arena.unset_table(operations, usize::from(shop.has(Feature::Changes))),
            work: 0,
            work_limit: 0,
        }
    }

    /// Gives each machine room for the operations that can run on it, and clears the timetable.
    pub fn prepare(&mut self, shop: &Instance) {
        for &operation in shop.network().all.iter() {
            let started = shop.started(operation).map(|it| it.machine);
            let modes = &shop.network().modes[shop.modes_of(operation).indices()];
            let usable = modes.iter().filter(|mode| started.is_none() && mode.time != UNUSED);
            for machine in usable.map(|mode| mode.machine).chain(started) {
                // Meanwhile `started` holds the last operation counted.
                if let Some(line) = self.lines.get_mut(machine as usize) {
                    line.length += u32::from(line.started != operation.0 + 1);
                    line.started = operation.0 + 1;
                }
            }
        }
        self.lines.iter_mut().fold(0, |first, line| {
            line.first = first;
            first + line.length
        });
        self.job_ends.fill(Time::MIN);
        self.clear(shop, BEFORE);
        self.take_work();
    }

    /// Leaves only the started operations.
    pub fn clear(&mut self, shop: &Instance, side: usize) {
        self.bookings.fill(Booking::NONE);
        self.is_changed.fill(1);
        self.changed.iter_mut().zip(shop.operation_ids()).for_each(|(place, it)| *place = it);
        self.lines
            .iter_mut()
            .for_each(|line| (line.length, line.started, line.changed_from) = (0, 0, 0));
        self.profiles.clear(shop);
        (self.side, self.latest, self.setup_faults, self.changed_count) =
            (side, 0, 0, self.bookings.len());
        self.work += (self.bookings.len() + self.lines.len()) as Work;
        shop.started_operations().for_each(|operation| self.book_started(shop, operation));
        if shop.has(Feature::Buffers) {
            shop.started_operations()
                .for_each(|operation| self.leave_previous_machine(shop, operation));
        }
    }

    fn book_started(&mut self, shop: &Instance, operation: OperationId) {
        let (Started { machine, start, end, .. }, packing) =
            (shop.started[operation], &shop.network().packing);
        let mode = shop.started_mode(operation).unwrap_or(shop.modes_of(operation).at(0));
        self.bookings[operation] = Booking::at(mode, machine, [start, end]);
        if let Some(line) = self.lines.get_mut(machine as usize) {
            self.queued[(line.first + line.length) as usize] = operation;
            (line.length, line.started) = (line.length + 1, line.started + 1);
        }
        (self.latest, self.work) = (self.latest.max(end), self.work + 8);
        let (span, job) = ([start.max(shop.now), end], shop.network().operations[operation].job);
        let needs = shop.started_needs(job, operation).iter().enumerate();
        for word in (0..packing.word_count).filter(|_| span[0] < end) {
            // History may use more than there is, so each sum stops at the capacity.
            let own = needs.clone().filter(|&(resource, _)| packing.word_of(resource) == word);
            let add = |used| {
                own.clone().fold(used, |used, (it, &need)| packing.add(used, it, need.into()))
            };
            let pauses = packing.words[word].pauses != 0
                && self.profiles.has_room(
                    word,
                    shop.calendar.parts(machine, span).count() + shop.network().count,
                );
            let parts = shop.calendar.parts(if pauses { machine } else { NO_MACHINE }, span);
            parts.for_each(|part| self.profiles.change(word, part, 1, add));
        }
    }

    /// The operations of `machine`.
    #[inline(always)]
    pub fn line(&self, machine: u32) -> &[OperationId] {
        let line = &self.lines[machine as usize];
        &self.queued[line.first as usize..][..line.length as usize]
    }

    /// The place of a booked operation on its machine.
    #[inline]
    pub fn position(&self, operation: OperationId) -> usize {
        let Booking { machine, start, .. } = self.bookings[operation];
        let mut line = self.line(machine);
        if line.last() != Some(&operation) {
            line = &line[..line.partition_point(|&it| self.bookings[it].start <= start)];
        }
        line.iter().rposition(|&it| it == operation).unwrap_or(0)
    }

    /// The arc's relation in this timetable's direction of time.
    #[inline(always)]
    pub(super) fn relation(&self, arc: &LinkArc) -> u32 {
        let is_swapped = self.side != BEFORE && arc.relation != Link::END_START;
        if is_swapped { Link::START_START + Link::END_END - arc.relation } else { arc.relation }
    }

    #[inline(always)]
    pub(super) fn set(&mut self, operation: OperationId, booking: Booking) {
        self.bookings[operation] = booking;
        if core::mem::replace(&mut self.is_changed[operation], 1) == 0 {
            self.changed[self.changed_count] = operation;
            self.changed_count += 1;
        }
    }

    /// Enters an operation at `position` on its machine.
    #[inline(always)]
    pub(super) fn insert(
        &mut self,
        shop: &Instance,
        operation: OperationId,
        booking: Booking,
        position: usize,
    ) {
        self.set(operation, booking);
        self.latest = self.latest.max(booking.end);
        self.hold(shop, shop.network().packing.needs(booking.mode), &booking, 1);
        let Some(line) = self.lines.get_mut(booking.machine as usize) else { return };
        let queue = &mut self.queued[line.first as usize..][..=line.length as usize];
        if position + 1 < queue.len() {
            queue.copy_within(position..queue.len() - 1, position + 1);
        }
        queue[position] = operation;
        (line.length, line.changed_from) =
            (line.length + 1, line.changed_from.min(position as u32));
        self.hold_setup(shop, &booking, 1);
        if shop.has(Feature::Buffers) {
            self.leave_previous_machine(shop, operation);
        }
    }

    /// Takes a booked operation out again. The setup of the next one on its machine is then out of date,
    /// and the position of that one is returned.
    #[inline(always)]
    pub(super) fn erase(&mut self, shop: &Instance, operation: OperationId) -> Option<usize> {
        let booking = self.bookings[operation];
        self.hold(shop, shop.network().packing.needs(booking.mode), &booking, -1);
        let position = (booking.machine != NO_MACHINE).then(|| self.position(operation));
        self.set(operation, Booking::NONE);
        self.work += 4;
        let (position, line) = (position?, &mut self.lines[booking.machine as usize]);
        let queue = &mut self.queued[line.first as usize..][..line.length as usize];
        let has_next = position + 1 < queue.len();
        if has_next {
            queue.copy_within(position + 1.., position);
        }
        (line.length, line.changed_from) =
            (line.length - 1, line.changed_from.min(position as u32));
        self.hold_setup(shop, &booking, -1);
        has_next.then_some(position)
    }

    /// Takes `needs` from the booking's start to its end if `sign` is 1, and gives them back if it is −1.
    #[inline(always)]
    fn hold(&mut self, shop: &Instance, needs: &[u64], booking: &Booking, sign: i32) {
        if !needs.is_empty() && booking.start < booking.end {
            let is_paused = booking.end - booking.start > shop.network().modes[booking.mode].time;
            self.hold_span(
                shop,
                needs,
                if is_paused { booking.machine } else { NO_MACHINE },
                [booking.start, booking.end],
                sign,
            );
        }
    }

    /// The same for its setup.
    #[inline(always)]
    pub(super) fn hold_setup(&mut self, shop: &Instance, booking: &Booking, sign: i32) {
        if booking.setup == 0 {
            return;
        }
        let Booking { machine, setup_start, setup_end, .. } = *booking;
        self.setup_faults += Cost::from(sign * booking.setup_fault());
        if shop.has(Feature::SetupNeeds) && setup_start < setup_end {
            let needs = shop.network().packing.setup_needs(shop, machine);
            let is_paused = setup_end - setup_start > booking.setup;
            self.hold_span(
                shop,
                needs,
                if is_paused { machine } else { NO_MACHINE },
                [setup_start, setup_end],
                sign,
            );
        }
    }

    /// Resources that pause are not held in the breaks of `machine`.
    fn hold_span(
        &mut self,
        shop: &Instance,
        needs: &[u64],
        machine: u32,
        span: [Time; 2],
        sign: i32,
    ) {
        for (word, &need) in needs.iter().enumerate().filter(|&(_, &need)| need != 0) {
            let (change, pauses) =
                (need.wrapping_mul(sign as u64), shop.network().packing.words[word].pauses != 0);
            for part in shop.calendar.parts(if pauses { machine } else { NO_MACHINE }, span) {
                self.profiles.change(word, part, sign, |used| used.wrapping_add(change));
            }
        }
    }

    /// Buffers are first in, first out: a job enters one when as many jobs before it as it holds have
    /// left it. A job that later started work has pushed off its machine is in the buffer anyway.
    fn leave_previous_machine(&mut self, shop: &Instance, operation: OperationId) {
        let (job, own): (JobId, _) =
            (shop.network().operations[operation].job, self.bookings[operation]);
        let earlier = shop.operations_of(job).take(own.machine as usize);
        let previous = earlier.rev().find(|&it| shop.times[it] != UNUSED);
        let (Some(size), Some(previous)) = (shop.buffer(own.machine), previous) else { return };
        let booking = self.bookings[previous];
        let line = self.lines.get(booking.machine as usize);
        let started =
            &line.map_or(&[][..], |line| &self.line(booking.machine)[..line.started as usize]);
        if line.is_none()
            || (!shop.network().is_open(previous) && started.last() != Some(&previous))
        {
            return;
        }
        // Where jobs skip machines, one that was pushed in may be behind this one in the sequence.
        let size = if shop.has(Feature::Skips) && shop.has_started(job) { 0 } else { size };
        let ahead = self.position(operation).checked_sub(size).map(|at| self.line(own.machine)[at]);
        let leave = ahead.map_or(0, |it| self.bookings[it].start).max(booking.end);
        self.set(previous, Booking { leave, ..booking });
    }

    /// When the machine is free, and what it is set up for, before `position`.
    #[inline(always)]
    pub(super) fn before(
        &self,
        shop: &Instance,
        machine: u32,
        position: usize,
    ) -> (Time, Option<usize>) {
        let ready = shop.available_from(MachineId(machine as u16));
        let Some(&last) = self.line(machine)[..position].last() else { return (ready, None) };
        let is_overruled =
            !shop.network().is_open(last) && shop.set_up_for(MachineId(machine as u16)).is_some();
        let family = (!is_overruled).then_some(shop.network().operations[last].family as usize);
        (ready.max(self.bookings[last].leave), family)
    }

    /// Makes this timetable equal to `other`. They were equal after the last copy, whichever way it went.
    pub fn copy_changes(&mut self, other: &mut Self) {
        let lists = [&self.changed[..self.changed_count], &other.changed[..other.changed_count]];
        for &operation in lists.into_iter().flatten() {
            self.bookings[operation] = other.bookings[operation];
            (self.is_changed[operation], other.is_changed[operation]) = (0, 0);
        }
        self.work += (self.changed_count + other.changed_count + 2 * self.lines.len()) as Work;
        (self.changed_count, other.changed_count) = (0, 0);
        for (own, theirs) in self.lines.iter_mut().zip(other.lines.iter_mut()) {
            let from = own.changed_from.min(theirs.changed_from);
            if from < theirs.length {
                let changed = (own.first + from) as usize..(own.first + theirs.length) as usize;
                self.queued[changed.clone()].copy_from_slice(&other.queued[changed]);
            }
            (own.length, own.changed_from, theirs.changed_from) =
                (theirs.length, u32::MAX, u32::MAX);
        }
        self.profiles.copy_changes(&mut other.profiles);
        (self.side, self.latest, self.setup_faults) =
            (other.side, other.latest, other.setup_faults);
    }

    /// The work since the last call.
    pub fn take_work(&mut self) -> Work {
        core::mem::take(&mut self.work) + core::mem::take(&mut self.profiles.work)
    }

    #[inline(always)]
    pub fn work(&self) -> Work {
        self.work + self.profiles.work
    }
}

impl Persist for Timetable<'_> {
    fn persist(&mut self, tape: &mut Tape) {
        self.bookings.persist(tape);
        self.side.persist(tape);
        self.lines.persist(tape);
        for line in self.lines.iter() {
            tape.first(&mut self.queued[line.first as usize..], line.length as usize);
        }
        self.profiles.persist(tape);
        self.latest.persist(tape);
        self.setup_faults.persist(tape);
        self.changed_count.persist(tape);
        tape.first(self.changed, self.changed_count);
        self.is_changed.persist(tape);
    }
}
