//! What the insertion kernels are asked, and how each lane keeps its best answer.

use bytemuck::{Pod, Zeroable};

use crate::auto::flow::times::TimeMatrix;
use crate::harmony::Note;
use crate::problem::{JobId, Time};
use crate::simd::{Lane, Vector};

/// The `from` of a job that is not in the sequence.
pub(crate) const OUTSIDE: Note = Note::MAX - 1;

/// The caller sets `job` and `from`, and the kernel the rest.
#[derive(Clone, Copy, Default, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct InsertionQuery {
    pub job: JobId,
    /// The job's position in the sequence, or [`OUTSIDE`].
    pub from: Note,
    /// Its best other position. Among equals it is the one that leaves the machines most slack.
    pub to: u32,
    /// The makespan with the job there; `Time::MAX` if there is no such position within the lanes' range.
    pub makespan: Time,
}

/// Writes each lane's processing times to `own`, by machine, and returns its `from`.
#[cfg_attr(not(small), inline(always))]
pub(super) fn load<V: Vector>(times: &TimeMatrix, queries: &[InsertionQuery], own: &mut [V]) -> V {
    let mut from = V::splat(OUTSIDE.into());
    own.fill(V::zeroed());
    for (lane, query) in queries.iter().enumerate() {
        from.lanes_mut()[lane] = V::Lane::wrap(query.from.into());
        for (own, &time) in own.iter_mut().zip(times.row(query.job)) {
            own.lanes_mut()[lane] = V::Lane::wrap(time as u32);
        }
    }
    from
}

pub(super) struct BestPositions<V> {
    makespan: V,
    slack: V,
    position: V,
    was_present: V,
    range: u32,
    slack_bits: V,
}

impl<V: Vector> BestPositions<V> {
    /// Wide lanes may stand in for `narrow` ones, and then rank and report exactly as those do.
    #[inline(always)]
    pub fn new(narrow: bool) -> Self {
        let range = if narrow { u16::MAX.into() } else { Time::MAX as u32 };
        let slack_bits = V::splat(if narrow { u16::MAX.into() } else { u32::MAX });
        let (makespan, all) = (V::splat(range), V::splat(u32::MAX));
        Self { makespan, slack: all, position: V::zeroed(), was_present: all, range, slack_bits }
    }

    /// `present` are the lanes whose own job is not at `position`, and `sum` adds up the paths on all machines.
    #[inline(always)]
    pub fn consider(
        &mut self,
        position: usize,
        present: V,
        [makespan, sum]: [V; 2],
        machines: usize,
    ) {
        // The positions on both sides of a lane's own job are where it already is.
        let no_worse = makespan.at_most(self.makespan).and(present).and(self.was_present);
        self.was_present = present;
        if no_worse.at_most_bits(V::zeroed()).count_ones() as usize == V::LANES {
            return;
        }
        let slack = multiply(makespan, machines).wrapping_add(sum.not()).wrapping_add(V::splat(1));
        let slack = slack.and(self.slack_bits);
        let loses_tie = makespan.equal(self.makespan).and(slack.at_most(self.slack));
        let better = no_worse.and(loses_tie.not());
        self.makespan = better.select(makespan, self.makespan);
        self.slack = better.select(slack, self.slack);
        self.position = better.select(V::splat(position as u32), self.position);
    }

    #[inline(always)]
    pub fn report(&self, queries: &mut [InsertionQuery]) {
        for (lane, query) in queries.iter_mut().enumerate() {
            let (makespan, position): (u32, u32) =
                (self.makespan.lanes()[lane].into(), self.position.lanes()[lane].into());
            query.makespan = if makespan < self.range { makespan as Time } else { Time::MAX };
            query.to = position - u32::from(position > query.from.into());
        }
    }
}

/// `vector × count`, wrapping.
#[cfg_attr(not(small), inline(always))]
fn multiply<V: Vector>(mut vector: V, mut count: usize) -> V {
    let mut product = V::zeroed();
    while count > 0 {
        if count & 1 == 1 {
            product = product.wrapping_add(vector);
        }
        (vector, count) = (vector.wrapping_add(vector), count >> 1);
    }
    product
}
