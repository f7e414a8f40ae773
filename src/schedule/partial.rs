//! Completing a schedule of which only a part is known, such as the plan for an earlier problem.

use super::decoder::Decoder;
use super::merge::OrderMerge;
use super::span::Span;
use super::{Instance, span};
use crate::arena::Arena;
use crate::harmony::Note;
use crate::harmony::sequence::shift;
use crate::problem::{Cost, Kind, Measures, Operation};
use crate::schedule::Feature;
use crate::sort::sort_by_key;

/// As a choice: take the machine that ends the operation first.
const ANY: Note = Note::MAX;
const NO_ROW: u32 = u32::MAX;

/// How a draft takes its order from the rows of a plan.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Order {
    /// By their times, and equal ones as given.
    Times,
    /// A sequence, as the jobs first appear.
    Given,
    /// A sequence, by the order on each machine. Only zero times and skipped machines need this.
    Machines,
}

/// The notes of a solution whose list is still short.
pub(crate) struct PartialSchedule<'a> {
    pub notes: &'a mut [Note],
    length: usize,
    /// How often each job is in the list.
    listed: &'a mut [u32],
    /// For each note of a list, a row that stands for it.
    rows: &'a mut [u32],
    loom: OrderMerge<'a>,
}

impl<'a> PartialSchedule<'a> {
    pub(crate) fn carve(shop: &Instance, arena: &mut Arena<'a>) -> Self {
        let hidden = shop.is_sequence() && shop.times.iter().any(|&time| time <= 0);
        let spans = if hidden { shop.times.iter().filter(|&&time| time >= 0).count() } else { 0 };
        Self {
            notes: arena.take(shop.note_count()),
            length: 0,
            listed: arena.take(shop.jobs),
            rows: arena.take(shop.order_length()),
            loom: OrderMerge::carve(spans, shop.jobs, shop.machines, arena),
        }
    }

    pub fn clear(&mut self) {
        self.length = 0;
        self.listed.fill(0);
        self.notes.fill(ANY);
    }

    /// Adds a note of `job` to the list, unless the job is unknown or has all of its notes.
    pub fn push(&mut self, shop: &Instance, job: usize) {
        if job < shop.jobs && self.lacks(shop, job) > 0 {
            self.notes[self.length] = job as Note;
            self.length += 1;
            self.listed[job] += 1;
        }
    }

    /// Gives `operation` of `job` this mode if it is allowed, and otherwise leaves the choice open.
    pub fn choose(&mut self, shop: &Instance, job: usize, operation: usize, mode: Option<usize>) {
        if let Some(mode) = mode.filter(|&mode| shop.has(Feature::Modes) && shop.allows(job, mode))
        {
            self.notes[self.rows.len() + operation] = (mode - shop.modes(operation).start) as Note;
        }
    }

    fn lacks(&self, shop: &Instance, job: usize) -> usize {
        let notes = if shop.is(Kind::JobShop) { shop.operations(job).len() } else { 1 };
        notes - self.listed[job] as usize
    }

    /// Starts again from the order and the machines of `plan`, as far as the shop allows them.
    pub fn follow(&mut self, shop: &Instance, plan: &[Operation], order: Order) {
        self.clear();
        if order == Order::Machines {
            return self.weave(shop, plan);
        }
        self.rows.fill(NO_ROW);
        for (number, row) in (0..NO_ROW).zip(plan).filter(|(_, row)| row.job < shop.jobs as u32) {
            let (job, index) = (row.job as usize, row.index as usize);
            if shop.is_sequence() {
                // A job's first row stands for it: the earliest, or the first given.
                let known = plan.get(self.rows[job] as usize);
                if known.is_none_or(|known| order == Order::Times && row.index < known.index) {
                    self.rows[job] = number;
                }
            } else if let Some(operation) = shop.operations(job).nth(index) {
                self.rows[operation] = number;
                self.choose(shop, job, operation, shop.mode_on(operation, row.machine as usize));
            }
        }
        sort_by_key(self.rows, |number| {
            let row = plan.get(number as usize).filter(|_| order == Order::Times);
            (row.map_or((0, 0), |row| (row.start, row.end)), number)
        });
        for job in (0..shop.jobs).filter(|_| !shop.is_sequence()) {
            // A begun operation needs a note before the job's others, whether or not it has a row.
            for _ in shop.operations(job).filter(|&operation| shop.fact(operation).is_some()) {
                self.push(shop, job);
            }
        }
        for at in 0..self.rows.len() {
            let Some(row) = plan.get(self.rows[at] as usize) else { continue };
            let operation = shop.operations(row.job as usize).start + row.index as usize;
            if shop.is_sequence() || shop.fact(operation).is_none() {
                self.push(shop, row.job as usize);
            }
        }
    }

