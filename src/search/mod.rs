//! What all searches share: their context, their interface, and how they state what they support.

mod stop;
mod context;
mod state_machine;
mod support;
pub(crate) mod lots;

pub(crate) use context::Context;
pub(crate) use state_machine::{Built, Search, as_search, place};
pub use stop::Stop;
pub(crate) use support::Support;
