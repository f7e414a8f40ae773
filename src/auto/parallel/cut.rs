//! The shop's state at a cut through the order, and how the two sides of a cut join.
//!
//! The jobs before a cut are timed forwards from 0, and those after it backwards from the end. Each
//! side is summarised in a *profile* of fixed width, and two profiles give the makespan of a valid
//! schedule without timing any job again:
//!
//! ```text
//! | forced end | setups | each machine: time, nearest job + 1 | each resource's availability |
//! ```
//!
//! A small resource lists when each unit is free, in rising order, and is updated without a branch;
//! [`NEVER`] pads the list to twice its length. A large one is a [`Groups`].

use bytemuck::{cast_slice, cast_slice_mut};

use super::params::MAX_LISTED_UNITS;
use crate::problem::{Cost, JobId, MachineId, Time, Work};
use crate::schedule::Instance;
use crate::schedule::resources::{Groups, entries};

/// After a cut: the makespan that releases force, but for each machine's first job.
const FORCED_END: usize = 0;
/// The sum of the setups between the side's jobs.
const SETUPS: usize = 1;
const MACHINES: usize = 2;
/// Listed units are updated this many at a time, which compilers turn into vector code.
const LANES: usize = 4;
const NEVER: Time = Time::MAX;

pub(super) struct AssignedJob<'s> {
    id: JobId,
    machine: MachineId,
    pub time: Time,
    needs: &'s [i32],
}

impl<'s> AssignedJob<'s> {
    #[cfg_attr(not(small), inline(always))]
    pub fn new(shop: &'s Instance, id: JobId, machine: MachineId) -> Self {
        let mode = shop.table_mode(id, machine);
        let time = shop.times[mode];
        Self { id, machine, time, needs: if time > 0 { shop.needs_of(id, mode) } else { &[] } }
    }
}

/// The schedule that the two sides of a cut make together.
pub(super) struct CutValue {
    pub makespan: Time,
    pub setups: Time,
    /// The ticks by which the machines' longest paths pass a target, summed.
    pub excess: Cost,
}

pub(super) fn width(shop: &Instance) -> usize {
    resource_spans(shop).last().map_or(first_resource(shop), |(span, _)| span.end)
}

/// The work of adding a job: it copies the profile, and updates half of the resources' entries.
pub(super) fn step_work(shop: &Instance) -> Work {
    let updated = (width(shop) - first_resource(shop)) / 2;
    (8 + 3 * shop.resource_capacity.len() + width(shop) / 32 + updated / 3) as Work
}

#[cfg_attr(not(small), inline(always))]
fn first_resource(shop: &Instance) -> usize {
    MACHINES + 2 * shop.machines
}

/// Whether a resource lists its units one by one.
#[cfg_attr(not(small), inline(always))]
fn is_listed(shop: &Instance, capacity: i32) -> bool {
    capacity <= MAX_LISTED_UNITS[usize::from(shop.resource_capacity.len() != 1)]
}

#[cfg_attr(not(small), inline(always))]
fn resource_width(shop: &Instance, capacity: i32) -> usize {
    let listed = (capacity as usize).next_multiple_of(LANES);
    2 * if is_listed(shop, capacity) { listed } else { entries(shop, capacity) }
}

/// Each resource's entries in a profile, with its capacity.
#[cfg_attr(not(small), inline(always))]
fn resource_spans(shop: &Instance) -> impl Iterator<Item = (core::ops::Range<usize>, i32)> {
    let mut end = first_resource(shop);
    shop.resource_capacity.iter().map(move |&capacity| {
        let start = end;
        end += resource_width(shop, capacity);
        (start..end, capacity)
    })
}

/// A machine's time, and its job nearest to the cut.
#[cfg_attr(not(small), inline(always))]
fn edge(profile: &[Time], machine: MachineId) -> (Time, Option<JobId>) {
    let at = MACHINES + 2 * machine.index();
    (profile[at], (profile[at + 1] as usize).checked_sub(1).map(JobId::new))
}

/// Writes the profile of a side with no jobs.
pub(super) fn clear(shop: &Instance, profile: &mut [Time], forwards: bool) {
    profile.fill(0);
    for machine in shop.machine_ids().filter(|_| forwards) {
        profile[MACHINES + 2 * machine.index()] = shop.available_from(machine);
    }
    for (span, capacity) in resource_spans(shop) {
        if is_listed(shop, capacity) {
            profile[span][capacity as usize..].fill(NEVER);
        } else {
            Groups(cast_slice_mut(&mut profile[span])).reset(capacity);
        }
    }
}

/// The setup of a job that follows the side `before`, and when its machine lets it start.
#[cfg_attr(not(small), inline(always))]
pub(super) fn machine_head(shop: &Instance, before: &[Time], job: &AssignedJob) -> [Time; 2] {
    let (free, last) = edge(before, job.machine);
    let setup = shop.setup_time(job.machine, last, job.id);
    [setup, free.max(shop.release(job.id)) + setup]
}

