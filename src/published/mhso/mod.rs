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

mod params;
mod roulette;

use self::params::MhsoParams;
use self::roulette::Roulette;
use super::encoding::{evaluate_and_offer, harmony_work, is_better, repair_order};
use super::run_length::{RunLength, interpolate};
use crate::arena::Arena;
use crate::harmony::sequence::{Unplaced, crossover, random_shift, two_cuts, two_places};
use crate::harmony::{Memory, Note, Rng, Values};
use crate::options::Options;
use crate::persist::persist;
use crate::problem::{Kind, Work};
use crate::schedule::{Features, Instance};
use crate::search::{Built, Context, Search, Support, place};

pub(crate) const SUPPORT: Support =
    Support::fronts(&[Kind::FlowShop, Kind::NoWait], Features::SHOP_FLOOR);
pub(crate) use params::SETTINGS;

/// The paper's run on its ten jobs (MNI).
const USUAL_EVALUATIONS: u32 = 200_000;

struct Mhso<'a> {
    params: MhsoParams,
    unplaced: Unplaced<'a>,
    roulette: Roulette<'a>,
    memory: Memory<'a>,
    /// The new harmony, and the neighbours of it that are still to be tried.
    harmony: &'a mut [Note],
    values: Values,
    neighbours: u32,
    neighbour: &'a mut [Note],
    /// The children that large portion recovery has still to make.
    children: usize,
    /// The members still to be made at random, and the next of them.
    regenerating: usize,
    next_member: usize,
    run: RunLength,
    /// The run's progress at the latest evaluation, and since the elite last changed.
    progress: u32,
    stagnation: u32,
    is_recovering: bool,
}
persist!(struct Mhso<'_> {
    memory, harmony, values, neighbours, children, regenerating, next_member, run, progress, stagnation, is_recovering
} skip { params, unplaced, roulette, neighbour });

pub(crate) fn build<'a>(shop: &Instance, options: &Options, arena: &mut Arena<'a>) -> Built<'a> {
    let params = MhsoParams::of(shop, options);
    let search = Mhso {
        unplaced: Unplaced::carve(arena, shop.jobs, shop.jobs),
        roulette: Roulette::carve(arena, params.memory_size),
        memory: Memory::carve(arena, params.memory_size, shop.jobs),
        harmony: arena.take(shop.jobs),
        values: Values::default(),
        neighbours: 0,
        neighbour: arena.take(shop.jobs),
        children: 0,
        regenerating: params.memory_size,
        next_member: 0,
        run: RunLength::of(options, USUAL_EVALUATIONS),
        progress: 0,
        stagnation: 0,
        is_recovering: false,
        params,
    };
    place(search, arena)
}

impl Search for Mhso<'_> {
    fn advance(&mut self, cx: &mut Context) -> Work {
        let changes = cx.archive.changes();
        let mut work = harmony_work(cx);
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
        self.run.count();
        let before = core::mem::replace(&mut self.progress, self.run.progress(cx));
        let since = self.stagnation.saturating_add(self.progress.saturating_sub(before));
        self.stagnation = if cx.archive.changes() == changes { since } else { 0 };
        // The progress falls when another run begins.
        self.is_recovering &= self.progress >= before;
        work
    }

    fn piece_work(&self, cx: &Context) -> Work {
        // Finding an elite sequence scans a point's equivalents, as an offer does.
        let offers = (1 + self.params.elite as Work) * cx.archive.offer_work();
        let clashes = self.harmony.len() as Work * self.memory.size() as Work;
        harmony_work(cx) + clashes + self.iteration_work() + offers
    }
}

