//! The neighbourhood of a parallel shop.

mod list;
mod moves;

pub(super) use list::ParallelList;
