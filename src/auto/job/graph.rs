//! A schedule as a disjunctive graph, with its heads and tails kept up to date from move to move.
//!
//! Each machine's operations form a circular list through its sentinel, and all operations are kept
//! in one topological order. A move disturbs only a window of that order, so heads are recomputed
//! from the window on, and tails from the window back: about one pass in all, with no branch in it.
//!
//! Heads and tails are symmetric, so most code is written once, for a *side*.

use core::cell::Cell;

use super::routes::{JobRoutes, Ticks, earliest_start, first_machine_node, node_of};
use crate::arena::Arena;
use crate::harmony::Note;
use crate::persist::persist;
use crate::problem::{MachineId, Work};
use crate::schedule::Instance;

/// The side of an operation on which its predecessors lie.
pub(super) const BEFORE: usize = 0;
/// The side of its successors.
pub(super) const AFTER: usize = 1;

#[cfg_attr(not(small), inline(always))]
pub(super) fn job_neighbour(side: usize, node: usize) -> usize {
    if side == BEFORE { node - 1 } else { node + 1 }
}

/// Arrays are by node, unless they say otherwise.
pub(super) struct DisjunctiveGraph<'a> {
    pub routes: JobRoutes<'a>,
    pub time: &'a mut [Ticks],
    /// For each side, the neighbour on the machine.
    pub link: [&'a mut [u32]; 2],
    /// For each side, the longest path from there through the node's own time: its end, and its
    /// time plus its tail. A sentinel's end is the next job's release, or when its machine is ready.
    pub longest: [&'a mut [Ticks]; 2],
    /// The operations' nodes in topological order.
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
persist!(struct DisjunctiveGraph<'_> { time, link, longest, order, position, choices, makespan, last } skip { routes, carried, first_machine });

/// In `position`, during a move: the node is among the `carried`.
const CARRIED: u32 = 1 << 31;
/// The work of a move in the smallest shop.
const MOVE_OVERHEAD: Work = 64;

impl<'a> DisjunctiveGraph<'a> {
    pub fn carve(shop: &Instance, arena: &mut Arena<'a>) -> Self {
        let nodes = first_machine_node(shop) + shop.machines;
        Self {
            routes: JobRoutes::carve(shop, arena),
            time: arena.take(nodes),
            link: [arena.take(nodes), arena.take(nodes)],
            longest: [arena.take(nodes), arena.take(nodes)],
            order: arena.take(shop.operation_count()),
            position: arena.take(nodes),
            carried: arena.take(shop.operation_count()),
            choices: arena.take(shop.note_count() - shop.order_length()),
            first_machine: first_machine_node(shop),
            makespan: 0,
            last: 0,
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

    /// Loads the schedule that `notes` stand for, and returns the work.
    pub fn load(&mut self, shop: &Instance, notes: &[Note]) -> Work {
        let (order, choices) = notes.split_at(self.order.len());
        self.choices.copy_from_slice(choices);
        for job in shop.job_ids() {
            let gap = node_of(job, shop.operations_of(job).at(0)) - 1;
            self.longest[BEFORE][gap] = earliest_start(shop, job);
        }
        for machine in shop.machine_ids() {
            let sentinel = self.sentinel(machine);
            self.longest[BEFORE][sentinel] = shop.available_from(machine) as Ticks;
            join(&mut self.link, sentinel, sentinel);
        }
        for (position, (job, operation)) in self.routes.decode(shop, order).enumerate() {
            let (node, mode) = (node_of(job, operation), shop.mode_in(notes, operation));
            (self.order[position], self.position[node]) = (node as u32, position as u32);
            self.time[node] = shop.times[mode] as Ticks;
            let last = self.link[BEFORE][self.first_machine + shop.machine(mode).index()];
            link_after(&mut self.link, node, last as usize);
        }
        self.retime(0, order.len() - 1, 0);
        5 * self.size()
    }

    /// Writes the schedule as notes, and returns the work.
    pub fn save(&self, notes: &mut [Note]) -> Work {
        let (order, choices) = notes.split_at_mut(self.order.len());
        for (note, &node) in order.iter_mut().zip(&*self.order) {
            *note = self.routes.job[node as usize].0;
        }
        choices.copy_from_slice(self.choices);
        self.size() / 2
    }

    /// Puts `node` right after `anchor`, on that one's machine, and returns the work. The caller
    /// knows that this makes no cycle. `tie_bits` breaks ties among operations that end last.
    pub fn move_after(&mut self, node: usize, anchor: usize, tie_bits: u32) -> Work {
        let (before, after) = (self.link[BEFORE][node], self.link[AFTER][node]);
        join(&mut self.link, before as usize, after as usize);
        link_after(&mut self.link, node, anchor);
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
        MOVE_OVERHEAD + self.size() / 2 + 2 * (high - low) as Work
    }

    /// The most work of a [`move_after`](Self::move_after) and a [`save`](Self::save).
    pub fn move_work(&self) -> Work {
        MOVE_OVERHEAD + 4 * self.size()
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

    /// Updates the longest paths and the makespan after a change between `low` and `high`.
    fn retime(&mut self, low: usize, high: usize, tie_bits: u32) {
        self.sweep(low, high);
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
