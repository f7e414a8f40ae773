//! The largest problems and options that are accepted. A later release may raise a limit.

use super::{Cost, Time};

/// Jobs in a problem.
pub const MAX_JOBS: usize = 50_000;
/// Machines in a problem.
pub const MAX_MACHINES: usize = 10_000;
/// Operations in a job shop or a lot-sizing problem.
pub const MAX_OPERATIONS: usize = 1_000_000;
/// Modes of one operation.
pub const MAX_MODES: usize = 10_000;
/// Stated links between operations.
pub const MAX_LINKS: usize = 2_000_000;
/// Entries of any one array of a problem, such as its times or its setups.
pub const MAX_ENTRIES: usize = 50_000_000;
/// Shared resources.
pub const MAX_RESOURCES: usize = 256;
/// Downtime and break windows, over all machines; and again reductions, over all resources.
pub const MAX_WINDOWS: usize = 1_000_000;
/// Periods of a lot-sizing problem.
pub const MAX_PERIODS: usize = 10_000;
/// Objectives at once.
pub const MAX_OBJECTIVES: usize = 4;
/// Points of a front in the workspace.
pub const MAX_FRONT: usize = 100_000;
/// Further sequences kept for each point.
pub const MAX_EQUIVALENTS: usize = 1_000_000;
/// The latest end of a schedule, were every operation to wait for all the others.
pub const MAX_HORIZON: Time = Time::MAX;
/// The largest value that an objective could take.
pub const MAX_COST: Cost = 1 << 62;
