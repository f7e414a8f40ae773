//! Lower bounds on every completion of a prefix.
//!
//! Each job ends no sooner than if it came next. And each machine, taken alone, must still do its
//! jobs one at a time, for which the best order is known: Jackson's rule for a maximum, Smith's for
//! a weighted sum. Setups and windows only delay, so they are left out.

use core::cmp::Ordering;
use core::hint::select_unpredictable;

use bytemuck::{Pod, Zeroable};

use super::{Jobs, MOST_JOBS, members};
use crate::arena::Arena;
use crate::harmony::Values;
use crate::options::Options;
use crate::problem::{Cost, Kind, NO_DUE, Objective, Time, UNUSED, Work};
use crate::schedule::Instance;
use crate::search::Context;
use crate::sort::sort_by_key;

/// A job's turn on one machine.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Turn {
    /// The job as a set, which is empty if it does not count here.
    job: Jobs,
    time: Time,
    /// The job's time on later machines; for maximum tardiness, less its due date.
    tail: Time,
}

pub(super) struct Floor<'a> {
    /// `[objectives][machines][jobs]`, each row in the best order for its machine alone.
    turns: &'a mut [Turn],
    /// Scratch: the earliest start of an unplaced job on each machine.
    heads: &'a mut [Time],
    /// The least sum of each job's setups.
    setups: [Time; MOST_JOBS],
    ranks: [u8; MOST_JOBS],
}

impl<'a> Floor<'a> {
    pub fn carve(shop: &Instance, options: &Options, arena: &mut Arena<'a>) -> Self {
        Self {
            turns: arena.table(options.objectives.len(), shop.times.len()),
            heads: arena.take(shop.machines),
            setups: [0; MOST_JOBS],
            ranks: [0; MOST_JOBS],
        }
    }

    pub fn prepare(&mut self, shop: &Instance, objectives: &[Objective]) {
        let mut totals = [0; MOST_JOBS];
        for (table, &objective) in self.turns.chunks_mut(shop.times.len()).zip(objectives) {
            totals.fill(0);
            for (machine, row) in table.chunks_mut(shop.jobs).enumerate().rev() {
                fill_row(row, shop, objective, machine, &mut totals);
            }
        }
        let urgency = |job: usize| (shop.due_of(job), totals[job], job);
        for job in 0..shop.jobs {
            let sooner = (0..shop.jobs).filter(|&other| urgency(other) < urgency(job));
            self.ranks[job] = sooner.count() as u8;
            for machine in shop.route(job).map(|mode| shop.machine_of(mode)) {
                // The job's own number stands for the machine's first setup.
                let after = |other| shop.setup(machine, (other != job).then_some(other), job);
                self.setups[job] += (0..shop.jobs).map(after).min().unwrap_or(0);
            }
        }
    }

    /// The job's place by due date, then by total time.
    pub fn rank(&self, job: usize) -> u8 {
        self.ranks[job]
    }

    /// The earliest start of an unplaced job on each machine, as the last [`of`](Self::of) found.
    pub fn heads(&self) -> &[Time] {
        self.heads
    }

    /// The work of [`of`](Self::of) with this many jobs `unplaced`.
    pub fn work(&self, shop: &Instance, unplaced: usize) -> Work {
        (self.turns.len() + 2 * unplaced * (shop.machines + 4)) as Work
    }

    /// What no sequence beats whose prefix has `values`, and leaves the machines `free`.
    pub fn of(&mut self, cx: &Context, free: &[Time], values: &Values, unplaced: Jobs) -> Values {
        let (shop, heads) = (&cx.shop, &mut *self.heads);
        let (mut ends, mut last_end, mut late, mut most_late) = ([0; MOST_JOBS], 0, 0, 0);
        heads.fill(Time::MAX);
        for job in members(unplaced) {
            ends[job] = time_alone(shop, free, job, |machine, start, _| {
                heads[machine] = heads[machine].min(start);
            });
            let lateness = ends[job].saturating_sub(shop.due_of(job));
            late |= Jobs::from(lateness > 0) << job;
            (last_end, most_late) = (ends[job].max(last_end), lateness.max(most_late));
        }
        let weighted = |jobs: Jobs, each: &dyn Fn(usize) -> Time| -> Cost {
            members(jobs).map(|job| shop.weight_of(job) * Cost::from(each(job))).sum()
        };
        let mut floor = *values;
        for (k, (value, objective)) in floor.iter_mut().zip(&cx.objectives).enumerate() {
            let row = |machine: usize| {
                &self.turns[(k * shop.machines + machine) * shop.jobs..][..shop.jobs]
            };
            let machines = heads.iter().enumerate().map(|(machine, &head)| (row(machine), head));
            let queueing = |jobs: Jobs| {
                let each = machines.clone().map(|(row, head)| queue(shop, row, head, jobs, &ends));
                each.fold(0, Cost::max)
            };
            *value = match objective {
                Objective::Makespan | Objective::MaxTardiness => {
                    let alone =
                        if *objective == Objective::Makespan { last_end } else { most_late };
                    let together = machines.map(|(row, head)| latest(row, head, unplaced));
                    together.fold(alone.into(), Cost::max).max(*value)
                }
                Objective::TotalFlowtime => {
                    let alone = weighted(unplaced, &|job| ends[job] - shop.release_of(job));
                    *value + alone + queueing(unplaced)
                }
                Objective::TotalTardiness => {
                    let alone = weighted(late, &|job| ends[job].saturating_sub(shop.due_of(job)));
                    *value + alone + queueing(late)
                }
                Objective::TardyJobs => *value + weighted(late, &|_| 1),
                _ => {
                    *value + members(unplaced).map(|job| Cost::from(self.setups[job])).sum::<Cost>()
                }
            };
        }
        floor
    }
}

