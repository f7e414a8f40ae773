//! Classic harmony search (Geem, Kim and Loganathan 2001), for any encoding.
//!
//! ```text
//! fill the memory at random
//! repeat, with new weights each time if there are several objectives
//!     each note, at the memory rate (HMCR): from a random member, adjusted at the pitch rate (PAR)
//!                else:                      at random
//!     let the new harmony replace the worst member, if it is better
//! ```

use super::encoding::{Encoding, OrderEncoding, Rates};
use crate::arena::Arena;
use crate::harmony::sequence::Unplaced;
use crate::harmony::{Memory, Note, WeightSelection};
use crate::options::{self, Options, Setting};
use crate::persist::persist;
use crate::problem::{Kind, Work};
use crate::schedule::{Features, Instance};
use crate::search::{Built, Context, Search, Support, place};

pub(crate) const SUPPORT: Support = Support::fronts(
    &[Kind::FlowShop, Kind::NoWait, Kind::JobShop, Kind::Parallel],
    Features::SHOP_FLOOR,
);

const MEMORY_SIZE: Setting = options::MEMORY_SIZE.with_default(10.0);
const MEMORY_RATE: Setting = options::MEMORY_RATE.with_default(0.95);
const PITCH_RATE: Setting = options::PITCH_RATE.with_default(0.1);
pub(crate) const SETTINGS: &[Setting] = &[MEMORY_SIZE, MEMORY_RATE, PITCH_RATE];

pub(crate) struct Classic<'a, E> {
    encoding: E,
    rates: Rates,
    memory: Memory<'a>,
    weight_selection: WeightSelection,
    trial: &'a mut [Note],
}
persist!(impl[E] struct Classic<'_, E> { memory, weight_selection } skip { encoding, rates, trial });

impl<'a, E> Classic<'a, E> {
    /// `width` is the number of notes in a harmony, which is a solution in the shared encoding.
    pub fn carve(encoding: E, width: usize, options: &Options, arena: &mut Arena<'a>) -> Self {
        let (memory_rate, pitch_rate) = (options.get(&MEMORY_RATE), options.get(&PITCH_RATE));
        Self {
            encoding,
            rates: Rates { memory_rate, pitch_rate },
            memory: Memory::carve(arena, options.get(&MEMORY_SIZE) as usize, width),
            weight_selection: WeightSelection::default(),
            trial: arena.take(width),
        }
    }
}

impl<E: Encoding> Search for Classic<'_, E> {
    fn advance(&mut self, cx: &mut Context) -> Work {
        let work =
            self.encoding.work(cx) + self.memory.offer_work() + WeightSelection::work(&cx.archive);
        let weights = self.weight_selection.next(&cx.archive, &Default::default(), &mut cx.rng);
        if core::mem::take(&mut cx.imported) {
            let best = weights.best_in(&cx.archive);
            self.memory.offer(&weights, cx.archive.notes(best), *cx.archive.values(best));
            return work;
        }
        if self.memory.is_full() {
            self.encoding.improvise(cx, &self.memory, self.rates, self.trial);
        } else {
            self.encoding.random(cx, self.trial);
        }
        let values = self.encoding.evaluate(cx, self.trial);
        self.memory.offer(&weights, self.trial, values);
        work
    }

    fn piece_work(&self, cx: &Context) -> Work {
        // A second offer's work and 32 cover choosing the weights, however full the archive is.
        self.encoding.work(cx) + self.memory.offer_work() + 2 * cx.archive.offer_work() + 32
    }
}

pub(crate) fn build<'a>(shop: &Instance, options: &Options, arena: &mut Arena<'a>) -> Built<'a> {
    let encoding = OrderEncoding(Unplaced::carve(arena, shop.jobs, shop.order_length()));
    place(Classic::carve(encoding, shop.note_count(), options, arena), arena)
}
