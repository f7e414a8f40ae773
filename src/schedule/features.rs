//! The rules that a problem really uses. They decide which search it gets.

use crate::options::LEAN;
use crate::problem::{FORBIDDEN, Kind, NO_DUE, NO_MACHINE, Objective, PLANT, Problem, UNUSED};

/// Whether the general searches, calendars and started operations are linked.
pub(crate) const GENERAL: bool = cfg!(feature = "general");

/// Whether the kinds' own searches also time setups, calendars and started operations.
pub(crate) const RULED_KERNELS: bool = GENERAL && !LEAN;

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
    /// Some job of a parallel shop needs a resource.
    Resources,

    // A plant's rules.
    /// Some link is stated, or some job has no implied ones.
    Links,
    MaxLags,
    Transport,
    /// Some mode has no machine, or shares its machine with another of its operation.
    FreeModes,
    /// Some operation of a job shop needs a resource.
    OperationNeeds,
    /// Some resource is reduced, or pauses.
    ResourceCalendars,
    SetupNeeds,
    AttachedSetups,
    ForbiddenChangeovers,
    OperationFamilies,
    Buffers,
    OperationReleases,
    Deadlines,
    Pins,
    /// The objectives that only the plant's search has.
    Earliness,
    ModeCosts,
    Changes,
}

use Feature::*;

impl Feature {
    const OF_SHOP_FLOOR: &[Self] =
        &[Releases, ReadyTimes, Setups, Calendars, Started, Skips, Modes, Resources];
    #[rustfmt::skip]
    const OF_PLANT: &[Self] = if PLANT {
        &[
            Links, Transport, FreeModes, OperationNeeds, ResourceCalendars, SetupNeeds,
            AttachedSetups, ForbiddenChangeovers, OperationFamilies, Buffers, OperationReleases,
            Deadlines, Pins, Earliness, ModeCosts, Changes, MaxLags,
        ]
    } else {
        &[]
    };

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
            _ if !PLANT => "",
            Links => "links (after, ordered)",
            MaxLags => "links with a max",
            Transport => "transport",
            FreeModes => "modes",
            OperationNeeds => "resources",
            ResourceCalendars => "reduced and pauses",
            SetupNeeds => "needs of setups",
            AttachedSetups => "attached",
            ForbiddenChangeovers => "forbidden changeovers",
            OperationFamilies => "family of an operation",
            Buffers => "buffer",
            OperationReleases => "release of an operation",
            Deadlines => "deadline",
            Pins => "pinned",
            Earliness => Objective::EarlinessTardiness.name(),
            ModeCosts => Objective::Cost.name(),
            Changes => Objective::Changes.name(),
        }
    }

    /// Whether this build has code for it.
    #[inline(always)]
    pub const fn is_built(self) -> bool {
        match self {
            Calendars | Started => GENERAL,
            Resources => Kind::Parallel.is_built(),
            Releases | ReadyTimes | Setups | Skips | Modes => true,
            _ => PLANT,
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
            _ => PLANT && self.is_in_plant(problem),
        }
    }

    fn is_in_plant(self, problem: &Problem) -> bool {
        let positive = |values: &[i32]| values.iter().any(|&value| value > 0);
        let (plant, any) = (problem.plant(), |flags: &[u32]| flags.iter().any(|&flag| flag != 0));
        let has_setups = || Setups.is_in(problem);
        let has_needs =
            || [problem.job_needs, problem.mode_needs, plant.setup_needs].into_iter().any(positive);
        let open = || problem.operation_ids().filter(|&it| problem.started(it).is_none());
        match self {
            Links => !plant.links.is_empty() || any(plant.unordered),
            MaxLags => plant.links.iter().any(|link| link.has_max != 0),
            Transport => positive(plant.transport),
            FreeModes => problem.is(Kind::JobShop) && has_free_modes(problem),
            OperationNeeds => {
                problem.is(Kind::JobShop)
                    && (positive(problem.job_needs) || positive(problem.mode_needs))
            }
            ResourceCalendars => {
                (!plant.reduced.is_empty() || any(plant.resource_pauses)) && has_needs()
            }
            SetupNeeds => positive(plant.setup_needs) && has_setups(),
            AttachedSetups => any(plant.setup_attached) && has_setups(),
            ForbiddenChangeovers => problem.setup_after.contains(&FORBIDDEN),
            OperationFamilies => !plant.operation_family.is_empty() && has_setups(),
            Buffers => plant.buffer.iter().skip(1).any(|&size| (size as usize) < problem.jobs),
            OperationReleases => positive(plant.operation_release),
            Deadlines => {
                plant.deadline.iter().chain(plant.operation_deadline).any(|&it| it != NO_DUE)
            }
            Pins => {
                let is_pinned =
                    |it| problem.pinned_start(it).is_some() || problem.pinned_machine(it).is_some();
                !plant.pins.is_empty() && open().any(is_pinned)
            }
            _ => false,
        }
    }
}

