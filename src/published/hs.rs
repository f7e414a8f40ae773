//! Classic harmony search (Geem, Kim and Loganathan 2001), for any encoding.
//!
//! Memory is filled at random. Each note of a new harmony then comes from a random member with the
//! probability `memory_rate` (HMCR), and is then adjusted with the probability `pitch_rate` (PAR);
//! otherwise it is random. The harmony replaces the worst member if it is better. With several
//! objectives, better is judged by weights that change with each harmony.

use super::encoding::{Encoding, Lists, Rates};
use crate::arena::Arena;
use crate::harmony::{Memory, Note, WeightSelection};
use crate::options::{MEMORY_RATE, MEMORY_SIZE, Options, PITCH_RATE, Setting};
use crate::persist::persist;
use crate::problem::{Kind, Work};
use crate::schedule::{Features, Instance};
use crate::search::{Built, Context, Search, Support, place};

pub(crate) const SUPPORT: Support = Support::fronts(
    &[Kind::FlowShop, Kind::NoWait, Kind::JobShop, Kind::Parallel],
    Features::SHOP_FLOOR,
);

const SIZE: Setting = MEMORY_SIZE.with_default(10.0);
const REMEMBER: Setting = MEMORY_RATE.with_default(0.95);
const ADJUST: Setting = PITCH_RATE.with_default(0.1);
pub(crate) const SETTINGS: &[Setting] = &[SIZE, REMEMBER, ADJUST];

pub(crate) struct Classic<'a, I> {
    instrument: I,
    rates: Rates,
    memory: Memory<'a>,
    weight_selection: WeightSelection,
    trial: &'a mut [Note],
}
persist!(impl[I] struct Classic<'_, I> { memory, weight_selection } skip { instrument, rates, trial });

impl<'a, I> Classic<'a, I> {
    /// `width` is the number of notes in a harmony, which is a solution in the shared encoding.
    pub fn carve(instrument: I, width: usize, options: &Options, arena: &mut Arena<'a>) -> Self {
        Self {
            instrument,
            rates: Rates { memory_rate: options.get(&REMEMBER), pitch_rate: options.get(&ADJUST) },
            memory: Memory::carve(arena, options.get(&SIZE) as usize, width),
            weight_selection: WeightSelection::default(),
            trial: arena.take(width),
        }
    }
}

impl<I: Encoding> Search for Classic<'_, I> {
    fn prepare(&mut self, cx: &mut Context) {
        self.instrument.prepare(cx);
    }

    fn advance(&mut self, cx: &mut Context) -> Work {
        let work = self.instrument.work(cx)
            + self.memory.offer_work()
            + WeightSelection::work(&cx.archive);
        let aim = self.weight_selection.next(&cx.archive, &mut cx.rng);
        if core::mem::take(&mut cx.imported) {
            let best = aim.best_in(&cx.archive);
            self.memory.offer(&aim, cx.archive.notes(best), *cx.archive.values(best));
            return work;
        }
        if self.memory.is_full() {
            self.instrument.improvise(cx, &self.memory, self.rates, self.trial);
        } else {
            self.instrument.random(cx, self.trial);
        }
        let values = self.instrument.judge(cx, self.trial);
        self.memory.offer(&aim, self.trial, values);
        work
    }

    fn piece_work(&self, cx: &Context) -> Work {
        self.instrument.work(cx) + self.memory.offer_work() + 2 * cx.archive.offer_work() + 32
    }
}

pub(crate) fn build<'a>(
    shop: &Instance<'a>,
    options: &Options,
    arena: &mut Arena<'a>,
) -> Built<'a> {
    let lists = Lists::carve(shop, arena);
    place(Classic::carve(lists, shop.note_count(), options, arena), arena)
}
