//! How harmonies are drawn, improvised and judged note by note, for the methods that do so.

use crate::arena::Arena;
use crate::harmony::sequence::Unplaced;
use crate::harmony::{Memory, Note, Rng, Values};
use crate::problem::Work;
use crate::problem::limits::{MAX_COST, MAX_OBJECTIVES};
use crate::schedule::{Feature, Instance};
use crate::search::Context;

/// Probabilities, in millionths.
#[derive(Clone, Copy)]
pub(crate) struct Rates {
    pub memory_rate: u32,
    pub pitch_rate: u32,
}

/// An encoding that harmony search can play. It holds only scratch.
pub(crate) trait Encoding: Send {
    /// Fills tables that never change, at `init`.
    fn prepare(&mut self, _cx: &mut Context) {}

    fn random(&mut self, cx: &mut Context, notes: &mut [Note]);

    fn improvise(&mut self, cx: &mut Context, memory: &Memory, rates: Rates, notes: &mut [Note]);

    /// Values a harmony, and offers it to the archive if it is feasible.
    fn judge(&mut self, cx: &mut Context, notes: &mut [Note]) -> Values;

    /// The work of making and judging one harmony.
    fn work(&self, cx: &Context) -> Work;
}

/// The job list and the machine choices of a shop.
pub(crate) struct Lists<'a> {
    left: &'a mut [u32],
    pool: &'a mut [Note],
}

impl<'a> Lists<'a> {
    pub fn carve(shop: &Instance, arena: &mut Arena<'a>) -> Self {
        Self { left: arena.take(shop.jobs), pool: arena.take(shop.order_length()) }
    }

    /// All the jobs of the list `model`, none yet placed.
    pub fn unplaced(&mut self, model: &[Note]) -> Unplaced<'_> {
        Unplaced::new(&model[..self.pool.len()], self.left, self.pool)
    }
}

impl Encoding for Lists<'_> {
    fn random(&mut self, cx: &mut Context, notes: &mut [Note]) {
        cx.shop.fill_random(notes, &mut cx.rng);
    }

    /// A remembered job that is already placed gives way to a random one. Adjusting a job swaps it
    /// with its predecessor in the list, and adjusting a choice draws it anew.
    fn improvise(&mut self, cx: &mut Context, memory: &Memory, rates: Rates, notes: &mut [Note]) {
        let (shop, rng, length) = (&cx.shop, &mut cx.rng, self.pool.len());
        let recall = |at: usize, rng: &mut Rng| {
            rng.chance(rates.memory_rate).then(|| memory.notes(memory.random(rng))[at])
        };
        let mut unplaced = self.unplaced(memory.notes(0));
        for at in 0..length {
            let Some(job) = recall(at, rng) else {
                notes[at] = unplaced.take_random(rng);
                continue;
            };
            notes[at] = unplaced.take_or_random(job, rng);
            if rng.chance(rates.pitch_rate) {
                notes.swap(at, at.saturating_sub(1));
            }
        }
        for job in (0..shop.jobs).filter(|_| shop.has(Feature::Modes)) {
            for operation in shop.operations(job) {
                let kept =
                    recall(length + operation, rng).filter(|_| !rng.chance(rates.pitch_rate));
                notes[length + operation] =
                    kept.unwrap_or_else(|| shop.random_choice(job, operation, rng));
            }
        }
    }

    fn judge(&mut self, cx: &mut Context, notes: &mut [Note]) -> Values {
        let Some(values) = cx.evaluate(notes) else { return [MAX_COST; MAX_OBJECTIVES] };
        cx.offer(values, notes);
        values
    }

    fn work(&self, cx: &Context) -> Work {
        cx.evaluation_work() + 8 * cx.shop.note_count() as Work
    }
}
