//! The modified harmony search for flow shops with several objectives (MHSO), one sequence a piece.
//!
//! ```text
//! fill the memory at random
//! repeat
//!     rarely: cross two members chosen by roulette        (large portion recovery)
//!     else:   improvise note by note                      (and afterwards try a few neighbours)
//!     at the pitch rate, which rises over the run, mutate the new harmony
//!     let it replace a member chosen by reverse roulette, if it dominates that
//!     put points of the archive, the elite, back into the memory
//!     late in the run: regenerate part of the memory, and from then on cross often,
//!                      and a whole memory's worth at a time              (harmony recovery)
//!     if the elite has long been unchanged: regenerate part of the memory
//! ```

mod roulette;
mod settings;

use self::roulette::Roulette;
use self::settings::Plan;
use super::encoding::{Encoding, Lists};
use super::judge::{judge, prefers};
use crate::arena::Arena;
use crate::harmony::sequence::{crossover, random_shift, two_places};
use crate::harmony::{Memory, Note, Rng, Values};
use crate::options::Options;
use crate::persist::persist;
use crate::problem::{Kind, Work};
use crate::schedule::{Features, Instance};
use crate::search::{Built, Context, Search, Support, place};

pub(crate) const SUPPORT: Support =
    Support::fronts(&[Kind::FlowShop, Kind::NoWait], Features::SHOP_FLOOR);
pub(crate) use settings::SETTINGS;

struct Mhso<'a> {
    plan: Plan,
    lists: Lists<'a>,
    roulette: Roulette<'a>,
    memory: Memory<'a>,
    /// The new harmony, and the neighbours of it that are still to be tried.
    harmony: &'a mut [Note],
    values: Values,
    neighbours: u32,
    neighbour: &'a mut [Note],
    /// The children that large portion recovery has still to make.
    children: usize,
    /// The members still to be made at random, and the place of the next.
    regenerating: usize,
    place: usize,
    /// The sequences valued in this run, and since the elite last changed.
    valued: u64,
    quiet: u64,
    is_recovering: bool,
}
persist!(struct Mhso<'_> {
    memory, harmony, values, neighbours, children, regenerating, place, valued, quiet, is_recovering
} skip { plan, lists, roulette, neighbour });

pub(crate) fn build<'a>(
    shop: &Instance<'a>,
    options: &Options,
    arena: &mut Arena<'a>,
) -> Built<'a> {
    let plan = Plan::of(shop, options);
    let search = Mhso {
        lists: Lists::carve(shop, arena),
        roulette: Roulette::carve(arena, plan.memory_size),
        memory: Memory::carve(arena, plan.memory_size, shop.jobs),
        harmony: arena.take(shop.jobs),
        values: Values::default(),
        neighbours: 0,
        neighbour: arena.take(shop.jobs),
        children: 0,
        regenerating: plan.memory_size,
        place: 0,
        valued: 0,
        quiet: 0,
        is_recovering: false,
        plan,
    };
    place(search, arena)
}

impl Search for Mhso<'_> {
    fn advance(&mut self, cx: &mut Context) -> Work {
        let changes = cx.archive.changes();
        let mut work = self.lists.work(cx);
        if self.regenerating > 0 {
            self.regenerate_one(cx);
        } else {
            if self.neighbours > 0 {
                self.try_neighbour(cx);
            } else {
                work += self.improvise(cx);
            }
            if self.neighbours == 0 {
                work += self.end_iteration(cx);
            }
        }
        self.valued += 1;
        self.quiet = if cx.archive.changes() == changes { self.quiet + 1 } else { 0 };
        work
    }

    fn piece_work(&self, cx: &Context) -> Work {
        // Finding an elite sequence walks a point's equivalents, as an offer does.
        let elite = self.plan.elite as Work;
        let clashes = self.harmony.len() as Work * self.memory.size() as Work;
        self.lists.work(cx)
            + clashes
            + self.iteration_work()
            + (1 + elite) * cx.archive.offer_work()
    }
}

