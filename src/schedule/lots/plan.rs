//! How a plan is encoded as notes: one [`PlanCell`] for each machine and period, machine by machine.

use core::ops::Range;

use crate::harmony::{Note, Rng};
use crate::problem::{MachineId, ModeId};
use crate::schedule::Instance;

/// In [`PlanCell::mode`]: the machine is set up for nothing.
pub(crate) const NO_MODE: ModeId = ModeId(u32::MAX);

/// Three numbers of two notes each.
const WIDTH: usize = 6;

/// The notes of one plan.
pub(crate) fn note_count(shop: &Instance) -> usize {
    WIDTH * shop.capacity.len()
}

/// Writes the plan in which nothing is set up.
pub(crate) fn clear(notes: &mut [Note]) {
    (0..notes.len() / WIDTH).for_each(|cell| PlanCell::set_up(NO_MODE).write(notes, cell));
}

/// What one machine does in one period. Its lots fit the period's capacity.
#[derive(Clone, Copy)]
pub(crate) struct PlanCell {
    /// The setup state at the period's end.
    pub mode: ModeId,
    /// The units made in the state that the previous period ended in.
    pub carried: u32,
    /// The units made in the state `mode`.
    pub own: u32,
}

impl PlanCell {
    /// A state without lots.
    pub const fn set_up(mode: ModeId) -> Self {
        Self { mode, carried: 0, own: 0 }
    }

    #[inline]
    pub fn read(notes: &[Note], cell: usize) -> Self {
        let notes = &notes[cell * WIDTH..][..WIDTH];
        let number = |at: usize| u32::from(notes[at]) | u32::from(notes[at + 1]) << 16;
        Self { mode: ModeId(number(0)), carried: number(2), own: number(4) }
    }

    pub fn write(self, notes: &mut [Note], cell: usize) {
        let notes = &mut notes[cell * WIDTH..][..WIDTH];
        for (pair, number) in notes.chunks_exact_mut(2).zip([self.mode.0, self.carried, self.own]) {
            (pair[0], pair[1]) = (number as Note, (number >> 16) as Note);
        }
    }
}

impl Instance<'_> {
    /// Each cell's index, machine and period.
    pub fn cells(&self) -> impl Iterator<Item = (usize, MachineId, usize)> + use<> {
        let periods = self.periods;
        (0..self.capacity.len()).map(move |at| (at, MachineId::new(at / periods), at % periods))
    }

    /// The lots of `machine` in `period`, as modes and quantities, in the order in which they run.
    pub fn lots_in(
        &self,
        notes: &[Note],
        machine: MachineId,
        period: usize,
    ) -> impl Iterator<Item = (ModeId, i64)> + use<> {
        let at = machine.index() * self.periods + period;
        let cell = PlanCell::read(notes, at);
        let before = if period == 0 { NO_MODE } else { PlanCell::read(notes, at - 1).mode };
        let (carried, own) = (i64::from(cell.carried), i64::from(cell.own));
        let (carried, own) = if before == cell.mode { (0, carried + own) } else { (carried, own) };
        [(before, carried), (cell.mode, own)].into_iter().filter(|lot| lot.1 > 0)
    }

    /// Whether the machine of `mode` ends `period` set up for it.
    #[inline]
    pub fn is_set_up(&self, notes: &[Note], mode: ModeId, period: usize) -> bool {
        PlanCell::read(notes, self.cell_of(mode, period)).mode == mode
    }

    /// The further units of `mode` that fit in `period`; `None` if they take no time.
    pub fn spare_units(&self, notes: &[Note], mode: ModeId, period: usize) -> Option<i64> {
        let lots = self.lots_in(notes, self.machine(mode), period);
        let busy: i64 = lots.map(|(mode, units)| units * i64::from(self.times[mode])).sum();
        let free = (i64::from(self.capacity[self.cell_of(mode, period)]) - busy) as i32;
        free.checked_div(self.times[mode]).map(i64::from)
    }

    /// Copies `periods` from the plan `other`, unless a lot would lose the state that it carries on.
    pub fn splice(&self, notes: &mut [Note], other: &[Note], periods: Range<usize>) -> bool {
        for first in (0..self.capacity.len()).step_by(self.periods) {
            for (cut, later) in [(periods.start, other), (periods.end, &*notes)] {
                let is_carried =
                    cut < self.periods && PlanCell::read(later, first + cut).carried > 0;
                let state = |plan| PlanCell::read(plan, first + cut - 1).mode;
                if is_carried && state(notes) != state(other) {
                    return false;
                }
            }
        }
        for first in (0..self.capacity.len()).step_by(self.periods) {
            let span = (first + periods.start) * WIDTH..(first + periods.end) * WIDTH;
            notes[span.clone()].copy_from_slice(&other[span]);
        }
        true
    }

    /// Adds as many of `units` to a lot as the setup states and the capacity allow, and returns how
    /// many. A lot that takes no time stays within `cap`.
    #[inline]
    pub fn grow_lot(
        &self,
        notes: &mut [Note],
        mode: ModeId,
        period: usize,
        units: i64,
        cap: i64,
    ) -> i64 {
        let is_carried = period > 0 && self.is_set_up(notes, mode, period - 1);
        if !is_carried && !self.is_set_up(notes, mode, period) {
            return 0;
        }
        let mut cell = PlanCell::read(notes, self.cell_of(mode, period));
        let lot = if is_carried { &mut cell.carried } else { &mut cell.own };
        let room = self.spare_units(notes, mode, period).unwrap_or(cap - i64::from(*lot));
        let units = units.min(room).max(0);
        *lot += units as u32;
        cell.write(notes, self.cell_of(mode, period));
        units
    }
}

/// Writes random setup states, and no lots.
pub(crate) fn fill_random(shop: &Instance, notes: &mut [Note], rng: &mut Rng) {
    clear(notes);
    for (_, _, period) in shop.cells() {
        let mode = ModeId::new(rng.below(shop.times.len()));
        PlanCell::set_up(mode).write(notes, shop.cell_of(mode, period));
    }
}
