//! A warm start from rows, a piece at a time.
//!
//! ```text
//! for each way to read the rows
//!     take their order; in the first reading, offer it with what is missing at the end
//!     try what is missing at one place after another, insert it at the best, and offer that
//! ```

use super::plant;
use crate::error::{Error, Result};
use crate::harmony::Weights;
use crate::problem::{Cost, JobId, Measures, Objective, Operation, Work};
use crate::schedule::plant::{PlantDecoder, Timetable};
use crate::schedule::{Completion, PlanOrder, Unplaceable};
use crate::search::Context;
use crate::sort::sort_work;

/// What is missing goes where it harms the first objective least; the others break ties.
const INSERTION_WEIGHTS: Weights = Weights { factors: [64, 1, 1, 1] };
/// The operations that may be timed in looking for the best places of all that is missing.
pub(super) const EFFORT: usize = 400_000;
/// Each with its effort. Zero times and skipped machines can hide a sequence, which the last two find.
const READINGS: [(PlanOrder, usize); 4] = [
    (PlanOrder::Times, 0),
    (PlanOrder::Times, EFFORT),
    (PlanOrder::Given, EFFORT),
    (PlanOrder::Machines, EFFORT),
];
const DONE: u32 = u32::MAX;

/// How far a warm start in steps has come. Begin with [`WarmStart::default`].
#[derive(Clone, Copy, Debug, Default)]
pub struct WarmStart {
    reading: u32,
    /// Of the partial schedule as the last piece left it, or 0 before a reading. If other calls have used that
    /// meanwhile, the reading begins again.
    fingerprint: u32,
    /// The job that the first reading could not place, plus 1. Once any reading has succeeded, `DONE`.
    verdict: u32,
    completion: Completion,
}

pub(super) fn insertion_score(objectives: &[Objective], measures: &Measures) -> Cost {
    INSERTION_WEIGHTS.score(&measures.select(objectives))
}

pub(super) fn no_place(job: JobId) -> Error {
    let text = "in its order, {job} finds no place between its machines' windows";
    Error::broken("warm start", text).at_job(job.index())
}

impl WarmStart {
    pub(super) const DONE: Self =
        Self { reading: DONE, fingerprint: 0, verdict: 0, completion: Completion::BEGINNING };

    /// Whether all of it has been done.
    pub fn is_done(&self) -> bool {
        self.reading == DONE
    }

    /// Any words are safe.
    pub(crate) fn from_words(words: &[u32; 15]) -> Self {
        let [reading, fingerprint, verdict, tries, job, tried, best_place, low, high, ..] = *words;
        let best_score = (u64::from(high) << 32 | u64::from(low)) as Cost;
        Self {
            reading,
            fingerprint,
            verdict,
            completion: Completion { tries, job, tried, best_place, best_score },
        }
    }

    pub(crate) fn to_words(self, words: &mut [u32; 15]) {
        let Completion { tries, job, tried, best_place, best_score } = self.completion;
        let [low, high] = [best_score as u32, (best_score >> 32) as u32];
        words[..9].copy_from_slice(&[
            self.reading,
            self.fingerprint,
            self.verdict,
            tries,
            job,
            tried,
            best_place,
            low,
            high,
        ]);
    }

    /// Without the first reading, whose point is only to be quick.
    pub(super) fn at_once(cx: &Context) -> Self {
        Self { reading: u32::from(!cx.shop.is_plant()), ..Self::default() }
    }

    /// Two pieces, in which a shop floor takes rows that lack nothing.
    pub(super) fn take_whole(cx: &mut Context, rows: &[Operation]) {
        let mut warm_start = Self::default();
        (0..2).for_each(|_| _ = warm_start.advance(cx, rows, &[]));
    }

    pub(super) fn piece_work(cx: &Context) -> Work {
        let shop = &cx.shop;
        let own = match shop.is_plant() {
            true => {
                4 * PlantDecoder::work(shop)
                    + PlantDecoder::order_work(shop)
                    + Timetable::write_work(shop)
            }
            false => 2 * sort_work(shop.operation_count()) + Self::trial_work(cx),
        };
        own + cx.archive.offer_work()
    }

    fn trial_work(cx: &Context) -> Work {
        2 * cx.evaluation_work() + cx.shop.times.len() as Work
    }

    pub(super) fn outcome(&self) -> Result {
        if [0, DONE].contains(&self.verdict) {
            Ok(())
        } else {
            Err(no_place(JobId((self.verdict - 1) as u16)))
        }
    }

    /// Does one piece, and returns its work.
    pub(super) fn advance(&mut self, cx: &mut Context, rows: &[Operation], modes: &[u32]) -> Work {
        if cx.shop.is_plant() {
            self.reading = plant::follow_rows(cx, self.reading as usize, rows, modes)
                .map_or(DONE, |next| next as u32);
            return Self::piece_work(cx);
        }
        let count = if cx.shop.is_sequence() { READINGS.len() } else { 2 };
        let Some(&(order, effort)) = READINGS[..count].get(self.reading as usize) else {
            self.reading = DONE;
            return 1;
        };
        let (mut work, mut result) = (Self::trial_work(cx), None);
        if self.fingerprint != cx.partial.fingerprint() {
            cx.partial.follow(&cx.shop, rows, order);
            work += 2 * sort_work(cx.shop.operation_count());
            if !cx.partial.is_empty() {
                self.completion = cx.partial.begin_completing(&cx.shop, &mut cx.decoder, effort);
            }
        } else {
            let score = |measures: &Measures| insertion_score(&cx.objectives, measures);
            result = cx.partial.complete_further(
                &cx.shop,
                &mut cx.decoder,
                &mut self.completion,
                &score,
            );
        }
        self.fingerprint = cx.partial.fingerprint();
        match result {
            None if !cx.partial.is_empty() => return work,
            None => {}
            Some(Ok(measures)) => {
                cx.with_scratch(|cx, notes| cx.import(cx.select(&measures), notes));
                (self.verdict, work) = (DONE, work + cx.archive.offer_work());
            }
            Some(Err(Unplaceable(job))) if self.reading <= 1 && self.verdict != DONE => {
                self.verdict = u32::from(job.0) + 1
            }
            Some(Err(_)) => {}
        }
        (self.reading, self.fingerprint) =
            (if self.reading as usize + 1 < count { self.reading + 1 } else { DONE }, 0);
        work
    }
}
