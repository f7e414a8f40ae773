//! When machines work: downtime and breaks, once or repeating.
//!
//! Each machine has four groups of windows. Those that happen once are sorted and merged, and found
//! by bisection; the next occurrence of a repeating one is found by division. A look-up also says
//! how long the machine then stays open, so that timing asks only when it nears a window.

use super::features::GENERAL;
use super::machine::Placement;
use super::span::{self, Span};
use crate::arena::Arena;
use crate::problem::{MachineId, NO_MACHINE, Problem, Time, Work};

/// A machine's groups, each followed by that of its repeating windows.
const DOWN: usize = 0;
const BREAKS: usize = 2;
const GROUPS: usize = 4;

const END_OF_TIME: u32 = Time::MAX as u32;
const NEVER: (u32, u32) = (u32::MAX, u32::MAX);
/// The look-ups among repeating windows after which an activity counts as having no place.
const MOST_LOOK_UPS: usize = 1 << 17;
/// The windows that a bound counts. Stopping early only weakens it, and keeps `init` quick.
const MOST_SUMMED: usize = 256;
/// The repeating windows of a group that one look-up may pass at its usual cost.
const CHEAP_REPEATS: usize = 32;

#[derive(Default)]
pub(crate) struct Calendar<'a> {
    windows: &'a mut [Span],
    /// Where each group begins in `windows`, then their count.
    first: &'a mut [u32],
    /// From this moment on the whole calendar, with the resources' reductions, repeats with `period`.
    /// Both saturate.
    steady: u32,
    period: u32,
    /// An estimate of the work of looking up windows while one schedule is timed.
    pub work: Work,
}

impl<'a> Calendar<'a> {
    pub fn carve(problem: &Problem, horizon: Time, arena: &mut Arena<'a>) -> Self {
        let count = problem.down.len() + problem.breaks.len();
        let length = horizon as u32 / (problem.machines as u32).max(1);
        let mut work = 0;
        for window in problem.down.iter().chain(problem.breaks) {
            let repeats = length.checked_div(window.every as u32).unwrap_or(0);
            work += 16 * Work::from(repeats.min(problem.jobs as u32) + 1);
        }
        let groups = if count == 0 { 0 } else { GROUPS * problem.machines + 1 };
        Self { windows: arena.take(count), first: arena.take(groups), steady: 0, period: 1, work }
    }

    pub fn prepare(&mut self, problem: &Problem) {
        for (at, window) in problem.down.iter().chain(problem.breaks).enumerate() {
            let (from, to, every) = (window.from as u32, window.to as u32, window.every as u32);
            let kind = if at < problem.down.len() { DOWN } else { BREAKS };
            let group = GROUPS * window.machine as usize + kind + usize::from(every > 0);
            self.windows[at] = Span { group: group as u32, from, to, tag: every };
            self.steady = self.steady.max(to);
            self.period = common_multiple(self.period, every.max(1));
        }
        for reduction in problem.plant().reduced {
            self.steady = self.steady.max(reduction.to as u32);
            self.period = common_multiple(self.period, reduction.every.max(1) as u32);
        }
        span::sort(self.windows);
        let mut kept = 0;
        for at in 0..self.windows.len() {
            let window = self.windows[at];
            let touches = |last: &Span| last.group == window.group && last.to >= window.from;
            match self.windows[..kept].last_mut() {
                Some(last) if window.tag == 0 && touches(last) => last.to = last.to.max(window.to),
                _ if window.from == window.to => {}
                _ => {
                    self.windows[kept] = window;
                    self.first[window.group as usize + 1] += 1;
                    kept += 1;
                }
            }
        }
        (1..self.first.len()).for_each(|group| self.first[group] += self.first[group - 1]);
    }

    #[inline]
    pub fn repeats(&self) -> bool {
        GENERAL && self.period > 1
    }

    /// The most look-ups, or attempts, that may go into placing one activity.
    pub fn most_attempts(&self) -> usize {
        MOST_LOOK_UPS + 4 * self.windows.len()
    }

    /// What cannot start between `moment` and the time returned can never start.
    pub fn last_chance(&self, moment: Time) -> Time {
        (moment as u32).max(self.steady).saturating_add(self.period).min(END_OF_TIME) as Time
    }

    /// The earliest place from `moment` on for an activity, which pauses in breaks and meets no downtime.
    #[inline(never)]
    pub fn fit(&self, machine: MachineId, moment: Time, duration: Time) -> Option<Placement> {
        if duration == 0 {
            return Some(Placement { setup: 0, start: moment, end: moment, open_until: moment });
        }
        let (last_chance, duration) = (self.last_chance(moment) as u32, duration as u32);
        let (mut start, mut at, mut left) = (moment as u32, moment as u32, duration);
        for _ in 0..self.most_attempts() {
            if start > last_chance || at > END_OF_TIME - left {
                break;
            }
            let (down, pause) = (self.next(machine, DOWN, start), self.next(machine, BREAKS, at));
            let end = pause.0.clamp(at, at + left);
            left -= end - at;
            if down.0 < end {
                (start, at, left) = (down.1, down.1, duration);
            } else if left == 0 {
                let open_until = down.0.min(pause.0).min(END_OF_TIME) as Time;
                return Some(Placement {
                    setup: 0,
                    start: start as Time,
                    end: end as Time,
                    open_until,
                });
            } else {
                at = pause.1;
                start = if left == duration { at } else { start };
            }
        }
        None
    }