/// Times `job` without setups or windows on machines that are `free`. Shows `visit` each machine
/// with the start and the end there, and returns the last end.
#[inline]
fn time_alone(
    shop: &Instance,
    free: &[Time],
    job: usize,
    mut visit: impl FnMut(usize, Time, Time),
) -> Time {
    let times = &shop.times[job * shop.machines..][..shop.machines];
    let route = times.iter().zip(free).enumerate().filter(|(_, (time, _))| **time != UNUSED);
    let mut end = shop.release_of(job);
    if shop.is(Kind::NoWait) {
        let mut offset = 0;
        for (_, (time, free)) in route.clone() {
            end = end.max(free - offset);
            offset += time;
        }
    }
    for (machine, (&time, &free)) in route {
        let start = end.max(free);
        end = start.saturating_add(time);
        visit(machine, start, end);
    }
    end
}

/// The largest end plus tail among `jobs`, when they take their turns from `head` on.
fn latest(row: &[Turn], head: Time, jobs: Jobs) -> Cost {
    let (mut end, mut latest) = (0, Time::MIN);
    for turn in row {
        let counts = turn.job & jobs != 0;
        end += select_unpredictable(counts, turn.time, 0);
        latest = latest.max(select_unpredictable(counts, end.wrapping_add(turn.tail), Time::MIN));
    }
    Cost::from(head) + Cost::from(latest)
}

/// The weighted time by which `jobs` end after their own `ends`, when they take their turns.
fn queue(shop: &Instance, row: &[Turn], head: Time, jobs: Jobs, ends: &[Time]) -> Cost {
    let (mut end, mut sum) = (head, 0);
    for turn in row.iter().filter(|turn| turn.job & jobs != 0) {
        let job = turn.job.trailing_zeros() as usize;
        end = end.saturating_add(turn.time);
        sum += shop.weight_of(job) * Cost::from(end.saturating_add(turn.tail) - ends[job]);
    }
    sum
}

/// Writes a machine's turns in their best order, and adds its times to `tails`.
fn fill_row(
    row: &mut [Turn],
    shop: &Instance,
    objective: Objective,
    machine: usize,
    tails: &mut [Time],
) {
    for (job, turn) in row.iter_mut().enumerate() {
        let time = shop.times[job * shop.machines + machine];
        let due = if objective == Objective::MaxTardiness { shop.due_of(job) } else { 0 };
        if time != UNUSED && due != NO_DUE {
            *turn = Turn { job: 1 << job, time, tail: tails[job] - due };
        }
        tails[job] += time.max(0);
    }
    sort_by_key(row, |turn| {
        let weight = shop.weight_of(turn.job.trailing_zeros() as usize);
        match objective {
            Objective::Makespan | Objective::MaxTardiness => Ratio(-Cost::from(turn.tail), 1),
            _ if weight == 0 => Ratio(1, 0),
            _ => Ratio(turn.time.into(), weight),
        }
    });
}

/// A fraction that is compared exactly, because a rounded order would not give a true bound.
struct Ratio(Cost, Cost);

impl PartialEq for Ratio {
    fn eq(&self, other: &Self) -> bool {
        self.partial_cmp(other) == Some(Ordering::Equal)
    }
}

impl PartialOrd for Ratio {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        (self.0 * other.1).partial_cmp(&(other.0 * self.1))
    }
}
