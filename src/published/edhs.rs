//! The evolved discrete harmony search for no-wait shops (EDHS; Xie and Li), one sequence a piece.
//!
//! ```text
//! fill the memory at random
//! in each round, ten times
//!     build a temporary harmony, place by place from random members
//!     at the memory rate: put a block of an archive member at its left end, and at its right,
//!                         fill up from the temporary harmony, and keep the better child
//!     at the pitch rate:  move one job
//! then offer the ten to the archive, and let them replace the first ten members
//! and every member that one of them dominates
//! ```

use super::encoding::{Encoding, Lists, Rates};
use super::judge::{INFEASIBLE, judge, prefers, value};
use crate::arena::Arena;
use crate::harmony::sequence::{random_shift, two_places};
use crate::harmony::{Memory, Note, Values};
use crate::options::{MEMORY_RATE, MEMORY_SIZE, ONE, Options, PITCH_RATE, Setting};
use crate::persist::persist;
use crate::problem::{Kind, Work};
use crate::schedule::{Features, Instance};
use crate::search::{Built, Context, Search, Support, place};

pub(crate) const SUPPORT: Support =
    Support::fronts(&[Kind::FlowShop, Kind::NoWait], Features::SHOP_FLOOR);

const CROSS: Setting = MEMORY_RATE.with_default(0.95);
const ADJUST: Setting = PITCH_RATE.with_default(0.1);
const HARMONIES: Setting = Setting::whole(200, c"round-size", 1, 1000).with_default(10.0);
const ROUNDS: Setting = Setting::whole(201, c"rounds", 1, u32::MAX);
pub(crate) const SETTINGS: &[Setting] = &[MEMORY_SIZE, CROSS, ADJUST, HARMONIES, ROUNDS];

/// The paper's memory has a member for each job, which is capped for large shops and for `compact`.
const MOST_MEMBERS: usize = 1000;
const MOST_COMPACT_MEMBERS: usize = 16;

#[derive(Clone, Copy)]
enum Stage {
    Improvise,
    RightChild,
    Adjust,
    Archive,
    Replace,
}
persist! { enum Stage { Improvise, RightChild, Adjust, Archive, Replace } }

struct Edhs<'a> {
    rates: Rates,
    rounds: u32,
    lists: Lists<'a>,
    memory: Memory<'a>,
    round: u32,
    stage: Stage,
    /// This round's harmonies, and how far the archive or the memory has got with them.
    fresh: Memory<'a>,
    at: usize,
    harmony: &'a mut [Note],
    values: Values,
    /// The temporary harmony, then the right child.
    other: &'a mut [Note],
}
persist!(struct Edhs<'_> { memory, round, stage, fresh, at, harmony, values, other } skip { rates, rounds, lists });

pub(crate) fn build<'a>(
    shop: &Instance<'a>,
    options: &Options,
    arena: &mut Arena<'a>,
) -> Built<'a> {
    let most = if options.compact { MOST_COMPACT_MEMBERS } else { MOST_MEMBERS };
    let size = options.get_or(&MEMORY_SIZE, shop.jobs.min(most) as u32);
    let search = Edhs {
        rates: Rates { memory_rate: options.get(&CROSS), pitch_rate: options.get(&ADJUST) },
        rounds: options.get_or(&ROUNDS, 10 * shop.times.len() as u32),
        lists: Lists::carve(shop, arena),
        memory: Memory::carve(arena, size as usize, shop.jobs),
        round: 0,
        stage: Stage::Improvise,
        fresh: Memory::carve(arena, options.get(&HARMONIES) as usize, shop.jobs),
        at: 0,
        harmony: arena.take(shop.jobs),
        values: Values::default(),
        other: arena.take(shop.jobs),
    };
    place(search, arena)
}

