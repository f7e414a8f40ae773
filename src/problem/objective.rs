//! What a schedule is judged by.

use super::limits::MAX_OBJECTIVES;
use super::{Cost, Kind, Problem, named_enum};

named_enum! {
    /// Something to minimise. C is a job's end, T = max(0, C − due) its tardiness, w its weight.
    pub enum Objective {
        /// max C
        Makespan = "makespan",
        /// max T
        MaxTardiness = "max-tardiness",
        /// Σ w (C − release)
        TotalFlowtime = "total-flowtime",
        /// Σ w T
        TotalTardiness = "total-tardiness",
        /// Σ w over the jobs with T > 0
        TardyJobs = "tardy-jobs",
        /// Σ setup times
        TotalSetup = "total-setup",
        /// In a job shop, the costs of the chosen modes. In lot sizing, where it is the one objective:
        /// holding, production and idle cost.
        Cost = "cost",
        /// Σ e max(0, due − C) + w T, where e is the job's earliness weight. Work may wait on purpose.
        EarlinessTardiness = "earliness-tardiness",
        /// The fewest operations that must be put elsewhere to turn the plan in force into this one: those on
        /// another machine, and those outside the longest subsequence that keeps a machine's planned order.
        Changes = "changes",
    }
}

impl Objective {
    /// Whether ending a job earlier never makes it worse. Only then are earliest ends a lower bound,
    /// and only then is some semi-active schedule, which is all that the decoder makes, optimal.
    pub(crate) const fn is_regular(self) -> bool {
        match self {
            Self::Makespan | Self::MaxTardiness | Self::TotalFlowtime => true,
            Self::TotalTardiness | Self::TardyJobs | Self::TotalSetup => true,
            // Making a lot earlier costs more stock.
            Self::Cost | Self::EarlinessTardiness => false,
            // The plan in force may leave a gap that no earliest schedule does.
            Self::Changes => false,
        }
    }

    /// Whether it is the sum of its terms, and not their maximum.
    #[inline(always)]
    pub(crate) const fn is_sum(self) -> bool {
        match self {
            Self::Makespan | Self::MaxTardiness => false,
            Self::TotalFlowtime | Self::TotalTardiness | Self::TardyJobs => true,
            Self::TotalSetup | Self::Cost | Self::EarlinessTardiness | Self::Changes => true,
        }
    }

    /// Its value for two sets of jobs together.
    #[inline(always)]
    pub(crate) fn combine(self, first: Cost, second: Cost) -> Cost {
        if self.is_sum() { first + second } else { first.max(second) }
    }

    /// Whether it has a meaning for the kind of `problem`.
    #[inline(always)]
    pub(crate) fn suits(self, problem: &Problem) -> bool {
        problem.is(Kind::LotSizing) == (self == Self::Cost) || problem.is(Kind::JobShop)
    }

    pub(crate) const fn needs_due_dates(self) -> bool {
        !matches!(
            self,
            Self::Makespan | Self::TotalFlowtime | Self::TotalSetup | Self::Cost | Self::Changes
        )
    }
}

/// The value of every objective for one solution.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Measures([Cost; Objective::ALL.len()]);

impl Measures {
    /// The value of `objective`; 0 if it has no meaning for the kind of problem.
    #[inline]
    pub fn of(&self, objective: Objective) -> Cost {
        self.0[objective as usize]
    }

    /// The values of `objectives` in their order, then zeros.
    #[inline]
    pub(crate) fn select(&self, objectives: &[Objective]) -> [Cost; MAX_OBJECTIVES] {
        core::array::from_fn(|k| objectives.get(k).map_or(0, |&objective| self.of(objective)))
    }

    #[inline]
    pub(crate) fn of_mut(&mut self, objective: Objective) -> &mut Cost {
        &mut self.0[objective as usize]
    }
}
