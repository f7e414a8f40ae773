//! Completing a solution of which only a part is known, such as the plan for an earlier problem.

use super::decoder::{Decoder, Unplaceable};
use super::features::Feature;
use super::instance::Instance;
use super::merge::OrderMerge;
use super::span::{self, Span};
use crate::arena::Arena;
use crate::harmony::Note;
use crate::harmony::sequence::shift;
use crate::problem::{Cost, JobId, Kind, MachineId, Measures, ModeId, Operation, OperationId};
use crate::sort::sort_by_key;

/// As a choice: take the mode that ends the operation first.
const ANY: Note = Note::MAX;
const NO_ROW: u32 = u32::MAX;

/// How an order is read from the rows of a plan.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum PlanOrder {
    /// By their times, and equal ones as given.
    Times,
    /// A sequence, as the jobs first appear.
    Given,
    /// A sequence, by the order on each machine. Only zero times and skipped machines need this.
    Machines,
}

/// How far the insertion of what is missing has come. Any values are safe.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Completion {
    /// The places to try for each job, from the end of the order back.
    pub tries: u32,
    pub job: u32,
    pub tried: u32,
    pub best_place: u32,
    pub best_score: Cost,
}

impl Completion {
    pub const BEGINNING: Self = Self { tries: 0, job: 0, tried: 0, best_place: 0, best_score: 0 };
}

/// The notes of a solution whose order is still short.
pub(crate) struct PartialSchedule<'a> {
    pub notes: &'a mut [Note],
    length: usize,
    /// How often each job is in the order: a count in a job shop, and elsewhere a bit.
    listed: &'a mut [u32],
    /// For each note of an order, a row that stands for it.
    rows: &'a mut [u32],
    /// For [`PlanOrder::Machines`]: every operation.
    spans: &'a mut [Span],
    /// `Instance::apply_started` borrows this too.
    pub merge: OrderMerge<'a>,
}

/// The logarithm of the jobs that share a word of `listed`.
fn packing(shop: &Instance) -> u32 {
    if shop.is(Kind::JobShop) { 0 } else { 5 }
}

impl<'a> PartialSchedule<'a> {
    pub fn carve(shop: &Instance, arena: &mut Arena<'a>) -> Self {
        let hidden = shop.is_sequence() && shop.times.iter().any(|&time| time <= 0);
        let spans = if hidden { shop.times.iter().filter(|&&time| time >= 0).count() } else { 0 };
        let merges = hidden || (shop.is_sequence() && shop.has(Feature::Started));
        let for_shops = |length| if shop.is(Kind::LotSizing) { 0 } else { length };
        Self {
            notes: arena.take(shop.note_count()),
            length: 0,
            listed: arena.take(for_shops(shop.jobs.div_ceil(1 << packing(shop)))),
            rows: arena.take(for_shops(shop.order_length())),
            spans: arena.take(spans),
            merge: OrderMerge::carve(shop, merges, arena),
        }
    }

    pub fn clear(&mut self) {
        self.length = 0;
        self.listed.fill(0);
        self.notes.fill(ANY);
    }

    /// Whether the order holds no note.
    pub fn is_empty(&self) -> bool {
        self.length == 0
    }

    /// Adds a note of `job` to the order, unless the job is unknown or has all of its notes.
    pub fn push(&mut self, shop: &Instance, job: u32) {
        let id = JobId(job as Note);
        if (job as usize) < shop.jobs && self.missing(shop, id) > 0 {
            self.notes[self.length] = id.0;
            self.length += 1;
            self.listed[id.index() >> packing(shop)] += 1 << (id.index() % (1 << packing(shop)));
        }
    }

    /// Gives `operation` this mode if `job` can run in it, and otherwise leaves the choice open.
    pub fn choose(
        &mut self,
        shop: &Instance,
        job: JobId,
        operation: OperationId,
        mode: Option<ModeId>,
    ) {
        if let Some(mode) = mode.filter(|&mode| shop.can_run(job, mode)) {
            shop.set_mode(self.notes, operation, mode);
        }
    }

