//! Reading a lot-sizing plan, and starting from an earlier one.

use super::Solver;
use crate::error::{Error, Result};
use crate::harmony::{Note, single};
use crate::problem::{JobId, Lot, MachineId, ModeId, PlanCost, SetupState, Shortage};
use crate::schedule::Instance;
use crate::schedule::lots::backward::BackwardPass;
use crate::schedule::lots::plan::{NO_MODE, PlanCell};

/// These calls are for lot sizing, and refuse other kinds of problem.
impl Solver<'_> {
    /// The number of rows that [`lots`](Self::lots) gives: at most two for each machine and period.
    pub fn lot_count(&self, solution: usize) -> Result<usize> {
        Ok(self.lot_rows(solution)?.count())
    }

    /// Copies a plan's lots, and returns the part of `lots` filled. They are sorted by period, then
    /// by machine, then in the order in which they run.
    pub fn lots<'o>(&mut self, solution: usize, lots: &'o mut [Lot]) -> Result<&'o [Lot]> {
        self.audit_plan(solution)?;
        let count = self.lot_count(solution)?;
        Error::check_room("lots", lots.len(), count)?;
        lots.iter_mut().zip(self.lot_rows(solution)?).for_each(|(row, lot)| *row = lot);
        Ok(&lots[..count])
    }

    /// Copies a plan's setup states as `[machines][periods]`, and returns the part filled.
    pub fn setup_states<'o>(
        &mut self,
        solution: usize,
        states: &'o mut [SetupState],
    ) -> Result<&'o [SetupState]> {
        self.audit_plan(solution)?;
        let (rows, cells) = (self.state_rows(solution)?, self.state.cx.shop.capacity.len());
        Error::check_room("states", states.len(), cells)?;
        states.iter_mut().zip(rows).for_each(|(row, state)| *row = state);
        Ok(&states[..cells])
    }

    /// Copies the stock at each period's end as `[operations][periods]`, and returns the part filled.
    pub fn stock<'o>(&mut self, solution: usize, stock: &'o mut [i64]) -> Result<&'o [i64]> {
        self.audit_plan(solution)?;
        let cx = &mut self.state.edit().cx;
        let length = cx.shop.operation_count().saturating_mul(cx.shop.periods);
        Error::check_room("stock", stock.len(), length)?;
        cx.plan_evaluator.run(&cx.shop, cx.archive.notes(solution), stock);
        Ok(&stock[..length])
    }

    /// A plan's cost, split into holding, production and idle.
    pub fn plan_cost(&mut self, solution: usize) -> Result<PlanCost> {
        self.audit_plan(solution)?;
        let cx = &mut self.state.edit().cx;
        Ok(cx.plan_evaluator.run(&cx.shop, cx.archive.notes(solution), &mut []).cost)
    }

    /// While there is no plan: the first demand that the nearest attempt failed to meet. After
    /// [`Stop::Infeasible`](crate::Stop::Infeasible), a demand that counting shows cannot be met.
    pub fn shortage(&self) -> Option<Shortage> {
        self.state.cx.shortage.filter(|_| self.state.cx.archive.len() == 0)
    }

    /// Offers an earlier plan as a starting point, at any time. `states` is `[machines][periods]`.
    ///
    /// If the plan keeps the rules, the result is never worse. If the problem has changed, rows that
    /// no longer fit are passed over and the rest is repaired. Returns whether that gave a feasible
    /// plan; if not, the search goes on as if it had not been offered.
    pub fn warm_start_plan(&mut self, lots: &[Lot], states: &[SetupState]) -> Result<bool> {
        self.state.cx.shop.require_lots()?;
        let cells = self.state.cx.shop.capacity.len();
        if states.len() != cells {
            let text = "there are {value}; the machines and periods need {limit}";
            let error = Error::argument("states", text);
            return Err(error.with_numbers(states.len() as i64, cells as i64));
        }
        Ok(self.start_from_rows(&mut lots.iter().copied(), &|cell| states[cell]))
    }

    /// The same for rows that are not in slices. The problem must be one of lot sizing.
    pub(crate) fn start_from_rows(
        &mut self,
        lots: &mut dyn Iterator<Item = Lot>,
        states: &dyn Fn(usize) -> SetupState,
    ) -> bool {
        self.state.edit().cx.with_scratch(|cx, notes| {
            write_states(&cx.shop, states, notes);
            write_lots(&cx.shop, lots, notes);
            let cost = cx.plan_evaluator.cost(&cx.shop, notes).or_else(|| {
                BackwardPass::new(&cx.shop, &mut cx.plan_evaluator, notes).run(JobId(0));
                cx.plan_evaluator.cost(&cx.shop, notes)
            });
            cost.map(|cost| cx.import(single(cost), notes)).is_some()
        })
    }

    pub(crate) fn lot_rows(&self, solution: usize) -> Result<impl Iterator<Item = Lot>> {
        let (shop, notes) = (&self.state.cx.shop, self.plan(solution)?);
        Ok((0..shop.capacity.len()).flat_map(move |at| {
            let (period, machine) = (at / shop.machines, MachineId::new(at % shop.machines));
            shop.lots_in(notes, machine, period).map(move |(mode, quantity)| {
                let SetupState { job, index } = state_of(shop, mode);
                Lot { job, index, machine: machine.0.into(), period: period as u32, quantity }
            })
        }))
    }

    pub(crate) fn state_rows(&self, solution: usize) -> Result<impl Iterator<Item = SetupState>> {
        let (shop, notes) = (&self.state.cx.shop, self.plan(solution)?);
        Ok((0..shop.capacity.len()).map(|cell| match PlanCell::read(notes, cell).mode {
            NO_MODE => SetupState::NONE,
            mode => state_of(shop, mode),
        }))
    }

    fn audit_plan(&mut self, solution: usize) -> Result {
        self.state.cx.shop.require_lots()?;
        self.check_variant(solution, 0)
    }

    fn plan(&self, solution: usize) -> Result<&[Note]> {
        self.state.cx.shop.require_lots()?;
        self.check_solution(solution)?;
        Ok(self.state.cx.archive.notes(solution))
    }
}

