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
use super::super::surrogate::{Maxima, Score, Surrogate, score};
use super::slack::{GroupTimes, Slacks};
use super::states::{SCRATCH, Scheduled, ShopStates};
use crate::arena::Arena;
use crate::harmony::Rng;
use crate::problem::{Cost, Ids, JobId, MachineId, ModeId, OperationId, Time, Work};
use crate::schedule::{Instance, ShopState, Task};

/// One shop state for each beam node of this level and the next.
pub(super) const STATES: usize = SCRATCH + 1 + 2 * BEAM_WIDTH;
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

/// What the insertions of one move share.
pub(super) struct InsertionContext<'c> {
    pub shop: &'c Instance<'c>,
    pub surrogate: &'c Surrogate,
    pub rng: &'c mut Rng,
    /// The work so far. The beam narrows at half of the limit, and gives up beyond it.
    pub work: Work,
    pub limit: Work,
}

pub(super) struct InsertionBeam<'a> {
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
    maxima: Maxima,
    job: JobId,
    /// The time that the job will need after this operation, and what a tick sooner is worth anyway.
    rest: Time,
    completion_weight: Score,
    /// How far a tick of one machine's time is taken to delay all later jobs, in 4,096ths.
    machine_time_price: Score,
    /// Any node has its chance, even one that passes a free gap.
    is_noisy: bool,
    /// The most that chance adds to a rank.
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
        let longest = shop.job_ids().map(|job| shop.operations_of(job).len()).fold(0, usize::max);
        let (nodes, open) = (arena.table(longest + 1, BEAM_WIDTH), arena.take(shop.machines));
        Self { nodes, open, slacks: Slacks::carve(shop, arena) }
    }

    /// The most by which an insertion can overrun its context's limit.
    pub fn overrun(shop: &Instance) -> Work {
        let (operations, modes) = (shop.operation_count() as Work, shop.times.len() as Work);
        let each_node = 24 * operations + 20 * modes + Self::copy_work(shop);
        6 * operations
            + (2 * shop.jobs + 8 * shop.machines) as Work
            + BEAM_WIDTH as Work * each_node
    }

    fn copy_work(shop: &Instance) -> Work {
        (shop.machines + shop.jobs / 4 + 16) as Work
    }

    /// Inserts the last `missing` operations of `job`, for which `list` has room at its end, and
    /// returns the first place changed. The rest of the list has just been timed.
    pub fn insert(
        &mut self,
        cx: &mut InsertionContext,
        states: &mut ShopStates,
        list: &mut [Scheduled],
        job: JobId,
        missing: usize,
    ) -> Option<usize> {
        let (shop, mut end) = (cx.shop, list.len() - missing);
        let last = shop.operations_of(job).indices().end;
        let operations = Ids::new(last - missing..last);
        self.search(cx, states, &list[..end], job, operations.clone())?;
        let mut number = 0;
        for (level, operation) in operations.enumerate().rev() {
            let node = &self.nodes[(level + 1) * BEAM_WIDTH + number];
            let place = node.place as usize;
            list.copy_within(place..end, place + level + 1);
            list[place + level] = Scheduled::new(shop, job, operation, node.mode);
            (number, end) = (node.parent as usize, place);
        }
        Some(end)
    }

    /// Fills a level for each of `operations`. What cannot be known is weighed at random, so that no
    /// two insertions are alike.
    fn search(
        &mut self,
        cx: &mut InsertionContext,
        states: &mut ShopStates,
        list: &[Scheduled],
        job: JobId,
        operations: Ids<OperationId>,
    ) -> Option<()> {
        let (shop, surrogate, is_noisy) =
            (cx.shop, cx.surrogate, cx.rng.below(params::NOISY_INSERTIONS) == 0);
        let lead_time =
            cx.rng.between(params::LEAD_TIME_FACTORS.0, params::LEAD_TIME_FACTORS.1) as Cost;
        let machine_time_price =
            score((cx.rng.below(params::MACHINE_TIME_PRICE) / shop.machines) as Cost);
        let maxima = self.make_root(cx, states, list, job);
        let least = |operation| Cost::from(shop.least_time(operation));
        let (mut rest, mut count) = (operations.clone().map(least).sum::<Cost>(), 1);
        for (depth, operation) in operations.clone().enumerate() {
            rest -= least(operation);
            let is_last = operations.ends_with(operation);
            let width = if is_last || cx.work > cx.limit / 2 { 1 } else { BEAM_WIDTH };
            let (parents, nodes) = self.nodes[depth * BEAM_WIDTH..].split_at_mut(BEAM_WIDTH);
            let mut level = InsertionLevel {
                cx,
                slacks: &self.slacks,
                list,
                maxima,
                job,
                rest: (rest * lead_time / 16).min(Time::MAX.into()) as Time,
                completion_weight: score(if is_last {
                    0
                } else {
                    surrogate.scale / 8 / surrogate.time
                }),
                machine_time_price,
                is_noisy,
                noise: score(if is_noisy { 8 * surrogate.scale } else { surrogate.scale / 6 }),
                nodes: &mut nodes[..width],
                found: 0,
            };
            for (number, parent) in parents[..count].iter().enumerate() {
                let parent = InsertionNode { parent: number as u64, ..*parent };
                level.expand(
                    states.copy(state_of(depth, number), SCRATCH),
                    self.open,
                    operation,
                    &parent,
                );
            }
            count = level.found;
            for (number, node) in nodes[..count].iter().enumerate().filter(|_| !is_last) {
                let (parent, from) = (node.parent as usize, parents[node.parent as usize].place);
                let mut state = states.copy(state_of(depth, parent), state_of(depth + 1, number));
                for place in from..node.place {
                    pass(shop, &mut state, list, &self.slacks, place as usize)?;
                }
                state.0.place(shop, &Task::new(shop, job, node.mode))?;
                cx.work += 2 * Work::from(node.place - from) + Self::copy_work(shop);
            }
            if count == 0 || cx.work > cx.limit {
                return None;
            }
        }
        Some(())
    }

    /// Makes the node that has no operation yet, and finds the slacks from its place on.
    fn make_root(
        &mut self,
        cx: &mut InsertionContext,
        states: &mut ShopStates,
        list: &[Scheduled],
        job: JobId,
    ) -> Maxima {
        let (shop, (state, _)) = (cx.shop, states.get(SCRATCH));
        let (maxima, arrival) = (Maxima::of(shop, state.job_ends), state.arrival(shop, job));
        // The job's own operations stay in front, and so does any that is over when it arrives.
        let mut first =
            list.iter().rposition(|entry| entry.task.job == job).map_or(0, |place| place + 1);
        first += list[first..].iter().take_while(|entry| entry.placed.end <= arrival).count();
        self.slacks.compute(shop, cx.surrogate, list, first, state.job_ends, &maxima);
        let (_, next_places) = states.seek(shop, state_of(0, 0), &list[..first]);
        next_places.copy_from_slice(self.slacks.first_on_machine);
        self.nodes[0] = InsertionNode { place: first as u32, ..InsertionNode::zeroed() };
        self.open.fill(CLOSED);
        cx.work += (5 * list.len() - 4 * first + 2 * shop.jobs + 8 * shop.machines) as Work;
        maxima
    }
}

