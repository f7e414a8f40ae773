//! The compiled problem, the encoding of its solutions, and their decoding into times.
//!
//! [`ShopState`] alone knows when an operation of a shop floor can start, and under a plant's rules
//! [`plant::Timetable`] does. Nothing here knows a search.

mod features;
mod span;
mod calendar;
mod machine;
mod packing;
mod network;
mod instance;
pub(crate) mod resources;
mod state;
mod merge;
mod started;
mod solution;
mod decoder;
mod partial;
mod working;
pub(crate) mod lots;
pub(crate) mod plant;

pub(crate) use decoder::{Decoder, Unplaceable, add_completion};
pub(crate) use features::{Feature, Features, GENERAL, ONLY_PLAIN_FLOW, RULED_KERNELS};
pub(crate) use instance::Instance;
pub(crate) use machine::{MachineState, Placement, Task};
pub(crate) use network::{AFTER, BEFORE, LinkArc, NEVER, PlantMode};
pub(crate) use partial::{Completion, PartialSchedule, PlanOrder};
pub(crate) use state::ShopState;
pub(crate) use working::{BACKWARD, FORWARD, WorkingTime};
