//! The host's data as borrowed, flat arrays, so that a problem can stay in flash.

pub mod limits;
mod ids;
mod lookup;
mod lots;
mod named;
mod objective;
mod plan;
mod plant;
mod plant_lookup;
mod precedence;
mod schedule;
mod validate;
mod validate_plant;
mod violation;
mod fields;

pub(crate) use ids::{Ids, JobId, MachineId, ModeId, OperationId};
pub(crate) use named::named_enum;
pub use objective::{Measures, Objective};
pub use plan::{Lot, PlanCost, SetupState, Shortage};
pub(crate) use plant::PLANT;
pub use plant::{
    Change, FORBIDDEN, Link, NO_MACHINE, Pin, Planned, PlantRules, Reduction, UNSPECIFIED,
};
pub(crate) use precedence::Precedence;
pub use schedule::Operation;
pub use violation::{Rule, Violation};

/// A moment or a duration, in whole ticks from an origin that the host picks.
pub type Time = i32;
/// The value of an objective.
pub type Cost = i64;
/// An amount of search: about one unit for each operation timed. It is counted by formula, so it
/// is the same on every processor.
pub type Work = u64;

/// In [`Problem::times`]: the job does not use this machine.
pub const UNUSED: Time = -1;
/// In [`field@Problem::due`]: the job has no due date.
pub const NO_DUE: Time = Time::MAX;
/// In [`field@Problem::setup_table`]: the machine needs no setups.
pub const NO_SETUP: u32 = u32::MAX;

named_enum! {
    /// The shape of a problem. A kind's name is also its Cargo feature.
    pub enum Kind {
        /// Jobs visit the machines in their listed order, all in one job sequence.
        FlowShop = "flow-shop",
        /// A flow shop in which a job never waits between its operations.
        NoWait = "no-wait",
        /// Any routes, and a choice of machines for each operation.
        JobShop = "job-shop",
        /// One operation a job, on one of several unrelated machines.
        Parallel = "parallel",
        /// Lots and setup states by period, in a flexible job shop.
        LotSizing = "lot-sizing",
    }
}

impl Kind {
    /// Whether a solution is one sequence of the jobs.
    pub const fn is_sequence(self) -> bool {
        matches!(self, Self::FlowShop | Self::NoWait)
    }

    /// The [`bits`](Self::bits) of the kinds that are linked.
    const LINKED: u8 = Self::bits(Self::ALL);

    /// A bit for each of `kinds` that is linked.
    pub(crate) const fn bits(mut kinds: &[Self]) -> u8 {
        let mut bits = 0;
        while let [kind, rest @ ..] = kinds {
            (bits, kinds) = (bits | (kind.is_built() as u8) << *kind as u8, rest);
        }
        bits
    }

    pub(crate) const fn is_built(self) -> bool {
        match self {
            Self::FlowShop => cfg!(feature = "flow-shop"),
            Self::NoWait => cfg!(feature = "no-wait"),
            Self::JobShop => cfg!(feature = "job-shop"),
            Self::Parallel => cfg!(feature = "parallel"),
            Self::LotSizing => cfg!(feature = "lot-sizing"),
        }
    }
}

/// A half-open interval in which a machine does not work.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[repr(C)]
pub struct Window {
    /// The machine.
    pub machine: u32,
    /// The first tick.
    pub from: Time,
    /// The tick after the last.
    pub to: Time,
    /// The window recurs this long after each occurrence began, for ever. 0: it happens once.
    pub every: Time,
}

/// What the shop floor has already done with an operation.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[repr(C)]
pub struct Started {
    /// 1 if the operation has begun. With 0 the other fields are not read.
    pub begun: u32,
    /// The machine that it runs on.
    pub machine: u32,
    /// When it began.
    pub start: Time,
    /// When it ended, or is expected to.
    pub end: Time,
}

