//! Lower bounds on every completion of a prefix.
//!
//! Each job ends no sooner than if it came next. And each machine, taken alone, must still do its
//! jobs one at a time, for which the best order is known: Jackson's rule for a maximum, Smith's for
//! a weighted sum. Setups and windows only delay, so they are left out. All this needs regular objectives.

use core::cmp::Ordering;
use core::hint::select_unpredictable;

use bytemuck::{Pod, Zeroable};

use super::jobs::{JobSet, MOST_JOBS, members, only};
use crate::arena::Arena;
use crate::bound::one_machine::MachineLoad;
use crate::harmony::Values;
use crate::options::Options;
use crate::problem::{Cost, JobId, Kind, MachineId, NO_DUE, Objective, Time, UNUSED, Work};
use crate::schedule::Instance;
use crate::search::Context;
use crate::sort::sort_by_key;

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
            for (machine, row) in shop.machine_ids().zip(table.chunks_mut(shop.jobs)).rev() {
                fill_row(row, shop, objective, machine, &mut totals);
            }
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
        let (mut ends, mut last_end, mut late, mut most_late) = ([0; MOST_JOBS], 0, 0, 0);
        heads.fill(Time::MAX);
        for job in members(unplaced) {
            ends[job] = time_alone(shop, free, job, |machine, start| {
                heads[machine] = heads[machine].min(start);
            });
            let lateness = ends[job].saturating_sub(shop.due(job));
            late |= JobSet::from(lateness > 0) << job.0;
            (last_end, most_late) = (ends[job].max(last_end), lateness.max(most_late));
        }
        let weighted = |jobs: JobSet, each: &dyn Fn(JobId) -> Time| -> Cost {
            members(jobs).map(|job| shop.weight(job) * Cost::from(each(job))).sum()
        };
        let mut bounds = *values;
        for (k, (value, objective)) in bounds.iter_mut().zip(&cx.objectives).enumerate() {
            let row = |machine: usize| {
                &self.rows[(k * shop.machines + machine) * shop.jobs..][..shop.jobs]
            };
            let machines = heads.iter().enumerate().map(|(machine, &head)| (row(machine), head));
            let queueing = |jobs: JobSet| {
                let each = machines.clone().map(|(row, head)| smith(shop, row, head, jobs, &ends));
                each.fold(0, Cost::max)
            };
            *value = match objective {
                Objective::Makespan | Objective::MaxTardiness => {
                    let alone =
                        if *objective == Objective::Makespan { last_end } else { most_late };
                    let together = machines.map(|(row, head)| jackson(row, head, unplaced));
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
                _ => {
                    *value + members(unplaced).map(|job| Cost::from(self.setups[job])).sum::<Cost>()
                }
            };
        }
        bounds
    }
}

/// Times `job` without setups or windows on machines that are `free`. Shows `visit` each machine
/// with the start there, and returns the last end.
#[inline]
fn time_alone(
    shop: &Instance,
    free: &[Time],
    job: JobId,
    mut visit: impl FnMut(usize, Time),
) -> Time {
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
        visit(machine, start);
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

/// Writes a machine's jobs in their best order, and adds its times to `tails`.
fn fill_row(
    row: &mut [RankedJob],
    shop: &Instance,
    objective: Objective,
    machine: MachineId,
    tails: &mut [Time],
) {
    for (job, entry) in shop.job_ids().zip(&mut *row) {
        let time = shop.times[shop.table_mode(job, machine)];
        let due = if objective == Objective::MaxTardiness { shop.due(job) } else { 0 };
        if time != UNUSED && due != NO_DUE {
            *entry = RankedJob { job: only(job), time, tail: tails[job] - due };
        }
        tails[job] += time.max(0);
    }
    sort_by_key(row, |entry| {
        let weight = shop.weight(JobId(entry.job.trailing_zeros() as u16));
        match objective {
            Objective::Makespan | Objective::MaxTardiness => ExactRatio(-Cost::from(entry.tail), 1),
            _ if weight == 0 => ExactRatio(1, 0),
            _ => ExactRatio(entry.time.into(), weight),
        }
    });
}

/// A fraction that is compared exactly, because a rounded order would not give a true bound.
struct ExactRatio(Cost, Cost);

impl PartialEq for ExactRatio {
    fn eq(&self, other: &Self) -> bool {
        self.partial_cmp(other) == Some(Ordering::Equal)
    }
}

impl PartialOrd for ExactRatio {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        (self.0 * other.1).partial_cmp(&(other.0 * self.1))
    }
}
