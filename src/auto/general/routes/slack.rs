//! What it costs to push a step later.
//!
//! The jobs are dealt into a few groups, by when they end. For each step and group, one pass from
//! the back finds the *slack*: how far the step can be pushed before a job of the group costs more.
//! Several pushes delay a group by the most that any of them exceeds its slack. With a job to a
//! group and no windows, that is exact for flowtime and tardiness.

use core::array::from_fn;

use bytemuck::{Pod, Zeroable};

use super::floor::Step;
use crate::arena::Arena;
use crate::auto::general::guide::{Guide, Peaks, Score, score};
use crate::problem::{Cost, Time};
use crate::schedule::Instance;

const GROUPS: usize = 16;
/// The bits of a group's weight, such that all delays at their weights add up within 31.
const WEIGHT_BITS: u32 = 12;

/// A time for each group, in grains. It is short, so that any processor does many at once.
pub(super) type Times = [i16; GROUPS];
const ENDLESS: Times = [i16::MAX; GROUPS];

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Row {
    slack: Times,
    /// What a tick's delay of all the jobs that end from here on costs.
    pub crowd: Score,
    /// The place of the machine's next step.
    pub next: u32,
    start: Time,
}

/// A machine, as the pass from the back has seen it so far.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Ahead {
    /// The place of its first step, and the latest that a step before it may end.
    pub first: u32,
    needed: Time,
    /// The window that was last looked up.
    window: [Time; 2],
}

pub(super) struct Slacks<'a> {
    /// For each place, and for the end of the list.
    pub rows: &'a mut [Row],
    pub machines: &'a mut [Ahead],
    /// The place of each job's first step so far.
    jobs: &'a mut [u32],
    weights: Times,
    /// A grain is 2 to this power of ticks, and a weight's unit 2 to that power of the guide's.
    grain: u32,
    unit: u32,
}

impl<'a> Slacks<'a> {
    pub fn carve(shop: &Instance, arena: &mut Arena<'a>) -> Self {
        Self {
            rows: arena.take(shop.open_operations() + 1),
            machines: arena.take(shop.machines),
            jobs: arena.take(shop.jobs),
            weights: [0; GROUPS],
            grain: 0,
            unit: 0,
        }
    }

    #[cfg_attr(not(small), inline(always))]
    fn grains(&self, ticks: Time) -> i16 {
        (ticks >> self.grain).clamp(0, i16::MAX.into()) as i16
    }

    /// Fills the rows from `first` on. The jobs end at `ends`, which come to `peaks`.
    pub fn survey(
        &mut self,
        shop: &Instance,
        guide: &Guide,
        steps: &[Step],
        first: usize,
        ends: &[Time],
        peaks: &Peaks,
    ) {
        let length = steps.len() as u32;
        self.grain = guide.time.ilog2().saturating_sub(6);
        self.rows[steps.len()] = Row { slack: ENDLESS, crowd: score(0), next: length, start: 0 };
        self.machines.fill(Ahead { first: length, needed: 0, window: [0; 2] });
        self.jobs.fill(length);
        // The last group stands for the objectives that are maxima.
        let mut weights = [score(0); GROUPS];
        weights[GROUPS - 1] = guide.peak_weight();
        let groups = GROUPS - usize::from(guide.peak_weight().0 != 0);
        let clock = steps.get(first).map_or(0, |step| step.start);
        let jobs = ends.iter().filter(|&&end| end >= clock).count().max(groups);
        let (mut seen, mut crowd) = (0, guide.peak_weight());
        for (at, step) in steps.iter().enumerate().skip(first).rev() {
            let (job, machine) = (usize::from(step.job), usize::from(step.machine));
            let (in_job, mut ahead) = (&self.rows[self.jobs[job] as usize], self.machines[machine]);
            let on_machine = &self.rows[ahead.first as usize];
            let gaps = (self.grains(in_job.start - step.end), self.grains(ahead.needed - step.end));
            let mut slack: Times = from_fn(|group| {
                let by_job = in_job.slack[group].saturating_add(gaps.0);
                by_job.min(on_machine.slack[group].saturating_add(gaps.1))
            });
            if self.jobs[job] == length {
                let (free, weight) = guide.leeway(shop, job, step.end);
                let group = (seen * groups / jobs).min(groups - 1);
                let mut own = ENDLESS;
                own[GROUPS - 1] = self.grains(guide.peak_leeway(shop, job, step.end, peaks));
                own[group] = self.grains(free);
                slack = from_fn(|group| slack[group].min(own[group]));
                // Jobs with time to spare are seldom all made late at once.
                weights[group] = if Cost::from(free) > guide.time {
                    weights[group].max(weight)
                } else {
                    weights[group] + weight
                };
                crowd += if free == 0 { weight } else { score(0) };
                seen += 1;
            }
            if step.clear < Time::MAX {
                // A step that is pushed into a window comes out behind it.
                if ahead.window[0] != step.clear {
                    ahead.window = [step.clear, shop.reopening(machine, step.clear)];
                }
                let room = self.grains(step.clear - step.end);
                let beyond = self.grains(ahead.window[1] - step.start);
                slack = slack.map(|slack| if slack < beyond { slack.min(room) } else { slack });
            }
            self.rows[at] = Row { slack, crowd, next: ahead.first, start: step.start };
            self.machines[machine] =
                Ahead { first: at as u32, needed: step.start - step.setup, ..ahead };
            self.jobs[job] = at as u32;
        }
        let heaviest = weights.iter().fold(1, |bits, weight| bits | weight.0 as u64);
        self.unit = (heaviest.ilog2() + 1).saturating_sub(WEIGHT_BITS);
        self.weights = weights.map(|weight| (weight.0 as u64 >> self.unit) as i16);
    }

    /// Adds to `delays` that the step at `place` starts at `start`, and returns what they all cost.
    #[cfg_attr(not(small), inline(always))]
    pub fn push(&self, delays: &mut Times, place: usize, start: Time) -> Score {
        let row = &self.rows[place];
        let push = self.grains(start - row.start);
        *delays = from_fn(|group| delays[group].max(push - row.slack[group]));
        let terms = delays.iter().zip(&self.weights).map(|(&d, &w)| i32::from(d) * i32::from(w));
        score(terms.sum::<i32>()) << (self.unit + self.grain).min(32) as usize
    }
}
