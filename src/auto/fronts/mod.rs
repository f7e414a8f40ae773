//! Flow and no-wait shops under any objectives.

mod params;
mod moves;
mod sweep;
mod scalarisation;
mod anneal;
pub(super) mod search;
