//! Sets of jobs, one bit each.

use crate::problem::JobId;

pub(super) type JobSet = u32;

/// The most jobs that are enumerated. Each further one multiplies the time by five to ten.
pub(super) const MOST_JOBS: usize = 12;

pub(super) fn only(job: JobId) -> JobSet {
    1 << job.0
}

/// The members of `set`, rising.
pub(super) fn members(mut set: JobSet) -> impl Iterator<Item = JobId> {
    core::iter::from_fn(move || {
        let job = (set != 0).then(|| JobId(set.trailing_zeros() as u16));
        set &= set.wrapping_sub(1);
        job
    })
}
