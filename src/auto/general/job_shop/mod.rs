//! The neighbourhood of a job shop.

mod subproblem;
mod slack;
mod beam;
mod ruin;
mod rebuild;

pub(super) use rebuild::RuinAndRebuild;
