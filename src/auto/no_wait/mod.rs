//! The no-wait flow shop.
//!
//! Without releases or windows its makespan is the length of a tour through the jobs and a depot, the empty
//! shop: an asymmetric travelling-salesman problem (Wismer 1972). The *nodes* are numbered like the
//! jobs, and the depot is the last.

mod params;
mod assignment;
mod branch;
mod delay;
mod or_opt;
mod neighbours;
mod patch;
mod tour;
mod eax;
pub(super) mod search;

pub(crate) use delay::Delays;
