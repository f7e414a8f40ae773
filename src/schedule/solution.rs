//! How a schedule is written as notes.
//!
//! First comes a *list* of jobs. In a flow, no-wait or parallel shop each job appears once; in a
//! job shop its k-th appearance stands for its k-th operation. Each machine does its operations in
//! the list's order, so every list is a schedule, unless it is a sequence that contradicts what has
//! begun. Where operations have several modes, a *choice* for each operation follows: the mode's
//! place among the operation's modes. That of an operation that has begun is not read.

use super::{Instance, lots};
use crate::harmony::{Note, Rng};
use crate::problem::{JobId, Kind, MachineId, ModeId, OperationId};
use crate::schedule::Feature;

impl Instance<'_> {
    pub fn order_length(&self) -> usize {
        if self.is(Kind::JobShop) { self.operation_count() } else { self.jobs }
    }

    pub fn choice_count(&self) -> usize {
        if self.has(Feature::Modes) { self.operation_count() } else { 0 }
    }

    /// The notes of one solution, of any kind.
    pub fn note_count(&self) -> usize {
        if self.is(Kind::LotSizing) {
            lots::note_count(self)
        } else {
            self.order_length() + self.choice_count()
        }
    }

    /// The mode that `choices` picks for `operation`.
    #[inline]
    pub fn chosen_mode(&self, choices: &[Note], operation: usize) -> usize {
        self.modes(operation).start
            + choices.get(operation).map_or(0, |&choice| usize::from(choice))
    }

    /// The mode that a whole solution gives to `operation`.
    #[inline]
    pub fn mode_in(&self, notes: &[Note], operation: OperationId) -> ModeId {
        let choice = notes.get(self.order_length() + operation.index());
        self.modes_of(operation).at(choice.map_or(0, |&choice| choice.into()))
    }

    /// Gives `operation` this mode in a whole solution. A shop without choices has no note for it.
    #[inline]
    pub fn set_mode(&self, notes: &mut [Note], operation: OperationId, mode: ModeId) {
        if let Some(choice) = notes.get_mut(self.order_length() + operation.index()) {
            *choice = self.modes_of(operation).position_of(mode) as Note;
        }
    }

    /// The machine that a parallel shop's solution gives to `job`.
    #[inline]
    pub fn machine_in(&self, notes: &[Note], job: JobId) -> MachineId {
        MachineId(notes.get(self.jobs + job.index()).copied().unwrap_or(0))
    }

    /// Gives `job` to `machine` in a parallel shop's solution.
    #[inline]
    pub fn assign(&self, notes: &mut [Note], job: JobId, machine: MachineId) {
        if let Some(choice) = notes.get_mut(self.jobs + job.index()) {
            *choice = machine.0;
        }
    }

    /// A random mode among those in which `job` can run `operation`.
    pub fn random_mode(&self, job: JobId, operation: OperationId, rng: &mut Rng) -> ModeId {
        self.modes_of(operation).at(self.random_choice(job.index(), operation.index(), rng).into())
    }

    /// Writes the jobs one after another in their listed order.
    pub fn fill_order(&self, list: &mut [Note]) {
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
        let (list, choices) = notes.split_at_mut(self.order_length());
        let mut length = 0;
        for job in (0..self.jobs).filter(|_| self.has(Feature::Started)) {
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
        let (list, choices) = notes.split_at_mut(self.order_length());
        self.fill_order(list);
        rng.shuffle(list);
        if self.is_sequence() {
            self.put_begun_first(list);
        }
        for job in (0..self.jobs).filter(|_| self.has(Feature::Modes)) {
            for operation in self.operations(job) {
                choices[operation] = self.random_choice(job, operation, rng);
            }
        }
    }
}
