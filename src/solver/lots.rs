//! Reading a lot-sizing plan, and starting from an earlier one.

use super::Solver;
use crate::error::{Error, ErrorKind};
use crate::harmony::{Note, single};
use crate::problem::{Kind, Lot, PlanCost, SetupState, Shortage};
use crate::schedule::Instance;
use crate::schedule::lots::backward::Backward;
use crate::schedule::lots::plan::{Cell, NONE};

/// These calls are for lot sizing, and refuse other kinds of problem.
impl Solver<'_> {
    /// The number of rows that [`lots`](Self::lots) gives: at most two for each machine and period.
    pub fn lot_count(&self, solution: usize) -> Result<usize, Error> {
        Ok(self.lot_rows(solution)?.count())
    }

    /// Copies a plan's lots, and returns the part of `lots` filled. They are sorted by period, then
    /// by machine, then in the order in which they run.
    pub fn lots<'o>(&mut self, solution: usize, lots: &'o mut [Lot]) -> Result<&'o [Lot], Error> {
        self.vouch_for_plan(solution)?;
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
    ) -> Result<&'o [SetupState], Error> {
        self.vouch_for_plan(solution)?;
        let (rows, cells) = (self.state_rows(solution)?, self.state.cx.shop.capacity.len());
        Error::check_room("states", states.len(), cells)?;
        states.iter_mut().zip(rows).for_each(|(row, state)| *row = state);
        Ok(&states[..cells])
    }

    /// Copies the stock at each period's end as `[operations][periods]`, and returns the part filled.
    pub fn stock<'o>(&mut self, solution: usize, stock: &'o mut [i64]) -> Result<&'o [i64], Error> {
        self.vouch_for_plan(solution)?;
        let cx = &mut self.state.cx;
        let length = cx.shop.operation_count().saturating_mul(cx.shop.periods);
        Error::check_room("stock", stock.len(), length)?;
        cx.plan_evaluator.run(&cx.shop, cx.archive.notes(solution), stock);
        Ok(&stock[..length])
    }

    /// A plan's cost, split into holding, production and idle.
    pub fn plan_cost(&mut self, solution: usize) -> Result<PlanCost, Error> {
        self.vouch_for_plan(solution)?;
        let cx = &mut self.state.cx;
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
    pub fn warm_start_plan(&mut self, lots: &[Lot], states: &[SetupState]) -> Result<bool, Error> {
        self.check_lot_sizing()?;
        let cells = self.state.cx.shop.capacity.len();
        if states.len() != cells {
            let text = "there are {value}; the machines and periods need {limit}";
            let error = Error::new(ErrorKind::InvalidArgument, "states", text);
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
        let cx = &mut self.state.cx;
        let draft = core::mem::take(&mut cx.plan_evaluator.draft);
        write_states(&cx.shop, states, draft);
        write_lots(&cx.shop, lots, cx.shop.largest_lot().unwrap_or(0), draft);
        let cost = cx.plan_evaluator.cost(&cx.shop, draft).or_else(|| {
            Backward::new(&cx.shop, &mut cx.plan_evaluator, draft).run(0);
            cx.plan_evaluator.cost(&cx.shop, draft)
        });
        if let Some(cost) = cost {
            cx.import(single(cost), draft);
        }
        cx.plan_evaluator.draft = draft;
        cost.is_some()
    }

    pub(crate) fn lot_rows(&self, solution: usize) -> Result<impl Iterator<Item = Lot>, Error> {
        Ok(lots_of(&self.state.cx.shop, self.plan(solution)?))
    }

    pub(crate) fn state_rows(
        &self,
        solution: usize,
    ) -> Result<impl Iterator<Item = SetupState>, Error> {
        let (shop, notes) = (&self.state.cx.shop, self.plan(solution)?);
        Ok((0..shop.capacity.len()).map(|cell| match Cell::read(notes, cell).mode {
            NONE => SetupState::NONE,
            mode => state_of(shop, mode as usize),
        }))
    }

    fn check_lot_sizing(&self) -> Result<(), Error> {
        let other = Error::unsupported("lots", "only a lot-sizing problem has them");
        if self.state.cx.shop.is(Kind::LotSizing) { Ok(()) } else { Err(other) }
    }

    fn vouch_for_plan(&mut self, solution: usize) -> Result<(), Error> {
        self.check_lot_sizing()?;
        self.vouch(solution, 0)
    }

    fn plan(&self, solution: usize) -> Result<&[Note], Error> {
        self.check_lot_sizing()?;
        self.check_solution(solution)?;
        Ok(self.state.cx.archive.notes(solution))
    }
}

fn state_of(shop: &Instance, mode: usize) -> SetupState {
    let operation = shop.operation_of(mode);
    let job = shop.job_of(operation);
    SetupState { job: job as u32, index: (operation - shop.operations(job).start) as u32 }
}

fn lots_of(shop: &Instance, notes: &[Note]) -> impl Iterator<Item = Lot> {
    (0..shop.capacity.len()).flat_map(move |at| {
        let (period, machine) = (at / shop.machines, at % shop.machines);
        shop.lots_in(notes, machine, period).map(move |(mode, quantity)| {
            let SetupState { job, index } = state_of(shop, mode);
            Lot { job, index, machine: machine as u32, period: period as u32, quantity }
        })
    })
}

/// Of two machines that are set up for one operation, the first in the operation's list stays so.
fn write_states(shop: &Instance, states: &dyn Fn(usize) -> SetupState, notes: &mut [Note]) {
    for cell in 0..shop.capacity.len() {
        let (machine, period, state) = (cell / shop.periods, cell % shop.periods, states(cell));
        let mode = shop.operation_at(state.job, state.index).and_then(|operation| {
            let mut modes = shop.modes(operation);
            modes.find(|&mode| states(shop.machine_of(mode) * shop.periods + period) == state)
        });
        let mode = mode.filter(|&mode| shop.machine_of(mode) == machine);
        Cell::set_up(mode.map_or(NONE, |mode| mode as u32)).write(notes, cell);
    }
}

/// Takes as much of each lot as the setup states and the capacity allow.
fn write_lots(
    shop: &Instance,
    lots: &mut dyn Iterator<Item = Lot>,
    largest: i64,
    notes: &mut [Note],
) {
    for lot in lots.filter(|lot| (lot.period as usize) < shop.periods) {
        let (machine, period) = (lot.machine as usize, lot.period as usize);
        let operation = shop.operation_at(lot.job, lot.index);
        let Some(mode) = operation.and_then(|it| shop.mode_on(it, machine)) else { continue };
        let time = |mode: usize| i64::from(shop.times[mode]);
        let busy: i64 = shop.lots_in(notes, machine, period).map(|it| time(it.0) * it.1).sum();
        let room = (shop.capacity_of(machine, period) - busy).checked_div(time(mode));
        let at = machine * shop.periods + period;
        let mut cell = Cell::read(notes, at);
        let units = if period > 0 && Cell::read(notes, at - 1).mode as usize == mode {
            &mut cell.carried
        } else if cell.mode as usize == mode {
            &mut cell.own
        } else {
            continue;
        };
        *units += lot.quantity.clamp(0, room.unwrap_or(largest - i64::from(*units))) as u32;
        cell.write(notes, at);
    }
}
