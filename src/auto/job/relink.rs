//! Path relinking: the distance between two schedules, and the schedules on a path between them.

use super::routes::JobRoutes;
use crate::arena::Arena;
use crate::harmony::Note;
use crate::problem::Work;
use crate::schedule::Instance;
use crate::search::Context;

/// The steps of a whole path.
pub(super) const PATH_STEPS: usize = 256;

/// It holds only scratch, so it is not saved.
pub(super) struct PathRelinker<'a> {
    by_operation: &'a mut [u32],
    /// By position in an order, or by machine.
    counts: &'a mut [u32],
}

impl<'a> PathRelinker<'a> {
    pub fn carve(shop: &Instance, arena: &mut Arena<'a>) -> Self {
        let length = shop.operation_count();
        Self { by_operation: arena.take(length), counts: arena.take(length.max(shop.machines)) }
    }

    /// The work of a [`distance`](Self::distance), or of a [`relink`](Self::relink).
    pub fn work(shop: &Instance) -> Work {
        (4 * shop.note_count() + 2 * shop.operation_count() + shop.machines) as Work
    }

    /// The sum of the differences between the operations' ranks on their machines. A change of
    /// machine counts 2, as a swap of adjacent operations does.
    pub fn distance(&mut self, shop: &Instance, routes: &mut JobRoutes, pair: [&[Note]; 2]) -> u32 {
        let (length, mut distance) = (shop.order_length(), 0u32);
        let [first, second] = pair.map(|notes| &notes[length..]);
        for (comparing, notes) in [(false, pair[0]), (true, pair[1])] {
            self.counts[..shop.machines].fill(0);
            for (_, operation) in routes.decode(shop, &notes[..length]) {
                let rank = &mut self.counts[shop.machine(shop.mode_in(notes, operation))];
                *rank += 1;
                let other = core::mem::replace(&mut self.by_operation[operation], *rank);
                let reassigned = first.get(operation.index()) != second.get(operation.index());
                let difference = if reassigned { 2 } else { rank.abs_diff(other) };
                distance = distance.saturating_add(if comparing { difference } else { 0 });
            }
        }
        distance
    }

    /// Writes the schedule that lies `steps` along a path from `origin` to `guide`.
    ///
    /// Each operation's position is interpolated linearly between the two orders. So two operations
    /// swap at most once, a precedence that both orders share is kept, and every point of the path
    /// is a schedule that needs no repair.
    pub fn relink(
        &mut self,
        cx: &mut Context,
        routes: &mut JobRoutes,
        [origin, guide]: [&[Note]; 2],
        steps: usize,
        child: &mut [Note],
    ) {
        let (shop, length) = (&cx.shop, cx.shop.order_length());
        for (position, (_, operation)) in routes.decode(shop, &guide[..length]).enumerate() {
            self.by_operation[operation] = (position * steps) as u32;
        }
        // A counting sort by interpolated position. It is stable, so a job's operations stay in order.
        self.counts.fill(0);
        for (position, (_, operation)) in routes.decode(shop, &origin[..length]).enumerate() {
            let key = &mut self.by_operation[operation];
            *key = (*key + (position * (PATH_STEPS - steps)) as u32) / PATH_STEPS as u32;
            self.counts[*key as usize] += 1;
        }
        let mut earlier = 0;
        for count in self.counts.iter_mut() {
            earlier += core::mem::replace(count, earlier);
        }
        for (job, operation) in routes.decode(shop, &origin[..length]) {
            let position = &mut self.counts[self.by_operation[operation] as usize];
            child[*position as usize] = job.0;
            *position += 1;
        }
        for at in length..child.len() {
            child[at] = if cx.rng.below(PATH_STEPS) < steps { guide[at] } else { origin[at] };
        }
    }
}
