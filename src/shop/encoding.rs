//! How a schedule is written as notes.
//!
//! First comes a *list* of jobs. In a flow, no-wait or parallel shop each job appears once; in a
//! job shop its k-th appearance stands for its k-th operation. Each machine does its operations in
//! the list's order, so every list is a schedule, unless it is a sequence that contradicts what has
//! begun. Where operations have several modes, a *choice* for each operation follows: the mode's
//! place among the operation's modes. That of an operation that has begun is not read.

use super::{Shop, lot};
use crate::Kind;
use crate::harmony::{Note, Rng};

impl Shop<'_> {
    pub fn list_length(&self) -> usize {
        if self.is(Kind::JobShop) { self.operation_count() } else { self.jobs }
    }

    pub fn choice_count(&self) -> usize {
        if self.rules.choices { self.operation_count() } else { 0 }
    }

    /// The notes of one solution, of any kind.
    pub fn note_count(&self) -> usize {
        if self.is(Kind::LotSizing) {
            lot::note_count(self)
        } else {
            self.list_length() + self.choice_count()
        }
    }

    /// The mode that `choices` picks for `operation`.
    #[inline]
    pub fn chosen_mode(&self, choices: &[Note], operation: usize) -> usize {
        self.modes(operation).start
            + choices.get(operation).map_or(0, |&choice| usize::from(choice))
    }

    /// Writes the jobs one after another in their listed order.
    pub fn fill_list(&self, list: &mut [Note]) {
        for job in 0..self.jobs {
            let places = if self.is(Kind::JobShop) { self.operations(job) } else { job..job + 1 };
            list[places].fill(job as Note);
        }
    }

    /// Writes a list of what has begun and then the notes `open`, and returns the choices behind it.
    pub fn fill_begun<'n>(
        &self,
        notes: &'n mut [Note],
        open: &mut dyn Iterator<Item = Note>,
    ) -> &'n mut [Note] {
        let (list, choices) = notes.split_at_mut(self.list_length());
        let mut length = 0;
        for job in (0..self.jobs).filter(|_| self.rules.started) {
            for _ in self.operations(job).filter(|&operation| self.fact(operation).is_some()) {
                list[length] = job as Note;
                length += 1;
            }
        }
        list[length..].iter_mut().zip(open).for_each(|(note, job)| *note = job);
        choices
    }

    /// A random choice among those allowed for `operation` of `job`.
    pub fn random_choice(&self, job: usize, operation: usize, rng: &mut Rng) -> Note {
        let modes = self.modes(operation);
        let first = modes.start + rng.below(modes.len());
        if self.allows(job, first) {
            return (first - modes.start) as Note;
        }
        let mut allowed = modes.clone().filter(|&mode| self.allows(job, mode));
        let pick = rng.below(allowed.clone().count());
        allowed.nth(pick).map_or(0, |mode| (mode - modes.start) as Note)
    }

    /// Writes a random schedule.
    pub fn fill_random(&self, notes: &mut [Note], rng: &mut Rng) {
        let (list, choices) = notes.split_at_mut(self.list_length());
        self.fill_list(list);
        rng.shuffle(list);
        if self.is_sequence() {
            self.put_begun_first(list);
        }
        for job in (0..self.jobs).filter(|_| self.rules.choices) {
            for operation in self.operations(job) {
                choices[operation] = self.random_choice(job, operation, rng);
            }
        }
    }
}