    /// A time before which `machine` cannot work for `duration` from `moment` on, however it is split.
    pub fn earliest_end(&self, machine: MachineId, moment: Time, duration: Time) -> Time {
        let (mut at, mut left) = (moment as u32, duration as u32);
        for _ in (0..MOST_SUMMED).filter(|_| GENERAL) {
            let (from, to) = self.next(machine, DOWN, at).min(self.next(machine, BREAKS, at));
            if from >= at + left || to > END_OF_TIME || left == 0 {
                break;
            }
            (left, at) = (left - from.saturating_sub(at), to);
        }
        (at + left).min(END_OF_TIME) as Time
    }

    /// The first moment from `moment` on at which the machine does not work.
    pub fn closing(&self, machine: MachineId, moment: Time) -> Time {
        let next = |kind| self.next(machine, kind, moment as u32).0;
        next(DOWN).min(next(BREAKS)).clamp(moment as u32, END_OF_TIME) as Time
    }

    /// The first moment from `moment` on at which the machine works.
    pub fn reopening(&self, machine: MachineId, moment: Time) -> Time {
        self.fit(machine, moment, 1).map_or(Time::MAX, |fit| fit.start)
    }

    /// The end of the window that covers `moment`, or `moment` if the machine works then.
    pub fn window_end(&self, machine: MachineId, moment: Time) -> Time {
        let windows = [DOWN, BREAKS].map(|kind| self.next(machine, kind, moment as u32));
        let ends = windows.into_iter().filter(|&(from, _)| from <= moment as u32).map(|(_, to)| to);
        ends.fold(moment as u32, u32::max).min(END_OF_TIME) as Time
    }

    /// The parts of `span` that lie in no break of `machine`, which may be [`NO_MACHINE`].
    #[inline]
    pub fn parts(
        &self,
        machine: u32,
        [mut from, to]: [Time; 2],
    ) -> impl Iterator<Item = [Time; 2]> {
        core::iter::from_fn(move || {
            while from < to {
                let next = |machine| self.next(MachineId(machine as u16), BREAKS, from as u32);
                let pause = if machine == NO_MACHINE { NEVER } else { next(machine) };
                let part = [from, pause.0.min(to as u32) as Time];
                from = pause.1.min(to as u32) as Time;
                if part[0] < part[1] {
                    return Some(part);
                }
            }
            None
        })
    }

    /// The machine's windows that happen once, after merging.
    pub fn single_windows(&self, machine: MachineId) -> usize {
        let groups = &self.first[GROUPS * machine.index()..];
        (groups[DOWN + 1] - groups[DOWN] + groups[BREAKS + 1] - groups[BREAKS]) as usize
    }

    /// Above 1 if so many windows repeat that look-ups must be rationed to keep `init` linear.
    pub fn look_up_cost(&self) -> usize {
        let repeating = self.first.windows(2).skip(1).step_by(2).map(|group| group[1] - group[0]);
        1 + repeating.max().unwrap_or(0) as usize / CHEAP_REPEATS
    }

    /// The stretches from `moment` on in which `machine` does not work, with a ration of look-ups.
    pub fn stretches(&self, machine: MachineId, moment: Time, look_ups: usize) -> Stretches<'_> {
        Stretches { calendar: self, machine, known: moment, look_ups }
    }

    /// Of the machine's windows of one `kind` that end after `moment`, the first to begin.
    #[inline]
    fn next(&self, machine: MachineId, kind: usize, moment: u32) -> (u32, u32) {
        let group = GROUPS * machine.index() + kind;
        match self.first.get(group..group + 3) {
            Some(&[once, repeating, end]) if once < end => {
                self.next_among([once, repeating, end], moment)
            }
            _ => NEVER,
        }
    }

    #[inline]
    fn next_among(&self, [once, repeating, end]: [u32; 3], moment: u32) -> (u32, u32) {
        let mut next = NEVER;
        let once = &self.windows[once as usize..repeating as usize];
        if let Some(window) = once.get(once.partition_point(|window| window.to <= moment)) {
            next = (window.from, window.to);
        }
        for &Span { from, to, tag: every, .. } in &self.windows[repeating as usize..end as usize] {
            let passed = if moment < to { 0 } else { ((moment - to) / every + 1) * every };
            next = next.min((from + passed, to + passed));
        }
        next
    }
}

/// Yields the start and end of each stretch, and whether any of it is downtime.
pub(crate) struct Stretches<'c> {
    calendar: &'c Calendar<'c>,
    machine: MachineId,
    /// All before this moment have been yielded.
    pub known: Time,
    look_ups: usize,
}

impl Iterator for Stretches<'_> {
    type Item = (Time, Time, bool);

    fn next(&mut self) -> Option<Self::Item> {
        let Self { calendar, machine, .. } = *self;
        self.known = calendar.closing(machine, self.known);
        let (from, mut to) = (self.known, self.known);
        while to < Time::MAX {
            self.look_ups = self.look_ups.checked_sub(1)?;
            let end = calendar.window_end(machine, to);
            if end == to {
                self.known = to;
                return Some((from, to, calendar.next(machine, DOWN, from as u32).0 < to as u32));
            }
            to = end;
        }
        None
    }
}

fn common_multiple(a: u32, b: u32) -> u32 {
    let (mut divisor, mut rest) = (a, b);
    while rest > 0 {
        (divisor, rest) = (rest, divisor % rest);
    }
    if a == u32::MAX { a } else { (a / divisor).saturating_mul(b) }
}
