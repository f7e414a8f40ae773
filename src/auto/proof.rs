//! An enumeration beside any search of a small flow or no-wait shop, so that rules cost it no proof.

use crate::arena::Arena;
use crate::exact::{self, Enumerator};
use crate::options::Options;
use crate::persist::persist;
use crate::problem::Work;
use crate::schedule::{Instance, RULED_KERNELS};
use crate::search::{Built, Context, Helper, Search, beside};

/// The shares of work for the enumeration and for the search.
const SHARES: [u32; 2] = [1, 1];

/// Unlike the method `exact`, it does not end the search if it ends without a proof.
struct Proof<'a> {
    enumerator: Enumerator<'a>,
}
persist!(struct Proof<'_> { enumerator });

#[inline(always)]
pub(super) fn add<'a>(
    shop: &Instance,
    options: &Options,
    search: Built<'a>,
    arena: &mut Arena<'a>,
) -> Built<'a> {
    if !RULED_KERNELS
        || options.is_compact()
        || !exact::SUPPORT.covers(shop, options)
        || Enumerator::check(shop).is_err()
    {
        return search;
    }
    beside(search, arena, |arena| Proof { enumerator: Enumerator::carve(shop, options, arena) })
}

impl Search for Proof<'_> {
    fn prepare(&mut self, cx: &mut Context) {
        self.enumerator.prepare(cx);
    }

    fn advance(&mut self, cx: &mut Context) -> Work {
        self.enumerator.advance(cx)
    }

    fn piece_work(&self, cx: &Context) -> Work {
        self.enumerator.piece_work(cx)
    }
}

impl Helper for Proof<'_> {
    fn shares(&self, cx: &Context) -> [u32; 2] {
        if self.enumerator.is_done() || cx.archive.len() == 0 { [0, 1] } else { SHARES }
    }
}
