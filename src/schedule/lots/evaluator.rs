//! Evaluating a whole plan, period by period.

use super::plan::{NO_MODE, PlanCell};
use crate::arena::Arena;
use crate::harmony::Note;
use crate::problem::{Cost, JobId, Kind, ModeId, PlanCost, Shortage, Work};
use crate::schedule::Instance;

/// Scratch for evaluating a whole plan. It takes no room in other kinds of problem.
pub(crate) struct PlanEvaluator<'a> {
    /// `[operations]`. Each call overwrites them, so a backward pass borrows them in between.
    pub(super) stock: &'a mut [i64],
    pub(super) made: &'a mut [i64],
}

/// What becomes of a plan when each lot is cut down to the input that is there for it.
#[derive(Clone, Copy, Default)]
pub(crate) struct PlanEvaluation {
    pub cost: PlanCost,
    /// The first demand that is not met.
    pub shortage: Option<Shortage>,
    /// Whether every lot is made whole, and every demand met.
    pub is_feasible: bool,
}

impl<'a> PlanEvaluator<'a> {
    pub fn carve(shop: &Instance, arena: &mut Arena<'a>) -> Self {
        let operations = if shop.is(Kind::LotSizing) { shop.operation_count() } else { 0 };
        Self { stock: arena.take(operations), made: arena.take(operations) }
    }

    /// The work of one [`cost`](Self::cost) or [`run`](Self::run).
    pub fn work(&self, shop: &Instance) -> Work {
        (2 * self.stock.len() + 12 * shop.machines) as Work * shop.periods as Work
    }

    /// The plan's cost; `None` if it has a shortage.
    pub fn cost(&mut self, shop: &Instance, notes: &[Note]) -> Option<Cost> {
        let result = self.run(shop, notes, &mut []);
        result.is_feasible.then(|| result.cost.total())
    }

    /// Simulates the plan, and fills `levels`, which is `[operations][periods]` or empty.
    pub fn run(&mut self, shop: &Instance, notes: &[Note], levels: &mut [i64]) -> PlanEvaluation {
        let mut result = PlanEvaluation { is_feasible: true, ..PlanEvaluation::default() };
        shop.operation_ids().for_each(|item| self.stock[item] = shop.stock_of(item));
        for period in 0..shop.periods {
            self.made.fill(0);
            for machine in shop.machine_ids() {
                let mut idle = shop.capacity_of(machine, period);
                for (mode, quantity) in shop.lots_in(notes, machine, period) {
                    self.made[shop.operation_of(mode)] += quantity;
                    idle -= quantity * i64::from(shop.times[mode]);
                    result.cost.production += quantity * shop.unit_cost_of(mode);
                }
                result.is_feasible &= idle >= 0;
                result.cost.idle += idle * shop.idle_cost_of(machine, period);
            }
            shop.job_ids().for_each(|job| self.balance(shop, job, period, &mut result));
            for (operation, &stock) in shop.operation_ids().zip(&*self.stock) {
                result.cost.holding += stock * shop.holding_of(operation, period);
                if let Some(level) = levels.get_mut(operation.index() * shop.periods + period) {
                    *level = stock;
                }
            }
        }
        result
    }

    fn balance(&mut self, shop: &Instance, job: JobId, period: usize, result: &mut PlanEvaluation) {
        for operation in shop.operations_of(job) {
            if let Some(input) = shop.input_of(job, operation).filter(|_| self.made[operation] > 0)
            {
                let ratio = shop.ratio_of(input);
                let usable = self.stock[input] - i64::from(shop.lead) * self.made[input];
                if self.made[operation] * ratio > usable {
                    self.made[operation] = usable / ratio;
                    result.is_feasible = false;
                }
                self.stock[input] -= self.made[operation] * ratio;
            }
            self.stock[operation] += self.made[operation];
        }
        let stock = &mut self.stock[shop.operations_of(job).indices().end - 1];
        *stock -= shop.demand_of(job, period);
        if *stock < 0 {
            let quantity = -core::mem::take(stock);
            let shortage = Shortage { job: job.0.into(), period: period as u32, quantity };
            result.shortage.get_or_insert(shortage);
            result.is_feasible = false;
        }
    }
}

/// The rules that [`PlanEvaluator`] takes for granted: the setup states, and the size of lots.
pub(crate) fn is_plan(shop: &Instance, notes: &[Note]) -> bool {
    let largest = shop.largest_lot().unwrap_or(0);
    shop.cells().all(|(at, machine, period)| {
        let PlanCell { mode, carried, own } = PlanCell::read(notes, at);
        let is_set_up = |&mode: &ModeId| shop.is_set_up(notes, mode, period);
        let is_exclusive = mode.index() < shop.times.len()
            && shop.machine(mode) == machine
            && shop.modes_of(shop.operation_of(mode)).filter(is_set_up).count() == 1;
        (mode == NO_MODE || is_exclusive)
            && i64::from(carried.max(own)) <= largest
            && shop.lots_in(notes, machine, period).all(|(mode, _)| mode != NO_MODE)
    })
}
