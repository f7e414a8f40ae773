//! The search behind the sequencer.
//!
//! ```text
//! ask:  apply one move to the current sequence, until the result has not been seen
//!       without a current sequence: cross the best member with a random one, and kick the child
//! tell: reward the move, and accept the sequence if it is no worse
//!       after long stagnation: offer the current sequence to the memory, and restart
//!       for a front, every so often: change the weights, and go on from their best point
//! ```

use bytemuck::{Pod, Zeroable};

use super::params::{HASHES, KICKS, TRIES};
use super::pitch::{MOVES, MoveSelection};
use crate::arena::Arena;
use crate::harmony::sequence::{Unplaced, crossover, identity, random_shift, two_places};
use crate::harmony::{Archive, Memory, Note, Rng, Values, Verdict, WeightSelection, Weights};
use crate::harmony::{hash, single};

/// In [`SeenSequence::move_index`]: the sequence was not made by one move.
const NO_MOVE: u32 = u32::MAX;

/// A sequence that was asked for or told. A newer one overwrites its slot in the table.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct SeenSequence {
    /// Never 0, which marks an empty slot.
    hash: u32,
    move_index: u32,
}

pub(super) struct Improviser<'a> {
    memory: Memory<'a>,
    current: &'a mut [Note],
    /// `None` while a restart is due.
    values: Option<Values>,
    weights: Weights,
    weight_selection: WeightSelection,
    move_selection: MoveSelection,
    /// Sequences told since the current one improved, the front changed, and the weights changed.
    since_improvement: u32,
    since_new_point: u32,
    since_reweight: u32,
    seen: &'a mut [SeenSequence],
    unplaced: Unplaced<'a>,
    rng: Rng,
}

impl<'a> Improviser<'a> {
    pub fn carve(jobs: usize, memory_size: usize, seed: u64, arena: &mut Arena<'a>) -> Self {
        let (per_pair, least, most) = HASHES;
        Self {
            memory: Memory::carve(arena, memory_size, jobs),
            current: arena.take(jobs),
            values: None,
            weights: Weights::FIRST,
            weight_selection: WeightSelection::default(),
            move_selection: MoveSelection::new(),
            since_improvement: 0,
            since_new_point: 0,
            since_reweight: 0,
            seen: arena.take((per_pair * jobs.min(most).pow(2)).clamp(least, most)),
            unplaced: Unplaced::carve(arena, jobs, jobs),
            rng: Rng::new(seed),
        }
    }

    pub fn improvise(&mut self, notes: &mut [Note]) {
        for attempt in 0..2 * TRIES {
            let mut move_index = NO_MOVE;
            if self.values.is_some() && attempt < TRIES {
                notes.copy_from_slice(self.current);
                move_index = self.move_selection.draw(&mut self.rng) as u32;
                MOVES[move_index as usize].apply(notes, &mut self.rng);
            } else {
                self.store_current();
                self.restart(notes, attempt % TRIES);
            }
            let (slot, hash) = self.slot_of(notes);
            if self.seen[slot].hash != hash {
                self.seen[slot] = SeenSequence { hash, move_index };
                return;
            }
        }
    }

    /// Makes a sequence to restart from, with one more random shift for each `attempt`.
    fn restart(&mut self, notes: &mut [Note], attempt: usize) {
        let (memory, rng) = (&self.memory, &mut self.rng);
        let mut shifts = attempt;
        if memory.len() == 0 {
            identity(notes);
        } else {
            let first = memory.notes(memory.best(&self.weights));
            let second = memory.notes(memory.random(rng));
            let (a, b) = two_places(notes.len(), rng);
            let kept = |at: usize| !(a.min(b)..=a.max(b)).contains(&at);
            crossover(notes, first, second, kept, &mut self.unplaced);
            shifts += KICKS;
        }
        (0..shifts).for_each(|_| random_shift(notes, rng));
    }

    pub fn learn(&mut self, notes: &[Note], values: Values, verdict: Verdict, archive: &Archive) {
        let (slot, hash) = self.slot_of(notes);
        let seen = self.seen[slot];
        self.seen[slot] = SeenSequence { hash, move_index: NO_MOVE };
        let is_front = !archive.is_lexicographic();
        let key = |values| if is_front { single(self.weights.score(&values)) } else { values };
        let (told, current) = (key(values), self.values.map(key));
        let (better, new) = (current.is_none_or(|current| told < current), verdict == Verdict::New);
        if seen.hash == hash && seen.move_index != NO_MOVE {
            let change = current.map_or(0, |current| current[0].abs_diff(told[0]));
            let gain = if better { change.max(1) } else { new.into() };
            self.move_selection.record(seen.move_index as usize, gain);
        }
        if better || current == Some(told) {
            self.accept(notes, values);
        }
        self.since_improvement = if better { 0 } else { self.since_improvement.saturating_add(1) };
        self.since_new_point = if new { 0 } else { self.since_new_point.saturating_add(1) };
        self.since_reweight = self.since_reweight.saturating_add(1);

        let jobs = notes.len() as u32;
        let stall_limit = jobs * jobs;
        if self.since_improvement > stall_limit {
            self.store_current();
            self.reweight(archive);
        } else if is_front && self.since_reweight > jobs && self.since_new_point <= stall_limit {
            self.reweight(archive);
            let point = self.weights.best_in(archive);
            self.accept(archive.notes(point), *archive.values(point));
        }
    }

    fn accept(&mut self, notes: &[Note], values: Values) {
        self.current.copy_from_slice(notes);
        self.values = Some(values);
    }

    /// Offers the current sequence to the memory.
    fn store_current(&mut self) {
        if let Some(values) = self.values.take() {
            self.memory.offer(&self.weights, self.current, values);
        }
    }

    fn reweight(&mut self, archive: &Archive) {
        self.weights = self.weight_selection.next(archive, &Values::default(), &mut self.rng);
        self.since_reweight = 0;
    }

    fn slot_of(&self, notes: &[Note]) -> (usize, u32) {
        let hash = hash(notes).max(1);
        let spread = u64::from(hash.wrapping_mul(0x9e37_79b1));
        (((spread * self.seen.len() as u64) >> 32) as usize, hash)
    }
}
