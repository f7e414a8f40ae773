//! Reading a plant's schedule, and starting from an earlier one.

use crate::error::{Error, Result};
use crate::harmony::{Note, Verdict};
use crate::problem::{JobId, ModeId, Operation, OperationId};
use crate::schedule::plant::{Booking, Evaluation, Gaps, PlanRow, PlantDecoder};
use crate::schedule::{Feature, Instance};
use crate::search::Context;

/// The number of the last reading that keeps a plan's times.
pub(super) const AT_THEIR_TIMES: usize = 6;

/// One [reading](follow_once) of the rows of a plan, and their modes if there are any.
pub(super) fn follow_rows(
    cx: &mut Context,
    reading: usize,
    rows: &[Operation],
    modes: &[u32],
) -> Option<usize> {
    follow_once(cx, reading, true, &|shop, decoder| {
        decoder.plan.fill(PlanRow::MISSING);
        for (number, row) in (0..u32::MAX).zip(rows) {
            if let Some(operation) = shop.operation_of_row(row.job, row.index) {
                let mode = mode_of(shop, operation, row, modes.get(number as usize));
                let Operation { setup_start, start, end, .. } = *row;
                decoder.plan[operation] = PlanRow {
                    number,
                    mode: mode.map_or(u32::MAX, |it| it.0),
                    setup_start,
                    start,
                    end,
                };
            }
        }
    })
}

/// The stated mode if it is still on the row's machine, and else the one there whose time suits the row best.
fn mode_of(
    shop: &Instance,
    operation: OperationId,
    row: &Operation,
    stated: Option<&u32>,
) -> Option<ModeId> {
    let stated = stated.and_then(|&place| shop.modes_of(operation).nth(place as usize));
    let modes = shop.modes_on(operation, row.machine).filter(|&mode| shop.network().allows(mode));
    modes.min_by_key(|&mode| {
        (Some(mode) != stated, row.end.wrapping_sub(row.start).abs_diff(shop.times[mode]))
    })
}

/// Shows `visit` the rows of a solution: the started operations, and then the others by their entries.
pub(super) fn visit_rows(
    cx: &mut Context,
    solution: usize,
    visit: &mut dyn FnMut(&Instance, Operation, Option<&Booking>),
) -> Result {
    let (shop, notes) = (&cx.shop, cx.archive.notes(solution));
    let Some(decoder) = cx.plant.get_mut().map(|plant| &mut plant.decoder) else { return Ok(()) };
    decoder.run(shop, notes).ok_or(Error::broken("solution", "it is no schedule"))?;
    for operation in shop.started_operations().chain(decoder.list.iter().copied()) {
        let booking @ Booking { machine, setup_start, setup_end, start, end, .. } =
            decoder.timetable.bookings[operation];
        let (job, index) = shop.place_of(operation);
        visit(
            shop,
            Operation {
                job: job as u32,
                index: index as u32,
                machine,
                setup_start,
                setup_end,
                start,
                end,
            },
            Some(&booking),
        );
    }
    Ok(())
}

/// Starts from an order of jobs, in which a job stands for its next operation, or in a sequence for all
/// of them. `choice` gives the place of an operation's mode. Any values are safe.
pub(super) fn follow_jobs(
    cx: &mut Context,
    jobs: impl Iterator<Item = u32> + Clone,
    choice: &dyn Fn(OperationId) -> usize,
) {
    follow(cx, false, &|shop, decoder| {
        decoder.plan.fill(PlanRow::MISSING);
        // Meanwhile a key counts the appearances of a job.
        decoder.keys.fill(0);
        for (number, job) in
            (0..u32::MAX).zip(jobs.clone()).filter(|&(_, job)| (job as usize) < shop.jobs)
        {
            let (job, count) =
                (JobId(job as Note), if shop.is_sequence() { shop.machines } else { 1 });
            for operation in shop.operations_of(job).skip(decoder.keys[job] as usize).take(count) {
                let mode = shop.allowed_mode(operation, choice(operation));
                decoder.plan[operation] =
                    PlanRow { number, mode: mode.map_or(u32::MAX, |it| it.0), ..PlanRow::MISSING };
                decoder.keys[job] += 1;
            }
        }
    });
}

/// Offers what each way to read the plan that `write` gives comes to. If none keeps the rules, the
/// search goes on from the nearest.
pub(super) fn follow(
    cx: &mut Context,
    has_times: bool,
    write: &dyn Fn(&Instance, &mut PlantDecoder),
) {
    let mut next = Some(0);
    while let Some(reading) = next {
        next = follow_once(cx, reading, has_times, write);
    }
}

/// The first way from number `first` on that applies. Returns the number to go on from.
fn follow_once(
    cx: &mut Context,
    first: usize,
    has_times: bool,
    write: &dyn Fn(&Instance, &mut PlantDecoder),
) -> Option<usize> {
    type Reading<'r> = &'r dyn Fn(&Instance, &mut PlantDecoder) -> Option<Evaluation>;
    let (is_sequence, waits) =
        (cx.shop.is_sequence(), has_times && cx.shop.has(Feature::Earliness));
    let is_calm = has_times && cx.shop.has(Feature::Changes);
    // Of equal results the first stays. Work that need not wait starts as early as it can, unless changes count.
    let readings: [(bool, Reading); 8] = [
        (is_calm, &|shop, it| it.follow_times(shop, false)),
        (is_calm, &|shop, it| Some(it.follow_order(shop, false, false, Gaps::None))),
        (!has_times || is_sequence, &|shop, it| {
            Some(it.follow_order(shop, true, false, Gaps::None))
        }),
        (true, &|shop, it| Some(it.follow_order(shop, !has_times, false, Gaps::WithoutSetups))),
        (!is_sequence, &|shop, it| Some(it.follow_order(shop, !has_times, waits, Gaps::Any))),
        (waits && is_sequence, &|shop, it| Some(it.follow_order(shop, false, true, Gaps::None))),
        (has_times, &|shop, it| it.follow_times(shop, false)),
        (has_times && is_sequence, &|shop, it| it.follow_times(shop, true)),
    ];
    let (number, (_, reading)) =
        readings.into_iter().enumerate().skip(first).find(|(_, (applies, _))| *applies)?;
    let plant = cx.plant.get_mut().filter(|_| cx.ended.is_none())?;
    // An offer may use the decoder too, so each reading gets the plan anew.
    write(&cx.shop, &mut plant.decoder);
    if plant.decoder.plan.iter().all(PlanRow::is_missing) {
        return None;
    }
    if let Some(evaluation) = reading(&cx.shop, &mut plant.decoder) {
        let verdict = cx.offer_timetable(None, None, &evaluation).0;
        cx.imported |= verdict == Verdict::New || cx.archive.len() == 0;
        cx.archive.take_work();
    }
    Some(number + 1)
}
