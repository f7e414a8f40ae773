//! A workspace size for every problem of at most some counts.
//!
//! The bytes here are upper bounds on what the searches carve with `compact` on a 64-bit processor, whichever
//! search a problem gets. `tests/suite/sizing.rs` holds them to that, and to staying near it.

use crate::problem::Kind;
use crate::schedule::plant::ENTRY_NOTES;

/// The most that a problem will have of everything. Begin with [`Capacity::new`].
///
/// ```
/// use shoptune::{Capacity, Kind};
///
/// const BYTES: usize = {
///     let mut most = Capacity::new(Kind::JobShop, 20, 6);
///     (most.setup_tables, most.families, most.windows, most.replanning) = (6, 4, 12, true);
///     most.workspace_size()
/// };
/// let workspace = [0u8; BYTES];
/// assert!(workspace.len() < 48 * 1024);
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Capacity {
    /// The shape of the problems.
    pub kind: Kind,
    /// Jobs.
    pub jobs: u32,
    /// Machines.
    pub machines: u32,
    /// Job shop and lot sizing: the operations of all jobs. 0: `jobs × machines`.
    pub operations: u32,
    /// Job shop and lot sizing: the operations of any one job. 0: `machines`, or all if `operations` is given.
    pub route: u32,
    /// Job shop and lot sizing: the modes of all operations. 0: one each.
    pub modes: u32,
    /// Setup tables.
    pub setup_tables: u32,
    /// Families. 0: each job is its own.
    pub families: u32,
    /// Downtime and break windows. One that repeats counts once.
    pub windows: u32,
    /// Shared resources.
    pub resources: u32,
    /// The units of any one resource. 0: any number.
    pub resource_units: u32,
    /// Stated links.
    pub links: u32,
    /// Windows in which a resource has fewer units.
    pub reductions: u32,
    /// Lot sizing: periods.
    pub periods: u32,
    /// The points of a front, each counted with its equivalents. 0: there is one objective, or a strict order.
    pub points: u32,
    /// The objective is never the makespan alone. A job shop then needs less.
    pub beyond_makespan: bool,
    /// Any of the rules and objectives of the Cargo feature `plant` may occur. Links, reductions, pauses and a job
    /// shop's resources imply this.
    pub plant: bool,
    /// Resources may pause.
    pub pauses: bool,
    /// The problems are [replanned](crate::Solver::replan).
    pub replanning: bool,
}

/// Bytes: fixed, and for each job, machine, operation, mode and window.
type ByteRates = [u64; 6];

const SEQUENCE: ByteRates = [7168, 224, 448, 50, 0, 32];
const JOB_SHOP: ByteRates = [3840, 112, 512, 144, 30, 32];
const JOB_SHOP_BEYOND_MAKESPAN: ByteRates = [4096, 64, 256, 134, 26, 18];
const PARALLEL: ByteRates = [5504, 116, 448, 0, 6, 32];
const PLANT: ByteRates = [8192, 64, 416, 528, 30, 32];
const LOT_SIZING: ByteRates = [4608, 12, 0, 30, 8, 0];
/// These come on top.
const REPLANNING: ByteRates = [512, 12, 32, 76, 0, 0];

/// Bytes for each operation of a job shop's longest route, and for each stated link.
const ROUTE_STEP: u64 = 376;
const LINK: u64 = 64;
/// With links, for each operation: the trail of what a most time has pushed.
const TRAIL: u64 = 560;
/// For each resource of a parallel shop, and each job that can hold it at once: entries in the packer's profiles.
const HOLDER: u64 = 128;
/// In lot sizing: for each machine and period, each item and period, and each operation that a move can reach.
const LOT_CELL: u64 = 80;
const LOT_ITEM: u64 = 5;
const LOT_STEP: u64 = 1024;
const DEEPEST_LOT_MOVE: u64 = 7;
/// A plant's search has at most so many timetables, each with a profile of every resource.
const TIMETABLES: u64 = 3;

impl Capacity {
    /// That many jobs and machines, with releases, due dates and started work, and nothing else.
    pub const fn new(kind: Kind, jobs: u32, machines: u32) -> Self {
        Self {
            kind,
            jobs,
            machines,
            operations: 0,
            route: 0,
            modes: 0,
            setup_tables: 0,
            families: 0,
            windows: 0,
            resources: 0,
            resource_units: 0,
            links: 0,
            reductions: 0,
            periods: 0,
            points: 0,
            beyond_makespan: false,
            plant: false,
            pauses: false,
            replanning: false,
        }
    }

    /// Bytes that are enough for any such problem, on any processor, for `auto` with `compact` and no settings.
    /// A larger count never gives fewer. Without `compact`, make this the options' `workspace_limit`: a smaller
    /// problem then gets a larger search.
    pub const fn workspace_size(&self) -> usize {
        let own = self.search(self.kind_rates());
        let plant =
            if self.is_plant() { self.search(PLANT).saturating_add(self.plant_rules()) } else { 0 };
        let own = own.saturating_add(self.kind_tables());
        let most = if own > plant { own } else { plant };
        let total = most.saturating_add(if self.replanning { self.replanned() } else { 0 });
        if total > usize::MAX as u64 { usize::MAX } else { total as usize }
    }

    const fn is_plant(&self) -> bool {
        let has_operators = self.resources > 0 && matches!(self.kind, Kind::JobShop);
        self.plant || self.pauses || self.links > 0 || self.reductions > 0 || has_operators
    }

