//! The ensemble-population harmony search of Matejcik and Davendra (2015).
//!
//! ```text
//! fill four populations at random; they never exchange a member
//! for each in turn, while the pitch rate rises linearly and the bandwidth falls exponentially
//!     at the memory rate (HMCR): copy a random member, and at the pitch rate (PAR)
//!                                apply as many random moves as the bandwidth (BW)
//!     else:                      draw a random harmony
//!     let it replace the population's worst member, if it is better
//! ```

use core::ffi::CStr;

use super::encoding::evaluate_and_offer;
use super::run_length::{RunLength, interpolate};
use crate::arena::Arena;
use crate::harmony::sequence::{shift, two_places};
use crate::harmony::{Memory, Note, Weights};
use crate::options::{IMPROVISATIONS, ONE, Options, Setting};
use crate::persist::persist;
use crate::problem::{JobId, Kind, Work};
use crate::schedule::{Feature, Features, Instance};
use crate::search::{Built, Context, Search, Support, place};

pub(crate) const SUPPORT: Support = Support::makespan(&[Kind::JobShop], Features::SHOP_FLOOR);

const POPULATIONS: usize = 4;
/// For each population (NI).
const USUAL_IMPROVISATIONS: u32 = 50_000;

/// The settings of one population, with its row of the paper's table 1 as their defaults.
const fn row(key: u32, names: [&'static CStr; 6], defaults: [f64; 6]) -> [Setting; 6] {
    [
        Setting::whole(key, names[0], 1, 10_000).with_default(defaults[0]),
        Setting::fraction(key + 1, names[1], 0.0, 1.0).with_default(defaults[1]),
        Setting::fraction(key + 2, names[2], 0.0, 1.0).with_default(defaults[2]),
        Setting::fraction(key + 3, names[3], 0.0, 1.0).with_default(defaults[3]),
        Setting::whole(key + 4, names[4], 1, 10_000).with_default(defaults[4]),
        Setting::fraction(key + 5, names[5], 0.0, 100.0).with_default(defaults[5]),
    ]
}

#[rustfmt::skip]
const TABLE: [[Setting; 6]; POPULATIONS] = [
    row(410, [c"memory-size-1", c"memory-rate-1", c"pitch-rate-min-1", c"pitch-rate-max-1", c"bandwidth-min-1", c"bandwidth-max-1"],
        [13.0, 0.42, 0.4, 0.8, 1.0, 2.0]),
    row(420, [c"memory-size-2", c"memory-rate-2", c"pitch-rate-min-2", c"pitch-rate-max-2", c"bandwidth-min-2", c"bandwidth-max-2"],
        [14.0, 0.75, 0.5, 0.99, 2.0, 3.0]),
    row(430, [c"memory-size-3", c"memory-rate-3", c"pitch-rate-min-3", c"pitch-rate-max-3", c"bandwidth-min-3", c"bandwidth-max-3"],
        [3.0, 0.99, 0.1, 0.6, 5.0, 4.0]),
    row(440, [c"memory-size-4", c"memory-rate-4", c"pitch-rate-min-4", c"pitch-rate-max-4", c"bandwidth-min-4", c"bandwidth-max-4"],
        [7.0, 0.147, 0.3, 0.7, 1.0, 2.0]),
];

pub(crate) const SETTINGS: &[Setting] = &{
    let mut all = [IMPROVISATIONS; 1 + 6 * POPULATIONS];
    all.split_at_mut(1).1.copy_from_slice(TABLE.as_flattened());
    all
};

/// Logarithms are in 65,536ths.
const LOG_BITS: u32 = 16;
/// A piece makes as many moves as fit in this much work, and at least one.
const MOVE_BUDGET: Work = 4096;

struct Subpopulation<'a> {
    memory: Memory<'a>,
    memory_rate: u32,
    /// At the start of a run and at its end.
    pitch_rate: [u32; 2],
    /// The same for the bandwidth's binary logarithm.
    log_bandwidth: [u32; 2],
}
persist!(struct Subpopulation<'_> { memory } skip { memory_rate, pitch_rate, log_bandwidth });

struct Ephs<'a> {
    populations: [Subpopulation<'a>; POPULATIONS],
    trial: &'a mut [Note],
    /// The moves that are still to be applied to `trial`.
    moves: u32,
    /// The population whose turn it is.
    turn: usize,
    run: RunLength,
}
persist!(struct Ephs<'_> { populations, trial, moves, turn, run });

pub(crate) fn build<'a>(shop: &Instance, options: &Options, arena: &mut Arena<'a>) -> Built<'a> {
    let populations = core::array::from_fn(|number| {
        let [size, memory_rate, first_rate, last_rate, narrowest, widest] =
            TABLE[number].each_ref().map(|setting| options.get(setting));
        let widest = (u64::from(widest) * shop.order_length() as u64 / u64::from(ONE)) as u32;
        Subpopulation {
            memory: Memory::carve(arena, size as usize, shop.note_count()),
            memory_rate,
            pitch_rate: [first_rate, last_rate],
            log_bandwidth: [widest.max(narrowest), narrowest].map(log2),
        }
    });
    let (trial, run) =
        (arena.take(shop.note_count()), RunLength::of(options, USUAL_IMPROVISATIONS));
    place(Ephs { populations, trial, moves: 0, turn: 0, run }, arena)
}