fn state_of(shop: &Instance, mode: ModeId) -> SetupState {
    let operation = shop.operation_of(mode);
    let job = shop.job(operation);
    SetupState { job: job.0.into(), index: shop.operations_of(job).position_of(operation) as u32 }
}

/// Of two machines that are set up for one operation, the first in the operation's list stays so.
fn write_states(shop: &Instance, states: &dyn Fn(usize) -> SetupState, notes: &mut [Note]) {
    for (cell, machine, period) in shop.cells() {
        let state = states(cell);
        let is_set_up = |&mode: &ModeId| states(shop.cell_of(mode, period)) == state;
        let operation = shop.operation_at(state.job, state.index);
        let mode = operation.and_then(|it| shop.modes_of(it).find(is_set_up));
        let mode = mode.filter(|&mode| shop.machine(mode) == machine);
        PlanCell::set_up(mode.unwrap_or(NO_MODE)).write(notes, cell);
    }
}

/// Takes as much of each lot as the setup states and the capacity allow.
fn write_lots(shop: &Instance, lots: &mut dyn Iterator<Item = Lot>, notes: &mut [Note]) {
    let largest = shop.largest_lot().unwrap_or(0);
    for lot in lots.filter(|lot| (lot.period as usize) < shop.periods) {
        let Some(operation) = shop.operation_at(lot.job, lot.index) else { continue };
        let is_named = |&mode: &ModeId| shop.mode_machine[mode] == lot.machine;
        if let Some(mode) = shop.modes_of(operation).find(is_named) {
            shop.grow_lot(notes, mode, lot.period as usize, lot.quantity, largest);
        }
    }
}
