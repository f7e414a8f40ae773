//! Lower bounds on every completion of a prefix.
//!
//! Each job ends no sooner than if it came next. And each machine, taken alone, must still do its
//! jobs one at a time, for which the best order is known: Jackson's rule for a maximum, Smith's for
//! a weighted sum. Setups and windows only delay, so they are left out. All this needs regular objectives.

use core::hint::select_unpredictable;

use bytemuck::{Pod, Zeroable};

use super::jobs::{JobSet, MOST_JOBS, members, only};
use crate::arena::Arena;
use crate::bound::one_machine::MachineLoad;
use crate::harmony::Values;
use crate::options::Options;
use crate::problem::{Cost, JobId, Kind, NO_DUE, Objective, Time, UNUSED, Work};
use crate::schedule::Instance;
use crate::search::Context;

/// A job on one machine.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct RankedJob {
    /// The job as a set, which is empty if it does not count here.
    job: JobSet,
    time: Time,
    /// The job's time on later machines; for maximum tardiness, less its due date.
    tail: Time,
}

pub(super) struct PrefixBound<'a> {
    /// `[objectives][machines][jobs]`, each row in the best order for its machine alone.
    rows: &'a mut [RankedJob],
    /// Scratch: the earliest start of an unplaced job on each machine.
    heads: &'a mut [Time],
    /// The least sum of each job's setups.
    setups: [Time; MOST_JOBS],
    ranks: [u8; MOST_JOBS],
}

impl<'a> PrefixBound<'a> {
    pub fn carve(shop: &Instance, options: &Options, arena: &mut Arena<'a>) -> Self {
        Self {
            rows: arena.table(options.objectives.len(), shop.times.len()),
            heads: arena.take(shop.machines),
            setups: [0; MOST_JOBS],
            ranks: [0; MOST_JOBS],
        }
    }

    pub fn prepare(&mut self, shop: &Instance, objectives: &[Objective]) {
        let mut totals = [0; MOST_JOBS];
        for (table, &objective) in self.rows.chunks_mut(shop.times.len()).zip(objectives) {
            totals.fill(0);
            fill_table(table, shop, objective, &mut totals);
        }
        let urgency = |job: JobId| (shop.due(job), totals[job], job);
        for job in shop.job_ids() {
            let sooner = shop.job_ids().filter(|&other| urgency(other) < urgency(job));
            self.ranks[job] = sooner.count() as u8;
            for machine in shop.sequence_tasks(job).map(|task| task.machine) {
                // The job's own number stands for the machine's first setup.
                let after = |other| shop.setup_time(machine, (other != job).then_some(other), job);
                self.setups[job] += shop.job_ids().map(after).min().unwrap_or(0);
            }
        }
    }

    /// The job's place by due date, then by total time.
    pub fn rank(&self, job: JobId) -> u8 {
        self.ranks[job]
    }

    /// The earliest start of an unplaced job on each machine, as the last [`of`](Self::of) found.
    pub fn heads(&self) -> &[Time] {
        self.heads
    }

    /// The work of [`of`](Self::of) with this many jobs `unplaced`.
    pub fn work(&self, shop: &Instance, unplaced: usize) -> Work {
        (self.rows.len() + 2 * unplaced * (shop.machines + 4)) as Work
    }

