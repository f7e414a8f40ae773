//! Inserting the missing operations of one job into a list, by beam search.
//!
//! ```text
//! for each missing operation in turn, and each node kept for the one before
//!     go along the list, timing it, so that the job meets the queues that it has itself held up
//!     try the operation on each of its machines, before each operation there that is still to come
//!     rank it by the job's estimated cost and by the delay to the rest, known only by its slack
//! keep the best few nodes
//! ```

use bytemuck::{Pod, Zeroable};

use super::super::params::{self, BEAM_WIDTH};
use super::super::surrogate::{Maxima, Score, score};
use super::slack::{GroupTimes, Slacks};
use super::states::{InsertionContext, ListCursor, SCRATCH, Scheduled, ShopStates};
use crate::arena::Arena;
use crate::problem::{Cost, MachineId, ModeId, OperationId, Time, Work};
use crate::schedule::{Instance, Task};

const CLOSED: ModeId = ModeId(u32::MAX);

/// The places and modes of the job's operations up to one of them.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct InsertionNode {
    /// Of the other jobs, and what they cost.
    delays: GroupTimes,
    delay_cost: Score,
    machine_time_cost: Score,
    /// Both, with an estimate of the job's own cost.
    rank: Cost,
    /// The operation goes before the one at this place, in this mode.
    place: u32,
    mode: ModeId,
    /// Among the nodes of the level before.
    parent: u64,
}

pub(super) struct InsertionBeam<'a> {
    /// After [`SCRATCH`], one for each node of this level and the next.
    pub states: ShopStates<'a>,
    /// `[longest route + 1][BEAM_WIDTH]`, each level by rank.
    nodes: &'a mut [InsertionNode],
    /// For each machine, the operation's mode on it while later places there are worth trying.
    open: &'a mut [ModeId],
    slacks: Slacks<'a>,
}

/// The search for the nodes of one level.
struct InsertionLevel<'l, 'c> {
    cx: &'l mut InsertionContext<'c>,
    slacks: &'l Slacks<'l>,
    list: &'l [Scheduled],
    /// The node that is being expanded, with its own number as its `parent`.
    parent: InsertionNode,
    /// The time that the job will need after this operation, and what a tick sooner is worth anyway.
    rest: Time,
    completion_weight: Score,
    /// How far a tick of one machine's time is taken to delay all later jobs, in 4,096ths.
    machine_time_price: Score,
    /// Places behind a free gap are tried too.
    is_noisy: bool,
    /// The most that is added to a rank at random.
    noise: Score,
    /// The first `found` are the best so far.
    nodes: &'l mut [InsertionNode],
    found: usize,
}

fn state_of(level: usize, node: usize) -> usize {
    SCRATCH + 1 + level % 2 * BEAM_WIDTH + node
}

impl<'a> InsertionBeam<'a> {
    pub fn carve(shop: &Instance, arena: &mut Arena<'a>) -> Self {
        let states = ShopStates::carve(shop, SCRATCH + 1 + 2 * BEAM_WIDTH, arena);
        let nodes = arena.table(shop.longest_route() + 1, BEAM_WIDTH);
        Self { states, nodes, open: arena.take(shop.machines), slacks: Slacks::carve(shop, arena) }
    }

    /// The most by which an insertion can overrun its context's limit.
    pub fn overrun(shop: &Instance) -> Work {
        let (operations, modes) = (shop.operation_count() as Work, shop.times.len() as Work);
        let each_node = 24 * operations + 20 * modes + Self::copy_work(shop);
        let root = 6 * operations + (2 * shop.jobs + 8 * shop.machines) as Work;
        root + BEAM_WIDTH as Work * each_node
    }

    fn copy_work(shop: &Instance) -> Work {
        (shop.machines + shop.jobs / 4 + 16) as Work
    }

    /// Inserts the missing operations of the context's job, for which `list` has room at its end, and
    /// returns the first place changed. The rest of the list has just been timed.
    pub fn insert(&mut self, cx: &mut InsertionContext, list: &mut [Scheduled]) -> Option<usize> {
        let mut end = list.len() - cx.missing;
        self.search(cx, &list[..end])?;
        let mut number = 0;
        for (level, operation) in cx.operations().enumerate().rev() {
            let node = &self.nodes[(level + 1) * BEAM_WIDTH + number];
            let place = node.place as usize;
            list.copy_within(place..end, place + level + 1);
            list[place + level] = Scheduled::new(cx.shop, cx.job, operation, node.mode);
            (number, end) = (node.parent as usize, place);
        }
        Some(end)
    }

