//! `exact`: the whole front of a small flow or no-wait shop, by enumeration.

mod jobs;
mod lower_bound;
mod dominance;
mod enumerator;

pub(crate) use enumerator::Enumerator;

use crate::arena::Arena;
use crate::options::Options;
use crate::problem::{Kind, Work};
use crate::schedule::{Features, Instance};
use crate::search::{Built, Context, Search, Stop, Support, place};

pub(crate) const SUPPORT: Support =
    Support::fronts(&[Kind::FlowShop, Kind::NoWait], Features::SHOP_FLOOR);

impl Search for Enumerator<'_> {
    fn prepare(&mut self, cx: &mut Context) {
        self.prepare(cx);
    }

    fn advance(&mut self, cx: &mut Context) -> Work {
        let work = self.advance(cx);
        if self.is_done() {
            cx.ended.get_or_insert(Stop::Converged);
        }
        work
    }

    fn piece_work(&self, cx: &Context) -> Work {
        self.piece_work(cx)
    }
}

pub(crate) fn build<'a>(
    shop: &Instance<'a>,
    options: &Options,
    arena: &mut Arena<'a>,
) -> Built<'a> {
    Enumerator::check(shop)?;
    place(Enumerator::carve(shop, options, arena), arena)
}