/// A scheduling problem. Begin with a constructor, then set more fields as needed.
///
/// Jobs, machines, families and periods count from 0. Tables are row by row. An empty slice
/// stands for its field's default.
///
/// A *mode* is one way to do an operation, usually on one machine. Flow, no-wait and parallel shops have
/// `jobs × machines` modes; the other kinds list theirs, job by job and operation by operation.
/// In a flow or no-wait shop each mode is an operation, in a parallel shop each job is one.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Problem<'a> {
    /// The shape of the problem.
    pub kind: Kind,
    /// The number of jobs.
    pub jobs: usize,
    /// The number of machines.
    pub machines: usize,
    /// `[modes]`: processing time, for one unit in lot sizing. A `jobs × machines` table may hold
    /// [`UNUSED`].
    pub times: &'a [Time],
    /// `[jobs + 1]`, job shop and lot sizing: where each job's operations begin, then their count.
    pub first_operation: &'a [u32],
    /// `[operations + 1]`, job shop and lot sizing: where each operation's modes begin, then their
    /// count. Default: one mode each.
    pub first_mode: &'a [u32],
    /// `[modes]`, job shop and lot sizing: the machine.
    pub mode_machine: &'a [u32],

    /// `[jobs]`: nothing of the job, not even a setup, begins earlier. Default 0.
    pub release: &'a [Time],
    /// `[jobs]`: the due date, which may be negative, or [`NO_DUE`], the default.
    pub due: &'a [Time],
    /// `[jobs]`: the factor on flowtime, tardiness and being tardy. Default 1.
    pub weight: &'a [i32],

    /// The number of families. With 0, each job is its own family.
    pub families: usize,
    /// `[jobs]`: the family.
    pub family: &'a [u32],
    /// The number of setup tables.
    pub setup_tables: usize,
    /// `[machines]`: the machine's table, or [`NO_SETUP`]. By default there is one table for all
    /// machines, or one for each.
    pub setup_table: &'a [u32],
    /// `[setup_tables][families]`: the setup before a machine's first job. Default 0.
    pub setup_first: &'a [Time],
    /// `[setup_tables][families][families]`: the changeover from one family to the next.
    pub setup_after: &'a [Time],

    /// `[machines]`: the machine does nothing earlier. Default 0.
    pub ready: &'a [Time],
    /// `[machines]`: the family that it is set up for once it is ready, or [`UNSPECIFIED`], the default. Its
    /// first new operation needs no setup if it is of that family, and otherwise the changeover from it.
    /// This overrules `setup_first`, and the family of its last started operation.
    #[cfg(feature = "general")]
    pub set_up_for: &'a [u32],
    /// Windows that no setup or operation overlaps, in any order.
    pub down: &'a [Window],
    /// Windows in which work pauses, in any order.
    pub breaks: &'a [Window],

    /// `[operations]`: what has already begun, and stays as given.
    pub started: &'a [Started],
    /// Nothing else begins earlier.
    pub now: Time,

    /// `[resources]`, parallel and job shop: the units of each shared resource.
    pub resource_capacity: &'a [i32],
    /// `[jobs][resources]`: the units that each of the job's operations holds from its start to its
    /// end. Default 0.
    pub job_needs: &'a [i32],
    /// `[modes][resources]`: in place of `job_needs`, where the need depends on the mode.
    pub mode_needs: &'a [i32],

    /// Lot sizing: the number of periods.
    pub periods: usize,
    /// Lot sizing: 0 if an item may be used in the period that makes it, 1 if only afterwards.
    pub lead: u32,
    /// `[machines][periods]`: the time available.
    pub capacity: &'a [Time],
    /// `[machines][periods]`: the cost of a unit of unused capacity. Default 0.
    pub idle_cost: &'a [i32],
    /// `[jobs][periods]`: the units of the job's last item due at the period's end.
    pub demand: &'a [i32],
    /// `[operations][periods]`: the cost of a unit in stock at the period's end. Default 0.
    pub holding: &'a [i32],
    /// `[operations]`: the units of its item that go into one unit of the next. Default 1.
    pub ratio: &'a [i32],
    /// `[operations]`: the opening stock. Default 0.
    pub stock: &'a [i32],
    /// `[modes]`: the cost of making one unit, or in a job shop of choosing the mode. Default 0.
    pub mode_cost: &'a [i32],

    /// Links, deadlines, pins and the other rules of the Cargo feature `plant`.
    #[cfg(feature = "plant")]
    pub plant: PlantRules<'a>,
}

impl<'a> Problem<'a> {
    /// A problem of any kind, with every other field at its default.
    pub const fn new(kind: Kind, jobs: usize, machines: usize, times: &'a [Time]) -> Self {
        Self {
            kind,
            jobs,
            machines,
            times,
            first_operation: &[],
            first_mode: &[],
            mode_machine: &[],
            release: &[],
            due: &[],
            weight: &[],
            families: 0,
            family: &[],
            setup_tables: 0,
            setup_table: &[],
            setup_first: &[],
            setup_after: &[],
            ready: &[],
            #[cfg(feature = "general")]
            set_up_for: &[],
            down: &[],
            breaks: &[],
            started: &[],
            now: 0,
            resource_capacity: &[],
            job_needs: &[],
            mode_needs: &[],
            periods: 0,
            lead: 0,
            capacity: &[],
            idle_cost: &[],
            demand: &[],
            holding: &[],
            ratio: &[],
            stock: &[],
            mode_cost: &[],
            #[cfg(feature = "plant")]
            plant: PlantRules::NONE,
        }
    }

    /// A permutation flow shop with `times[job][machine]`.
    pub const fn flow_shop(jobs: usize, machines: usize, times: &'a [Time]) -> Self {
        Self::new(Kind::FlowShop, jobs, machines, times)
    }

    /// A job shop in which job `j` has the operations `first_operation[j]..first_operation[j + 1]`,
    /// each with a machine and a time. Set [`first_mode`](Self::first_mode) to offer choices.
    pub const fn job_shop(
        machines: usize,
        first_operation: &'a [u32],
        mode_machine: &'a [u32],
        times: &'a [Time],
    ) -> Self {
        let jobs = first_operation.len().saturating_sub(1);
        Self { first_operation, mode_machine, ..Self::new(Kind::JobShop, jobs, machines, times) }
    }
}
