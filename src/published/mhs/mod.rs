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

mod params;
mod sequences;

use self::params::MhsParams;
use self::sequences::{KEYS, SequenceMerge};
use super::encoding::{evaluate_and_offer, harmony_work};
use crate::arena::Arena;
use crate::harmony::sequence::{Unplaced, crossover, identity, two_cuts, two_places};
use crate::harmony::{Memory, Note, Rng, WeightSelection, Weights};
use crate::options::Options;
use crate::persist::persist;
use crate::problem::{JobId, Kind, Work};
use crate::schedule::{Features, Instance};
use crate::search::{Built, Context, Search, Stop, Support, place};
use crate::sort::{sort_by_key, sort_work};

pub(crate) const SUPPORT: Support = Support::fronts(&[Kind::Parallel], Features::SHOP_FLOOR);
pub(crate) use params::SETTINGS;

/// The key of a job that is in no machine's sequence yet.
const MISSING: Note = KEYS;

struct ParallelMhs<'a> {
    params: MhsParams,
    memory: Memory<'a>,
    weight_selection: WeightSelection,
    /// The members that equal an earlier one.
    copies: usize,
    /// The harmonies rejected since the memory last changed.
    rejected: u32,
    /// The recovery in progress: the children still to come, and the parents and cuts of the next.
    children: usize,
    parents: [usize; 2],
    cuts: [usize; 2],
    /// Scratch. A harmony is the priorities, then the jobs' machines, then their keys there.
    trial: &'a mut [Note],
    /// The trial in the shared encoding.
    solution: &'a mut [Note],
    merge: SequenceMerge<'a>,
    ranking: &'a mut [u16],
    unplaced: Unplaced<'a>,
}
persist!(struct ParallelMhs<'_> { memory, weight_selection, copies, rejected, children, parents, cuts } skip { params, trial, solution, merge, ranking, unplaced });

pub(crate) fn build<'a>(shop: &Instance, options: &Options, arena: &mut Arena<'a>) -> Built<'a> {
    let params = MhsParams::of(options);
    let (size, width) = (params.memory_size, shop.note_count() + shop.jobs);
    let search = ParallelMhs {
        params,
        memory: Memory::carve(arena, size, width),
        weight_selection: WeightSelection::default(),
        copies: 0,
        rejected: 0,
        children: 0,
        parents: [0; 2],
        cuts: [0; 2],
        trial: arena.take(width),
        solution: arena.take(shop.note_count()),
        merge: SequenceMerge::carve(shop.jobs, shop.machines, arena),
        ranking: arena.take(size),
        unplaced: Unplaced::carve(arena, shop.jobs, shop.jobs),
    };
    place(search, arena)
}

impl Search for ParallelMhs<'_> {
    fn advance(&mut self, cx: &mut Context) -> Work {
        let work = self.work(cx) + WeightSelection::work(&cx.archive);
        let weights = self.weight_selection.next(&cx.archive, &Default::default(), &mut cx.rng);
        if core::mem::take(&mut cx.imported) {
            self.import(cx.archive.notes(weights.best_in(&cx.archive)), cx.shop.jobs);
        } else if !self.memory.is_full() {
            let (notes, keys) = self.trial.split_at_mut(self.solution.len());
            cx.shop.fill_random(notes, &mut cx.rng);
            keys.fill_with(|| random_key(&mut cx.rng));
        } else {
            let (recovery_rate, pitch_rate) = self.params.rates(self.copies);
            if self.children == 0 && cx.rng.chance(recovery_rate) {
                self.children = 2 * (self.memory.size() / 2).max(1);
            }
            if self.children > 0 {
                self.recover(cx, &weights);
            } else {
                self.improvise(cx);
            }
            self.adjust_pitch(cx, pitch_rate);
        }
        self.update(cx, &weights);
        work
    }

    fn piece_work(&self, cx: &Context) -> Work {
        // A second offer's work and 32 cover choosing the weights, however full the archive is.
        self.work(cx) + 2 * cx.archive.offer_work() + 32
    }
}

