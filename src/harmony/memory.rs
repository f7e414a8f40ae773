//! The harmony memory: a small population of solutions.

use super::{Note, Rng, Values, Weights};
use crate::arena::Arena;
use crate::persist::{Persist, Tape};
use crate::problem::{Cost, Work};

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

    #[inline(never)]
    pub fn score(&self, weights: &Weights, member: usize) -> Cost {
        weights.score(&self.values[member])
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

    pub fn best(&self, weights: &Weights) -> usize {
        (0..self.len).min_by_key(|&member| self.score(weights, member)).unwrap_or(0)
    }

    pub fn worst(&self, weights: &Weights) -> usize {
        (0..self.len).max_by_key(|&member| self.score(weights, member)).unwrap_or(0)
    }

    /// The published methods' update: adds the harmony while there is room, and then lets it replace
    /// the worst member if it is better and new. Returns its place.
    pub fn offer(&mut self, weights: &Weights, notes: &[Note], values: Values) -> Option<usize> {
        let member = if self.is_full() { self.worst(weights) } else { self.len };
        if self.is_full()
            && (weights.score(&values) >= self.score(weights, member)
                || self.contains(notes, &values))
        {
            return None;
        }
        self.put(member, notes, values);
        Some(member)
    }

    /// The driver's update, which keeps the members apart: the harmony replaces the member `near` it,
    /// if it is no worse. With none near, it joins a memory of fewer than `pool`, or competes with the
    /// worst. Returns its place, and whether it is better than what was there.
    pub fn insert(
        &mut self,
        weights: &Weights,
        notes: &[Note],
        values: &Values,
        pool: usize,
        near: Option<usize>,
    ) -> Option<(usize, bool)> {
        let rival = near.or_else(|| (self.len >= pool).then(|| self.worst(weights)));
        let (score, to_beat) =
            (weights.score(values), rival.map_or(Cost::MAX, |it| self.score(weights, it)));
        let place = Some(rival.unwrap_or(self.len)).filter(|_| score <= to_beat)?;
        self.put(place, notes, *values);
        Some((place, score < to_beat))
    }

    /// A member with these values.
    pub fn find(&self, values: &Values) -> Option<usize> {
        self.values[..self.len].iter().position(|member| member == values)
    }

    /// The work of an [`insert`](Self::insert) after which this many other members leave.
    pub fn insert_work(&self, near: usize) -> Work {
        (2 * self.size() + (near + 2) * (self.width / 16 + 4)) as Work
    }

    /// Drops `member`. The last one takes its place.
    pub fn swap_remove(&mut self, member: usize) {
        self.len -= 1;
        self.copy(self.len, member);
    }

    pub fn keep_only(&mut self, member: usize) {
        self.copy(member, 0);
        self.len = 1;
    }

    fn copy(&mut self, from: usize, to: usize) {
        self.values[to] = self.values[from];
        self.notes.copy_within(from * self.width..(from + 1) * self.width, to * self.width);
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
