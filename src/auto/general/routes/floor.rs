//! The state of a job shop at some place in its list, and the steps that advance it.

use bytemuck::{Pod, Zeroable};

use crate::arena::Arena;
use crate::problem::Time;
use crate::schedule::Instance;
use crate::schedule::state::{Machine, Placement, Task};

/// An operation in one mode, with the times that it last got.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Step {
    pub task: Task,
    pub setup: Time,
    pub start: Time,
    pub end: Time,
    /// When the machine's next window begins.
    pub clear: Time,
    pub operation: u32,
    pub mode: u32,
    pub job: u16,
    pub machine: u16,
}

impl Step {
    pub fn new(shop: &Instance, job: usize, operation: usize, mode: usize) -> Self {
        Self {
            task: shop.task(job, shop.times[mode]),
            operation: operation as u32,
            mode: mode as u32,
            job: job as u16,
            machine: shop.machine_of(mode) as u16,
            ..Self::zeroed()
        }
    }
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Station {
    pub state: Machine,
    /// The place of the machine's next step. Only an insertion keeps track of it.
    pub next: u32,
}

pub(super) struct Floor<'f> {
    pub stations: &'f mut [Station],
    /// When each job's latest operation ends.
    pub ends: &'f mut [Time],
}

impl Floor<'_> {
    /// Does `step` as early as it can. `None` if it has no place.
    #[cfg_attr(not(small), inline(always))]
    pub fn run(&mut self, shop: &Instance, step: &Step) -> Option<Placement> {
        let (machine, end) = (usize::from(step.machine), &mut self.ends[usize::from(step.job)]);
        let placed = self.stations[machine].state.run(shop, machine, &step.task, *end)?;
        *end = placed.end;
        Some(placed)
    }
}

/// A few floors, by number.
pub(super) struct Floors<'a> {
    stations: &'a mut [Station],
    ends: &'a mut [Time],
    machines: usize,
    jobs: usize,
}

/// The floor before the list, which never changes, and one for any passing use.
const ORIGIN: usize = 0;
pub(super) const SCRATCH: usize = 1;

impl<'a> Floors<'a> {
    pub fn carve(shop: &Instance, count: usize, arena: &mut Arena<'a>) -> Self {
        Self {
            stations: arena.table(count, shop.machines),
            ends: arena.table(count, shop.jobs),
            machines: shop.machines,
            jobs: shop.jobs,
        }
    }

    pub fn prepare(&mut self, shop: &Instance) {
        let floor = self.get(ORIGIN);
        for (station, &state) in floor.stations.iter_mut().zip(shop.origin.iter()) {
            station.state = state;
        }
        for (job, end) in floor.ends.iter_mut().enumerate() {
            let facts = shop.operations(job).map_while(|operation| shop.fact(operation));
            *end = facts.last().map_or(0, |fact| fact.end);
        }
    }

    #[inline]
    pub fn get(&mut self, floor: usize) -> Floor<'_> {
        Floor {
            stations: &mut self.stations[floor * self.machines..][..self.machines],
            ends: &mut self.ends[floor * self.jobs..][..self.jobs],
        }
    }

    pub fn copy(&mut self, from: usize, to: usize) -> Floor<'_> {
        let (machines, jobs) = (self.machines, self.jobs);
        self.stations.copy_within(from * machines..(from + 1) * machines, to * machines);
        self.ends.copy_within(from * jobs..(from + 1) * jobs, to * jobs);
        self.get(to)
    }

    /// Makes `floor` the shop after `steps`, whose times are known.
    pub fn seek(&mut self, floor: usize, steps: &[Step]) {
        let floor = self.copy(ORIGIN, floor);
        for step in steps {
            let state = &mut floor.stations[usize::from(step.machine)].state;
            (state.free, state.clear) = (step.end, step.clear);
            state.follow(&step.task);
            floor.ends[usize::from(step.job)] = step.end;
        }
    }

    /// Times `steps` from `first` on, which leaves [`SCRATCH`] after them all. On the way it sorts
    /// them by start, which changes no time, as far as `shifts` for each allow.
    pub fn time(
        &mut self,
        shop: &Instance,
        steps: &mut [Step],
        first: usize,
        shifts: usize,
    ) -> Option<()> {
        self.seek(SCRATCH, &steps[..first]);
        let (mut floor, mut shifts) = (self.get(SCRATCH), shifts * steps.len());
        for at in first..steps.len() {
            let mut step = steps[at];
            let placed = floor.run(shop, &step)?;
            (step.setup, step.start, step.end) = (placed.setup, placed.start, placed.end);
            step.clear = floor.stations[usize::from(step.machine)].state.clear;
            let mut to = at;
            while to > 0 && shifts > 0 && steps[to - 1].start > step.start {
                steps[to] = steps[to - 1];
                (to, shifts) = (to - 1, shifts - 1);
            }
            steps[to] = step;
        }
        Some(())
    }
}
