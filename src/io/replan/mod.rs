//! Going on from earlier results, whose jobs and machines are matched by name.

mod start;
mod derived;
mod format_1;

pub use derived::PlanInForce;
