//! Starting from earlier results.

use super::{Solver, plant};
use crate::error::{Error, Result};
use crate::harmony::{Note, Weights};
use crate::problem::{Measures, Operation, OperationId};
use crate::schedule::plant::TimedEntry;
use crate::schedule::{Feature, Instance, PartialSchedule, PlanOrder, Unplaceable};

/// What is missing goes where it harms the first objective least; the others break ties.
const INSERTION_WEIGHTS: Weights = Weights { factors: [64, 1, 1, 1] };
/// The operations that may be timed in looking for the best places of all that is missing.
const EFFORT: usize = 400_000;

impl Solver<'_> {
    /// Gives the search an earlier schedule to go on from. It can be read at once.
    ///
    /// The rows may come in any order, and from a problem that has since changed. Their order in
    /// time and their machines are kept where the problem allows. Rows of unknown jobs or operations
    /// are ignored, an operation gets another machine if it may not use its own, and what is missing
    /// is inserted where it does least harm. The times of setups are not read.
    ///
    /// If the rows are a valid schedule of this problem, the result is never worse. Call this once
    /// for each solution of an earlier front, between any two steps; fronts merge.
    ///
    /// If the order leaves some job no place, which takes repeating downtime, the error is a
    /// [`BrokenRule`](crate::ErrorKind::BrokenRule) that names the job. The solver is then as it was.
    ///
    /// Under a plant's rules, what is missing fills the gaps that the rest leaves, and the times of setups
    /// are read. An order that breaks a rule is no error there: the search goes on from it, and until
    /// that is mended there is a [`violation`](Self::violation) to read instead of a schedule.
    pub fn warm_start(&mut self, rows: &[Operation]) -> Result {
        self.warm_start_with_modes(rows, &[])
    }

    /// [`warm_start`](Self::warm_start), with the [`modes`](Self::modes) of the rows. Without them, of
    /// several modes on a row's machine the one is taken whose time suits the row best.
    pub fn warm_start_with_modes(&mut self, rows: &[Operation], modes: &[u32]) -> Result {
        self.state.cx.shop.require_schedule()?;
        Error::check_parallel("modes", modes.len(), rows.len())?;
        if self.state.cx.shop.is_plant() {
            plant::follow_rows(&mut self.state.edit().cx, rows, modes);
            return Ok(());
        }
        // Zero times and skipped machines can hide a sequence, so each way to read one is tried.
        let is_sequence = self.state.cx.shop.is_sequence();
        let mut follow = |order| self.import(&|partial, shop| partial.follow(shop, rows, order));
        let mut outcome = follow(PlanOrder::Times);
        if is_sequence {
            for order in [PlanOrder::Given, PlanOrder::Machines] {
                let other = follow(order);
                outcome = if other == Ok(true) { other } else { outcome };
            }
        }
        outcome.map(drop)
    }

    /// Like [`warm_start`](Self::warm_start), from the sequence of a flow or no-wait shop. Give a
    /// solution's equivalents the same way.
    pub fn warm_start_sequence(&mut self, jobs: &[u32]) -> Result {
        self.state.cx.shop.require_sequence()?;
        if self.state.cx.shop.is_plant() {
            plant::follow_jobs(&mut self.state.edit().cx, jobs.iter().copied(), &|_| 0);
            return Ok(());
        }
        let outcome = self.import(&|partial, shop| {
            partial.clear();
            jobs.iter().for_each(|&job| partial.push(shop, job));
        });
        outcome.map(drop)
    }

    /// The same from the entries of a plant's solution. Any are safe.
    pub(crate) fn warm_start_entries(
        &mut self,
        entries: impl Iterator<Item = TimedEntry> + Clone,
    ) -> Result<bool> {
        if self.state.cx.shop.is_plant() {
            plant::follow(&mut self.state.edit().cx, true, &|shop, decoder| {
                decoder.read(shop, &mut entries.clone())
            });
            return Ok(true);
        }
        // Only its objectives made it a plant's, so it has an order too.
        self.import(&|partial, shop| {
            partial.clear();
            shop.started_operations().for_each(|it| partial.push(shop, shop.job(it).0.into()));
            for TimedEntry { operation, mode, .. } in
                entries.clone().filter(|it| it.operation.index() < shop.operation_count())
            {
                partial.push(shop, shop.job(operation).0.into());
                partial.choose(
                    shop,
                    shop.job(operation),
                    operation,
                    shop.modes_of(operation).nth(mode.into()),
                );
            }
        })
    }

    /// The same from the notes of an order and its choices. Any notes are safe.
    pub(crate) fn warm_start_notes(&mut self, note: &dyn Fn(usize) -> Note) -> Result<bool> {
        let shop = &self.state.cx.shop;
        if shop.is_plant() {
            let (length, has_choices) = (shop.order_length(), shop.has(Feature::Modes));
            let choice =
                |it: OperationId| if has_choices { note(length + it.index()).into() } else { 0 };
            plant::follow_jobs(
                &mut self.state.edit().cx,
                (0..length).map(|at| note(at).into()),
                &choice,
            );
            return Ok(true);
        }
        self.import(&|partial, shop| {
            partial.clear();
            (0..shop.order_length()).for_each(|at| partial.push(shop, note(at).into()));
            for (job, operation) in shop.choices() {
                let choice = note(shop.order_length() + operation.index());
                partial.choose(shop, job, operation, shop.modes_of(operation).nth(choice.into()));
            }
        })
    }

    /// Completes what `write` begins, and offers it. Returns whether `write` gave any order.
    fn import(&mut self, write: &dyn Fn(&mut PartialSchedule, &Instance)) -> Result<bool> {
        let cx = &mut self.state.edit().cx;
        write(&mut cx.partial, &cx.shop);
        if cx.partial.is_empty() {
            return Ok(false);
        }
        let score = |measures: &Measures| INSERTION_WEIGHTS.score(&measures.select(&cx.objectives));
        let completed = cx.partial.complete(&cx.shop, &mut cx.decoder, EFFORT, &score);
        let measures = completed.map_err(|Unplaceable(job)| {
            let text = "in its order, {job} finds no place between its machines' windows";
            Error::broken("warm start", text).at_job(job.index())
        })?;
        cx.with_scratch(|cx, notes| cx.import(cx.select(&measures), notes));
        Ok(true)
    }
}