/// The setup after a job that precedes the side `after`, and the time that its machine needs from
/// the job's end to the schedule's.
#[cfg_attr(not(small), inline(always))]
pub(super) fn machine_tail(shop: &Instance, after: &[Time], job: &AssignedJob) -> [Time; 2] {
    let (tail, next) = edge(after, job.machine);
    let setup = next.map_or(0, |next| shop.setup_time(job.machine, Some(job.id), next));
    [setup, tail + setup]
}

/// The setup across a cut on `machine`.
#[cfg_attr(not(small), inline(always))]
pub(super) fn bridge(shop: &Instance, before: &[Time], after: &[Time], machine: MachineId) -> Time {
    edge(after, machine).1.map_or(0, |next| shop.setup_time(machine, edge(before, machine).1, next))
}

/// When the resources let a job begin, in the side's own direction of time.
#[cfg_attr(not(small), inline(always))]
pub(super) fn earliest(shop: &Instance, profile: &[Time], job: &AssignedJob) -> Time {
    let mut earliest = 0;
    for ((span, capacity), &need) in resource_spans(shop).zip(job.needs) {
        earliest = earliest.max(match need {
            0 => 0,
            _ if is_listed(shop, capacity) => profile[span.start + need as usize - 1],
            _ => Groups(cast_slice(&profile[span])).earliest(need),
        });
    }
    earliest
}

/// Adds a job to the side `before`, and returns its start.
#[inline]
pub(super) fn append(shop: &Instance, before: &[Time], to: &mut [Time], job: &AssignedJob) -> Time {
    let [setup, head] = machine_head(shop, before, job);
    let start = head.max(earliest(shop, before, job));
    occupy(shop, before, to, job, [setup, start]);
    start
}

/// Adds a job to the side `after`, and returns the time from its start to the schedule's end.
#[inline]
pub(super) fn prepend(shop: &Instance, after: &[Time], to: &mut [Time], job: &AssignedJob) -> Time {
    let [setup, tail] = machine_tail(shop, after, job);
    let rest = tail.max(earliest(shop, after, job));
    occupy(shop, after, to, job, [setup, rest]);
    if let (tail, Some(next)) = edge(after, job.machine) {
        to[FORCED_END] = to[FORCED_END].max(shop.release(next) + setup + tail);
    }
    rest + job.time
}

/// Copies `from`, with a job that begins at `start` in the side's own direction of time.
#[cfg_attr(not(small), inline(always))]
pub(super) fn occupy(
    shop: &Instance,
    from: &[Time],
    to: &mut [Time],
    job: &AssignedJob,
    [setup, start]: [Time; 2],
) {
    let end = start + job.time;
    to.copy_from_slice(from);
    to[SETUPS] += setup;
    to[MACHINES + 2 * job.machine.index()..][..2].copy_from_slice(&[end, Time::from(job.id.0) + 1]);
    for ((span, capacity), &need) in resource_spans(shop).zip(job.needs) {
        if !is_listed(shop, capacity) {
            Groups(cast_slice_mut(&mut to[span])).hold(need, start, end);
            continue;
        }
        // The job takes the last units that are free by its start. Later ones close the gap, and
        // its own rejoin them in order.
        let (units, half) = (&from[span.clone()], span.len() / 2);
        let shifted = units[need as usize..].as_chunks::<LANES>().0;
        let pairs = units.as_chunks::<LANES>().0.iter().zip(shifted);
        let updated = to[span][..half].as_chunks_mut::<LANES>().0;
        for (new, (own, later)) in updated.iter_mut().zip(pairs) {
            *new = core::array::from_fn(|k| {
                if later[k] <= start { own[k] } else { later[k].min(own[k].max(end)) }
            });
        }
    }
}

pub(super) fn join(shop: &Instance, before: &[Time], after: &[Time], target: Time) -> CutValue {
    let (mut makespan, mut excess) = (after[FORCED_END], 0);
    let mut setups = before[SETUPS] + after[SETUPS];
    for machine in shop.machine_ids() {
        let ((free, last), (tail, next)) = (edge(before, machine), edge(after, machine));
        let path = next.map_or(last.map_or(0, |_| free), |next| {
            let setup = shop.setup_time(machine, last, next);
            setups += setup;
            free.max(shop.release(next)) + setup + tail
        });
        makespan = makespan.max(path);
        excess += (Cost::from(path) - Cost::from(target)).max(0);
    }
    CutValue { makespan: makespan.max(join_resources(shop, before, after)), setups, excess }
}

/// The makespan that the resources force across a cut.
#[inline]
pub(super) fn join_resources(shop: &Instance, before: &[Time], after: &[Time]) -> Time {
    resource_spans(shop).fold(0, |longest, (span, capacity)| {
        let (heads, tails) = (&before[span.clone()], &after[span]);
        if !is_listed(shop, capacity) {
            return longest.max(Groups(cast_slice(heads)).join(&Groups(cast_slice(tails))));
        }
        let pairs = heads.iter().zip(tails[..capacity as usize].iter().rev());
        pairs.fold(longest, |longest, (head, tail)| longest.max(head + tail))
    })
}
