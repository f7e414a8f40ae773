//! Classic harmony search on the setup states. A backward pass sets the lots.

use super::{SHORT, judge};
use crate::Work;
use crate::harmony::{Memory, Note, Values, single};
use crate::method::Context;
use crate::method::instrument::{Instrument, Rates};
use crate::shop::lot::backward::Backward;
use crate::shop::lot::plan::{Cell, clear};

pub(super) struct States;

impl Instrument for States {
    fn random(&mut self, cx: &mut Context, notes: &mut [Note]) {
        let shop = &cx.shop;
        clear(notes);
        for draw in 0..shop.capacity.len() {
            let mode = cx.rng.below(shop.times.len());
            let cell = shop.machine_of(mode) * shop.periods + draw % shop.periods;
            Cell::set_up(mode as u32).write(notes, cell);
        }
    }

    /// Adjusting a state takes that of the period before or after.
    fn improvise(&mut self, cx: &mut Context, memory: &Memory, rates: Rates, notes: &mut [Note]) {
        self.random(cx, notes);
        let (periods, rng) = (cx.shop.periods, &mut cx.rng);
        for cell in 0..cx.shop.capacity.len() {
            if rng.chance(rates.memory_rate) {
                let (first, mut from) = (cell - cell % periods, cell);
                if rng.chance(rates.pitch_rate) {
                    from = if rng.coin() { cell + 1 } else { cell.saturating_sub(1) };
                }
                let from = from.clamp(first, first + periods - 1);
                Cell::read(memory.notes(memory.random(rng)), from).write(notes, cell);
            }
        }
    }

    fn judge(&mut self, cx: &mut Context, notes: &mut [Note]) -> Values {
        let first = cx.rng.below(cx.shop.jobs);
        let unmade = Backward::new(&cx.shop, &mut cx.ledger, notes).run(first);
        single(judge(cx, notes).unwrap_or(SHORT + unmade))
    }

    fn work(&self, cx: &Context) -> Work {
        cx.evaluation_work() + Backward::work(&cx.shop) + 3 * cx.shop.note_count() as Work
    }
}
