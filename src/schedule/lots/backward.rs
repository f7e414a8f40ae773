//! Backward scheduling: every lot as late as it can be.
//!
//! ```text
//! for each period, last first
//!     add its demand, and the input of later lots, to the open requirements
//!     meet them on the machines that are set up for them, then set up spare machines for the rest
//! ```

use super::PlanEvaluator;
use super::plan::{NO_MODE, PlanCell};
use crate::harmony::Note;
use crate::problem::{Ids, JobId, ModeId, OperationId, Work};
use crate::schedule::Instance;

/// A pass over a plan's setup states that sizes its lots anew, and adds the states that it lacks.
pub(crate) struct BackwardPass<'p> {
    shop: &'p Instance<'p>,
    notes: &'p mut [Note],
    period: usize,
    /// The units of each operation that are required by `period`.
    required: &'p mut [i64],
    /// The units of each operation still to be made. The opening stock serves the earliest needs.
    pub remaining: &'p mut [i64],
}

impl<'p> BackwardPass<'p> {
    pub fn work(shop: &Instance) -> Work {
        (4 * shop.operation_count() + 60 * shop.machines) as Work * shop.periods as Work
    }

    /// Of several machines that are set up for one operation, only the last stays so.
    pub fn new(shop: &'p Instance, scratch: &'p mut PlanEvaluator, notes: &'p mut [Note]) -> Self {
        let pass =
            Self { shop, notes, period: 0, required: scratch.stock, remaining: scratch.made };
        pass.required.fill(0);
        shop.fill_total_needs(pass.remaining);
        for (cell, _, period) in shop.cells() {
            let mode = PlanCell::read(pass.notes, cell).mode;
            PlanCell::set_up(NO_MODE).write(pass.notes, cell);
            if mode != NO_MODE && !pass.has_machine(shop.operation_of(mode), period) {
                PlanCell::set_up(mode).write(pass.notes, cell);
            }
        }
        pass
    }

    /// Runs the whole pass, with the jobs served in turn from `first`. Returns the units unmade.
    pub fn run(mut self, first: JobId) -> i64 {
        let shop = self.shop;
        for period in (0..shop.periods).rev() {
            self.begin(period);
            for may_set_up in [false, true] {
                for job in Ids::new(first.index()..shop.jobs).chain(Ids::new(0..first.index())) {
                    for operation in shop.operations_of(job).rev() {
                        let modes =
                            if may_set_up { shop.modes_of(operation) } else { Ids::new(0..0) };
                        self.serve(job, operation, modes, 0);
                    }
                }
            }
        }
        self.remaining.iter().sum()
    }

    /// Makes what is required of `operation`, but leaves `reserve` units to earlier periods. If the
    /// machines that are set up do not suffice, one more is set up, in one of `modes`.
    #[inline]
    pub fn serve(&mut self, job: JobId, operation: OperationId, modes: Ids<ModeId>, reserve: i64) {
        if self.due(operation, reserve) > 0 {
            self.produce(job, operation, reserve);
            if self.due(operation, reserve) > 0 && self.set_up(operation, modes) {
                self.produce(job, operation, reserve);
            }
        }
    }

    /// Whether anything is waiting for units of `operation`.
    pub fn is_required(&self, operation: OperationId) -> bool {
        self.required[operation] > 0
    }

    /// Moves to `period`: adds its demand, and with a lead the input of the next period's lots.
    pub fn begin(&mut self, period: usize) {
        let shop = self.shop;
        self.period = period;
        for job in shop.job_ids() {
            self.required[shop.operations_of(job).indices().end - 1] += shop.demand_of(job, period);
        }
        for machine in shop.machine_ids().filter(|_| shop.lead == 1 && period + 1 < shop.periods) {
            for (mode, units) in shop.lots_in(self.notes, machine, period + 1) {
                let operation = shop.operation_of(mode);
                self.require_input(shop.job(operation), operation, units);
            }
        }
    }

    fn require_input(&mut self, job: JobId, operation: OperationId, units: i64) {
        if let Some(input) = self.shop.input_of(job, operation) {
            self.required[input] += units * self.shop.ratio_of(input);
        }
    }

    #[inline]
    fn due(&self, operation: OperationId, reserve: i64) -> i64 {
        self.required[operation].min(self.remaining[operation] - reserve)
    }

    fn has_machine(&self, operation: OperationId, period: usize) -> bool {
        self.shop.modes_of(operation).any(|mode| self.shop.is_set_up(self.notes, mode, period))
    }

    /// Makes what is due on the machines that are set up for it.
    fn produce(&mut self, job: JobId, operation: OperationId, reserve: i64) {
        for mode in self.shop.modes_of(operation) {
            let due @ 1.. = self.due(operation, reserve) else { return };
            let units = self.shop.grow_lot(self.notes, mode, self.period, due, i32::MAX.into());
            self.required[operation] -= units;
            self.remaining[operation] -= units;
            if units > 0 && self.shop.lead == 0 {
                self.require_input(job, operation, units);
            }
        }
    }

    /// Sets up the fastest of `modes` whose machine has a spare state.
    fn set_up(&mut self, operation: OperationId, modes: Ids<ModeId>) -> bool {
        let (shop, period, mut best) = (self.shop, self.period, None::<(ModeId, usize)>);
        for end in (period.saturating_sub(1)..=period).rev() {
            if self.has_machine(operation, end) {
                continue;
            }
            for mode in modes.clone() {
                if best.is_none_or(|(best, _)| shop.times[mode] < shop.times[best])
                    && self.is_spare(shop.cell_of(mode, end), end)
                    && shop.spare_units(self.notes, mode, period).is_none_or(|units| units > 0)
                {
                    best = Some((mode, shop.cell_of(mode, end)));
                }
            }
        }
        let Some((mode, at)) = best else { return false };
        PlanCell { mode, ..PlanCell::read(self.notes, at) }.write(self.notes, at);
        true
    }

    /// A state is spare if there is none, or if the pass is leaving it behind unused.
    fn is_spare(&self, at: usize, end: usize) -> bool {
        let cell = |at| PlanCell::read(self.notes, at);
        let is_carried = end + 1 < self.shop.periods && cell(at + 1).carried > 0;
        cell(at).mode == NO_MODE || (end == self.period && cell(at).own == 0 && !is_carried)
    }
}
