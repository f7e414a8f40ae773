//! From intervals on the wall clock to the machines' windows. The time outside a machine's shifts becomes its breaks.

use super::number::{ExactNumber, gcd};
use super::scale::Scale;
use crate::io::Fault;
use crate::io::prelude::*;
use crate::io::spec::WindowSpec;
use crate::problem::Time;

/// Repeating intervals follow summer time for this long at most.
const MOST_DAYS: i64 = 400;
/// The occurrences of a machine's shifts that are listed one by one, at most.
const MOST_LISTED: i64 = 20_000;

/// In ticks on the wall clock. It repeats for ever unless `every` is 0.
#[derive(Clone, Copy, PartialEq, PartialOrd, Ord, Eq)]
pub(super) struct Interval {
    pub from: i64,
    pub to: i64,
    pub every: i64,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum IntervalSort {
    Shift,
    Break,
    Downtime,
}

/// Turns ticks since the start into those that the wall clock shows, which jumps at the changes of summer time.
#[derive(Default)]
pub(super) struct WallClock {
    /// From each of these ticks on, the wall clock is so far ahead.
    changes: Vec<(i64, i64)>,
    day: i64,
}

impl WallClock {
    pub fn new(scale: &mut Scale) -> Result<Self, Fault> {
        let changes = scale.clock.zone_changes();
        if changes.is_empty() {
            return Ok(Self::default());
        }
        let mut ticks = |seconds: i64| {
            scale.seconds(ExactNumber(seconds.into(), 1)).map(i64::from).map_err(Fault::new)
        };
        let day = ticks(86_400)?;
        let change = |(at, ahead): (i64, i64)| Ok((at * day / 86_400, ticks(ahead)?));
        Ok(Self { changes: changes.into_iter().map(change).collect::<Result<_, Fault>>()?, day })
    }

    pub fn of(&self, ticks: i64) -> i64 {
        ticks + self.changes.iter().rfind(|it| it.0 <= ticks).map_or(0, |it| it.1)
    }

    /// A time that the clock skips is the moment of the change, and one that it repeats is the first.
    fn ticks(&self, wall: i64) -> i64 {
        let mut before = 0;
        for &(at, ahead) in &self.changes {
            if wall < at + before.max(ahead) {
                return (wall - before).min(at);
            }
            before = ahead;
        }
        wall - before
    }

    /// The kernel's windows for `interval`, from tick 0 on. No plan lasts longer than `reach`.
    pub fn windows(&self, mut interval: Interval, reach: i64) -> Vec<WindowSpec> {
        let follows_clock = interval.every > 0 && self.day > 0 && interval.every % self.day == 0;
        let last = self
            .changes
            .iter()
            .rfind(|it| follows_clock && it.0 <= reach.min(MOST_DAYS * self.day))
            .map_or(0, |it| it.0 + self.day);
        if interval.every > 0 && interval.from < 0 {
            interval = interval
                .later(interval.from.rem_euclid(interval.every) - interval.every - interval.from);
        }
        let window = |it: Interval, every: i64| {
            let [from, to] = [it.from, it.to].map(|wall| self.ticks(wall));
            let to = if every > 0 { from + it.to - it.from } else { to };
            let [from, to, every] =
                [from, to, every].map(|it| it.clamp(0, Time::MAX.into()) as Time);
            WindowSpec { from, to, every }
        };
        let mut windows = Vec::new();
        while interval.from < last {
            windows.extend(Some(window(interval, 0)).filter(|it| it.to > 0));
            if interval.every == 0 {
                return windows;
            }
            interval = interval.later(interval.every);
        }
        windows.push(window(interval, interval.every));
        windows
    }
}

impl Interval {
    fn later(self, by: i64) -> Self {
        Self { from: self.from + by, to: self.to + by, ..self }
    }
}

/// The time outside `shifts`, some of which must repeat. `None` if their periods have no short multiple in common.
pub(super) fn outside(shifts: &[Interval]) -> Option<Vec<Interval>> {
    let repeating = || shifts.iter().filter(|it| it.every > 0);
    let period = repeating().try_fold(1_i64, |period, it| {
        (period / gcd(period.into(), it.every.into()) as i64).checked_mul(it.every)
    })?;
    // From here on, each period is like the one before.
    let irregular =
        shifts.iter().map(|it| if it.every == 0 { it.to } else { it.to - it.every }).max()?;
    let steady = (irregular.max(0) + period - 1) / period * period;
    let end = steady.checked_add(period)?;
    if repeating().map(|it| end / it.every).sum::<i64>() > MOST_LISTED {
        return None;
    }
    let occurrences = |&it: &Interval| {
        let first =
            if it.every > 0 && it.to < 0 { it.later(-it.to / it.every * it.every) } else { it };
        std::iter::successors(Some(first), |it| (it.every > 0).then(|| it.later(it.every)))
            .take_while(|it| it.from < end)
    };
    let mut open: Vec<_> = shifts
        .iter()
        .flat_map(occurrences)
        .filter(|it| it.from < it.to)
        .map(|it| (it.from, it.to))
        .collect();
    open.extend([(steady, steady), (end, end)]);
    open.sort_unstable();
    let (mut closed, mut free) = (Vec::new(), 0);
    for (from, to) in open {
        closed.extend((from > free).then_some(Interval {
            from: free,
            to: from,
            every: if free >= steady { period } else { 0 },
        }));
        free = to.max(free);
    }
    Some(closed)
}