    fn missing(&self, shop: &Instance, job: JobId) -> usize {
        shop.appearances(job) - self.listed(shop, job) as usize
    }

    fn listed(&self, shop: &Instance, job: JobId) -> u32 {
        let word = self.listed[job.index() >> packing(shop)];
        if shop.is(Kind::JobShop) { word } else { word >> (job.index() % 32) & 1 }
    }

    /// Starts again from the order and the machines of `plan`, as far as the shop allows them.
    pub fn follow(&mut self, shop: &Instance, plan: &[Operation], order: PlanOrder) {
        self.clear();
        if order == PlanOrder::Machines {
            return self.follow_machines(shop, plan);
        }
        self.rows.fill(NO_ROW);
        for (number, row) in (0..NO_ROW).zip(plan).filter(|(_, row)| row.job < shop.jobs as u32) {
            let job = JobId(row.job as Note);
            if shop.is_sequence() {
                // A job's first row stands for it: the earliest, or the first given.
                let known = plan.get(self.rows[job] as usize);
                if known.is_none_or(|known| order == PlanOrder::Times && row.index < known.index) {
                    self.rows[job] = number;
                }
            } else if let Some(operation) = shop.operations_of(job).nth(row.index as usize) {
                self.rows[operation] = number;
                let machine = row.machine.try_into().ok().map(MachineId);
                self.choose(
                    shop,
                    job,
                    operation,
                    machine.and_then(|it| shop.find_mode(operation, it)),
                );
            }
        }
        sort_by_key(self.rows, |number| {
            let row = plan.get(number as usize).filter(|_| order == PlanOrder::Times);
            (row.map_or((0, 0), |row| (row.start, row.end)), number)
        });
        // A started operation needs a note before the job's others, whether or not it has a row.
        for operation in shop.operation_ids().filter(|_| !shop.is_sequence()) {
            if shop.started(operation).is_some() {
                self.push(shop, shop.job(operation).0.into());
            }
        }
        for at in 0..self.rows.len() {
            let Some(row) = plan.get(self.rows[at] as usize) else { continue };
            let operation = || shop.operations_of(JobId(row.job as Note)).at(row.index as usize);
            if shop.is_sequence() || shop.started(operation()).is_none() {
                self.push(shop, row.job);
            }
        }
    }

    /// Takes the sequence of a plan that has a row for every operation; of any other, nothing.
    fn follow_machines(&mut self, shop: &Instance, plan: &[Operation]) {
        let spans = &mut *self.spans;
        for (span, row) in spans.iter_mut().zip(plan) {
            let operation = row.job.wrapping_mul(shop.machines as u32).wrapping_add(row.machine);
            let used = shop.times.get(operation as usize).is_some_and(|&time| time >= 0);
            if row.job >= shop.jobs as u32 || row.machine >= shop.machines as u32 || !used {
                return;
            }
            *span = Span {
                group: operation,
                from: row.start as u32,
                to: row.end as u32,
                tag: row.machine,
            };
        }
        // Sorted by operation, a repeated one stands beside its twin.
        span::sort(spans);
        let repeats = spans.windows(2).any(|two| two[0].group == two[1].group);
        if plan.is_empty() || plan.len() != spans.len() || repeats {
            return;
        }
        spans.iter_mut().for_each(|span| core::mem::swap(&mut span.group, &mut span.tag));
        span::sort(spans);
        for at in 0..self.merge.run(shop, spans, self.notes).unwrap_or(0) {
            self.push(shop, self.notes[at].into());
        }
    }

    /// Not 0, and nearly always another number once the notes have changed.
    pub fn fingerprint(&self) -> u32 {
        self.notes.iter().fold(self.length as u32, |sum, &note| {
            (sum.rotate_left(5) ^ u32::from(note)).wrapping_mul(0x9e37_79b1)
        }) | 1
    }

