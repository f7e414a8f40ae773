//! What a host tells when it replans.

use crate::problem::{Time, UNSPECIFIED};

/// A line of a plan, in the host's own ids: an operation, or a setup that was kept.
///
/// A host stores these as they come, and gives them all back when it replans.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[repr(C)]
pub struct PlanEntry {
    /// The job's id. A kept setup has none: 2³² − 1.
    pub job: u32,
    /// The operation's place in its job.
    pub index: u32,
    /// The machine's id, or 2³² − 1 if it has none.
    pub machine: u32,
    /// The place of its mode among the operation's modes.
    pub mode: u32,
    /// The family's number, or the job's id in a problem without families.
    pub family: u32,
    /// When its setup begins.
    pub setup_start: Time,
    /// When its setup ends.
    pub setup_end: Time,
    /// When it starts.
    pub start: Time,
    /// When it ends.
    pub end: Time,
    /// When the plan was made it was 0 still to come, 1 running or 2 over. With 3 it is a kept setup.
    pub state: u32,
    /// Against the plan before, it is 0 the same, 1 shifted in time, 2 out of its machine's order, 3 on
    /// another machine, or 4 new. The objective `changes` counts 2 and 3.
    pub change: u32,
    /// By how much it starts later than in the plan before.
    pub shift: Time,
}

impl PlanEntry {
    /// As a `state`: still to come.
    ///
    /// cbindgen:ignore
    pub const PLANNED: u32 = 0;
    /// As a `state`: it had started.
    ///
    /// cbindgen:ignore
    pub const RUNNING: u32 = 1;
    /// As a `state`: it had ended.
    ///
    /// cbindgen:ignore
    pub const ENDED: u32 = 2;
    /// As a `state`: no operation, but what its machine is, or is being, set up for.
    ///
    /// cbindgen:ignore
    pub const KEPT_SETUP: u32 = 3;

    pub(crate) fn kept_setup(machine: u32, family: u32, [setup_start, end]: [Time; 2]) -> Self {
        Self {
            job: UNSPECIFIED,
            machine,
            family,
            setup_start,
            setup_end: end,
            start: end,
            end,
            state: Self::KEPT_SETUP,
            ..Self::default()
        }
    }
}

/// What really became of an operation. It overrules the plan.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(C)]
pub struct Report {
    /// The job's id.
    pub job: u32,
    /// The operation's place in its job.
    pub index: u32,
    /// 1 if it has started. With 0 it has not, or must be done again, and the other fields are not read.
    pub has_started: u32,
    /// The machine's id, or 2³² − 1 if it is as planned.
    pub machine: u32,
    /// The place of its mode, or 2³² − 1 if it is as planned or follows from the machine.
    pub mode: u32,
    /// When it started, or −1 if that was as planned.
    pub start: Time,
    /// When it ended or is expected to, or −1 if it takes its usual time.
    pub end: Time,
}

impl Report {
    /// The operation started then, on that machine.
    pub const fn started(job: u32, index: u32, machine: u32, start: Time) -> Self {
        Self { job, index, has_started: 1, machine, mode: UNSPECIFIED, start, end: -1 }
    }

    /// The operation ended then, or is expected to.
    pub const fn ends(job: u32, index: u32, end: Time) -> Self {
        Self { end, ..Self::started(job, index, UNSPECIFIED, -1) }
    }

    /// The operation has not started, whatever the plan says, or must be done again.
    pub const fn not_started(job: u32, index: u32) -> Self {
        Self { has_started: 0, ..Self::ends(job, index, -1) }
    }
}

/// The plan in force, and what has happened since it was made. Begin with [`Replanning::default`].
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Replanning<'a> {
    /// The time. What the plan began before it has begun, unless a report or downtime says otherwise.
    pub now: Time,
    /// What the plan starts within this long from now stays too, and nothing else begins sooner. Make it
    /// as long as the search will take.
    pub frozen: Time,
    /// The plan in force, whole and in its order. It is empty for the first plan.
    pub plan: &'a [PlanEntry],
    /// In any order. A report that an earlier replanning has taken in need not be repeated.
    pub reports: &'a [Report],
    /// `[jobs]`: the host's id of each job of the changed problem. Default: its number.
    pub job_ids: &'a [u32],
    /// `[machines]`: the same for the machines.
    pub machine_ids: &'a [u32],
}
