//! A lower bound on cost, by Lagrangian relaxation.
//!
//! Setup states are dropped, and each period's capacity has a price instead of a limit. Each unit of
//! demand then takes its cheapest path through the operations and periods. Any prices give a true
//! bound, and subgradient steps raise it: a price rises where the paths overload the period.

use crate::arena::Arena;
use crate::persist::persist;
use crate::problem::{Cost, JobId, MachineId, ModeId, Work};
use crate::schedule::Instance;
use crate::schedule::lots::mean;

/// Values are in 16ths. A value that is cut down to this is still no more than the true one.
const SCALE: Cost = 16;
const HIGHEST: Cost = 1 << 61;
/// The subgradient rounds, and after how many the step halves. More take work from the search.
const ROUNDS: u32 = 96;
const HALVING_ROUNDS: u32 = 16;
/// A period counts as overloaded at most so many times, or its price would overshoot.
const MOST_OVERLOAD: Cost = 8;
/// In `choices`: the unit was in stock before.
const HELD: u16 = u16::MAX;

pub(crate) struct LotRelaxation<'a> {
    /// `[machines][periods]`: the price of a tick, less the idle cost that it saves.
    prices: &'a mut [i32],
    /// `[machines]`: the price below which one of its modes would earn money.
    least_prices: &'a mut [i32],
    /// `[machines][periods]`: the ticks that the paths take. Empty if prices stay as they begin.
    loads: &'a mut [i32],
    /// `[longest job][periods]`: the mode that makes the cheapest unit. Empty with `loads`.
    choices: &'a mut [u16],
    /// `[periods]`: the value of a unit that may be used then; on the way back, the units used.
    row: &'a mut [Cost],
    pub rounds: u32,
}
persist!(struct LotRelaxation<'_> { prices, rounds } skip { least_prices, loads, choices, row });

impl<'a> LotRelaxation<'a> {
    /// Only if it `improves` does it go on after its first round.
    pub fn carve(shop: &Instance, improves: bool, arena: &mut Arena<'a>) -> Self {
        let periods = if improves { shop.periods } else { 0 };
        Self {
            prices: arena.take(shop.capacity.len()),
            least_prices: arena.take(shop.machines),
            loads: arena.table(shop.machines, periods),
            choices: arena.table(shop.longest_route(), periods),
            row: arena.take(shop.periods),
            rounds: 0,
        }
    }

    pub fn prepare(&mut self, shop: &Instance) {
        self.least_prices.fill(-i32::MAX);
        for (mode, &time) in shop.times.iter().enumerate().filter(|(_, time)| **time > 0) {
            let least = &mut self.least_prices[shop.machine(ModeId::new(mode))];
            let break_even = -SCALE * shop.unit_cost_of(ModeId::new(mode)) / Cost::from(time);
            *least = break_even.max((*least).into()) as i32;
        }
        for (cell, machine, period) in shop.cells() {
            self.prices[cell] = self.least_price(shop, machine, period) as i32;
        }
    }

    fn least_price(&self, shop: &Instance, machine: MachineId, period: usize) -> Cost {
        (-SCALE * shop.idle_cost_of(machine, period)).max(self.least_prices[machine].into())
    }

    pub fn is_done(&self) -> bool {
        self.rounds >= if self.loads.is_empty() { 1 } else { ROUNDS }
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
        for job in shop.job_ids() {
            total = total.saturating_add(self.path_cost(shop, job));
            if !self.loads.is_empty() {
                self.load_paths(shop, job);
            }
        }
        let (mut charge, mut refund): (Cost, Cost) = (0, 0);
        for (&price, &capacity) in self.prices.iter().zip(shop.capacity) {
            let sum = if price > 0 { &mut charge } else { &mut refund };
            *sum = sum.saturating_add(Cost::from(price).abs() * Cost::from(capacity));
        }
        self.move_prices(shop, step);
        self.rounds += 1;
        ((total.saturating_add(refund) - charge).max(0) as u64).div_ceil(SCALE as u64) as Cost
    }

    /// The least cost of the job's demand. The limit on opening stock is relaxed too: each unit
    /// is priced at about its production cost, and the whole stock is credited at that price.
    fn path_cost(&mut self, shop: &Instance, job: JobId) -> Cost {
        let (route, periods) = (shop.operations_of(job), shop.periods);
        let (mut price, mut credit): (Cost, Cost) = (0, 0);
        self.row.fill(0);
        for (index, operation) in route.enumerate() {
            let ratio = shop.input_of(job, operation).map_or(0, |input| shop.ratio_of(input));
            let cheapest = shop.modes_of(operation).map(|mode| shop.unit_cost_of(mode)).min();
            price = price.saturating_mul(ratio).min(HIGHEST) + SCALE * cheapest.unwrap_or(0);
            credit = credit.saturating_add(price.saturating_mul(shop.stock_of(operation)));
            let mut held = if shop.stock_of(operation) > 0 { price } else { HIGHEST };
            for period in 0..periods {
                let input = self.row[period].saturating_mul(ratio).min(HIGHEST);
                let (mut least, mut choice) = (held, HELD);
                for (position, mode) in shop.modes_of(operation).enumerate() {
                    let cell = shop.cell_of(mode, period);
                    let time = Cost::from(self.prices[cell]) * Cost::from(shop.times[mode]);
                    let value = input + SCALE * shop.unit_cost_of(mode) + time;
                    if value < least && shop.times[mode] <= shop.capacity[cell] {
                        (least, choice) = (value, position as u16);
                    }
                }
                if let Some(it) = self.choices.get_mut(index * periods + period) {
                    *it = choice;
                }
                self.row[period] = if shop.lead_time(job, operation) == 1 { held } else { least };
                held = (least + SCALE * shop.holding_of(operation, period)).min(HIGHEST);
            }
        }
        let cost = |period: usize| self.row[period].saturating_mul(shop.demand_of(job, period));
        ((0..periods).map(cost).fold(0, Cost::saturating_add) - credit).max(0)
    }

    fn load_paths(&mut self, shop: &Instance, job: JobId) {
        let (route, periods) = (shop.operations_of(job), shop.periods);
        self.row.iter_mut().enumerate().for_each(|(at, units)| *units = shop.demand_of(job, at));
        for (index, operation) in route.enumerate().rev() {
            let ratio = shop.input_of(job, operation).map_or(0, |input| shop.ratio_of(input));
            let (has_lead, mut required) = (shop.lead_time(job, operation) == 1, 0);
            for period in (0..periods).rev() {
                let used = core::mem::take(&mut self.row[period]);
                required += if has_lead { 0 } else { used };
                let choice = self.choices[index * periods + period];
                if choice != HELD && required > 0 {
                    let mode = shop.modes_of(operation).at(choice.into());
                    let load = &mut self.loads[shop.cell_of(mode, period)];
                    *load = load.saturating_add((required as i32).saturating_mul(shop.times[mode]));
                    self.row[period] = core::mem::take(&mut required) * ratio;
                }
                required += if has_lead { used } else { 0 };
            }
        }
    }

    fn move_prices(&mut self, shop: &Instance, step: Cost) {
        let time = mean(shop.times).max(1);
        let step =
            ((SCALE * step / time / 4).min(1 << 26) >> (self.rounds / HALVING_ROUNDS)).max(1);
        for (cell, machine, period) in shop.cells().take(self.loads.len()) {
            let capacity = Cost::from(shop.capacity[cell]);
            let excess = (Cost::from(self.loads[cell]) - capacity).min(MOST_OVERLOAD * capacity);
            let price = Cost::from(self.prices[cell]) + step * excess / capacity.max(1);
            let least = self.least_price(shop, machine, period);
            self.prices[cell] = price.clamp(least, i32::MAX.into()) as i32;
        }
    }
}
