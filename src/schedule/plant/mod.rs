//! Schedules under a plant's rules.
//!
//! Lags, pins and earliness make work wait, and fixed work leaves gaps to fill, so an order alone does
//! not say when anything runs. A [`Timetable`] holds explicit times instead. Operations enter it one at a
//! time at their earliest fit, which is a serial schedule generation scheme, and can leave it again.

mod profile;
mod timetable;
mod earliest;
mod placing;
mod evaluation;
mod encoding;
mod decoder;

pub(crate) use decoder::{PlanRow, PlantDecoder};
pub(crate) use earliest::{Gaps, PlacementPrices, Request};
pub(crate) use encoding::{ENTRY_NOTES, TimedEntry, entries};
pub(crate) use evaluation::Evaluation;
pub(crate) use timetable::{Booking, Timetable};
