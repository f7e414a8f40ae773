//! The machines' side of a plan that is being changed, with a way back.
//!
//! A *slot* is a setup state at the end of a period. It serves two lots: one on side 0, in that
//! period, and one on side 1, in the next. A slot with one lot can give way, by sliding to the other
//! end of that lot's period.

use bytemuck::{Pod, Zeroable};

use crate::arena::Arena;
use crate::harmony::Note;
use crate::persist::persist;
use crate::schedule::Instance;
use crate::schedule::lots::plan::{Cell, NONE};

/// The most slots that slide to make way for one.
const SLIDE: usize = 4;

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct Slot {
    /// [`NONE`] exactly when there are no lots.
    pub mode: u32,
    pub lots: [i32; 2],
    /// The capacity left in the period that the slot ends.
    pub free: i32,
}
persist!(struct Slot { mode, lots, free });

/// Stands before and after each machine's slots.
const WALL: Slot = Slot { mode: NONE - 1, lots: [1, 1], free: -1 };

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Change {
    at: u32,
    before: Slot,
}

/// How a mode gets to run in a period.
#[derive(Clone, Copy)]
pub(crate) struct Way {
    side: usize,
    /// Whether it takes one more slot.
    pub is_new: bool,
}

pub(crate) struct Board<'a> {
    pub slots: &'a mut [Slot],
    stride: usize,
    journal: &'a mut [Change],
    changes: usize,
    /// The slots taken, less those given up, since the journal began.
    pub taken: i64,
}
persist!(struct Board<'_> { slots } skip { stride, journal, changes, taken });

impl<'a> Board<'a> {
    /// `changes` is the length of the way back.
    pub fn carve(shop: &Instance, changes: usize, arena: &mut Arena<'a>) -> Self {
        let stride = shop.periods + 1;
        let slots = arena.take(shop.machines * stride + 1);
        Self { slots, stride, journal: arena.take(changes), changes: 0, taken: 0 }
    }

    /// The place of the slot that ends `period`.
    #[inline]
    pub fn at(&self, machine: usize, period: usize) -> usize {
        machine * self.stride + period + 1
    }

    pub fn read(&mut self, shop: &Instance, notes: &[Note]) {
        self.slots.fill(WALL);
        for machine in 0..shop.machines {
            for period in 0..shop.periods {
                let at = self.at(machine, period);
                let mode = Cell::read(notes, machine * shop.periods + period).mode;
                let free = shop.capacity_of(machine, period) as i32;
                self.slots[at] = Slot { mode, lots: [0, 0], free };
                for (mode, quantity) in shop.lots_in(notes, machine, period) {
                    let side = usize::from(self.slots[at - 1].mode as usize == mode);
                    self.slots[at - side].lots[side] = quantity as i32;
                    self.slots[at].free -= quantity as i32 * shop.times[mode];
                }
            }
        }
        self.slots.iter_mut().filter(|slot| slot.lots == [0, 0]).for_each(|slot| slot.mode = NONE);
    }

    pub fn write(&self, shop: &Instance, notes: &mut [Note]) {
        for cell in 0..shop.capacity.len() {
            let period = cell % shop.periods;
            let at = self.at(cell / shop.periods, period);
            let (slot, carried) = (self.slots[at], self.slots[at - 1].lots[1]);
            let carried = if period == 0 { 0 } else { carried as u32 };
            Cell { mode: slot.mode, carried, own: slot.lots[0] as u32 }.write(notes, cell);
        }
    }

    /// Whether the journal can take one more lot on each of `operations`.
    pub fn has_room(&self, operations: usize) -> bool {
        self.changes + 4 * operations + SLIDE + 2 <= self.journal.len()
    }

    pub fn keep(&mut self) {
        (self.changes, self.taken) = (0, 0);
    }

    pub fn undo(&mut self) {
        self.taken = 0;
        for change in self.journal[..core::mem::take(&mut self.changes)].iter().rev() {
            self.slots[change.at as usize] = change.before;
        }
    }

    #[inline]
    fn edit(&mut self, at: usize) -> &mut Slot {
        self.journal[self.changes] = Change { at: at as u32, before: self.slots[at] };
        self.changes += 1;
        &mut self.slots[at]
    }

    /// The side of the slot that already lets `mode` run in the period of `at`.
    #[inline]
    pub fn side_of(&self, at: usize, mode: usize) -> Option<usize> {
        let (before, own) = (&self.slots[at - 1], &self.slots[at]);
        if own.mode as usize == mode && (own.lots[0] > 0 || before.mode as usize != mode) {
            Some(0)
        } else {
            (before.mode as usize == mode).then_some(1)
        }
    }

    /// Changes the lot on `side` in the period of `at` by `units`, each of which takes `time`.
    #[inline]
    pub fn add(&mut self, at: usize, side: usize, units: i32, time: i32) {
        self.edit(at).free -= units * time;
        let slot = if side == 0 { &mut self.slots[at] } else { self.edit(at - 1) };
        slot.lots[side] += units;
        if slot.lots == [0, 0] {
            slot.mode = NONE;
            self.taken -= 1;
        }
    }

    /// How `mode` could run in the period of `at`. `allows(mode, at)` may forbid a setup state.
    #[cfg_attr(not(small), inline(always))]
    pub fn way(
        &self,
        at: usize,
        mode: usize,
        allows: impl Fn(usize, usize) -> bool,
    ) -> Option<Way> {
        if let Some(side) = self.side_of(at, mode) {
            return Some(Way { side, is_new: false });
        }
        let late = self.way_on(at, 0, mode, &allows);
        if late.is_some_and(|way| !way.is_new) {
            return late;
        }
        self.way_on(at - 1, 1, mode, &allows).filter(|way| !way.is_new || late.is_none()).or(late)
    }

    #[cfg_attr(not(small), inline(always))]
    fn way_on(
        &self,
        first: usize,
        side: usize,
        mode: usize,
        allows: impl Fn(usize, usize) -> bool,
    ) -> Option<Way> {
        if self.slots[first].lots[side] > 0 || !allows(mode, first) {
            return None;
        }
        let is_new = !self.joins(first, side, mode);
        let mut at = first;
        for _ in 0..=SLIDE {
            let slot = &self.slots[at];
            if slot.mode == NONE || (!is_new && at != first) {
                return Some(Way { side, is_new });
            }
            if slot.lots[side] > 0 || !allows(slot.mode as usize, beyond(at, side)) {
                break;
            }
            at = beyond(at, side);
        }
        None
    }

    /// Whether the slot beyond `at` has one lot, of `mode`, which the slot `at` could serve too.
    #[cfg_attr(not(small), inline(always))]
    fn joins(&self, at: usize, side: usize, mode: usize) -> bool {
        let next = &self.slots[beyond(at, side)];
        next.mode as usize == mode && next.lots[1 - side] == 0
    }

    /// Sets up for `mode` by a `way` that was just found, and returns the side of its lot.
    pub fn open(&mut self, at: usize, mode: usize, way: Way) -> usize {
        let (mut at, side) = (at - way.side, way.side);
        if self.slots[at].mode as usize == mode {
            return side;
        }
        self.taken += i64::from(way.is_new);
        let (mut moving, mut lots) = (mode as u32, [0, 0]);
        if !way.is_new {
            let joined = self.edit(beyond(at, side));
            lots[1 - side] = core::mem::take(&mut joined.lots[side]);
            joined.mode = NONE;
        }
        while moving != NONE {
            let slot = self.edit(at);
            core::mem::swap(&mut slot.mode, &mut moving);
            core::mem::swap(&mut slot.lots, &mut lots);
            lots.reverse();
            at = beyond(at, side);
        }
        side
    }

    /// Whether no other machine is set up, at the time of the slot `at`, for `mode`'s operation.
    pub fn is_alone(&self, shop: &Instance, operation: usize, mode: usize, at: usize) -> bool {
        let offset = at - shop.mode_machine[mode] as usize * self.stride;
        shop.modes(operation).all(|other| {
            self.slots[shop.mode_machine[other] as usize * self.stride + offset].mode as usize
                != other
        })
    }
}

/// The neighbour of a slot that is away from its lot on `side`.
#[cfg_attr(not(small), inline(always))]
fn beyond(at: usize, side: usize) -> usize {
    at + 1 - 2 * side
}
