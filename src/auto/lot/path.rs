//! Inserting a segment's lots along cheapest paths through the operations and periods.
//!
//! ```text
//! price one more unit of each item by each period, first operation first
//! trace one unit back from the deficit, through the cheapest mode and period of each operation
//! augment: send as many further units along that path as fit
//! ```
//!
//! So consecutive operations come to run at matching rates, and share a period's capacity when they
//! share a machine.

use super::params::{LOW_NOISE_HALVINGS, LOW_NOISE_ODDS_BY_FINE, NOISE_WEIGHTS};
use super::workspace::{MoveWorkspace, PathLot, RouteSegment};
use crate::harmony::Rng;
use crate::problem::{Cost, Ids, ModeId, OperationId, Work};
use crate::schedule::Instance;

/// The price of an unavailable unit. Sums of a few do not overflow.
const INFINITE: Cost = 1 << 60;

/// Random costs for each unit, beside its true cost. They stand in for the needs of other jobs.
pub(super) struct CostNoise {
    /// For each tick of machine time, in 256ths.
    tick: Cost,
    /// For taking one more slot.
    slot: Cost,
    /// For a period that has no room at all; less, the more of the units fit.
    overload: Cost,
    /// The most that is added at random to a mode.
    mode: Cost,
}

impl CostNoise {
    pub fn draw(unit_price: Cost, mean_time: Cost, is_fine: bool, rng: &mut Rng) -> Self {
        let ((low, out_of), (least, most)) = (LOW_NOISE_ODDS_BY_FINE, LOW_NOISE_HALVINGS);
        let is_low = rng.odds((low[usize::from(is_fine)], out_of));
        let shift = 5 + if is_low { rng.between(least, most) } else { 0 };
        let draw = |weight: usize| (unit_price * rng.below(weight << 5) as Cost) >> shift;
        let [tick, slot, overload, mode] = NOISE_WEIGHTS.map(draw);
        Self { tick: ((tick << 8) / mean_time).min(1 << 30), slot, overload, mode }
    }
}

/// A request for `units` of the item of `target`.
pub(super) struct PathRequest<'q> {
    pub segment: &'q RouteSegment<'q>,
    pub noise: &'q CostNoise,
    /// For the noise of each mode.
    pub seed: u32,
    pub target: OperationId,
    pub units: i32,
}

/// The terms of a mode's price that are the same in every period.
struct ModePricing<'q> {
    mode: ModeId,
    time: Cost,
    base: Cost,
    slot: Cost,
    /// The time that the whole request would take, and the price of each tick too many, in 256ths.
    load: Cost,
    overload: Cost,
    idle: &'q [i32],
    /// Where the window begins among the slots, the prices of the input and the echelon costs.
    first_slot: usize,
    inputs: usize,
    echelon: usize,
}

