//! The calendar as the kinds' own searches see it.
//!
//! *Working time* stands still while no machine works, so the breaks that all machines share vanish.
//! What is left of each machine's windows is a sorted list of [`Closure`]s. Working time never runs
//! backwards, so the least makespan in it is the least on the clock.
//!
//! Windows may repeat for ever, so the lists are only true up to a [`reach`](WorkingTime::reach), which
//! grows with the number of operations. Beyond it they are a relaxation, and the decoder has the last word.

use bytemuck::{Pod, Zeroable};

use super::features::{Feature, RULED_KERNELS};
use super::instance::Instance;
use crate::arena::Arena;
use crate::problem::{MachineId, Time};

/// Timing runs forwards from 0, or backwards from a target as the time that is left until then.
pub(crate) const FORWARD: usize = 0;
pub(crate) const BACKWARD: usize = 1;

/// No closure lies later, and no shop with more work is supported, so sums of two ends fit.
const FAR: Time = 1 << 29;
/// The repeats that are listed: for each operation, usually and with `compact`, and for each machine.
const REPEATS: ([usize; 2], usize) = ([4, 1], 16);
/// The look-ups in the calendar that each entry may take on average.
const LOOK_UPS: usize = 4;

/// A stretch in which a machine does not work. Downtime that all machines share has no length, but
/// still no operation can span it.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct Closure {
    pub from: Time,
    pub to: Time,
    /// Not 0 if work cannot pause for it.
    pub is_down: u32,
}

/// Before and after each machine's closures.
const SENTINELS: [Closure; 2] = [
    Closure { from: -3 * FAR, to: -3 * FAR, is_down: 0 },
    Closure { from: 3 * FAR, to: 3 * FAR, is_down: 0 },
];

/// A stretch in which no machine works: where it is in working time, and when it ends on the clock.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Standstill {
    working: Time,
    end: Time,
}

#[derive(Default)]
pub(crate) struct WorkingTime<'a> {
    standstills: &'a mut [Standstill],
    closures: &'a mut [Closure],
    /// Where each machine's closures begin, then their count. Empty if no machine has any.
    first: &'a mut [u32],
    /// The repeats that each machine may list.
    repeats: usize,
    /// Working time is 0 until this moment. It may be raised before [`prepare`](Self::prepare).
    pub origin: Time,
    pub reach: Time,
}

/// Nothing is planned before this moment. Counting from it keeps times small, whatever the clock shows.
fn first_moment(shop: &Instance) -> Time {
    let releases = shop.release.iter().filter(|_| !shop.has(Feature::Started));
    releases.min().map_or(shop.now, |&release| release.max(shop.now))
}

impl<'a> WorkingTime<'a> {
    pub fn supports(shop: &Instance) -> bool {
        !shop.has_ruled(Feature::Calendars) || shop.open_horizon - first_moment(shop) < FAR
    }

    pub fn carve(shop: &Instance, compact: bool, arena: &mut Arena<'a>) -> Self {
        if !shop.has_ruled(Feature::Calendars) {
            return Self { reach: Time::MAX, ..Self::default() };
        }
        let (windows, machines) = (shop.down.iter().chain(shop.breaks), shop.machines);
        let once = windows.clone().filter(|window| window.every == 0).count();
        let each = REPEATS.0[usize::from(compact)] * shop.operation_count() / machines + REPEATS.1;
        let repeats = if once < windows.count() { each } else { 0 };
        Self {
            standstills: arena.take(once / machines + repeats),
            closures: arena.unset_table(once + machines * (repeats + 2), 1),
            first: arena.take(machines + 1),
            repeats,
            origin: first_moment(shop),
            reach: FAR,
        }
    }

    pub fn prepare(&mut self, shop: &Instance) {
        if !shop.has_ruled(Feature::Calendars) {
            return;
        }
        let (calendar, cost, mut count) = (&shop.calendar, shop.calendar.look_up_cost(), 0);
        self.find_standstills(shop, cost);
        for machine in shop.machine_ids() {
            self.closures[count] = SENTINELS[0];
            count += 1;
            let most = calendar.single_windows(machine) + self.repeats;
            let from = shop.available_from(machine).max(self.origin);
            let mut stretches = calendar.stretches(machine, from, LOOK_UPS * most / cost);
            for (from, to, is_down) in stretches.by_ref().take(most) {
                let closure =
                    Closure { from: self.of(from), to: self.of(to), is_down: is_down.into() };
                if closure.to >= FAR {
                    self.reach = self.reach.min(closure.from);
                } else if is_down || closure.from < closure.to {
                    self.closures[count] = closure;
                    count += 1;
                }
            }
            self.reach = self.reach.min(self.of(calendar.closing(machine, stretches.known)));
            self.closures[count] = SENTINELS[1];
            count += 1;
            self.first[machine.index() + 1] = count as u32;
        }
        if count == 2 * shop.machines {
            self.first = &mut [];
        }
    }

