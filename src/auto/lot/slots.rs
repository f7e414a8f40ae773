//! The setup states and lots of a plan that is being changed, with an undo log.
//!
//! A *slot* is a setup state at the end of a period. It serves two lots: one on side 0, in that
//! period, and one on side 1, in the next. A slot with one lot can be freed, by shifting its state to
//! the other end of that lot's period.

use bytemuck::{Pod, Zeroable};

use super::params::MOST_SHIFTS;
use crate::arena::Arena;
use crate::harmony::Note;
use crate::persist::persist;
use crate::problem::{MachineId, ModeId, OperationId};
use crate::schedule::Instance;
use crate::schedule::lots::plan::{NO_MODE, PlanCell};

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct SetupSlot {
    /// [`NO_MODE`] exactly when there are no lots.
    pub mode: ModeId,
    pub lots: [i32; 2],
    /// The capacity left in the period that the slot ends.
    pub free: i32,
}
persist!(struct SetupSlot { mode, lots, free });

/// Stands before and after each machine's slots.
const SENTINEL: SetupSlot = SetupSlot { mode: ModeId(NO_MODE.0 - 1), lots: [1, 1], free: -1 };

/// The index of a slot that was changed, and what it held before.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct SlotUndo(u32, SetupSlot);

/// The slot that would let a mode run in a period.
#[derive(Clone, Copy)]
pub(super) struct SlotChoice {
    pub side: usize,
    /// Whether it takes one more slot.
    pub is_new: bool,
}