impl Mhso<'_> {
    fn regenerate_one(&mut self, cx: &mut Context) {
        cx.shop.fill_random(self.neighbour, &mut cx.rng);
        let values = evaluate_and_offer(cx, self.neighbour);
        self.memory.put(self.next_member, self.neighbour, values);
        self.next_member = (self.next_member + 1) % self.memory.size();
        self.regenerating -= 1;
    }

    /// Makes and evaluates a new harmony, and returns the work of its clashes.
    fn improvise(&mut self, cx: &mut Context) -> Work {
        let rate = self.params.crossover_rates[usize::from(self.is_recovering)];
        if self.children == 0 && cx.rng.chance(rate) {
            self.children = if self.is_recovering { self.memory.size() } else { 1 };
        }
        let mut work = 0;
        if self.children > 0 {
            self.cross(&mut cx.rng);
            self.children -= 1;
        } else {
            work = self.improvise_by_note(&mut cx.rng);
            self.neighbours = self.params.neighbours;
        }
        if cx.rng.chance(interpolate(self.params.pitch_rates, self.progress)) {
            mutate(self.harmony, &mut cx.rng);
        }
        repair_order(cx, self.harmony);
        self.values = evaluate_and_offer(cx, self.harmony);
        work
    }

    /// The jobs between two cuts of one parent take the order that they have in the other.
    fn cross(&mut self, rng: &mut Rng) {
        self.roulette.rescale(&self.memory, &self.params.weights);
        let [first, second] = [(); 2].map(|()| self.memory.notes(self.roulette.select_parent(rng)));
        let [from, to] = two_cuts(first.len(), rng);
        let outside = |at| !(from..to).contains(&at);
        crossover(self.harmony, first, second, outside, &mut self.unplaced);
    }

    /// A recalled note is any member's job at that position that is not yet placed. Returns the
    /// number of clashes: members whose job was already placed.
    fn improvise_by_note(&mut self, rng: &mut Rng) -> Work {
        let (memory, mut clashes) = (&self.memory, 0);
        self.unplaced.reset(memory.notes(0));
        for (at, note) in self.harmony.iter_mut().enumerate() {
            let recalled = rng.chance(self.params.memory_rate).then(|| {
                let first = memory.random(rng);
                let members = (first..memory.len()).chain(0..first);
                members.map(|member| memory.notes(member)[at]).find(|&job| {
                    let is_free = self.unplaced.take(job);
                    clashes += Work::from(!is_free);
                    is_free
                })
            });
            *note = recalled.flatten().unwrap_or_else(|| self.unplaced.take_random(rng));
        }
        clashes
    }

    fn try_neighbour(&mut self, cx: &mut Context) {
        self.neighbour.copy_from_slice(self.harmony);
        mutate(self.neighbour, &mut cx.rng);
        repair_order(cx, self.neighbour);
        let values = evaluate_and_offer(cx, self.neighbour);
        if is_better(cx, &values, &self.values) {
            self.harmony.copy_from_slice(self.neighbour);
            self.values = values;
        }
        self.neighbours -= 1;
    }

    /// Updates the memory and the phase of the run, and returns the work.
    fn end_iteration(&mut self, cx: &mut Context) -> Work {
        self.roulette.rescale(&self.memory, &self.params.weights);
        let member = self.roulette.select_replaced(&mut cx.rng);
        if is_better(cx, &self.values, self.memory.values(member)) {
            self.memory.put(member, self.harmony, self.values);
        }
        let work = self.iteration_work() + self.insert_elite(cx);

        let recovers = !self.is_recovering && self.progress >= self.params.recovery_start;
        if recovers || self.stagnation >= self.params.elite_delay {
            self.is_recovering |= recovers;
            (self.regenerating, self.stagnation) = (self.params.regenerated, 0);
            self.next_member = self.memory.random(&mut cx.rng);
        }
        work
    }

    /// Random elite sequences replace members chosen by reverse roulette.
    fn insert_elite(&mut self, cx: &mut Context) -> Work {
        let (archive, mut work) = (&cx.archive, 0);
        for _ in (0..self.params.elite).filter(|_| archive.len() > 0) {
            let point = cx.rng.below(archive.len());
            let variant = cx.rng.below(archive.count(point));
            if let Some(notes) = archive.solutions(point).nth(variant) {
                let member = self.roulette.select_replaced(&mut cx.rng);
                self.memory.put(member, notes, *archive.values(point));
            }
            work += variant as Work;
        }
        work
    }

    fn iteration_work(&self) -> Work {
        40 + 12 * self.memory.size() as Work + self.params.elite as Work * self.memory.offer_work()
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