impl ParallelMhs<'_> {
    fn work(&self, cx: &Context) -> Work {
        harmony_work(cx)
            + self.merge.work()
            + cx.shop.times.len() as Work
            + 3 * self.memory.offer_work()
            + sort_work(self.memory.size())
    }

    /// Makes the trial a harmony that decodes to `solution`.
    fn import(&mut self, solution: &[Note], jobs: usize) {
        let (notes, keys) = self.trial.split_at_mut(solution.len());
        notes.copy_from_slice(solution);
        for (at, &job) in solution[..jobs].iter().enumerate() {
            keys[JobId(job)] = at as Note;
        }
    }

    /// Recalls each priority and each machine's sequence at the memory rate (HMCR). The repair
    /// keeps the first copy of a job, and inserts the missing jobs at random.
    fn improvise(&mut self, cx: &mut Context) {
        let (shop, rng, memory) = (&cx.shop, &mut cx.rng, &self.memory);
        let recall = |rng: &mut Rng| {
            rng.chance(self.params.memory_rate).then(|| memory.notes(memory.random(rng)))
        };
        let (notes, keys) = self.trial.split_at_mut(shop.note_count());
        self.unplaced.reset(memory.notes(0));
        for (at, job) in notes[..shop.jobs].iter_mut().enumerate() {
            *job = match recall(rng) {
                Some(member) => self.unplaced.take_or_random(member[at], rng),
                None => self.unplaced.take_random(rng),
            };
        }
        keys.fill(MISSING);
        for machine in shop.machine_ids() {
            let member = recall(rng).map(|member| member.split_at(notes.len()));
            let can_run = |job| shop.can_run(job, shop.table_mode(job, machine));
            for (job, key) in missing(keys) {
                *key = match member {
                    Some((notes, keys)) if shop.machine_in(notes, job) == machine => keys[job],
                    None if rng.below(shop.machines) == 0 && can_run(job) => random_key(rng),
                    _ => continue,
                };
                shop.assign(notes, job, machine);
            }
        }
        missing(keys).for_each(|(job, key)| *key = insert_at_random(shop, notes, job, rng));
    }

    /// Large portion recovery: a child keeps one parent's priorities between two cuts, and all that
    /// parent's machine sequences, and takes the other jobs in the other parent's order. Each pair
    /// of parents, from the better half of memory, has two children.
    fn recover(&mut self, cx: &mut Context, weights: &Weights) {
        let jobs = cx.shop.jobs;
        if self.children.is_multiple_of(2) {
            identity(self.ranking);
            sort_by_key(self.ranking, |member| weights.score(self.memory.values(member.into())));
            let (first, second) = two_places(self.ranking.len().div_ceil(2), &mut cx.rng);
            self.parents = [first, second].map(|rank| self.ranking[rank].into());
            self.cuts = two_cuts(jobs, &mut cx.rng);
        }
        self.children -= 1;
        self.parents.reverse();
        let [first, second] = self.parents.map(|member| self.memory.notes(member));
        let kept = |at| (self.cuts[0]..self.cuts[1]).contains(&at);
        self.trial.copy_from_slice(first);
        crossover(&mut self.trial[..jobs], first, &second[..jobs], kept, &mut self.unplaced);
    }

    /// At `rate`, each job moves to a random machine and position, or to a neighbouring priority.
    fn adjust_pitch(&mut self, cx: &mut Context, rate: u32) {
        let (shop, rng) = (&cx.shop, &mut cx.rng);
        let (notes, keys) = self.trial.split_at_mut(shop.note_count());
        for at in 0..shop.jobs {
            if !rng.chance(rate) {
                continue;
            }
            if rng.coin() {
                let job = JobId(notes[at]);
                keys[job] = insert_at_random(shop, notes, job, rng);
            } else {
                let to = if rng.coin() { at.saturating_sub(1) } else { at + 1 };
                notes.swap(at, to.min(shop.jobs - 1));
            }
        }
    }

    /// Decodes and evaluates the trial, which replaces the worst member if it is better. Unlike in
    /// classic harmony search it may be a copy, which is what saturation measures.
    fn update(&mut self, cx: &mut Context, weights: &Weights) {
        let (notes, keys) = self.trial.split_at_mut(self.solution.len());
        self.solution.copy_from_slice(notes);
        let machine_of = |job| cx.shop.machine_in(notes, job);
        self.merge.run(&notes[..keys.len()], machine_of, keys, self.solution);
        let values = evaluate_and_offer(cx, self.solution);
        let memory = &mut self.memory;
        let member = if memory.is_full() { memory.worst(weights) } else { memory.len() };
        if memory.is_full() {
            if weights.score(&values) >= weights.score(memory.values(member)) {
                self.rejected = self.rejected.saturating_add(1);
                cx.ended = (self.rejected >= self.params.rejections).then_some(Stop::Converged);
                return;
            }
            let entry = |member| (memory.values(member), memory.notes(member));
            let same = |other| other != member && entry(other) == entry(member);
            self.copies -= usize::from((0..memory.len()).any(same));
        }
        self.copies += usize::from(memory.contains(self.trial, &values));
        memory.put(member, self.trial, values);
        self.rejected = 0;
    }
}

/// The jobs that are in no machine's sequence, each with its key.
fn missing(keys: &mut [Note]) -> impl Iterator<Item = (JobId, &mut Note)> {
    (0..).map(JobId::new).zip(keys).filter(|(_, key)| **key == MISSING)
}

fn random_key(rng: &mut Rng) -> Note {
    rng.below(KEYS.into()) as Note
}

/// Assigns `job` to a random machine, and returns a random key in its sequence.
fn insert_at_random(shop: &Instance, notes: &mut [Note], job: JobId, rng: &mut Rng) -> Note {
    let operation = shop.operations_of(job).at(0);
    shop.set_mode(notes, operation, shop.random_mode(job, operation, rng));
    random_key(rng)
}
