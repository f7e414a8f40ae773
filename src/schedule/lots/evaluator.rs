//! Valuing a whole plan, period by period.

use super::note_count;
use crate::arena::Arena;
use crate::harmony::Note;
use crate::problem::{Cost, Kind, PlanCost, Shortage, Work};
use crate::schedule::Instance;

/// Scratch for valuing a whole plan. It takes no room in other kinds of problem.
pub(crate) struct PlanEvaluator<'a> {
    stock: &'a mut [i64],
    made: &'a mut [i64],
    /// Room for a plan that comes from the host.
    pub draft: &'a mut [Note],
}

/// What becomes of a plan when each lot is cut down to the input that is there for it.
#[derive(Clone, Copy, Default)]
pub(crate) struct Account {
    pub cost: PlanCost,
    /// The first demand that is not met.
    pub shortage: Option<Shortage>,
    /// Whether every lot is made whole, and every demand met.
    pub is_feasible: bool,
}

impl<'a> PlanEvaluator<'a> {
    pub fn carve(shop: &Instance, arena: &mut Arena<'a>) -> Self {
        let operations = if shop.is(Kind::LotSizing) { shop.operation_count() } else { 0 };
        Self {
            stock: arena.take(operations),
            made: arena.take(operations),
            draft: arena.take(note_count(shop)),
        }
    }

    /// The work of one [`cost`](Self::cost) or [`run`](Self::run).
    pub fn work(&self, shop: &Instance) -> Work {
        (2 * self.stock.len() + 12 * shop.machines) as Work * shop.periods as Work
    }

    /// Two numbers for each operation, which every other call overwrites.
    pub fn scratch(&mut self) -> (&mut [i64], &mut [i64]) {
        (self.stock, self.made)
    }

    /// The plan's cost; `None` if it has a shortage.
    pub fn cost(&mut self, shop: &Instance, notes: &[Note]) -> Option<Cost> {
        let account = self.run(shop, notes, &mut []);
        account.is_feasible.then(|| account.cost.total())
    }

    /// Follows the plan, and fills `levels`, which is `[operations][periods]` or empty.
    pub fn run(&mut self, shop: &Instance, notes: &[Note], levels: &mut [i64]) -> Account {
        let mut account = Account { is_feasible: true, ..Account::default() };
        self.stock.iter_mut().enumerate().for_each(|(at, stock)| *stock = shop.stock_of(at));
        for period in 0..shop.periods {
            self.made.fill(0);
            for machine in 0..shop.machines {
                let mut idle = shop.capacity_of(machine, period);
                for (mode, quantity) in shop.lots_in(notes, machine, period) {
                    self.made[shop.operation_of(mode)] += quantity;
                    idle -= quantity * i64::from(shop.times[mode]);
                    account.cost.production += quantity * shop.unit_cost_of(mode);
                }
                account.is_feasible &= idle >= 0;
                account.cost.idle += idle * shop.idle_cost_of(machine, period);
            }
            (0..shop.jobs).for_each(|job| self.move_stock(shop, job, period, &mut account));
            for (operation, &stock) in self.stock.iter().enumerate() {
                account.cost.holding += stock * shop.holding_of(operation, period);
                if let Some(level) = levels.get_mut(operation * shop.periods + period) {
                    *level = stock;
                }
            }
        }
        account
    }

    fn move_stock(&mut self, shop: &Instance, job: usize, period: usize, account: &mut Account) {
        let operations = shop.operations(job);
        for operation in operations.clone() {
            if operation > operations.start && self.made[operation] > 0 {
                let (input, ratio) = (operation - 1, shop.ratio_of(operation - 1));
                let usable = self.stock[input] - i64::from(shop.lead) * self.made[input];
                if self.made[operation] * ratio > usable {
                    self.made[operation] = usable / ratio;
                    account.is_feasible = false;
                }
                self.stock[input] -= self.made[operation] * ratio;
            }
            self.stock[operation] += self.made[operation];
        }
        let stock = &mut self.stock[operations.end - 1];
        *stock -= shop.demand_of(job, period);
        if *stock < 0 {
            let quantity = -core::mem::take(stock);
            let shortage = Shortage { job: job as u32, period: period as u32, quantity };
            account.shortage.get_or_insert(shortage);
            account.is_feasible = false;
        }
    }
}
