//! The tuning numbers of the first schedules.

use crate::problem::Cost;

/// The schedules by which the ATC rule tunes itself. In a large shop that gains more than any moves do.
pub(super) fn atc_schedules(operations: usize) -> u32 {
    (operations / 128).clamp(4, 64) as u32
}
/// Its first strengths, in 256ths: on a job's remaining work for its weight, on its slack, on a mode's
/// time beyond the least, and on the setup.
pub(super) const ATC_STRENGTHS: [Cost; 4] = [32, 2, 192, 104];
/// The most by which one schedule multiplies or divides each, in 16ths beyond 1, and their limit.
pub(super) const ATC_STEPS: [usize; 4] = [12, 32, 4, 8];
pub(super) const STRONGEST_ATC: Cost = 512;
/// The operations of a job whose times it reads. Later ones count as typical.
pub(super) const ATC_LOOK_AHEAD: usize = 16;
/// How often, on average, an operation's priority may be found stale: accuracy against linear work.
pub(super) const ATC_UPDATES: usize = 48;
/// When jobs are dispatched by family, a tick of setup counts as this many more.
pub(super) const FAMILY_SETUP_WEIGHT: Cost = 8;
/// The schedules that are tried, where repeating windows spoil most, before the search gives up.
pub(super) const MOST_TRIES: u32 = 20_000;
