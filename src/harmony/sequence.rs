//! Operators on sequences of notes.

use super::{Note, Rng};
use crate::arena::Arena;

/// Fills `order` with 0, 1, 2, …
pub(crate) fn identity(order: &mut [Note]) {
    order.iter_mut().enumerate().for_each(|(at, note)| *note = at as Note);
}

/// Moves the note at `from` so that it stands at `to`.
#[inline]
pub(crate) fn shift<T: Copy>(order: &mut [T], from: usize, to: usize) {
    let note = order[from];
    if from < to {
        order.copy_within(from + 1..=to, from);
    } else {
        order.copy_within(to..from, to + 1);
    }
    order[to] = note;
}

/// Two different places in `0..length`, or 0 twice if there is only one.
pub(crate) fn two_places(length: usize, rng: &mut Rng) -> (usize, usize) {
    let first = rng.below(length);
    let second = rng.below(length - 1);
    (first, second + usize::from(second >= first && length > 1))
}

/// The start and the end of a random non-empty block of a sequence of that `length`.
pub(crate) fn two_cuts(length: usize, rng: &mut Rng) -> [usize; 2] {
    let (a, b) = two_places(length + 1, rng);
    [a.min(b), a.max(b)]
}

/// Moves a random note to another random place.
pub(crate) fn random_shift(order: &mut [Note], rng: &mut Rng) {
    let (from, to) = two_places(order.len(), rng);
    shift(order, from, to);
}

/// The jobs that a sequence under construction still lacks, each as often as it must appear.
///
/// It is scratch: each use begins with [`reset`](Self::reset), and ends within the piece of work.
pub(crate) struct Unplaced<'a> {
    /// How often each job must still be placed.
    left: &'a mut [u32],
    /// The jobs of a whole sequence, from which random ones are drawn.
    pool: &'a mut [Note],
    undrawn: usize,
}

impl<'a> Unplaced<'a> {
    /// For orders of `length` notes.
    pub fn carve(arena: &mut Arena<'a>, jobs: usize, length: usize) -> Self {
        Self { left: arena.take(jobs), pool: arena.take(length), undrawn: 0 }
    }

    /// Begins with all the jobs of the order that `model` starts with.
    pub fn reset(&mut self, model: &[Note]) {
        self.undrawn = self.pool.len();
        self.pool.copy_from_slice(&model[..self.undrawn]);
        self.left.fill(0);
        self.pool.iter().for_each(|&job| self.left[usize::from(job)] += 1);
    }

    /// Places `job` if it is still lacking.
    #[inline]
    pub fn take(&mut self, job: Note) -> bool {
        let left = &mut self.left[usize::from(job)];
        let lacking = *left > 0;
        *left -= u32::from(lacking);
        lacking
    }

    /// Places a random job. One must be lacking. A whole sequence costs linear time.
    pub fn take_random(&mut self, rng: &mut Rng) -> Note {
        loop {
            let at = rng.below(self.undrawn);
            let job = self.pool[at];
            self.undrawn -= 1;
            self.pool[at] = self.pool[self.undrawn];
            if self.take(job) {
                return job;
            }
        }
    }

    /// Places `job` if it is still lacking, and a random job if not.
    pub fn take_or_random(&mut self, job: Note, rng: &mut Rng) -> Note {
        if self.take(job) { job } else { self.take_random(rng) }
    }
}

/// Two-point order crossover: `child` keeps `first[kept]` in place, and takes its other jobs in
/// the order of `second`.
pub(crate) fn crossover(
    child: &mut [Note],
    first: &[Note],
    second: &[Note],
    kept: impl Fn(usize) -> bool,
    unplaced: &mut Unplaced,
) {
    unplaced.reset(first);
    for at in (0..child.len()).filter(|&at| kept(at)) {
        child[at] = first[at];
        unplaced.take(first[at]);
    }
    let rest = second.iter().filter(|&&job| unplaced.take(job));
    (0..child.len()).filter(|&at| !kept(at)).zip(rest).for_each(|(at, &job)| child[at] = job);
}
