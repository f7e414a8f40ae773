//! A row of a schedule.

use super::Time;

/// Where and when an operation runs. Intervals are half open.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[repr(C)]
pub struct Operation {
    /// The job.
    pub job: u32,
    /// The operation's place in its job, not counting machines that the job leaves out.
    pub index: u32,
    /// The machine, or all ones (`NO_MACHINE`, and `SHOPTUNE_NONE` in C) if it occupies none.
    pub machine: u32,
    /// When the setup begins. Without a setup it equals `start`.
    pub setup_start: Time,
    /// When the setup ends. Without a setup it equals `start`.
    pub setup_end: Time,
    /// When processing begins.
    pub start: Time,
    /// When processing ends.
    pub end: Time,
}
