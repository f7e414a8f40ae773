//! First schedules from dispatching rules, which give `None` if an operation has no place.
//! `keys` is scratch, with an entry for each job.

use core::convert::identity;

use super::params;
use crate::harmony::Note;
use crate::problem::{Cost, JobId, OperationId, Work};
use crate::schedule::{Feature, Instance};
use crate::search::Context;
use crate::sort::{sift_down, sort_by_key, sort_work};

/// Earliest due date, weighted shortest time, by family, and longest time. Later rules rank at random.
pub const STATIC_RULES: u32 = 4;
const BY_FAMILY: u32 = 2;

/// A number below 2⁴⁸ and a job, such that the least number has the greatest key.
pub(super) fn key(number: u64, job: JobId) -> u64 {
    !(number << 16 | u64::from(job.0))
}

pub(super) fn job_of(key: u64) -> JobId {
    JobId(!key as Note)
}

pub(super) fn open_time(shop: &Instance, operations: impl Iterator<Item = OperationId>) -> Cost {
    operations.map(|operation| Cost::from(shop.open_time(operation))).sum()
}

/// The work of any rule, and of valuing its schedule.
pub fn work(cx: &Context) -> Work {
    let (shop, modes) = (&cx.shop, cx.shop.times.len() as Work);
    let choosing =
        3 + if shop.has(Feature::Modes) { cx.decoder.state.resources.work() / 2 } else { 0 };
    let queueing = shop.order_length() as Work * Work::from(shop.jobs.ilog2());
    choosing * modes + queueing + 2 * (sort_work(shop.jobs) + cx.evaluation_work())
}

/// Each job enters the shop when it is released and the machines could have done the work of those
/// with a higher priority. Operations are placed as their jobs arrive, each in the mode that ends first.
pub fn by_rule(cx: &mut Context, rule: u32, keys: &mut [u64], notes: &mut [Note]) -> Option<()> {
    let (shop, decoder) = (&cx.shop, &mut cx.decoder);
    let load = |job| open_time(shop, shop.route_of(job)) as u64;
    for (job, entry) in shop.job_ids().zip(&mut *keys) {
        let due = (Cost::from(shop.due(job)) + (1 << 31)) as u64;
        let rank = match rule {
            0 => due + shop.release(job) as u64,
            1 => (load(job) << 16).checked_div(shop.weight(job) as u64).unwrap_or(1 << 47),
            BY_FAMILY => (shop.family(job) as u64) << 32 | due,
            3 => (1 << 31) - load(job),
            _ => cx.rng.bits().into(),
        };
        *entry = key(rank, job);
    }
    sort_by_key(keys, identity);
    let mut before = shop.now as u64 * shop.machines as u64;
    for entry in keys.iter_mut().rev() {
        let job = job_of(*entry);
        let entry_time = if shop.has_started(job) { 0 } else { before / shop.machines as u64 };
        *entry = key(entry_time.max(shop.release(job) as u64), job);
        before += load(job).max(shop.machines as u64);
    }
    // Keys in falling order are a heap.
    sort_by_key(keys, identity);
    keys.reverse();
    if shop.is_sequence() {
        notes.iter_mut().zip(keys).for_each(|(note, &mut key)| *note = job_of(key).0);
        shop.put_started_first(notes);
        return Some(());
    }
    decoder.reset(shop, &mut None);
    let setup_weight = if rule == BY_FAMILY { params::FAMILY_SETUP_WEIGHT } else { 0 };
    let mut waiting = keys.len();
    for at in 0..shop.order_length() {
        let job = job_of(keys[0]);
        let operation = decoder.next_operation(shop, job);
        let mode = decoder.quickest_mode(shop, job, setup_weight)?;
        let end = decoder.place(shop, job, mode, &mut None)?;
        notes[at] = job.0;
        shop.set_mode(notes, operation, mode);
        let is_last = shop.operations_of(job).ends_with(operation);
        waiting -= usize::from(is_last);
        keys[0] = if is_last { keys[waiting] } else { key(end as u64, job) };
        sift_down(&mut keys[..waiting.max(1)], 0, identity);
    }
    Some(())
}
