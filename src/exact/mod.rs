//! `exact`: the whole front of a small flow or no-wait shop, by enumeration.

mod enumerator;
mod lower_bound;
mod seen;

pub(crate) use enumerator::Enumerator;

use crate::arena::Arena;
use crate::options::Options;
use crate::problem::{Kind, Work};
use crate::schedule::{Features, Instance};
use crate::search::{Built, Context, Search, Stop, Support, place};

pub(crate) const SUPPORT: Support =
    Support::fronts(&[Kind::FlowShop, Kind::NoWait], Features::SHOP_FLOOR);

/// A set of jobs, one bit each.
type Jobs = u32;

/// The most jobs that are enumerated. Each further one multiplies the time by five to ten.
const MOST_JOBS: usize = 12;

/// The members of `set`, rising.
fn members(mut set: Jobs) -> impl Iterator<Item = usize> {
    core::iter::from_fn(move || {
        let job = (set != 0).then(|| set.trailing_zeros() as usize);
        set &= set.wrapping_sub(1);
        job
    })
}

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
