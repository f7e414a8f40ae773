//! The due dates of a segment's jobs, as the beam counts them.

use super::slots::LaneScale;
use crate::arena::Arena;
use crate::auto::flow::segment::FlowSegment;
use crate::auto::flow::times::TimeMatrix;
use crate::harmony::Note;
use crate::persist::persist;
use crate::problem::{JobId, Time};
use crate::schedule::Instance;

/// In the lanes they count from the segment's start, in units so coarse that its whole length fits.
pub(super) struct BeamDueDates<'a> {
    /// By job. One that lies beyond the segment is moved to its end, which changes no order's rank.
    dates: &'a mut [Time],
    origin: Time,
    /// A coarse unit is 2 to this power of the lanes' units.
    coarseness: u32,
    /// Scratch, by machine.
    heads: &'a mut [Time],
}
persist!(struct BeamDueDates<'_> { dates, origin, coarseness } skip { heads });

impl<'a> BeamDueDates<'a> {
    pub fn carve(times: TimeMatrix, arena: &mut Arena<'a>) -> Self {
        Self {
            dates: arena.take(times.jobs),
            origin: 0,
            coarseness: 0,
            heads: arena.take(times.machines),
        }
    }

    pub fn begin(
        &mut self,
        shop: &Instance,
        jobs: &[Note],
        segment: &FlowSegment,
        scale: LaneScale,
    ) {
        self.heads.copy_from_slice(segment.heads);
        self.origin = self.heads[shop.machines - 1];
        let times = TimeMatrix::of(shop);
        let end = jobs.iter().fold(self.origin, |_, &job| times.append(self.heads, JobId(job), 0));
        for job in jobs.iter().map(|&job| JobId(job)) {
            self.dates[job] = shop.due(job).clamp(self.origin, end);
        }
        let length = scale.weighted(((end - self.origin) as u64) << 16);
        self.coarseness = (length >> 16).checked_ilog2().map_or(1, |bits| bits + 1);
    }

    #[inline(always)]
    pub fn of(&self, job: JobId) -> Time {
        self.dates[job]
    }

    /// A moment in coarse units.
    #[inline(always)]
    pub fn coarse(&self, moment: Time, scale: LaneScale) -> u32 {
        (scale.weighted(((moment - self.origin) as u64) << 16) >> self.coarseness).min(0xffff)
            as u32
    }

    /// The factors, in 65,536ths, that make the lanes' units coarse, and give coarse ones a `weight`.
    #[inline(always)]
    pub fn factors(&self, weight: u32) -> [u32; 2] {
        [
            0x1_0000 >> self.coarseness.min(16),
            (u64::from(weight) << self.coarseness).min(0xffff) as u32,
        ]
    }
}
