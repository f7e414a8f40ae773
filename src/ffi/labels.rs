//! The types that go with a `shoptune_document`.

use core::ffi::c_char;

/// What people call the things in a problem, and what its ticks mean. Begin with `shoptune_default_labels`.
///
/// A list that is NULL gives numbered names, such as J1 and M1. No two names of a list may be equal, but those of
/// operations.
#[derive(Clone, Copy, Debug)]
#[repr(C)]
pub struct shoptune_labels {
    /// sizeof(shoptune_labels)
    pub size: u32,
    /// The ticks in one unit. Default 1.
    pub ticks_per_unit: u32,
    /// The unit in which times are shown: "seconds", "minutes", "hours" or "days". Default: none.
    pub unit: *const c_char,
    /// Tick 0 on the wall clock, such as "2027-03-04T06:00". It needs a unit. Default: none.
    pub start: *const c_char,
    /// The wall clock's time zone, such as "Europe/Berlin". Default: none, and no summer time.
    pub zone: *const c_char,
    /// `[jobs]`
    pub jobs: *const *const c_char,
    /// `[machines]`
    pub machines: *const *const c_char,
    /// `[families]`
    pub families: *const *const c_char,
    /// `[resources]`
    pub resources: *const *const c_char,
    /// `[operations]`. An empty name is none.
    pub operations: *const *const c_char,
}

/// Something that has a name.
#[repr(C)]
pub enum shoptune_subject {
    /// A job.
    SHOPTUNE_SUBJECT_JOB = 0,
    /// A machine.
    SHOPTUNE_SUBJECT_MACHINE = 1,
    /// A shared resource.
    SHOPTUNE_SUBJECT_RESOURCE = 2,
}

/// A way to write a result.
#[repr(C)]
pub enum shoptune_format {
    /// The JSON result, with every solution.
    SHOPTUNE_FORMAT_JSON = 0,
    /// A page that needs no network, with every solution. It opens on the chosen one.
    SHOPTUNE_FORMAT_HTML = 1,
    /// The chosen solution's Gantt chart.
    SHOPTUNE_FORMAT_SVG = 2,
    /// A row for each of its operations or lots.
    SHOPTUNE_FORMAT_CSV = 3,
}
