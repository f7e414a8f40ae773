//! How work that is under way meets breaks and downtime.

use crate::arena::Arena;
use crate::problem::{Cost, Problem, Time};
use crate::verify::WindowIndex;

/// Beyond this many windows in a row, a machine is taken never to work again.
const MOST_WINDOWS: usize = 100_000;

pub(super) struct ShopClock<'s> {
    down: WindowIndex<'s>,
    breaks: WindowIndex<'s>,
}

impl<'s> ShopClock<'s> {
    pub fn scratch(problem: &Problem, arena: &mut Arena<'s>) -> [&'s mut [u32]; 2] {
        [problem.down, problem.breaks]
            .map(|windows| arena.table(windows.len(), WindowIndex::SCRATCH))
    }

    pub fn new(problem: &Problem<'s>, [down, breaks]: [&'s mut [u32]; 2]) -> Self {
        Self {
            down: WindowIndex::new(problem.down, down),
            breaks: WindowIndex::new(problem.breaks, breaks),
        }
    }

    /// When the first downtime that the span meets begins.
    pub fn breakdown(&self, machine: u32, [from, to]: [Time; 2]) -> Option<Cost> {
        self.down
            .overlap(machine, &(from.into()..to.into()))
            .filter(|_| from < to)
            .map(|it| it.start)
    }

    /// The first break that the span meets, as far as it lies within.
    pub fn first_break(&self, machine: u32, [from, to]: [Time; 2]) -> Option<[Time; 2]> {
        let found =
            self.breaks.overlap(machine, &(from.into()..to.into())).filter(|_| from < to)?;
        Some([found.start.max(from.into()) as Time, found.end.min(to.into()) as Time])
    }

    /// The end of work that pauses in downtime too.
    pub fn end(&self, machine: u32, start: Time, work: Time) -> Time {
        let mut rest = Cost::from(start)..Cost::from(start) + Cost::from(work);
        for _ in (0..MOST_WINDOWS).take_while(|_| work > 0) {
            let windows = [&self.down, &self.breaks].map(|it| it.overlap(machine, &rest));
            let Some(first) = windows.into_iter().flatten().min_by_key(|it| it.start) else {
                break;
            };
            rest = first.end..first.end + rest.end - first.start.max(rest.start);
        }
        rest.end.min(Time::MAX.into()) as Time
    }

    /// The first span from `start` on that holds the work and meets no downtime.
    pub fn clear_span(&self, machine: u32, start: Time, work: Time) -> [Time; 2] {
        let mut start = Cost::from(start);
        for _ in (0..MOST_WINDOWS).take_while(|_| work > 0) {
            let Some(window) = self.down.overlap(machine, &(start..start + Cost::from(work)))
            else {
                break;
            };
            start = window.end;
        }
        [start, start + Cost::from(work)].map(|it| it.min(Time::MAX.into()) as Time)
    }
}
