//! First schedules from dispatching rules.
//!
//! A rule ranks the jobs. Each enters the shop when it is released and the machines could have done
//! the work of those ranked before it. Operations are then placed as their jobs arrive, each on the
//! machine that ends it first.

use crate::harmony::Note;
use crate::problem::{Cost, Kind, Work};
use crate::schedule::{Feature, Instance};
use crate::search::Context;
use crate::sort::{sift_down, sort_by_key, sort_work};

/// The rules that need no chance. Any later one ranks at random.
pub(super) const RULES: u32 = 4;

/// How often, on average, [`compete`] may find that an operation has lost its turn.
const LOOKS: usize = 16;

/// A number below 2⁴⁸ and a job, such that the least number has the greatest key.
fn key(number: u64, job: usize) -> u64 {
    !(number << 16 | job as u64)
}

fn job_of(key: u64) -> usize {
    usize::from(!key as Note)
}

/// 0 for an operation that has begun.
pub(super) fn least_time(shop: &Instance, operation: usize) -> Cost {
    let times = shop.usable_modes(operation).map(|mode| shop.times[mode]);
    times.min().filter(|_| shop.fact(operation).is_none()).unwrap_or(0).into()
}

pub(super) fn work(cx: &Context) -> Work {
    let shop = &cx.shop;
    let choosing = if shop.has(Feature::Modes) { 2 + cx.decoder.resources.work() / 2 } else { 0 };
    (4 + choosing) * shop.times.len() as Work
        + 2 * sort_work(shop.order_length())
        + cx.evaluation_work()
        + if shop.is(Kind::JobShop) { (LOOKS * shop.times.len()) as Work * 8 } else { 0 }
}

/// Writes the schedule of `rule`. `None` if it comes to an operation that has no place.
pub(super) fn dispatch(
    cx: &mut Context,
    rule: u32,
    keys: &mut [u64],
    notes: &mut [Note],
) -> Option<()> {
    let shop = &cx.shop;
    let load =
        |job| shop.route(job).map(|operation| least_time(shop, operation) as u64).sum::<u64>();
    for (job, entry) in keys.iter_mut().enumerate() {
        let due = (Cost::from(shop.due_of(job)) + (1 << 31)) as u64;
        let rank = match rule {
            0 => due + shop.release_of(job) as u64,
            1 => (load(job) << 16) / (shop.weight_of(job) as u64).max(1),
            2 => (shop.family_of(job) as u64) << 32 | due,
            3 => (1 << 31) - load(job),
            _ => cx.rng.bits().into(),
        };
        *entry = key(rank, job);
    }
    let sort = |keys: &mut [u64]| sort_by_key(keys, core::convert::identity);
    sort(keys);
    let mut before = shop.now as u64 * shop.machines as u64;
    for entry in keys.iter_mut().rev() {
        let job = job_of(*entry);
        let gate = if shop.has_begun(job) { 0 } else { before / shop.machines as u64 };
        *entry = key(gate.max(shop.release_of(job) as u64), job);
        before += load(job).max(shop.machines as u64);
    }
    // Keys in falling order are a heap.
    sort(keys);
    keys.reverse();
    let (list, choices) = notes.split_at_mut(shop.order_length());
    if shop.is_sequence() {
        list.iter_mut().zip(keys).for_each(|(note, &mut key)| *note = job_of(key) as Note);
        shop.put_begun_first(list);
        return Some(());
    }
    cx.decoder.reset(shop, &mut None);
    let mut waiting = keys.len();
    for note in list {
        let job = job_of(keys[0]);
        let (operation, _) = cx.decoder.next_of(shop, job);
        if let Some(choice) = choices.get_mut(operation) {
            *choice = cx.decoder.quickest(shop, job, if rule == 2 { 8 } else { 0 })?.1;
        }
        let end = cx.decoder.place(shop, job, choices, &mut None)?;
        *note = job as Note;
        if shop.is(Kind::JobShop) && operation + 1 < shop.operations(job).end {
            keys[0] = key(end as u64, job);
        } else {
            waiting -= 1;
            keys[0] = keys[waiting];
        }
        sift_down(&mut keys[..waiting.max(1)], 0, core::convert::identity);
    }
    Some(())
}

/// Writes a job-shop schedule in which the operation that can start first always goes next, but a
/// job is handicapped by its remaining work for its weight and by its slack, as in the rule of
/// apparent tardiness cost (Vepsalainen and Morton 1987). The strength of each is drawn at random.
pub(super) fn compete(
    cx: &mut Context,
    typical: Cost,
    keys: &mut [u64],
    notes: &mut [Note],
) -> Option<()> {
    let (shop, decoder) = (&cx.shop, &mut cx.decoder);
    let (by_work, by_slack) = (cx.rng.between(2, 32) as Cost, cx.rng.between(0, 20) as Cost);
    let (list, choices) = notes.split_at_mut(shop.order_length());
    decoder.reset(shop, &mut None);
    keys.iter_mut().enumerate().for_each(|(job, entry)| *entry = key(0, job));
    let (mut waiting, mut placed, mut looks) = (keys.len(), 0, LOOKS * list.len());
    while placed < list.len() {
        let job = job_of(keys[0]);
        let operations = decoder.next_of(shop, job).0..shop.operations(job).end;
        let (end, choice) = decoder.quickest(shop, job, 0)?;
        let start = end - least_time(shop, operations.start);
        let times = operations.clone().take(16).map(|operation| least_time(shop, operation));
        let rest = times.sum::<Cost>() + typical * operations.len().saturating_sub(16) as Cost;
        // The cube gives the logarithm in thirds.
        let ratio = ((rest.min(1 << 40) << 14) / typical / (shop.weight_of(job) * 8 + 1))
            .clamp(1, 1 << 20) as u64;
        let slack = (Cost::from(shop.due_of(job)) - start - 3 * rest / 2).clamp(0, 64 * typical);
        let handicap = by_work * typical * Cost::from(ratio.pow(3).ilog2()) / 3 + by_slack * slack;
        let turn = key((start + handicap / 64) as u64, job);
        // Machines only get busier, so the other keys in the heap are at best as they stand.
        let is_next = keys[1..waiting.min(3)].iter().all(|&other| other <= turn);
        if is_next || looks == 0 {
            if let Some(note) = choices.get_mut(operations.start) {
                *note = choice;
            }
            decoder.place(shop, job, choices, &mut None)?;
            list[placed] = job as Note;
            placed += 1;
            waiting -= usize::from(operations.len() == 1);
            keys[0] = if operations.len() == 1 { keys[waiting] } else { turn };
        } else {
            (keys[0], looks) = (turn, looks - 1);
        }
        sift_down(&mut keys[..waiting.max(1)], 0, core::convert::identity);
    }
    Some(())
}
