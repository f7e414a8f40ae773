//! Moves for earliness and tardiness, tried first on a model of the timetable that has only its arcs.
//!
//! ```text
//! move an operation in time, or past its neighbours on the machine
//! push what is in its way, backwards and forwards, along links and machines
//! let each operation near a change slide towards its due date
//! if that pays, place what has changed in the timetable, at those times or as soon after as the rules allow
//! ```
//!
//! An operation keeps its mode and the length of its interval.

use bytemuck::{Pod, Zeroable};

use super::list::OperationList;
use super::moves::MoveContext;
use super::params;
use super::queue::OperationQueue;
use crate::arena::Arena;
use crate::persist::persist;
use crate::problem::{Cost, Link, NO_DUE, NO_MACHINE, Objective, OperationId, Time, Work};
use crate::schedule::{AFTER, BEFORE, Feature, Features, Instance, LinkArc, NEVER};
use crate::sort::sort_nearly_sorted;

const NONE: u32 = u32::MAX;

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct TimedNode {
    start: Time,
    span: Time,
    setup: Time,
    /// On its machine, [`BEFORE`] and [`AFTER`] it.
    neighbours: [u32; 2],
    /// The least and the greatest start, and the best.
    range: [Time; 2],
    ideal: Time,
    /// Of a tick before and after the best start.
    weights: [i32; 2],
    /// Its start before the present move.
    previous: Time,
    /// Bits: the present move has changed it; an accepted move has changed it.
    marks: u32,
    /// Not 0 if it may move.
    is_live: u32,
}

const CHANGED: u32 = 1;
const MOVED: u32 = 2;

