//! `shoptune_problem`.

use core::alloc::Layout;
use core::slice;

use super::pointers::{check_array, check_number, input, sized};
use super::status::{call_explained, shoptune_error, shoptune_status};
use crate::error::{Error, Result};
use crate::problem::limits::{MAX_ENTRIES, MAX_OPERATIONS};
use crate::problem::{
    FORBIDDEN, Kind, Link, NO_DUE, NO_SETUP, Pin, Planned, Problem, Reduction, Started, UNUSED,
    Window,
};

/// In `times`: the job does not use this machine.
pub const SHOPTUNE_UNUSED: i32 = -1;
/// In `due`: the job has no due date.
pub const SHOPTUNE_NO_DUE: i32 = 0x7fff_ffff;
/// In `setup_table`: the machine needs no setups.
pub const SHOPTUNE_NO_SETUP: u32 = 0xffff_ffff;
/// In `setup_after`: this changeover is not allowed.
pub const SHOPTUNE_FORBIDDEN: i32 = 0x7fff_ffff;

/// The moments that a `shoptune_link` compares.
#[repr(C)]
pub enum shoptune_relation {
    /// From the predecessor's end to the successor's start.
    SHOPTUNE_END_START = 0,
    /// From start to start.
    SHOPTUNE_START_START = 1,
    /// From end to end.
    SHOPTUNE_END_END = 2,
}

const _: () = assert!(
    SHOPTUNE_FORBIDDEN == FORBIDDEN
        && SHOPTUNE_UNUSED == UNUSED
        && SHOPTUNE_NO_DUE == NO_DUE
        && SHOPTUNE_NO_SETUP == NO_SETUP
);

/// The shape of a problem.
#[repr(C)]
pub enum shoptune_kind {
    /// Jobs visit the machines in their listed order, all in one job sequence.
    SHOPTUNE_KIND_FLOW_SHOP = 0,
    /// A flow shop in which a job never waits between its operations.
    SHOPTUNE_KIND_NO_WAIT = 1,
    /// Any routes, and a choice of machines for each operation.
    SHOPTUNE_KIND_JOB_SHOP = 2,
    /// One operation a job, on one of several unrelated machines.
    SHOPTUNE_KIND_PARALLEL = 3,
    /// Lots and setup states by period, in a flexible job shop.
    SHOPTUNE_KIND_LOT_SIZING = 4,
}

/// A scheduling problem. Begin with `shoptune_flow_shop`, `shoptune_job_shop` or
/// `shoptune_problem_of`, then set more fields as needed.
///
/// Each array has the length given in brackets, and tables are row by row. NULL stands for the
/// default. An array that has no meaning for the kind is refused, never ignored.
///
/// A mode is one way to do an operation, usually on one machine. Flow, no-wait and parallel shops have
/// jobs x machines modes; the other kinds list theirs, job by job and operation by operation. In a
/// flow or no-wait shop each mode is an operation; in a parallel shop each job is one.
#[derive(Clone, Copy, Debug)]
#[repr(C)]
pub struct shoptune_problem {
    /// sizeof(shoptune_problem)
    pub size: u32,
    /// A `shoptune_kind`.
    pub kind: u32,
    /// The number of jobs.
    pub jobs: u32,
    /// The number of machines.
    pub machines: u32,
    /// The number of families. With 0, each job is its own family.
    pub families: u32,
    /// The number of setup tables.
    pub setup_tables: u32,
    /// The length of `down`.
    pub down_count: u32,
    /// The length of `breaks`.
    pub break_count: u32,
    /// Parallel and job shop: the number of shared resources.
    pub resources: u32,
    /// Lot sizing: the number of periods.
    pub periods: u32,
    /// Lot sizing: 0 if an item may be used in the period that makes it, 1 if only afterwards.
    pub lead: u32,
    /// Nothing begins earlier, but what is in `started`.
    pub now: i32,

    /// `[modes]`: processing time, for one unit in lot sizing. A jobs x machines table may hold
    /// `SHOPTUNE_UNUSED`.
    pub times: *const i32,
    /// `[jobs + 1]`, job shop and lot sizing: where each job's operations begin, then their count.
    pub first_operation: *const u32,
    /// `[operations + 1]`, job shop and lot sizing: where each operation's modes begin, then their
    /// count. Default: one mode each.
    pub first_mode: *const u32,
    /// `[modes]`, job shop and lot sizing: the machine.
    pub mode_machine: *const u32,

