//! The rules that a problem really uses. They decide which search it gets.

use crate::problem::{Kind, Problem, UNUSED};

/// Whether the general searches, calendars and started operations are linked.
pub(crate) const GENERAL: bool = cfg!(feature = "general");

/// Whether the only schedules that this build makes are a plain flow shop's, for the makespan.
pub(crate) const ONLY_PLAIN_FLOW: bool =
    !(GENERAL || Kind::NoWait.is_built() || Kind::JobShop.is_built() || Kind::Parallel.is_built());

/// Something beyond processing times and routes that shapes a schedule.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Feature {
    /// Some job is released after 0.
    Releases,
    /// Some machine is not ready at 0, or `now` is later.
    ReadyTimes,
    Setups,
    /// Some machine has downtime or breaks that work could meet.
    Calendars,
    /// Some operation has started.
    Started,
    /// Some job of a flow or no-wait shop leaves a machine out.
    Skips,
    /// Some operation has more than one mode.
    Modes,
    Resources,
}

use Feature::*;

impl Feature {
    const ALL: &[Self] =
        &[Releases, ReadyTimes, Setups, Calendars, Started, Skips, Modes, Resources];

    /// The name in a refusal.
    pub const fn name(self) -> &'static str {
        match self {
            Releases => "release",
            ReadyTimes => "ready and now",
            Setups => "setups",
            Calendars => "down and breaks",
            Started => "started",
            Skips => "unused machines",
            Modes => "choices of machine",
            Resources => "resources",
        }
    }

    /// Whether this build has code for it.
    #[inline(always)]
    pub const fn is_built(self) -> bool {
        match self {
            Calendars | Started => GENERAL,
            Resources => Kind::Parallel.is_built(),
            Releases | ReadyTimes | Setups | Skips | Modes => true,
        }
    }

    #[inline(always)]
    pub(super) fn is_in(self, problem: &Problem) -> bool {
        let positive = |values: &[i32]| values.iter().any(|&value| value > 0);
        match self {
            Releases => positive(problem.release),
            ReadyTimes => problem.now > 0 || positive(problem.ready),
            Setups => positive(problem.setup_first) || positive(problem.setup_after),
            Calendars => !problem.down.is_empty() || !problem.breaks.is_empty(),
            Started => problem.started.iter().any(|started| started.begun != 0),
            Skips => problem.is_sequence() && problem.times.contains(&UNUSED),
            Modes => !problem.is_sequence() && problem.times.len() > problem.operation_count(),
            Resources => {
                problem.is(Kind::Parallel)
                    && (positive(problem.job_needs) || positive(problem.mode_needs))
            }
        }
    }
}

/// A set of features.
#[derive(Clone, Copy, Default)]
pub(crate) struct Features(u32);

impl Features {
    /// The rules of a shop floor whose jobs are chains. A new feature does not go in here: each
    /// search that has been checked against it adds it for itself.
    pub const SHOP_FLOOR: Self =
        Self::of(&[Releases, ReadyTimes, Setups, Calendars, Started, Skips, Modes, Resources]);

    pub const fn of(mut features: &[Feature]) -> Self {
        let mut bits = 0;
        while let [feature, rest @ ..] = features {
            (bits, features) = (bits | 1 << *feature as u32, rest);
        }
        Self(bits)
    }

    /// These, and `more` in a build that has the Cargo feature `general`.
    pub const fn and_if_general(self, more: &[Feature]) -> Self {
        if GENERAL { Self(self.0 | Self::of(more).0) } else { self }
    }

    /// Those of a valid problem.
    pub(super) fn used_by(problem: &Problem) -> Self {
        let used = Feature::ALL.iter().filter(|feature| feature.is_in(problem));
        Self(used.fold(0, |bits, &feature| bits | 1 << feature as u32))
    }

    pub(super) fn remove(&mut self, feature: Feature) {
        self.0 &= !(1 << feature as u32);
    }

    #[inline(always)]
    pub fn contains(self, feature: Feature) -> bool {
        self.0 & 1 << feature as u32 != 0
    }

    #[inline(always)]
    pub fn includes(self, other: Self) -> bool {
        other.0 & !self.0 == 0
    }

    pub fn first_outside(self, other: Self) -> Option<Feature> {
        Feature::ALL.iter().copied().find(|&it| self.contains(it) && !other.contains(it))
    }
}
