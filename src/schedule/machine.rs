//! A machine's state, an operation as it is to be placed, and where it was placed.

use bytemuck::{Pod, Zeroable};

use super::features::GENERAL;
use crate::problem::{JobId, MachineId, ModeId, Problem, Time};

// A machine finds its next setup at `row + family`. Small offsets are in `setup_after`, those from
// `FIRST` on are in `setup_first`, and an offset that misses both stands for no setup. Those from `KEPT` on
// are in `setup_after` too, but a family needs no setup after itself.
const KEPT: u32 = 1 << 30;
const FIRST: u32 = 1 << 31;
const NO_TABLE: u32 = 3 << 30;
const NO_FAMILY: u32 = 1 << 29;
/// In [`MachineState::next_started`]: the machine's started operations are all in place.
pub(super) const NONE_STARTED: u32 = u32::MAX;

/// An operation in one mode, with all that its timing needs.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct Task {
    pub job: JobId,
    pub machine: MachineId,
    pub mode: ModeId,
    pub time: Time,
    pub release: Time,
    family: u32,
    /// Where the setups after this family begin in a table.
    row: u32,
}

impl Task {
    #[inline]
    pub fn new(problem: &Problem, job: JobId, mode: ModeId) -> Self {
        Self::on(problem, job, mode, problem.machine(mode))
    }

    /// For a caller that knows the mode's machine, which saves a division.
    #[inline]
    pub fn on(problem: &Problem, job: JobId, mode: ModeId, machine: MachineId) -> Self {
        let family = problem.family(job) as u32;
        let row = if problem.setup_tables > 0 { family * problem.family_count() as u32 } else { 0 };
        let (time, release) = (problem.times[mode], problem.release(job));
        Self { job, machine, mode, time, release, family, row }
    }

    /// The same operation with no setup before it, for a relaxation.
    pub fn without_setup(self) -> Self {
        Self { family: NO_FAMILY, ..self }
    }
}

/// When a task runs.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct Placement {
    /// The duration of its setup, without breaks.
    pub setup: Time,
    pub start: Time,
    pub end: Time,
    /// The machine has no window between `end` and this moment.
    pub open_until: Time,
}

/// A machine after the operations placed so far.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct MachineState {
    pub free: Time,
    /// It has no window between `free` and this moment.
    pub(super) open_until: Time,
    row: u32,
    table: u32,
    /// In a sequence: the place in `Instance::started_spans` of the operation that must come next.
    pub(super) next_started: u32,
}

impl MachineState {
    /// The machine before any operation, started or not.
    pub(super) fn idle(problem: &Problem, machine: MachineId, open_until: Time) -> Self {
        let families = problem.family_count() as u32;
        let (row, table) = match problem.setup_table(machine) {
            Some(table) => (FIRST + table as u32 * families, table as u32 * families * families),
            None => (NO_TABLE, NO_TABLE),
        };
        let row = match problem.set_up_for(machine).filter(|_| table != NO_TABLE) {
            Some(family) => {
                let row = table + family as u32 * families;
                if problem.setup_after[row as usize + family] == 0 { row } else { KEPT + row }
            }
            None => row,
        };
        let free = problem.available_from(machine);
        Self { free, open_until, row, table, next_started: NONE_STARTED }
    }

    /// The duration of the setup if `task` comes next.
    #[cfg_attr(not(small), inline(always))]
    pub fn setup(&self, problem: &Problem, task: &Task) -> Time {
        let at = self.row + task.family;
        match problem.setup_after.get(at as usize) {
            Some(&setup) => setup,
            None if GENERAL && self.row & NO_TABLE == KEPT => self.kept_setup(problem, task),
            None => problem.setup_first.get(at.wrapping_sub(FIRST) as usize).copied().unwrap_or(0),
        }
    }

    #[cold]
    fn kept_setup(&self, problem: &Problem, task: &Task) -> Time {
        let row = self.row - KEPT;
        problem
            .setup_after
            .get((row + task.family) as usize)
            .filter(|_| row != self.table + task.row)
            .copied()
            .unwrap_or(0)
    }

    /// By family: the setup that comes next. Any that it lacks is 0. It needs
    /// [`has_plain_kept_setups`](super::Instance::has_plain_kept_setups).
    #[inline]
    pub fn next_setups<'p>(&self, problem: &Problem<'p>) -> &'p [Time] {
        let (table, row) = if self.row < FIRST {
            (problem.setup_after, self.row)
        } else {
            (problem.setup_first, self.row - FIRST)
        };
        table.get(row as usize..).unwrap_or_default()
    }

    #[cfg_attr(not(small), inline(always))]
    pub(super) fn set_up_for(&mut self, task: &Task) {
        self.row = self.table + task.row;
    }

    /// The same for one that has started, which the problem's `set_up_for` overrules.
    #[inline]
    pub(super) fn set_up_by_started(&mut self, problem: &Problem, task: &Task) {
        if problem.set_up_for(task.machine).is_none() {
            self.set_up_for(task);
        }
    }

    /// Records that `task` has run as `placed`.
    #[cfg_attr(not(small), inline(always))]
    pub fn occupy(&mut self, task: &Task, placed: &Placement) {
        (self.free, self.open_until) = (placed.end, placed.open_until);
        self.set_up_for(task);
    }
}
