//! What all searches share: their context, their interface, and how they state what they support.

mod stop;
pub(crate) mod pace;
mod context;
mod state_machine;
mod beside;
mod support;
mod linked_part;
mod plant;
pub(crate) mod lots;

pub(crate) use beside::{Helper, beside};
pub(crate) use context::Context;
pub(crate) use linked_part::{FullPart, GeneralPart, RuledPart};
pub(crate) use state_machine::{Built, Search, as_search, place};
pub use stop::Stop;
pub(crate) use support::Support;
