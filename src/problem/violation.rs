//! What keeps an attempt from being a schedule.

use super::{Cost, named_enum};

named_enum! {
    /// A rule that can leave a problem without any schedule.
    pub enum Rule {
        /// The operation ends after its deadline, or its job's.
        Deadline = "deadline",
        /// The operation starts later than it is pinned.
        Pin = "pinned",
        /// The operation is further behind the other than the link's `max` allows.
        MaxLag = "max",
        /// The changeover from the other operation to this one is forbidden. The amount is 1.
        Changeover = "forbidden-changeover",
        /// The operation, or its setup, finds no time in which its machine and resources are free. The
        /// amount is its duration.
        NoPlace = "no-place",
    }
}

/// A broken rule: which, where, and by how much.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Violation {
    /// The rule.
    pub rule: Rule,
    /// The job.
    pub job: u32,
    /// The operation's place in its job.
    pub index: u32,
    /// The operation's machine, if it has one.
    pub machine: Option<u32>,
    /// The job and index of the other operation, if the rule concerns two.
    pub other: Option<(u32, u32)>,
    /// In ticks.
    pub amount: Cost,
}
