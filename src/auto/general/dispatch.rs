//! First schedules from dispatching rules, which give `None` if an operation has no place.
//! `keys` is scratch, with an entry for each job.

use core::convert::identity;

use super::params;
use crate::harmony::Note;
use crate::problem::{Cost, JobId, Kind, OperationId, Work};
use crate::schedule::{Feature, Instance};
use crate::search::Context;
use crate::sort::{sift_down, sort_by_key, sort_work};

/// Earliest due date, weighted shortest time, by family, and longest time. Later rules rank at random.
pub const STATIC_RULES: u32 = 4;
const BY_FAMILY: u32 = 2;

/// A number below 2⁴⁸ and a job, such that the least number has the greatest key.
fn key(number: u64, job: JobId) -> u64 {
    !(number << 16 | u64::from(job.0))
}

fn job_of(key: u64) -> JobId {
    JobId(!key as Note)
}

fn open_time(shop: &Instance, operations: impl Iterator<Item = OperationId>) -> Cost {
    operations.map(|operation| Cost::from(shop.open_time(operation))).sum()
}

/// The rules that are worth trying before any schedule is refined.
pub fn rule_count(shop: &Instance) -> u32 {
    STATIC_RULES + if shop.is(Kind::JobShop) { params::ATC_SCHEDULES } else { 0 }
}

/// The work of any rule, and of valuing its schedule.
pub fn work(cx: &Context) -> Work {
    let (shop, modes) = (&cx.shop, cx.shop.times.len() as Work);
    let choosing =
        if shop.has(Feature::Modes) { 2 + cx.decoder.state.resources.work() / 2 } else { 0 };
    let updating = if shop.is(Kind::JobShop) { 8 * params::ATC_UPDATES as Work } else { 0 };
    (4 + choosing + updating) * modes + 2 * (sort_work(shop.order_length()) + cx.evaluation_work())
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
            1 => (load(job) << 16) / (shop.weight(job) as u64).max(1),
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
        let (_, mode) = decoder.quickest_mode(shop, job, setup_weight)?;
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

/// A job-shop schedule in which the operation that can start first always goes next, but a job is
/// handicapped by its remaining work for its weight and by its slack, as in the rule of apparent
/// tardiness cost (ATC; Vepsalainen and Morton 1987). The strength of each is drawn at random.
pub fn by_atc(cx: &mut Context, typical: Cost, keys: &mut [u64], notes: &mut [Note]) -> Option<()> {
    let (shop, decoder, length) = (&cx.shop, &mut cx.decoder, cx.shop.order_length());
    let [by_work, by_slack] =
        params::ATC_STRENGTHS.map(|(least, most)| cx.rng.between(least, most) as Cost);
    decoder.reset(shop, &mut None);
    shop.job_ids().zip(&mut *keys).for_each(|(job, entry)| *entry = key(0, job));
    let (mut waiting, mut placed, mut updates) = (keys.len(), 0, params::ATC_UPDATES * length);
    while placed < length {
        let job = job_of(keys[0]);
        let (operations, operation) = (shop.operations_of(job), decoder.next_operation(shop, job));
        let left = operations.clone().skip(operations.position_of(operation));
        let (end, mode) = decoder.quickest_mode(shop, job, 0)?;
        let start = end - Cost::from(shop.open_time(operation));
        let rest = open_time(shop, left.clone().take(16))
            + typical * left.len().saturating_sub(16) as Cost;
        // The cube gives the logarithm in thirds.
        let ratio = ((rest.min(1 << 40) << 14) / typical / (shop.weight(job) * 8 + 1))
            .clamp(1, 1 << 20) as u64;
        let slack = (Cost::from(shop.due(job)) - start - 3 * rest / 2).clamp(0, 64 * typical);
        let handicap = by_work * typical * Cost::from(ratio.pow(3).ilog2()) / 3 + by_slack * slack;
        let priority = key((start + handicap / 64) as u64, job);
        // Machines only get busier, so the other keys in the heap are at best as they stand.
        if updates == 0 || keys[1..waiting.min(3)].iter().all(|&other| other <= priority) {
            decoder.place(shop, job, mode, &mut None)?;
            shop.set_mode(notes, operation, mode);
            (notes[placed], placed) = (job.0, placed + 1);
            waiting -= usize::from(left.len() == 1);
            keys[0] = if left.len() == 1 { keys[waiting] } else { priority };
        } else {
            (keys[0], updates) = (priority, updates - 1);
        }
        sift_down(&mut keys[..waiting.max(1)], 0, identity);
    }
    Some(())
}

/// Writes an order with the jobs one after another, by their due dates over the roots of their weights.
pub fn job_by_job(shop: &Instance, keys: &mut [u64], order: &mut [Note]) {
    for (job, entry) in shop.job_ids().zip(&mut *keys) {
        let load = open_time(shop, shop.route_of(job));
        // A job without a due date is ranked by when it could end.
        let due = Cost::from(shop.due(job)).min(Cost::from(shop.release(job)) + 3 * load);
        let span = (due - Cost::from(shop.now)).max(load).min(1 << 31) as u64;
        *entry = key((span * span / (shop.weight(job) as u64).max(1)).isqrt(), job);
    }
    sort_by_key(keys, identity);
    shop.fill_order(order, keys.iter().rev().map(|&key| job_of(key)));
}
