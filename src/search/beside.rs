//! A search with a helper beside it, such as a bound or a relaxation.

use super::context::Context;
use super::state_machine::{Built, Search, place};
use crate::arena::{Arena, Placed};
use crate::harmony::Shares;
use crate::persist::{Persist, persist};
use crate::problem::Work;

pub(crate) trait Helper: Search {
    /// The shares of work that it and the main search deserve now.
    fn shares(&self, cx: &Context) -> [u32; 2];
}

struct Beside<'a, H> {
    helper: H,
    main: Placed<'a, dyn Search + 'a>,
    shares: Shares<2>,
}
persist!(impl[H: Persist] struct Beside<'_, H> { helper, main, shares });

#[inline(never)]
pub(crate) fn beside<'a, H: Helper + 'a>(
    main: Built<'a>,
    arena: &mut Arena<'a>,
    carve: impl FnOnce(&mut Arena<'a>) -> H,
) -> Built<'a> {
    let (main, helper) = (main?, carve(arena));
    let Some(main) = main else {
        arena.slot::<Beside<H>>();
        return Ok(None);
    };
    place(Beside { helper, main, shares: Shares::new([0; 2]) }, arena)
}

impl<H: Helper> Search for Beside<'_, H> {
    fn prepare(&mut self, cx: &mut Context) {
        self.helper.prepare(cx);
        self.main.prepare(cx);
    }

    fn advance(&mut self, cx: &mut Context) -> Work {
        let shares = self.helper.shares(cx);
        (0..2).for_each(|activity| self.shares.set(activity, shares[activity]));
        let next = self.shares.next();
        let work = if next == 0 { self.helper.advance(cx) } else { self.main.advance(cx) };
        if !shares.contains(&0) {
            self.shares.charge(next, work);
        }
        work
    }

    fn piece_work(&self, cx: &Context) -> Work {
        self.helper.piece_work(cx).max(self.main.piece_work(cx))
    }
}