    /// `[jobs]`: nothing of the job, not even a setup, begins earlier. Default 0.
    pub release: *const i32,
    /// `[jobs]`: the due date, which may be negative, or `SHOPTUNE_NO_DUE`, the default.
    pub due: *const i32,
    /// `[jobs]`: the factor on flowtime, tardiness and being tardy. Default 1.
    pub weight: *const i32,

    /// `[jobs]`: the family.
    pub family: *const u32,
    /// `[machines]`: the machine's table, or `SHOPTUNE_NO_SETUP`. By default there is one table
    /// for all machines, or one for each.
    pub setup_table: *const u32,
    /// `[setup_tables][families]`: the setup before a machine's first job. Default 0.
    pub setup_first: *const i32,
    /// `[setup_tables][families][families]`: the changeover from one family to the next.
    pub setup_after: *const i32,

    /// `[machines]`: the machine does nothing earlier. Default 0.
    pub ready: *const i32,
    /// `[down_count]`: windows that no setup or operation overlaps, in any order.
    pub down: *const Window,
    /// `[break_count]`: windows in which work pauses, in any order.
    pub breaks: *const Window,
    /// `[operations]`: what has already begun, and stays as given.
    pub started: *const Started,

    /// `[resources]`: the units of each shared resource.
    pub resource_capacity: *const i32,
    /// `[jobs][resources]`: the units that each of the job's operations holds from its start to its
    /// end. Default 0.
    pub job_needs: *const i32,
    /// `[modes][resources]`: in place of `job_needs`, where the need depends on the mode.
    pub mode_needs: *const i32,

    /// `[machines][periods]`: the time available.
    pub capacity: *const i32,
    /// `[machines][periods]`: the cost of a unit of unused capacity. Default 0.
    pub idle_cost: *const i32,
    /// `[jobs][periods]`: the units of the job's last item due at the period's end.
    pub demand: *const i32,
    /// `[operations][periods]`: the cost of a unit in stock at the period's end. Default 0.
    pub holding: *const i32,
    /// `[operations]`, lot sizing: the units of its item in one unit of the next. Default 1.
    pub ratio: *const i32,
    /// `[operations]`, lot sizing: the opening stock. Default 0.
    pub stock: *const i32,
    /// `[modes]`: the cost of making one unit, or in a job shop of choosing the mode. Default 0.
    pub mode_cost: *const i32,

    /// `[machines]`: the family that it is set up for once it is ready, or `SHOPTUNE_NONE`, the default. Its
    /// first new operation needs no setup if it is of that family, and otherwise the changeover from it. This
    /// overrules `setup_first`, and the family of its last started operation. It needs the Cargo feature `general`.
    pub set_up_for: *const u32,

    /// The length of `links`. This field and all after it need the Cargo feature `plant`. With it a job
    /// shop also takes resources, `mode_cost`, several modes on one machine and modes whose machine is
    /// `SHOPTUNE_NONE`, and any entry of `setup_after` may be `SHOPTUNE_FORBIDDEN`.
    pub link_count: u32,
    /// The length of `reduced`.
    pub reduction_count: u32,
    /// `[link_count]`, in any order. Each operation follows the previous one of its job by an implied
    /// link, which the links from that operation replace. A flow shop takes only end-start links along
    /// a job.
    pub links: *const Link,
    /// `[jobs]`, job shop: 1 if the job has no implied links.
    pub unordered: *const u32,
    /// `[machines][machines]`: the least time of an end-start link from the row's machine to the
    /// column's. Default 0.
    pub transport: *const i32,

    /// `[operations]`: in place of the job's family.
    pub operation_family: *const u32,
    /// `[operations]`: it starts no earlier, though its setup may. Default 0.
    pub operation_release: *const i32,
    /// `[operations]`: it must have ended by then. Default `SHOPTUNE_NO_DUE`.
    pub operation_deadline: *const i32,
    /// `[jobs]`: the same for each operation of the job.
    pub deadline: *const i32,
    /// `[operations]`: where or when the planner wants it.
    pub pins: *const Pin,
    /// `[operations]`, job shop: the place among its modes of the one that a started operation runs
    /// in. It may be `SHOPTUNE_NONE`, the default, unless several have its machine.
    pub started_mode: *const u32,
    /// `[jobs]`: the factor on earliness. Default 1.
    pub earliness_weight: *const i32,

