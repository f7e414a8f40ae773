//! How a schedule is written as notes.
//!
//! First comes an *order* of jobs. In a flow, no-wait or parallel shop each job appears once; in a
//! job shop its k-th appearance stands for its k-th operation. Each machine does its operations in
//! that order, so every order is a schedule, unless it is a sequence that contradicts the started
//! operations. Where operations have several modes, a *choice* for each operation follows: the
//! mode's place among the operation's modes. That of a started operation is not read.
//!
//! A plant's schedule has [explicit times](super::plant) instead.

use super::features::Feature;
use super::instance::Instance;
use super::lots;
use super::plant::{ENTRY_NOTES, entries};
use crate::harmony::{Note, Rng};
use crate::problem::{JobId, Kind, MachineId, ModeId, OperationId};

impl Instance<'_> {
    #[inline]
    pub fn order_length(&self) -> usize {
        if self.is(Kind::JobShop) { self.operation_count() } else { self.jobs }
    }

    /// How often `job` appears in an order.
    pub fn appearances(&self, job: JobId) -> usize {
        if self.is(Kind::JobShop) { self.operations_of(job).len() } else { 1 }
    }

    /// The notes of one solution, of any kind.
    pub fn note_count(&self) -> usize {
        if self.is(Kind::LotSizing) {
            return lots::note_count(self);
        } else if self.is_plant() {
            return ENTRY_NOTES * self.network().open_count;
        }
        self.order_note_count()
    }

    /// The notes of an order and its choices.
    #[inline(always)]
    pub fn order_note_count(&self) -> usize {
        self.order_length() + if self.has(Feature::Modes) { self.operation_count() } else { 0 }
    }

    /// The jobs of a flow or no-wait shop's solution with explicit times, in their order.
    pub fn timed_sequence(&self, notes: &[Note]) -> impl Iterator<Item = Note> {
        let job = |operation: OperationId| self.network().operations[operation].job;
        let firsts = entries(notes)
            .map(|it| it.operation)
            .filter(move |&it| self.route_of(job(it)).next() == Some(it));
        self.started_jobs.iter().copied().chain(firsts.map(move |it| job(it).0))
    }

    /// Copies the `sequence` of any flow or no-wait shop's solution.
    #[inline(always)]
    pub fn read_sequence(&self, notes: &[Note], sequence: &mut [Note]) {
        if self.is_plant() {
            sequence
                .iter_mut()
                .zip(self.timed_sequence(notes))
                .for_each(|(place, job)| *place = job);
        } else {
            sequence.copy_from_slice(notes);
        }
    }

    /// The operations that have a choice in a solution, with their jobs.
    pub fn choices(&self) -> impl Iterator<Item = (JobId, OperationId)> {
        let jobs = self.job_ids().filter(|_| self.has(Feature::Modes));
        jobs.flat_map(|job| self.operations_of(job).map(move |operation| (job, operation)))
    }

    /// The mode that a solution gives to `operation`.
    #[inline]
    pub fn mode_in(&self, notes: &[Note], operation: OperationId) -> ModeId {
        let choice = notes.get(self.order_length() + operation.index());
        self.modes_of(operation).at(choice.map_or(0, |&choice| choice.into()))
    }

    /// Gives `operation` this mode. A shop without choices has no note for it.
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

    /// Writes an order of the started operations and then the jobs `open`.
    pub fn fill_after_started(&self, notes: &mut [Note], open: &mut dyn Iterator<Item = JobId>) {
        let operations = self.operation_ids().filter(|_| self.has(Feature::Started));
        let started = operations.filter(|&it| self.started(it).is_some()).map(|it| self.job(it));
        let order = notes[..self.order_length()].iter_mut();
        order.zip(started.chain(open)).for_each(|(note, job)| *note = job.0);
    }

    /// Writes an order with the `jobs` one after another.
    pub fn fill_order(&self, mut order: &mut [Note], jobs: impl Iterator<Item = JobId>) {
        for job in jobs {
            order.split_off_mut(..self.appearances(job)).unwrap_or_default().fill(job.0);
        }
    }

    /// Makes any sequence feasible: the started jobs come first, and the others keep their order.
    pub fn put_started_first(&self, sequence: &mut [Note]) {
        let mut to = sequence.len();
        for at in (0..sequence.len()).rev() {
            if !self.has_started(JobId(sequence[at])) {
                to -= 1;
                sequence[to] = sequence[at];
            }
        }
        sequence[..to].copy_from_slice(self.started_jobs);
    }

    /// A random mode among those in which `job` can run `operation`.
    pub fn random_mode(&self, job: JobId, operation: OperationId, rng: &mut Rng) -> ModeId {
        let modes = self.modes_of(operation);
        let drawn = modes.at(rng.below(modes.len()));
        if self.can_run(job, drawn) {
            return drawn;
        }
        let mut allowed = modes.clone().filter(|&mode| self.can_run(job, mode));
        let pick = rng.below(allowed.clone().count());
        allowed.nth(pick).unwrap_or(modes.at(0))
    }

    /// Writes a random solution.
    pub fn fill_random(&self, notes: &mut [Note], rng: &mut Rng) {
        let order = &mut notes[..self.order_length()];
        self.fill_order(order, self.job_ids());
        rng.shuffle(order);
        if self.is_sequence() {
            self.put_started_first(order);
        }
        for (job, operation) in self.choices() {
            self.set_mode(notes, operation, self.random_mode(job, operation, rng));
        }
    }
}