impl Mhso<'_> {
    fn regenerate_one(&mut self, cx: &mut Context) {
        self.lists.random(cx, self.neighbour);
        let values = judge(cx, self.neighbour);
        self.memory.put(self.place, self.neighbour, values);
        self.place = (self.place + 1) % self.memory.size();
        self.regenerating -= 1;
    }

    /// Makes and values a new harmony, and returns the work of its clashes.
    fn improvise(&mut self, cx: &mut Context) -> Work {
        let (rate, children) = if self.is_recovering {
            (self.plan.recovery_crossover_rate, self.memory.size())
        } else {
            (self.plan.crossover_rate, 1)
        };
        if self.children == 0 && cx.rng.chance(rate) {
            self.children = children;
        }
        let mut work = 0;
        if self.children > 0 {
            self.cross(&mut cx.rng);
            self.children -= 1;
        } else {
            work = self.play_note_by_note(&mut cx.rng);
            self.neighbours = self.plan.neighbours;
        }
        if cx.rng.chance(self.plan.pitch_rate(self.valued)) {
            mutate(self.harmony, &mut cx.rng);
        }
        self.values = judge(cx, self.harmony);
        work
    }

    /// The jobs between two cuts of one parent take the order that they have in the other.
    fn cross(&mut self, rng: &mut Rng) {
        self.roulette.weigh(&self.memory, &self.plan.weights);
        let [first, second] = [(); 2].map(|()| self.memory.notes(self.roulette.good(rng)));
        let (a, b) = two_places(first.len() + 1, rng);
        let outside = |at| !(a.min(b)..a.max(b)).contains(&at);
        crossover(self.harmony, first, second, outside, self.lists.unplaced(first));
    }

    /// A remembered note is any member's job at that place that is not yet placed. Returns the
    /// members passed over.
    fn play_note_by_note(&mut self, rng: &mut Rng) -> Work {
        let (memory, mut clashes) = (&self.memory, 0);
        let mut unplaced = self.lists.unplaced(memory.notes(0));
        for (at, note) in self.harmony.iter_mut().enumerate() {
            let remembered = rng.chance(self.plan.memory_rate).then(|| {
                let first = memory.random(rng);
                let members = (first..memory.len()).chain(0..first);
                members.map(|member| memory.notes(member)[at]).find(|&job| {
                    let is_free = unplaced.take(job);
                    clashes += Work::from(!is_free);
                    is_free
                })
            });
            *note = remembered.flatten().unwrap_or_else(|| unplaced.take_random(rng));
        }
        clashes
    }

    fn try_neighbour(&mut self, cx: &mut Context) {
        self.neighbour.copy_from_slice(self.harmony);
        mutate(self.neighbour, &mut cx.rng);
        let values = judge(cx, self.neighbour);
        if prefers(cx, &values, &self.values) {
            self.harmony.copy_from_slice(self.neighbour);
            self.values = values;
        }
        self.neighbours -= 1;
    }

    /// Updates the memory and the phase of the run, and returns the work.
    fn end_iteration(&mut self, cx: &mut Context) -> Work {
        self.roulette.weigh(&self.memory, &self.plan.weights);
        let member = self.roulette.bad(&mut cx.rng);
        if prefers(cx, &self.values, self.memory.values(member)) {
            self.memory.put(member, self.harmony, self.values);
        }
        let work = self.iteration_work() + self.insert_elite(cx);

        if self.valued >= self.plan.length {
            (self.valued, self.is_recovering) = (0, false);
        }
        let recovers = !self.is_recovering && self.valued >= self.plan.recovery_start;
        if recovers || self.quiet >= self.plan.patience {
            self.is_recovering |= recovers;
            (self.regenerating, self.quiet) = (self.plan.regenerated, 0);
            self.place = self.memory.random(&mut cx.rng);
        }
        work
    }

    /// Random elite sequences replace members chosen like any that is to be replaced.
    fn insert_elite(&mut self, cx: &mut Context) -> Work {
        let (archive, mut work) = (&cx.archive, 0);
        for _ in (0..self.plan.elite).filter(|_| archive.len() > 0) {
            let point = cx.rng.below(archive.len());
            let variant = cx.rng.below(archive.count(point));
            if let Some(notes) = archive.solutions(point).nth(variant) {
                self.memory.put(self.roulette.bad(&mut cx.rng), notes, *archive.values(point));
            }
            work += variant as Work;
        }
        work
    }

    fn iteration_work(&self) -> Work {
        40 + 12 * self.memory.size() as Work + self.plan.elite as Work * self.memory.offer_work()
    }
}

/// Moves one job elsewhere, or exchanges two.
fn mutate(sequence: &mut [Note], rng: &mut Rng) {
    if rng.coin() {
        random_shift(sequence, rng);
    } else {
        let (a, b) = two_places(sequence.len(), rng);
        sequence.swap(a, b);
    }
}
