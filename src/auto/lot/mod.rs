//! `auto` for lot sizing.

mod board;
mod chain;
mod path;
mod rebuild;
mod ruin;
pub(super) mod search;
