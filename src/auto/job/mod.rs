//! The fast path for the makespan of job shops, flexible or not.

mod routes;
mod graph;
mod moves;
mod tabu;
mod dispatch;
mod bound;
mod relink;
mod elite;
pub(super) mod search;

pub(crate) use bound::Bounds;
pub(crate) use dispatch::Dispatcher;
pub(crate) use graph::Graph;
pub(crate) use relink::{Relinker, WHOLE_WAY};
pub(crate) use routes::{Routes, Ticks};
pub(crate) use tabu::TabuSearch;
