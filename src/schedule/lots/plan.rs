//! How a plan is written as notes: one [`Cell`] for each machine and period, machine by machine.

use core::ops::Range;

use crate::harmony::{Note, Rng};
use crate::schedule::Instance;

/// In [`Cell::mode`]: the machine is set up for nothing.
pub(crate) const NONE: u32 = u32::MAX;

/// Three numbers of two notes each.
const WIDTH: usize = 6;

/// The notes of one plan.
pub(crate) fn note_count(shop: &Instance) -> usize {
    WIDTH * shop.capacity.len()
}

/// Writes the plan in which nothing is set up.
pub(crate) fn clear(notes: &mut [Note]) {
    (0..notes.len() / WIDTH).for_each(|cell| Cell::set_up(NONE).write(notes, cell));
}

/// Copies `periods` from the plan `other`, unless a lot would lose the state that it carries on.
pub(crate) fn splice(
    shop: &Instance,
    notes: &mut [Note],
    other: &[Note],
    periods: Range<usize>,
) -> bool {
    for first in (0..shop.capacity.len()).step_by(shop.periods) {
        for (seam, later) in [(periods.start, other), (periods.end, &*notes)] {
            let is_carried = seam < shop.periods && Cell::read(later, first + seam).carried > 0;
            if is_carried
                && Cell::read(notes, first + seam - 1).mode
                    != Cell::read(other, first + seam - 1).mode
            {
                return false;
            }
        }
    }
    for first in (0..shop.capacity.len()).step_by(shop.periods) {
        let span = (first + periods.start) * WIDTH..(first + periods.end) * WIDTH;
        notes[span.clone()].copy_from_slice(&other[span]);
    }
    true
}

/// What one machine does in one period. Its lots fit the period's capacity.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Cell {
    /// The setup state at the period's end.
    pub mode: u32,
    /// The units made in the state that the previous period ended in.
    pub carried: u32,
    /// The units made in the state `mode`.
    pub own: u32,
}

impl Cell {
    /// A state without lots.
    pub const fn set_up(mode: u32) -> Self {
        Self { mode, carried: 0, own: 0 }
    }

    #[inline]
    pub fn read(notes: &[Note], cell: usize) -> Self {
        let notes = &notes[cell * WIDTH..][..WIDTH];
        let number = |at: usize| u32::from(notes[at]) | u32::from(notes[at + 1]) << 16;
        Self { mode: number(0), carried: number(2), own: number(4) }
    }

    pub fn write(self, notes: &mut [Note], cell: usize) {
        let notes = &mut notes[cell * WIDTH..][..WIDTH];
        for (pair, number) in notes.chunks_exact_mut(2).zip([self.mode, self.carried, self.own]) {
            (pair[0], pair[1]) = (number as Note, (number >> 16) as Note);
        }
    }
}

impl Instance<'_> {
    /// The lots of `machine` in `period`, as modes and quantities, in the order in which they run.
    pub fn lots_in(
        &self,
        notes: &[Note],
        machine: usize,
        period: usize,
    ) -> impl Iterator<Item = (usize, i64)> + use<> {
        let at = machine * self.periods + period;
        let cell = Cell::read(notes, at);
        let before = if period == 0 { NONE } else { Cell::read(notes, at - 1).mode };
        let (carried, own) = (i64::from(cell.carried), i64::from(cell.own));
        let (carried, own) = if before == cell.mode { (0, carried + own) } else { (carried, own) };
        [(before as usize, carried), (cell.mode as usize, own)].into_iter().filter(|lot| lot.1 > 0)
    }
}

/// Writes random setup states, and no lots.
pub(crate) fn fill_random(shop: &Instance, notes: &mut [Note], rng: &mut Rng) {
    clear(notes);
    for draw in 0..shop.capacity.len() {
        let mode = rng.below(shop.times.len());
        let cell = shop.machine_of(mode) * shop.periods + draw % shop.periods;
        Cell::set_up(mode as u32).write(notes, cell);
    }
}
