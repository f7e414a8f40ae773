//! `auto`: the best search known for each kind, all on one harmony [driver](crate::harmony).

mod first;
pub(crate) mod flow;
mod no_wait;
mod fronts;
mod job;
mod parallel;
mod lot;
mod general;
mod plant;
mod sum_bounds;
mod proof;

use crate::arena::Arena;
use crate::error::Error;
use crate::options::{BATCH, BEAM_WIDTH, LEAN, MEMORY_SIZE, Options, Setting};
use crate::schedule::{GENERAL, Instance, RULED_KERNELS};
use crate::search::Built;

pub(crate) const SETTINGS: &[Setting] = &[MEMORY_SIZE, BATCH, BEAM_WIDTH];

/// Carves the first search that supports the problem. The specialists come first.
pub(crate) fn build<'a>(
    shop: &Instance<'a>,
    options: &Options,
    arena: &mut Arena<'a>,
) -> Built<'a> {
    if shop.is_plant() && flow::search::supports_blocking(shop, options) {
        flow::search::build(shop, options, arena)
    } else if shop.is_plant() && no_wait::search::supports_tied_routes(shop, options) {
        no_wait::search::build(shop, options, arena)
    } else if shop.is_plant() {
        plant::search::build(shop, options, arena)
    } else if lot::search::SUPPORT.covers(shop, options) {
        lot::search::build(shop, options, arena)
    } else if no_wait::search::supports(shop, options) {
        if no_wait::search::is_relaxed(shop) {
            return no_wait::search::relax(shop, options, general(shop, options, arena), arena);
        }
        no_wait::search::build(shop, options, arena)
    } else if flow::search::supports(shop, options) {
        let search = first::prime(shop, flow::search::build(shop, options, arena), arena);
        if flow::rules::is_plain(shop) { search } else { proof::add(shop, options, search, arena) }
    } else if RULED_KERNELS && fronts::search::supports(shop, options) {
        sum_bounds::add(shop, options, fronts::search::build(shop, options, arena), arena)
    } else if job::search::supports(shop, options) {
        first::prime(shop, job::search::build(shop, options, arena), arena)
    } else if !(LEAN && GENERAL) && parallel::search::supports(shop, options) {
        first::prime(shop, parallel::search::build(shop, options, arena), arena)
    } else if GENERAL {
        if options.objectives.iter().any(|it| !it.is_regular()) {
            return Err(Error::unsupported(
                "objectives",
                "this build lacks the Cargo feature plant",
            ));
        }
        general::search::SUPPORT.check(shop, options)?;
        general(shop, options, arena)
    } else {
        Err(Error::unsupported("objectives or rules", "this build lacks the Cargo feature general"))
    }
}

/// The general search, with its bounds and proofs.
#[inline(never)]
fn general<'a>(shop: &Instance, options: &Options, arena: &mut Arena<'a>) -> Built<'a> {
    let search =
        sum_bounds::add(shop, options, general::search::build(shop, options, arena), arena);
    proof::add(shop, options, search, arena)
}
