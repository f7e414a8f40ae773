//! Random moves on the list. Each leaves its result in the table and the trial.
//!
//! ```text
//! shift an operation    ahead of what holds it up, or anywhere near; perhaps into another mode
//! shift an assembly     or a job, whole, to another place in the list
//! restore               where changes count: put an operation back where the plan in force has it
//! change waits          where earliness counts: let jobs end earlier or later
//! ruin and rebuild      take a few assemblies out, and put them back into the gaps that the others leave
//! ```

use core::cmp::Ordering;

use super::list::{OperationList, Wish};
use super::params;
use super::scoring::Scoring;
use crate::harmony::Rng;
use crate::problem::{Cost, JobId, NO_MACHINE, Objective, OperationId, Time, Work};
use crate::schedule::plant::Gaps;
use crate::schedule::{AFTER, BEFORE, Feature, Instance};

/// What one move works with.
pub(super) struct MoveContext<'m> {
    pub shop: &'m Instance<'m>,
    pub rng: &'m mut Rng,
    pub scoring: &'m Scoring,
    /// Scratch, by operation, and with room for the list.
    pub keys: &'m mut [u64],
    pub moved: &'m mut [OperationId],
    /// A move gives up beyond these.
    pub most_makespan: Time,
    pub budget: Work,
    pub work: Work,
}

/// In the keys: the operation moves.
const MOVES: u64 = u64::MAX;

