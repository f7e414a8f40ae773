//! Choosing what a move removes from a plan.
//!
//! ```text
//! draw an occupied slot in the focus, and a window of periods round it
//! take a segment of the route through that slot's operation
//! take segments of other jobs, each of which occupies a slot that an earlier segment could use
//! remove each segment's lots: mostly all in the window, else those near the centre, or a few units
//! ```

use core::ops::Range;

use arrayvec::ArrayVec;

use super::params::*;
use super::workspace::{MoveWorkspace, RouteSegment};
use crate::harmony::Rng;
use crate::problem::{Ids, MachineId, OperationId};
use crate::schedule::Instance;

/// Route segments of different jobs that compete for the machines round one period.
pub(super) struct LotRuin<'s> {
    shop: &'s Instance<'s>,
    pub segments: ArrayVec<RouteSegment<'s>, { SEGMENTS_BY_COMPACT[0] }>,
    centre: usize,
}

impl<'s> LotRuin<'s> {
    /// Also sets the window. With `any_operation`, the first segment need not occupy a slot.
    pub fn choose(
        shop: &'s Instance,
        space: &mut MoveWorkspace,
        focus: &Range<usize>,
        any_operation: bool,
        rng: &mut Rng,
    ) -> Self {
        let (mut centre, mut seed) = (0, None);
        for _ in 0..=SEED_RETRIES {
            centre = focus.start + rng.below(focus.len());
            seed = space.setups.occupant(MachineId::new(rng.below(shop.machines)), centre);
            if seed.is_some() || any_operation {
                break;
            }
        }
        // Displaced lots mostly go earlier, so the window reaches further back than ahead.
        let (least, columns) = (WINDOW_REACH.0, space.columns);
        let reach = if rng.below(WIDE_WINDOW_ONE_IN) == 0 { columns } else { WINDOW_REACH.1 };
        let back = (least + rng.below(reach)).min(columns.saturating_sub(2));
        let start = centre.saturating_sub(back).max(focus.start);
        let end = if focus.end == shop.periods { space.stride } else { focus.end };
        space.window = start..(centre + least + rng.below(reach)).min(end).min(start + columns);

        let mut ruin = Self { shop, segments: ArrayVec::new(), centre };
        let mut count = 1 + usize::from(rng.below(JOBS_ONE_IN.0) > 0);
        while (2..ruin.segments.capacity()).contains(&count) && rng.below(JOBS_ONE_IN.1) == 0 {
            count += 1;
        }
        let reach = if rng.odds(LONG_SEGMENT_ODDS) { space.depth } else { SHORT_SEGMENT_REACH };
        let random = || OperationId::new(rng.below(shop.operation_count()));
        ruin.add(space, seed.filter(|_| !any_operation).unwrap_or_else(random), reach, rng);
        for _ in 0..COMPETITOR_DRAWS * count {
            if ruin.segments.len() < count
                && let Some(operation) = ruin.competitor(space, rng)
            {
                ruin.add(space, operation, reach, rng);
            }
        }
        if rng.below(SHUFFLE_ONE_IN) == 0 {
            rng.shuffle(&mut ruin.segments);
        }
        ruin
    }

    fn competitor(&self, space: &MoveWorkspace, rng: &mut Rng) -> Option<OperationId> {
        let shop = self.shop;
        let operations = &self.segments[rng.below(self.segments.len())].operations;
        let modes = shop.modes_of(operations.at(rng.below(operations.len())));
        let machine = shop.machine(modes.at(rng.below(modes.len())));
        let distance = rng.between(1, COMPETITOR_DISTANCE);
        let period = (self.centre + rng.below(2 * distance + 1)).saturating_sub(distance);
        let last = space.window.end.min(shop.periods) - 1;
        space.setups.occupant(machine, period.max(space.window.start).min(last))
    }

    /// Adds a segment through `seed`, if its job has none and the workspace has rows left.
    fn add(&mut self, space: &MoveWorkspace, seed: OperationId, reach: usize, rng: &mut Rng) {
        let (shop, job, at) = (self.shop, self.shop.job(seed), seed.index());
        let base = self.segments.last().map_or(0, |last| last.base + 1 + last.operations.len());
        let room = (space.rows.len() - base).saturating_sub(1).min(space.depth);
        if room > 0 && self.segments.iter().all(|segment| segment.job != job) {
            let route = shop.operations_of(job).indices();
            let first = at.saturating_sub(rng.below(2 * reach + 1).min(room - 1)).max(route.start);
            let end = (at + 1 + rng.below(reach + 1)).min(route.end).min(first + room);
            self.segments.push(RouteSegment { shop, job, operations: Ids::new(first..end), base });
        }
    }

    pub fn remove(&self, space: &mut MoveWorkspace, segment: usize, is_fine: bool, rng: &mut Rng) {
        let (one_in, reach) = NARROW_RUIN;
        let near = self.centre.saturating_sub(rng.below(reach))..self.centre + 1 + rng.below(reach);
        let periods = if rng.below(one_in) == 0 { near } else { space.window.clone() };
        let is_partial = rng.below(PARTIAL_ONE_IN_BY_FINE[usize::from(is_fine)]) == 0;
        let most = if is_partial { rng.between(1, PARTIAL_UNITS) as i32 } else { i32::MAX };
        space.remove_lots(&self.segments[segment], periods, most);
    }
}
