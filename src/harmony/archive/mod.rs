//! The Pareto archive: the best solutions found, which is what the host reads.
//!
//! Points are sorted by their values. Each owns a chain of slots: its solution, then equivalents.

mod crowding;
#[cfg(test)]
mod tests;

use bytemuck::{Pod, Zeroable};

use self::crowding::FrontPoint;
use super::store::Store;
use super::{Note, Values, covers, hash};
use crate::arena::Arena;
use crate::options::Options;
use crate::persist::{Persist, Tape, persist};
use crate::problem::{Cost, Work};

const END: u32 = u32::MAX;

impl FrontPoint {
    fn new(values: Values) -> Self {
        Self { values, first: END, last: END, count: 0, mark: 0 }
    }
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct ArchiveSlot {
    hash: u32,
    next: u32,
}
persist!(struct ArchiveSlot { hash, next });

/// What became of an offered solution.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Verdict {
    Refused,
    /// It is a further solution for a known point.
    Equivalent,
    /// It is a new point.
    New,
}

pub(crate) struct Archive<'a> {
    /// One more than the capacity, so that a newcomer competes with the others for its place.
    points: Store<'a, FrontPoint>,
    slots: Store<'a, ArchiveSlot>,
    notes: Store<'a, Note>,
    width: usize,
    objectives: usize,
    capacity: usize,
    per_point: u32,
    /// Whether the objectives are in strict order, or there is only one.
    lexicographic: bool,
    grows: bool,
    len: usize,
    /// Slots from here on have never been used. Freed ones are chained from `free`.
    used: usize,
    free: u32,
    /// The point that last refused a candidate, and is likely to refuse the next.
    last_coverer: usize,
    dropped: u64,
    changes: u64,
    work: Work,
}

impl<'a> Archive<'a> {
    /// Room for what the resolved `options` ask, with `width` notes a solution.
    pub fn carve(arena: &mut Arena<'a>, options: &Options, width: usize) -> Self {
        let (capacity, per_point) = (options.front_capacity as usize, options.equivalents + 1);
        let lexicographic = capacity == 1;
        let slots = capacity.saturating_mul(per_point as usize);
        Self {
            points: Store::Fixed(arena.unset_table(capacity + usize::from(!lexicographic), 1)),
            slots: Store::Fixed(arena.unset_table(slots, 1)),
            notes: Store::Fixed(arena.unset_table(slots, width)),
            width,
            objectives: options.objectives.len(),
            capacity,
            per_point,
            lexicographic,
            grows: false,
            len: 0,
            used: 0,
            free: END,
            last_coverer: 0,
            dropped: 0,
            changes: 0,
            work: 0,
        }
    }

    /// From now on a full archive moves to the heap instead of dropping a point.
    #[cfg(feature = "std")]
    pub fn allow_growth(&mut self) {
        self.grows = true;
    }

    #[cfg(feature = "std")]
    pub fn grows(&self) -> bool {
        self.grows
    }

    pub fn len(&self) -> usize {
        self.len
    }

    pub fn objectives(&self) -> usize {
        self.objectives
    }

    /// Whether it keeps one point, because there is one objective or they are in strict order.
    pub fn is_lexicographic(&self) -> bool {
        self.lexicographic
    }

    #[inline]
    pub fn values(&self, point: usize) -> &Values {
        &self.points[point].values
    }

    /// The first objective's best value; `Cost::MAX` while there is no solution.
    #[inline]
    pub fn best(&self) -> Cost {
        if self.len == 0 { Cost::MAX } else { self.points[0].values[0] }
    }

    /// The point's first solution.
    pub fn notes(&self, point: usize) -> &[Note] {
        self.slot_notes(self.points[point].first)
    }

    /// The point's solutions, in the order found.
    pub fn solutions(&self, point: usize) -> impl Iterator<Item = &[Note]> {
        self.chain(point).map(|slot| self.slot_notes(slot))
    }

    /// The number of the point's solutions.
    pub fn count(&self, point: usize) -> usize {
        self.points[point].count as usize
    }

