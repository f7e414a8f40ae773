//! Job-shop schedules by a rule like apparent tardiness cost (ATC; Vepsalainen and Morton 1987), which
//! tunes itself to the shop.
//!
//! ```text
//! for each schedule, vary the strengths of the best so far
//!     place next the operation that can start first, after handicaps for
//!         its job's remaining work for its weight, and its job's slack
//!         the time that its mode takes beyond the least, less a part of its setup
//! ```

use core::convert::identity;
use core::mem;

use super::params::{self, ATC_STRENGTHS};
use super::rules::{job_of, key, open_time};
use crate::arena::Arena;
use crate::harmony::{Note, Values};
use crate::persist::{AfterRestore, persist};
use crate::problem::{Cost, JobId, Work};
use crate::schedule::{Decoder, Instance, Placement, Task};
use crate::search::Context;
use crate::sort::sift_down;

/// A piece ends with the job that takes it past this much work.
const PIECE: Work = 4096;

pub(crate) struct AtcDispatcher<'a> {
    decoder: Decoder<'a>,
    /// A heap of the first `waiting` jobs. Machines only get busier, so a key is at best as it stands.
    keys: &'a mut [u64],
    waiting: usize,
    /// The schedule so far, of `placed` operations.
    notes: &'a mut [Note],
    placed: usize,
    /// How often a key may still be found stale.
    updates: usize,
    strengths: [Cost; 4],
    best_strengths: [Cost; 4],
    best: Option<Values>,
    /// The schedules still to make.
    pub left: u32,
    /// Of an operation.
    typical: Cost,
    /// The decoder must catch up with `notes`.
    is_stale: AfterRestore,
}
persist!(struct AtcDispatcher<'_> { keys, waiting, notes, placed, updates, strengths, best_strengths, best, left, is_stale } skip { decoder, typical });

impl<'a> AtcDispatcher<'a> {
    pub fn carve(shop: &Instance, arena: &mut Arena<'a>) -> Self {
        Self {
            decoder: Decoder::carve(shop, arena),
            keys: arena.take(shop.jobs),
            waiting: 0,
            notes: arena.take(shop.note_count()),
            placed: 0,
            updates: 0,
            strengths: ATC_STRENGTHS,
            best_strengths: ATC_STRENGTHS,
            best: None,
            left: params::atc_schedules(shop.open_operations()),
            typical: 0,
            is_stale: AfterRestore(false),
        }
    }

    pub fn prepare(&mut self, shop: &Instance) {
        self.typical = shop.typical_time();
    }

    pub fn piece_work(cx: &Context) -> Work {
        let turn = Self::turn_work(&cx.shop, cx.shop.machines);
        PIECE + turn + cx.evaluation_work() + cx.archive.offer_work()
    }

    /// The work of looking at a job whose next operation has so many `modes`.
    fn turn_work(shop: &Instance, modes: usize) -> Work {
        (24 + 6 * modes) as Work + 2 * Work::from(shop.jobs.ilog2())
    }

    /// Goes on with a schedule, and offers it if it is then complete. Returns the work.
    pub fn advance(&mut self, cx: &mut Context) -> Work {
        if self.waiting == 0 {
            return self.begin(cx);
        }
        let (shop, mut work) = (&*cx.shop, 0);
        if mem::take(&mut self.is_stale.0) {
            self.decoder.reset(shop, &mut None);
            for job in self.notes[..self.placed].iter().map(|&job| JobId(job)) {
                let mode = shop.mode_in(self.notes, self.decoder.next_operation(shop, job));
                self.decoder.place(shop, job, mode, &mut None);
            }
        }
        while work < PIECE && self.waiting > 0 {
            let job = job_of(self.keys[0]);
            work +=
                Self::turn_work(shop, shop.modes_of(self.decoder.next_operation(shop, job)).len());
            if self.take_turn(shop, job).is_none() {
                self.waiting = 0;
            }
        }
        if self.waiting > 0 {
            return work;
        }
        self.left -= 1;
        let values = (self.placed == shop.order_length())
            .then(|| cx.evaluate_and_offer(self.notes))
            .flatten();
        if values.is_some() && self.best.is_none_or(|best| values <= Some(best)) {
            (self.best, self.best_strengths) = (values, self.strengths);
        }
        work + cx.evaluation_work()
    }

    fn begin(&mut self, cx: &mut Context) -> Work {
        let shop = &*cx.shop;
        self.strengths = self.best_strengths;
        for (strength, step) in
            self.strengths.iter_mut().zip(params::ATC_STEPS).filter(|_| self.best.is_some())
        {
            let factor = 16 + cx.rng.below(step) as Cost;
            let varied =
                if cx.rng.coin() { (*strength + 1) * factor / 16 } else { *strength * 16 / factor };
            *strength = varied.min(params::STRONGEST_ATC);
        }
        self.decoder.reset(shop, &mut None);
        shop.job_ids().zip(&mut *self.keys).for_each(|(job, entry)| *entry = key(0, job));
        (self.waiting, self.placed, self.is_stale.0) = (shop.jobs, 0, false);
        self.updates = params::ATC_UPDATES * shop.order_length();
        (2 * shop.jobs + shop.machines) as Work
    }

    /// Places the next operation of `job`, whose key is the first, unless another now goes before it.
    fn take_turn(&mut self, shop: &Instance, job: JobId) -> Option<()> {
        let (typical, [by_work, by_slack, by_time, by_setup]) = (self.typical, self.strengths);
        let (operations, operation) =
            (shop.operations_of(job), self.decoder.next_operation(shop, job));
        let left = operations.clone().skip(operations.position_of(operation));
        let least = Cost::from(shop.open_time(operation));
        let (start, mode) =
            self.decoder.best_mode(shop, job, |task: &Task, placed: &Placement| {
                let start = Cost::from(placed.end - task.time);
                256 * start + by_time * (Cost::from(task.time) - least)
                    - by_setup.min(256) * Cost::from(placed.setup)
            })?;
        let rest = open_time(shop, left.clone().take(params::ATC_LOOK_AHEAD))
            + typical * left.len().saturating_sub(params::ATC_LOOK_AHEAD) as Cost;
        let slack = (Cost::from(shop.due(job)) - start / 256 - 2 * rest).clamp(0, 64 * typical);
        // Each operation also means some waiting.
        let operations_left = (rest.min(1 << 40) << 14) / typical + ((left.len() as Cost) << 13);
        // The cube gives the logarithm in thirds.
        let ratio = (operations_left / (shop.weight(job) * 8 + 1)).clamp(1, 1 << 20) as u64;
        let handicap = by_work * typical * Cost::from(ratio.pow(3).ilog2()) / 3 + by_slack * slack;
        let priority = key((start + handicap).max(0) as u64, job);
        let keys = &mut *self.keys;
        if self.updates == 0 || keys[1..self.waiting.min(3)].iter().all(|&other| other <= priority)
        {
            self.decoder.place(shop, job, mode, &mut None)?;
            shop.set_mode(self.notes, operation, mode);
            (self.notes[self.placed], self.placed) = (job.0, self.placed + 1);
            self.waiting -= usize::from(left.len() == 1);
            keys[0] = if left.len() == 1 { keys[self.waiting] } else { priority };
        } else {
            (keys[0], self.updates) = (priority, self.updates - 1);
        }
        sift_down(&mut keys[..self.waiting.max(1)], 0, identity);
        Some(())
    }
}