    /// `[reduction_count]`: windows in which a resource has fewer units, in any order.
    pub reduced: *const Reduction,
    /// `[resources]`: 1 if the resource is free during a break of the machine that it serves.
    pub resource_pauses: *const u32,
    /// `[machines][resources]`: the units held during each of the machine's setups. Default 0.
    pub setup_needs: *const i32,
    /// `[machines]`: 1 if a setup begins only once the operation's end-start links let it start.
    pub setup_attached: *const u32,
    /// `[machines]`, flow shop: the most jobs that may wait before the machine. Others block the
    /// machine that they come from. Default `SHOPTUNE_NONE`, for any number.
    pub buffer: *const u32,
    /// `[operations]`: where the plan in force has it, for the objective `changes`.
    pub planned: *const Planned,
}

/// Refuses a problem whose arrays do not fit together, hold a value out of range, or could
/// overflow. `shoptune_init` does this too, and also looks for cycles of links, and for started
/// operations and calendars that leave no schedule.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn shoptune_problem_validate(
    problem: *const shoptune_problem,
    error: *mut shoptune_error,
) -> shoptune_status {
    // SAFETY: the header's conventions.
    unsafe { call_explained(error, || read_problem(problem)?.validate()) }
}

pub(super) unsafe fn read_problem<'c>(given: *const shoptune_problem) -> Result<Problem<'c>> {
    let mut problem = Problem::new(Kind::FlowShop, 0, 0, &[]);
    // SAFETY: the caller's promise is passed on.
    unsafe { fill_problem(given, &mut problem) }.map(|()| problem)
}

/// Works out each array's length, after holding the counts that it follows from to their limits.
/// `problem` comes with every array empty.
#[inline(never)]
pub(super) unsafe fn fill_problem(given: *const shoptune_problem, problem: &mut Problem) -> Result {
    // SAFETY: any bytes are a valid `shoptune_problem`, and each array is read with the length that
    // the header states for it.
    unsafe {
        let c = sized("problem", given)?;
        let (jobs, machines, periods) = (c.jobs as usize, c.machines as usize, c.periods as usize);
        check_number("kind", c.kind, Kind::ALL.len() - 1)?;
        problem.kind = Kind::ALL[c.kind as usize];
        (problem.jobs, problem.machines) = (jobs, machines);
        (problem.families, problem.setup_tables) = (c.families as usize, c.setup_tables as usize);
        (problem.periods, problem.lead, problem.now) = (periods, c.lead, c.now);
        problem.down = input("down", c.down, c.down_count as usize)?;
        problem.breaks = input("breaks", c.breaks, c.break_count as usize)?;
        let resources = c.resources as usize;
        problem.resource_capacity = input("resource_capacity", c.resource_capacity, resources)?;
        problem.check_counts()?;

        // After the first refusal, further arrays are left empty.
        let mut arrays = ArrayReader(Ok(()));
        let total = |offsets: &[u32]| offsets.last().map(|&total| total as usize);
        problem.first_operation = arrays.read("first_operation", c.first_operation, jobs + 1, 1);
        let (operations, table) = if problem.is_routed() {
            match total(problem.first_operation) {
                Some(operations @ 1..=MAX_OPERATIONS) => (operations, None),
                // Validation says what is wrong with the routes.
                _ => return arrays.0,
            }
        } else {
            (problem.operation_count(), Some(jobs * machines))
        };
        problem.first_mode = arrays.read("first_mode", c.first_mode, operations + 1, 1);
        let modes = table.or(total(problem.first_mode)).unwrap_or(operations);
        let (tables, families) = (problem.setup_tables, problem.family_count());
        macro_rules! read {
            ($owner:expr; $($field:ident[$rows:expr][$columns:expr]),*) => {
                $($owner.$field = arrays.read(stringify!($field), c.$field, $rows, $columns);)*
            };
        }
        read! {
            problem; times[modes][1], mode_machine[modes][1], release[jobs][1], due[jobs][1], weight[jobs][1],
            family[jobs][1], setup_table[machines][1], setup_first[tables][families],
            setup_after[tables * families][families], ready[machines][1], started[operations][1],
            job_needs[jobs][resources], mode_needs[modes][resources], capacity[machines][periods],
            idle_cost[machines][periods], demand[jobs][periods], holding[operations][periods],
            ratio[operations][1], stock[operations][1], mode_cost[modes][1]
        }
        #[cfg(feature = "general")]
        read! { problem; set_up_for[machines][1] }
        cfg_select! {
            feature = "plant" => {
                problem.plant.links = input("links", c.links, c.link_count as usize)?;
                problem.plant.reduced = input("reduced", c.reduced, c.reduction_count as usize)?;
                read! {
                    problem.plant; unordered[jobs][1], transport[machines][machines],
                    operation_family[operations][1], operation_release[operations][1],
                    operation_deadline[operations][1], deadline[jobs][1], pins[operations][1],
                    started_mode[operations][1], earliness_weight[jobs][1],
                    resource_pauses[resources][1], setup_needs[machines][resources],
                    setup_attached[machines][1], buffer[machines][1], planned[operations][1]
                }
            }
            _ => {
                const FIRST: usize = match cfg!(feature = "general") {
                    true => core::mem::offset_of!(shoptune_problem, link_count),
                    false => core::mem::offset_of!(shoptune_problem, set_up_for),
                };
                let bytes = slice::from_raw_parts((&raw const c).cast::<u8>(), size_of_val(&c));
                if bytes[FIRST..].iter().any(|&byte| byte != 0) {
                    return Err(Error::unsupported(if cfg!(feature = "general") { "plant" } else { "general" }, "this build lacks that Cargo feature"));
                }
            }
        }
        arrays.0
    }
}