    /// Whether a point has room for further solutions with the same values.
    pub fn keeps_equivalents(&self) -> bool {
        self.per_point > 1
    }

    pub fn lacks_equivalents(&self, point: usize) -> bool {
        self.points[point].count < self.per_point
    }

    /// A number for the search's own use, such as how far it has explored the point. It begins at 0.
    pub fn mark(&self, point: usize) -> u32 {
        self.points[point].mark
    }

    pub fn set_mark(&mut self, point: usize, mark: u32) {
        self.points[point].mark = mark;
    }

    /// How many non-dominated points were dropped for lack of room.
    pub fn dropped(&self) -> u64 {
        self.dropped
    }

    /// How many offers were accepted.
    pub fn changes(&self) -> u64 {
        self.changes
    }

    /// The least and the greatest value of each objective.
    pub fn extent(&self) -> (Values, Values) {
        crowding::extent(&self.points[..self.len])
    }

    /// The most work of one [`admits`](Self::admits) and one [`offer`](Self::offer).
    pub fn offer_work(&self) -> Work {
        let points = self.capacity.max(self.len) + 1;
        let crowding = if self.lexicographic || self.grows {
            0
        } else {
            crowding::work(points, self.objectives)
        };
        (4 * points + self.width + self.per_point as usize + 2) as Work + crowding
    }

    /// The work done since the last call. The solver adds it to each piece's.
    pub fn take_work(&mut self) -> Work {
        core::mem::take(&mut self.work)
    }

    /// Whether a solution with these values could be accepted. Ask before writing out its notes.
    #[inline]
    pub fn admits(&mut self, values: &Values) -> bool {
        self.coverer(values).is_none_or(|point| {
            self.points[point].values == *values && self.lacks_equivalents(point)
        })
    }

    pub fn offer(&mut self, values: Values, notes: &[Note]) -> Verdict {
        let verdict = match self.coverer(&values) {
            None => self.add_point(values, notes),
            Some(point) if self.points[point].values == values => self.add_equivalent(point, notes),
            Some(_) => Verdict::Refused,
        };
        self.changes += u64::from(verdict != Verdict::Refused);
        verdict
    }

    /// [`offer`](Self::offer) for one objective and no equivalents, which links no code for fronts.
    pub fn offer_best(&mut self, values: Values, notes: &[Note]) -> Verdict {
        if values[0] >= self.best() {
            return Verdict::Refused;
        }
        if self.len > 0 {
            self.work += 2;
            self.free_chain(&{ self.points[0] });
        }
        (self.points[0], self.len) = (FrontPoint::new(values), 1);
        self.append(0, notes);
        self.changes += 1;
        Verdict::New
    }

    /// A point that is at least as good as `values`.
    #[inline]
    fn coverer(&mut self, values: &Values) -> Option<usize> {
        let points = &self.points[..self.len];
        if self.lexicographic {
            return points.first().is_some_and(|best| best.values <= *values).then_some(0);
        }
        self.work += 1;
        if points
            .get(self.last_coverer)
            .is_some_and(|last_coverer| covers(&last_coverer.values, values))
        {
            return Some(self.last_coverer);
        }
        // Only a point that sorts no later can cover, and with two objectives only the last such.
        let end = place(points, values);
        let start = if self.objectives == 2 { end.saturating_sub(1) } else { 0 };
        let found = points[start..end].iter().rposition(|point| covers(&point.values, values));
        self.work += (end - start - found.unwrap_or(0)) as Work;
        self.last_coverer = start + found?;
        Some(self.last_coverer)
    }

