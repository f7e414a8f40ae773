//! A schedule as a graph, with its heads and tails kept true from move to move.
//!
//! Each machine's operations form a ring through its sentinel. All operations also stand in one
//! topological order. A move disturbs only a window of that order, so heads are timed again from
//! the window on, and tails from the window back: about one pass in all, with no branch in it.
//!
//! Time may be read in either direction, so most things are written once, for a *side*.

use core::cell::Cell;

use super::routes;
use super::routes::{Routes, Ticks};
use crate::arena::Arena;
use crate::harmony::Note;
use crate::persist::persist;
use crate::problem::Work;
use crate::schedule::Instance;

/// The side of an operation on which its predecessors lie.
pub(super) const BEFORE: usize = 0;
/// The side of its successors.
pub(super) const AFTER: usize = 1;

/// The neighbour of `node` in its job.
#[cfg_attr(not(small), inline(always))]
pub(super) fn in_job(side: usize, node: usize) -> usize {
    if side == BEFORE { node - 1 } else { node + 1 }
}

/// Arrays are by node, unless they say otherwise.
pub(crate) struct Graph<'a> {
    pub(super) time: &'a mut [Ticks],
    /// For each side, the neighbour on the machine.
    pub(super) link: [&'a mut [u32]; 2],
    /// For each side, the longest path from there through the node's own time: its end, and its
    /// time plus its tail. A sentinel's end is the next job's release, or when its machine is ready.
    pub(super) reach: [&'a mut [Ticks]; 2],
    /// The operations' nodes, each after its predecessors.
    order: &'a mut [u32],
    /// The index in `order`.
    place: &'a mut [u32],
    /// By operation; empty if there is no choice.
    pub(super) choices: &'a mut [Note],
    /// Scratch: the nodes that a move carries along.
    carried: &'a mut [u32],
    first_machine: usize,
    makespan: Ticks,
    /// An operation that ends at the makespan.
    pub(super) last: usize,
}
persist!(struct Graph<'_> { time, link, reach, order, place, choices, makespan, last } skip { carried, first_machine });

/// In `place`, during a move: the node is carried along.
const CARRIED: u32 = 1 << 31;
/// The work of a move in the smallest shop.
const MOVE_OVERHEAD: Work = 64;

impl<'a> Graph<'a> {
    pub fn carve(shop: &Instance, arena: &mut Arena<'a>) -> Self {
        let machines = routes::machine_nodes(shop);
        Self {
            time: arena.take(machines.end),
            link: [arena.take(machines.end), arena.take(machines.end)],
            reach: [arena.take(machines.end), arena.take(machines.end)],
            order: arena.take(shop.operation_count()),
            place: arena.take(machines.end),
            carried: arena.take(shop.operation_count()),
            choices: arena.take(shop.choice_count()),
            first_machine: machines.start,
            makespan: 0,
            last: 0,
        }
    }

    pub fn makespan(&self) -> Ticks {
        self.makespan
    }

    /// The work of one pass over the graph.
    pub fn size(&self) -> Work {
        self.time.len() as Work
    }

    #[inline]
    pub(super) fn sentinel(&self, machine: usize) -> usize {
        self.first_machine + machine
    }

    /// A gap is in no ring, so its links stay 0.
    #[inline]
    pub(super) fn is_operation(&self, node: usize) -> bool {
        node < self.first_machine && self.link[BEFORE][node] != 0
    }

    /// The nodes on `machine`, in their order.
    pub(super) fn on(&self, machine: usize) -> impl Iterator<Item = usize> {
        let next = |&node: &usize| Some(self.link[AFTER][node] as usize);
        let ring = core::iter::successors(Some(self.sentinel(machine)), next);
        ring.skip(1).take_while(|&node| node < self.first_machine)
    }

    /// Becomes the schedule that `notes` stand for, and returns the work.
    pub fn load(&mut self, shop: &Instance, routes: &mut Routes, notes: &[Note]) -> Work {
        let (list, choices) = notes.split_at(self.order.len());
        self.choices.copy_from_slice(choices);
        for job in 0..shop.jobs {
            let gap = routes::node(job, shop.operations(job).start) - 1;
            self.reach[BEFORE][gap] = routes::release(shop, job);
        }
        for machine in 0..shop.machines {
            let sentinel = self.sentinel(machine);
            self.reach[BEFORE][sentinel] = routes::ready(shop, machine);
            self.join(sentinel, sentinel);
        }
        for (place, (job, operation)) in routes.unfold(shop, list).enumerate() {
            let (node, mode) = (routes::node(job, operation), shop.chosen_mode(choices, operation));
            (self.order[place], self.place[node]) = (node as u32, place as u32);
            self.time[node] = shop.times[mode] as Ticks;
            self.link_after(node, self.link[BEFORE][self.sentinel(shop.machine_of(mode))] as usize);
        }
        self.retime(0, list.len() - 1, 0);
        self.load_work()
    }

    pub fn load_work(&self) -> Work {
        5 * self.size()
    }

    /// Writes the schedule as notes, and returns the work.
    pub fn save(&self, routes: &Routes, notes: &mut [Note]) -> Work {
        let (list, choices) = notes.split_at_mut(self.order.len());
        list.iter_mut().zip(&*self.order).for_each(|(job, &node)| *job = routes.job(node as usize));
        choices.copy_from_slice(self.choices);
        self.size() / 2
    }

    /// Puts `node` right after `anchor`, on that one's machine, and returns the work. The caller
    /// knows that this makes no cycle. `salt` decides among operations that end last.
    pub(super) fn put_after(&mut self, node: usize, anchor: usize, salt: u32) -> Work {
        self.join(self.link[BEFORE][node] as usize, self.link[AFTER][node] as usize);
        self.link_after(node, anchor);
        let (next, own) = (self.link[AFTER][node] as usize, self.place[node] as usize);
        let (mut low, mut high) = (own, own);
        if anchor < self.first_machine && self.place[anchor] as usize > own {
            high = self.place[anchor] as usize;
            self.carry::<AFTER>(own, high - own);
        } else if next < self.first_machine && (self.place[next] as usize) < own {
            low = self.place[next] as usize;
            self.carry::<BEFORE>(own, own - low);
        }
        self.retime(low, high, salt);
        MOVE_OVERHEAD + self.size() / 2 + 2 * (high - low) as Work
    }

    /// The most work of [`put_after`](Self::put_after).
    pub(super) fn move_work(&self) -> Work {
        MOVE_OVERHEAD + 3 * self.size()
    }

    #[inline]
    fn join(&mut self, first: usize, second: usize) {
        self.link[AFTER][first] = second as u32;
        self.link[BEFORE][second] = first as u32;
    }

    #[inline]
    fn link_after(&mut self, node: usize, anchor: usize) {
        self.join(node, self.link[AFTER][anchor] as usize);
        self.join(anchor, node);
    }

    /// Mends the order: the node at `from` passes the `span` nodes on its `SIDE`, and carries along
    /// those of them that must stay on that side of it.
    fn carry<const SIDE: usize>(&mut self, from: usize, span: usize) {
        let at = |steps: usize| if SIDE == AFTER { from + steps } else { from - steps };
        let (order, place, carried) = (&mut *self.order, &mut *self.place, &mut *self.carried);
        let link = &self.link[1 - SIDE][..place.len()];
        carried[0] = order[from];
        place[order[from] as usize] = CARRIED;
        let mut count = 1;
        for steps in 1..span + 1 {
            let (node, free) = (order[at(steps)] as usize, at(steps - count));
            let mark = (place[in_job(1 - SIDE, node)] | place[link[node] as usize]) & CARRIED;
            // Written to both homes, to save a branch. The wrong one is overwritten later.
            (order[free], carried[count]) = (node as u32, node as u32);
            place[node] = free as u32 | mark;
            count += usize::from(mark != 0);
        }
        debug_assert!(count <= span && order[at(span)] != carried[count - 1], "a cycle");
        for (steps, &node) in (span + 1 - count..).zip(&carried[..count]) {
            (order[at(steps)], place[node as usize]) = (node, at(steps) as u32);
        }
    }

    /// Times the heads from the place `low` on, and the tails from `high` back. Half of the search's
    /// time is spent here. Each node waits for the ones just before it, so the two sides take turns.
    #[inline(never)]
    fn sweep(&mut self, low: usize, high: usize) {
        let [ends, tails] = &mut self.reach;
        let head = timer::<BEFORE>(self.time, self.link[BEFORE], ends);
        let tail = timer::<AFTER>(self.time, self.link[AFTER], tails);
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

    /// Makes the reaches and the makespan true again after a change between `low` and `high`.
    fn retime(&mut self, low: usize, high: usize, salt: u32) {
        self.sweep(low, high);
        let ends = &self.reach[BEFORE];
        let lasts = self.link[BEFORE][self.first_machine..].iter();
        let latest = lasts
            .filter(|&&node| (node as usize) < self.first_machine)
            .map(|&node| u64::from(ends[node as usize]) << 32 | u64::from(node ^ salt))
            .fold(0, u64::max);
        (self.makespan, self.last) = ((latest >> 32) as Ticks, (latest as u32 ^ salt) as usize);
    }
}

/// Sets a node's reach from that of its neighbours on `SIDE`. The arrays are shifted and cut until
/// one bounds check serves four of them.
#[cfg_attr(not(small), inline(always))]
fn timer<const SIDE: usize>(time: &[Ticks], link: &[u32], reach: &mut [Ticks]) -> impl Fn(u32) {
    let reach = Cell::from_mut(&mut reach[..time.len()]).as_slice_of_cells();
    let (length, shift) = (reach.len() - 1, usize::from(SIDE == BEFORE));
    let (own, neighbour) = (&reach[shift..][..length], &reach[1 - shift..][..length]);
    let (time, link) = (&time[shift..][..length], &link[shift..][..length]);
    move |node| {
        let at = (node as usize).wrapping_sub(shift);
        own[at].set(neighbour[at].get().max(reach[link[at] as usize].get()) + time[at]);
    }
}
