//! Choosing what a move takes out of a plan.

use core::ops::Range;

use arrayvec::ArrayVec;

use super::chain::{Bench, Chain};
use crate::harmony::Rng;
use crate::schedule::Instance;

/// The most jobs in one move.
pub(crate) const CHAINS: usize = 4;

/// Chains of different jobs that compete for the machines round one period.
pub(crate) struct Ruin {
    pub chains: ArrayVec<Chain, CHAINS>,
    centre: usize,
}

impl Ruin {
    /// Also sets the bench's window. The first chain holds a slot in `focus`, unless `is_blind`, and
    /// each further chain a slot that an earlier one could use.
    pub fn choose(
        shop: &Instance,
        bench: &mut Bench,
        focus: &Range<usize>,
        is_blind: bool,
        rng: &mut Rng,
    ) -> Self {
        let mut draw = || {
            let period = focus.start + rng.below(focus.len());
            (period, bench.holder(rng.below(shop.machines), period))
        };
        let mut seed = draw();
        for _ in 0..8 {
            if seed.1.is_none() && !is_blind {
                seed = draw();
            }
        }
        let mut ruin = Self { chains: ArrayVec::new(), centre: seed.0 };
        bench.window = ruin.window(shop, focus, bench.columns, rng);

        let mut count = 1 + usize::from(rng.below(10) > 0);
        while (2..CHAINS).contains(&count) && rng.below(4) == 0 {
            count += 1;
        }
        let extent = if rng.below(5) < 2 { bench.depth } else { 2 };
        let first =
            seed.1.filter(|_| !is_blind).unwrap_or_else(|| rng.below(shop.operation_count()));
        ruin.add(shop, bench, first, extent, rng);
        for _ in 0..3 * count {
            if ruin.chains.len() < count
                && let Some(rival) = ruin.rival(shop, bench, rng)
            {
                ruin.add(shop, bench, rival, extent, rng);
            }
        }
        if rng.below(3) == 0 {
            rng.shuffle(&mut ruin.chains);
        }
        ruin
    }

    /// Lots that give way mostly go earlier, so the window reaches further back than ahead.
    fn window(
        &self,
        shop: &Instance,
        focus: &Range<usize>,
        columns: usize,
        rng: &mut Rng,
    ) -> Range<usize> {
        let reach = if rng.below(8) == 0 { columns } else { 7 };
        let back = (3 + rng.below(reach)).min(columns.saturating_sub(2));
        let start = self.centre.saturating_sub(back).max(focus.start);
        let last =
            if focus.end == shop.periods { focus.end + shop.lead as usize } else { focus.end };
        start..(self.centre + 3 + rng.below(reach)).min(last).min(start + columns)
    }

    fn rival(&self, shop: &Instance, bench: &Bench, rng: &mut Rng) -> Option<usize> {
        let operations = &self.chains[rng.below(self.chains.len())].operations;
        let modes = shop.modes(operations.start + rng.below(operations.len()));
        let machine = shop.machine_of(modes.start + rng.below(modes.len()));
        let spread = rng.between(1, 2);
        let period = (self.centre + rng.below(2 * spread + 1)).saturating_sub(spread);
        bench.holder(
            machine,
            period.max(bench.window.start).min(bench.window.end.min(shop.periods) - 1),
        )
    }

    /// Adds a chain through `operation`, if its job has none and the bench has rows left.
    fn add(
        &mut self,
        shop: &Instance,
        bench: &Bench,
        operation: usize,
        extent: usize,
        rng: &mut Rng,
    ) {
        let job = shop.job_of(operation);
        let base = self.chains.last().map_or(0, |chain| chain.row_of(chain.operations.end));
        let room = (bench.rows.len() - base).saturating_sub(1).min(bench.depth);
        if room > 0 && self.chains.iter().all(|chain| chain.job != job) {
            let (route, before) = (shop.operations(job), rng.below(2 * extent + 1).min(room - 1));
            let first = operation.saturating_sub(before).max(route.start);
            let end = (operation + 1 + rng.below(extent + 1)).min(route.end).min(first + room);
            self.chains.push(Chain { job, operations: first..end, base });
        }
    }

    /// Takes a chain's lots out: mostly all in the window, else those near the centre, or a few units.
    pub fn take_out(
        &self,
        shop: &Instance,
        bench: &mut Bench,
        chain: &Chain,
        is_fine: bool,
        rng: &mut Rng,
    ) {
        let near = self.centre.saturating_sub(rng.below(3))..self.centre + 1 + rng.below(3);
        let periods = if rng.below(5) == 0 { near } else { bench.window.clone() };
        let most = if rng.below(if is_fine { 8 } else { 32 }) == 0 {
            rng.between(1, 4) as i32
        } else {
            i32::MAX
        };
        bench.take_out(shop, chain, periods, most);
    }
}