    /// What no sequence beats whose prefix has `values`, and leaves the machines `free`.
    pub fn of(&mut self, cx: &Context, free: &[Time], values: &Values, unplaced: JobSet) -> Values {
        let (shop, heads) = (&cx.shop, &mut *self.heads);
        let (mut ends, mut last_end, mut late, mut overdue) = ([0; MOST_JOBS], 0, 0, 0);
        heads.fill(Time::MAX);
        for job in members(unplaced) {
            ends[job] = time_alone(shop, free, job, heads);
            let lateness = ends[job].saturating_sub(shop.due(job));
            late |= JobSet::from(lateness > 0) << job.0;
            (last_end, overdue) = (ends[job].max(last_end), lateness.max(overdue));
        }
        let weighted = |jobs: JobSet, each: &dyn Fn(JobId) -> Time| -> Cost {
            members(jobs).map(|job| shop.weight(job) * Cost::from(each(job))).sum()
        };
        let mut bounds = *values;
        for (k, (value, objective)) in bounds.iter_mut().zip(&cx.objectives).enumerate() {
            let row = |at: usize| &self.rows[(k * shop.machines + at) * shop.jobs..][..shop.jobs];
            let machines = heads.iter().enumerate().map(|(machine, &head)| (row(machine), head));
            let queueing = |jobs: JobSet| {
                let each = machines.clone().map(|(row, head)| smith(shop, row, head, jobs, &ends));
                each.fold(0, Cost::max)
            };
            let together = machines.clone().map(|(row, head)| jackson(row, head, unplaced));
            *value = match objective {
                Objective::Makespan | Objective::MaxTardiness => {
                    let alone = if *objective == Objective::Makespan { last_end } else { overdue };
                    together.fold(alone.into(), Cost::max).max(*value)
                }
                Objective::TotalFlowtime => {
                    let alone = weighted(unplaced, &|job| ends[job] - shop.release(job));
                    *value + alone + queueing(unplaced)
                }
                Objective::TotalTardiness => {
                    let alone = weighted(late, &|job| ends[job].saturating_sub(shop.due(job)));
                    *value + alone + queueing(late)
                }
                Objective::TardyJobs => *value + weighted(late, &|_| 1),
                _ => members(unplaced).fold(*value, |sum, job| sum + Cost::from(self.setups[job])),
            };
        }
        bounds
    }
}

/// Times `job` without setups or windows on machines that are `free`, lowers `heads` to its starts,
/// and returns its end.
#[inline]
fn time_alone(shop: &Instance, free: &[Time], job: JobId, heads: &mut [Time]) -> Time {
    let times = &shop.times[job.index() * shop.machines..][..shop.machines];
    let route = times.iter().zip(free).enumerate().filter(|(_, (time, _))| **time != UNUSED);
    let mut end = shop.release(job);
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
        heads[machine] = heads[machine].min(start);
    }
    end
}

/// The one-machine bound of `jobs` with a common `head`. In Jackson's order, only prefixes count.
fn jackson(row: &[RankedJob], head: Time, jobs: JobSet) -> Cost {
    let (mut time, mut bound) = (0, Cost::MIN);
    for entry in row {
        let counts = entry.job & jobs != 0;
        time += select_unpredictable(counts, entry.time, 0);
        let load = MachineLoad { head, time, tail: entry.tail };
        bound = bound.max(select_unpredictable(counts, load.bound(), Cost::MIN));
    }
    bound
}

/// The weighted time by which `jobs` end after their own `ends`, when they run in the row's order.
fn smith(shop: &Instance, row: &[RankedJob], head: Time, jobs: JobSet, ends: &[Time]) -> Cost {
    let (mut end, mut sum) = (head, 0);
    for entry in row.iter().filter(|entry| entry.job & jobs != 0) {
        let job = JobId(entry.job.trailing_zeros() as u16);
        end = end.saturating_add(entry.time);
        sum += shop.weight(job) * Cost::from(end.saturating_add(entry.tail) - ends[job]);
    }
    sum
}

/// Writes each machine's jobs in their best order, and adds their times to `tails`.
fn fill_table(table: &mut [RankedJob], shop: &Instance, objective: Objective, tails: &mut [Time]) {
    // Keys are fractions, compared exactly, because a rounded order would not give a true bound.
    let key = |it: RankedJob| match shop.weight(JobId(it.job.trailing_zeros() as u16)) {
        _ if !objective.is_sum() => (-Cost::from(it.tail), 1),
        0 => (1, 0),
        weight => (it.time.into(), weight),
    };
    let is_less = |(a, b): (Cost, Cost), (c, d): (Cost, Cost)| a * d < c * b;
    for (machine, row) in shop.machine_ids().zip(table.chunks_mut(shop.jobs)).rev() {
        for job in shop.job_ids() {
            let (time, mut at) = (shop.times[shop.table_mode(job, machine)], job.index());
            let due = if objective == Objective::MaxTardiness { shop.due(job) } else { 0 };
            if time != UNUSED && due != NO_DUE {
                row[at] = RankedJob { job: only(job), time, tail: tails[job] - due };
            }
            tails[job] += time.max(0);
            while at > 0 && is_less(key(row[at]), key(row[at - 1])) {
                row.swap(at, at - 1);
                at -= 1;
            }
        }
    }
}
