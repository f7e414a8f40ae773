//! The moves at the cursor. Each changes the order on a machine, or a job's machine.

use arrayvec::ArrayVec;

use super::{Queues, bit, mode_of};
use crate::auto::general::guide::Guide;
use crate::auto::general::reach;
use crate::harmony::sequence::shift;
use crate::harmony::{Note, Rng};
use crate::problem::{Cost, Work};
use crate::schedule::{Feature, Instance};
use crate::search::Context;

/// A change of the list from the cursor to the place `last`.
pub(super) struct Move {
    pub last: usize,
    /// The [`bit`] of each machine whose order has changed.
    pub machines: u32,
    /// The moved jobs, with the machines that they had.
    pub moved: ArrayVec<(Note, u32), 2>,
}

impl Queues<'_> {
    /// Makes a random move, if it finds one that is worth timing, and returns the work done.
    pub(super) fn propose(&mut self, cx: &mut Context, guide: &Guide) -> (Option<Move>, Work) {
        let (shop, rng) = (&cx.shop, &mut cx.rng);
        // Moving a job that delays nothing gains nothing, but it makes room for others.
        let any = guide.setup != 0 || shop.has(Feature::Resources) || rng.below(16) == 0;
        let change = if rng.below(5) < 2 {
            self.postpone(shop, rng, any)
        } else {
            self.advance(shop, guide, rng, any)
        };
        let places = change.as_ref().map_or(0, |change| change.last - self.cursor);
        (change, 40 + places as Work / 8)
    }

    /// Puts the job at the cursor behind some later ones, of its own machine or of another.
    fn postpone(&mut self, shop: &Instance, rng: &mut Rng, any: bool) -> Option<Move> {
        let (job, node) = (self.list[self.cursor], self.node(self.cursor));
        let machine = rng.below(shop.machines) as u32;
        let stays = machine == node.machine;
        let worthwhile = if stays { node.to_machine.0 != 0 } else { node.is_critical != 0 };
        if !(any || worthwhile) || !shop.allows(job.into(), mode_of(shop, job, machine)) {
            return None;
        }
        let length = self.list.len();
        let passes = reach(rng, length / shop.machines + 2) - usize::from(!stays && rng.coin());
        let passed = (self.cursor + 1..length).filter(|&at| self.node(at).machine == machine);
        let last = passed.take(passes).last().or((!stays).then_some(self.cursor))?;
        let mut change = self.begin(last);
        self.relocate(shop, &mut change, self.cursor, last, machine);
        Some(change)
    }

    /// Brings a later job onto the cursor's machine, before the job there or in exchange for it.
    fn advance(
        &mut self,
        shop: &Instance,
        guide: &Guide,
        rng: &mut Rng,
        any: bool,
    ) -> Option<Move> {
        let (displaced, here, length) =
            (self.list[self.cursor], *self.node(self.cursor), self.list.len());
        // With resources, the order of the list matters across machines too.
        let overtakes = shop.has(Feature::Resources) && rng.coin();
        let first = self.cursor + reach(rng, length);
        let mut candidates = (first..length).take(shop.machines.min(24) + 8).filter(|&at| {
            let node = self.node(at);
            (node.eligible & bit(here.machine) != 0 || overtakes)
                & (node.task.release <= here.end || any)
                & (node.is_critical != 0 || any)
        });
        let last = if !overtakes && rng.below(4) > 0 {
            // Most jobs suit a place badly, so take the best of a few.
            let (state, timed) =
                (&self.base[here.machine as usize].state, Cost::from(guide.is_timed()));
            candidates.min_by_key(|&at| {
                let time = shop.times[mode_of(shop, self.list[at], here.machine)];
                Cost::from(state.setup(shop, &self.node(at).task)) + timed * Cost::from(time)
            })
        } else {
            candidates.next()
        }?;
        let there = self.node(last).machine;
        let (its, other) = if overtakes { (there, here.machine) } else { (here.machine, there) };
        let allows = |job: Note, machine| shop.allows(job.into(), mode_of(shop, job, machine));
        if !allows(self.list[last], its) {
            return None;
        }
        let mut change = self.begin(last);
        self.relocate(shop, &mut change, last, self.cursor, its);
        if rng.below(5) < 2 && allows(displaced, other) {
            self.relocate(shop, &mut change, self.cursor + 1, last, other);
        }
        Some(change)
    }

    fn begin(&mut self, last: usize) -> Move {
        self.saved[self.cursor..=last].copy_from_slice(&self.list[self.cursor..=last]);
        Move { last, machines: 0, moved: ArrayVec::new() }
    }

    /// Gives the job at `from` a machine, and the place `to`.
    fn relocate(
        &mut self,
        shop: &Instance,
        change: &mut Move,
        from: usize,
        to: usize,
        machine: u32,
    ) {
        let (job, old) = (self.list[from], self.node(from).machine);
        change.moved.push((job, old));
        change.machines |= bit(old) | bit(machine);
        self.assign(shop, job, machine);
        shift(self.list, from, to);
    }
}