/// Fills the caller's struct, whose `size` must cover every field that `problem` uses.
pub(super) unsafe fn write_problem(problem: &Problem, place: *mut shoptune_problem) -> Result {
    // SAFETY: `sized` checks the place and its size, and any bytes are a valid struct.
    unsafe {
        let size = sized("problem", place.cast_const())?.size;
        let own = shoptune_problem { size, ..describe(problem) };
        let bytes = slice::from_raw_parts((&raw const own).cast::<u8>(), size_of_val(&own));
        let (known, newer) = bytes.split_at(bytes.len().min(size as usize));
        if newer.iter().any(|&byte| byte != 0) {
            return Err(Error::unsupported("problem", "it has a field that this struct lacks"));
        }
        core::ptr::copy_nonoverlapping(known.as_ptr(), place.cast(), known.len());
    }
    Ok(())
}

/// The C struct for a problem, pointing to its arrays.
pub fn describe(problem: &Problem) -> shoptune_problem {
    fn or_null<T>(items: &[T]) -> *const T {
        if items.is_empty() { core::ptr::null() } else { items.as_ptr() }
    }
    macro_rules! with_arrays {
        ($($field:ident),*; $($rule:ident),*) => {
            shoptune_problem {
                size: size_of::<shoptune_problem>() as u32,
                kind: problem.kind as u32,
                jobs: problem.jobs as u32,
                machines: problem.machines as u32,
                families: problem.families as u32,
                setup_tables: problem.setup_tables as u32,
                down_count: problem.down.len() as u32,
                break_count: problem.breaks.len() as u32,
                resources: problem.resource_capacity.len() as u32,
                periods: problem.periods as u32,
                lead: problem.lead,
                now: problem.now,
                set_up_for: or_null(problem.kept_families()),
                link_count: problem.plant().links.len() as u32,
                reduction_count: problem.plant().reduced.len() as u32,
                $($field: or_null(problem.$field),)*
                $($rule: or_null(problem.plant().$rule),)*
            }
        };
    }
    with_arrays! {
        times, first_operation, first_mode, mode_machine, release, due, weight, family, setup_table,
        setup_first, setup_after, ready, down, breaks, started, resource_capacity, job_needs, mode_needs,
        capacity, idle_cost, demand, holding, ratio, stock, mode_cost;
        links, unordered, transport, operation_family, operation_release, operation_deadline, deadline, pins,
        started_mode, earliness_weight, reduced, resource_pauses, setup_needs, setup_attached, buffer, planned
    }
}

/// Reads optional arrays, and keeps the first refusal.
struct ArrayReader(Result);

impl ArrayReader {
    #[inline(never)]
    unsafe fn read<'c, T>(
        &mut self,
        field: &'static str,
        items: *const T,
        rows: usize,
        columns: usize,
    ) -> &'c [T] {
        let length = rows.saturating_mul(columns);
        let item = const { &Layout::new::<T>() };
        if items.is_null() || !self.check(field, items.addr(), length, item) {
            return &[];
        }
        // SAFETY: checked as far as can be; the rest is the caller's promise.
        unsafe { slice::from_raw_parts(items, length) }
    }

    #[inline(never)]
    fn check(&mut self, field: &'static str, address: usize, length: usize, item: &Layout) -> bool {
        if self.0.is_ok() {
            self.0 = match length {
                0 => Err(Error::problem(field, "is given, but a count that sets its length is 0")),
                1..=MAX_ENTRIES => check_array(field, address, length, item),
                _ => Err(Error::too_large(field, "has more than {limit} entries")
                    .with_numbers(0, MAX_ENTRIES as i64)),
            };
        }
        self.0.is_ok()
    }
}
