//! Evaluates a batch of moves of one job under any objectives, in a flow or no-wait shop.

mod batch;
mod flow;
mod no_wait;
#[cfg(test)]
mod tests;

pub(crate) use batch::{MoveRange, MoveValue};

use self::batch::MoveBatch;
use self::flow::FlowEvaluator;
use self::no_wait::NoWaitEvaluator;
use crate::arena::Arena;
use crate::auto::flow::params::batch_size;
use crate::harmony::Note;
use crate::options::Options;
use crate::persist::{Persist, Tape};
use crate::problem::{Kind, Time, Work};
use crate::schedule::Instance;
use crate::search::Context;

enum KindEvaluator<'a> {
    Flow(FlowEvaluator<'a>),
    NoWait(NoWaitEvaluator<'a>),
}

/// Caches the times of one order from one batch to the next.
pub(crate) struct MoveEvaluator<'a> {
    kind: KindEvaluator<'a>,
    /// The positions whose times are known.
    known: usize,
    threshold: Time,
    /// The last batch.
    values: &'a mut [MoveValue],
}

impl<'a> MoveEvaluator<'a> {
    pub fn carve(shop: &Instance<'a>, options: &Options, arena: &mut Arena<'a>) -> Self {
        let batch = batch_size(options);
        let kind = if shop.is(Kind::NoWait) {
            KindEvaluator::NoWait(NoWaitEvaluator::carve(shop, options, arena))
        } else {
            KindEvaluator::Flow(FlowEvaluator::carve(shop, batch, arena))
        };
        Self { kind, known: 0, threshold: Time::MAX, values: arena.take(batch) }
    }

    pub fn prepare(&mut self, shop: &Instance) {
        if let KindEvaluator::Flow(flow) = &mut self.kind {
            flow.prepare(shop);
        }
    }

    /// Fills some of a table that makes moves quicker, if any is left to fill.
    pub fn tabulate(&mut self, shop: &Instance) -> Option<Work> {
        let KindEvaluator::NoWait(no_wait) = &mut self.kind else { return None };
        (shop.is(Kind::NoWait) && !no_wait.delays.is_ready()).then(|| no_wait.delays.advance(shop))
    }

    /// The most moves of a batch.
    pub fn batch_size(&self) -> usize {
        self.values.len()
    }

    /// The most work of [`tabulate`](Self::tabulate) or [`run`](Self::run).
    pub fn piece_work(&self, shop: &Instance) -> Work {
        match &self.kind {
            KindEvaluator::Flow(flow) => flow.piece_work(self.batch_size()),
            KindEvaluator::NoWait(_) => NoWaitEvaluator::piece_work(shop, self.batch_size()),
        }
    }

    /// Records that the order has changed from `position` on.
    pub fn invalidate(&mut self, position: usize) {
        self.known = self.known.min(position);
    }

    /// Sets the tardiness beyond which the excess counts, and invalidates the cached times.
    pub fn set_threshold(&mut self, threshold: Option<Time>) {
        (self.threshold, self.known) = (threshold.unwrap_or(Time::MAX), 0);
    }

    /// Returns the value of each of `moves` on `order`, and the work.
    pub fn run(&mut self, cx: &Context, order: &[Note], moves: MoveRange) -> (&[MoveValue], Work) {
        let (shop, objectives) = (&*cx.shop, &*cx.objectives);
        let values = &mut self.values[..moves.count];
        let batch = MoveBatch { shop, objectives, order, threshold: self.threshold, moves };
        let work = match &mut self.kind {
            KindEvaluator::Flow(flow) if shop.is(Kind::FlowShop) => {
                let work = flow.update(&batch, self.known..moves.start());
                self.known = self.known.max(moves.start());
                work + flow.run(cx.platform, &batch, values)
            }
            KindEvaluator::NoWait(no_wait) if shop.is(Kind::NoWait) => {
                let work = no_wait.update(shop, order, self.known);
                self.known = order.len();
                work + no_wait.run(&batch, values)
            }
            _ => 0,
        };
        (values, work)
    }
}

impl Persist for MoveEvaluator<'_> {
    fn persist(&mut self, tape: &mut Tape) {
        self.known.persist(tape);
        self.threshold.persist(tape);
        match &mut self.kind {
            KindEvaluator::Flow(flow) => flow.persist(tape),
            KindEvaluator::NoWait(no_wait) => no_wait.persist(tape),
        }
    }
}
