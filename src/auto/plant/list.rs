//! The current solution: a timetable, and the list by which its operations are placed again after a move.
//!
//! The list has each operation after its predecessors. Its front is final, the *live* part is what moves
//! change, and the rest is not placed yet. In a small problem all of it is live.

use core::ops::Range;

use bytemuck::{Pod, Zeroable};

use super::assemblies::Assemblies;
use super::dispatch::join_tied_predecessors;
use super::scoring::Scoring;
use crate::arena::Arena;
use crate::persist::persist;
use crate::problem::{Cost, ModeId, NO_DUE, Objective, OperationId, Time, Work};
use crate::schedule::plant::{Booking, Evaluation, Gaps, Request, Timetable};
use crate::schedule::{AFTER, BEFORE, Feature, Features, Instance, NEVER};
use crate::sort::sort_nearly_sorted;

/// How an operation is to be placed next.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Wish {
    /// The number of a [`ModeId`], or [`ANY`](Self::ANY) for the cheapest.
    pub mode: u32,
    /// The earliest start and end.
    pub floor: [Time; 2],
}
persist!(struct Wish { mode, floor });

impl Wish {
    pub const ANY: u32 = u32::MAX;

    #[inline(always)]
    fn in_mode_of(booking: &Booking) -> Self {
        Self { mode: if booking.is_booked() { booking.mode.0 } else { Self::ANY }, floor: [0; 2] }
    }
}

