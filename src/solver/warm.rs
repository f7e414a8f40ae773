//! Starting from earlier results.

use super::stepped_warm_start::{EFFORT, WarmStart, insertion_score, no_place};
use super::{Solver, plant};
use crate::error::{Error, Result};
use crate::harmony::Note;
use crate::problem::{Measures, Operation, OperationId, Work};
use crate::schedule::plant::TimedEntry;
use crate::schedule::{Feature, Instance, PartialSchedule, Unplaceable};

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
        let cx = &mut self.state.edit().cx;
        let mut progress = WarmStart::at_once(cx);
        while !progress.is_done() {
            progress.advance(cx, rows, modes);
        }
        progress.outcome()
    }

    /// The same in steps, which count as work. Call it with the same `rows` and `modes` until `progress`
    /// [is done](WarmStart::is_done). Each call does about `budget` work, and overshoots by less than
    /// [`warm_start_piece_work`](Self::warm_start_piece_work). A first schedule can be read after two pieces,
    /// unless its order breaks a rule.
    pub fn warm_start_step(
        &mut self,
        progress: &mut WarmStart,
        rows: &[Operation],
        modes: &[u32],
        budget: Work,
    ) -> Result {
        self.state.cx.shop.require_schedule()?;
        Error::check_parallel("modes", modes.len(), rows.len())?;
        let state = &mut *self.state.edit();
        let end = state.work.saturating_add(budget);
        while state.work < end && !progress.is_done() {
            state.work += progress.advance(&mut state.cx, rows, modes);
        }
        if progress.is_done() { progress.outcome() } else { Ok(()) }
    }

    /// The most work of one piece of [`warm_start_step`](Self::warm_start_step).
    pub fn warm_start_piece_work(&self) -> Work {
        WarmStart::piece_work(&self.state.cx)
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
        let score = |measures: &Measures| insertion_score(&cx.objectives, measures);
        let mut progress = cx.partial.begin_completing(&cx.shop, &mut cx.decoder, EFFORT);
        let measures = loop {
            if let Some(completed) =
                cx.partial.complete_further(&cx.shop, &mut cx.decoder, &mut progress, &score)
            {
                break completed.map_err(|Unplaceable(job)| no_place(job))?;
            }
        };
        cx.with_scratch(|cx, notes| cx.import(cx.select(&measures), notes));
        Ok(true)
    }
}
