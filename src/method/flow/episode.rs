//! Choosing the walker's next episode, and setting it up.

use core::ops::Range;

use super::repertoire::Repertoire;
use super::{LONGEST_ADJUSTED, Line, Phase};
use crate::method::Context;
use crate::shop::GENERAL;
use crate::shop::flow::Stretch;
use crate::{Cost, Time, Work};

/// The rounds of iterated greedy in an episode.
const ROUNDS: u32 = 8;
/// A walker retires when it has gone without a gain for as long as it took to reach its peak, and
/// this much work for each operation besides.
const PATIENCE: Work = 1500;
/// Walkers are few, so a parent is the best of this many members.
const DRAWS: usize = 3;

impl Line<'_> {
    /// The goal's place among the objectives, and the archive's best point for it.
    fn leader(&self, cx: &Context) -> (usize, usize) {
        if !GENERAL {
            return (0, 0);
        }
        let goal = self.goal.objective();
        let k = cx.objectives.iter().position(|&objective| objective == goal).unwrap_or(0);
        (k, (0..cx.archive.len()).min_by_key(|&point| cx.archive.values(point)[k]).unwrap_or(0))
    }

    /// Begins the next episode.
    pub(super) fn choose(&mut self, cx: &mut Context) -> Work {
        let jobs = self.times.jobs;
        let (k, leader) = self.leader(cx);
        let unit = if self.goal.is_makespan() { 1 } else { cx.shop.weight_of(0) };
        let mut work = cx.archive.len() as Work + 50;
        if cx.archive.values(leader)[k] < self.best * unit {
            self.trial.copy_from_slice(cx.archive.notes(leader));
            return work + self.start_from_trial(cx);
        }
        self.trial.copy_from_slice(self.walker);
        self.phase = [Phase::Seed, Phase::Rebuild, Phase::Adjust][self.shares.next()];
        let patience = self.peak_age + PATIENCE * self.cells();
        let (mut ceiling, mut width) = (Time::MAX, None);
        self.repertoire.draw(jobs, &mut cx.rng);
        let places = if self.age - self.peak_age > patience {
            let gap = self.splice(cx);
            work += 4 * jobs as Work;
            if self.beam.is_none() {
                self.phase = Phase::Choose;
                return work + self.start_from_trial(cx);
            }
            self.phase = Phase::Improvise;
            gap
        } else if self.phase == Phase::Seed {
            // Under the lowest ceiling a seed is likeliest to end in a proof.
            self.proving = self.goal.is_makespan() && self.seed_width >= 16 && cx.rng.below(3) == 0;
            ceiling = self.ceiling(if self.proving { self.best } else { self.near_best() });
            width = Some(self.seed_width);
            self.seed_width = (2 * self.seed_width).min(1 << 20);
            0..jobs
        } else if self.phase == Phase::Rebuild {
            ceiling = self.ceiling(self.value + 1 + cx.rng.tolerance(self.temperature));
            Stretch::draw(jobs, self.repertoire.length(), &mut cx.rng)
        } else {
            Stretch::draw(jobs, jobs.min(LONGEST_ADJUSTED), &mut cx.rng)
        };
        work += self.stretch.cut(self.times, self.trial, places.clone());
        if self.phase == Phase::Adjust {
            self.rounds = ROUNDS;
            self.greedy.ruin(&self.trial[places], &mut cx.rng);
            return work;
        }
        let width = width.unwrap_or_else(|| {
            Repertoire::width(
                places.len(),
                self.shares.spent(Phase::Rebuild as usize) / self.cells(),
            )
        });
        let Some(beam) = self.beam.as_mut() else { return work };
        work + beam.begin(self.trial, &self.stretch, width, ceiling, self.repertoire.style())
    }

    /// A seed that comes this close is worth remembering, and worth following with a wider one.
    pub(super) fn near_best(&self) -> Cost {
        self.best + self.best / 256
    }

    /// Only the makespan has a bound to prune by.
    fn ceiling(&self, value: Cost) -> Time {
        if self.goal.is_makespan() { value.min(Time::MAX.into()) as Time } else { Time::MAX }
    }

    /// Makes a trial from the front of one remembered sequence and the back of another, and
    /// returns the places between them, which hold the remaining jobs.
    fn splice(&mut self, cx: &mut Context) -> Range<usize> {
        self.remember_peak();
        let (jobs, rng) = (self.times.jobs, &mut cx.rng);
        let [front, back] = [0, 1].map(|_| self.memory.notes(self.memory.tournament(DRAWS, rng)));
        let gap = Stretch::draw(jobs, self.repertoire.length(), rng);
        // The walker is done with, and marks the jobs that are placed.
        let placed = &mut *self.walker;
        placed.fill(0);
        for (place, &job) in front[..gap.start].iter().enumerate() {
            (self.trial[place], placed[usize::from(job)]) = (job, 1);
        }
        let (mut next, mut end) = (jobs, jobs);
        for (place, &job) in
            back.iter().enumerate().rev().filter(|&(_, &job)| placed[usize::from(job)] == 0)
        {
            next -= 1;
            self.trial[next] = job;
            end = if place >= gap.end { next } else { end };
        }
        gap.start..end
    }
}
