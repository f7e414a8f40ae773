//! Round places to mark on a time axis.

use jiff::civil::{DateTime, Time, date};

use super::bars::PERIOD;
use crate::io::prelude::*;
use crate::io::{Clock, Unit};

const DAY: f64 = 86_400.0;
/// The seconds between marks on an axis of dates.
pub(super) const CLOCK_STEPS: [u32; 18] = [
    1, 5, 15, 30, 60, 300, 900, 1_800, 3_600, 7_200, 10_800, 21_600, 43_200, 86_400, 172_800,
    604_800, 1_209_600, 2_419_200,
];

/// A grid line, and a label at `label_at`. Places are in ticks.
pub(super) struct Mark {
    pub at: f64,
    pub label_at: f64,
    pub label: String,
}

/// The length of a tick, if the unit is known.
pub(super) fn tick_seconds(clock: &Clock) -> Option<f64> {
    Some(clock.unit?.seconds() as f64 / f64::from(clock.ticks_per_unit))
}

/// The seconds from `since` to tick 0, if there is a start.
pub(super) fn start_seconds(clock: &Clock, since: DateTime) -> Option<f64> {
    Some(clock.start?.duration_since(since).as_secs_f64())
}

pub(super) fn symbol(unit: Unit) -> &'static str {
    match unit {
        Unit::Seconds => "s",
        Unit::Minutes => "min",
        Unit::Hours => "h",
        Unit::Days => "d",
    }
}

/// The least of 1, 2, 5, 10, 20 … times a power of ten that is at least `least`.
fn round_step(least: f64) -> f64 {
    // With `libm`, a host need not link the system's maths library.
    let power = libm::exp10(libm::log10(least).floor());
    [1.0, 2.0, 5.0].into_iter().find(|factor| factor * power >= least).unwrap_or(10.0) * power
}

fn multiples(step: f64, from: f64, to: f64) -> impl Iterator<Item = f64> {
    ((from / step).ceil() as i64..=(to / step).floor() as i64).map(move |n| n as f64 * step)
}

/// At most about `room` marks, each with its label in the middle of a period.
pub(super) fn period_marks(periods: usize, room: f64) -> Vec<Mark> {
    let step = round_step((periods as f64 / room).max(1.0));
    let mark = |period: f64| Mark {
        at: period * PERIOD as f64,
        label_at: (period + 0.5) * PERIOD as f64,
        label: period.to_string(),
    };
    multiples(step, 0.0, periods as f64 - 1.0).map(mark).collect()
}

/// At most about `room` marks between two moments: dates if there is a start, else units.
pub(super) fn time_marks(clock: &Clock, from: f64, to: f64, room: f64) -> Vec<Mark> {
    let least = ((to - from) / room).max(1.0);
    // Counting from a Monday puts weekly marks on Mondays.
    let monday = date(1970, 1, 5).at(0, 0, 0, 0);
    let Some((tick, start)) = tick_seconds(clock).zip(start_seconds(clock, monday)) else {
        let per_unit = f64::from(clock.ticks_per_unit);
        let label = |units: f64| ((units * 1e9).round() / 1e9).to_string();
        let mark = |at: f64| Mark { at, label_at: at, label: label(at / per_unit) };
        return multiples(round_step(least / per_unit) * per_unit, from, to).map(mark).collect();
    };
    let step = CLOCK_STEPS.map(f64::from).into_iter().find(|&step| step >= least * tick);
    let step = step.unwrap_or_else(|| DAY * round_step(least * tick / DAY));
    let mark = |seconds: f64, ahead: f64| {
        let moment = monday.checked_add(jiff::SignedDuration::from_secs(seconds as i64)).ok()?;
        let layout = match moment.time() {
            time if time == Time::midnight() => "%a %-d %b",
            time if time.second() == 0 => "%H:%M",
            _ => "%T",
        };
        let at = (seconds - start - ahead) / tick;
        Some(Mark { at, label_at: at, label: moment.strftime(layout).to_string() })
    };
    // Between two changes of summer time the wall clock is steady.
    let (mut marks, mut since, mut ahead) = (Vec::new(), from * tick, 0.0);
    let changes = clock.zone_changes().into_iter().map(|(at, ahead)| (at as f64, ahead as f64));
    for (at, then_ahead) in changes.chain([(f64::INFINITY, 0.0)]) {
        let until = (at - 1.0).min(to * tick);
        marks.extend(
            multiples(step, start + ahead + since, start + ahead + until)
                .filter_map(|it| mark(it, ahead)),
        );
        (since, ahead) = (since.max(at), then_ahead);
    }
    marks
}
