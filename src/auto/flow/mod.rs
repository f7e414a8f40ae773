//! The permutation flow shop in which every job visits every machine.

mod adaptive;
pub(crate) mod beam;
mod greedy;
pub(crate) mod insertion;
pub(crate) mod params;
pub(crate) mod search;
pub(super) mod rules;
mod segment;
mod trajectory;
pub(crate) mod times;
