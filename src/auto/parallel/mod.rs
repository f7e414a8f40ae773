//! The makespan of unrelated parallel machines, by simulated annealing.
//!
//! Without resources the machines are independent, and [`balancer`] moves jobs between them. With
//! resources it still proposes assignments, and [`packer`] orders the jobs in time.

mod params;
mod modes;
mod prices;
mod context;
mod bound;
mod sequences;
mod balancer;
mod cut;
mod window;
mod packer;
mod crossover;
mod run;
pub(super) mod search;

pub(crate) use context::AnnealingContext;
pub(crate) use modes::{eligible, time_on};
pub(crate) use prices::{ModePrices, TICK};
