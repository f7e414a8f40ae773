//! The fast path for the makespan of job shops, flexible or not.

mod params;
mod routes;
mod graph;
mod moves;
mod tabu;
mod dispatch;
mod bound;
mod relink;
mod elite;
pub(super) mod search;
