//! The rule that places one operation on a machine. All general timing comes down to it.

use bytemuck::{Pod, Zeroable};

use super::{GENERAL, Instance};
use crate::problem::Time;
use crate::schedule::Feature;

// A machine finds its next setup at `row + family`. Small offsets are in `setup_after`, those from
// `FIRST` on are in `setup_first`, and an offset that misses both stands for no setup.
const FIRST: u32 = 1 << 31;
const NO_TABLE: u32 = 3 << 30;
/// In [`Task::family`]: leave the setup out.
pub(crate) const NO_FAMILY: u32 = 1 << 29;
/// In [`Machine::fact`]: every fact is in place.
pub(crate) const NO_FACT: u32 = u32::MAX;

/// A machine after the operations placed so far.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct Machine {
    pub free: Time,
    /// No window lies between `free` and this moment.
    pub clear: Time,
    row: u32,
    table: u32,
    /// In a sequence, the place among the shop's facts of the one that must come next.
    pub(crate) fact: u32,
}

/// What timing needs to know of an operation in one mode.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct Task {
    pub time: Time,
    pub release: Time,
    pub(crate) family: u32,
    /// Where the setups after this family begin in a table.
    pub(crate) row: u32,
}

/// Where an operation and its setup lie.
#[derive(Clone, Copy)]
pub(crate) struct Placement {
    /// The setup's work, without breaks.
    pub setup: Time,
    pub setup_start: Time,
    pub setup_end: Time,
    pub start: Time,
    pub end: Time,
}

impl Instance<'_> {
    #[inline]
    pub fn task(&self, job: usize, time: Time) -> Task {
        let family = self.family_of(job) as u32;
        let row = if self.has(Feature::Setups) { family * self.family_count() as u32 } else { 0 };
        Task { time, release: self.release_of(job), family, row }
    }
}

impl Machine {
    /// The machine before any operation, begun or not.
    pub(crate) fn idle(shop: &Instance, machine: usize) -> Self {
        let families = shop.family_count() as u32;
        let (row, table) = match shop.setup_table_of(machine).filter(|_| shop.has(Feature::Setups))
        {
            Some(table) => (FIRST + table as u32 * families, table as u32 * families * families),
            None => (NO_TABLE, NO_TABLE),
        };
        let free = shop.ready_of(machine).max(shop.now);
        let clear = if GENERAL { shop.closing(machine, free) } else { Time::MAX };
        Self { free, clear, row, table, fact: NO_FACT }
    }

    /// Leaves the machine set up for the family of `task`.
    #[cfg_attr(not(small), inline(always))]
    pub fn follow(&mut self, task: &Task) {
        self.row = self.table + task.row;
    }

    #[cfg_attr(not(small), inline(always))]
    pub fn setup(&self, shop: &Instance, task: &Task) -> Time {
        let at = self.row + task.family;
        match shop.setup_after.get(at as usize) {
            Some(&setup) => setup,
            None => shop.setup_first.get(at.wrapping_sub(FIRST) as usize).copied().unwrap_or(0),
        }
    }

    /// Does `task` next, as early as it can for a job that arrives at `arrival`. `None` if it has no
    /// place before the end of time.
    #[cfg_attr(not(small), inline(always))]
    pub fn run(
        &mut self,
        shop: &Instance,
        machine: usize,
        task: &Task,
        arrival: Time,
    ) -> Option<Placement> {
        let (setup_start, setup) = (self.free.max(task.release), self.setup(shop, task));
        // A setup and a time add up to no more than the horizon, so these sums fit.
        let setup_end = setup_start as u32 + setup as u32;
        let start = setup_end.max(arrival as u32);
        let end = start + task.time as u32;
        let (setup_end, start) = (setup_end as Time, start as Time);
        let mut placed = Placement { setup, setup_start, setup_end, start, end: end as Time };
        if GENERAL && end > self.clear as u32 {
            (placed, self.clear) =
                around_windows(shop, machine, self.clear, setup_start, setup, task, arrival)?;
        }
        self.free = placed.end;
        self.follow(task);
        Some(placed)
    }
}

/// Also returns how long the machine then stays clear.
#[cold]
fn around_windows(
    shop: &Instance,
    machine: usize,
    clear: Time,
    begin: Time,
    setup: Time,
    task: &Task,
    arrival: Time,
) -> Option<(Placement, Time)> {
    let (setup_start, setup_end) = if setup <= clear - begin {
        (begin, begin + setup)
    } else {
        shop.calendar.fit(machine, begin, setup).map(|fit| (fit.start, fit.end))?
    };
    let work = shop.calendar.fit(machine, setup_end.max(arrival), task.time)?;
    Some((
        Placement { setup, setup_start, setup_end, start: work.start, end: work.end },
        work.clear,
    ))
}