impl OperationList<'_> {
    /// Makes one, by the [odds](params::Regime::moves). False if it was given up.
    pub fn make_move(
        &mut self,
        cx: &mut MoveContext,
        [operations, groups, compactions]: [usize; 3],
    ) -> bool {
        match cx.rng.below(64) {
            _ if cx.shop.has(Feature::Earliness) && cx.rng.odds(params::REWAITING_ODDS) => {
                self.change_waits(cx)
            }
            _ if cx.shop.is_sequence() => self.shift_group(cx),
            _ if cx.scoring.is_calm() && cx.rng.odds(params::RESTORING_ODDS) => self.restore(cx),
            draw if draw < operations => self.shift_operation(cx),
            draw if draw < operations + groups => self.shift_group(cx),
            draw if draw < operations + groups + compactions => self.compact(cx),
            _ => self.ruin_and_rebuild(cx),
        }
    }

    /// The place of a live operation that breaks a rule or makes its job cost something, if a few draws find one.
    fn costly_place(&self, cx: &mut MoveContext) -> usize {
        let (shop, live) = (cx.shop, self.live());
        let first = live.start + cx.rng.below(live.len());
        let mut around = (first..live.end).chain(live.start..first);
        let end = |at: usize| self.kept.bookings[self.list[at]].end;
        cx.work += live.len() as Work / 4;
        if self.evaluation.violation > 0 && cx.rng.odds(params::FAULT_ODDS) {
            around.find(|&at| self.kept.is_at_fault(shop, self.list[at])).unwrap_or(first)
        } else if cx.scoring.is_by(Objective::Makespan) {
            around.max_by_key(|&at| end(at)).unwrap_or(first)
        } else {
            around
                .find(|&at| end(at) > shop.due(shop.network().operations[self.list[at]].job))
                .unwrap_or(first)
        }
    }

    /// The place of what holds up the operation at `place`, and whether that is a link.
    fn binding_place(&self, cx: &mut MoveContext, place: usize) -> Option<(usize, bool)> {
        let (shop, operation) = (cx.shop, self.list[place]);
        let own = &self.kept.bookings[operation];
        let arcs = shop.network().arcs(BEFORE, operation).iter();
        let ends =
            arcs.map(|arc| (self.kept.bookings[arc.other].end.saturating_add(arc.min), arc.other));
        let (arrival, predecessor) = ends.max().unwrap_or((0, operation));
        let mut before = (0, operation);
        if own.machine != NO_MACHINE && own.is_booked() {
            let earlier = self.kept.line(own.machine)[..self.kept.position(operation)].last();
            before = earlier
                .map_or(before, |&it| (self.kept.bookings[it].leave.saturating_add(own.setup), it));
        }
        let (ready, other) = before.max((arrival, predecessor));
        // What waits beyond both may wait for a resource, which frees when some operation ends.
        let is_shared = ready < own.start && shop.network().packing.word_count > 0;
        let binds = |&at: &usize| {
            self.list[at] == other
                || (is_shared && self.kept.bookings[self.list[at]].end == own.start)
        };
        let found = (self.live[0]..place).rev().find(binds);
        cx.work += 8 + (place - found.unwrap_or(self.live[0])) as Work / 2;
        found.map(|at| (at, self.list[at] == predecessor))
    }

    /// An operation on a critical path, and the place of one that it waits for without a link.
    fn critical_places(&self, cx: &mut MoveContext) -> (usize, Option<usize>) {
        let (mut place, mut chosen, mut seen) = (self.costly_place(cx), None, 0);
        let first = place;
        while let Some((before, is_link)) = self.binding_place(cx, place) {
            seen += usize::from(!is_link);
            if !is_link && cx.rng.below(seen) == 0 {
                chosen = Some((place, Some(before)));
            }
            place = before;
        }
        chosen.unwrap_or((first, None))
    }

    /// A live place at a random distance from `place`, of which each order of magnitude is as likely.
    fn place_near(&self, rng: &mut Rng, place: usize) -> usize {
        let distance = rng.log_uniform(self.live().len());
        if rng.coin() {
            place.saturating_sub(distance).max(self.live[0])
        } else {
            (place + distance).min(self.live[1] - 1)
        }
    }

    /// Moves the marked operations among `places` of the trial to the front of those, or to the back, with
    /// all that their links drag along.
    fn gather(
        &mut self,
        cx: &mut MoveContext,
        places: core::ops::RangeInclusive<usize>,
        is_to_front: bool,
    ) {
        let (network, part) = (cx.shop.network(), &mut self.trial[places]);
        let (length, mut count, mut stayed) = (part.len(), 0, 0);
        let at = |step: usize| if is_to_front { length - 1 - step } else { step };
        for step in 0..length {
            let operation = part[at(step)];
            if cx.keys[operation] == MOVES {
                let arcs = network.arcs(if is_to_front { BEFORE } else { AFTER }, operation);
                arcs.iter().for_each(|arc| cx.keys[arc.other] = MOVES);
                (cx.moved[count], count) = (operation, count + 1);
            } else {
                (part[at(stayed)], stayed) = (operation, stayed + 1);
            }
        }
        (0..count).for_each(|number| part[at(stayed + number)] = cx.moved[number]);
        cx.work += 2 * length as Work;
    }

    /// Clears the marks, and wishes that all stays as it is, from `first` on.
    fn keep_from(&mut self, cx: &mut MoveContext, first: usize) {
        for at in first..self.live[1] {
            cx.keys[self.list[at]] = 0;
            self.keep(cx.shop, self.list[at]);
        }
        cx.work += (self.live[1] - first) as Work;
    }

    fn change_mode(&mut self, cx: &mut MoveContext, operation: OperationId) {
        let modes = cx.shop.modes_of(operation);
        let mode = modes.at(cx.rng.below(modes.len()));
        let is_drawn = cx.shop.network().allows(mode) && cx.rng.coin();
        self.wishes[operation].mode = if is_drawn { mode.0 } else { Wish::ANY };
    }

    fn shift_operation(&mut self, cx: &mut MoveContext) -> bool {
        let (from, other) = match cx.rng.odds(params::CRITICAL_ODDS[0]) {
            true => self.critical_places(cx),
            false => (self.live[0] + cx.rng.below(self.live().len()), None),
        };
        let (from, to) = match other {
            Some(other) if cx.rng.odds(params::DELAY_ODDS) => (other, from),
            Some(other) if cx.rng.odds(params::ADVANCE_ODDS) => (from, other),
            _ => (from, self.place_near(cx.rng, from)),
        };
        let (operation, first) = (self.list[from], from.min(to));
        self.keep_from(cx, first);
        cx.keys[operation] = MOVES;
        self.gather(cx, first..=from.max(to), to < from);
        if cx.shop.modes_of(operation).len() > 1 && cx.rng.coin() {
            self.change_mode(cx, operation);
        }
        // A lag may hold only if some work waits, which no order brings about.
        if (cx.shop.has(Feature::MaxLags) || self.evaluation.violation > 0)
            && cx.rng.odds(params::WAIT_ODDS)
        {
            let span = self.assemblies.urgency[operation].least_time as usize;
            self.wishes[operation].floor[0] = self.kept.bookings[operation]
                .start
                .max(0)
                .saturating_add(cx.rng.log_uniform(2 * span + 1) as Time);
        }
        self.place_from(cx.shop, first, cx.most_makespan, cx.budget)
    }

    /// The first job of the operation's assembly or, with `is_by_job`, its own job.
    fn group(&self, shop: &Instance, operation: OperationId, is_by_job: bool) -> JobId {
        if is_by_job {
            shop.network().operations[operation].job
        } else {
            self.assemblies.of(operation)
        }
    }

    fn drawn_place(&self, cx: &mut MoveContext) -> usize {
        match cx.rng.odds(params::CRITICAL_ODDS[1]) {
            true => self.critical_places(cx).0,
            false => self.live[0] + cx.rng.below(self.live().len()),
        }
    }

    fn is_by_job(&self, cx: &mut MoveContext, operation: OperationId) -> bool {
        4 * self.assemblies.members(self.assemblies.of(operation)).len() > self.live().len()
            || cx.rng.odds(params::JOB_ODDS)
    }

    fn shift_group(&mut self, cx: &mut MoveContext) -> bool {
        let (shop, drawn) = (cx.shop, self.drawn_place(cx));
        let is_by_job = self.is_by_job(cx, self.list[drawn]);
        let group = |list: &Self, at: usize| list.group(shop, list.list[at], is_by_job);
        let (own, mut to) = (group(self, drawn), drawn);
        let mut members = self.live().filter(|&at| group(self, at) == own);
        let first = members.next().unwrap_or(drawn);
        let mut last = members.next_back().unwrap_or(first);
        // A few neighbours in a row may move as a block.
        let (is_together, (odds, longest)) =
            (last - first < 2 * self.assemblies.members(own).len(), params::BLOCKS);
        let neighbours =
            if is_together && cx.rng.odds(odds) { cx.rng.log_uniform(longest) } else { 0 };
        for _ in 0..neighbours {
            let next =
                (last + 1..self.live[1]).take_while(|&at| group(self, at) == group(self, last + 1));
            last = next.last().unwrap_or(last);
        }
        let is_block = group(self, last) != own;
        for _ in 0..4 {
            to = if cx.rng.coin() {
                self.place_near(cx.rng, first)
            } else {
                self.live[0] + cx.rng.below(self.live().len())
            };
            if !(first..=last).contains(&to) {
                break;
            }
        }
        // It lands between two groups, where those lie together.
        let (is_to_front, other) = (to < first, group(self, to));
        let is_beside = |&at: &usize| group(self, at) == other;
        to = match is_to_front {
            true => (self.live[0]..to).rev().take_while(is_beside).last().unwrap_or(to),
            false => (to..self.live[1]).take_while(is_beside).last().unwrap_or(to),
        };
        let (begin, end) = (first.min(to), if is_to_front { last } else { to });
        if shop.is_sequence()
            && (shop.has_started(group(self, begin)) || (first..=last).contains(&to))
        {
            return false;
        }
        self.keep_from(cx, begin);
        for at in first..=last {
            if is_block || group(self, at) == own {
                cx.keys[self.list[at]] = MOVES;
                self.free(shop, self.list[at]);
            }
        }
        self.gather(cx, begin..=end, is_to_front);
        cx.work += self.live().len() as Work;
        self.place_from(shop, begin, cx.most_makespan, cx.budget)
    }

    fn ruin_and_rebuild(&mut self, cx: &mut MoveContext) -> bool {
        let (shop, live, seed) = (cx.shop, self.live(), self.drawn_place(cx));
        let (is_by_job, mut count, mut ends) =
            (self.is_by_job(cx, self.list[seed]), 0, [0; params::RUINED_GROUPS + 1]);
        let groups = cx.rng.between(1, params::RUINED_GROUPS);
        for number in 0..groups {
            let near =
                (seed + cx.rng.below(2 * params::RUIN_REACH)).saturating_sub(params::RUIN_REACH);
            let near = near.clamp(live.start, live.end - 1);
            let drawn = self.list[if number == 0 { seed } else { near }];
            let own = self.group(shop, drawn, is_by_job);
            for at in
                live.clone().take_while(|_| self.table.bookings[drawn].is_booked() || number == 0)
            {
                if self.group(shop, self.list[at], is_by_job) == own {
                    (cx.moved[count], count) = (self.list[at], count + 1);
                }
            }
            cx.moved[ends[number]..count].iter().rev().for_each(|&it| self.table.remove(shop, it));
            ends[number + 1] = count;
            cx.work += live.len() as Work / 2;
        }
        let mut order: [usize; params::RUINED_GROUPS] = core::array::from_fn(|at| at);
        cx.rng.shuffle(&mut order[..groups]);
        for &operation in &cx.moved[..count] {
            self.free(shop, operation);
            if self.table.work() < cx.budget {
                self.reserve(shop, operation);
            }
        }
        let request = self.request;
        self.request.gaps = if request.gaps == Gaps::None { Gaps::Any } else { request.gaps };
        self.request.prices =
            cx.scoring.prices([(); 2].map(|()| cx.rng.below(params::REBUILDING_PRICES) as Cost));
        for at in order[..groups].iter().flat_map(|&it| ends[it]..ends[it + 1]) {
            let operation = cx.moved[at];
            if cx.rng.odds(params::REBUILT_MODE_CHANGES) {
                self.change_mode(cx, operation);
            }
            if self.table.work() < cx.budget {
                self.place(shop, operation, is_by_job);
            }
        }
        self.request = request;
        self.table.work() < cx.budget
    }

    /// Puts an operation that has left its planned machine, or its place there, back.
    fn restore(&mut self, cx: &mut MoveContext) -> bool {
        let (shop, live) = (cx.shop, self.live());
        let is_astray = |&at: &usize| {
            let (planned, machine) =
                (shop.planned(self.list[at]), self.kept.bookings[self.list[at]].machine);
            let neighbours = || {
                let (line, position) = (self.kept.line(machine), self.kept.position(self.list[at]));
                let starts = line[position.saturating_sub(1)..line.len().min(position + 2)]
                    .iter()
                    .map(|&it| shop.planned(it));
                starts.filter(|it| it.is_planned != 0 && it.machine == machine).map(|it| it.start)
            };
            planned.is_planned != 0
                && (planned.machine != machine
                    || (machine != NO_MACHINE && !neighbours().is_sorted()))
        };
        let first = live.start + cx.rng.below(live.len());
        cx.work += 2 * live.len() as Work;
        let Some(from) = (first..live.end).chain(live.start..first).find(is_astray) else {
            return false;
        };
        let (operation, own) = (self.list[from], shop.planned(self.list[from]));
        let is_there = |at: usize, side: Ordering| {
            let other = shop.planned(self.list[at]);
            other.is_planned != 0
                && [other.machine, self.kept.bookings[self.list[at]].machine] == [own.machine; 2]
                && other.start.cmp(&own.start) == side
        };
        let ahead = (live.start..from).find(|&at| is_there(at, Ordering::Greater));
        let to =
            ahead.or((from..live.end).rfind(|&at| is_there(at, Ordering::Less))).unwrap_or(from);
        self.keep_from(cx, from.min(to));
        cx.keys[operation] = MOVES;
        self.gather(cx, from.min(to)..=from.max(to), to < from);
        self.wishes[operation].mode = self.planned_mode(shop, operation);
        self.place_from(shop, from.min(to), cx.most_makespan, cx.budget)
    }

    /// Lets a job, or all from it on, wait more or less for its due date, or only up to a common moment.
    fn change_waits(&mut self, cx: &mut MoveContext) -> bool {
        let (shop, live) = (cx.shop, self.live());
        let job = |it: OperationId| shop.network().operations[it].job;
        let drawn = self.list[live.start + cx.rng.below(live.len())];
        let first = live.clone().find(|&at| job(self.list[at]) == job(drawn)).unwrap_or(live.start);
        let (end, kind) = (self.kept.bookings[drawn].end.max(0), cx.rng.below(3));
        let step =
            cx.rng.log_uniform(end as usize + 1) as Time * if cx.rng.coin() { 1 } else { -1 };
        self.waits = true;
        self.keep_from(cx, first);
        for at in first..live.end {
            let operation = self.list[at];
            let wished = match kind {
                0 if job(operation) != job(drawn) => continue,
                0 | 1 => self.kept.bookings[operation].end,
                _ => end,
            };
            self.wishes[operation].floor[1] =
                wished.saturating_add(step).clamp(0, self.ideal_end(shop, operation));
        }
        cx.work += 2 * live.len() as Work;
        self.place_from(shop, first, cx.most_makespan, cx.budget)
    }

    /// Moves each operation from a random place on as far forward as the others let it.
    fn compact(&mut self, cx: &mut MoveContext) -> bool {
        let first = self.live[0] + cx.rng.below(self.live().len());
        self.keep_from(cx, first);
        self.place_from(cx.shop, first, cx.most_makespan, cx.budget)
    }
}
