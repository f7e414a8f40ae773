//! A schedule's rows, matched with the problem's operations and modes.

use super::windows::WindowIndex;
use crate::error::Error;
use crate::problem::{Cost, JobId, MachineId, ModeId, Operation, OperationId, Problem, Time};

/// What a plant's schedule has beside its rows. Each array has an entry for each row, or is empty.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct RowDetails<'a> {
    /// The place of the row's mode among its operation's modes. It may be
    /// [`UNSPECIFIED`](crate::UNSPECIFIED), the default, unless several modes have the row's machine.
    pub modes: &'a [u32],
    /// When the job leaves its machine. Default: at its end.
    pub leave_times: &'a [Time],
}

pub(super) struct MatchedRows<'c> {
    pub problem: &'c Problem<'c>,
    pub rows: &'c [Operation],
    pub details: RowDetails<'c>,
    /// The number of each row's [`ModeId`]. A started operation that has none gets its first.
    pub modes: &'c mut [u32],
    pub down: WindowIndex<'c>,
    pub breaks: WindowIndex<'c>,
}

impl MatchedRows<'_> {
    pub fn mode(&self, number: usize) -> ModeId {
        ModeId(self.modes[number])
    }

    pub fn operation(&self, number: usize) -> OperationId {
        let row = &self.rows[number];
        match self.problem.is_sequence() {
            true => OperationId(self.modes[number]),
            false => self.problem.operations_of(job_of(row)).at(row.index as usize),
        }
    }

    pub fn has_started(&self, number: usize) -> bool {
        self.problem.started(self.operation(number)).is_some()
    }

    pub fn leave(&self, number: usize) -> Time {
        self.details.leave_times.get(number).copied().unwrap_or(self.rows[number].end)
    }
}

pub(super) fn fault<T: Into<Cost>>(
    row: &Operation,
    text: &'static str,
    value: T,
    limit: T,
) -> Error {
    let (job, index, machine) = (row.job as usize, row.index as usize, row.machine as usize);
    let error = Error::broken("operations", text).at_operation(job, index);
    error.at_machine(machine).with_numbers(value.into(), limit.into())
}

/// The same for a rule between two rows.
pub(super) fn conflict<T: Into<Cost>>(
    [row, other]: [&Operation; 2],
    text: &'static str,
    value: T,
    limit: T,
) -> Error {
    fault(row, text, value, limit).at_other(other.job as usize, other.index as usize)
}

pub(super) fn job_of(row: &Operation) -> JobId {
    JobId::new(row.job as usize)
}

pub(super) fn machine_of(row: &Operation) -> MachineId {
    MachineId::new(row.machine as usize)
}
