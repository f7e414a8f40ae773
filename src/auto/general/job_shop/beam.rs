//! Inserting the missing operations of one job into a list, by beam search.
//!
//! ```text
//! for each missing operation in turn, and each node kept for the one before
//!     try the operation on each of its machines, before each operation there that is still to come
//!     rank it by the job's estimated cost and by the delay to the rest, known only by its slack
//! keep the best few nodes
//! ```
//!
//! The other operations keep their times meanwhile, so a place costs constant time to try.

use bytemuck::{Pod, Zeroable};

use super::super::params::{self, BEAM_WIDTH, LEAD_TIME_FACTORS};
use super::super::surrogate::{Maxima, Score, Surrogate, score};
use super::slack::{GroupTimes, Slacks};
use super::subproblem::{Scheduled, Subproblem};
use crate::arena::Arena;
use crate::harmony::Rng;
use crate::problem::{Cost, Ids, JobId, ModeId, OperationId, Time, Work};
use crate::schedule::{Instance, MachineState, Placement, Task};

/// What the steps of a move share.
pub(super) struct InsertionContext<'c> {
    pub shop: &'c Instance<'c>,
    pub surrogate: &'c Surrogate,
    pub rng: &'c mut Rng,
    /// The work so far.
    pub work: Work,
}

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
    end: Time,
    /// Among the nodes of the level before.
    parent: u32,
}

pub(super) struct InsertionBeam<'a> {
    /// `[longest route + 1][BEAM_WIDTH]`, each level by rank.
    nodes: &'a mut [InsertionNode],
    slacks: Slacks<'a>,
    /// By machine: the place of its next operation after the subproblem's state.
    next_places: &'a mut [u32],
}

/// The search for the nodes of one level.
struct InsertionLevel<'l, 'c> {
    cx: &'l mut InsertionContext<'c>,
    slacks: &'l Slacks<'l>,
    list: &'l [Scheduled],
    /// The work at which the insertion gives up.
    limit: Work,
    /// Of the other jobs.
    maxima: Maxima,
    /// The time that the job will need after this operation.
    rest: Time,
    /// How far a tick of one machine's time is taken to delay all later jobs, in 4,096ths.
    machine_time_share: Score,
    /// What such a tick costs anyway, and what a tick of setup costs beyond that.
    machine_time_price: Score,
    setup_price: Score,
    /// Places behind a free gap are tried too.
    is_noisy: bool,
    /// The most that is added to a rank at random.
    noise: Score,
    /// The first `found` are the best so far.
    nodes: &'l mut [InsertionNode],
    found: usize,
}

/// The work of ranking a node.
const NODE_WORK: Work = 18;

impl<'a> InsertionBeam<'a> {
    pub fn carve(shop: &Instance, arena: &mut Arena<'a>) -> Self {
        Self {
            nodes: arena.table(shop.longest_route() + 1, BEAM_WIDTH),
            slacks: Slacks::carve(shop, arena),
            next_places: arena.take(shop.machines),
        }
    }

    /// The most work of an insertion among so many `operations`.
    pub fn most_work(&self, shop: &Instance, operations: usize) -> Work {
        let (levels, root) =
            (self.nodes.len() / BEAM_WIDTH, 5 * operations + 2 * (shop.jobs + shop.machines));
        params::beam_limit(levels, operations) + (root + 2 * operations) as Work + NODE_WORK
    }

    /// Inserts `operations` of `job`, for which `list` has room at its end, and returns the first place
    /// changed. The rest of the list has just been timed.
    pub fn insert(
        &mut self,
        cx: &mut InsertionContext,
        subproblem: &mut Subproblem,
        list: &mut [Scheduled],
        (job, operations): (JobId, Ids<OperationId>),
    ) -> Option<usize> {
        let mut end = list.len() - operations.len();
        self.search(cx, subproblem, &list[..end], job, operations.clone())?;
        let mut number = 0;
        for (level, operation) in operations.enumerate().rev() {
            let node = &self.nodes[(level + 1) * BEAM_WIDTH + number];
            let place = node.place as usize;
            list.copy_within(place..end, place + level + 1);
            list[place + level] = Scheduled::new(cx.shop, job, operation, node.mode);
            (number, end) = (node.parent as usize, place);
        }
        Some(end)
    }

