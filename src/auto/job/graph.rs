//! A schedule as a disjunctive graph, with its heads and tails kept up to date from move to move.
//!
//! Each machine's operations form a circular list through its sentinel, and all operations are kept
//! in one topological order. A move disturbs only a window of that order, so heads are recomputed
//! from the window on, and tails from the window back: about one pass in all, with no branch in it.
//!
//! Heads and tails are symmetric, so most code is written once, for a *side*.

use core::cell::Cell;

use super::routes::{JobRoutes, Ticks, arrival, first_machine_node, node_of};
use super::rules::GraphRules;
use crate::arena::Arena;
use crate::harmony::Note;
use crate::persist::persist;
use crate::problem::{JobId, MachineId, Work};
use crate::schedule::{BACKWARD, FORWARD, Feature, Instance};

/// The side of an operation on which its predecessors lie.
pub(super) const BEFORE: usize = FORWARD;
/// The side of its successors.
pub(super) const AFTER: usize = BACKWARD;

#[cfg_attr(not(small), inline(always))]
pub(super) fn job_neighbour(side: usize, node: usize) -> usize {
    if side == BEFORE { node - 1 } else { node + 1 }
}

/// Arrays are by node, unless they say otherwise.
pub(super) struct DisjunctiveGraph<'a> {
    pub routes: JobRoutes<'a>,
    pub rules: GraphRules<'a>,
    pub time: &'a mut [Ticks],
    /// For each side, the neighbour on the machine.
    pub link: [&'a mut [u32]; 2],
    /// For each side, the longest path from there through the node's own time: its end, and its
    /// time plus its tail. A sentinel's end is the next job's release, or when its machine is ready.
    pub longest: [&'a mut [Ticks]; 2],
    /// The nodes of the operations that have not started, in topological order.
    order: &'a mut [u32],
    /// The index in `order`.
    position: &'a mut [u32],
    /// By operation; empty if there is no choice.
    pub choices: &'a mut [Note],
    /// Scratch: the nodes that move in `order` together with the moved one.
    carried: &'a mut [u32],
    /// The first of the machines' sentinels, which are the last nodes.
    pub first_machine: usize,
    pub makespan: Ticks,
    /// An operation that ends at the makespan.
    pub last: usize,
}
persist!(struct DisjunctiveGraph<'_> { rules, time, link, longest, order, position, choices, makespan, last } skip { routes, carried, first_machine });

/// In `position`, during a move: the node is among the `carried`.
const CARRIED: u32 = 1 << 31;
/// The work of a move in the smallest shop.
const MOVE_OVERHEAD: Work = 64;

impl<'a> DisjunctiveGraph<'a> {
    pub fn carve(shop: &Instance, compact: bool, arena: &mut Arena<'a>) -> Self {
        let nodes = first_machine_node(shop) + shop.machines;
        Self {
            routes: JobRoutes::carve(shop, arena),
            rules: GraphRules::carve(shop, nodes, compact, arena),
            time: arena.take(nodes),
            link: [arena.take(nodes), arena.take(nodes)],
            longest: [arena.take(nodes), arena.take(nodes)],
            order: arena.take(shop.open_operations()),
            position: arena.take(nodes),
            carried: arena.take(shop.operation_count()),
            choices: arena.take(shop.note_count() - shop.order_length()),
            first_machine: first_machine_node(shop),
            makespan: 0,
            last: 0,
        }
    }

    pub fn prepare(&mut self, shop: &Instance) {
        self.rules.working.prepare(shop);
        self.routes.prepare(shop, &self.rules.working);
        for job in shop.job_ids() {
            let (arrival, open) = arrival(shop, &self.rules.working, job);
            self.longest[BEFORE][open.indices().start + job.index()] = arrival;
            let release = self.rules.working.of(shop.release(job)) as Ticks;
            if self.rules.exist() {
                open.for_each(|operation| self.rules.set_release(node_of(job, operation), release));
            }
        }
        for machine in shop.machine_ids() {
            self.longest[BEFORE][self.sentinel(machine)] =
                self.rules.working.ready(shop, machine) as Ticks;
        }
    }

    /// The work of one pass over the graph.
    pub fn size(&self) -> Work {
        self.time.len() as Work
    }

    #[inline]
    pub fn sentinel(&self, machine: MachineId) -> usize {
        self.first_machine + machine.index()
    }

    /// A gap is in no machine's list, so its links stay 0.
    #[inline]
    pub fn is_operation(&self, node: usize) -> bool {
        node < self.first_machine && self.link[BEFORE][node] != 0
    }

    /// The nodes on `machine`, in their order.
    pub fn nodes_on(&self, machine: MachineId) -> impl Iterator<Item = usize> {
        let next = |&node: &usize| Some(self.link[AFTER][node] as usize);
        let nodes = core::iter::successors(Some(self.sentinel(machine)), next);
        nodes.skip(1).take_while(|&node| node < self.first_machine)
    }

    pub fn machine_of(&self, shop: &Instance, node: usize) -> MachineId {
        let operation = self.routes.operation(node);
        let choice = self.choices.get(operation.index()).map_or(0, |&choice| choice.into());
        shop.machine(shop.modes_of(operation).at(choice))
    }

    /// It needs rules.
    #[inline(always)]
    pub fn setup_before(&self, node: usize) -> Ticks {
        self.rules.approaches[BEFORE][node].setup
    }

    /// The job of `node`, unless it is a machine's sentinel.
    #[inline(always)]
    pub fn job(&self, node: usize) -> Option<JobId> {
        self.routes.job.get(node).copied()
    }

    /// Loads the schedule that `notes` stand for, and returns the work.
    pub fn load(&mut self, shop: &Instance, notes: &[Note]) -> Work {
        let (order, choices) = notes.split_at(shop.order_length());
        self.choices.copy_from_slice(choices);
        for sentinel in self.first_machine..self.time.len() {
            join(&mut self.link, sentinel, sentinel);
        }
        let is_open =
            |&(_, it): &_| !shop.has_ruled(Feature::Started) || shop.started(it).is_none();
        for (position, (job, operation)) in
            self.routes.decode(shop, order).filter(is_open).enumerate()
        {
            let (node, mode) = (node_of(job, operation), shop.mode_in(notes, operation));
            (self.order[position], self.position[node]) = (node as u32, position as u32);
            self.time[node] = shop.times[mode] as Ticks;
            let last = self.link[BEFORE][self.first_machine + shop.machine(mode).index()];
            link_after(&mut self.link, node, last as usize);
            if self.rules.exist() {
                self.rules.assign(node, shop.machine(mode));
            }
        }
        if self.rules.exist() {
            for position in 0..self.order.len() {
                let node = self.order[position] as usize;
                self.set_up(
                    shop,
                    self.rules.machine[node],
                    [self.link[BEFORE][node] as usize, node],
                );
                self.rules.approaches[AFTER][node].setup = 0;
            }
        }
        self.retime(0, self.order.len() - 1, 0);
        5 * self.size() + 3 * self.rules_work()
    }

    /// Counts the tails back from just below the present makespan, and returns the work.
    pub fn aim_lower(&mut self) -> Work {
        if !self.rules.working.has_closures() {
            return 0;
        }
        self.rules.target = self.makespan.saturating_sub(1);
        self.sweep_under_rules(self.order.len(), self.order.len() - 1);
        self.rules_work()
    }

    /// What the rules add to the work of a pass.
    fn rules_work(&self) -> Work {
        if self.rules.exist() { self.size() } else { 0 }
    }

    /// Notes the setup between two neighbours on `machine`.
    fn set_up(&mut self, shop: &Instance, machine: MachineId, [first, second]: [usize; 2]) {
        let setup = self.rules.setup(shop, machine, [self.job(first), self.job(second)]);
        self.rules.approaches[AFTER][first].setup = setup;
        self.rules.approaches[BEFORE][second].setup = setup;
    }

    /// Writes the schedule as notes, and returns the work.
    pub fn save(&self, shop: &Instance, notes: &mut [Note]) -> Work {
        let mut jobs = self.order.iter().map(|&node| self.routes.job[node as usize]);
        if shop.has_ruled(Feature::Started) {
            shop.fill_after_started(notes, &mut jobs);
        } else {
            notes.iter_mut().zip(jobs).for_each(|(note, job)| *note = job.0);
        }
        notes[shop.order_length()..].copy_from_slice(self.choices);
        self.size() / 2
    }

    /// Puts `node` right after `anchor`, on the machine of its mode, and returns the work. The caller
    /// knows that this makes no cycle. `tie_bits` breaks ties among operations that end last.
    pub fn move_after(
        &mut self,
        shop: &Instance,
        node: usize,
        anchor: usize,
        tie_bits: u32,
    ) -> Work {
        let (before, after) = (self.link[BEFORE][node] as usize, self.link[AFTER][node] as usize);
        join(&mut self.link, before, after);
        link_after(&mut self.link, node, anchor);
        if self.rules.exist() {
            let machine = self.machine_of(shop, node);
            self.set_up(shop, self.rules.machine[node], [before, after]);
            self.rules.assign(node, machine);
            self.set_up(shop, machine, [anchor, node]);
            self.set_up(shop, machine, [node, self.link[AFTER][node] as usize]);
        }
        let (next, own) = (self.link[AFTER][node] as usize, self.position[node] as usize);
        let (mut low, mut high) = (own, own);
        if anchor < self.first_machine && self.position[anchor] as usize > own {
            high = self.position[anchor] as usize;
            self.carry::<AFTER>(own, high - own);
        } else if next < self.first_machine && (self.position[next] as usize) < own {
            low = self.position[next] as usize;
            self.carry::<BEFORE>(own, own - low);
        }
        self.retime(low, high, tie_bits);
        MOVE_OVERHEAD + (self.size() + self.rules_work()) / 2 + 2 * (high - low) as Work
    }

    /// The most work of a [`move_after`](Self::move_after), with all that follows it.
    pub fn move_work(&self) -> Work {
        MOVE_OVERHEAD + 3 * self.size() + 2 * self.rules_work()
    }

    /// The same for a [`load`](Self::load).
    pub fn load_work(&self) -> Work {
        5 * self.size() + 4 * self.rules_work()
    }

    /// Repairs the order: the node at `from` passes the `span` nodes on its `SIDE`, and carries along
    /// those of them that must stay on that side of it.
    fn carry<const SIDE: usize>(&mut self, from: usize, span: usize) {
        let at = |steps: usize| if SIDE == AFTER { from + steps } else { from - steps };
        let (order, position) = (&mut *self.order, &mut *self.position);
        let (link, carried) = (&self.link[1 - SIDE][..position.len()], &mut *self.carried);
        carried[0] = order[from];
        position[order[from] as usize] = CARRIED;
        let mut count = 1;
        for steps in 1..span + 1 {
            let (node, free) = (order[at(steps)] as usize, at(steps - count));
            let mark =
                (position[job_neighbour(1 - SIDE, node)] | position[link[node] as usize]) & CARRIED;
            // Written to both arrays, to save a branch. The wrong one is overwritten later.
            (order[free], carried[count]) = (node as u32, node as u32);
            position[node] = free as u32 | mark;
            count += usize::from(mark != 0);
        }
        debug_assert!(count <= span && order[at(span)] != carried[count - 1], "a cycle");
        for (steps, &node) in (span + 1 - count..).zip(&carried[..count]) {
            (order[at(steps)], position[node as usize]) = (node, at(steps) as u32);
        }
    }

    /// Recomputes the heads from position `low` on, and the tails from `high` back. Half of the search's
    /// time is spent here. Each node depends on the ones just before it, so the sides are interleaved.
    #[inline(never)]
    fn sweep(&mut self, low: usize, high: usize) {
        let [ends, tails] = &mut self.longest;
        let head = updater::<BEFORE>(self.time, self.link[BEFORE], ends);
        let tail = updater::<AFTER>(self.time, self.link[AFTER], tails);
        let both = (self.order.len() - low).min(high + 1);
        let (early, late) = self.order[low..].split_at(both);
        let (first, last) = self.order[..=high].split_at(high + 1 - both);
        for (&forward, &backward) in early.iter().zip(last.iter().rev()) {
            head(forward);
            tail(backward);
        }
        late.iter().for_each(|&node| head(node));
        first.iter().rev().for_each(|&node| tail(node));
    }

    /// The same with setups and closures.
    #[inline(never)]
    fn sweep_under_rules(&mut self, low: usize, high: usize) {
        let Self { rules, time, link, longest: [ends, tails], order, .. } = self;
        let (mut forward, mut backward) = (order[low..].iter(), order[..=high].iter().rev());
        for _ in 0..forward.len().max(backward.len()) {
            if let Some(node) = forward.next().map(|&node| node as usize) {
                let terms = [ends[link[BEFORE][node] as usize], ends[node - 1], time[node]];
                ends[node] = rules.update::<BEFORE>(node, terms);
            }
            if let Some(node) = backward.next().map(|&node| node as usize) {
                let terms = [tails[link[AFTER][node] as usize], tails[node + 1], time[node]];
                tails[node] = rules.update::<AFTER>(node, terms);
            }
        }
    }

    /// Updates the longest paths and the makespan after a change between `low` and `high`.
    fn retime(&mut self, low: usize, high: usize, tie_bits: u32) {
        if self.rules.exist() {
            self.sweep_under_rules(low, high)
        } else {
            self.sweep(low, high)
        }
        let ends = &self.longest[BEFORE];
        let lasts = self.link[BEFORE][self.first_machine..].iter();
        let latest = lasts
            .filter(|&&node| (node as usize) < self.first_machine)
            .map(|&node| u64::from(ends[node as usize]) << 32 | u64::from(node ^ tie_bits))
            .fold(0, u64::max);
        (self.makespan, self.last) = ((latest >> 32) as Ticks, (latest as u32 ^ tie_bits) as usize);
    }
}

#[inline]
fn join(link: &mut [&mut [u32]; 2], first: usize, second: usize) {
    link[AFTER][first] = second as u32;
    link[BEFORE][second] = first as u32;
}

#[inline]
fn link_after(link: &mut [&mut [u32]; 2], node: usize, anchor: usize) {
    join(link, node, link[AFTER][anchor] as usize);
    join(link, anchor, node);
}

/// Sets a node's longest path from those of its neighbours on `SIDE`. The arrays are shifted and cut until
/// one bounds check serves four of them.
#[cfg_attr(not(small), inline(always))]
fn updater<const SIDE: usize>(time: &[Ticks], link: &[u32], longest: &mut [Ticks]) -> impl Fn(u32) {
    let longest = Cell::from_mut(&mut longest[..time.len()]).as_slice_of_cells();
    let (length, shift) = (longest.len() - 1, usize::from(SIDE == BEFORE));
    let (own, neighbour) = (&longest[shift..][..length], &longest[1 - shift..][..length]);
    let (time, link) = (&time[shift..][..length], &link[shift..][..length]);
    move |node| {
        let at = (node as usize).wrapping_sub(shift);
        own[at].set(neighbour[at].get().max(longest[link[at] as usize].get()) + time[at]);
    }
}
