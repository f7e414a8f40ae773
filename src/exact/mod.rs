//! `exact`: the whole front of a small flow or no-wait shop, by enumeration.

mod jobs;
mod lower_bound;
mod dominance;
mod enumerator;

pub(crate) use enumerator::Enumerator;

use crate::arena::Arena;
use crate::options::Options;
use crate::problem::Kind;
use crate::schedule::{Features, Instance};
use crate::search::{Built, Support, place};

pub(crate) const SUPPORT: Support =
    Support::fronts(&[Kind::FlowShop, Kind::NoWait], Features::SHOP_FLOOR);

pub(crate) fn build<'a>(shop: &Instance, options: &Options, arena: &mut Arena<'a>) -> Built<'a> {
    Enumerator::check(shop)?;
    place(Enumerator::carve(shop, options, arena), arena)
}
