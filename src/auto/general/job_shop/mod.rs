//! The neighbourhood of a job shop.

mod states;
mod slack;
mod beam;
mod rebuild;

pub(super) use rebuild::RuinAndRebuild;
