//! The shop's state at a cut through the job list, and how the two sides of a cut join.
//!
//! The jobs before a cut are timed forwards from 0, and those after it backwards from the end. Each
//! side is summed up in a row of fixed width, and two rows give the makespan of a valid schedule
//! without timing any job again:
//!
//! ```text
//! | floor | setups | each machine: time, nearest job + 1 | each resource's supply |
//! ```
//!
//! A small supply lists when each unit is free, in rising order, and is updated without a branch;
//! [`NEVER`] pads it to twice its length. A large one is a [`Groups`].

use bytemuck::{cast_slice, cast_slice_mut};

use super::opening;
use crate::problem::{Cost, Time};
use crate::schedule::Instance;
use crate::schedule::resources::{Groups, entries};

/// After a cut: the makespan that releases force, but for each machine's first job.
const FLOOR: usize = 0;
/// The sum of the setups between the side's jobs.
const SETUPS: usize = 1;
const MACHINES: usize = 2;
/// Listed units are updated this many at a time, which compilers turn into vector code.
const LANES: usize = 4;
const NEVER: Time = Time::MAX;

/// A job on a machine.
#[derive(Clone, Copy)]
pub(super) struct Mode<'s> {
    job: usize,
    machine: usize,
    pub time: Time,
    needs: &'s [i32],
}

impl<'s> Mode<'s> {
    #[cfg_attr(not(small), inline(always))]
    pub fn new(shop: &'s Instance, job: usize, machine: usize) -> Self {
        let mode = job * shop.machines + machine;
        let time = shop.times[mode];
        Self { job, machine, time, needs: if time > 0 { shop.needs(job, mode) } else { &[] } }
    }
}

/// What two sides come to together.
pub(super) struct Joint {
    pub makespan: Time,
    pub setups: Time,
    /// The ticks by which the machines' longest paths pass a target, summed.
    pub excess: Cost,
}

pub(super) fn width(shop: &Instance) -> usize {
    let supplies = shop.resource_capacity.iter().map(|&capacity| supply_width(shop, capacity));
    first_supply(shop) + supplies.sum::<usize>()
}

/// The entries of a row that placing a job reads or writes one by one.
pub(super) fn busy_width(shop: &Instance) -> usize {
    (width(shop) - first_supply(shop)) / 2
}

#[cfg_attr(not(small), inline(always))]
fn first_supply(shop: &Instance) -> usize {
    MACHINES + 2 * shop.machines
}

/// Whether a supply lists its units one by one. That is faster, but takes more room as they grow.
#[cfg_attr(not(small), inline(always))]
fn is_listed(shop: &Instance, capacity: i32) -> bool {
    capacity <= if shop.resource_capacity.len() == 1 { 32 } else { 8 }
}

#[cfg_attr(not(small), inline(always))]
fn supply_width(shop: &Instance, capacity: i32) -> usize {
    2 * if is_listed(shop, capacity) {
        (capacity as usize).next_multiple_of(LANES)
    } else {
        entries(shop, capacity)
    }
}

/// Each resource's place in a row, with its capacity.
#[cfg_attr(not(small), inline(always))]
fn supplies(shop: &Instance) -> impl Iterator<Item = (core::ops::Range<usize>, i32)> {
    let mut end = first_supply(shop);
    shop.resource_capacity.iter().map(move |&capacity| {
        let start = end;
        end += supply_width(shop, capacity);
        (start..end, capacity)
    })
}

/// A machine's time, and its job nearest to the cut.
#[cfg_attr(not(small), inline(always))]
fn edge(row: &[Time], machine: usize) -> (Time, Option<usize>) {
    (row[MACHINES + 2 * machine], (row[MACHINES + 2 * machine + 1] as usize).checked_sub(1))
}

/// Writes the row of a side with no jobs.
pub(super) fn clear(shop: &Instance, row: &mut [Time], forwards: bool) {
    row.fill(0);
    for machine in (0..shop.machines).filter(|_| forwards) {
        row[MACHINES + 2 * machine] = opening(shop, machine);
    }
    for (place, capacity) in supplies(shop) {
        if is_listed(shop, capacity) {
            row[place][capacity as usize..].fill(NEVER);
        } else {
            Groups(cast_slice_mut(&mut row[place])).reset(capacity);
        }
    }
}

/// The setup of a job that follows the side `before`, and when its machine lets it start.
#[cfg_attr(not(small), inline(always))]
pub(super) fn machine_head(shop: &Instance, before: &[Time], mode: &Mode) -> [Time; 2] {
    let (free, last) = edge(before, mode.machine);
    let setup = shop.setup(mode.machine, last, mode.job);
    [setup, free.max(shop.release_of(mode.job)) + setup]
}

