//! The disjunctive graph's timing under setups and closures, in working time.
//!
//! Tails are then latest starts, counted back from a target. Head plus tail passes the target exactly
//! where a path through the node does, and by how much is the estimate of a move.

use bytemuck::{Pod, Zeroable};

use super::routes::Ticks;
use crate::arena::Arena;
use crate::persist::persist;
use crate::problem::{JobId, MachineId, Time};
use crate::schedule::{FORWARD, Feature, Instance, RULED_KERNELS, WorkingTime};

/// What timing a node from one side needs.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Approach {
    /// The stretch without a closure in which it last ended. Most moves leave it there.
    open: [Time; 2],
    /// The setup between it and its machine's neighbour on this side.
    pub setup: Ticks,
    /// That setup begins no sooner: the job's release, or 0 in the mirror.
    floor: Ticks,
}
persist!(struct Approach { open, setup } skip { floor });

/// Arrays are by node, and empty in a shop that has neither setups nor calendars.
pub(super) struct GraphRules<'a> {
    pub working: WorkingTime<'a>,
    pub approaches: [&'a mut [Approach]; 2],
    pub machine: &'a mut [MachineId],
    pub target: Ticks,
    has_setups: bool,
}
persist!(struct GraphRules<'_> { approaches, machine, target } skip { working, has_setups });

impl<'a> GraphRules<'a> {
    pub fn carve(shop: &Instance, nodes: usize, compact: bool, arena: &mut Arena<'a>) -> Self {
        let has_setups = RULED_KERNELS && shop.has(Feature::Setups);
        let nodes = if has_setups || shop.has_ruled(Feature::Calendars) { nodes } else { 0 };
        Self {
            working: WorkingTime::carve(shop, compact, arena),
            approaches: [arena.take(nodes), arena.take(nodes)],
            machine: arena.take(nodes),
            target: 0,
            has_setups,
        }
    }

    /// Whether any rule is left in working time.
    #[inline(always)]
    pub fn exist(&self) -> bool {
        self.has_setups() || self.working.has_closures()
    }

    #[inline(always)]
    pub fn has_setups(&self) -> bool {
        RULED_KERNELS && self.has_setups
    }

    pub fn set_release(&mut self, node: usize, release: Ticks) {
        self.approaches[FORWARD][node].floor = release;
    }

    pub fn assign(&mut self, node: usize, machine: MachineId) {
        self.machine[node] = machine;
        self.approaches.iter_mut().for_each(|side| side[node].open = [Time::MAX, Time::MIN]);
    }

    /// The setup between two jobs on `machine`, where `None` is its sentinel.
    #[inline(always)]
    pub fn setup(&self, shop: &Instance, machine: MachineId, pair: [Option<JobId>; 2]) -> Ticks {
        match pair {
            [before, Some(job)] if self.has_setups() => {
                shop.changeover(machine, before, job) as Ticks
            }
            _ => 0,
        }
    }

    /// Whether the machine of `node` has no closure between `moment` and that node's end.
    #[inline(always)]
    pub fn is_open_since(&self, node: usize, moment: Ticks) -> bool {
        self.approaches[FORWARD][node].open[0] < moment as Time
    }

    /// The longest path from `SIDE` through `node`, if it has `[free, setup, ready, time]`.
    #[inline(always)]
    pub fn reach<const SIDE: usize>(&self, node: usize, terms: [Ticks; 4]) -> Ticks {
        let (terms, end, is_open) = self.if_open::<SIDE>(node, terms);
        if is_open { end } else { self.around::<SIDE>(self.machine[node], terms) }
    }

    /// The same with its present setup. It remembers where the node then ends.
    #[inline(always)]
    pub fn update<const SIDE: usize>(
        &mut self,
        node: usize,
        [free, ready, time]: [Ticks; 3],
    ) -> Ticks {
        let setup = self.approaches[SIDE][node].setup;
        let (terms, end, is_open) = self.if_open::<SIDE>(node, [free, setup, ready, time]);
        if is_open { end } else { self.relocate::<SIDE>(node, terms) }
    }

    /// The same on any `machine`.
    #[inline]
    pub fn reach_on(&self, machine: MachineId, node: usize, terms: [Ticks; 4]) -> Ticks {
        self.around::<FORWARD>(machine, self.if_open::<FORWARD>(node, terms).0)
    }

    #[inline(always)]
    fn if_open<const SIDE: usize>(
        &self,
        node: usize,
        [free, setup, ready, time]: [Ticks; 4],
    ) -> ([Ticks; 4], Ticks, bool) {
        let Approach { open: [from, to], floor, .. } = self.approaches[SIDE][node];
        let (free, origin) =
            if SIDE == FORWARD { (free.max(floor), 0) } else { (free, self.target) };
        let start = (free + setup).max(ready);
        let [begin, end] = [if setup > 0 { free } else { start }, start + time]
            .map(|it| it.wrapping_sub(origin) as Time);
        ([free, setup, ready, time], start + time, (from <= begin) & (end <= to))
    }

    #[inline(never)]
    fn around<const SIDE: usize>(&self, machine: MachineId, terms: [Ticks; 4]) -> Ticks {
        let [free, setup, ready, time] = terms;
        if !self.working.has_closures() {
            return (free + setup).max(ready) + time;
        }
        self.working.end::<SIDE>(machine, terms.map(|it| it as Time), self.target as Time) as Ticks
    }

    #[cold]
    fn relocate<const SIDE: usize>(&mut self, node: usize, terms: [Ticks; 4]) -> Ticks {
        let (machine, origin) = (self.machine[node], if SIDE == FORWARD { 0 } else { self.target });
        let end = self.around::<SIDE>(machine, terms);
        let last_tick = end.wrapping_sub(origin) as Time - 1;
        self.approaches[SIDE][node].open = self.working.fit::<SIDE>(machine, last_tick, 0).1;
        end
    }
}