    /// Fills a level for each missing operation. What cannot be known is weighed at random, so that no
    /// two insertions are alike.
    fn search(&mut self, cx: &mut InsertionContext, list: &[Scheduled]) -> Option<()> {
        let (shop, surrogate, operations) = (cx.shop, cx.surrogate, cx.operations());
        let is_noisy = cx.rng.below(params::NOISY_INSERTIONS) == 0;
        let (shortest, longest) = params::LEAD_TIME_FACTORS;
        let lead_time = cx.rng.between(shortest, longest) as Cost;
        let price = cx.rng.below(params::MACHINE_TIME_PRICE) / shop.machines;
        self.make_root(cx, list);
        let states = &mut self.states;
        let least = |operation| Cost::from(shop.least_time(operation));
        let (mut rest, mut count) = (operations.clone().map(least).sum::<Cost>(), 1);
        for (depth, operation) in operations.clone().enumerate() {
            rest -= least(operation);
            let is_last = operations.ends_with(operation);
            let width = if is_last || cx.work > cx.limit / 2 { 1 } else { BEAM_WIDTH };
            let urgency = if is_last {
                0
            } else {
                surrogate.scale / params::URGENCY_DIVISOR / surrogate.time
            };
            let (parents, nodes) = self.nodes[depth * BEAM_WIDTH..].split_at_mut(BEAM_WIDTH);
            let mut level = InsertionLevel {
                cx,
                slacks: &self.slacks,
                list,
                parent: InsertionNode::zeroed(),
                rest: (rest * lead_time / 16).min(Time::MAX.into()) as Time,
                completion_weight: score(urgency),
                machine_time_price: score(price as Cost),
                is_noisy,
                noise: score(params::noise(surrogate.scale, is_noisy)),
                nodes: &mut nodes[..width],
                found: 0,
            };
            for (number, parent) in parents[..count].iter().enumerate() {
                level.parent = InsertionNode { parent: number as u64, ..*parent };
                level.expand(states.copy(state_of(depth, number), SCRATCH), self.open, operation);
            }
            count = level.found;
            for (number, node) in nodes[..count].iter().enumerate().filter(|_| !is_last) {
                let (parent, from) = (node.parent as usize, parents[node.parent as usize].place);
                let mut cursor = states.copy(state_of(depth, parent), state_of(depth + 1, number));
                for place in (from..node.place).map(|place| place as usize) {
                    pass(shop, &mut cursor, &list[place].task, self.slacks.rows[place].next)?;
                }
                cursor.0.place(shop, &Task::new(shop, cx.job, node.mode))?;
                cx.work += 2 * Work::from(node.place - from) + Self::copy_work(shop);
            }
            if count == 0 || cx.work > cx.limit {
                return None;
            }
        }
        Some(())
    }

    /// Makes the node that has no operation yet, and finds the slacks from its place on.
    fn make_root(&mut self, cx: &mut InsertionContext, list: &[Scheduled]) {
        let (shop, job, (state, _)) = (cx.shop, cx.job, self.states.get(SCRATCH));
        let arrival = state.arrival(shop, job);
        cx.maxima = Maxima::of(shop, state.job_ends);
        // The job's own operations stay in front, and so does any that is over when it arrives.
        let mut first = list.iter().rposition(|entry| entry.task.job == job).map_or(0, |at| at + 1);
        first += list[first..].iter().take_while(|entry| entry.placed.end <= arrival).count();
        self.slacks.fill(cx, list, first, state.job_ends);
        let (_, next_places) = self.states.seek(shop, state_of(0, 0), &list[..first]);
        next_places.copy_from_slice(self.slacks.first_on_machine);
        self.nodes[0] = InsertionNode { place: first as u32, ..InsertionNode::zeroed() };
        self.open.fill(CLOSED);
        cx.work += (5 * list.len() - 4 * first + 2 * shop.jobs + 8 * shop.machines) as Work;
    }
}

