//! Raising the bounds on flowtime and tardiness, beside any search for them.

use crate::arena::Arena;
use crate::bound::busy_time::BusyTimeBounds;
use crate::options::Options;
use crate::problem::Objective::{TotalFlowtime, TotalTardiness};
use crate::problem::Work;
use crate::schedule::Instance;
use crate::search::{Built, Context, Helper, Search, beside};

/// The shares of work for the bounds and for the search, until the bounds are final.
const SHARES: [u32; 2] = [1, 16];

pub(super) fn add<'a>(
    shop: &Instance,
    options: &Options,
    search: Built<'a>,
    arena: &mut Arena<'a>,
) -> Built<'a> {
    let has_sums = options.objectives.iter().any(|it| [TotalFlowtime, TotalTardiness].contains(it));
    if options.is_compact() || !has_sums {
        return search;
    }
    beside(search, arena, |arena| BusyTimeBounds::carve(shop, &options.objectives, arena))
}

impl Search for BusyTimeBounds<'_> {
    fn advance(&mut self, cx: &mut Context) -> Work {
        let [flowtime, tardiness] = self.advance(&cx.shop, cx.root.busiest(&cx.shop));
        cx.raise_bound(TotalFlowtime, flowtime);
        cx.raise_bound(TotalTardiness, tardiness);
        Self::piece_work(&cx.shop)
    }

    fn piece_work(&self, cx: &Context) -> Work {
        Self::piece_work(&cx.shop)
    }
}

impl Helper for BusyTimeBounds<'_> {
    fn shares(&self, cx: &Context) -> [u32; 2] {
        if self.are_final() || cx.archive.len() == 0 { [0, 1] } else { SHARES }
    }
}
