//! A lower bound on cost, by Lagrangian relaxation.
//!
//! Setup states are dropped, and each period's capacity has a price instead of a limit. Each unit of
//! demand then takes its cheapest path through the operations and periods. Any prices give a true
//! bound, and subgradient steps raise it: a price rises where the paths overfill the period.

use crate::arena::Arena;
use crate::persist::persist;
use crate::problem::{Cost, Work};
use crate::schedule::Instance;
use crate::schedule::lots::mean;

/// Values are in 16ths. A value that is cut down to this is still no more than the true one.
const SCALE: Cost = 16;
const HIGHEST: Cost = 1 << 61;
const ROUNDS: u32 = 96;
/// In `choices`: the unit was in stock before.
const HELD: u16 = u16::MAX;

pub(crate) struct Relaxation<'a> {
    /// `[machines][periods]`: the price of a tick, less the idle cost that it saves.
    prices: &'a mut [i32],
    /// `[machines]`: the price below which one of its modes would earn money.
    floors: &'a mut [i32],
    /// `[machines][periods]`: the ticks that the paths take. Empty if prices stay as they begin.
    loads: &'a mut [i32],
    /// `[longest job][periods]`: the mode that makes the cheapest unit. Empty with `loads`.
    choices: &'a mut [u16],
    /// `[periods]`: the value of a unit that may be used then; on the way back, the units used.
    row: &'a mut [Cost],
    round: u32,
}
persist!(struct Relaxation<'_> { prices, round } skip { floors, loads, choices, row });

impl<'a> Relaxation<'a> {
    /// Only if it `improves` does it go on after its first round.
    pub fn carve(shop: &Instance, improves: bool, arena: &mut Arena<'a>) -> Self {
        let periods = if improves { shop.periods } else { 0 };
        Self {
            prices: arena.take(shop.capacity.len()),
            floors: arena.take(shop.machines),
            loads: arena.table(shop.machines, periods),
            choices: arena.table(shop.longest_job(), periods),
            row: arena.take(shop.periods),
            round: 0,
        }
    }

    pub fn prepare(&mut self, shop: &Instance) {
        self.floors.fill(-i32::MAX);
        for (mode, &time) in shop.times.iter().enumerate().filter(|(_, time)| **time > 0) {
            let floor = &mut self.floors[shop.machine_of(mode)];
            *floor =
                (-SCALE * shop.unit_cost_of(mode) / Cost::from(time)).max((*floor).into()) as i32;
        }
        for cell in 0..self.prices.len() {
            self.prices[cell] = self.least_price(shop, cell) as i32;
        }
    }

    fn least_price(&self, shop: &Instance, cell: usize) -> Cost {
        let (machine, period) = (cell / shop.periods, cell % shop.periods);
        (-SCALE * shop.idle_cost_of(machine, period)).max(self.floors[machine].into())
    }

    pub fn rounds(&self) -> u32 {
        self.round
    }

    pub fn is_done(&self) -> bool {
        self.round >= if self.loads.is_empty() { 1 } else { ROUNDS }
    }

    /// The work of one [`round`](Self::round).
    pub fn work(shop: &Instance) -> Work {
        (shop.times.len() + 2 * shop.operation_count() + 8 * shop.machines) as Work
            * shop.periods as Work
    }

    /// Returns the bound that the prices give, and moves them. `step` is about the cost of holding
    /// a unit for a period.
    pub fn round(&mut self, shop: &Instance, step: Cost) -> Cost {
        self.loads.fill(0);
        let mut total: Cost = 0;
        for job in 0..shop.jobs {
            total = total.saturating_add(self.value(shop, job));
            if !self.loads.is_empty() {
                self.follow_paths(shop, job);
            }
        }
        let (mut rent, mut refund): (Cost, Cost) = (0, 0);
        for (&price, &capacity) in self.prices.iter().zip(shop.capacity) {
            let sum = if price > 0 { &mut rent } else { &mut refund };
            *sum = sum.saturating_add(Cost::from(price).abs() * Cost::from(capacity));
        }
        self.move_prices(shop, step);
        self.round += 1;
        ((total.saturating_add(refund) - rent).max(0) as u64).div_ceil(SCALE as u64) as Cost
    }

    /// The least cost of the job's demand. Opening stock is on sale without limit, for about what it
    /// costs to make, and the price of all of it is then taken off.
    fn value(&mut self, shop: &Instance, job: usize) -> Cost {
        let (route, periods) = (shop.operations(job), shop.periods);
        let (mut making, mut credit): (Cost, Cost) = (0, 0);
        self.row.fill(0);
        for operation in route.clone() {
            let ratio = if operation > route.start { shop.ratio_of(operation - 1) } else { 0 };
            let cheapest = shop.modes(operation).map(|mode| shop.unit_cost_of(mode)).min();
            making = making.saturating_mul(ratio).min(HIGHEST) + SCALE * cheapest.unwrap_or(0);
            credit = credit.saturating_add(making.saturating_mul(shop.stock_of(operation)));
            let mut held = if shop.stock_of(operation) > 0 { making } else { HIGHEST };
            for period in 0..periods {
                let input = self.row[period].saturating_mul(ratio).min(HIGHEST);
                let (mut least, mut choice) = (held, HELD);
                for (place, mode) in shop.modes(operation).enumerate() {
                    let cell = shop.mode_machine[mode] as usize * periods + period;
                    let time = Cost::from(self.prices[cell]) * Cost::from(shop.times[mode]);
                    let value = input + SCALE * shop.unit_cost_of(mode) + time;
                    if value < least && shop.times[mode] <= shop.capacity[cell] {
                        (least, choice) = (value, place as u16);
                    }
                }
                if let Some(it) = self.choices.get_mut((operation - route.start) * periods + period)
                {
                    *it = choice;
                }
                self.row[period] = if shop.lag(job, operation) == 1 { held } else { least };
                held = (least + SCALE * shop.holding_of(operation, period)).min(HIGHEST);
            }
        }
        let worth = |period: usize| self.row[period].saturating_mul(shop.demand_of(job, period));
        ((0..periods).map(worth).fold(0, Cost::saturating_add) - credit).max(0)
    }

    fn follow_paths(&mut self, shop: &Instance, job: usize) {
        let (route, periods) = (shop.operations(job), shop.periods);
        self.row.iter_mut().enumerate().for_each(|(at, units)| *units = shop.demand_of(job, at));
        for operation in route.clone().rev() {
            let ratio = if operation > route.start { shop.ratio_of(operation - 1) } else { 0 };
            let (is_late, mut wanted) = (shop.lag(job, operation) == 1, 0);
            for period in (0..periods).rev() {
                let used = core::mem::take(&mut self.row[period]);
                wanted += if is_late { 0 } else { used };
                let choice = self.choices[(operation - route.start) * periods + period];
                if choice != HELD && wanted > 0 {
                    let mode = shop.modes(operation).start + usize::from(choice);
                    let load = &mut self.loads[shop.machine_of(mode) * periods + period];
                    *load = load.saturating_add((wanted as i32).saturating_mul(shop.times[mode]));
                    self.row[period] = core::mem::take(&mut wanted) * ratio;
                }
                wanted += if is_late { used } else { 0 };
            }
        }
    }

    /// The step halves every 16 rounds. A period that is overfilled many times counts as a few.
    fn move_prices(&mut self, shop: &Instance, step: Cost) {
        let time = mean(shop.times).max(1);
        let step = ((SCALE * step / time / 4).min(1 << 26) >> (self.round / 16)).max(1);
        for cell in 0..self.loads.len() {
            let capacity = Cost::from(shop.capacity[cell]);
            let excess = (Cost::from(self.loads[cell]) - capacity).min(8 * capacity);
            let price = Cost::from(self.prices[cell]) + step * excess / capacity.max(1);
            self.prices[cell] = price.clamp(self.least_price(shop, cell), i32::MAX.into()) as i32;
        }
    }
}