#[derive(Default)]
pub(super) struct SetupSlots<'a> {
    pub slots: &'a mut [SetupSlot],
    /// `[modes]`
    pub operation_of: &'a mut [OperationId],
    stride: usize,
    log: &'a mut [SlotUndo],
    changes: usize,
    /// The slots taken, less those given up, since the log began.
    pub taken: i64,
}
persist!(struct SetupSlots<'_> { slots } skip { operation_of, stride, log, changes, taken });

impl<'a> SetupSlots<'a> {
    /// `changes` is the length of the undo log.
    pub fn carve(shop: &Instance, changes: usize, arena: &mut Arena<'a>) -> Self {
        let stride = shop.periods + 1;
        let slots = arena.take(shop.machines * stride + 1);
        let (log, operation_of) = (arena.take(changes), arena.take(shop.times.len()));
        Self { slots, operation_of, stride, log, changes: 0, taken: 0 }
    }

    /// The index of the slot that ends `period`.
    #[inline]
    pub fn at(&self, machine: MachineId, period: usize) -> usize {
        machine.index() * self.stride + period + 1
    }

    /// The index of the sentinel before the slots of the machine of `mode`.
    #[inline]
    pub fn row_start(&self, shop: &Instance, mode: ModeId) -> usize {
        shop.mode_machine[mode] as usize * self.stride
    }

    pub fn read(&mut self, shop: &Instance, notes: &[Note]) {
        self.slots.fill(SENTINEL);
        for machine in shop.machine_ids() {
            for period in 0..shop.periods {
                let at = self.at(machine, period);
                let mode = PlanCell::read(notes, machine.index() * shop.periods + period).mode;
                let free = shop.capacity_of(machine, period) as i32;
                self.slots[at] = SetupSlot { mode, lots: [0, 0], free };
                for (mode, quantity) in shop.lots_in(notes, machine, period) {
                    let side = usize::from(self.slots[at - 1].mode == mode);
                    self.slots[at - side].lots[side] = quantity as i32;
                    self.slots[at].free -= quantity as i32 * shop.times[mode];
                }
            }
        }
        self.slots.iter_mut().filter(|it| it.lots == [0, 0]).for_each(|it| it.mode = NO_MODE);
    }

    pub fn write(&self, shop: &Instance, notes: &mut [Note]) {
        for (cell, machine, period) in shop.cells() {
            let at = self.at(machine, period);
            let (slot, carried) = (self.slots[at], self.slots[at - 1].lots[1]);
            let carried = if period == 0 { 0 } else { carried as u32 };
            PlanCell { mode: slot.mode, carried, own: slot.lots[0] as u32 }.write(notes, cell);
        }
    }

    /// Whether the log can take one more lot on each of `operations`.
    pub fn can_log(&self, operations: usize) -> bool {
        self.changes + 4 * operations + MOST_SHIFTS + 2 <= self.log.len()
    }

    pub fn commit(&mut self) {
        (self.changes, self.taken) = (0, 0);
    }

    pub fn undo(&mut self) {
        for &SlotUndo(at, before) in self.log[..self.changes].iter().rev() {
            self.slots[at as usize] = before;
        }
        self.commit();
    }

    #[inline]
    fn edit(&mut self, at: usize) -> &mut SetupSlot {
        self.log[self.changes] = SlotUndo(at as u32, self.slots[at]);
        self.changes += 1;
        &mut self.slots[at]
    }

    /// The side of the slot that already lets `mode` run in the period of `at`, and its units there.
    #[inline]
    pub fn lot(&self, at: usize, mode: ModeId) -> Option<(usize, i32)> {
        let (before, own) = (&self.slots[at - 1], &self.slots[at]);
        if own.mode == mode && (own.lots[0] > 0 || before.mode != mode) {
            Some((0, own.lots[0]))
        } else {
            (before.mode == mode).then_some((1, before.lots[1]))
        }
    }

    /// Changes the lot on `side` in the period of `at` by `units`, each of which takes `time`.
    #[inline]
    pub fn add(&mut self, at: usize, side: usize, units: i32, time: i32) {
        self.edit(at).free -= units * time;
        let slot = if side == 0 { &mut self.slots[at] } else { self.edit(at - 1) };
        slot.lots[side] += units;
        if slot.lots == [0, 0] {
            slot.mode = NO_MODE;
            self.taken -= 1;
        }
    }

    /// How `mode` could run in the period of `at`. `allows(mode, at)` may forbid a setup state.
    #[cfg_attr(not(small), inline(always))]
    pub fn find(
        &self,
        at: usize,
        mode: ModeId,
        allows: impl Fn(ModeId, usize) -> bool,
    ) -> Option<SlotChoice> {
        if let Some((side, _)) = self.lot(at, mode) {
            return Some(SlotChoice { side, is_new: false });
        }
        let late = self.find_on(at, 0, mode, &allows);
        if late.is_some_and(|it| !it.is_new) {
            return late;
        }
        self.find_on(at - 1, 1, mode, &allows).filter(|it| !it.is_new || late.is_none()).or(late)
    }

    #[cfg_attr(not(small), inline(always))]
    fn find_on(
        &self,
        first: usize,
        side: usize,
        mode: ModeId,
        allows: impl Fn(ModeId, usize) -> bool,
    ) -> Option<SlotChoice> {
        if self.slots[first].lots[side] > 0 || !allows(mode, first) {
            return None;
        }
        // No new slot is needed if the next one has a single lot, of `mode`, that can move here.
        let next = &self.slots[beyond(first, side)];
        let (is_new, mut at) = (next.mode != mode || next.lots[1 - side] != 0, first);
        for _ in 0..=MOST_SHIFTS {
            let slot = &self.slots[at];
            if slot.mode == NO_MODE || (!is_new && at != first) {
                return Some(SlotChoice { side, is_new });
            }
            if slot.lots[side] > 0 || !allows(slot.mode, beyond(at, side)) {
                break;
            }
            at = beyond(at, side);
        }
        None
    }

    /// Applies a `choice` that was just found.
    pub fn set_up(&mut self, at: usize, mode: ModeId, choice: SlotChoice) {
        let (mut at, side) = (at - choice.side, choice.side);
        if self.slots[at].mode == mode {
            return;
        }
        self.taken += i64::from(choice.is_new);
        let (mut moving, mut lots) = (mode, [0, 0]);
        if !choice.is_new {
            let joined = self.edit(beyond(at, side));
            (lots[1 - side], joined.mode) = (core::mem::take(&mut joined.lots[side]), NO_MODE);
        }
        while moving != NO_MODE {
            let slot = self.edit(at);
            // A shifted slot serves the same lot from its other side.
            (slot.mode, moving) = (moving, slot.mode);
            (slot.lots, lots) = (lots, [slot.lots[1], slot.lots[0]]);
            at = beyond(at, side);
        }
    }

    /// Whether no other machine is set up, at the time of the slot `at`, for `mode`'s operation.
    pub fn is_exclusive(&self, shop: &Instance, mode: ModeId, at: usize) -> bool {
        let offset = at - self.row_start(shop, mode);
        let mut modes = shop.modes_of(self.operation_of[mode]);
        modes.all(|other| self.slots[self.row_start(shop, other) + offset].mode != other)
    }

    /// The operation that `machine` ends `period` set up for.
    pub fn occupant(&self, machine: MachineId, period: usize) -> Option<OperationId> {
        self.operation_of.get(self.slots[self.at(machine, period)].mode.index()).copied()
    }
}

/// The neighbour of a slot that is away from its lot on `side`.
#[cfg_attr(not(small), inline(always))]
fn beyond(at: usize, side: usize) -> usize {
    at + 1 - 2 * side
}