/// Advances `cursor` past `task`, whose machine goes on at the place `next`, and returns that machine.
#[cfg_attr(not(small), inline(always))]
fn pass(shop: &Instance, cursor: &mut ListCursor, task: &Task, next: u32) -> Option<MachineId> {
    let (state, next_places) = cursor;
    state.place(shop, task)?;
    next_places[task.machine] = next;
    Some(task.machine)
}

impl InsertionLevel<'_, '_> {
    /// Tries `operation` at every worthwhile place after the parent, at which `cursor` stands.
    fn expand(&mut self, mut cursor: ListCursor, open: &mut [ModeId], operation: OperationId) {
        let (shop, list, slacks) = (self.cx.shop, self.list, self.slacks);
        let (mut place, mut count) = (self.parent.place as usize, 0);
        for mode in shop.modes_of(operation) {
            if shop.can_run(self.cx.job, mode) && self.try_child(&cursor, place, mode) {
                (open[shop.machine(mode)], count) = (mode, count + 1);
            }
        }
        while count > 0 && place < list.len() {
            let (task, next) = (&list[place].task, slacks.rows[place].next);
            let Some(machine) = pass(shop, &mut cursor, task, next) else { break };
            place += 1;
            if open[machine] != CLOSED && !self.try_child(&cursor, place, open[machine]) {
                (open[machine], count) = (CLOSED, count - 1);
            }
        }
        shop.modes_of(operation).for_each(|mode| open[shop.machine(mode)] = CLOSED);
        self.cx.work += 2 * (place as Work - Work::from(self.parent.place));
    }

    /// Ranks the node that does `mode` next on its machine, and returns whether a later place there
    /// could be better.
    #[inline(never)]
    fn try_child(&mut self, (state, next_places): &ListCursor, place: usize, mode: ModeId) -> bool {
        let InsertionContext { shop, surrogate, job, .. } = *self.cx;
        let (task, parent) = (Task::new(shop, job, mode), &self.parent);
        let next_place = next_places[task.machine] as usize;
        let next = self.list.get(next_place);
        self.cx.work += 4;
        if next.is_some_and(|next| next.placed.end <= state.arrival(shop, job)) {
            return true;
        }
        self.cx.work += 16;
        let Some(placed) = state.earliest(shop, &task) else { return next.is_some() };
        let (end, mut maxima) = (placed.end.saturating_add(self.rest), self.cx.maxima);
        maxima.add(shop, job, end);
        let own = surrogate.job_cost(shop, job, end)
            + surrogate.max_cost(&maxima)
            + self.completion_weight * score(end);
        let worst =
            if self.found < self.nodes.len() { Cost::MAX } else { self.nodes[self.found - 1].rank };
        if (own + parent.delay_cost + parent.machine_time_cost).0 >= worst {
            return false;
        }
        let mut node = InsertionNode { place: place as u32, mode, ..*parent };
        let mut setups = score(placed.setup);
        if let Some(next) = next {
            let mut machine = state.machines[task.machine];
            machine.occupy(&task, &placed);
            let Some(pushed) = machine.earliest(shop, &next.task, 0) else { return true };
            node.delay_cost = self.slacks.push(&mut node.delays, next_place, pushed.start);
            setups += score(pushed.setup - next.placed.setup);
        }
        let price = self.slacks.rows[place].later_weight * self.machine_time_price;
        let setup_cost = score(surrogate.setup) * setups;
        node.machine_time_cost += ((price * (score(task.time) + setups)) >> 12) + setup_cost;
        let noise = (self.noise * score(self.cx.rng.bits() >> 24)) >> 8;
        node.rank = (own + node.delay_cost + node.machine_time_cost + noise).0;
        if node.rank < worst {
            self.found = (self.found + 1).min(self.nodes.len());
            let mut at = self.found - 1;
            while at > 0 && self.nodes[at - 1].rank > node.rank {
                (self.nodes[at], at) = (self.nodes[at - 1], at - 1);
            }
            self.nodes[at] = node;
        }
        next.is_some()
            && (node.delay_cost != parent.delay_cost || setup_cost.0 > 0 || self.is_noisy)
    }
}