    const fn kind_rates(&self) -> ByteRates {
        match self.kind {
            Kind::FlowShop | Kind::NoWait => SEQUENCE,
            Kind::JobShop if self.beyond_makespan => JOB_SHOP_BEYOND_MAKESPAN,
            Kind::JobShop => JOB_SHOP,
            Kind::Parallel => PARALLEL,
            Kind::LotSizing => LOT_SIZING,
        }
    }

    /// The operations and the modes, as the kind numbers them.
    const fn operations_and_modes(&self) -> [u64; 2] {
        let table = self.jobs as u64 * self.machines as u64;
        match self.kind {
            Kind::FlowShop | Kind::NoWait => [table; 2],
            Kind::Parallel => [self.jobs as u64, table],
            Kind::JobShop | Kind::LotSizing => {
                let operations = or(self.operations, table);
                [
                    operations,
                    if self.modes as u64 > operations { self.modes as u64 } else { operations },
                ]
            }
        }
    }

    const fn longest_route(&self) -> u64 {
        or(self.route, or(self.operations, self.machines as u64))
    }

    const fn search(&self, [fixed, job, machine, operation, mode, window]: ByteRates) -> u64 {
        let [operations, modes] = self.operations_and_modes();
        sum(&[
            [fixed, 1, 1],
            [job, self.jobs as u64, 1],
            [machine, self.machines as u64, 1],
            [operation, operations, 1],
            [mode, modes, 1],
            [window, self.windows as u64, 1],
        ])
    }

    /// What grows with the product of two counts, in the search for a kind without a plant's rules.
    const fn kind_tables(&self) -> u64 {
        let ([operations, _], machines) = (self.operations_and_modes(), self.machines as u64);
        let periods = self.periods as u64;
        let least_setups = [4, self.setup_tables as u64, or(self.families, self.jobs as u64)];
        let depth = least(self.longest_route(), DEEPEST_LOT_MOVE);
        let notes = match self.kind {
            Kind::LotSizing => {
                return sum(&[
                    [LOT_CELL, machines, periods + 1],
                    [LOT_ITEM, operations, periods + 1],
                    [LOT_STEP, depth, 1],
                ]);
            }
            Kind::FlowShop | Kind::NoWait => self.jobs as u64,
            Kind::JobShop | Kind::Parallel => operations.saturating_mul(2),
        };
        let route = if matches!(self.kind, Kind::JobShop) { self.longest_route() } else { 0 };
        sum(&[
            least_setups,
            [HOLDER, self.held_resources(), self.holders()],
            [ROUTE_STEP, route, 1],
            self.front(notes),
        ])
    }

    const fn held_resources(&self) -> u64 {
        if matches!(self.kind, Kind::Parallel) { self.resources as u64 } else { 0 }
    }

    /// A resource with few units lists them all.
    const fn holders(&self) -> u64 {
        least(self.jobs as u64, self.machines as u64) + 20
    }

    const fn front(&self, notes: u64) -> [u64; 3] {
        [2, self.points as u64, notes.saturating_add(48)]
    }

    /// The same under a plant's rules.
    const fn plant_rules(&self) -> u64 {
        let ([operations, modes], resources) = (self.operations_and_modes(), self.resources as u64);
        // Resources are packed into words, those that pause apart from the others.
        let bits =
            (2 * or(self.resource_units, i32::MAX as u64)).next_power_of_two().ilog2() as u64 + 1;
        let words =
            if resources == 0 { 0 } else { resources.div_ceil(64 / bits) + self.pauses as u64 };
        let activities = operations.saturating_mul(2);
        let breaks_met = sum(&[[65, activities, 1], [64, 64, 1], [1, self.windows as u64, 1]]);
        sum(&[
            [
                TIMETABLES * 32,
                words,
                activities.saturating_add(self.reduction_count()).saturating_add(4),
            ],
            [TIMETABLES * 32, words, if self.pauses && self.windows > 0 { breaks_met } else { 0 }],
            [8, words, modes.saturating_add(self.machines as u64)],
            [64, resources, 1],
            [HOLDER, self.held_resources(), self.holders()],
            [TRAIL, operations, (self.links > 0) as u64],
            [64, self.reduction_count(), 1],
            [LINK, self.links as u64, 1],
            self.front(operations.saturating_mul(ENTRY_NOTES as u64)),
        ])
    }

    /// Replanning turns what a kept setup holds into up to four reductions.
    const fn reduction_count(&self) -> u64 {
        let has_kept = self.replanning && self.setup_tables > 0;
        sum(&[
            [self.reductions as u64, 1, 1],
            [4 * has_kept as u64, self.machines as u64, self.resources as u64],
        ])
    }

    const fn replanned(&self) -> u64 {
        let ([operations, _], plant) = (self.operations_and_modes(), self.is_plant() as u64);
        sum(&[
            [self.search(REPLANNING), 1, 1],
            // Room to drop a rule: not to wait, and in a plant pins, deadlines and most times.
            [24, operations, matches!(self.kind, Kind::NoWait) as u64],
            [52, operations, plant],
            [40, self.links as u64, plant],
            [20, self.reduction_count(), plant],
        ])
    }
}

const fn least(a: u64, b: u64) -> u64 {
    if a < b { a } else { b }
}

const fn or(count: u32, default: u64) -> u64 {
    if count == 0 { default } else { count as u64 }
}

/// The sum of the products, or `u64::MAX`.
const fn sum(mut terms: &[[u64; 3]]) -> u64 {
    let mut total = 0_u64;
    while let [[a, b, c], rest @ ..] = terms {
        (total, terms) = (total.saturating_add(a.saturating_mul(*b).saturating_mul(*c)), rest);
    }
    total
}
