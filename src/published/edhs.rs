//! The evolved discrete harmony search for no-wait shops (EDHS; Xie and Li), one sequence a piece.
//!
//! ```text
//! fill the memory at random
//! in each round, ten times
//!     build a temporary harmony, position by position from random members
//!     at the memory rate: put a block of an archive point at its left end, and at its right,
//!                         fill up from the temporary harmony, and keep the better child
//!     at the pitch rate:  move one job
//! then offer the ten to the archive, and let them replace the first ten members
//! and every member that one of them dominates
//! ```

use super::encoding::{Encoding, INFEASIBLE, OrderEncoding, Rates};
use super::encoding::{evaluate_and_offer, harmony_work, is_better, repair_order};
use crate::arena::Arena;
use crate::harmony::sequence::{Unplaced, random_shift, two_cuts};
use crate::harmony::{Memory, Note, Values};
use crate::options::{self, MEMORY_SIZE, ONE, Options, Setting};
use crate::persist::persist;
use crate::problem::{Kind, Work};
use crate::schedule::{Features, Instance};
use crate::search::{Built, Context, Search, Support, place};

pub(crate) const SUPPORT: Support =
    Support::fronts(&[Kind::FlowShop, Kind::NoWait], Features::SHOP_FLOOR);

const MEMORY_RATE: Setting = options::MEMORY_RATE.with_default(0.95);
const PITCH_RATE: Setting = options::PITCH_RATE.with_default(0.1);
const ROUND_SIZE: Setting = Setting::whole(200, c"round-size", 1, 1000).with_default(10.0);
const ROUNDS: Setting = Setting::whole(201, c"rounds", 1, u32::MAX);
pub(crate) const SETTINGS: &[Setting] = &[MEMORY_SIZE, MEMORY_RATE, PITCH_RATE, ROUND_SIZE, ROUNDS];

/// The paper's memory has a member for each job, which is capped for large shops and for `compact`.
const MAX_MEMBERS: usize = 1000;
const MAX_COMPACT_MEMBERS: usize = 16;
/// The paper's run length. A longer run converges further before the memory is drawn anew.
const ROUNDS_PER_OPERATION: u32 = 10;

#[derive(Clone, Copy)]
enum EdhsStage {
    Improvise,
    RightChild,
    Adjust,
    Archive,
    Replace,
}
persist! { enum EdhsStage { Improvise, RightChild, Adjust, Archive, Replace } }

struct Edhs<'a> {
    rates: Rates,
    rounds: u32,
    encoding: OrderEncoding<'a>,
    memory: Memory<'a>,
    round: u32,
    stage: EdhsStage,
    /// This round's harmonies, and how far the update of the archive or the memory has come.
    batch: Memory<'a>,
    cursor: usize,
    harmony: &'a mut [Note],
    values: Values,
    /// The temporary harmony, then the right child.
    temporary: &'a mut [Note],
}
persist!(struct Edhs<'_> { memory, round, stage, batch, cursor, harmony, values, temporary } skip { rates, rounds, encoding });

pub(crate) fn build<'a>(shop: &Instance, options: &Options, arena: &mut Arena<'a>) -> Built<'a> {
    let cap = if options.is_compact() { MAX_COMPACT_MEMBERS } else { MAX_MEMBERS };
    let size = options.get_or(&MEMORY_SIZE, shop.jobs.min(cap) as u32);
    let (memory_rate, pitch_rate) = (options.get(&MEMORY_RATE), options.get(&PITCH_RATE));
    let search = Edhs {
        rates: Rates { memory_rate, pitch_rate },
        rounds: options.get_or(&ROUNDS, ROUNDS_PER_OPERATION * shop.times.len() as u32),
        encoding: OrderEncoding(Unplaced::carve(arena, shop.jobs, shop.jobs)),
        memory: Memory::carve(arena, size as usize, shop.jobs),
        round: 0,
        stage: EdhsStage::Improvise,
        batch: Memory::carve(arena, options.get(&ROUND_SIZE) as usize, shop.jobs),
        cursor: 0,
        harmony: arena.take(shop.jobs),
        values: Values::default(),
        temporary: arena.take(shop.jobs),
    };
    place(search, arena)
}

