//! Why there is no schedule yet.

use super::handle::read_one;
use super::solver::shoptune_solver;
use super::status::{SHOPTUNE_NONE, shoptune_status};
use crate::problem::Violation;

/// A rule that can leave a problem without any schedule.
#[repr(C)]
pub enum shoptune_rule {
    /// There is none to tell of.
    SHOPTUNE_RULE_NONE = 0,
    /// The operation ends after its deadline, or its job's.
    SHOPTUNE_RULE_DEADLINE = 1,
    /// The operation starts later than it is pinned.
    SHOPTUNE_RULE_PIN = 2,
    /// The operation is further behind the other than the link's `max` allows.
    SHOPTUNE_RULE_MAX_LAG = 3,
    /// The changeover from the other operation to this one is forbidden. The amount is 1.
    SHOPTUNE_RULE_CHANGEOVER = 4,
    /// The operation, or its setup, finds no time in which its machine and resources are free. The
    /// amount is its duration.
    SHOPTUNE_RULE_NO_PLACE = 5,
}

/// A broken rule: which, where, and by how much. What does not apply is `SHOPTUNE_NONE`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(C)]
pub struct shoptune_violation {
    /// In ticks.
    pub amount: i64,
    /// A `shoptune_rule`.
    pub rule: u32,
    /// The job.
    pub job: u32,
    /// The operation's place in its job.
    pub index: u32,
    /// The operation's machine.
    pub machine: u32,
    /// The job of the other operation, if the rule concerns two.
    pub other_job: u32,
    /// The other operation's place in its job.
    pub other_index: u32,
    /// Zeros: room for later releases.
    pub reserved: [u32; 4],
}

impl From<Option<Violation>> for shoptune_violation {
    fn from(violation: Option<Violation>) -> Self {
        let none = (SHOPTUNE_NONE, SHOPTUNE_NONE);
        let (job, index) = violation.map_or(none, |it| (it.job, it.index));
        let (other_job, other_index) = violation.and_then(|it| it.other).unwrap_or(none);
        let (amount, rule) = violation.map_or((0, 0), |it| (it.amount, it.rule as u32 + 1));
        let machine = violation.and_then(|it| it.machine).unwrap_or(SHOPTUNE_NONE);
        Self { amount, rule, job, index, machine, other_job, other_index, reserved: [0; _] }
    }
}

/// While there is no schedule: the rule that the nearest attempt broke by most. After
/// `SHOPTUNE_STOP_INFEASIBLE`, one that any schedule would break by at least that much.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn shoptune_solver_violation(
    solver: *const shoptune_solver,
    violation: *mut shoptune_violation,
) -> shoptune_status {
    // SAFETY: the header's conventions.
    unsafe { read_one(solver, violation, |solver| Ok(solver.violation().into())) }
}
