//! What it costs to push an operation later.
//!
//! The jobs are dealt into a few groups, by when they end. For each operation and group, one backward
//! pass finds the *slack*: how far the operation can be pushed before a job of the group costs more.
//! Several pushes delay a group by the most that any of them exceeds its slack. With a job to a
//! group and no windows, that is exact for flowtime and tardiness.

use core::array::from_fn;

use bytemuck::{Pod, Zeroable};

use super::super::surrogate::{Score, score};
use super::states::{InsertionContext, Scheduled};
use crate::arena::Arena;
use crate::problem::{Cost, Time};
use crate::schedule::{Instance, Placement, ShopState};

const GROUPS: usize = 16;
/// The bits of a group's weight, such that all delays at their weights add up within 31 bits.
const WEIGHT_BITS: u32 = 12;

/// A time for each group, in grains. 16 bits let any processor's vectors hold many.
pub(super) type GroupTimes = [i16; GROUPS];
const ENDLESS: GroupTimes = [i16::MAX; GROUPS];

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct SlackRow {
    slack: GroupTimes,
    /// What a tick's delay of all the jobs that end from here on costs.
    pub later_weight: Score,
    placed: Placement,
    /// The place of the machine's next operation.
    pub next: u32,
    padding: u32,
}

pub(super) struct Slacks<'a> {
    /// For each place, and for the end of the list.
    pub rows: &'a mut [SlackRow],
    /// The place of each machine's and each job's first operation, as far as the pass has come.
    pub first_on_machine: &'a mut [u32],
    first_of_job: &'a mut [u32],
    /// By machine: the window that was last looked up.
    windows: &'a mut [[Time; 2]],
    weights: GroupTimes,
    /// A grain is 2 to this power of ticks, and a weight's unit 2 to that power of the surrogate's.
    grain: u32,
    unit: u32,
}

impl<'a> Slacks<'a> {
    pub fn carve(shop: &Instance, arena: &mut Arena<'a>) -> Self {
        Self {
            rows: arena.take(shop.open_operations() + 1),
            first_on_machine: arena.take(shop.machines),
            first_of_job: arena.take(shop.jobs),
            windows: arena.take(shop.machines),
            weights: [0; GROUPS],
            grain: 0,
            unit: 0,
        }
    }

    #[cfg_attr(not(small), inline(always))]
    fn grains(&self, ticks: Time) -> i16 {
        (ticks >> self.grain).clamp(0, i16::MAX.into()) as i16
    }

    /// Fills the rows from `first` on. The jobs end at `ends`.
    pub fn fill(&mut self, cx: &InsertionContext, list: &[Scheduled], first: usize, ends: &[Time]) {
        let (shop, surrogate, length) = (cx.shop, cx.surrogate, list.len() as u32);
        self.grain = surrogate.time.ilog2().saturating_sub(6);
        self.rows[list.len()] = SlackRow { slack: ENDLESS, next: length, ..SlackRow::zeroed() };
        self.first_on_machine.fill(length);
        self.first_of_job.fill(length);
        self.windows.fill([0; 2]);
        // The last group stands for the objectives that are maxima.
        let mut weights = [score(0); GROUPS];
        weights[GROUPS - 1] = surrogate.max_weight();
        let groups = GROUPS - usize::from(surrogate.max_weight().0 != 0);
        let clock = list.get(first).map_or(0, |entry| entry.placed.start);
        let jobs = ends.iter().filter(|&&end| end >= clock).count().max(groups);
        let (mut seen, mut later_weight, maxima) = (0, surrogate.max_weight(), &cx.maxima);
        for (at, &Scheduled { task, placed, .. }) in list.iter().enumerate().skip(first).rev() {
            let (job, next) = (task.job, self.first_on_machine[task.machine]);
            let in_job = &self.rows[self.first_of_job[job] as usize];
            let on_machine = &self.rows[next as usize];
            let latest = ShopState::latest(&placed, &in_job.placed, &on_machine.placed);
            let gaps = [latest.for_job, latest.for_machine].map(|it| self.grains(it - placed.end));
            let mut slack: GroupTimes = from_fn(|group| {
                let by_job = in_job.slack[group].saturating_add(gaps[0]);
                by_job.min(on_machine.slack[group].saturating_add(gaps[1]))
            });
            if self.first_of_job[job] == length {
                let (free, weight) = surrogate.slack(shop, job, placed.end);
                let group = (seen * groups / jobs).min(groups - 1);
                let mut own = ENDLESS;
                own[GROUPS - 1] = self.grains(surrogate.max_slack(shop, job, placed.end, maxima));
                own[group] = self.grains(free);
                slack = from_fn(|group| slack[group].min(own[group]));
                // Jobs with time to spare are seldom all made late at once.
                let has_time = Cost::from(free) > surrogate.time;
                weights[group] =
                    if has_time { weights[group].max(weight) } else { weights[group] + weight };
                later_weight += if free == 0 { weight } else { score(0) };
                seen += 1;
            }
            if latest.for_calendar < Time::MAX {
                // An operation that is pushed into a window comes out behind it.
                let (closing, window) = (latest.for_calendar, &mut self.windows[task.machine]);
                if window[0] != closing {
                    *window = [closing, shop.calendar.reopening(task.machine, closing)];
                }
                let [room, beyond] =
                    [closing - placed.end, window[1] - placed.start].map(|it| self.grains(it));
                slack = slack.map(|slack| if slack < beyond { slack.min(room) } else { slack });
            }
            self.rows[at] = SlackRow { slack, later_weight, placed, next, padding: 0 };
            (self.first_on_machine[task.machine], self.first_of_job[job]) = (at as u32, at as u32);
        }
        let heaviest = weights.iter().fold(1, |bits, weight| bits | weight.0 as u64);
        self.unit = (heaviest.ilog2() + 1).saturating_sub(WEIGHT_BITS);
        self.weights = weights.map(|weight| (weight.0 as u64 >> self.unit) as i16);
    }

    /// Adds to `delays` that the operation at `place` starts at `start`, and returns what they all cost.
    #[cfg_attr(not(small), inline(always))]
    pub fn push(&self, delays: &mut GroupTimes, place: usize, start: Time) -> Score {
        let row = &self.rows[place];
        let push = self.grains(start - row.placed.start);
        *delays = from_fn(|group| delays[group].max(push - row.slack[group]));
        let terms = delays.iter().zip(&self.weights).map(|(&d, &w)| i32::from(d) * i32::from(w));
        score(terms.sum::<i32>()) << (self.unit + self.grain).min(32) as usize
    }
}
