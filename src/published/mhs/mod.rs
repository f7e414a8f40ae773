//! The published modified harmony search for unrelated machines with setups and resources.
//!
//! A harmony has two parts: the jobs' priorities for the resources, and each machine's sequence.
//!
//! ```text
//! fill the memory at random
//! until the memory has rejected enough harmonies in a row
//!     set both rates by the saturation, the share of copies in memory
//!     at the recovery rate: cross pairs of good members           (large portion recovery)
//!     else:                 take each priority and each machine's sequence from a member,
//!                           or at random, and repair the whole
//!     at the pitch rate, move each job
//!     let each new harmony replace the worst member, if it is better
//! ```

mod lines;

use self::lines::{Lines, PLACES};
use super::encoding::{Encoding, Lists};
use crate::arena::Arena;
use crate::auto::parallel::{assign, machine_in};
use crate::harmony::sequence::{crossover, identity, two_places};
use crate::harmony::{Memory, Note, Rng, Values, WeightSelection, Weights};
use crate::options::{
    MEMORY_RATE, MEMORY_SIZE, ONE, Options, PITCH_RATE_MAX, PITCH_RATE_MIN, Setting,
};
use crate::persist::persist;
use crate::problem::{Kind, Work};
use crate::schedule::{Features, Instance};
use crate::search::{Built, Context, Search, Stop, Support, place};
use crate::sort::{sort_by_key, sort_work};

pub(crate) const SUPPORT: Support = Support::fronts(&[Kind::Parallel], Features::SHOP_FLOOR);

const SIZE: Setting = MEMORY_SIZE.with_default(10.0);
const REMEMBER: Setting = MEMORY_RATE.with_default(0.7);
const PITCH_LOW: Setting = PITCH_RATE_MIN.with_default(0.1);
const PITCH_HIGH: Setting = PITCH_RATE_MAX.with_default(0.3);
const RECOVERY_LOW: Setting =
    Setting::fraction(300, c"crossover-rate-min", 0.0, 1.0).with_default(0.1);
const RECOVERY_HIGH: Setting =
    Setting::fraction(301, c"crossover-rate-max", 0.0, 1.0).with_default(0.9);
const SATURATION_LOW: Setting =
    Setting::fraction(302, c"saturation-low", 0.0, 1.0).with_default(0.05);
const SATURATION_HIGH: Setting =
    Setting::fraction(303, c"saturation-high", 0.0, 1.0).with_default(0.95);
const REJECTIONS: Setting = Setting::whole(304, c"rejections", 1, u32::MAX).with_default(1000.0);
pub(crate) const SETTINGS: &[Setting] = &[
    SIZE,
    REMEMBER,
    PITCH_LOW,
    PITCH_HIGH,
    RECOVERY_LOW,
    RECOVERY_HIGH,
    SATURATION_LOW,
    SATURATION_HIGH,
    REJECTIONS,
];

/// The place of a job that no machine's line holds yet.
const MISSING: Note = PLACES;

/// The settings. Rates and saturations are in millionths, each pair low and high.
struct Tuning {
    memory_rate: u32,
    pitch_rates: [u32; 2],
    recovery_rates: [u32; 2],
    saturations: [u32; 2],
    rejections: u32,
}

struct Mhs<'a> {
    tuning: Tuning,
    memory: Memory<'a>,
    weight_selection: WeightSelection,
    /// The members that equal an earlier one.
    copies: usize,
    /// The harmonies rejected since memory last changed.
    rejected: u32,
    /// The recovery in hand: the children still to come, and the parents and cuts of the next.
    children: usize,
    parents: [usize; 2],
    cuts: [usize; 2],
    /// Scratch. A harmony is the priorities, then the jobs' machines, then their places there.
    trial: &'a mut [Note],
    /// The trial in the shared encoding.
    schedule: &'a mut [Note],
    lines: Lines<'a>,
    ranking: &'a mut [u16],
    lists: Lists<'a>,
}
persist!(struct Mhs<'_> { memory, weight_selection, copies, rejected, children, parents, cuts } skip { tuning, trial, schedule, lines, ranking, lists });

pub(crate) fn build<'a>(
    shop: &Instance<'a>,
    options: &Options,
    arena: &mut Arena<'a>,
) -> Built<'a> {
    let (size, width) = (options.get(&SIZE) as usize, shop.note_count() + shop.jobs);
    let pair = |low, high| [options.get(low), options.get(high)];
    let search = Mhs {
        tuning: Tuning {
            memory_rate: options.get(&REMEMBER),
            pitch_rates: pair(&PITCH_LOW, &PITCH_HIGH),
            recovery_rates: pair(&RECOVERY_LOW, &RECOVERY_HIGH),
            saturations: pair(&SATURATION_LOW, &SATURATION_HIGH),
            rejections: options.get(&REJECTIONS),
        },
        memory: Memory::carve(arena, size, width),
        weight_selection: WeightSelection::default(),
        copies: 0,
        rejected: 0,
        children: 0,
        parents: [0; 2],
        cuts: [0; 2],
        trial: arena.take(width),
        schedule: arena.take(shop.note_count()),
        lines: Lines::carve(shop.jobs, shop.machines, arena),
        ranking: arena.take(size),
        lists: Lists::carve(shop, arena),
    };
    place(search, arena)
}

