//! How the published methods make harmonies note by note, evaluate them and compare them.
//!
//! They evaluate with the general decoder, so they follow every rule.

use crate::harmony::sequence::Unplaced;
use crate::harmony::{Memory, Note, Rng, Values, dominates};
use crate::problem::Work;
use crate::problem::limits::{MAX_COST, MAX_OBJECTIVES};
use crate::schedule::Feature;
use crate::search::Context;

/// The values of a harmony that decodes to no schedule.
pub(super) const INFEASIBLE: Values = [MAX_COST; MAX_OBJECTIVES];

/// HMCR and PAR, in millionths.
#[derive(Clone, Copy)]
pub(crate) struct Rates {
    pub memory_rate: u32,
    pub pitch_rate: u32,
}

/// What the notes mean to classic harmony search. It holds only scratch.
pub(crate) trait Encoding: Send {
    fn random(&mut self, cx: &mut Context, notes: &mut [Note]);

    fn improvise(&mut self, cx: &mut Context, memory: &Memory, rates: Rates, notes: &mut [Note]);

    /// Evaluates a harmony, and offers it to the archive if it is feasible.
    fn evaluate(&mut self, cx: &mut Context, notes: &mut [Note]) -> Values;

    /// The work of making and evaluating one harmony.
    fn work(&self, cx: &Context) -> Work;
}

/// A shop's solution: the order, then a mode for each operation.
pub(super) struct OrderEncoding<'a>(pub Unplaced<'a>);

impl Encoding for OrderEncoding<'_> {
    fn random(&mut self, cx: &mut Context, notes: &mut [Note]) {
        cx.shop.fill_random(notes, &mut cx.rng);
    }

    /// A recalled job that is already placed is replaced by a random one. Pitch adjustment swaps a
    /// job with its predecessor in the order, and redraws a mode.
    fn improvise(&mut self, cx: &mut Context, memory: &Memory, rates: Rates, notes: &mut [Note]) {
        let (shop, rng, unplaced) = (&cx.shop, &mut cx.rng, &mut self.0);
        let recall = |at: usize, rng: &mut Rng| {
            rng.chance(rates.memory_rate).then(|| memory.notes(memory.random(rng))[at])
        };
        unplaced.reset(memory.notes(0));
        for at in 0..shop.order_length() {
            let Some(job) = recall(at, rng) else {
                notes[at] = unplaced.take_random(rng);
                continue;
            };
            notes[at] = unplaced.take_or_random(job, rng);
            if rng.chance(rates.pitch_rate) {
                notes.swap(at, at.saturating_sub(1));
            }
        }
        for (job, operation) in shop.choices() {
            let at = shop.order_length() + operation.index();
            match recall(at, rng) {
                Some(choice) if !rng.chance(rates.pitch_rate) => notes[at] = choice,
                _ => shop.set_mode(notes, operation, shop.random_mode(job, operation, rng)),
            }
        }
    }

    fn evaluate(&mut self, cx: &mut Context, notes: &mut [Note]) -> Values {
        evaluate_and_offer(cx, notes)
    }

    fn work(&self, cx: &Context) -> Work {
        harmony_work(cx)
    }
}

/// The work of making and evaluating one solution of a shop.
pub(super) fn harmony_work(cx: &Context) -> Work {
    cx.evaluation_work() + 8 * cx.shop.note_count() as Work
}

pub(super) fn evaluate_and_offer(cx: &mut Context, notes: &[Note]) -> Values {
    cx.evaluate_and_offer(notes).unwrap_or(INFEASIBLE)
}

/// Makes the order of a flow or no-wait shop agree with the started operations.
pub(super) fn repair_order(cx: &Context, order: &mut [Note]) {
    if cx.shop.has(Feature::Started) {
        cx.shop.put_started_first(order);
    }
}

/// Whether `a` dominates `b`, or precedes it if the objectives are lexicographic.
pub(super) fn is_better(cx: &Context, a: &Values, b: &Values) -> bool {
    if cx.archive.is_lexicographic() { a < b } else { dominates(a, b) }
}