impl Search for Ephs<'_> {
    fn advance(&mut self, cx: &mut Context) -> Work {
        let mut work = if self.moves == 0 { self.improvise(cx) } else { 0 };
        let moves = self.moves.min((MOVE_BUDGET / self.move_work()).max(1) as u32);
        (0..moves).for_each(|_| self.perturb(cx));
        self.moves -= moves;
        if self.moves == 0 {
            work += self.update_memory(cx);
        }
        work + self.move_work() * Work::from(moves)
    }

    fn piece_work(&self, cx: &Context) -> Work {
        let memories = self.populations.iter().map(|population| population.memory.offer_work());
        let update = cx.evaluation_work() + memories.max().unwrap_or(0) + cx.archive.offer_work();
        2 * self.trial.len() as Work + MOVE_BUDGET.max(self.move_work()) + update
    }
}

impl Ephs<'_> {
    fn move_work(&self) -> Work {
        8 + self.trial.len() as Work / 256
    }

    fn improvise(&mut self, cx: &mut Context) -> Work {
        let population @ Subpopulation { memory, .. } = &self.populations[self.turn];
        if core::mem::take(&mut cx.imported) {
            self.trial.copy_from_slice(cx.archive.notes(0));
        } else if memory.is_full() && cx.rng.chance(population.memory_rate) {
            self.trial.copy_from_slice(memory.notes(memory.random(&mut cx.rng)));
            let progress = self.run.progress(cx);
            if cx.rng.chance(interpolate(population.pitch_rate, progress)) {
                self.moves = exp2(interpolate(population.log_bandwidth, progress));
            }
        } else {
            cx.shop.fill_random(self.trial, &mut cx.rng);
            return 2 * self.trial.len() as Work;
        }
        self.trial.len() as Work / 8
    }

    /// Shifts a job in the order. In a flexible shop, half of the moves redraw a mode instead.
    fn perturb(&mut self, cx: &mut Context) {
        let (shop, rng) = (&cx.shop, &mut cx.rng);
        let (first, second) = two_places(shop.order_length(), rng);
        if shop.has(Feature::Modes) && rng.coin() {
            let job = JobId(self.trial[first]);
            let operations = shop.operations_of(job);
            let operation = operations.at(rng.below(operations.len()));
            shop.set_mode(self.trial, operation, shop.random_mode(job, operation, rng));
        } else {
            shift(self.trial, first, second);
        }
    }

    fn update_memory(&mut self, cx: &mut Context) -> Work {
        let values = evaluate_and_offer(cx, self.trial);
        let memory = &mut self.populations[self.turn].memory;
        let work = cx.evaluation_work() + memory.offer_work();
        if !memory.is_full() {
            memory.put(memory.len(), self.trial, values);
            self.turn = (self.turn + usize::from(memory.is_full())) % POPULATIONS;
            return work;
        }
        let worst = memory.worst(&Weights::FIRST);
        if values < *memory.values(worst) {
            memory.put(worst, self.trial, values);
        }
        self.turn = (self.turn + 1) % POPULATIONS;
        if self.turn == 0 {
            self.run.count();
        }
        work
    }
}

/// The binary logarithm of a positive number: the least that [`exp2`] takes back to it.
fn log2(number: u32) -> u32 {
    let bits = (0..LOG_BITS + 5).rev().map(|bit| 1 << bit);
    bits.fold(0, |log, bit| if exp2(log + bit - 1) < number { log + bit } else { log })
}

/// Two to the power `log`, rounded down.
fn exp2(log: u32) -> u32 {
    // 2^x is within 0.3% of 1 + x − 0.3431 x (1 − x).
    let (one, x) = (1 << LOG_BITS, u64::from(log) % (1 << LOG_BITS));
    let power = one + x - ((x * (one - x) * 22_488) >> (2 * LOG_BITS));
    (power << (log >> LOG_BITS) >> LOG_BITS) as u32
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_bandwidth_keeps_its_ends_and_passes_their_geometric_mean_halfway() {
        for bandwidth in [1, 2, 5, 72, 400, 8000] {
            assert_eq!(exp2(log2(bandwidth)), bandwidth);
        }
        assert!((198..=201).contains(&exp2((log2(8000) + log2(5)) / 2)));
    }
}
