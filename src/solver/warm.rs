//! Starting from earlier results.

use super::Solver;
use crate::error::{Error, Result};
use crate::harmony::{Note, Weights};
use crate::problem::{Measures, Operation};
use crate::schedule::{Instance, PartialSchedule, PlanOrder, Unplaceable};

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
    pub fn warm_start(&mut self, rows: &[Operation]) -> Result {
        self.state.cx.shop.require_schedule()?;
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
        let outcome = self.import(&|partial, shop| {
            partial.clear();
            jobs.iter().for_each(|&job| partial.push(shop, job));
        });
        outcome.map(drop)
    }

    /// The same from the notes of a shop's solution. Any notes are safe.
    pub(crate) fn warm_start_notes(&mut self, note: &dyn Fn(usize) -> Note) -> Result<bool> {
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
