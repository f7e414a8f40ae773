//! When an operation can start in a timetable. Every timing rule of a plant is in this file, but for the
//! most time of a link, which moves other operations, and buffers, which keep a machine occupied.

use super::timetable::{Booking, Timetable};
use crate::persist::persist;
use crate::problem::{
    Cost, FORBIDDEN, Link, MachineId, ModeId, NO_MACHINE, OperationId, Time, UNUSED, Work,
};
use crate::schedule::features::Feature;
use crate::schedule::instance::Instance;
use crate::schedule::network::{BEFORE, LinkArc, NEVER, PlantMode};

/// The gaps before booked operations that a newcomer may fill.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Gaps {
    None,
    /// Those before a pinned operation, and those in which it adds no setup time.
    WithoutSetups,
    Any,
}
persist! { enum Gaps { None, WithoutSetups, Any } }

/// What a mode is chosen by, beside its end: the price of a tick of its time, of a tick of setups, and
/// of a unit of its cost, each in 16ths of a tick.
#[derive(Clone, Copy, Default)]
pub(crate) struct PlacementPrices {
    pub time: Cost,
    pub setup: Cost,
    pub cost: Cost,
}
persist!(struct PlacementPrices { time, setup, cost });

/// How an operation is to be placed.
#[derive(Clone, Copy)]
pub(crate) struct Request {
    /// With `None`, the one that is cheapest by the `prices`.
    pub mode: Option<ModeId>,
    pub prices: PlacementPrices,
    /// It starts no earlier than the first, and ends no earlier than the second.
    pub floor: [Time; 2],
    pub setup_floor: Time,
    pub gaps: Gaps,
    /// Whether successors may be booked already. Those that it delays are placed again.
    pub has_successors: bool,
}
persist!(struct Request { mode, prices, floor, setup_floor, gaps, has_successors });

impl Request {
    pub const EARLIEST: Self = Self {
        mode: None,
        prices: PlacementPrices { time: 0, setup: 0, cost: 0 },
        floor: [0; 2],
        setup_floor: 0,
        gaps: Gaps::Any,
        has_successors: false,
    };
}

/// The earliest start and end that links and releases allow, and the earliest beginning of the setup.
#[derive(Clone, Copy)]
pub(super) struct Floors {
    pub start: Time,
    pub end: Time,
    pub setup: Time,
}

/// A place for an operation.
#[derive(Clone, Copy)]
pub(super) struct Opening {
    pub booking: Booking,
    pub position: usize,
    /// What it adds to the setups of its machine.
    added_setup: Time,
}

/// Work of some `time` on a machine, or on none.
#[derive(Clone, Copy)]
struct Activity<'n> {
    machine: u32,
    time: Time,
    needs: &'n [u64],
}

/// A mode that breaks a rule is taken only if all do.
const BROKEN: Cost = 1 << 60;

