//! What it costs to push an operation later.
//!
//! The jobs are dealt into a few groups, by when they end. For each operation and group, one backward
//! pass finds the *slack*: how far the operation can be pushed before a job of the group costs more.
//! Several pushes delay a group by the most that any of them exceeds its slack. With a job to a
//! group and no windows, that is exact for flowtime and tardiness.

use core::hint::select_unpredictable;

use bytemuck::{Pod, Zeroable};

use super::super::surrogate::{Maxima, Score, Surrogate, score};
use super::subproblem::{Scheduled, Subproblem};
use crate::arena::Arena;
use crate::problem::{Cost, Time};
use crate::schedule::{Instance, Placement, ShopState};

const GROUPS: usize = 16;
/// The bits of a group's weight, such that all delays at their weights add up within 31 bits.
const WEIGHT_BITS: u32 = 12;

/// A time for each group, in grains. 16 bits let any processor's vectors hold many.
pub(super) type GroupTimes = [i16; GROUPS];
const ENDLESS: GroupTimes = [i16::MAX; GROUPS];
const NOWHERE: Placement = Placement { setup: 0, start: 0, end: 0, open_until: 0 };

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct SlackRow {
    slack: GroupTimes,
    /// What a tick's delay of all the jobs that end from here on costs.
    pub later_weight: Score,
    start: Time,
    /// The place of the machine's next operation.
    pub next: u32,
}

pub(super) struct Slacks<'a> {
    /// For each place, and for the end of the list.
    pub rows: &'a mut [SlackRow],
    /// The place of each job's first operation, as far as the pass has come.
    first_of_job: &'a mut [u32],
    weights: GroupTimes,
    /// A grain is 2 to this power of ticks, and a weight's unit 2 to that power of the surrogate's.
    grain: u32,
    unit: u32,
}

/// For each group: 0 in its own place, and endless in the others.
const ONLY: [GroupTimes; GROUPS] = {
    let (mut table, mut group) = ([ENDLESS; GROUPS], 0);
    while group < GROUPS {
        table[group][group] = 0;
        group += 1;
    }
    table
};

/// A negative time, which is the gap to a successor that does not exist, counts as endless.
#[cfg_attr(not(small), inline(always))]
fn grains(ticks: Time, grain: u32) -> i16 {
    let grains = ticks as u32 >> grain;
    select_unpredictable(grains < i16::MAX as u32, grains as i16, i16::MAX)
}

/// Lowers the slack of one `group` to at most `most`.
#[cfg_attr(not(small), inline(always))]
fn limit(slack: &mut GroupTimes, group: usize, most: i16) {
    for (slack, &others) in slack.iter_mut().zip(&ONLY[group]) {
        *slack = (*slack).min(most | others);
    }
}

/// Raises `delays` to what a `push` exceeds `slack` by, and returns their weighted sum. As a function of
/// its own, it is compiled to a few vector instructions.
#[inline(never)]
fn weigh_push(delays: &mut GroupTimes, push: i16, slack: &GroupTimes, weights: &GroupTimes) -> i32 {
    let mut sum = 0;
    for group in 0..GROUPS {
        delays[group] = delays[group].max(push - slack[group]);
        sum += i32::from(delays[group]) * i32::from(weights[group]);
    }
    sum
}

impl<'a> Slacks<'a> {
    pub fn carve(shop: &Instance, arena: &mut Arena<'a>) -> Self {
        Self {
            rows: arena.take(shop.open_operations() + 1),
            first_of_job: arena.take(shop.jobs),
            weights: [0; GROUPS],
            grain: 0,
            unit: 0,
        }
    }