    /// Any that it leaves out stay closures of every machine.
    fn find_standstills(&mut self, shop: &Instance, cost: usize) {
        let (calendar, all) = (&shop.calendar, core::mem::take(&mut self.standstills));
        let (mut moment, mut closed, mut count) = (shop.now.max(self.origin), self.origin, 0);
        let mut passes = LOOK_UPS * all.len() / cost;
        while count < all.len() && passes > 0 && moment < Time::MAX {
            let from = shop.machine_ids().fold(moment, |from, it| calendar.closing(it, from));
            let ends = shop.machine_ids().map(|it| calendar.window_end(it, from));
            (moment, passes) = (ends.min().unwrap_or(from), passes - 1);
            if from < moment && moment < Time::MAX {
                all[count] = Standstill { working: from - closed, end: moment };
                (closed, count) = (closed + (moment - from), count + 1);
            }
        }
        self.standstills = &mut all[..count];
    }

    /// The working time at a `moment` on the clock.
    #[inline]
    pub fn of(&self, moment: Time) -> Time {
        if !RULED_KERNELS {
            return moment;
        }
        let passed = self.standstills.partition_point(|it| it.end <= moment);
        let closed =
            self.standstills[..passed].last().map_or(self.origin, |it| it.end - it.working);
        (moment - closed)
            .max(0)
            .min(self.standstills.get(passed).map_or(Time::MAX, |it| it.working))
    }

    /// The first moment on the clock that has this `working` time.
    #[inline]
    pub fn moment(&self, working: Time) -> Time {
        if !RULED_KERNELS {
            return working;
        }
        let passed = self.standstills.partition_point(|it| it.working < working);
        working.saturating_add(
            self.standstills[..passed].last().map_or(self.origin, |it| it.end - it.working),
        )
    }

    #[inline(always)]
    pub fn has_closures(&self) -> bool {
        RULED_KERNELS && !self.first.is_empty()
    }

    /// The most closures of all machines together.
    pub fn capacity(&self) -> usize {
        self.closures.len()
    }

    /// Whether some machine has a closure for which work cannot pause.
    pub fn has_downtime(&self) -> bool {
        let count = self.first.last().map_or(0, |&count| count as usize);
        self.has_closures() && self.closures[..count].iter().any(|closure| closure.is_down != 0)
    }

    /// How long `machine` is closed between two moments.
    pub fn closed(&self, machine: MachineId, [from, to]: [Time; 2]) -> Time {
        let closures = if self.has_closures() { self.closures(machine) } else { &[] };
        closures.iter().map(|it| (it.to.min(to).max(from) - it.from.min(to).max(from)).max(0)).sum()
    }

    /// When `machine` can begin new work.
    #[inline]
    pub fn ready(&self, shop: &Instance, machine: MachineId) -> Time {
        self.of(shop.initial[machine].free)
    }

    /// The closures of `machine`, between their sentinels. It needs [`has_closures`](Self::has_closures).
    #[inline]
    fn closures(&self, machine: MachineId) -> &[Closure] {
        &self.closures[self.first[machine] as usize..self.first[machine.index() + 1] as usize]
    }

    /// The place of the first closure that a pass meets from `moment` on, with the mirror's
    /// moments negated.
    #[inline]
    pub fn locate<const SIDE: usize>(&self, machine: MachineId, moment: Time) -> usize {
        let is_before =
            |it: &Closure| if SIDE == FORWARD { it.to <= moment } else { it.from < -moment };
        self.first[machine] as usize + self.closures(machine).partition_point(is_before) - SIDE
    }

    /// The closure at `place` as a pass sees it, and the place of the next.
    #[inline(always)]
    pub fn closure<const SIDE: usize>(&self, place: usize) -> (Closure, usize) {
        let closure @ Closure { from, to, is_down } = self.closures[place];
        if SIDE == FORWARD {
            (closure, place + 1)
        } else {
            (Closure { from: -to, to: -from, is_down }, place.wrapping_sub(1))
        }
    }

    /// When an activity ends that may begin at `moment`, and the open stretch in which it ends. The
    /// mirror's moments are negated.
    pub fn fit<const SIDE: usize>(
        &self,
        machine: MachineId,
        mut moment: Time,
        duration: Time,
    ) -> (Time, [Time; 2]) {
        if !self.has_closures() {
            return (moment + duration, [Time::MIN, Time::MAX]);
        }
        let (mut place, mut left) = (self.locate::<SIDE>(machine, moment), duration);
        let mut opening = self.closure::<SIDE>(place + 2 * SIDE - 1).0.to;
        loop {
            let (closure, next) = self.closure::<SIDE>(place);
            if moment + left <= closure.from || duration == 0 {
                return (moment + left, [opening, closure.from]);
            }
            let done = (closure.from - moment.min(closure.from)).min(left);
            left = if closure.is_down != 0 { duration } else { left - done };
            (moment, opening, place) = (closure.to, closure.to, next);
        }
    }

    /// When an operation of `time` ends on a machine that can begin its `setup` at `free`, if its job is
    /// `ready`. In the mirror, all of these count back from `target`.
    #[inline]
    pub fn end<const SIDE: usize>(
        &self,
        machine: MachineId,
        [free, setup, ready, time]: [Time; 4],
        target: Time,
    ) -> Time {
        if !self.has_closures() {
            return (free + setup).max(ready) + time;
        }
        let origin = if SIDE == FORWARD { 0 } else { target };
        let free = free - origin;
        let free = if setup > 0 { self.fit::<SIDE>(machine, free, setup).0 } else { free };
        self.fit::<SIDE>(machine, free.max(ready - origin), time).0 + origin
    }
}