fn has_free_modes(problem: &Problem) -> bool {
    let repeats = |machines: &[u32]| {
        let is_rising = machines.is_sorted_by(|a, b| a < b);
        !is_rising && (1..machines.len()).any(|at| machines[..at].contains(&machines[at]))
    };
    problem.mode_machine.contains(&NO_MACHINE)
        || problem.started.iter().any(|it| it.begun != 0 && it.machine == NO_MACHINE)
        || problem
            .operation_ids()
            .any(|it| repeats(&problem.mode_machine[problem.modes_of(it).indices()]))
}

/// A set of features.
#[derive(Clone, Copy, Default)]
pub(crate) struct Features(u32);

impl Features {
    /// The rules of a shop floor whose jobs are chains. A new feature does not go in here: each
    /// search that has been checked against it adds it for itself.
    pub const SHOP_FLOOR: Self = Self::of(Feature::OF_SHOP_FLOOR);
    /// Those that need a timetable.
    pub const PLANT: Self = Self::of(Feature::OF_PLANT);

    pub const fn of(mut features: &[Feature]) -> Self {
        let mut bits = 0;
        while let [feature, rest @ ..] = features {
            (bits, features) = (bits | 1 << *feature as u32, rest);
        }
        Self(bits)
    }

    /// These, and `more` in a build that has [`RULED_KERNELS`].
    pub const fn and_if_ruled(self, more: &[Feature]) -> Self {
        if RULED_KERNELS { Self(self.0 | Self::of(more).0) } else { self }
    }

    /// Those of a valid problem and its objectives.
    pub(super) fn used_by(problem: &Problem, objectives: &[Objective]) -> Self {
        let among = |features: &[Feature]| {
            let used = features.iter().filter(|feature| feature.is_in(problem));
            used.fold(0, |bits, &feature| bits | 1 << feature as u32)
        };
        let mut bits = among(Feature::OF_SHOP_FLOOR);
        if PLANT && !problem.is(Kind::LotSizing) {
            bits |= among(Feature::OF_PLANT);
            bits |=
                u32::from(objectives.contains(&Objective::EarlinessTardiness)) << Earliness as u32;
            bits |= u32::from(objectives.contains(&Objective::Cost)) << ModeCosts as u32;
            bits |= u32::from(objectives.contains(&Objective::Changes)) << Changes as u32;
            // In a plant's timetable, not to wait is a most time like any other.
            let is_plant = Self(bits).meets(Self::of(Feature::OF_PLANT));
            bits |= u32::from(is_plant && problem.is(Kind::NoWait)) << MaxLags as u32;
        }
        Self(bits)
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

    #[inline(always)]
    pub fn meets(self, other: Self) -> bool {
        self.0 & other.0 != 0
    }

    pub fn first_outside(self, other: Self) -> Option<Feature> {
        Feature::OF_SHOP_FLOOR
            .iter()
            .chain(Feature::OF_PLANT)
            .copied()
            .find(|&it| self.contains(it) && !other.contains(it))
    }
}
