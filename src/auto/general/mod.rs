//! `auto` on the general timing path, for any shop, rules and objectives.
//!
//! Dispatching rules give the first schedules. Then, again and again: choose an aim, improvise a
//! harmony from the memory, refine it by annealing, and offer the best that the run met
//! to the memory. The runs grow with the work done, so the search needs no planned length.

mod dispatch;
mod frame;
mod guide;
mod heat;
mod line;
mod queues;
mod routes;
mod tails;

use core::mem;

use self::frame::Frame;
use self::guide::Guide;
use self::heat::Climate;
use self::line::Line;
use self::queues::Queues;
use self::routes::Routes;
use crate::arena::Arena;
use crate::harmony::{Note, Rng};
use crate::options::Options;
use crate::persist::{Persist, Tape};
use crate::problem::{Cost, Kind, Measures, Work};
use crate::schedule::{Features, Instance};
use crate::search::{Built, Context, Search, Support, place};

pub(crate) const SUPPORT: Support = Support::fronts(
    &[Kind::FlowShop, Kind::NoWait, Kind::JobShop, Kind::Parallel],
    Features::SHOP_FLOOR,
);

/// A schedule that changes move by move. What it persists, `survey` turns into all the rest.
trait Walk: Persist + Send {
    /// Fills tables that never change.
    fn prepare(&mut self, _shop: &Instance) {}

    fn climate(&self, cx: &Context) -> Climate;

    /// Takes a feasible solution.
    fn read(&mut self, shop: &Instance, notes: &[Note]);

    fn write(&self, shop: &Instance, notes: &mut [Note]);

    fn survey(&mut self, cx: &mut Context, guide: &Guide);

    /// Of the operations that `notes` leave to plan, the first `built` are a schedule, and the rest
    /// stand job by job. Moves the next job in among the first, and returns their new number, unless
    /// that is all, with the work done.
    fn build(
        &mut self,
        _cx: &mut Context,
        _guide: &Guide,
        _notes: &mut [Note],
        _built: usize,
    ) -> (Option<usize>, Work) {
        (None, 0)
    }

    /// Tries a random move, and keeps it if it costs no more than `tolerance`.
    fn attempt(&mut self, cx: &mut Context, guide: &Guide, tolerance: Cost) -> Attempt;

    /// The most work of an attempt or a survey.
    fn attempt_work(&self, cx: &Context) -> Work;
}

struct Attempt {
    work: Work,
    /// Of the new schedule, if the move was kept.
    measures: Option<Measures>,
    climbed: bool,
}

impl Attempt {
    fn failed(work: Work) -> Self {
        Self { work, measures: None, climbed: false }
    }
}

/// A number from 1 to about `most`, each order of magnitude as likely as the next.
#[inline]
fn reach(rng: &mut Rng, most: usize) -> usize {
    let octave = rng.below(most.max(1).ilog2() as usize + 1);
    1 + rng.below((2 << octave).min(most))
}

struct Auto<'a, W> {
    frame: Frame<'a>,
    walk: W,
    /// A restore has come since the walk was last surveyed.
    restored: bool,
}

impl<W: Walk> Persist for Auto<'_, W> {
    fn persist(&mut self, tape: &mut Tape) {
        self.frame.persist(tape);
        self.walk.persist(tape);
        self.restored |= tape.is_loading();
    }
}

impl<W: Walk> Search for Auto<'_, W> {
    fn prepare(&mut self, cx: &mut Context) {
        self.frame.prepare(&cx.shop, self.walk.climate(cx));
        self.walk.prepare(&cx.shop);
    }

    fn advance(&mut self, cx: &mut Context) -> Work {
        if mem::take(&mut self.restored) {
            self.frame.resume(cx, &mut self.walk);
        }
        self.frame.advance(cx, &mut self.walk)
    }

    fn piece_work(&self, cx: &Context) -> Work {
        self.frame.piece_work(cx, &self.walk)
    }
}

pub(crate) fn build<'a>(
    shop: &Instance<'a>,
    options: &Options,
    arena: &mut Arena<'a>,
) -> Built<'a> {
    let frame = Frame::carve(shop, options, arena);
    if shop.is_sequence() {
        let walk = Line::carve(shop, options, arena);
        place(Auto { frame, walk, restored: false }, arena)
    } else if shop.is(Kind::JobShop) {
        let walk = Routes::carve(shop, arena);
        place(Auto { frame, walk, restored: false }, arena)
    } else if shop.is(Kind::Parallel) {
        let walk = Queues::carve(shop, arena);
        place(Auto { frame, walk, restored: false }, arena)
    } else {
        Ok(None)
    }
}
