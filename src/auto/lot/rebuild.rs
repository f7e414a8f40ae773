//! The one move of `auto`: ruin and recreate.
//!
//! ```text
//! remove the lots of a few route segments that compete for the same machines      (ruin.rs)
//! for each segment, with new cost noise, and for each of its operations, last first
//!     while the item has a deficit in some period, supply it along a cheapest path (path.rs)
//! accept by Metropolis's test on the cost, or on the backlog while the plan has one
//! ```

use core::ops::Range;

use super::params::*;
use super::path::{CostNoise, PathRequest};
use super::ruin::LotRuin;
use super::workspace::{MoveWorkspace, RouteSegment, deficit, raise};
use crate::arena::Arena;
use crate::harmony::{Note, Rng};
use crate::persist::persist;
use crate::problem::{Cost, MachineId, OperationId, Work};
use crate::schedule::Instance;
use crate::schedule::lots::mean;
use crate::schedule::lots::plan::NO_MODE;

pub(super) struct MoveParameters {
    /// The periods whose lots may change.
    pub focus: Range<usize>,
    /// In 256ths: of a cost, or of a backlog while there is one.
    pub temperature: Cost,
    /// Whether to favour small changes of quantity, and let lots split freely.
    pub is_fine: bool,
}

/// The current plan. It may be short of some items, and then only the backlog counts.
#[derive(Default)]
pub(super) struct CurrentPlan<'a> {
    pub space: MoveWorkspace<'a>,
    /// `[operations][periods + lead]`
    levels: &'a mut [i32],
    /// The sum of the levels below zero.
    pub backlog: i64,
    /// The change in cost since the plan was read.
    pub change: Cost,
    /// The scale of prices and temperatures.
    pub unit_price: Cost,
    mean_time: Cost,
    surplus_may_pay: bool,
    /// Whether the plan, when it was read, ended with stock: a warm start may make too much.
    has_surplus: bool,
    /// The work after which a move is given up.
    work_limit: Work,
}
persist!(struct CurrentPlan<'_> { space, levels, backlog, change, has_surplus } skip { unit_price, mean_time, surplus_may_pay, work_limit });

impl<'a> CurrentPlan<'a> {
    pub fn carve(shop: &Instance, compact: bool, arena: &mut Arena<'a>) -> Self {
        let space = MoveWorkspace::carve(shop, compact, arena);
        let levels = arena.table(shop.operation_count(), space.stride);
        Self { levels, work_limit: EXTRA_WORK + space.path_work(shop), space, ..Self::default() }
    }

    pub fn prepare(&mut self, shop: &Instance) {
        for operation in shop.operation_ids() {
            self.space.setups.operation_of[shop.modes_of(operation).indices()].fill(operation);
        }
        self.unit_price = shop.unit_price();
        self.mean_time = mean(shop.times).max(1);
        self.surplus_may_pay = surplus_may_pay(shop);
    }

    /// The work of [`read`](Self::read), or of writing the plan back.
    pub fn copy_work(&self) -> Work {
        (self.levels.len() + 12 * self.space.setups.slots.len()) as Work
    }

    pub fn read(&mut self, shop: &Instance, notes: &[Note]) {
        self.space.setups.read(shop, notes);
        let stride = self.space.stride;
        self.levels.fill(0);
        let mut add = |item: OperationId, period: usize, units: i64| {
            raise(&mut self.levels[item.index() * stride + period..][..1], units as i32);
        };
        for (_, machine, period) in shop.cells() {
            for (mode, units) in shop.lots_in(notes, machine, period) {
                let operation = self.space.setups.operation_of[mode];
                let job = shop.job(operation);
                add(operation, period + shop.lead_time(job, operation), units);
                if let Some(input) = shop.input_of(job, operation) {
                    add(input, period, -units * shop.ratio_of(input));
                }
            }
        }
        (self.backlog, self.change, self.has_surplus) = (0, 0, false);
        for job in shop.job_ids() {
            for item in shop.operations_of(job) {
                let dates = if shop.operations_of(job).ends_with(item) { shop.periods } else { 0 };
                let levels = &mut self.levels[item.index() * stride..][..stride];
                let mut sum = shop.stock_of(item) as i32;
                for (period, level) in levels.iter_mut().enumerate() {
                    let demand = if period < dates { shop.demand_of(job, period) } else { 0 };
                    sum = sum.wrapping_add(*level).wrapping_sub(demand as i32);
                    *level = sum;
                    self.backlog += deficit(sum);
                }
                self.has_surplus |= sum > 0;
            }
        }
    }

    /// The number of slots in use in `periods`, and the mean of their units, at least 1.
    pub fn load_in(&self, shop: &Instance, periods: Range<usize>) -> (usize, i64) {
        let (setups, mut count, mut units) = (&self.space.setups, 0, 0);
        let row = |it: MachineId| &setups.slots[setups.at(it, 0)..][periods.clone()];
        for slot in shop.machine_ids().flat_map(row) {
            count += usize::from(slot.mode != NO_MODE);
            units += i64::from(slot.lots[0]) + i64::from(slot.lots[1]);
        }
        (count, (units / count.max(1) as i64).max(1))
    }

    /// The first period in which some item is short.
    pub fn first_deficit(&self) -> usize {
        let rows = self.levels.chunks_exact(self.space.stride);
        rows.filter_map(|row| row.iter().position(|&level| level < 0)).min().unwrap_or(0)
    }

    /// The most work of one [`attempt`](Self::attempt): its limit, and then one more path.
    pub fn attempt_work(&self, shop: &Instance) -> Work {
        let space = &self.space;
        self.work_limit + space.path_work(shop) + (3 * space.rows.len() * space.stride) as Work
    }

    pub fn attempt(&mut self, shop: &Instance, with: &MoveParameters, rng: &mut Rng) -> Work {
        let (is_short, is_fine) = (self.backlog > 0, with.is_fine);
        let one_in = OPEN_ONE_IN_BY_GAIN[usize::from(self.surplus_may_pay || self.has_surplus)];
        let is_open = is_short || rng.below(one_in + shop.periods / OPEN_PERIODS) == 0;
        (self.space.change, self.space.work) = (0, 150);
        let ruin = LotRuin::choose(shop, &mut self.space, &with.focus, is_open && rng.coin(), rng);
        for (at, segment) in ruin.segments.iter().enumerate() {
            self.space.load(segment, self.levels, is_open);
            ruin.remove(&mut self.space, at, is_fine, rng);
        }
        let is_rebuilt = ruin.segments.iter().all(|it| self.rebuild(it, is_open, is_fine, rng));
        let items = || ruin.segments.iter().flat_map(|segment| segment.items());
        let (space, mut backlog) = (&mut self.space, 0);
        for (item, row) in items().filter(|_| is_rebuilt && is_open) {
            backlog += space.backlog_change(self.levels, item, row);
        }
        let per_slot = if is_fine { 0 } else { with.temperature / SLOT_PENALTY_DIVISOR };
        let delta = if is_short { backlog } else { space.change + space.setups.taken * per_slot };
        if is_rebuilt && (is_short || backlog == 0) && delta <= rng.tolerance(with.temperature) {
            items().for_each(|(item, row)| space.store(self.levels, item, row));
            space.setups.commit();
            self.backlog += backlog;
            self.change += space.change;
        } else {
            space.setups.undo();
        }
        space.work
    }

    /// Supplies the segment's deficits, and if `open` perhaps more. Returns false if the move fails.
    fn rebuild(&mut self, segment: &RouteSegment, open: bool, fine: bool, rng: &mut Rng) -> bool {
        let noise = &CostNoise::draw(self.unit_price, self.mean_time, fine, rng);
        let (space, is_short) = (&mut self.space, self.backlog > 0);
        let adds_surplus = open && self.surplus_may_pay && !is_short;
        for target in segment.operations.clone().rev() {
            let supply = |space: &mut MoveWorkspace, column: usize, units: i32, rng: &mut Rng| {
                let request = PathRequest { segment, noise, seed: rng.bits(), target, units };
                space.work < self.work_limit && space.supply(&request, column)
            };
            let mut from = 0;
            while let Some((column, units)) = space.first_deficit(segment.row_of(target), from) {
                let is_partial = rng.below(PARTIAL_ONE_IN_BY_FINE[usize::from(fine)]) == 0;
                let units = if is_partial { 1 + rng.below(units as usize) as i32 } else { units };
                let (one_in, most) = EARLY_INSERTION;
                let early = if rng.below(one_in) == 0 { rng.between(1, most) } else { 0 };
                let is_supplied = supply(space, column.saturating_sub(early), units, rng);
                if !is_supplied && !is_short {
                    return false;
                }
                from = column + usize::from(!is_supplied);
            }
            while adds_surplus && rng.below(segment.operations.len() + 1) == 0 {
                let most = 1 << (rng.below(SURPLUS_EXPONENTS.0) * rng.below(SURPLUS_EXPONENTS.1));
                let column = rng.below(2 * space.window.len()).min(space.window.len() - 1);
                supply(space, column, rng.between(1, most) as i32, rng);
            }
        }
        is_short || segment.items().all(|(_, row)| space.first_deficit(row, 0).is_none())
    }
}

/// Surplus units pay only if they use up opening stock, or save more in idle time than they cost.
fn surplus_may_pay(shop: &Instance) -> bool {
    let idle = Cost::from(shop.idle_cost.iter().fold(0, |a, &b| a.max(b)));
    let net_cost = |mode| shop.unit_cost_of(mode) - idle * Cost::from(shop.times[mode]);
    shop.job_ids().any(|job| {
        let mut input: Cost = 0;
        shop.operations_of(job).any(|item| {
            let cheapest = shop.modes_of(item).map(net_cost).fold(Cost::MAX, Cost::min);
            let unit = input.saturating_add(cheapest);
            input = unit.saturating_mul(shop.ratio_of(item));
            unit < -shop.holding_of(item, shop.periods - 1)
                || (shop.stock_of(item) > 0 && !shop.operations_of(job).ends_with(item))
        })
    })
}
