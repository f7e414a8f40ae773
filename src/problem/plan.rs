//! The rows of a lot-sizing plan, and its cost.

use super::Cost;

/// Units of an operation's item that one machine makes in one period.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[repr(C)]
pub struct Lot {
    /// The job.
    pub job: u32,
    /// The operation's place in its job.
    pub index: u32,
    /// The machine.
    pub machine: u32,
    /// The period.
    pub period: u32,
    /// The units made, at least 1.
    pub quantity: i64,
}

/// The operation that a machine is set up for at the end of a period.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(C)]
pub struct SetupState {
    /// The job, or all ones (`SHOPTUNE_NONE` in C) if the machine is set up for nothing.
    pub job: u32,
    /// The operation's place in its job.
    pub index: u32,
}

impl SetupState {
    /// Set up for nothing. This is the default.
    ///
    /// cbindgen:ignore
    pub const NONE: Self = Self { job: u32::MAX, index: 0 };

    /// Whether the machine is set up for nothing.
    pub const fn is_none(&self) -> bool {
        self.job == Self::NONE.job
    }
}

impl Default for SetupState {
    fn default() -> Self {
        Self::NONE
    }
}

/// The parts of a plan's cost.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct PlanCost {
    /// For the stock at each period's end.
    pub holding: Cost,
    /// For the units made.
    pub production: Cost,
    /// For the capacity left unused.
    pub idle: Cost,
}

impl PlanCost {
    /// The value of [`Objective::Cost`](crate::Objective::Cost).
    pub const fn total(&self) -> Cost {
        self.holding.saturating_add(self.production).saturating_add(self.idle)
    }
}

/// Demand that a plan fails to meet.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[repr(C)]
pub struct Shortage {
    /// The job.
    pub job: u32,
    /// The period.
    pub period: u32,
    /// The units missing.
    pub quantity: i64,
}