impl MoveWorkspace<'_> {
    /// Makes some of the requested units arrive by `column`. Returns whether any do.
    pub fn supply(&mut self, request: &PathRequest, column: usize) -> bool {
        self.price_inputs(request, column);
        let (length, most) = self.trace(request, column);
        self.augment(request.segment, length, most - 1);
        length > 0
    }

    /// Prices each item before the target, as if a path's lots did not compete with each other.
    fn price_inputs(&mut self, request: &PathRequest, last: usize) {
        let (shop, segment, width) = (request.segment.shop, request.segment, self.window.len());
        self.rows[segment.base].ready = 0;
        for (item, row) in segment.items().take_while(|&(item, _)| item < request.target) {
            let is_short = |&level: &i32| i64::from(level) < shop.ratio_of(item);
            let last_short = self.levels(row).iter().rposition(is_short);
            self.rows[row].ready = last_short.map_or(0, |at| at as u32 + 1);
        }
        let mut earliest = self.rows[segment.base].ready as usize;
        self.prices[..earliest].fill(INFINITE);
        self.prices[earliest..width].fill(0);
        for operation in Ids::new(segment.operations.indices().start..request.target.index()) {
            let (row, lead) = (segment.row_of(operation), shop.lead as usize);
            let (ready, at) = (self.rows[row].ready as usize, (row - segment.base) * width);
            self.prices[at..at + ready].fill(INFINITE);
            self.prices[at + ready..at + width].fill(0);
            let end =
                ready.min(last + 1).saturating_sub(lead).min(shop.periods - self.window.start);
            for mode in shop.modes_of(operation).filter(|_| self.rows[row].allowance > 0) {
                let pricing = self.pricing(request, mode);
                let mut columns = self.candidates[mode] & below(end) & !below(earliest);
                self.work += 10 + 4 * Work::from(columns.count_ones());
                while columns != 0 {
                    let column = columns.trailing_zeros() as usize;
                    columns &= columns - 1;
                    let price = self.price(&pricing, column);
                    self.candidates[mode] &= !(u32::from(price == INFINITE) << column);
                    let least = &mut self.prices[at + column + lead];
                    *least = price.min(*least);
                }
            }
            let (mut least, ratio) = (INFINITE, shop.ratio_of(operation));
            earliest = ready;
            for (column, price) in self.prices[at..at + ready].iter_mut().enumerate() {
                least = least.min(*price);
                if least < INFINITE {
                    earliest = earliest.min(column);
                    *price = least.saturating_mul(ratio).clamp(-INFINITE, INFINITE - 1);
                }
            }
            self.work += 8 + width as Work;
        }
    }

    #[cfg_attr(not(small), inline(always))]
    fn pricing<'q>(&self, request: &PathRequest<'q>, mode: ModeId) -> ModePricing<'q> {
        let (shop, noise, window) = (request.segment.shop, request.noise, &self.window);
        let row = request.segment.row_of(self.setups.operation_of[mode]);
        let hash = (request.seed ^ mode.0).wrapping_mul(0x9e37_79b9);
        let hash = Cost::from((hash ^ hash >> 15).wrapping_mul(0x85eb_ca6b) >> 24);
        let time = Cost::from(shop.times[mode]);
        let load = time * Cost::from(request.units);
        ModePricing {
            mode,
            time,
            base: shop.unit_cost_of(mode) + ((noise.mode * hash) >> 8) + ((time * noise.tick) >> 8),
            slot: noise.slot,
            load,
            overload: (noise.overload << 8) >> (load | 1).ilog2(),
            idle: shop.idle_cost.get(shop.cell_of(mode, window.start)..).unwrap_or(&[]),
            first_slot: self.setups.row_start(shop, mode) + window.start + 1,
            inputs: (row - request.segment.base - 1) * window.len(),
            echelon: row * window.len(),
        }
    }

    /// The price of a unit made in `column`, with its input. It ignores other machines' states.
    #[cfg_attr(not(small), inline(always))]
    fn price(&self, pricing: &ModePricing, column: usize) -> Cost {
        let (at, input) = (pricing.first_slot + column, self.prices[pricing.inputs + column]);
        let free = Cost::from(self.setups.slots[at].free);
        if free < pricing.time {
            return INFINITE;
        }
        let Some(setup) = self.setups.find(at, pricing.mode, |_, _| true) else { return INFINITE };
        let overload = ((pricing.load - free).max(0) * pricing.overload) >> 8;
        let slot = if setup.is_new { pricing.slot } else { 0 };
        input + self.base_price(pricing, column) + overload + slot
    }

    /// The part of a price that does not depend on other lots.
    #[cfg_attr(not(small), inline(always))]
    fn base_price(&self, pricing: &ModePricing, column: usize) -> Cost {
        let idle = pricing.idle.get(column).map_or(0, |&idle| Cost::from(idle));
        self.echelon[pricing.echelon + column] + pricing.base - idle * pricing.time
    }

    /// Places one unit along the cheapest feasible path. Where the input does not fit in one lot, the
    /// path stops short and leaves a deficit. Returns its length, and the units that it could take.
    fn trace(&mut self, request: &PathRequest, mut last: usize) -> (usize, i64) {
        let (shop, segment, start) = (request.segment.shop, request.segment, self.window.start);
        let (mut length, mut factor, mut most) = (0, 1, i64::from(request.units));
        let operations = segment.operations.indices().start..request.target.index() + 1;
        for operation in Ids::new(operations).rev() {
            let (row, lead) = (segment.row_of(operation), shop.lead_time(segment.job, operation));
            let end = (last + 1).saturating_sub(lead).min(shop.periods - start);
            let setups = &self.setups;
            let allows = |mode, at| setups.is_exclusive(shop, mode, at);
            let (mut least, mut best) = (INFINITE, (ModeId(0), 0));
            for mode in shop.modes_of(operation) {
                let pricing = self.pricing(request, mode);
                let mut columns = self.candidates[mode] & below(end);
                while columns != 0 {
                    let column = columns.ilog2() as usize;
                    columns ^= 1 << column;
                    let input = self.prices[pricing.inputs + column];
                    if input == INFINITE {
                        break;
                    }
                    self.work += 2;
                    if input + self.base_price(&pricing, column) >= least {
                        continue;
                    }
                    let (price, at) = (self.price(&pricing, column), pricing.first_slot + column);
                    if price < least && setups.find(at, mode, allows).is_some() {
                        (least, best) = (price, (mode, column));
                    }
                    self.candidates[mode] &= !(u32::from(price == INFINITE) << column);
                    self.work += 6;
                }
                self.work += 16;
            }
            let (mode, column) = best;
            let at = setups.at(shop.machine(mode), start + column);
            let fits = least < INFINITE
                && factor <= self.spare_units(shop, mode, at).min(self.rows[row].allowance)
                && setups.can_log(length + 1);
            let Some(setup) = fits.then(|| setups.find(at, mode, allows)).flatten() else {
                return (length, if factor > 1 { most } else { 1 });
            };
            most = most.min(self.rows[row].allowance / factor);
            self.setups.set_up(at, mode, setup);
            self.setups.add(at, setup.side, factor as i32, shop.times[mode]);
            self.path[length] =
                PathLot { mode, column: column as u32, at: at as u32, factor: factor as i32 };
            (length, last) = (length + 1, column);
            let Some(input) = shop.input_of(segment.job, operation) else { break };
            factor *= shop.ratio_of(input);
            if column >= self.rows[row - 1].ready as usize || factor > 1 {
                let stock = self.levels(row - 1)[column..].iter().fold(i32::MAX, |a, &b| a.min(b));
                if stock > 0 {
                    return (length, most.min(i64::from(stock) / factor).max(1));
                }
            }
        }
        (length, most)
    }

    /// The units that the lot of `mode` in the period of `at` may grow by.
    #[inline]
    fn spare_units(&self, shop: &Instance, mode: ModeId, at: usize) -> i64 {
        let lot = || self.setups.lot(at, mode).map_or(0, |(_, units)| i64::from(units));
        let units = self.setups.slots[at].free.checked_div(shop.times[mode]);
        units.map_or_else(|| self.largest_lot - lot(), i64::from)
    }

    /// Sends up to `more` further units along the path, and records them all.
    fn augment(&mut self, segment: &RouteSegment, length: usize, mut more: i64) {
        let (shop, path) = (segment.shop, &self.path[..length]);
        for &PathLot { mode, at, factor, .. } in path {
            let load = |lot: &PathLot| i64::from(lot.factor) * i64::from(shop.times[lot.mode]);
            let load: i64 = path.iter().filter(|other| other.at == at).map(load).sum();
            let free = i64::from(self.setups.slots[at as usize].free);
            if shop.times[mode] == 0 {
                more = more.min(self.spare_units(shop, mode, at as usize) / i64::from(factor));
            } else if more * load > free {
                more = free / load;
            }
        }
        for index in 0..length {
            let PathLot { mode, column, at, factor } = self.path[index];
            if let Some((side, _)) = self.setups.lot(at as usize, mode) {
                self.setups.add(at as usize, side, more as i32 * factor, shop.times[mode]);
            }
            self.record(segment, mode, column as usize, (more as i32 + 1) * factor);
        }
    }
}

/// A bit for each column before `end`.
#[inline]
fn below(end: usize) -> u32 {
    ((1u64 << end) - 1) as u32
}
