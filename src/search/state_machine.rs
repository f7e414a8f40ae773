//! A search as the solver sees it: a state machine in the workspace.

use super::context::Context;
use crate::arena::{Arena, Placed};
use crate::error::Error;
use crate::harmony::{Driver, Operators};
use crate::persist::Persist;
use crate::problem::Work;

/// A search that runs in bounded pieces.
///
/// Its path depends only on the problem and the options, never on the processor. Within its first
/// few pieces it offers a solution.
pub(crate) trait Search: Persist + Send {
    /// Fills tables that never change, in time linear in the input. It is called once, at `init`.
    fn prepare(&mut self, _cx: &mut Context) {}

    /// Does one piece and returns its work, apart from the archive's, which counts its own.
    fn advance(&mut self, cx: &mut Context) -> Work;

    /// The most work of any piece, with `cx.archive.offer_work()` for each offer in it.
    fn piece_work(&self, cx: &Context) -> Work;
}

impl<O: for<'c> Operators<Context<'c>>> Search for Driver<'_, O> {
    fn prepare(&mut self, cx: &mut Context) {
        self.prepare(cx);
    }

    fn advance(&mut self, cx: &mut Context) -> Work {
        self.advance(cx)
    }

    fn piece_work(&self, cx: &Context) -> Work {
        self.piece_work(cx)
    }
}

/// A search in the workspace; `None` while the arena only counts.
pub(crate) type Built<'a> = Result<Option<Placed<'a, dyn Search + 'a>>, Error>;

#[inline(always)]
pub(crate) fn place<'a, S: Search + 'a>(search: S, arena: &mut Arena<'a>) -> Built<'a> {
    Ok(arena.place(search).and_then(as_search))
}

#[inline(always)]
pub(crate) fn as_search<'a, S: Search + 'a>(
    search: Placed<'a, S>,
) -> Option<Placed<'a, dyn Search + 'a>> {
    search.erase(|search| search as *mut (dyn Search + 'a))
}
