//! The fast path for the makespan of job shops, flexible or not.

mod params;
mod routes;
mod graph;
mod moves;
mod tabu;
mod dispatch;
mod bound;
mod relink;
pub(super) mod search;
