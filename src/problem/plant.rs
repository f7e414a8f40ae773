//! A plant's rules, beyond those of a shop floor whose jobs are chains.

use super::{Time, named_enum};

/// Whether this build has code for them.
pub(crate) const PLANT: bool = cfg!(feature = "plant");

/// As a machine: the operation occupies none.
pub const NO_MACHINE: u32 = u32::MAX;
/// In [`Problem::setup_after`](super::Problem::setup_after): this changeover is not allowed.
pub const FORBIDDEN: Time = Time::MAX;
/// As a mode, or as the size of a buffer: none is given.
pub const UNSPECIFIED: u32 = u32::MAX;

/// A least and perhaps a most time on the clock from a moment of one operation to a moment of another.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[repr(C)]
pub struct Link {
    /// The predecessor, counted over the whole problem.
    pub from: u32,
    /// The successor.
    pub to: u32,
    /// The moments that are compared: 0 for end to start, 1 for start to start, 2 for end to end.
    pub relation: u32,
    /// The least time between them.
    pub min: Time,
    /// 1 if there is a most time. With 0, `max` is not read.
    pub has_max: u32,
    /// The most time between them.
    pub max: Time,
}

impl Link {
    /// From the predecessor's end to the successor's start.
    ///
    /// cbindgen:ignore
    pub const END_START: u32 = 0;
    /// From start to start.
    ///
    /// cbindgen:ignore
    pub const START_START: u32 = 1;
    /// From end to end.
    ///
    /// cbindgen:ignore
    pub const END_END: u32 = 2;

    /// `to` starts once `from` has ended.
    pub const fn new(from: u32, to: u32) -> Self {
        Self { from, to, relation: Self::END_START, min: 0, has_max: 0, max: 0 }
    }
}

/// The planner's decision on where or when an operation runs. All other rules still hold for it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[repr(C)]
pub struct Pin {
    /// 1 if the machine is fixed.
    pub has_machine: u32,
    /// The machine.
    pub machine: u32,
    /// 1 if the start is fixed.
    pub has_start: u32,
    /// The start.
    pub start: Time,
}

/// Where the plan in force has an operation. Only the objective `changes` reads it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[repr(C)]
pub struct Planned {
    /// 1 if that plan has the operation. With 0 the other fields are not read.
    pub is_planned: u32,
    /// Its machine there, if it has one.
    pub machine: u32,
    /// Its start there. Equal starts fit either order.
    pub start: Time,
}

named_enum! {
    /// How an operation differs from the plan in force.
    pub enum Change {
        /// Not at all.
        Same = "same",
        /// Only in time.
        Shifted = "shifted",
        /// It is outside the longest subsequence that keeps its machine's planned order.
        Reordered = "reordered",
        /// It is on another machine.
        Moved = "moved",
        /// That plan does not have it.
        New = "new",
    }
}

/// A half-open interval in which a resource has fewer units. Work never pauses for it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[repr(C)]
pub struct Reduction {
    /// The resource.
    pub resource: u32,
    /// The first tick.
    pub from: Time,
    /// The tick after the last.
    pub to: Time,
    /// The interval recurs this long after each occurrence began, for ever. 0: it happens once.
    pub every: Time,
    /// The units that are missing. Overlapping reductions add up.
    pub by: i32,
}

/// The rules that the Cargo feature `plant` adds to a [`Problem`](super::Problem). An empty slice stands
/// for its field's default.
///
/// With that feature a job shop also takes resources, `mode_cost`, several modes on one machine and
/// modes on [`NO_MACHINE`], and any changeover may be [`FORBIDDEN`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct PlantRules<'a> {
    /// In any order. Each operation follows the previous one of its job by an implied link, which the
    /// links from that operation replace. A flow shop takes only end-start links along a job.
    pub links: &'a [Link],
    /// `[jobs]`, job shop: 1 if the job has no implied links.
    pub unordered: &'a [u32],
    /// `[machines][machines]`: the least time of an end-start link from the row's machine to the
    /// column's. Default 0.
    pub transport: &'a [Time],

    /// `[operations]`: in place of the job's family.
    pub operation_family: &'a [u32],
    /// `[operations]`: it starts no earlier, though its setup may. Default 0.
    pub operation_release: &'a [Time],
    /// `[operations]`: it must have ended by then. Default [`NO_DUE`](super::NO_DUE).
    pub operation_deadline: &'a [Time],
    /// `[jobs]`: the same for each operation of the job.
    pub deadline: &'a [Time],
    /// `[operations]`
    pub pins: &'a [Pin],
    /// `[operations]`, job shop: the place among its modes of the one that a started operation runs in.
    /// It may be [`UNSPECIFIED`], the default, unless several have its machine.
    pub started_mode: &'a [u32],
    /// `[jobs]`: the factor on earliness. Default 1.
    pub earliness_weight: &'a [i32],

    /// In any order.
    pub reduced: &'a [Reduction],
    /// `[resources]`: 1 if the resource is free during a break of the machine that it serves.
    pub resource_pauses: &'a [u32],
    /// `[machines][resources]`: the units held during each of the machine's setups. Default 0.
    pub setup_needs: &'a [i32],
    /// `[machines]`: 1 if a setup begins only once the operation's end-start links let it start.
    pub setup_attached: &'a [u32],
    /// `[machines]`, flow shop: the most jobs that may wait before the machine. Others block the machine
    /// that they come from. Default [`UNSPECIFIED`], for any number.
    pub buffer: &'a [u32],

    /// `[operations]`: where the plan in force has it.
    pub planned: &'a [Planned],
}

impl PlantRules<'_> {
    /// cbindgen:ignore
    pub(crate) const NONE: Self = Self {
        links: &[],
        unordered: &[],
        transport: &[],
        operation_family: &[],
        operation_release: &[],
        operation_deadline: &[],
        deadline: &[],
        pins: &[],
        started_mode: &[],
        earliness_weight: &[],
        reduced: &[],
        resource_pauses: &[],
        setup_needs: &[],
        setup_attached: &[],
        buffer: &[],
        planned: &[],
    };
}