    /// Fills a level for each operation. What cannot be known is weighed at random, so that no two
    /// insertions are alike.
    fn search(
        &mut self,
        cx: &mut InsertionContext,
        subproblem: &mut Subproblem,
        list: &[Scheduled],
        job: JobId,
        operations: Ids<OperationId>,
    ) -> Option<()> {
        let (shop, surrogate) = (cx.shop, cx.surrogate);
        let is_noisy = cx.rng.below(params::NOISY_INSERTIONS) == 0;
        let lead_time = cx.rng.between(LEAD_TIME_FACTORS[0], LEAD_TIME_FACTORS[1]) as Cost;
        let share = cx.rng.below(params::MACHINE_TIME_SHARE) / shop.machines;
        let maxima = subproblem.maxima(shop);
        let base_price = surrogate.scale / surrogate.time / params::BASE_PRICE_DIVISOR;
        self.make_root(cx, subproblem, list, job, &maxima);
        let allowance = params::beam_limit(operations.len(), list.len());
        let limit = cx.work + allowance;
        let least = |operation| Cost::from(shop.least_time(operation));
        let (mut rest, mut count) = (operations.clone().map(least).sum::<Cost>(), 1);
        for (depth, operation) in operations.clone().enumerate() {
            rest -= least(operation);
            let is_last = operations.ends_with(operation);
            let width = if is_last || cx.work > limit - allowance / 2 { 1 } else { BEAM_WIDTH };
            let (parents, nodes) = self.nodes[depth * BEAM_WIDTH..].split_at_mut(BEAM_WIDTH);
            let (parents, nodes) = (&parents[..count], &mut nodes[..width]);
            let first = parents.iter().fold(u32::MAX, |first, parent| first.min(parent.place));
            let tasks = shop.modes_of(operation).filter(|&mode| shop.can_run(job, mode));
            let mut level = InsertionLevel {
                cx,
                slacks: &self.slacks,
                list,
                limit,
                maxima,
                rest: (rest * lead_time / 16 + Cost::from(subproblem.tails[job]))
                    .min(Time::MAX.into()) as Time,
                machine_time_share: score(share as Cost),
                machine_time_price: score(if surrogate.is_timed() { base_price } else { 0 }),
                setup_price: score(surrogate.setup + base_price),
                is_noisy,
                noise: score(params::noise(surrogate.scale, is_noisy)),
                nodes,
                found: 0,
            };
            for task in tasks.map(|mode| Task::new(shop, job, mode)) {
                let machine = &mut subproblem.state.machines[task.machine];
                let next = &mut self.next_places[task.machine];
                level.pass(machine, next, first);
                for (number, parent) in parents.iter().enumerate() {
                    let parent = InsertionNode { parent: number as u32, ..*parent };
                    level.expand(&parent, depth > 0, &task, *machine, *next);
                    if level.cx.work > limit {
                        return None;
                    }
                }
            }
            count = Some(level.found).filter(|&found| found > 0)?;
        }
        Some(())
    }

    /// Makes the node that has no operation yet, and finds the slacks from its place on.
    fn make_root(
        &mut self,
        cx: &mut InsertionContext,
        subproblem: &mut Subproblem,
        list: &[Scheduled],
        job: JobId,
        maxima: &Maxima,
    ) {
        let (shop, end) = (cx.shop, subproblem.state.arrival(cx.shop, job));
        // The job's own operations stay in front, and so does any that is over when it arrives.
        let mut first = list.iter().rposition(|entry| entry.task.job == job).map_or(0, |at| at + 1);
        first += list[first..].iter().take_while(|entry| entry.placed.end <= end).count();
        self.slacks.fill((shop, cx.surrogate), subproblem, (list, first), maxima, self.next_places);
        subproblem.seek(shop, &list[..first]);
        self.nodes[0] = InsertionNode { place: first as u32, end, ..InsertionNode::zeroed() };
        cx.work +=
            (5 * list.len() - 4 * first + 2 * subproblem.jobs().len() + 2 * shop.machines) as Work;
    }
}

