//! The distance between two schedules, and the schedules on the way from one to the other.

use super::routes::Routes;
use crate::arena::Arena;
use crate::harmony::{Note, Rng};
use crate::problem::Work;
use crate::schedule::Instance;

/// A whole path, in the units of [`Relinker::relink`].
pub(crate) const WHOLE_WAY: usize = 256;

/// It holds only scratch.
pub(crate) struct Relinker<'a> {
    by_operation: &'a mut [u32],
    /// By place in a list, or by machine.
    counts: &'a mut [u32],
}

impl<'a> Relinker<'a> {
    pub fn carve(shop: &Instance, arena: &mut Arena<'a>) -> Self {
        let operations = shop.operation_count();
        Self {
            by_operation: arena.take(operations),
            counts: arena.take(operations.max(shop.machines)),
        }
    }

    /// The work of a [`distance`](Self::distance), or of a [`relink`](Self::relink).
    pub fn work(shop: &Instance) -> Work {
        (4 * shop.note_count() + 2 * shop.operation_count() + shop.machines) as Work
    }

    /// How far the operations' turns on their machines differ, in sum. Another machine counts as
    /// two turns, as a swap of neighbours does.
    pub fn distance(&mut self, shop: &Instance, routes: &mut Routes, pair: [&[Note]; 2]) -> u32 {
        let [first, second] = pair.map(|notes| notes.split_at(shop.order_length()));
        let mut distance = 0u32;
        for (comparing, (list, choices)) in [(false, first), (true, second)] {
            self.counts[..shop.machines].fill(0);
            for (_, operation) in routes.unfold(shop, list) {
                let turn = &mut self.counts[shop.machine_of(shop.chosen_mode(choices, operation))];
                *turn += 1;
                let other = core::mem::replace(&mut self.by_operation[operation], *turn);
                let moved = first.1.get(operation) != second.1.get(operation);
                let apart = if moved { 2 } else { turn.abs_diff(other) };
                distance = distance.saturating_add(if comparing { apart } else { 0 });
            }
        }
        distance
    }

    /// Writes the schedule that lies `way` along a path from `origin` to `guide`.
    ///
    /// Each operation travels evenly from its place in the one list to its place in the other. So
    /// two operations swap at most once, an order on which both lists agree is kept, and every point
    /// of the path is a schedule that needs no repair.
    pub fn relink(
        &mut self,
        shop: &Instance,
        routes: &mut Routes,
        [origin, guide]: [&[Note]; 2],
        way: usize,
        rng: &mut Rng,
        child: &mut [Note],
    ) {
        let length = shop.order_length();
        for (place, (_, operation)) in routes.unfold(shop, &guide[..length]).enumerate() {
            self.by_operation[operation] = (place * way) as u32;
        }
        // A counting sort by the place reached. It is stable, so a job's operations stay in order.
        self.counts.fill(0);
        for (place, (_, operation)) in routes.unfold(shop, &origin[..length]).enumerate() {
            let reached = &mut self.by_operation[operation];
            *reached = (*reached + (place * (WHOLE_WAY - way)) as u32) / WHOLE_WAY as u32;
            self.counts[*reached as usize] += 1;
        }
        let mut earlier = 0;
        for count in self.counts.iter_mut() {
            earlier += core::mem::replace(count, earlier);
        }
        for (job, operation) in routes.unfold(shop, &origin[..length]) {
            let place = &mut self.counts[self.by_operation[operation] as usize];
            child[*place as usize] = job as Note;
            *place += 1;
        }
        for at in length..child.len() {
            child[at] = if rng.below(WHOLE_WAY) < way { guide[at] } else { origin[at] };
        }
    }
}
