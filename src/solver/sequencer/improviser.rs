//! The search behind the sequencer.
//!
//! One sequence is refined a move at a time, and a move that is no worse is kept. When moves have
//! long stopped paying, the sequence joins the memory, and the next is improvised from two members.
//! For a front, the aim turns every so often, and refining goes on from the point that suits it best.

use bytemuck::{Pod, Zeroable};

use super::SequencerOptions;
use super::pitch::{MOVES, Move, Odds};
use crate::arena::Arena;
use crate::harmony::sequence::{Unplaced, crossover, identity, two_places};
use crate::harmony::{Archive, Memory, Note, Rng, Values, Verdict, WeightSelection, Weights, hash};

/// The tries at a sequence that has not been asked for yet.
const TRIES: usize = 32;
/// In [`Asked::played`]: the sequence was not made by one move.
const NO_MOVE: u32 = u32::MAX;

/// A sequence that was asked for or told. A newer one takes its place in the table.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Asked {
    /// Never 0, which marks an empty place.
    hash: u32,
    played: u32,
}

pub(super) struct Improviser<'a> {
    memory: Memory<'a>,
    current: &'a mut [Note],
    /// `None` while a new beginning is wanted.
    values: Option<Values>,
    aim: Weights,
    weight_selection: WeightSelection,
    odds: Odds,
    /// Sequences told since the current one improved, the front changed, and the aim turned.
    stale: u32,
    barren: u32,
    aimed: u32,
    asked: &'a mut [Asked],
    left: &'a mut [u32],
    pool: &'a mut [Note],
    rng: Rng,
}

impl<'a> Improviser<'a> {
    pub fn carve(options: &SequencerOptions, arena: &mut Arena<'a>) -> Self {
        let jobs = options.jobs;
        Self {
            memory: Memory::carve(arena, options.memory_size, jobs),
            current: arena.take(jobs),
            values: None,
            aim: Weights::FIRST,
            weight_selection: WeightSelection::default(),
            odds: Odds::new(),
            stale: 0,
            barren: 0,
            aimed: 0,
            asked: arena.take((4 * jobs.min(64).pow(2)).clamp(256, 4096)),
            left: arena.take(jobs),
            pool: arena.take(jobs),
            rng: Rng::new(options.seed),
        }
    }

    pub fn improvise(&mut self, notes: &mut [Note]) {
        for attempt in 0..2 * TRIES {
            let mut played = NO_MOVE;
            if self.values.is_some() && attempt < TRIES {
                notes.copy_from_slice(self.current);
                played = self.odds.draw(&mut self.rng) as u32;
                MOVES[played as usize].apply(notes, &mut self.rng);
            } else {
                self.retire();
                self.begin(notes, attempt % TRIES);
            }
            let (place, hash) = self.place_of(notes);
            if self.asked[place].hash != hash {
                self.asked[place] = Asked { hash, played };
                return;
            }
        }
    }

    /// A new beginning, which strays further with each `attempt`.
    fn begin(&mut self, notes: &mut [Note], attempt: usize) {
        let (memory, rng) = (&self.memory, &mut self.rng);
        let mut shifts = attempt;
        if memory.len() == 0 {
            identity(notes);
        } else {
            let first = memory.notes(memory.best(&self.aim));
            let second = memory.notes(memory.random(rng));
            let (a, b) = two_places(notes.len(), rng);
            let kept = |at: usize| !(a.min(b)..=a.max(b)).contains(&at);
            crossover(notes, first, second, kept, Unplaced::new(first, self.left, self.pool));
            shifts += 2;
        }
        (0..shifts).for_each(|_| Move::Shift.apply(notes, rng));
    }

    pub fn learn(&mut self, notes: &[Note], values: Values, verdict: Verdict, archive: &Archive) {
        let (place, hash) = self.place_of(notes);
        let asked = core::mem::replace(&mut self.asked[place], Asked { hash, played: NO_MOVE });
        let rank = |values: &Values| {
            if archive.is_lexicographic() { *values } else { [self.aim.score(values), 0, 0, 0] }
        };
        let order = self.values.map(|current| rank(&values).cmp(&rank(&current)));
        let (better, new) = (order.is_none_or(|order| order.is_lt()), verdict == Verdict::New);
        if asked.hash == hash && asked.played != NO_MOVE {
            let change =
                self.values.map_or(0, |current| rank(&current)[0].abs_diff(rank(&values)[0]));
            let gain = if better { change.max(1) } else { new.into() };
            self.odds.record(asked.played as usize, gain);
        }
        if order.is_none_or(|order| order.is_le()) {
            self.take(notes, values);
        }
        self.stale = if better { 0 } else { self.stale.saturating_add(1) };
        self.barren = if new { 0 } else { self.barren.saturating_add(1) };
        self.aimed = self.aimed.saturating_add(1);

        let jobs = notes.len() as u32;
        let patience = jobs * jobs;
        if self.stale > patience {
            self.retire();
            self.turn(archive);
        } else if !archive.is_lexicographic() && self.aimed > jobs && self.barren <= patience {
            self.turn(archive);
            let point = self.aim.best_in(archive);
            self.take(archive.notes(point), *archive.values(point));
        }
    }

    fn take(&mut self, notes: &[Note], values: Values) {
        self.current.copy_from_slice(notes);
        self.values = Some(values);
    }

    /// Hands the current sequence to the memory.
    fn retire(&mut self) {
        if let Some(values) = self.values.take() {
            self.memory.offer(&self.aim, self.current, values);
        }
    }

    fn turn(&mut self, archive: &Archive) {
        self.aim = self.weight_selection.next(archive, &mut self.rng);
        self.aimed = 0;
    }

    fn place_of(&self, notes: &[Note]) -> (usize, u32) {
        let hash = hash(notes).max(1);
        let spread = u64::from(hash.wrapping_mul(0x9e37_79b1));
        (((spread * self.asked.len() as u64) >> 32) as usize, hash)
    }
}