impl Search for Edhs<'_> {
    fn advance(&mut self, cx: &mut Context) -> Work {
        if !self.memory.is_full() {
            self.encoding.random(cx, self.harmony);
            let values = evaluate_and_offer(cx, self.harmony);
            self.memory.put(self.memory.len(), self.harmony, values);
            return harmony_work(cx);
        }
        match self.stage {
            EdhsStage::Improvise => self.improvise(cx),
            EdhsStage::RightChild => self.choose_child(cx),
            EdhsStage::Adjust => self.adjust(cx),
            EdhsStage::Archive => self.update_archive(cx),
            EdhsStage::Replace => self.update_member(cx),
        }
    }

    fn piece_work(&self, cx: &Context) -> Work {
        self.improvisation_work(cx) + self.batch.offer_work() + cx.archive.offer_work()
    }
}

impl Edhs<'_> {
    /// Makes both children and evaluates the left one; or evaluates the temporary harmony alone.
    fn improvise(&mut self, cx: &mut Context) -> Work {
        let from_memory = Rates { memory_rate: ONE, pitch_rate: 0 };
        self.encoding.improvise(cx, &self.memory, from_memory, self.temporary);
        if cx.archive.len() > 0 && cx.rng.chance(self.rates.memory_rate) {
            let donor = cx.archive.notes(cx.rng.below(cx.archive.len()));
            let [from, to] = two_cuts(donor.len(), &mut cx.rng);
            let (block, unplaced) = (&donor[from..to], &mut self.encoding.0);
            unplaced.reset(donor);
            let left = block.iter().chain(&*self.temporary).filter(|&&job| unplaced.take(job));
            self.harmony.iter_mut().zip(left).for_each(|(note, &job)| *note = job);
            let rest = &self.harmony[block.len()..];
            self.temporary[..rest.len()].copy_from_slice(rest);
            self.temporary[rest.len()..].copy_from_slice(block);
            self.stage = EdhsStage::RightChild;
        } else {
            self.harmony.copy_from_slice(self.temporary);
            self.stage = EdhsStage::Adjust;
        }
        self.values = evaluate(cx, self.harmony);
        self.improvisation_work(cx)
    }

    fn improvisation_work(&self, cx: &Context) -> Work {
        harmony_work(cx) + 4 * self.harmony.len() as Work
    }

    /// Keeps the child that dominates the other, or else either.
    fn choose_child(&mut self, cx: &mut Context) -> Work {
        let values = evaluate(cx, self.temporary);
        let left_wins = is_better(cx, &self.values, &values);
        if is_better(cx, &values, &self.values) || (!left_wins && cx.rng.coin()) {
            self.harmony.copy_from_slice(self.temporary);
            self.values = values;
        }
        self.stage = EdhsStage::Adjust;
        cx.evaluation_work()
    }

    fn adjust(&mut self, cx: &mut Context) -> Work {
        let mut work = self.batch.offer_work();
        if cx.rng.chance(self.rates.pitch_rate) {
            random_shift(self.harmony, &mut cx.rng);
            self.values = evaluate(cx, self.harmony);
            work += cx.evaluation_work();
        }
        self.batch.put(self.batch.len(), self.harmony, self.values);
        self.stage = if self.batch.is_full() { EdhsStage::Archive } else { EdhsStage::Improvise };
        work
    }

    fn update_archive(&mut self, cx: &mut Context) -> Work {
        if *self.batch.values(self.cursor) != INFEASIBLE {
            cx.offer(*self.batch.values(self.cursor), self.batch.notes(self.cursor));
        }
        self.cursor += 1;
        if self.cursor == self.batch.len() {
            (self.cursor, self.stage) = (0, EdhsStage::Replace);
        }
        8
    }

    fn update_member(&mut self, cx: &Context) -> Work {
        let (member, batch) = (self.cursor, &self.batch);
        let beats = |&new: &usize| is_better(cx, batch.values(new), self.memory.values(member));
        let new = if member < batch.len() { Some(member) } else { (0..batch.len()).find(beats) };
        if let Some(new) = new {
            self.memory.put(member, batch.notes(new), *batch.values(new));
        }
        self.cursor += 1;
        if self.cursor == self.memory.len() {
            (self.cursor, self.stage) = (0, EdhsStage::Improvise);
            self.batch.truncate(0);
            self.round = (self.round + 1) % self.rounds;
            if self.round == 0 {
                self.memory.truncate(0);
            }
        }
        self.batch.offer_work()
    }
}

/// Does not offer `order` to the archive, which changes only at the end of a round.
fn evaluate(cx: &mut Context, order: &mut [Note]) -> Values {
    repair_order(cx, order);
    cx.evaluate(order).unwrap_or(INFEASIBLE)
}
