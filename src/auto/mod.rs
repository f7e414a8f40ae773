//! `auto`: the best search known for each kind, all on one harmony [driver](crate::harmony).

pub(crate) mod flow;
mod no_wait;
mod fronts;
mod job;
mod parallel;
mod lot;
mod general;

use crate::arena::Arena;
use crate::error::Error;
use crate::options::{BATCH, BEAM_WIDTH, MEMORY_SIZE, Options, Setting};
use crate::schedule::{GENERAL, Instance};
use crate::search::Built;

pub(crate) const SETTINGS: &[Setting] = &[MEMORY_SIZE, BATCH, BEAM_WIDTH];

/// Carves the first search that supports the problem. The specialists come first.
pub(crate) fn build<'a>(
    shop: &Instance<'a>,
    options: &Options,
    arena: &mut Arena<'a>,
) -> Built<'a> {
    if lot::search::SUPPORT.covers(shop, options) {
        lot::search::build(shop, options, arena)
    } else if flow::search::SUPPORT.covers(shop, options) {
        flow::search::build(shop, options, arena)
    } else if no_wait::search::SUPPORT.covers(shop, options) {
        no_wait::search::build(shop, options, arena)
    } else if GENERAL && fronts::search::supports(shop, options) {
        fronts::search::build(shop, options, arena)
    } else if job::search::SUPPORT.covers(shop, options) {
        job::search::build(shop, options, arena)
    } else if parallel::search::SUPPORT.covers(shop, options) {
        parallel::search::build(shop, options, arena)
    } else if GENERAL {
        general::search::SUPPORT.check(shop, options)?;
        general::search::build(shop, options, arena)
    } else {
        Err(Error::unsupported("objectives or rules", "this build lacks the Cargo feature general"))
    }
}
