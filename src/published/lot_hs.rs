//! Classic harmony search on the setup states.
//!
//! ```text
//! take each machine's state in each period from a member, or from the period next to it, or draw it
//! size the lots by a backward pass
//! ```

use super::encoding::{Encoding, Rates};
use super::hs::Classic;
use crate::arena::Arena;
use crate::harmony::{Memory, Note, Values, single};
use crate::options::Options;
use crate::problem::Work;
use crate::schedule::lots::plan::{PlanCell, fill_random};
use crate::schedule::{Feature, Features, Instance};
use crate::search::lots::{WithLotBounds, offer_states, states_work};
use crate::search::{Built, Context, Support, place};

pub(crate) const SUPPORT: Support = Support::lots(Features::of(&[Feature::Modes]));

pub(crate) fn build<'a>(shop: &Instance, options: &Options, arena: &mut Arena<'a>) -> Built<'a> {
    let search = Classic::carve(SetupEncoding, shop.note_count(), options, arena);
    place(WithLotBounds::carve(search, shop, options, arena), arena)
}

struct SetupEncoding;

impl Encoding for SetupEncoding {
    fn random(&mut self, cx: &mut Context, notes: &mut [Note]) {
        fill_random(&cx.shop, notes, &mut cx.rng);
    }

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
                PlanCell::read(memory.notes(memory.random(rng)), from).write(notes, cell);
            }
        }
    }

    fn evaluate(&mut self, cx: &mut Context, notes: &mut [Note]) -> Values {
        single(offer_states(cx, notes))
    }

    fn work(&self, cx: &Context) -> Work {
        states_work(cx)
    }
}
