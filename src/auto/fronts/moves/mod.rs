//! Valuing a batch of moves of one job under any objectives, in a flow or no-wait shop.

mod lanes;
mod rigid;
#[cfg(test)]
mod tests;

use bytemuck::{Pod, Zeroable};

use self::lanes::Lanes;
use self::rigid::Rigid;
use crate::arena::Arena;
use crate::auto::flow::batch;
use crate::harmony::sequence::shift;
use crate::harmony::{Note, Values};
use crate::options::Options;
use crate::persist::{Persist, Tape, persist};
use crate::problem::{Cost, Kind, Objective, Time, Work};
use crate::schedule::Instance;
use crate::simd::Platform;

/// The job at `from` goes to each of the places `first..first + count`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Moves {
    /// Whether it trades places with the job there, which must be a later one.
    pub swap: bool,
    pub from: usize,
    pub first: usize,
    pub count: usize,
}

impl Moves {
    pub fn apply(&self, lane: usize, order: &mut [Note]) {
        if self.swap {
            order.swap(self.from, self.first + lane);
        } else {
            shift(order, self.from, self.first + lane);
        }
    }

    /// The first place that any of the moves changes.
    pub fn start(&self) -> usize {
        self.from.min(self.first)
    }
}

/// What a sequence is worth.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct Valued {
    pub values: Values,
    /// The sum of each job's tardiness beyond the start of the band. It only guides a search, and
    /// is capped where it would not fit a lane. No-wait shops gain nothing by it, and leave it 0.
    pub crowding: Cost,
}
persist!(struct Valued { values, crowding });

enum Timing<'a> {
    Lanes(Lanes<'a>),
    Rigid(Rigid<'a>),
}

/// One batch to value.
#[derive(Clone, Copy)]
struct Ask<'s> {
    shop: &'s Instance<'s>,
    objectives: &'s [Objective],
    order: &'s [Note],
    band: Time,
    moves: Moves,
}

/// Values moves on one sequence, and remembers its times from one batch to the next.
pub(crate) struct Appraiser<'a> {
    timing: Timing<'a>,
    /// The places whose times are known.
    known: usize,
    band: Time,
    /// The last batch.
    values: &'a mut [Valued],
}

impl<'a> Appraiser<'a> {
    pub fn carve(shop: &Instance<'a>, options: &Options, arena: &mut Arena<'a>) -> Self {
        let batch = batch(options);
        let timing = if shop.is(Kind::NoWait) {
            Timing::Rigid(Rigid::carve(shop, options, arena))
        } else {
            Timing::Lanes(Lanes::carve(shop, batch, arena))
        };
        Self { timing, known: 0, band: Time::MAX, values: arena.take(batch) }
    }

    pub fn prepare(&mut self, shop: &Instance) {
        if let Timing::Lanes(lanes) = &mut self.timing {
            lanes.prepare(shop);
        }
    }

    /// Fills some of a table that makes moves quicker, if any is left to fill.
    pub fn tabulate(&mut self, shop: &Instance) -> Option<Work> {
        match &mut self.timing {
            Timing::Rigid(rigid) if shop.is(Kind::NoWait) && !rigid.delays.is_ready() => {
                Some(rigid.delays.advance(shop))
            }
            _ => None,
        }
    }

    /// The most moves of a batch.
    pub fn batch(&self) -> usize {
        self.values.len()
    }

    /// The most work of [`tabulate`](Self::tabulate) or [`value`](Self::value).
    pub fn piece_work(&self, shop: &Instance) -> Work {
        match &self.timing {
            Timing::Lanes(lanes) => lanes.most_work(self.batch()),
            Timing::Rigid(_) => Rigid::most_work(shop, self.batch()),
        }
    }

    /// Records that the sequence has changed from `place` on.
    pub fn forget(&mut self, place: usize) {
        self.known = self.known.min(place);
    }

    /// Sets the tardiness from which jobs count as crowding, and forgets the sequence.
    pub fn set_band(&mut self, band: Option<Time>) {
        (self.band, self.known) = (band.unwrap_or(Time::MAX), 0);
    }

    /// Values `moves` on `order`. Returns the values and the work.
    pub fn value(
        &mut self,
        platform: Platform,
        shop: &Instance,
        objectives: &[Objective],
        order: &[Note],
        moves: Moves,
    ) -> (&[Valued], Work) {
        let values = &mut self.values[..moves.count];
        let ask = Ask { shop, objectives, order, band: self.band, moves };
        let work = match &mut self.timing {
            Timing::Lanes(lanes) if shop.is(Kind::FlowShop) => {
                let work = lanes.time(&ask, self.known..moves.start());
                self.known = self.known.max(moves.start());
                work + lanes.value(platform, &ask, values)
            }
            Timing::Rigid(rigid) if shop.is(Kind::NoWait) => {
                let work = rigid.time(shop, order, self.known);
                self.known = order.len();
                work + rigid.value(&ask, values)
            }
            _ => 0,
        };
        (values, work)
    }
}

impl Persist for Appraiser<'_> {
    fn persist(&mut self, tape: &mut Tape) {
        self.known.persist(tape);
        self.band.persist(tape);
        match &mut self.timing {
            Timing::Lanes(lanes) => lanes.persist(tape),
            Timing::Rigid(rigid) => rigid.persist(tape),
        }
    }
}
