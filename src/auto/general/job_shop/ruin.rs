//! Which jobs a move removes.
//!
//! ```text
//! draw a moment, more often an early one, and a job that runs about then
//! add a few more: mostly those next to a removed one on a machine that it has or could have
//! ```

use arrayvec::ArrayVec;

use super::super::params;
use super::beam::InsertionContext;
use super::subproblem::Scheduled;
use crate::problem::{JobId, Work};

/// A rush order comes on top of the jobs that are drawn.
pub(super) const MOST_JOBS: usize = params::MOST_REMOVED + 1;

/// Draws the jobs to remove from `list`, in the order of their return, and the place from which on they go.
pub(super) fn ruin(
    cx: &mut InsertionContext,
    list: &[Scheduled],
) -> (ArrayVec<JobId, MOST_JOBS>, usize) {
    let (shop, length) = (cx.shop, list.len());
    let near = params::REMOVAL_REACH * shop.machines;
    // All else waits for the front, so that is the hardest to change.
    let mut centre = cx.rng.below(length);
    if cx.rng.odds(params::EARLY_REMOVALS) {
        centre = centre.min(cx.rng.below(length));
    }
    let mut cut = if cx.rng.odds(params::KEEPING_FRONT) { centre } else { 0 };
    let (mut removed, mut places) = (ArrayVec::new(), ArrayVec::<usize, MOST_JOBS>::new());
    if let Some(job) = cx.surrogate.rush_order {
        let released = list.partition_point(|it| it.placed.start < shop.release(job));
        centre = (released + cx.rng.below(near)).saturating_sub(near / 2).min(length - 1);
        cut = 0;
        removed.push(job);
    }
    for _ in 0..cx.rng.between(params::LEAST_REMOVED, params::MOST_REMOVED) {
        let is_far = cx.rng.below(params::FAR_REMOVALS) == 0;
        let range = if is_far { cut..length } else { centre..length.min(centre + near) };
        let mut place = range.start + cx.rng.below(range.len());
        if !places.is_empty() && cx.rng.odds(params::RIVALS) {
            let from = places[cx.rng.below(places.len())] - cut;
            place = rival(cx, &list[cut..], from, &removed).map_or(place, |rival| cut + rival);
        }
        let job = list[place].task.job;
        if !removed.contains(&job) {
            // The first to return has the best choice, so nearly always the heavier leads.
            let is_heavier = removed.first().is_some_and(|&it| shop.weight(job) > shop.weight(it));
            let leads = is_heavier && cx.rng.odds(params::HEAVIER_FIRST);
            removed.insert(if leads { 0 } else { removed.len() }, job);
            places.push(place);
        }
    }
    (removed, cut)
}

/// The place of an operation that competes for a machine with the one at `from`, or with a later one of
/// the same job.
fn rival(
    cx: &mut InsertionContext,
    list: &[Scheduled],
    from: usize,
    removed: &[JobId],
) -> Option<usize> {
    let (shop, Scheduled { task, operation, .. }) = (cx.shop, list[from]);
    let later = cx.rng.below(shop.operations_of(task.job).indices().end - operation.index());
    let own = (from..list.len()).filter(|&at| list[at].task.job == task.job);
    let at = own.take(later + 1).last()?;
    let modes = shop.modes_of(list[at].operation);
    let machine = shop.machine(modes.at(cx.rng.below(modes.len())));
    let competes =
        |&at: &usize| list[at].task.machine == machine && !removed.contains(&list[at].task.job);
    let count = 1 + cx.rng.below(params::RIVAL_REACH);
    cx.work += (list.len() - from) as Work / 4 + 32;
    if cx.rng.odds(params::EARLIER_RIVALS) {
        (0..at).rev().filter(competes).take(count).last()
    } else {
        (at..list.len()).filter(competes).take(count).last()
    }
}