/// A shop state, and the place of each machine's next operation.
type ListCursor<'s> = (ShopState<'s>, &'s mut [u32]);

/// Advances a cursor past the operation at `place`, and returns its machine.
#[cfg_attr(not(small), inline(always))]
fn pass(
    shop: &Instance,
    (state, next_places): &mut ListCursor,
    list: &[Scheduled],
    slacks: &Slacks,
    place: usize,
) -> Option<MachineId> {
    let task = &list[place].task;
    state.place(shop, task)?;
    next_places[task.machine] = slacks.rows[place].next;
    Some(task.machine)
}

impl InsertionLevel<'_, '_> {
    /// Tries `operation` at every worthwhile place after `parent`, at which `cursor` stands.
    fn expand(
        &mut self,
        mut cursor: ListCursor,
        open: &mut [ModeId],
        operation: OperationId,
        parent: &InsertionNode,
    ) {
        let (shop, list, slacks) = (self.cx.shop, self.list, self.slacks);
        let (mut place, mut count) = (parent.place as usize, 0);
        for mode in shop.modes_of(operation) {
            if shop.can_run(self.job, mode) && self.try_child(&cursor, parent, place, mode) {
                (open[shop.machine(mode)], count) = (mode, count + 1);
            }
        }
        while count > 0 && place < list.len() {
            let Some(machine) = pass(shop, &mut cursor, list, slacks, place) else { break };
            place += 1;
            if open[machine] != CLOSED && !self.try_child(&cursor, parent, place, open[machine]) {
                (open[machine], count) = (CLOSED, count - 1);
            }
        }
        shop.modes_of(operation).for_each(|mode| open[shop.machine(mode)] = CLOSED);
        self.cx.work += 2 * (place as Work - Work::from(parent.place));
    }

    /// Ranks the node that does `mode` next on its machine, and returns whether a later place there
    /// could be better.
    #[inline(never)]
    fn try_child(
        &mut self,
        (state, next_places): &ListCursor,
        parent: &InsertionNode,
        place: usize,
        mode: ModeId,
    ) -> bool {
        let (shop, surrogate, job) = (self.cx.shop, self.cx.surrogate, self.job);
        let task = Task::new(shop, job, mode);
        let next_place = next_places[task.machine] as usize;
        let next = self.list.get(next_place);
        self.cx.work += 4;
        if next.is_some_and(|next| next.placed.end <= state.arrival(shop, job)) {
            return true;
        }
        self.cx.work += 16;
        let Some(placed) = state.earliest(shop, &task) else { return next.is_some() };
        let (end, mut maxima) = (placed.end.saturating_add(self.rest), self.maxima);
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
