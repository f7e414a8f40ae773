//! Classic harmony search (Geem, Kim and Loganathan 2001), for any encoding.
//!
//! Memory is filled at random. Each note of a new harmony then comes from a random member with the
//! probability `memory_rate` (HMCR), and is then adjusted with the probability `pitch_rate` (PAR);
//! otherwise it is random. The harmony replaces the worst member if it is better. With several
//! objectives, better is judged by weights that change with each harmony.

use super::{Built, Context, Search, place};
use crate::arena::Arena;
use crate::harmony::sequence::Unplaced;
use crate::harmony::{Compass, Memory, Note, Rng, Values};
use crate::limits::{MAX_COST, MAX_OBJECTIVES};
use crate::options::{MEMORY_RATE, MEMORY_SIZE, PITCH_RATE};
use crate::persist::persist;
use crate::shop::Shop;
use crate::{Options, Setting, Work};

const SIZE: Setting = MEMORY_SIZE.with_default(10.0);
const REMEMBER: Setting = MEMORY_RATE.with_default(0.95);
const ADJUST: Setting = PITCH_RATE.with_default(0.1);
pub(super) const SETTINGS: &[Setting] = &[SIZE, REMEMBER, ADJUST];

/// Probabilities, in millionths.
#[derive(Clone, Copy)]
pub(super) struct Rates {
    pub memory_rate: u32,
    pub pitch_rate: u32,
}

/// An encoding that harmony search can play. It holds only scratch.
pub(super) trait Instrument: Send {
    /// Fills tables that never change, at `init`.
    fn prepare(&mut self, _cx: &mut Context) {}

    fn random(&mut self, cx: &mut Context, notes: &mut [Note]);

    fn improvise(&mut self, cx: &mut Context, memory: &Memory, rates: Rates, notes: &mut [Note]);

    /// Values a harmony, and offers it to the archive if it is feasible.
    fn judge(&mut self, cx: &mut Context, notes: &mut [Note]) -> Values;

    /// The work of making and judging one harmony.
    fn work(&self, cx: &Context) -> Work;
}

pub(super) struct Classic<'a, I> {
    instrument: I,
    rates: Rates,
    memory: Memory<'a>,
    compass: Compass,
    trial: &'a mut [Note],
}
persist!(impl[I] struct Classic<'_, I> { memory, compass } skip { instrument, rates, trial });

impl<'a, I> Classic<'a, I> {
    /// `width` is the number of notes in a harmony, which is a solution in the shared encoding.
    pub fn carve(instrument: I, width: usize, options: &Options, arena: &mut Arena<'a>) -> Self {
        Self {
            instrument,
            rates: Rates { memory_rate: options.get(&REMEMBER), pitch_rate: options.get(&ADJUST) },
            memory: Memory::carve(arena, options.get(&SIZE) as usize, width),
            compass: Compass::default(),
            trial: arena.take(width),
        }
    }
}

impl<I: Instrument> Search for Classic<'_, I> {
    fn prepare(&mut self, cx: &mut Context) {
        self.instrument.prepare(cx);
    }

    fn advance(&mut self, cx: &mut Context) -> Work {
        let work = self.instrument.work(cx) + self.memory.offer_work() + Compass::work(&cx.archive);
        let aim = self.compass.next(&cx.archive, &mut cx.rng);
        if core::mem::take(&mut cx.news) {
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

/// The job list and the machine choices of a shop.
pub(super) struct Lists<'a> {
    left: &'a mut [u32],
    pool: &'a mut [Note],
}

impl<'a> Lists<'a> {
    pub fn carve(shop: &Shop, arena: &mut Arena<'a>) -> Self {
        Self { left: arena.take(shop.jobs), pool: arena.take(shop.list_length()) }
    }

    /// All the jobs of the list `model`, none yet placed.
    pub fn unplaced(&mut self, model: &[Note]) -> Unplaced<'_> {
        Unplaced::new(&model[..self.pool.len()], self.left, self.pool)
    }
}

impl Instrument for Lists<'_> {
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
        for job in (0..shop.jobs).filter(|_| shop.rules.choices) {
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

pub(super) fn build<'a>(shop: &Shop<'a>, options: &Options, arena: &mut Arena<'a>) -> Built<'a> {
    let lists = Lists::carve(shop, arena);
    place(Classic::carve(lists, shop.note_count(), options, arena), arena)
}
