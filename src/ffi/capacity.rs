//! `shoptune_capacity`.

use super::pointers::{Out, check_number, sized};
use super::status::{call_explained, shoptune_error, shoptune_status};
use crate::error::Error;
use crate::problem::Kind;
use crate::solver::Capacity;

/// The most that a problem will have of everything. Begin with `shoptune_capacity_of`. Releases, due dates and
/// started work are always allowed for.
#[derive(Clone, Copy, Debug, Default)]
#[repr(C)]
pub struct shoptune_capacity {
    /// sizeof(shoptune_capacity)
    pub size: u32,
    /// A `shoptune_kind`.
    pub kind: u32,
    /// Jobs.
    pub jobs: u32,
    /// Machines.
    pub machines: u32,
    /// Job shop and lot sizing: the operations of all jobs. Default: jobs x machines.
    pub operations: u32,
    /// Job shop and lot sizing: the operations of any one job. Default: `machines`, or all if `operations` is given.
    pub route: u32,
    /// Job shop and lot sizing: the modes of all operations. Default: one each.
    pub modes: u32,
    /// Setup tables.
    pub setup_tables: u32,
    /// Families. Default: each job is its own.
    pub families: u32,
    /// Downtime and break windows. One that repeats counts once.
    pub windows: u32,
    /// Shared resources.
    pub resources: u32,
    /// The units of any one resource. Default: any number.
    pub resource_units: u32,
    /// Stated links.
    pub links: u32,
    /// Windows in which a resource has fewer units.
    pub reductions: u32,
    /// Lot sizing: periods.
    pub periods: u32,
    /// The points of a front, each counted with its equivalents. Default: one objective, or a strict order.
    pub points: u32,
    /// 1 if the objective is never the makespan alone. A job shop then needs less.
    pub beyond_makespan: u32,
    /// 1 if any of the rules and objectives of the Cargo feature `plant` may occur. Links, reductions, pauses and a job
    /// shop's resources imply this.
    pub plant: u32,
    /// 1 if resources may pause.
    pub pauses: u32,
    /// 1 if the problems go to `shoptune_replan`.
    pub replanning: u32,
}

/// Bytes that are enough for any such problem, on any processor, for `auto` with `compact` and no settings, or with
/// a `workspace_limit` of that size. A larger count never gives fewer. `shoptune capacity` prints the same number,
/// for a buffer that is fixed at build time.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn shoptune_capacity_workspace_size(
    capacity: *const shoptune_capacity,
    bytes: *mut usize,
    error: *mut shoptune_error,
) -> shoptune_status {
    // SAFETY: the header's conventions.
    unsafe {
        call_explained(error, || {
            let (c, bytes) = (sized("capacity", capacity)?, Out::required("bytes", bytes)?);
            check_number("kind", c.kind, Kind::ALL.len() - 1)?;
            let flag = |field, number| check_number(field, number, 1).map(|()| number == 1);
            let most = Capacity {
                kind: Kind::ALL[c.kind as usize],
                jobs: c.jobs,
                machines: c.machines,
                operations: c.operations,
                route: c.route,
                modes: c.modes,
                setup_tables: c.setup_tables,
                families: c.families,
                windows: c.windows,
                resources: c.resources,
                resource_units: c.resource_units,
                links: c.links,
                reductions: c.reductions,
                periods: c.periods,
                points: c.points,
                beyond_makespan: flag("beyond_makespan", c.beyond_makespan)?,
                plant: flag("plant", c.plant)?,
                pauses: flag("pauses", c.pauses)?,
                replanning: flag("replanning", c.replanning)?,
            };
            let size = Some(most.workspace_size()).filter(|&size| size <= isize::MAX as usize);
            bytes.put(
                size.ok_or(Error::too_large(
                    "workspace",
                    "it would not fit this processor's memory",
                )),
            )
        })
    }
}