impl Timetable<'_> {
    /// The least time of an arc into an operation on `machine`, from one on `other`.
    #[inline(always)]
    pub(super) fn least_gap(
        &self,
        shop: &Instance,
        arc: &LinkArc,
        [other, machine]: [u32; 2],
    ) -> Time {
        let [from, to] = if self.side == BEFORE { [other, machine] } else { [machine, other] };
        if arc.relation == Link::END_START {
            arc.min.max(shop.transport(from, to))
        } else {
            arc.min
        }
    }

    #[inline(always)]
    pub(super) fn floors(
        &mut self,
        shop: &Instance,
        operation: OperationId,
        machine: u32,
    ) -> Floors {
        let (network, mut arrival) = (shop.network(), 0);
        let (own, arcs) = (&network.operations[operation], network.arcs(self.side, operation));
        let [mut start, mut end] = [own.release, 0];
        self.work += 2 + arcs.len() as Work / 2;
        if network.has_plain_links {
            arrival = arcs
                .iter()
                .fold(0, |it, arc| self.bookings[arc.other].end.saturating_add(arc.min).max(it));
        }
        for arc in arcs.iter().filter(|_| !network.has_plain_links) {
            let other = &self.bookings[arc.other];
            let gap = self.least_gap(shop, arc, [other.machine, machine]);
            match self.relation(arc) {
                Link::END_START => arrival = other.end.saturating_add(gap).max(arrival),
                Link::START_START => start = other.start.saturating_add(gap).max(start),
                _ => end = other.end.saturating_add(gap).max(end),
            }
        }
        let successors =
            (own.has_max[1 - self.side] != 0).then(|| network.arcs(1 - self.side, operation));
        for arc in successors.unwrap_or_default().iter().filter(|arc| arc.max != NEVER) {
            let other = &self.bookings[arc.other];
            match self.relation(arc) {
                Link::END_START => end = other.start.saturating_sub(arc.max).max(end),
                Link::START_START => start = other.start.saturating_sub(arc.max).max(start),
                _ => end = other.end.saturating_sub(arc.max).max(end),
            }
        }
        let setup = if shop.has_attached_setups(machine) { arrival } else { 0 };
        Floors { start: start.max(arrival), end, setup: setup.max(own.setup_release) }
    }

    /// The best place for an operation that is not booked. `None` if it has none before the end of time.
    pub(super) fn earliest(
        &mut self,
        shop: &Instance,
        operation: OperationId,
        request: &Request,
    ) -> Option<Opening> {
        let (network, prices) = (shop.network(), &request.prices);
        let modes = request
            .mode
            .map_or(shop.modes_of(operation).indices(), |it| it.index()..it.index() + 1);
        let (mut best, mut least) = (None, Cost::MAX);
        for mode in modes.map(ModeId::new) {
            let PlantMode { machine, time } = network.modes[mode];
            if time == UNUSED {
                continue;
            }
            let floors = self.floors(shop, operation, machine);
            let floors = Floors {
                start: floors.start.max(request.floor[0]),
                end: floors.end.max(request.floor[1]),
                setup: floors.setup.max(request.setup_floor),
            };
            let price = prices.time * Cost::from(time) + prices.cost * shop.mode_cost(mode);
            let limit = ((least - price - 1) / 16).clamp(-1, (Time::MAX - 1).into()) as Time;
            let activity = Activity { machine, time, needs: network.packing.needs(mode) };
            let opening = if machine == NO_MACHINE {
                let span = self.fit(shop, &activity, [floors.start, floors.end], limit);
                span.map(|span| Opening {
                    booking: Booking::at(mode, machine, span),
                    position: 0,
                    added_setup: 0,
                })
            } else {
                self.first_gap(shop, (operation, mode), &activity, &floors, (request.gaps, limit))
            };
            let Some(opening @ Opening { booking, added_setup, .. }) = opening else { continue };
            let is_broken = booking.setup == FORBIDDEN || self.is_too_far(shop, operation, machine);
            let value = 16 * Cost::from(booking.end)
                + price
                + prices.setup * Cost::from(added_setup.max(0));
            let value = value.min(BROKEN - 1) + if is_broken { BROKEN } else { 0 };
            if value < least {
                (best, least) = (Some(opening), value);
            }
        }
        best
    }

    /// Whether transport to `machine` takes longer than a link allows.
    #[inline(always)]
    fn is_too_far(&self, shop: &Instance, operation: OperationId, machine: u32) -> bool {
        let network = shop.network();
        let exceeds = |arc: &LinkArc| {
            self.least_gap(shop, arc, [self.bookings[arc.other].machine, machine]) > arc.max
        };
        !network.has_plain_links
            && network.operations[operation].has_max[self.side] != 0
            && network.arcs(self.side, operation).iter().any(exceeds)
    }

    /// The first place on a machine at which the operation ends by `limit`. After the last operation
    /// there, it may have a forbidden changeover.
    #[inline(always)]
    fn first_gap(
        &mut self,
        shop: &Instance,
        (operation, mode): (OperationId, ModeId),
        activity: &Activity,
        floors: &Floors,
        (gaps, limit): (Gaps, Time),
    ) -> Option<Opening> {
        let Activity { machine, time, .. } = *activity;
        let (line, soonest) =
            (self.line(machine), floors.start.saturating_add(time).max(floors.end));
        let (length, is_passed) =
            (line.len(), |&it: &OperationId| self.bookings[it].start < soonest);
        let mut position = length;
        if gaps != Gaps::None && !line.last().is_none_or(is_passed) {
            position =
                line.partition_point(is_passed).max(self.lines[machine as usize].started as usize);
        }
        loop {
            // Most gaps are too short, whatever the other rules say.
            let (line, from) = (self.line(machine), position);
            let mut free = line[..position].last().map_or(0, |&it| self.bookings[it].leave);
            while let Some(next) = line.get(position).map(|&it| &self.bookings[it])
                && next.start - free < time
            {
                (free, position) = (next.leave, position + 1);
            }
            self.work += 4 + (position - from) as Work;
            if free.max(floors.start) > limit - time || self.work() > self.work_limit {
                return None;
            }
            let opening = if shop.has(Feature::Setups) {
                self.gap_with_setups(
                    shop,
                    (operation, mode),
                    activity,
                    floors,
                    (position, gaps, limit),
                )
            } else {
                let next =
                    self.line(machine).get(position).map_or(limit, |&it| self.bookings[it].start);
                let from = self.before(shop, machine, position).0.max(floors.start);
                let span = self.fit(shop, activity, [from, floors.end], limit.min(next));
                span.map(|span| Opening {
                    booking: Booking::at(mode, machine, span),
                    position,
                    added_setup: 0,
                })
            };
            if opening.is_some() || position == length {
                return opening;
            }
            position += 1;
        }
    }

    /// The operation at `position`, if its setup and the next one's fit there too.
    #[inline(never)]
    fn gap_with_setups(
        &mut self,
        shop: &Instance,
        (operation, mode): (OperationId, ModeId),
        activity: &Activity,
        floors: &Floors,
        (position, gaps, limit): (usize, Gaps, Time),
    ) -> Option<Opening> {
        let (Activity { machine, time, .. }, operations) = (*activity, &shop.network().operations);
        let ((free, before), family) =
            (self.before(shop, machine, position), operations[operation].family as usize);
        let setup = shop.family_setup(MachineId(machine as u16), before, family);
        let own_fit = |table: &mut Self, limit: Time| {
            let duration = if setup == FORBIDDEN { 0 } else { setup };
            let [setup_start, setup_end] =
                table.fit_setup(shop, machine, duration, free.max(floors.setup), limit - time)?;
            let span =
                table.fit(shop, activity, [setup_end.max(floors.start), floors.end], limit)?;
            let booking = Booking { setup, ..Booking::at(mode, machine, span) };
            Some(if duration == 0 {
                booking
            } else {
                Booking { setup_start, setup_end, ..booking }
            })
        };
        let Some(&next) = self.line(machine).get(position) else {
            let added_setup = if setup == FORBIDDEN { 0 } else { setup };
            return own_fit(self, limit).map(|booking| Opening { booking, position, added_setup });
        };
        let after = shop.family_setup(
            MachineId(machine as u16),
            Some(family),
            operations[next].family as usize,
        );
        let booked = self.bookings[next];
        let added_setup = setup.saturating_add(after) - booked.setup;
        let is_open = gaps == Gaps::Any || added_setup <= 0 || operations[next].pin != NEVER;
        let room = Cost::from(booked.start) - Cost::from(after) - Cost::from(time);
        if !is_open || (Cost::from(free) + Cost::from(setup)).max(floors.start.into()) > room {
            return None;
        }
        // The next operation's present setup would give way.
        self.hold_setup(shop, &booked, -1);
        let booking = own_fit(self, limit.min(booked.start - after)).filter(|booking| {
            let from = self.floors(shop, next, machine).setup.max(booking.end);
            after == 0 || self.fit_setup(shop, machine, after, from, booked.start).is_some()
        });
        self.hold_setup(shop, &booked, 1);
        booking.map(|booking| Opening { booking, position, added_setup })
    }

    /// The first interval for a setup that ends by `limit`.
    #[inline]
    pub(super) fn fit_setup(
        &mut self,
        shop: &Instance,
        machine: u32,
        time: Time,
        from: Time,
        limit: Time,
    ) -> Option<[Time; 2]> {
        if time == 0 {
            return Some([from; 2]);
        }
        let packing = &shop.network().packing;
        let needs =
            if shop.has(Feature::SetupNeeds) { packing.setup_needs(shop, machine) } else { &[] };
        self.fit(shop, &Activity { machine, time, needs }, [from, 0], limit)
    }

    /// The first interval that keeps the calendar and the resources, begins and ends no earlier than
    /// the two floors, and ends by `limit`.
    #[inline(always)]
    fn fit(
        &mut self,
        shop: &Instance,
        activity: &Activity,
        [start, end]: [Time; 2],
        limit: Time,
    ) -> Option<[Time; 2]> {
        let has_calendar = shop.has(Feature::Calendars) && activity.machine != NO_MACHINE;
        if activity.time > 0 && (has_calendar || !activity.needs.is_empty()) {
            return self.fit_around(shop, activity, [start, end], limit, has_calendar);
        }
        let start = start.max(end - activity.time);
        (start <= limit - activity.time).then(|| [start, start + activity.time])
    }

    fn fit_around(
        &mut self,
        shop: &Instance,
        activity: &Activity,
        [mut start, end_floor]: [Time; 2],
        limit: Time,
        has_calendar: bool,
    ) -> Option<[Time; 2]> {
        let Activity { machine, time, needs } = *activity;
        if end_floor - time > start {
            start = if has_calendar {
                self.start_for_end(shop, activity, [start, end_floor])
            } else {
                end_floor - time
            };
        }
        let last_chance = shop.calendar.last_chance(start.max(self.latest)).min(limit - time);
        // This word is known to fit at this start, unless the calendar moves it.
        let mut known = (usize::MAX, 0);
        'next_start: while start <= last_chance && self.work() <= self.work_limit {
            let (mut end, mut open_until) = (start + time, Time::MAX);
            if has_calendar {
                [start, end, open_until] = self.in_calendar(shop, machine, start, time)?;
            }
            if end > limit {
                break;
            }
            let until = if end - start > time { 0 } else { open_until.min(last_chance + time) };
            for (word, &need) in needs.iter().enumerate().filter(|&(_, &need)| need != 0) {
                let next = if until == 0 && shop.network().packing.words[word].pauses != 0 {
                    self.conflict_in_parts(shop, (word, need), machine, [start, end])?
                } else if until > 0 && known == (word, start) {
                    start
                } else {
                    self.profiles.first_fit(shop, word, need, [start, end - start, until])
                };
                if next > start {
                    (start, known) =
                        (next, (if next <= until - time { word } else { usize::MAX }, next));
                    continue 'next_start;
                } else if !self.profiles.has_room(word, 1) {
                    return None;
                }
            }
            return Some([start, end]);
        }
        None
    }

    /// For work that pauses: the end of the first step that it does not fit in, or else its start.
    #[cold]
    fn conflict_in_parts(
        &mut self,
        shop: &Instance,
        (word, need): (usize, u64),
        machine: u32,
        span: [Time; 2],
    ) -> Option<Time> {
        for (count, [from, to]) in shop.calendar.parts(machine, span).enumerate() {
            let next = self.profiles.first_fit(shop, word, need, [from, to - from, 0]);
            self.work += 8;
            // A setup and its operation are both tested before either is held.
            if !self.profiles.has_room(word, 2 * count + 4) {
                return None;
            } else if next > from {
                return Some(next);
            }
        }
        Some(span[0])
    }

    /// The first start from `start` on and its end, and until when the machine then works.
    #[inline(always)]
    fn in_calendar(
        &mut self,
        shop: &Instance,
        machine: u32,
        start: Time,
        time: Time,
    ) -> Option<[Time; 3]> {
        let open = &mut self.lines[machine as usize].open;
        self.work += 6;
        if open[0] <= start && start <= open[1] - time {
            return Some([start, start + time, open[1]]);
        }
        let fit = shop.calendar.fit(MachineId(machine as u16), start, time)?;
        *open = [if fit.end - fit.start == time { fit.start } else { fit.end }, fit.open_until];
        Some([fit.start, fit.end, fit.open_until])
    }

    /// The first moment from `start` on, from which the activity ends no earlier than `end`.
    #[cold]
    fn start_for_end(
        &mut self,
        shop: &Instance,
        activity: &Activity,
        [start, end]: [Time; 2],
    ) -> Time {
        let (mut low, mut high) = (start, end - activity.time);
        // Unless there is a window just before `end`, the first try settles it.
        let mut tried = high - 1;
        while low < high {
            let fit = self.in_calendar(shop, activity.machine, tried, activity.time);
            (low, high) =
                if fit.is_some_and(|fit| fit[1] < end) { (tried + 1, high) } else { (low, tried) };
            tried = low + (high - low) / 2;
        }
        low
    }
}