    /// Fills the rows from `first` on, and notes the place of each machine's first operation among them.
    /// `list` has just been timed.
    #[inline(never)]
    pub fn fill(
        &mut self,
        (shop, surrogate): (&Instance, &Surrogate),
        subproblem: &Subproblem,
        (list, first): (&[Scheduled], usize),
        maxima: &Maxima,
        first_on_machine: &mut [u32],
    ) {
        let (length, ends) = (list.len() as u32, &subproblem.state.job_ends);
        let mut later_weight = surrogate.max_weight() + score(subproblem.later_weight);
        let (rows, first_of_job) = (&mut self.rows[..=list.len()], &mut *self.first_of_job);
        let grain = surrogate.time.ilog2().saturating_sub(6);
        rows[list.len()] =
            SlackRow { slack: ENDLESS, later_weight, next: length, ..SlackRow::zeroed() };
        first_on_machine.fill(length);
        subproblem.jobs().iter().for_each(|&job| first_of_job[job] = length);
        // The last group stands for the objectives that are maxima.
        let mut weights = [score(0); GROUPS];
        weights[GROUPS - 1] = surrogate.max_weight();
        let groups = GROUPS - usize::from(surrogate.max_weight().0 != 0);
        let clock = list.get(first).map_or(0, |entry| entry.placed.start);
        let jobs = subproblem.jobs().iter().filter(|&&job| ends[job] >= clock).count().max(groups);
        // How far the groups are filled, and by how much a job fills them, in 65,536ths.
        let (mut filled, step) = (0, (groups << 16).div_ceil(jobs));
        for (at, &Scheduled { task, placed, .. }) in list.iter().enumerate().skip(first).rev() {
            let (job, next, next_of_job) =
                (task.job, first_on_machine[task.machine], first_of_job[task.job]);
            let (in_job, on_machine) = (&rows[next_of_job as usize], &rows[next as usize]);
            let placed_at = |place: u32| list.get(place as usize).map_or(&NOWHERE, |it| &it.placed);
            let latest = ShopState::latest(&placed, placed_at(next_of_job), placed_at(next));
            let job_gap = grains(latest.for_job - placed.end, grain);
            let machine_gap = grains(latest.for_machine - placed.end, grain);
            let mut slack = in_job.slack;
            for (slack, other) in slack.iter_mut().zip(on_machine.slack) {
                *slack = slack.saturating_add(job_gap).min(other.saturating_add(machine_gap));
            }
            if next_of_job == length {
                let end = subproblem.completion(job);
                let (free, weight) = surrogate.slack(shop, job, end);
                let group = (filled >> 16).min(groups - 1);
                limit(&mut slack, group, grains(free, grain));
                if groups < GROUPS {
                    limit(
                        &mut slack,
                        GROUPS - 1,
                        grains(surrogate.max_slack(shop, job, end, maxima), grain),
                    );
                }
                // Jobs with time to spare are seldom all made late at once.
                let has_time = Cost::from(free) > surrogate.time;
                weights[group] =
                    if has_time { weights[group].max(weight) } else { weights[group] + weight };
                later_weight += if free == 0 { weight } else { score(0) };
                filled += step;
            }
            let closing = latest.for_calendar;
            if closing < Time::MAX && (next == length || placed_at(next).end > closing) {
                // The last operation before a window comes out behind it if it is pushed into it.
                let reopening = shop.calendar.reopening(task.machine, closing);
                let (room, beyond) =
                    (grains(closing - placed.end, grain), grains(reopening - placed.start, grain));
                for slack in &mut slack {
                    *slack = if *slack < beyond { room.min(*slack) } else { *slack };
                }
            }
            rows[at] = SlackRow { slack, later_weight, start: placed.start, next };
            (first_on_machine[task.machine], first_of_job[job]) = (at as u32, at as u32);
        }
        self.grain = grain;
        let heaviest = weights.iter().fold(1, |bits, weight| bits | weight.0 as u64);
        self.unit = (heaviest.ilog2() + 1).saturating_sub(WEIGHT_BITS);
        self.weights = weights.map(|weight| (weight.0 as u64 >> self.unit) as i16);
    }

    /// Adds to `delays` that the operation at `place` starts at `start`, and returns what they all cost.
    #[cfg_attr(not(small), inline(always))]
    pub fn push(&self, delays: &mut GroupTimes, place: usize, start: Time) -> Score {
        let row = &self.rows[place];
        let sum = weigh_push(
            delays,
            grains((start - row.start).max(0), self.grain),
            &row.slack,
            &self.weights,
        );
        score(sum) << (self.unit + self.grain).min(32) as usize
    }
}
