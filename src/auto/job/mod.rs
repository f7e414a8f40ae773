//! The fast path for the makespan of job shops, flexible or not.

mod params;
mod routes;
mod rules;
mod graph;
mod selector;
mod ruled_moves;
mod moves;
mod tabu;
mod dispatch;
mod passes;
mod stages;
mod bound;
mod relink;
pub(super) mod search;