impl Search for Mhs<'_> {
    fn advance(&mut self, cx: &mut Context) -> Work {
        let work = self.work(cx) + WeightSelection::work(&cx.archive);
        let aim = self.weight_selection.next(&cx.archive, &mut cx.rng);
        if core::mem::take(&mut cx.imported) {
            self.adopt(cx.archive.notes(aim.best_in(&cx.archive)), cx.shop.jobs);
        } else if !self.memory.is_full() {
            let (notes, places) = self.trial.split_at_mut(self.schedule.len());
            self.lists.random(cx, notes);
            places.fill_with(|| random_place(&mut cx.rng));
        } else {
            let (recovery_rate, pitch_rate) = self.rates();
            if self.children == 0 && cx.rng.chance(recovery_rate) {
                self.children = 2 * (self.memory.size() / 2).max(1);
            }
            if self.children > 0 {
                self.recover(cx, &aim);
            } else {
                self.improvise(cx);
            }
            self.adjust_pitch(cx, pitch_rate);
        }
        self.update(cx, &aim);
        work
    }

    fn piece_work(&self, cx: &Context) -> Work {
        self.work(cx) + 2 * cx.archive.offer_work() + 32
    }
}

impl Mhs<'_> {
    fn work(&self, cx: &Context) -> Work {
        self.lists.work(cx)
            + self.lines.work()
            + cx.shop.times.len() as Work
            + 3 * self.memory.offer_work()
            + sort_work(self.memory.size())
    }

    /// The rates of recovery (LPRR) and of pitch adjustment (PAR) at the present saturation.
    fn rates(&self) -> (u32, u32) {
        let Tuning { pitch_rates, recovery_rates, saturations, .. } = self.tuning;
        let others = (self.memory.size() - 1).max(1) as u64;
        let saturation = (self.copies as u64 * u64::from(ONE) / others) as u32;
        if saturation < saturations[0] {
            (recovery_rates[0], pitch_rates[0])
        } else if saturation < saturations[1] {
            (recovery_rates[1], pitch_rates[0])
        } else {
            (0, pitch_rates[1])
        }
    }

    /// Makes the trial a harmony that decodes to `schedule`.
    fn adopt(&mut self, schedule: &[Note], jobs: usize) {
        let (notes, places) = self.trial.split_at_mut(schedule.len());
        notes.copy_from_slice(schedule);
        for (at, &job) in schedule[..jobs].iter().enumerate() {
            places[usize::from(job)] = at as Note;
        }
    }

    /// Takes each priority, and each machine's line, from a random member with the probability
    /// `memory_rate` (HMCR), and else at random. The repair keeps the first copy of a job, and puts
    /// the jobs that are missing anywhere.
    fn improvise(&mut self, cx: &mut Context) {
        let (shop, rng, memory) = (&cx.shop, &mut cx.rng, &self.memory);
        let recall = |rng: &mut Rng| {
            rng.chance(self.tuning.memory_rate).then(|| memory.notes(memory.random(rng)))
        };
        let (notes, places) = self.trial.split_at_mut(shop.note_count());
        let mut unplaced = self.lists.unplaced(memory.notes(0));
        for (at, job) in notes[..shop.jobs].iter_mut().enumerate() {
            *job = match recall(rng) {
                Some(member) => unplaced.take_or_random(member[at], rng),
                None => unplaced.take_random(rng),
            };
        }
        places.fill(MISSING);
        for machine in 0..shop.machines {
            let member = recall(rng).map(|member| member.split_at(notes.len()));
            for (job, place) in missing(places) {
                *place = match member {
                    Some((notes, places)) if machine_in(shop, notes, job) == machine => places[job],
                    None if rng.below(shop.machines) == 0
                        && shop.allows(job, shop.modes(job).start + machine) =>
                    {
                        random_place(rng)
                    }
                    _ => continue,
                };
                assign(shop, notes, job, machine);
            }
        }
        for (job, place) in missing(places) {
            put_anywhere(shop, notes, job, place, rng);
        }
    }

    /// Large portion recovery: a child keeps one parent's priorities between two cuts, and all that
    /// parent's lines, and takes the other jobs in the other parent's order. Each pair of parents,
    /// from the better half of memory, has two children.
    fn recover(&mut self, cx: &mut Context, aim: &Weights) {
        let jobs = cx.shop.jobs;
        if self.children.is_multiple_of(2) {
            identity(self.ranking);
            sort_by_key(self.ranking, |member| aim.score(self.memory.values(member.into())));
            let (first, second) = two_places(self.ranking.len().div_ceil(2), &mut cx.rng);
            self.parents = [first, second].map(|rank| self.ranking[rank].into());
            let (from, to) = two_places(jobs + 1, &mut cx.rng);
            self.cuts = [from.min(to), from.max(to)];
        }
        self.children -= 1;
        self.parents.reverse();
        let [first, second] = self.parents.map(|member| self.memory.notes(member));
        let kept = |at| (self.cuts[0]..self.cuts[1]).contains(&at);
        self.trial.copy_from_slice(first);
        crossover(
            &mut self.trial[..jobs],
            first,
            &second[..jobs],
            kept,
            self.lists.unplaced(first),
        );
    }

    /// Each job, with the probability `rate`, moves to a neighbouring priority, or in the lines.
    fn adjust_pitch(&mut self, cx: &mut Context, rate: u32) {
        let (shop, rng) = (&cx.shop, &mut cx.rng);
        let (notes, places) = self.trial.split_at_mut(shop.note_count());
        for at in 0..shop.jobs {
            if !rng.chance(rate) {
                continue;
            }
            if rng.coin() {
                let job = notes[at].into();
                put_anywhere(shop, notes, job, &mut places[job], rng);
            } else {
                let to =
                    if rng.coin() { at.saturating_sub(1) } else { (at + 1).min(shop.jobs - 1) };
                notes.swap(at, to);
            }
        }
    }

    fn judge(&mut self, cx: &mut Context) -> Values {
        let (notes, places) = self.trial.split_at_mut(self.schedule.len());
        self.schedule.copy_from_slice(notes);
        let machine_of = |job: Note| machine_in(&cx.shop, notes, job.into());
        self.lines.decode(&notes[..places.len()], machine_of, places, self.schedule);
        self.lists.judge(cx, self.schedule)
    }

    /// The harmony replaces the worst member if it is better. Unlike in classic harmony search it
    /// may be a copy, which is what saturation measures.
    fn update(&mut self, cx: &mut Context, aim: &Weights) {
        let values = self.judge(cx);
        let memory = &mut self.memory;
        let member = if memory.is_full() { memory.worst(aim) } else { memory.len() };
        if memory.is_full() {
            if aim.score(&values) >= aim.score(memory.values(member)) {
                self.rejected = self.rejected.saturating_add(1);
                cx.ended = (self.rejected >= self.tuning.rejections).then_some(Stop::Converged);
                return;
            }
            let same = |other| {
                other != member
                    && memory.values(other) == memory.values(member)
                    && memory.notes(other) == memory.notes(member)
            };
            self.copies -= usize::from((0..memory.len()).any(same));
        }
        self.copies += usize::from(memory.contains(self.trial, &values));
        memory.put(member, self.trial, values);
        self.rejected = 0;
    }
}

/// The jobs that no line holds, each with its place.
fn missing(places: &mut [Note]) -> impl Iterator<Item = (usize, &mut Note)> {
    places.iter_mut().enumerate().filter(|(_, place)| **place == MISSING)
}

fn random_place(rng: &mut Rng) -> Note {
    rng.below(PLACES.into()) as Note
}

/// Gives `job` a random machine, and a random place in its line.
fn put_anywhere(shop: &Instance, notes: &mut [Note], job: usize, place: &mut Note, rng: &mut Rng) {
    assign(shop, notes, job, shop.random_choice(job, job, rng).into());
    *place = random_place(rng);
}
