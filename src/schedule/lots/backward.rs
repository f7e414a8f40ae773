//! Filling a plan from the last period backwards, with every lot as late as it can be.

use core::ops::Range;

use super::PlanEvaluator;
use super::plan::{Cell, NONE};
use crate::harmony::Note;
use crate::problem::Work;
use crate::schedule::Instance;

/// A pass over a plan's setup states that sets its lots anew, and adds the states that it lacks.
pub(crate) struct Backward<'p> {
    shop: &'p Instance<'p>,
    notes: &'p mut [Note],
    /// The units of each operation that are wanted by the period at hand.
    wanted: &'p mut [i64],
    /// The units of each operation still to be made. The opening stock serves the earliest needs.
    left: &'p mut [i64],
}

impl<'p> Backward<'p> {
    /// The work of a whole pass.
    pub fn work(shop: &Instance) -> Work {
        (4 * shop.operation_count() + 60 * shop.machines) as Work * shop.periods as Work
    }

    /// Of several machines that are set up for one operation, only the last stays so.
    pub fn new(
        shop: &'p Instance<'p>,
        plan_evaluator: &'p mut PlanEvaluator,
        notes: &'p mut [Note],
    ) -> Self {
        let (wanted, left) = plan_evaluator.scratch();
        wanted.fill(0);
        for job in 0..shop.jobs {
            for (operation, units) in shop.net_needs(job, shop.total_demand(job)) {
                left[operation] = units;
            }
        }
        let pass = Self { shop, notes, wanted, left };
        for cell in 0..shop.capacity.len() {
            let (mode, period) = (Cell::read(pass.notes, cell).mode, cell % shop.periods);
            Cell::set_up(NONE).write(pass.notes, cell);
            if mode != NONE && !pass.is_taken(shop.operation_of(mode as usize), period) {
                Cell::set_up(mode).write(pass.notes, cell);
            }
        }
        pass
    }

    /// Runs the whole pass, with the jobs served in turn from `first`. Returns the units unmade.
    pub fn run(mut self, first: usize) -> i64 {
        let shop = self.shop;
        for period in (0..shop.periods).rev() {
            self.begin(period);
            for may_set_up in [false, true] {
                for job in (first..shop.jobs).chain(0..first) {
                    for operation in shop.operations(job).rev() {
                        let modes = if may_set_up { shop.modes(operation) } else { 0..0 };
                        self.serve(job, operation, modes, period, 0);
                    }
                }
            }
        }
        self.unmade()
    }

    pub fn unmade(&self) -> i64 {
        self.left.iter().sum()
    }

    /// Makes what is wanted of `operation`, but leaves `reserve` units to earlier periods. If the
    /// machines that are set up do not suffice, one more is set up, in one of `modes`.
    #[inline]
    pub fn serve(
        &mut self,
        job: usize,
        operation: usize,
        modes: Range<usize>,
        period: usize,
        reserve: i64,
    ) {
        if self.due(operation, reserve) > 0 {
            self.make(job, operation, period, reserve);
            if self.due(operation, reserve) > 0 && self.set_up(operation, modes, period) {
                self.make(job, operation, period, reserve);
            }
        }
    }

    /// Takes up the demand of `period`, and with a lead the inputs of the lots of the next.
    pub fn begin(&mut self, period: usize) {
        let shop = self.shop;
        for job in 0..shop.jobs {
            self.wanted[shop.operations(job).end - 1] += shop.demand_of(job, period);
        }
        for machine in (0..shop.machines).filter(|_| shop.lead == 1 && period + 1 < shop.periods) {
            for (mode, units) in shop.lots_in(self.notes, machine, period + 1) {
                let operation = shop.operation_of(mode);
                self.want_input(shop.job_of(operation), operation, units);
            }
        }
    }

    fn want_input(&mut self, job: usize, operation: usize, units: i64) {
        if operation > self.shop.operations(job).start {
            self.wanted[operation - 1] += units * self.shop.ratio_of(operation - 1);
        }
    }

    #[inline]
    fn due(&self, operation: usize, reserve: i64) -> i64 {
        self.wanted[operation].min(self.left[operation] - reserve)
    }

    fn room(&self, mode: usize, period: usize) -> i64 {
        let (shop, machine) = (self.shop, self.shop.machine_of(mode));
        let lots = shop.lots_in(self.notes, machine, period);
        let busy: i64 = lots.map(|(mode, units)| units * i64::from(shop.times[mode])).sum();
        let free = (shop.capacity_of(machine, period) - busy) as i32;
        free.checked_div(shop.times[mode]).unwrap_or(i32::MAX).into()
    }

    fn cell_of(&self, mode: usize, period: usize) -> usize {
        self.shop.machine_of(mode) * self.shop.periods + period
    }

    fn is_set_up(&self, mode: usize, period: usize) -> bool {
        Cell::read(self.notes, self.cell_of(mode, period)).mode as usize == mode
    }

    fn is_taken(&self, operation: usize, period: usize) -> bool {
        self.shop.modes(operation).any(|mode| self.is_set_up(mode, period))
    }

    /// Makes what is due on the machines that are set up for it.
    fn make(&mut self, job: usize, operation: usize, period: usize, reserve: i64) {
        for mode in self.shop.modes(operation) {
            if self.due(operation, reserve) <= 0 {
                return;
            }
            let is_carried = period > 0 && self.is_set_up(mode, period - 1);
            if !is_carried && !self.is_set_up(mode, period) {
                continue;
            }
            let units = self.due(operation, reserve).min(self.room(mode, period));
            let at = self.cell_of(mode, period);
            let mut cell = Cell::read(self.notes, at);
            *(if is_carried { &mut cell.carried } else { &mut cell.own }) += units as u32;
            cell.write(self.notes, at);
            self.wanted[operation] -= units;
            self.left[operation] -= units;
            if self.shop.lead == 0 {
                self.want_input(job, operation, units);
            }
        }
    }

    /// Sets up the fastest of `modes` whose machine has a state to spare.
    fn set_up(&mut self, operation: usize, modes: Range<usize>, period: usize) -> bool {
        let mut best: Option<(usize, usize)> = None;
        for end in (period.saturating_sub(1)..=period).rev() {
            if self.is_taken(operation, end) {
                continue;
            }
            for mode in modes.clone() {
                if best.is_none_or(|(best, _)| self.shop.times[mode] < self.shop.times[best])
                    && self.is_spare(self.cell_of(mode, end), end, period)
                    && self.room(mode, period) > 0
                {
                    best = Some((mode, end));
                }
            }
        }
        let Some((mode, end)) = best else { return false };
        let at = self.cell_of(mode, end);
        Cell { mode: mode as u32, ..Cell::read(self.notes, at) }.write(self.notes, at);
        true
    }

    /// A state is spare if there is none, or if the pass is leaving it behind unused.
    fn is_spare(&self, at: usize, end: usize, period: usize) -> bool {
        let cell = Cell::read(self.notes, at);
        let is_carried = end + 1 < self.shop.periods && Cell::read(self.notes, at + 1).carried > 0;
        cell.mode == NONE || (end == period && cell.own == 0 && !is_carried)
    }
}
