//! A production-scheduling kernel with no heap and bounded steps.
//!
//! Describe a [`Problem`] as flat arrays, choose [`Options`], ask for the workspace's size, and
//! step a [`Solver`] from your own loop:
//!
//! ```
//! use shoptune::{Objective, Operation, Options, Problem, Solver};
//!
//! let mut problem = Problem::flow_shop(3, 2, &[4, 1, 2, 5, 3, 3]);
//! problem.due = &[5, 20, 20];
//! let mut options = Options::default();
//! options.set_objectives(&[Objective::Makespan, Objective::MaxTardiness])?;
//!
//! let mut workspace = vec![0; Solver::workspace_size(&problem, &options)?];
//! let mut solver = Solver::new(&mut workspace, &problem, &options)?;
//! while solver.step(10_000).stop.is_none() {}
//!
//! // The front runs from finishing everything by 11 to finishing the first job on time.
//! assert_eq!(solver.values(0)?, [11, 6]);
//! assert_eq!(solver.values(2)?, [14, 0]);
//! let mut rows = [Operation::default(); 6];
//! assert_eq!(solver.operations(2, &mut rows)?[0].job, 0);
//! # Ok::<(), shoptune::Error>(())
//! ```
//!
//! A search that cannot prove its result goes on for as long as it is stepped, unless
//! [`Options::work_limit`] ends it.
//!
//! # A tour
//!
//! | To | See |
//! | --- | --- |
//! | Describe a shop, with setups, calendars, resources and what has begun | [`Problem`], [`Kind`], [`limits`] |
//! | Add jobs one at a time, with no heap | [`ProblemBuilder`] |
//! | Add links, modes, operators, buffers, deadlines and pins | [`PlantRules`], [`Violation`] |
//! | Choose objectives, a method and its settings | [`Options`], [`Objective`], [`Method`] |
//! | Search, read, start from an earlier plan, save and restore | [`Solver`] |
//! | Fix a buffer's size at build time | [`Capacity`] |
//! | Pick a point of a front, and measure fronts | [`front`] |
//! | Read and write JSON, and draw a Gantt chart | `document`, with the feature `documents` |
//! | Optimise what only your own simulator can value | [`Sequencer`] |
//! | Hold any schedule to the rules | [`verify`] |
//! | Block with a time limit, threads and a cancel flag | `host`, with the feature `std` |
//!
//! The core is `no_std` without `alloc`, and has no clock, I/O or recursion. The same problem,
//! options and work limit give the same result however the work is cut, on every processor. Bad
//! input is an [`Error`] that names its place. `docs/design.md` describes the private layers.
//!
//! # Features
//!
//! `std` and `cli` are on by default, and `cli` brings everything. A library user turns the defaults
//! off and names what to link: `flow-shop`, `no-wait`, `job-shop`, `parallel` or `lot-sizing`;
//! `general` for due dates, fronts, calendars and started work; `all-kinds` for all of those; `plant`
//! for the [`PlantRules`]; `all-methods` for the methods other than `auto`; `std`; and `documents`.
//! Without `std`, `lean` saves flash. What a build lacks is refused by name.
#![no_std]

#[cfg(any(feature = "std", test))]
extern crate std;

mod error;
mod problem;
mod builder;
mod options;
mod arena;
mod persist;
mod sort;
mod harmony;
mod simd;
pub mod front;
mod schedule;
mod bound;
mod replan;
mod search;
mod exact;
mod auto;
mod published;
mod method;
mod solver;
pub mod verify;
#[cfg(feature = "std")]
pub mod host;
mod ffi;
#[cfg(feature = "documents")]
mod io;
#[cfg(feature = "documents")]
pub mod document;

pub use builder::{JobDetails, ProblemBuilder};
pub use error::{Error, ErrorKind, Subject};
pub use options::{BackEnd, Method, Options, Setting};
pub use problem::{
    Change, Cost, FORBIDDEN, Kind, Link, Lot, Measures, NO_DUE, NO_MACHINE, NO_SETUP, Objective,
    Operation, Pin, PlanCost, Planned, PlantRules, Problem, Reduction, Rule, SetupState, Shortage,
    Started, Time, UNSPECIFIED, UNUSED, Violation, Window, Work, limits,
};
pub use replan::{PlanEntry, Replanning, Report};
pub use search::Stop;
pub use solver::{Capacity, Progress, Restored, Sequencer, SequencerOptions, Solver, WarmStart};

/// Not part of the API: any release may change or remove it. It lets this package's own binary,
/// tests, fuzzers and benchmarks reach what they need.
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod internal {
    pub use crate::auto::flow::insertion::sweeps as insertion_sweeps;

    pub mod ffi {
        pub use crate::ffi::*;
    }

    pub mod io {
        pub use crate::io::*;
    }
}

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;