    /// Takes the sequence of a plan that has a row for every operation; of any other, nothing.
    fn weave(&mut self, shop: &Instance, plan: &[Operation]) {
        for (span, row) in self.loom.spans.iter_mut().zip(plan) {
            let (from, to) = (row.start as u32, row.end as u32);
            let tag = row.job.wrapping_mul(shop.machines as u32).wrapping_add(row.machine);
            let used = shop.times.get(tag as usize).is_some_and(|&time| time >= 0);
            *span = Span { group: row.machine, from, to, tag };
            if row.job >= shop.jobs as u32 || row.machine >= shop.machines as u32 || !used {
                return;
            }
        }
        // Sorted by operation alone, a repeat stands beside its twin.
        let spans = &mut *self.loom.spans;
        spans.iter_mut().for_each(|span| core::mem::swap(&mut span.group, &mut span.tag));
        span::sort(spans);
        if plan.is_empty()
            || plan.len() != spans.len()
            || spans.windows(2).any(|two| two[0].group == two[1].group)
        {
            return;
        }
        spans.iter_mut().for_each(|span| core::mem::swap(&mut span.group, &mut span.tag));
        span::sort(spans);
        for at in 0..self.loom.weave(shop, self.notes).unwrap_or(0) {
            self.push(shop, self.notes[at].into());
        }
    }

    /// Whether the list holds no note.
    pub fn is_empty(&self) -> bool {
        self.length == 0
    }

    /// Inserts what is missing where `score` is least, timing about `effort` operations to find
    /// out, and returns the measures of the whole. `None` if it has no place for something.
    pub fn complete(
        &mut self,
        shop: &Instance,
        decoder: &mut Decoder,
        effort: usize,
        score: &dyn Fn(&Measures) -> Cost,
    ) -> Option<Measures> {
        for at in 0..shop.begun.len() {
            self.push(shop, shop.begun[at].into());
        }
        if self.time(shop, decoder, 0, usize::MAX, false).is_none() && shop.is_sequence() {
            shop.put_begun_first(&mut self.notes[..self.length]);
        }
        let missing = (0..shop.jobs).filter(|&job| self.lacks(shop, job) > 0).count();
        let tries = effort / shop.operation_count() / missing.max(1);
        for job in 0..shop.jobs {
            if self.lacks(shop, job) > 0 && tries > 0 {
                let places = (0..=self.length).rev().step_by(self.length / tries + 1);
                let scores = places.filter_map(|place| {
                    let measures = self.time(shop, decoder, job, place, false)?;
                    Some((score(&measures), !place))
                });
                let (_, place) = scores.min()?;
                self.time(shop, decoder, job, !place, true)?;
            }
            while self.lacks(shop, job) > 0 {
                self.push(shop, job);
            }
        }
        self.time(shop, decoder, 0, usize::MAX, true)
    }

    /// Times the list, with the missing operations of `job` slipped in from `place` on, each as soon
    /// as the job has arrived for it. With `keep`, they and the machines chosen go into the notes.
    fn time(
        &mut self,
        shop: &Instance,
        decoder: &mut Decoder,
        job: usize,
        place: usize,
        keep: bool,
    ) -> Option<Measures> {
        let mut lacking = if place > self.length { 0 } else { self.lacks(shop, job) };
        let (mut listed, mut at, mut clock) = (self.listed[job], 0, 0);
        decoder.reset(shop, &mut None);
        while at < self.length || lacking > 0 {
            let arrived = !shop.is(Kind::JobShop)
                || decoder.next_of(shop, job).1.max(shop.release_of(job)) <= clock;
            let slips = lacking > 0 && listed == 0 && at >= place && (arrived || at == self.length);
            let next = if slips { job } else { self.notes[at].into() };
            let choices = &mut self.notes[self.rows.len()..];
            let (operation, _) = decoder.next_of(shop, next);
            let open = !shop.is_sequence() && choices.get(operation) == Some(&ANY);
            if open {
                choices[operation] = decoder.quickest(shop, next, 0)?.1;
            }
            let placed =
                decoder.place(shop, next, choices, &mut Some(&mut |row| clock = row.start));
            if open && !keep {
                choices[operation] = ANY;
            }
            placed?;
            lacking -= usize::from(slips);
            listed -= u32::from(!slips && next == job);
            if slips && keep {
                self.push(shop, job);
                shift(self.notes, self.length - 1, at);
            }
            at += usize::from(!slips || keep);
        }
        Some(decoder.measures)
    }
}