    fn add_point(&mut self, values: Values, notes: &[Note]) -> Verdict {
        self.work += 2 * self.len as Work;
        let at = if self.lexicographic { 0 } else { place(&self.points[..self.len], &values) };
        let mut kept = at;
        for index in at..self.len {
            let point = self.points[index];
            if self.lexicographic || covers(&values, &point.values) {
                self.free_chain(&point);
            } else {
                self.points[kept] = point;
                kept += 1;
            }
        }
        self.points.copy_within(at..kept, at + 1);
        self.points[at] = FrontPoint::new(values);
        self.len = kept + 1;
        if self.len > self.capacity
            && !(self.grows && self.points.holds(self.len + 1, true) && self.has_slot())
        {
            self.work += crowding::work(self.len, self.objectives);
            let victim = crowding::least_useful(&self.points[..self.len], self.objectives);
            let point = self.points[victim];
            self.free_chain(&point);
            self.points.copy_within(victim + 1..self.len, victim);
            self.len -= 1;
            self.dropped += 1;
            if victim == at {
                return Verdict::Refused;
            }
            self.append(at - usize::from(victim < at), notes);
        } else {
            self.append(at, notes);
        }
        Verdict::New
    }

    fn add_equivalent(&mut self, point: usize, notes: &[Note]) -> Verdict {
        if !self.lacks_equivalents(point) {
            return Verdict::Refused;
        }
        self.work += Work::from(self.points[point].count) + self.width as Work / 2;
        let hash = hash(notes);
        let same =
            |slot: u32| self.slots[slot as usize].hash == hash && self.slot_notes(slot) == notes;
        if self.chain(point).any(same) || !self.has_slot() {
            return Verdict::Refused;
        }
        self.append(point, notes);
        Verdict::Equivalent
    }

    /// A fixed archive has a slot for all that it admits; a growing one may have to make one.
    fn has_slot(&mut self) -> bool {
        let slots = self.used + 1;
        self.free != END
            || (self.slots.holds(slots, self.grows)
                && self.notes.holds(slots * self.width, self.grows))
    }

    fn append(&mut self, point: usize, notes: &[Note]) {
        self.has_slot();
        self.work += self.width as Work / 2;
        let slot = if self.free == END { self.used as u32 } else { self.free };
        if self.free == END {
            self.used += 1;
        } else {
            self.free = self.slots[slot as usize].next;
        }
        let hash = if self.keeps_equivalents() { hash(notes) } else { 0 };
        self.slots[slot as usize] = ArchiveSlot { hash, next: END };
        self.notes[slot as usize * self.width..][..self.width].copy_from_slice(notes);
        let point = &mut self.points[point];
        match point.count {
            0 => point.first = slot,
            _ => self.slots[point.last as usize].next = slot,
        }
        point.last = slot;
        point.count += 1;
    }

    fn free_chain(&mut self, point: &FrontPoint) {
        if point.count > 0 {
            self.slots[point.last as usize].next = self.free;
            self.free = point.first;
        }
    }

    fn chain(&self, point: usize) -> impl Iterator<Item = u32> {
        let next = |&slot: &u32| Some(self.slots[slot as usize].next).filter(|&next| next != END);
        core::iter::successors(Some(self.points[point].first), next)
    }

    fn slot_notes(&self, slot: u32) -> &[Note] {
        &self.notes[slot as usize * self.width..][..self.width]
    }
}

/// The number of `points` that sort no later than `values`.
fn place(points: &[FrontPoint], values: &Values) -> usize {
    points.partition_point(|point| point.values <= *values)
}

impl Persist for Archive<'_> {
    fn persist(&mut self, tape: &mut Tape) {
        for number in [&mut self.len, &mut self.used, &mut self.last_coverer] {
            number.persist(tape);
        }
        self.free.persist(tape);
        self.dropped.persist(tape);
        self.changes.persist(tape);
        let notes = self.used.saturating_mul(self.width);
        let fits = tape.has_left(self.len.saturating_add(self.used).saturating_add(notes))
            && self
                .points
                .holds(self.len.saturating_add(usize::from(!self.lexicographic)), self.grows)
            && self.slots.holds(self.used, self.grows)
            && self.notes.holds(notes, self.grows);
        tape.require(fits);
        tape.first(&mut self.points, self.len);
        tape.first(&mut self.slots, self.used);
        tape.first(&mut self.notes, notes);
    }
}