/// All of it follows from the timetable, and is read from that when a piece begins.
pub(super) struct Retiming<'a> {
    nodes: &'a mut [TimedNode],
    changed: &'a mut [OperationId],
    changed_count: usize,
    queue: OperationQueue<'a>,
    /// What the changes so far add to the earliness and tardiness.
    change: Cost,
    work: Work,
    pub is_stale: bool,
    /// The moves that are accepted on the model before the timetable sees them.
    batch: u32,
}
persist!(struct Retiming<'_> { batch } skip { nodes, changed, changed_count, queue, change, work, is_stale });

impl<'a> Retiming<'a> {
    pub fn carve(shop: &Instance, arena: &mut Arena<'a>) -> Self {
        let count = if shop.has(Feature::Earliness) { shop.operation_count() } else { 0 };
        Self {
            nodes: arena.take(count),
            changed: arena.take(count),
            changed_count: 0,
            queue: OperationQueue::carve(count, arena),
            change: 0,
            work: 0,
            is_stale: true,
            batch: 1,
        }
    }

    /// Whether the model can reach every schedule, and has every rule.
    pub fn is_exact(shop: &Instance) -> bool {
        use Feature::*;
        let modelled =
            [Earliness, Releases, Links, FreeModes, OperationReleases, Deadlines, Started];
        !shop.is_sequence() && Features::of(&modelled).includes(shop.features)
    }

    /// Of one call of [`retime`](Self::retime), apart from the timetable's, in a window of this size.
    pub fn most_work(shop: &Instance, window: usize) -> Work {
        let each = params::RETIMING_WORK[0] + params::RETIMING_WORK[1] + 64;
        let live = (2 * window).min(shop.network().open_count);
        if shop.has(Feature::Earliness) { 2 * params::PIECE + each * live as Work } else { 0 }
    }

    /// Models the live operations. All others stand still.
    fn read(&mut self, shop: &Instance, list: &OperationList) {
        let (network, live) = (shop.network(), &list.list[list.live()]);
        let fixed = |operation: OperationId| {
            let booking = &list.kept.bookings[operation];
            let (start, span) = if booking.is_booked() {
                (booking.start, booking.leave - booking.start)
            } else {
                (Time::MAX / 2, 0)
            };
            let setup = booking.setup_end - booking.setup_start;
            TimedNode {
                start,
                span,
                setup,
                neighbours: [NONE; 2],
                range: [start; 2],
                ideal: start,
                ..TimedNode::zeroed()
            }
        };
        let neighbours = |operation: OperationId| {
            let machine = list.kept.bookings[operation].machine;
            let (line, at) = if machine == NO_MACHINE {
                (&[][..], 0)
            } else {
                (list.kept.line(machine), list.kept.position(operation))
            };
            [at.wrapping_sub(1), at + 1].map(|at| line.get(at).map_or(NONE, |it| it.0))
        };
        for &operation in live.iter().filter(|_| !list.is_whole() || shop.has(Feature::Started)) {
            let linked = [BEFORE, AFTER]
                .into_iter()
                .flat_map(|side| network.arcs(side, operation))
                .map(|arc| arc.other);
            let beside =
                neighbours(operation).into_iter().filter(|&it| it != NONE).map(OperationId);
            linked.chain(beside).for_each(|it| self.nodes[it] = fixed(it));
        }
        for &operation in live {
            let (own, booking) = (&network.operations[operation], &list.kept.bookings[operation]);
            let (span, counts) = (
                booking.end - booking.start,
                list.assemblies.job_tails[operation] == 0 && shop.due(own.job) != NO_DUE,
            );
            let latest = own
                .deadline
                .saturating_sub(span)
                .min(own.pin)
                .min(Time::MAX / 2)
                .max(booking.start);
            self.nodes[operation] = TimedNode {
                span,
                is_live: 1,
                neighbours: neighbours(operation),
                range: [own.release.min(booking.start), latest],
                ideal: if counts { shop.due(own.job).saturating_sub(span) } else { 0 },
                weights: if counts {
                    [shop.earliness_weight(own.job), shop.weight(own.job)].map(|it| it as i32)
                } else {
                    [0; 2]
                },
                ..fixed(operation)
            };
        }
        self.is_stale = false;
    }

    /// Shows `visit` each operation on one `side` of this one, and the least time between their starts.
    #[inline(always)]
    fn each(
        &mut self,
        shop: &Instance,
        operation: OperationId,
        side: usize,
        mut visit: impl FnMut(&mut Self, OperationId, Time),
    ) {
        let pair = |other| if side == BEFORE { [other, operation] } else { [operation, other] };
        for &LinkArc { other, min, relation, .. } in shop.network().arcs(side, operation) {
            let [before, after] = pair(other);
            let gap = match relation {
                Link::END_START => self.nodes[before].span,
                Link::START_START => 0,
                _ => self.nodes[before].span - self.nodes[after].span,
            };
            visit(self, other, gap.saturating_add(min));
        }
        let other = OperationId(self.nodes[operation].neighbours[side]);
        if other.0 != NONE {
            let [before, after] = pair(other);
            visit(self, other, self.nodes[before].span.saturating_add(self.nodes[after].setup));
        }
    }

    /// The earliest start that the operations before it allow, or the latest that those after it do.
    #[inline(always)]
    fn limit(&mut self, shop: &Instance, operation: OperationId, side: usize) -> Time {
        let mut limit = self.nodes[operation].range[side];
        self.each(shop, operation, side, |it, other, gap| {
            let start = it.nodes[other].start;
            limit = if side == BEFORE {
                limit.max(start.saturating_add(gap))
            } else {
                limit.min(start.saturating_sub(gap))
            };
        });
        limit
    }

    #[inline(always)]
    fn set(&mut self, operation: OperationId, start: Time) {
        let node = &mut self.nodes[operation];
        let cost = |start: Time| {
            let lateness = Cost::from(start) - Cost::from(node.ideal);
            (-lateness * Cost::from(node.weights[0])).max(lateness * Cost::from(node.weights[1]))
        };
        self.change = self.change.saturating_add(cost(start) - cost(node.start));
        let previous = core::mem::replace(&mut node.start, start);
        if node.marks & CHANGED == 0 {
            (node.marks, node.previous) = (node.marks | CHANGED, previous);
            (self.changed[self.changed_count], self.changed_count) =
                (operation, self.changed_count + 1);
        }
    }

    /// Pushes what is on one `side` of the `moved` operation out of its way. False if something cannot
    /// give way, or the work passes `budget`.
    #[inline(always)]
    fn push(&mut self, shop: &Instance, moved: OperationId, side: usize, budget: Work) -> bool {
        let mut holds = true;
        self.queue.push(moved);
        while let Some(operation) = self.queue.pop() {
            let own = self.nodes[operation].start;
            (self.work, holds) = (self.work + 6, holds && self.work < budget);
            self.each(shop, operation, side, |it, other, gap| {
                let TimedNode { start, range, .. } = it.nodes[other];
                let pushed = if side == BEFORE {
                    own.saturating_sub(gap).min(start)
                } else {
                    own.saturating_add(gap).max(start)
                };
                if pushed != start {
                    // A push that comes back to where it began has found a cycle.
                    holds &= other != moved && (range[0]..=range[1]).contains(&pushed);
                    if holds {
                        it.set(other, pushed);
                        it.queue.push(other);
                    }
                }
            });
        }
        holds
    }

    /// Moves an operation towards `side` if its best start lies there, as far as there is room.
    #[inline(always)]
    fn slide_one(&mut self, shop: &Instance, operation: OperationId, side: usize) {
        let TimedNode { start, ideal, .. } = self.nodes[operation];
        if if side == BEFORE { ideal < start } else { ideal > start } {
            let limit = self.limit(shop, operation, side);
            let slid = if side == BEFORE {
                limit.max(ideal).min(start)
            } else {
                limit.min(ideal).max(start)
            };
            self.work += 3;
            if slid != start {
                self.set(operation, slid);
                self.queue.push(operation);
            }
        }
    }

    /// Lets the operations beside those that have changed close up to them.
    fn slide(&mut self, shop: &Instance, moved: OperationId, left: [u32; 2], budget: Work) {
        self.changed[..self.changed_count].iter().for_each(|&it| self.queue.push(it));
        for side in [BEFORE, AFTER] {
            self.slide_one(shop, moved, side);
            if left[side] != NONE {
                self.slide_one(shop, OperationId(left[side]), 1 - side);
            }
        }
        while let Some(operation) = self.queue.pop() {
            let TimedNode { start, previous, .. } = self.nodes[operation];
            self.work += 4;
            if self.work < budget && start < previous {
                self.each(shop, operation, AFTER, |it, other, _| it.slide_one(shop, other, BEFORE));
            } else if self.work < budget {
                self.each(shop, operation, BEFORE, |it, other, _| it.slide_one(shop, other, AFTER));
            }
        }
    }

    fn relink(&mut self, operation: OperationId, neighbours: [u32; 2]) {
        let old = core::mem::replace(&mut self.nodes[operation].neighbours, neighbours);
        for (numbers, to) in [(old, [old[AFTER], old[BEFORE]]), (neighbours, [operation.0; 2])] {
            for side in [BEFORE, AFTER] {
                self.nodes
                    .get_mut(numbers[side] as usize)
                    .into_iter()
                    .for_each(|it| it.neighbours[1 - side] = to[side]);
            }
        }
    }

    /// Takes an operation past a few of its neighbours on `side`, and returns a start for it there.
    fn pass_neighbours(
        &mut self,
        cx: &mut MoveContext,
        operation: OperationId,
        side: usize,
    ) -> Option<Time> {
        let (own, mut passed) = (self.nodes[operation], operation);
        for _ in 0..cx.rng.log_uniform(params::TIME_SHIFTS.1) {
            let next = self.nodes[passed].neighbours[side];
            passed = self
                .nodes
                .get(next as usize)
                .filter(|it| it.is_live != 0)
                .map_or(passed, |_| OperationId(next));
        }
        let other = Some(self.nodes[passed]).filter(|_| passed != operation)?;
        self.relink(
            operation,
            if side == BEFORE {
                [other.neighbours[BEFORE], passed.0]
            } else {
                [passed.0, other.neighbours[AFTER]]
            },
        );
        let start = if side == BEFORE { other.start } else { other.start + other.span - own.span };
        let further = cx.rng.below(own.span as usize + 1) as Time;
        Some(match cx.rng.below(4) {
            0 => start.max(self.limit(cx.shop, operation, BEFORE)),
            1 => start.min(self.limit(cx.shop, operation, AFTER)),
            2 if side == BEFORE => start.saturating_sub(further),
            2 => start.saturating_add(further),
            _ => start,
        })
    }

    /// Gives an operation a start, or the first after it that is possible, and makes room. False if there is none.
    fn force(
        &mut self,
        shop: &Instance,
        operation: OperationId,
        start: Time,
        budget: Work,
    ) -> bool {
        let range = self.nodes[operation].range;
        self.set(operation, start.clamp(range[0], range[1]));
        if !self.push(shop, operation, BEFORE, budget) {
            // What is before it cannot give way, so it comes after that.
            (0..self.changed_count)
                .for_each(|at| self.set(self.changed[at], self.nodes[self.changed[at]].previous));
            self.changed[1..self.changed_count]
                .iter()
                .for_each(|&it| self.nodes[it].marks &= MOVED);
            self.changed_count = 1;
            let start = self.limit(shop, operation, BEFORE);
            if start > range[1] {
                return false;
            }
            self.set(operation, start);
        }
        self.push(shop, operation, AFTER, budget)
    }

    /// Tries one move on the model. Returns what it adds to the score, if that is within `tolerance`.
    fn attempt(
        &mut self,
        list: &OperationList,
        cx: &mut MoveContext,
        tolerance: Cost,
    ) -> Option<Cost> {
        let (shop, factor) = (cx.shop, cx.scoring.factor(Objective::EarlinessTardiness));
        let operation = list.list[list.live[0] + cx.rng.below(list.live().len())];
        let (own, side) = (self.nodes[operation], usize::from(cx.rng.coin()));
        self.work += 20;
        let start = if shop.is_sequence() || cx.rng.odds(params::TIME_SHIFTS.0) {
            let step = cx.rng.log_uniform(own.span as usize + 1) as Time;
            if side == BEFORE {
                own.start.saturating_sub(step)
            } else {
                own.start.saturating_add(step)
            }
        } else {
            self.pass_neighbours(cx, operation, side)?
        };
        (self.change, self.changed_count) = (0, 0);
        let budget = self.work + params::RETIMING_WORK[1] * list.live().len() as Work;
        let holds = self.force(shop, operation, start, budget);
        if holds
            && self.change.saturating_mul(factor)
                <= tolerance.saturating_add(cx.scoring.scale * params::SLIDING_MARGIN)
        {
            self.slide(shop, operation, own.neighbours, budget);
        }
        let has_changed = self.nodes[operation].neighbours != own.neighbours || self.change != 0;
        let added = Some(self.change.saturating_mul(factor))
            .filter(|&it| holds && has_changed && it <= tolerance);
        if added.is_none() {
            self.relink(operation, own.neighbours);
        }
        for &changed in &self.changed[..self.changed_count] {
            let node = &mut self.nodes[changed];
            (node.start, node.marks) = if added.is_some() {
                (node.start, MOVED)
            } else {
                (node.previous, node.marks & MOVED)
            };
        }
        added
    }

    /// Anneals the model until a batch of moves has passed, and makes them in the list's table.
    /// Returns how much they may add to its score.
    pub fn retime(
        &mut self,
        list: &mut OperationList,
        cx: &mut MoveContext,
        temperature: Cost,
    ) -> Option<Cost> {
        if self.is_stale {
            self.read(cx.shop, list);
        }
        let (live, mut accepted) = (list.live().len() as Work, 0);
        let [mut total, mut allowed]: [Cost; 2] = [0; 2];
        // The reading counts whether it was needed or not, since a restored search must read anew.
        self.work = 4 * live;
        while accepted < self.batch
            && self.work < 2 * params::PIECE + params::RETIMING_WORK[0] * live
        {
            let tolerance = cx.rng.tolerance(temperature);
            if let Some(added) = self.attempt(list, cx, tolerance) {
                total = total.saturating_add(added);
                (accepted, allowed) = (accepted + 1, total.max(tolerance));
            }
        }
        cx.work += self.work;
        self.is_stale = accepted > 0;
        (accepted > 0 && self.make(list, cx)).then_some(allowed)
    }

    /// Batches grow while the timetable bears the model out.
    pub fn adapt(&mut self, is_borne_out: bool) {
        self.batch = if is_borne_out {
            (self.batch + 1).min(params::LARGEST_BATCH)
        } else {
            self.batch.div_ceil(2)
        };
    }

    fn make(&mut self, list: &mut OperationList, cx: &mut MoveContext) -> bool {
        let moved = list.list[list.live()].iter().filter(|&&it| self.nodes[it].marks == MOVED);
        let count = self.changed.iter_mut().zip(moved).map(|(place, &it)| *place = it).count();
        let (shop, changed) = (cx.shop, &mut self.changed[..count]);
        let wish = |list: &mut OperationList, it: OperationId| {
            list.keep(shop, it);
            list.wishes[it].floor = [self.nodes[it].start, 0];
        };
        if shop.is_sequence() {
            let job = |at: usize| shop.network().operations[list.list[at]].job;
            let first = list
                .live()
                .find(|&at| self.nodes[list.list[at]].marks != 0)
                .unwrap_or(list.live[0]);
            let first = (list.live[0]..=first).find(|&at| job(at) == job(first)).unwrap_or(first);
            (first..list.live[1]).for_each(|at| wish(list, list.list[at]));
            return list.place_from(shop, first, NEVER, cx.budget);
        }
        cx.work += sort_nearly_sorted(changed, |it| (self.nodes[it].start, it));
        changed.iter().rev().for_each(|&it| list.table.remove(shop, it));
        for &operation in changed.iter() {
            wish(list, operation);
            if list.table.work() < cx.budget {
                list.place(shop, operation, true);
            }
        }
        list.table.work() < cx.budget
    }
}