pub(super) struct OperationList<'a> {
    /// Equal to `kept` between moves.
    pub table: Timetable<'a>,
    pub kept: Timetable<'a>,
    pub list: &'a mut [OperationId],
    /// Equal to `list` between moves.
    pub trial: &'a mut [OperationId],
    pub wishes: &'a mut [Wish],
    /// The beginning and the end of the live part.
    pub live: [usize; 2],
    /// Of `kept`.
    pub evaluation: Evaluation,
    pub score: Cost,
    pub request: Request,
    pub assemblies: Assemblies<'a>,
    pub most_work: Work,
    /// Whether time can run backwards.
    pub is_reversible: bool,
    /// Scratch: whether wishes wait for due dates.
    pub waits: bool,
    /// Scratch: whether they are for the planned machines.
    pub stays: bool,
}
persist!(struct OperationList<'_> { table, kept, list, trial, wishes, live, evaluation, score, request } skip { assemblies, most_work, is_reversible, waits, stays });

impl<'a> OperationList<'a> {
    pub fn carve(shop: &Instance, objectives: &[Objective], arena: &mut Arena<'a>) -> Self {
        use Feature::*;
        let symmetric = [Modes, Resources, Links, Transport, FreeModes, OperationNeeds];
        let count = shop.network().open_count;
        Self {
            table: Timetable::carve(shop, arena),
            kept: Timetable::carve(shop, arena),
            list: arena.take(count),
            trial: arena.take(count),
            wishes: arena.take(shop.operation_count()),
            live: [0; 2],
            evaluation: Evaluation::default(),
            score: 0,
            request: Request::EARLIEST,
            assemblies: Assemblies::carve(shop, arena),
            most_work: Timetable::most_work(shop),
            waits: true,
            stays: false,
            is_reversible: objectives == [Objective::Makespan]
                && !shop.is_sequence()
                && Features::of(&symmetric).includes(shop.features),
        }
    }

    pub fn prepare(&mut self, shop: &Instance) {
        self.assemblies.prepare(shop);
        self.table.prepare(shop);
        self.kept.prepare(shop);
    }

    pub fn live(&self) -> Range<usize> {
        self.live[0]..self.live[1]
    }

    pub fn is_whole(&self) -> bool {
        self.live == [0, self.list.len()]
    }

    /// Places an operation as it is wished.
    #[inline]
    pub fn place(&mut self, shop: &Instance, operation: OperationId, has_successors: bool) {
        let mut request = Request { has_successors, ..self.request_for(operation) };
        // What is pinned has a place kept for it among the others.
        if shop.has(Feature::Pins)
            && shop.network().operations[operation].pin != NEVER
            && !shop.is_sequence()
        {
            request.gaps = Gaps::Any;
        }
        self.table.place(shop, operation, &request, self.most_work);
    }

    pub fn reserve(&mut self, shop: &Instance, operation: OperationId) {
        self.table.reserve(shop, operation, &self.request_for(operation), self.most_work);
    }

    #[inline(always)]
    fn request_for(&self, operation: OperationId) -> Request {
        let Wish { mode, floor } = self.wishes[operation];
        Request { mode: (mode != Wish::ANY).then_some(ModeId(mode)), floor, ..self.request }
    }

    /// The end before which an operation would make its job early; 0 if earliness does not count.
    #[inline]
    pub fn ideal_end(&self, shop: &Instance, operation: OperationId) -> Time {
        let job = shop.network().operations[operation].job;
        let waits =
            shop.has(Feature::Earliness) && self.waits && self.assemblies.job_tails[operation] == 0;
        let counts = waits && shop.due(job) != NO_DUE && shop.earliness_weight(job) > 0;
        if counts {
            shop.due(job).min(self.assemblies.urgency[operation].must_end).max(0)
        } else {
            0
        }
    }

    /// The wish for an operation that a move leaves alone: the same mode, and no more earliness.
    #[inline(always)]
    pub fn keep(&mut self, shop: &Instance, operation: OperationId) {
        let booking = &self.kept.bookings[operation];
        let mut wish = Wish::in_mode_of(booking);
        if shop.has(Feature::Earliness) {
            wish.floor[1] = self.ideal_end(shop, operation).min(booking.end).max(0);
        }
        self.wishes[operation] = wish;
    }

    /// As a wish: its present mode if that is on its planned machine, and else the quickest there.
    pub fn planned_mode(&self, shop: &Instance, operation: OperationId) -> u32 {
        let (planned, present) = (shop.planned(operation), self.kept.bookings[operation].mode);
        let modes = shop
            .modes_on(operation, planned.machine)
            .filter(|&it| planned.is_planned != 0 && shop.network().allows(it));
        modes.min_by_key(|&it| (it != present, shop.times[it])).map_or(Wish::ANY, |it| it.0)
    }

    /// The wish for an operation that is placed afresh.
    #[inline]
    pub fn free(&mut self, shop: &Instance, operation: OperationId) {
        let mode = if self.stays { self.planned_mode(shop, operation) } else { Wish::ANY };
        self.wishes[operation] = Wish { mode, floor: [0, self.ideal_end(shop, operation)] };
    }

    /// Places the trial again from `first` on, by the wishes. It gives up, and returns false, once the
    /// makespan must pass `most_makespan` or the work `budget`.
    pub fn place_from(
        &mut self,
        shop: &Instance,
        first: usize,
        most_makespan: Time,
        budget: Work,
    ) -> bool {
        let places = first..self.live[1];
        self.list[places.clone()].iter().rev().for_each(|&it| self.table.remove(shop, it));
        for at in places.clone().filter(|_| shop.has(Feature::Pins)) {
            if self.table.work() <= budget {
                self.reserve(shop, self.trial[at]);
            }
        }
        for at in places {
            let operation = self.trial[at];
            self.place(shop, operation, false);
            let path = self.table.bookings[operation]
                .end
                .saturating_add(shop.network().operations[operation].tail);
            if path > most_makespan || self.table.work() > budget {
                return false;
            }
        }
        true
    }

    /// Values the live part of the table.
    pub fn evaluate(&mut self, shop: &Instance, scoring: &Scoring) -> (Evaluation, Cost) {
        let (live, is_whole) = (&self.trial[self.live[0]..self.live[1]], self.is_whole());
        self.table.mend_setups(shop, live);
        let mut evaluation = match is_whole {
            true => self.table.evaluate(shop, shop.network().all, &[]),
            false => self.table.evaluate(shop, live, self.assemblies.job_tails),
        };
        let end = |it: &OperationId| Cost::from(self.table.bookings[*it].end.max(0));
        if !is_whole {
            // What is not placed yet must be able to keep its deadlines, and lengthens the schedule.
            let lateness = |it: &OperationId| {
                (end(it) - Cost::from(self.assemblies.urgency[*it].must_end)).max(0)
            };
            evaluation.violation += live.iter().map(lateness).sum::<Cost>();
            let paths =
                live.iter().map(|it| end(it) + Cost::from(shop.network().operations[*it].tail));
            *evaluation.measures.of_mut(Objective::Makespan) = paths.max().unwrap_or(0);
        }
        (evaluation, scoring.score(&evaluation, live.iter().map(end).sum(), live.len()))
    }

    /// Makes the table and the trial the current solution.
    pub fn accept(&mut self, (evaluation, score): (Evaluation, Cost)) {
        let live = self.live();
        self.kept.copy_changes(&mut self.table);
        self.list[live.clone()].copy_from_slice(&self.trial[live]);
        (self.evaluation, self.score) = (evaluation, score);
    }

    /// The same, but in the order of the starts unless the list is a sequence of jobs. Returns the work.
    pub fn accept_in_order(
        &mut self,
        shop: &Instance,
        valued: (Evaluation, Cost),
        keys: &mut [u64],
    ) -> Work {
        let work =
            if shop.is_sequence() { 0 } else { self.sort(shop, valued.0.violation == 0, keys) };
        self.accept(valued);
        work
    }

    pub fn reject(&mut self) {
        let live = self.live();
        self.table.copy_changes(&mut self.kept);
        self.trial[live.clone()].copy_from_slice(&self.list[live]);
    }

    /// Orders the live part of the trial by the table's starts, as far as links allow. Returns the work.
    fn sort(&mut self, shop: &Instance, is_feasible: bool, keys: &mut [u64]) -> Work {
        let (network, live) = (shop.network(), &mut self.trial[self.live[0]..self.live[1]]);
        for &operation in live.iter() {
            keys[operation] = self.table.bookings[operation].start.max(0) as u64;
            if shop.has(Feature::MaxLags) {
                join_tied_predecessors(shop, keys, operation);
            }
        }
        let is_in_order = network.has_plain_links && !shop.has(Feature::MaxLags) && is_feasible;
        for &operation in live.iter().rev().filter(|_| !is_in_order) {
            network
                .arcs(BEFORE, operation)
                .iter()
                .for_each(|arc| keys[arc.other] = keys[arc.other].min(keys[operation]));
        }
        live.iter()
            .for_each(|&it| keys[it] = keys[it] << 24 | u64::from(network.operations[it].rank));
        3 * live.len() as Work + sort_nearly_sorted(live, |it| keys[it])
    }

    /// Places the whole trial in the other direction of time, in the order of the table's ends, so that
    /// no operation comes later there than it does now (Valls, Ballestín and Quintanilla 2005).
    /// What is left when the work passes `budget` stays out.
    pub fn justify(&mut self, shop: &Instance, keys: &mut [u64], budget: Work) -> Work {
        let (network, side) = (shop.network(), 1 - self.table.side);
        let flip = if side == AFTER { 0xff_ffff } else { 0 };
        self.trial.reverse();
        for &operation in self.trial.iter() {
            let booking = &self.table.bookings[operation];
            let mut key = (Time::MAX - booking.end.max(0)) as u64;
            for arc in network.arcs(side, operation).iter().take_while(|_| !network.has_plain_links)
            {
                key = key.max(keys[arc.other] >> 24);
            }
            keys[operation] = key << 24 | u64::from(network.operations[operation].rank ^ flip);
            self.wishes[operation] = Wish::in_mode_of(booking);
        }
        let work = 3 * self.trial.len() as Work + sort_nearly_sorted(self.trial, |it| keys[it]);
        self.table.clear(shop, side);
        for at in 0..self.trial.len() {
            if self.table.work() <= budget {
                self.place(shop, self.trial[at], false);
            }
        }
        work
    }

    pub fn take_work(&mut self) -> Work {
        self.table.take_work() + self.kept.take_work()
    }
}
