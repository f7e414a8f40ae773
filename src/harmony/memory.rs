//! The harmony memory: a small population of solutions.

use super::{Note, Rng, Values, Weights};
use crate::arena::Arena;
use crate::persist::{Persist, Tape};
use crate::problem::Work;

pub(crate) struct Memory<'a> {
    notes: &'a mut [Note],
    values: &'a mut [Values],
    width: usize,
    len: usize,
}

impl<'a> Memory<'a> {
    /// Room for `size` harmonies of `width` notes.
    pub fn carve(arena: &mut Arena<'a>, size: usize, width: usize) -> Self {
        Self { values: arena.take(size), notes: arena.unset_table(size, width), width, len: 0 }
    }

    pub fn size(&self) -> usize {
        self.values.len()
    }

    pub fn len(&self) -> usize {
        self.len
    }

    pub fn is_full(&self) -> bool {
        self.len == self.size()
    }

    /// Forgets all but the first `len` members.
    pub fn truncate(&mut self, len: usize) {
        self.len = self.len.min(len);
    }

    #[inline]
    pub fn notes(&self, member: usize) -> &[Note] {
        &self.notes[member * self.width..][..self.width]
    }

    #[inline]
    pub fn values(&self, member: usize) -> &Values {
        &self.values[member]
    }

    pub fn random(&self, rng: &mut Rng) -> usize {
        rng.below(self.len)
    }

    /// The member with the least first value among `draws` random ones.
    pub fn tournament(&self, draws: usize, rng: &mut Rng) -> usize {
        let drawn = (0..draws).map(|_| self.random(rng));
        drawn.min_by_key(|&member| self.values[member][0]).unwrap_or(0)
    }

    /// Replaces `member`, or adds one if that is [`len`](Self::len).
    pub fn put(&mut self, member: usize, notes: &[Note], values: Values) {
        self.notes[member * self.width..][..self.width].copy_from_slice(notes);
        self.values[member] = values;
        self.len = self.len.max(member + 1);
    }

    pub fn contains(&self, notes: &[Note], values: &Values) -> bool {
        (0..self.len).any(|member| self.values[member] == *values && self.notes(member) == notes)
    }

    pub fn best(&self, aim: &Weights) -> usize {
        (0..self.len).min_by_key(|&member| aim.score(&self.values[member])).unwrap_or(0)
    }

    pub fn worst(&self, aim: &Weights) -> usize {
        (0..self.len).max_by_key(|&member| aim.score(&self.values[member])).unwrap_or(0)
    }

    /// The classic update: adds the harmony while there is room, and then lets it replace the worst
    /// member if it is better and new. Returns its place.
    pub fn offer(&mut self, aim: &Weights, notes: &[Note], values: Values) -> Option<usize> {
        let member = if self.is_full() { self.worst(aim) } else { self.len };
        if self.is_full()
            && (aim.score(&values) >= aim.score(&self.values[member])
                || self.contains(notes, &values))
        {
            return None;
        }
        self.put(member, notes, values);
        Some(member)
    }

    /// The work of one [`offer`](Self::offer).
    pub fn offer_work(&self) -> Work {
        (2 * self.size() + self.width / 8) as Work
    }
}

impl Persist for Memory<'_> {
    fn persist(&mut self, tape: &mut Tape) {
        self.len.persist(tape);
        tape.first(self.values, self.len);
        tape.first(self.notes, self.len.saturating_mul(self.width));
    }
}