impl InsertionLevel<'_, '_> {
    /// Lets `machine`, which goes on at the place `next`, do its operations before `place`.
    #[cfg_attr(not(small), inline(always))]
    fn pass(&mut self, machine: &mut MachineState, next: &mut u32, place: u32) {
        while *next < place {
            let Scheduled { task, placed, .. } = &self.list[*next as usize];
            machine.occupy(task, placed);
            (*next, self.cx.work) = (self.slacks.rows[*next as usize].next, self.cx.work + 2);
        }
    }

    /// Tries `task` at every worthwhile place after `parent`. Its `machine` goes on at the place `next`.
    #[inline(never)]
    fn expand(
        &mut self,
        parent: &InsertionNode,
        has_mode: bool,
        task: &Task,
        mut machine: MachineState,
        mut next: u32,
    ) {
        self.pass(&mut machine, &mut next, parent.place);
        if has_mode && self.cx.shop.machine(parent.mode) == task.machine {
            let end = parent.end;
            machine.occupy(task, &Placement { setup: 0, start: end, end, open_until: end });
        }
        let mut place = parent.place;
        while self.cx.work <= self.limit
            && self.try_child(parent, task, &machine, place, next as usize)
        {
            place = next + 1;
            self.pass(&mut machine, &mut next, place);
        }
    }

    /// Ranks the node that does `task` next on `machine`, and returns whether a later place there could
    /// be better.
    #[cfg_attr(not(small), inline(always))]
    fn try_child(
        &mut self,
        parent: &InsertionNode,
        task: &Task,
        machine: &MachineState,
        place: u32,
        next_place: usize,
    ) -> bool {
        let InsertionContext { shop, surrogate, .. } = *self.cx;
        let next = self.list.get(next_place);
        if next.is_some_and(|next| next.placed.end <= parent.end) {
            return true;
        }
        self.cx.work += NODE_WORK;
        let Some(placed) = machine.earliest(shop, task, parent.end) else { return next.is_some() };
        let (end, mut maxima) = (placed.end.saturating_add(self.rest), self.maxima);
        maxima.add(shop, task.job, end);
        let own = surrogate.job_cost(shop, task.job, end) + surrogate.max_cost(&maxima);
        let worst =
            if self.found < self.nodes.len() { Cost::MAX } else { self.nodes[self.found - 1].rank };
        let later = self.slacks.rows[place as usize].later_weight * self.machine_time_share;
        let price = (later >> 12) + self.machine_time_price;
        if (own + parent.delay_cost + parent.machine_time_cost + price * score(task.time)).0
            >= worst
        {
            return false;
        }
        let mut node = InsertionNode { place, mode: task.mode, end: placed.end, ..*parent };
        let mut setups = score(placed.setup);
        if let Some(next) = next {
            let mut machine = *machine;
            machine.occupy(task, &placed);
            let Some(pushed) = machine.earliest(shop, &next.task, 0) else { return true };
            let delay_cost = self.slacks.push(&mut node.delays, next_place, pushed.start);
            node.delay_cost = (delay_cost >> 4) * score(params::DELAY_WEIGHT);
            setups += score(pushed.setup - next.placed.setup);
        }
        node.machine_time_cost += price * (score(task.time) + setups) + self.setup_price * setups;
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
        let adds_setups = surrogate.setup > 0 && setups.0 > 0;
        next.is_some() && (node.delay_cost != parent.delay_cost || adds_setups || self.is_noisy)
    }
}
