//! Look-ups by bare index, for the code that does not yet use the index types.
#![allow(dead_code)]

use core::ops::Range;

use super::{Cost, Kind, NO_DUE, NO_SETUP, Problem, Started, Time, UNUSED};

impl Problem<'_> {
    /// In a flow shop this covers every machine; one that the job leaves out has no usable mode.
    #[inline]
    pub(crate) fn operations(&self, job: usize) -> Range<usize> {
        if self.is_routed() {
            self.first_operation[job] as usize..self.first_operation[job + 1] as usize
        } else if self.is(Kind::Parallel) {
            job..job + 1
        } else {
            job * self.machines..(job + 1) * self.machines
        }
    }

    /// The operation's modes, those that are [`UNUSED`] among them.
    #[inline]
    pub(crate) fn modes(&self, operation: usize) -> Range<usize> {
        if self.is(Kind::Parallel) {
            operation * self.machines..(operation + 1) * self.machines
        } else if self.is_routed() && !self.first_mode.is_empty() {
            self.first_mode[operation] as usize..self.first_mode[operation + 1] as usize
        } else {
            operation..operation + 1
        }
    }

    pub(crate) fn usable_modes(&self, operation: usize) -> impl Iterator<Item = usize> + Clone {
        self.modes(operation).filter(|&mode| self.times[mode] != UNUSED)
    }

    /// The operations that the job really has. An operation's place here is its `index` in results.
    pub(crate) fn route(&self, job: usize) -> impl DoubleEndedIterator<Item = usize> + Clone {
        self.operations(job)
            .filter(|&operation| !self.is_sequence() || self.times[operation] != UNUSED)
    }

    #[inline]
    pub(crate) fn machine_of(&self, mode: usize) -> usize {
        if self.is_routed() { self.mode_machine[mode] as usize } else { mode % self.machines }
    }

    pub(crate) fn mode_on(&self, operation: usize, machine: usize) -> Option<usize> {
        self.usable_modes(operation).find(|&mode| self.machine_of(mode) == machine)
    }

    #[inline]
    pub(crate) fn release_of(&self, job: usize) -> Time {
        self.release.get(job).copied().unwrap_or(0)
    }

    #[inline]
    pub(crate) fn due_of(&self, job: usize) -> Time {
        self.due.get(job).copied().unwrap_or(NO_DUE)
    }

    #[inline]
    pub(crate) fn weight_of(&self, job: usize) -> Cost {
        self.weight.get(job).copied().unwrap_or(1).into()
    }

    #[inline]
    pub(crate) fn ready_of(&self, machine: usize) -> Time {
        self.ready.get(machine).copied().unwrap_or(0)
    }

    #[inline]
    pub(crate) fn fact(&self, operation: usize) -> Option<&Started> {
        self.started.get(operation).filter(|fact| fact.begun != 0)
    }

    #[inline]
    pub(crate) fn family_of(&self, job: usize) -> usize {
        self.family.get(job).map_or(job, |&family| family as usize)
    }

    #[inline]
    pub(crate) fn setup_table_of(&self, machine: usize) -> Option<usize> {
        match (self.setup_table.get(machine), self.setup_tables) {
            (Some(&NO_SETUP), _) | (None, 0) => None,
            (Some(&table), _) => Some(table as usize),
            (None, 1) => Some(0),
            (None, _) => Some(machine),
        }
    }

    /// The setup on `machine` for `job`, after the job `before` or as the machine's first.
    #[inline]
    pub(crate) fn setup(&self, machine: usize, before: Option<usize>, job: usize) -> Time {
        let Some(table) = self.setup_table_of(machine) else { return 0 };
        let (families, family) = (self.family_count(), self.family_of(job));
        match before {
            None => self.setup_first.get(table * families + family).copied().unwrap_or(0),
            Some(before) => {
                self.setup_after[(table * families + self.family_of(before)) * families + family]
            }
        }
    }

    /// The units of each resource that `job` holds in `mode`; empty if no job holds any.
    #[inline]
    pub(crate) fn needs(&self, job: usize, mode: usize) -> &[i32] {
        let count = self.resource_capacity.len();
        let (table, row) = if self.mode_needs.is_empty() {
            (self.job_needs, job)
        } else {
            (self.mode_needs, mode)
        };
        table.get(row * count..(row + 1) * count).unwrap_or(&[])
    }

    /// Whether `job` can run in `mode` at all: the machine is eligible and the resources suffice.
    pub(crate) fn allows(&self, job: usize, mode: usize) -> bool {
        let mut needs = self.needs(job, mode).iter().zip(self.resource_capacity);
        match self.times[mode] {
            UNUSED => false,
            0 => true,
            _ => !self.is(Kind::Parallel) || needs.all(|(need, capacity)| need <= capacity),
        }
    }
}