    /// Gets ready to insert what is missing, timing about `effort` operations to find its best places.
    pub fn begin_completing(
        &mut self,
        shop: &Instance,
        decoder: &mut Decoder,
        effort: usize,
    ) -> Completion {
        shop.started_jobs.iter().for_each(|&job| self.push(shop, job.into()));
        if shop.is_sequence() && self.decode(shop, decoder, JobId(0), usize::MAX, false).is_err() {
            shop.put_started_first(&mut self.notes[..self.length]);
        }
        let incomplete = shop.job_ids().filter(|&job| self.missing(shop, job) > 0).count();
        Completion {
            tries: (effort / shop.operation_count() / incomplete.max(1)) as u32,
            ..Completion::default()
        }
    }

    /// Decodes once: to try a job at one more place, to insert it where `score` was least, or at last to
    /// return the measures of the whole.
    pub fn complete_further(
        &mut self,
        shop: &Instance,
        decoder: &mut Decoder,
        progress: &mut Completion,
        score: &dyn Fn(&Measures) -> Cost,
    ) -> Option<Result<Measures, Unplaceable>> {
        while let Some(job) = shop.job_ids().nth(progress.job as usize) {
            let is_tried = self.missing(shop, job) > 0 && progress.tries > 0;
            if is_tried {
                let back = (progress.tried as usize)
                    .saturating_mul(self.length / progress.tries as usize + 1);
                if let Some(place) = self.length.checked_sub(back) {
                    let found = self
                        .decode(shop, decoder, job, place, false)
                        .map_or(Cost::MAX, |it| score(&it));
                    if progress.tried == 0 || found < progress.best_score {
                        (progress.best_score, progress.best_place) = (found, place as u32);
                    }
                    progress.tried += 1;
                    return None;
                }
                // If no place works, decoding with the job at the end tells which job is at fault.
                if let Err(fault) =
                    self.decode(shop, decoder, job, progress.best_place as usize, true)
                {
                    return Some(Err(fault));
                }
            }
            (0..self.missing(shop, job)).for_each(|_| self.push(shop, job.0.into()));
            (progress.job, progress.tried) = (progress.job + 1, 0);
            if is_tried {
                return None;
            }
        }
        shop.job_ids().for_each(|job| {
            (0..self.missing(shop, job)).for_each(|_| self.push(shop, job.0.into()))
        });
        Some(self.decode(shop, decoder, JobId(0), usize::MAX, true))
    }

    /// Decodes the order, with the missing operations of `job` inserted from `place` on, each as soon
    /// as the job has arrived for it. With `keep`, they and the modes chosen go into the notes.
    fn decode(
        &mut self,
        shop: &Instance,
        decoder: &mut Decoder,
        job: JobId,
        place: usize,
        keep: bool,
    ) -> Result<Measures, Unplaceable> {
        let mut missing = if place > self.length { 0 } else { self.missing(shop, job) };
        let (mut listed, mut at, mut clock) = (self.listed(shop, job), 0, 0);
        decoder.reset(shop, &mut None);
        while at < self.length || missing > 0 {
            let arrived = !shop.is(Kind::JobShop) || decoder.state.arrival(shop, job) <= clock;
            let inserts =
                missing > 0 && listed == 0 && at >= place && (arrived || at == self.length);
            let next = if inserts { job } else { JobId(self.notes[at]) };
            let operation = decoder.next_operation(shop, next);
            let mut mode = shop.mode_in(self.notes, operation);
            if self.notes.get(self.rows.len() + operation.index()) == Some(&ANY) {
                mode = decoder.quickest_mode(shop, next, 0).ok_or(Unplaceable(next))?;
            }
            let visitor = &mut |row: Operation| clock = row.start;
            decoder.place(shop, next, mode, &mut Some(visitor)).ok_or(Unplaceable(next))?;
            missing -= usize::from(inserts);
            listed -= u32::from(!inserts && next == job);
            if keep {
                shop.set_mode(self.notes, operation, mode);
            }
            if inserts && keep {
                self.push(shop, job.0.into());
                shift(self.notes, self.length - 1, at);
            }
            at += usize::from(!inserts || keep);
        }
        Ok(decoder.measures)
    }
}
