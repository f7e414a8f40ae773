//! Placing an operation in a timetable, and taking it out.
//!
//! ```text
//! find the operation's earliest place
//! if that is further behind a predecessor than their link allows, take the predecessor out instead,
//!     and place it late enough first (after Franck, Neumann and Schwindt 2001)
//! place again the successors that are delayed by that
//! ```

use super::earliest::{Gaps, Opening, Request};
use super::profile;
use super::timetable::{Booking, Displaced, Timetable};
use crate::problem::{FORBIDDEN, Link, MachineId, OperationId, Time, Work};
use crate::schedule::features::Feature;
use crate::schedule::instance::Instance;
use crate::schedule::network::{BEFORE, LinkArc, NEVER};
use crate::sort::{sift_down, sift_up};

impl Timetable<'_> {
    /// The work after which one [`place`](Self::place) gives up: enough to try each mode along the whole
    /// timetable a few times.
    pub fn most_work(shop: &Instance) -> Work {
        let (network, retries) = (shop.network(), if shop.has(Feature::MaxLags) { 8 } else { 1 });
        let along = 16 * network.count
            + 2 * profile::capacity(shop)
            + 8 * (shop.down.len() + shop.breaks.len());
        retries * (2048 + along as Work)
            + 64 * network.most_modes as Work
            + shop.plant().links.len() as Work
    }

    /// Books an operation at its earliest fit, in place of any booking that it has. It stays out if it
    /// finds none. A most time that cannot be kept is left broken, for the evaluation to find.
    #[inline]
    pub fn place(
        &mut self,
        shop: &Instance,
        operation: OperationId,
        request: &Request,
        most_work: Work,
    ) {
        self.work_limit = self.work() + most_work;
        self.remove(shop, operation);
        if shop.network().operations[operation].has_max[self.side] != 0 || request.has_successors {
            self.place_among_links(shop, operation, request, most_work);
        } else if let Some(opening) = self.earliest(shop, operation, request) {
            self.book(shop, operation, &opening);
        }
        // Dense windows can make a single look-up longer than that. Work only estimates time.
        if self.work() > self.work_limit {
            (self.work, self.profiles.work) = (self.work_limit, 0);
        }
    }

    fn place_among_links(
        &mut self,
        shop: &Instance,
        target: OperationId,
        request: &Request,
        most_work: Work,
    ) {
        let (mut waiting, mut last_chance) = (0, None);
        let mut next =
            Displaced { operation: target, mode: Booking::NONE.mode, floor: request.floor };
        loop {
            let Displaced { operation, mode, floor } = next;
            let own = match operation == target {
                true => Request { floor, ..*request },
                false => Request { mode: Some(mode), floor, setup_floor: 0, ..*request },
            };
            if let Some(opening) = self.earliest(shop, operation, &own) {
                // Beyond all other work and one turn of the calendars, a later try meets nothing new.
                let horizon = opening.booking.end.max(self.latest);
                let last_chance =
                    *last_chance.get_or_insert_with(|| shop.calendar.last_chance(horizon));
                let has_work = self.work() + most_work / 2 < self.work_limit;
                let before = waiting;
                if has_work {
                    self.displace_predecessors(
                        shop,
                        operation,
                        &opening.booking,
                        last_chance,
                        &mut waiting,
                    );
                }
                if waiting > before {
                    self.enqueue(shop, next, &mut waiting);
                } else {
                    self.book(shop, operation, &opening);
                    if operation != target || request.has_successors {
                        self.displace_successors(shop, operation, &mut waiting);
                    }
                }
            }
            if waiting == 0 {
                return;
            }
            (next, waiting) = (self.displaced[0], waiting - 1);
            self.displaced[0] = self.displaced[waiting];
            sift_down(&mut self.displaced[..waiting.max(1)], 0, priority(shop, self.side));
        }
    }

    fn enqueue(&mut self, shop: &Instance, entry: Displaced, waiting: &mut usize) {
        sift_up(self.displaced, *waiting, entry, priority(shop, self.side));
        (*waiting, self.work) = (*waiting + 1, self.work + 4);
    }

    /// By how much the arc from `before` to `after` passes its most time. Both must be booked.
    #[inline(always)]
    pub(super) fn excess(&self, arc: &LinkArc, before: &Booking, after: &Booking) -> i64 {
        let (from, to) = match self.relation(arc) {
            Link::END_START => (before.end, after.start),
            Link::START_START => (before.start, after.start),
            _ => (before.end, after.end),
        };
        i64::from(to) - i64::from(from) - i64::from(arc.max)
    }

    fn displace_predecessors(
        &mut self,
        shop: &Instance,
        operation: OperationId,
        booking: &Booking,
        last_chance: Time,
        waiting: &mut usize,
    ) {
        let network = shop.network();
        for arc in network.arcs(self.side, operation).iter().filter(|arc| arc.max != NEVER) {
            let other = self.bookings[arc.other];
            let excess = self.excess(arc, &other, booking);
            if other.is_booked()
                && excess > 0
                && other.start <= last_chance
                && network.is_open(arc.other)
                && network.operations[arc.other].pin == NEVER
                && self.least_gap(shop, arc, [other.machine, booking.machine]) <= arc.max
            {
                let floor = match self.relation(arc) {
                    Link::START_START => [other.start + excess as Time, 0],
                    _ => [other.start, other.end + excess as Time],
                };
                self.remove(shop, arc.other);
                self.enqueue(
                    shop,
                    Displaced { operation: arc.other, mode: other.mode, floor },
                    waiting,
                );
            }
        }
    }

    fn displace_successors(
        &mut self,
        shop: &Instance,
        operation: OperationId,
        waiting: &mut usize,
    ) {
        for arc in shop.network().arcs(1 - self.side, operation) {
            let other = self.bookings[arc.other];
            if other.is_booked() {
                let floors = self.floors(shop, arc.other, other.machine);
                if other.start < floors.start
                    || other.end < floors.end
                    || other.setup_start < floors.setup
                {
                    self.remove(shop, arc.other);
                    let floor = [other.start, 0];
                    self.enqueue(
                        shop,
                        Displaced { operation: arc.other, mode: other.mode, floor },
                        waiting,
                    );
                }
            }
        }
    }

    #[inline(always)]
    fn book(&mut self, shop: &Instance, operation: OperationId, opening: &Opening) {
        let Opening { booking, position, .. } = *opening;
        self.insert(shop, operation, booking, position);
        if shop.has(Feature::Setups) && self.lines.get(booking.machine as usize).is_some() {
            self.renew_setup(shop, booking.machine, position + 1);
        }
    }

    /// Takes an operation out, if it is booked.
    #[inline]
    pub fn remove(&mut self, shop: &Instance, operation: OperationId) {
        if self.bookings[operation].is_booked() {
            self.remove_booked(shop, operation);
        }
    }

    fn remove_booked(&mut self, shop: &Instance, operation: OperationId) {
        let machine = self.bookings[operation].machine;
        if let Some(position) = self.erase(shop, operation).filter(|_| shop.has(Feature::Setups)) {
            self.renew_setup(shop, machine, position);
        }
    }

    /// Gives the operation at `position`, if there is one, the earliest setup after its present predecessor.
    fn renew_setup(&mut self, shop: &Instance, machine: u32, position: usize) {
        let Some(&operation) = self.line(machine).get(position) else { return };
        let (old, (free, before)) =
            (self.bookings[operation], self.before(shop, machine, position));
        self.hold_setup(shop, &old, -1);
        let family = shop.network().operations[operation].family as usize;
        let setup = shop.family_setup(MachineId(machine as u16), before, family);
        let mut span = None;
        if setup != 0 && setup != FORBIDDEN {
            let from = self.floors(shop, operation, machine).setup.max(free);
            let limit = core::mem::replace(&mut self.work_limit, Work::MAX);
            span = self.fit_setup(shop, machine, setup, from, old.start);
            self.work_limit = limit;
        }
        let [setup_start, setup_end] = span.unwrap_or([old.start; 2]);
        let new = Booking { setup, setup_start, setup_end, ..old };
        self.hold_setup(shop, &new, 1);
        self.set(operation, new);
    }

    /// Tries again each setup of `operations` that found no place, since others may have made room.
    pub fn mend_setups(&mut self, shop: &Instance, operations: &[OperationId]) {
        for &operation in operations {
            let booking = self.bookings[operation];
            if self.setup_faults == 0 {
                return;
            } else if booking.setup_fault() > 0 {
                self.renew_setup(shop, booking.machine, self.position(operation));
            }
        }
    }

    /// Books an operation with a pinned start ahead of its turn, so that other work leaves it room.
    pub fn reserve(
        &mut self,
        shop: &Instance,
        operation: OperationId,
        request: &Request,
        most_work: Work,
    ) {
        if shop.network().operations[operation].pin != NEVER && !shop.is_sequence() {
            let request =
                Request { gaps: Gaps::Any, floor: [0; 2], has_successors: false, ..*request };
            self.place(shop, operation, &request, most_work);
        }
    }
}

/// Predecessors return first.
fn priority<'s>(shop: &'s Instance, side: usize) -> impl Fn(Displaced) -> u32 + 's {
    let mask = if side == BEFORE { u32::MAX } else { 0 };
    move |entry| shop.network().operations[entry.operation].rank ^ mask
}