impl Search for Edhs<'_> {
    fn advance(&mut self, cx: &mut Context) -> Work {
        if !self.memory.is_full() {
            self.lists.random(cx, self.harmony);
            let values = judge(cx, self.harmony);
            self.memory.put(self.memory.len(), self.harmony, values);
            return self.lists.work(cx);
        }
        match self.stage {
            Stage::Improvise => self.improvise(cx),
            Stage::RightChild => self.choose_child(cx),
            Stage::Adjust => self.adjust(cx),
            Stage::Archive => self.update_archive(cx),
            Stage::Replace => self.update_member(cx),
        }
    }

    fn piece_work(&self, cx: &Context) -> Work {
        self.improvisation_work(cx) + self.fresh.offer_work() + cx.archive.offer_work()
    }
}

impl Edhs<'_> {
    /// Makes both children and values the left one; or values the temporary harmony alone.
    fn improvise(&mut self, cx: &mut Context) -> Work {
        let from_memory = Rates { memory_rate: ONE, pitch_rate: 0 };
        self.lists.improvise(cx, &self.memory, from_memory, self.other);
        if cx.archive.len() > 0 && cx.rng.chance(self.rates.memory_rate) {
            let leader = cx.archive.notes(cx.rng.below(cx.archive.len()));
            let (a, b) = two_places(leader.len() + 1, &mut cx.rng);
            let block = &leader[a.min(b)..a.max(b)];
            let mut unplaced = self.lists.unplaced(leader);
            let left = block.iter().chain(&*self.other).filter(|&&job| unplaced.take(job));
            self.harmony.iter_mut().zip(left).for_each(|(note, &job)| *note = job);
            let rest = &self.harmony[block.len()..];
            self.other[..rest.len()].copy_from_slice(rest);
            self.other[rest.len()..].copy_from_slice(block);
            self.stage = Stage::RightChild;
        } else {
            self.harmony.copy_from_slice(self.other);
            self.stage = Stage::Adjust;
        }
        self.values = value(cx, self.harmony);
        self.improvisation_work(cx)
    }

    fn improvisation_work(&self, cx: &Context) -> Work {
        self.lists.work(cx) + 4 * self.harmony.len() as Work
    }

    /// Keeps the child that dominates the other, or else either.
    fn choose_child(&mut self, cx: &mut Context) -> Work {
        let values = value(cx, self.other);
        if prefers(cx, &values, &self.values)
            || (!prefers(cx, &self.values, &values) && cx.rng.coin())
        {
            self.harmony.copy_from_slice(self.other);
            self.values = values;
        }
        self.stage = Stage::Adjust;
        cx.evaluation_work()
    }

    fn adjust(&mut self, cx: &mut Context) -> Work {
        let mut work = self.fresh.offer_work();
        if cx.rng.chance(self.rates.pitch_rate) {
            random_shift(self.harmony, &mut cx.rng);
            self.values = value(cx, self.harmony);
            work += cx.evaluation_work();
        }
        self.fresh.put(self.fresh.len(), self.harmony, self.values);
        self.stage = if self.fresh.is_full() { Stage::Archive } else { Stage::Improvise };
        work
    }

    fn update_archive(&mut self, cx: &mut Context) -> Work {
        if *self.fresh.values(self.at) != INFEASIBLE {
            cx.offer(*self.fresh.values(self.at), self.fresh.notes(self.at));
        }
        self.at += 1;
        if self.at == self.fresh.len() {
            (self.at, self.stage) = (0, Stage::Replace);
        }
        8
    }

    fn update_member(&mut self, cx: &Context) -> Work {
        let (member, fresh) = (self.at, &self.fresh);
        let beats = |&new: &usize| prefers(cx, fresh.values(new), self.memory.values(member));
        let new = if member < fresh.len() { Some(member) } else { (0..fresh.len()).find(beats) };
        if let Some(new) = new {
            self.memory.put(member, fresh.notes(new), *fresh.values(new));
        }
        self.at += 1;
        if self.at == self.memory.len() {
            (self.at, self.stage) = (0, Stage::Improvise);
            self.fresh.truncate(0);
            self.round = (self.round + 1) % self.rounds;
            if self.round == 0 {
                self.memory.truncate(0);
            }
        }
        self.fresh.offer_work()
    }
}
