//! `auto` for lot sizing.

mod params;
mod slots;
mod workspace;
mod path;
mod ruin;
mod rebuild;
pub(super) mod search;
