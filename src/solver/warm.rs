//! Starting from earlier results.

use super::Solver;
use crate::error::Error;
use crate::harmony::{Note, Weights};
use crate::problem::{Kind, Measures, Operation};
use crate::schedule::partial::{Order, PartialSchedule};
use crate::schedule::{Feature, Instance};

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
    pub fn warm_start(&mut self, rows: &[Operation]) -> Result<(), Error> {
        let shop = &self.state.cx.shop;
        if shop.is(Kind::LotSizing) {
            return Err(Error::unsupported("operations", "a lot-sizing plan has lots instead"));
        }
        // Zero times and skipped machines can hide a sequence, so each reading gets its chance.
        let readings = if shop.is_sequence() { 3 } else { 1 };
        for &order in &[Order::Times, Order::Given, Order::Machines][..readings] {
            self.import(&|draft, shop| draft.follow(shop, rows, order));
        }
        Ok(())
    }

    /// Like [`warm_start`](Self::warm_start), from the sequence of a flow or no-wait shop. Give a
    /// solution's equivalents the same way.
    pub fn warm_start_sequence(&mut self, jobs: &[u32]) -> Result<(), Error> {
        if !self.state.cx.shop.is_sequence() {
            return Err(Error::unsupported("sequence", "only flow and no-wait shops have one"));
        }
        self.import(&|draft, shop| {
            draft.clear();
            jobs.iter().for_each(|&job| draft.push(shop, job as usize));
        });
        Ok(())
    }

    /// The same from the notes of a shop's solution. Any notes are safe.
    pub(crate) fn warm_start_notes(&mut self, note: &dyn Fn(usize) -> Note) {
        self.import(&|draft, shop| {
            draft.clear();
            (0..shop.order_length()).for_each(|at| draft.push(shop, note(at).into()));
            for job in (0..shop.jobs).filter(|_| shop.has(Feature::Modes)) {
                for operation in shop.operations(job) {
                    let choice = note(shop.order_length() + operation);
                    draft.choose(shop, job, operation, shop.modes(operation).nth(choice.into()));
                }
            }
        });
    }

    /// Completes what `sketch` writes, and offers it.
    fn import(&mut self, sketch: &dyn Fn(&mut PartialSchedule, &Instance)) {
        let cx = &mut self.state.edit().cx;
        let Some(mut draft) = cx.shop.draft.take() else { return };
        sketch(&mut draft, &cx.shop);
        let aim = Weights { factors: [64, 1, 1, 1] };
        let score = |measures: &Measures| aim.score(&measures.select(&cx.objectives));
        if !draft.is_empty()
            && let Some(measures) = draft.complete(&cx.shop, &mut cx.decoder, EFFORT, &score)
        {
            cx.import(cx.select(&measures), draft.notes);
        }
        cx.shop.draft = Some(draft);
    }
}