/// The setup after a job that precedes the side `after`, and the time that its machine needs from
/// the job's end to the schedule's.
#[cfg_attr(not(small), inline(always))]
pub(super) fn machine_tail(shop: &Instance, after: &[Time], mode: &Mode) -> [Time; 2] {
    let (tail, next) = edge(after, mode.machine);
    let setup = next.map_or(0, |next| shop.setup(mode.machine, Some(mode.job), next));
    [setup, tail + setup]
}

/// The setup across a cut on `machine`.
#[cfg_attr(not(small), inline(always))]
pub(super) fn bridge(shop: &Instance, before: &[Time], after: &[Time], machine: usize) -> Time {
    edge(after, machine).1.map_or(0, |next| shop.setup(machine, edge(before, machine).1, next))
}

/// When the resources let a job begin, in the side's own direction of time.
#[cfg_attr(not(small), inline(always))]
pub(super) fn earliest(shop: &Instance, row: &[Time], mode: &Mode) -> Time {
    let mut earliest = 0;
    for ((place, capacity), &need) in supplies(shop).zip(mode.needs) {
        earliest = earliest.max(match need {
            0 => 0,
            _ if is_listed(shop, capacity) => row[place.start + need as usize - 1],
            _ => Groups(cast_slice(&row[place])).earliest(need),
        });
    }
    earliest
}

/// Adds a job to the side `before`, and returns its start.
#[inline]
pub(super) fn append(shop: &Instance, before: &[Time], to: &mut [Time], mode: &Mode) -> Time {
    let [setup, ready] = machine_head(shop, before, mode);
    let start = ready.max(earliest(shop, before, mode));
    occupy(shop, before, to, mode, setup, start);
    start
}

/// Adds a job to the side `after`, and returns the time from its start to the schedule's end.
#[inline]
pub(super) fn prepend(shop: &Instance, after: &[Time], to: &mut [Time], mode: &Mode) -> Time {
    let [setup, owed] = machine_tail(shop, after, mode);
    let rest = owed.max(earliest(shop, after, mode));
    occupy(shop, after, to, mode, setup, rest);
    if let (tail, Some(next)) = edge(after, mode.machine) {
        to[FLOOR] = to[FLOOR].max(shop.release_of(next) + setup + tail);
    }
    rest + mode.time
}

/// Copies `from`, with a job that begins at `start` in the side's own direction of time.
#[cfg_attr(not(small), inline(always))]
pub(super) fn occupy(
    shop: &Instance,
    from: &[Time],
    to: &mut [Time],
    mode: &Mode,
    setup: Time,
    start: Time,
) {
    let end = start + mode.time;
    to.copy_from_slice(from);
    to[SETUPS] += setup;
    to[MACHINES + 2 * mode.machine..][..2].copy_from_slice(&[end, mode.job as Time + 1]);
    for ((place, capacity), &need) in supplies(shop).zip(mode.needs) {
        if !is_listed(shop, capacity) {
            Groups(cast_slice_mut(&mut to[place])).hold(need, start, end);
            continue;
        }
        // The job takes the last units that are free by its start. Later ones close the gap, and
        // its own rejoin them in order.
        let (units, half) = (&from[place.clone()], place.len() / 2);
        let pairs =
            units.as_chunks::<LANES>().0.iter().zip(units[need as usize..].as_chunks::<LANES>().0);
        for (new, (own, later)) in
            to[place][..half].as_chunks_mut::<LANES>().0.iter_mut().zip(pairs)
        {
            *new = core::array::from_fn(|k| {
                if later[k] <= start { own[k] } else { later[k].min(own[k].max(end)) }
            });
        }
    }
}

pub(super) fn join(shop: &Instance, before: &[Time], after: &[Time], target: Time) -> Joint {
    let mut joint =
        Joint { makespan: after[FLOOR], setups: before[SETUPS] + after[SETUPS], excess: 0 };
    for machine in 0..shop.machines {
        let ((free, last), (tail, next)) = (edge(before, machine), edge(after, machine));
        let path = match next {
            Some(next) => {
                let setup = shop.setup(machine, last, next);
                joint.setups += setup;
                free.max(shop.release_of(next)) + setup + tail
            }
            None => last.map_or(0, |_| free),
        };
        joint.makespan = joint.makespan.max(path);
        joint.excess += (Cost::from(path) - Cost::from(target)).max(0);
    }
    joint.makespan = joint.makespan.max(join_resources(shop, before, after));
    joint
}

/// The makespan that the resources force across a cut.
#[inline]
pub(super) fn join_resources(shop: &Instance, before: &[Time], after: &[Time]) -> Time {
    supplies(shop).fold(0, |longest, (place, capacity)| {
        let (heads, tails) = (&before[place.clone()], &after[place]);
        if !is_listed(shop, capacity) {
            return longest.max(Groups(cast_slice(heads)).join(&Groups(cast_slice(tails))));
        }
        let pairs = heads.iter().zip(tails[..capacity as usize].iter().rev());
        pairs.fold(longest, |longest, (head, tail)| longest.max(head + tail))
    })
}
