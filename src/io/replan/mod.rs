//! Going on from earlier results, whose jobs and machines are matched by name.

mod start;
#[cfg(feature = "cli")]
mod derived;
#[cfg(feature = "cli")]
mod format_1;

#[cfg(feature = "cli")]
pub use derived::PlanInForce;
