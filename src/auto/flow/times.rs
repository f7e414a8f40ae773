//! A plain flow shop's processing times, and the recurrences on them.

use crate::bound::one_machine::MachineLoad;
use crate::problem::{Ids, JobId, PLANT, Time};
use crate::schedule::{Feature, Instance};

#[derive(Clone, Copy)]
pub(crate) struct TimeMatrix<'a> {
    /// A row for each job, and a column for each machine.
    pub(super) cells: &'a [Time],
    pub jobs: usize,
    pub machines: usize,
    /// By machine, or empty: 0 if no job can wait before it. Only a build with `plant` has any.
    pub(super) buffers: [&'a [u32]; PLANT as usize],
}

impl<'a> TimeMatrix<'a> {
    pub fn of(shop: &Instance<'a>) -> Self {
        let buffers = [if shop.has(Feature::Buffers) { shop.plant().buffer } else { &[] }; _];
        Self { cells: shop.times, jobs: shop.jobs, machines: shop.machines, buffers }
    }

    /// Whether jobs can block a machine.
    #[inline(always)]
    pub fn is_blocking(&self) -> bool {
        self.buffers.first().is_some_and(|it| !it.is_empty())
    }

    /// Whether a job that goes from one of these neighbours to the other stays until that is free.
    #[inline(always)]
    pub fn blocks(&self, machine: usize, next: usize) -> bool {
        self.buffers.first().is_some_and(|it| it.get(machine.max(next)) == Some(&0))
    }

    #[inline]
    pub fn row(&self, job: JobId) -> &'a [Time] {
        &self.cells[job.index() * self.machines..][..self.machines]
    }

    pub fn total(&self, job: JobId) -> Time {
        self.row(job).iter().sum()
    }

    /// The largest total time of a job, and at least 1.
    pub fn longest_total(&self) -> Time {
        Ids::new(0..self.jobs).map(|job| self.total(job)).fold(1, Time::max)
    }

    /// The mean time of an operation, in 256ths.
    pub fn mean(&self) -> u64 {
        (self.cells.iter().map(|&time| time as u64).sum::<u64>() << 8) / self.cells.len() as u64
    }

    /// Adds `job` after the jobs that end on each machine at `heads`, and returns its own end.
    #[inline]
    pub fn append(&self, heads: &mut [Time], job: JobId, release: Time) -> Time {
        if self.is_blocking() {
            return self.pass_blocking(heads, job, 0..self.machines, 1);
        }
        propagate(heads.iter_mut().zip(self.row(job)), release)
    }

    /// Adds `job` before the jobs that need `tails` from their start on each machine to the end.
    #[inline]
    pub fn prepend(&self, tails: &mut [Time], job: JobId) {
        if self.is_blocking() {
            self.pass_blocking(tails, job, (0..self.machines).rev(), -1);
        } else {
            propagate(tails.iter_mut().zip(self.row(job)).rev(), 0);
        }
    }

    /// `frees` are the times at which jobs leave, and `step` leads from each of `machines` to the next.
    fn pass_blocking(
        &self,
        frees: &mut [Time],
        job: JobId,
        machines: impl Iterator<Item = usize>,
        step: isize,
    ) -> Time {
        machines.fold(0, |left: Time, machine| {
            let next = machine.wrapping_add_signed(step);
            let blocked = if self.blocks(machine, next) { frees[next] } else { 0 };
            frees[machine] = (left.max(frees[machine]) + self.row(job)[machine]).max(blocked);
            frees[machine]
        })
    }

    /// The larger of Taillard's machine bound and the job bound, in which every other job precedes
    /// one job on the first machine or follows it on the last. `heads` and `tails` are scratch.
    pub fn makespan_bound(&self, heads: &mut [Time], tails: &mut [Time]) -> Time {
        heads.fill(Time::MAX);
        tails.fill(Time::MAX);
        let (mut outer_sum, mut longest_rest) = (0, 0);
        for job in Ids::new(0..self.jobs) {
            let (row, mut head, mut tail) = (self.row(job), 0, self.total(job));
            let outer = row[0].min(row[self.machines - 1]);
            (outer_sum, longest_rest) = (outer_sum + outer, longest_rest.max(tail - outer));
            for ((least_head, least_tail), time) in heads.iter_mut().zip(&mut *tails).zip(row) {
                tail -= time;
                (*least_head, *least_tail) = (head.min(*least_head), tail.min(*least_tail));
                head += time;
            }
        }
        let time = |k: usize| Ids::new(0..self.jobs).map(|job| self.row(job)[k]).sum();
        (0..self.machines)
            .map(|k| MachineLoad { head: heads[k], time: time(k), tail: tails[k] }.bound() as Time)
            .fold(outer_sum + longest_rest, Time::max)
    }
}

#[cfg_attr(not(small), inline(always))]
fn propagate<'t>(machines: impl Iterator<Item = (&'t mut Time, &'t Time)>, mut end: Time) -> Time {
    for (free, time) in machines {
        end = end.max(*free) + time;
        *free = end;
    }
    end
}

/// The square root, rounded down. `isqrt` is quicker, but has a table that firmware can spare.
#[inline]
pub(crate) fn square_root(number: u32) -> u32 {
    if cfg!(feature = "std") {
        return number.isqrt();
    }
    (0..16).rev().fold(0, |square_root, bit| {
        let next: u32 = square_root | 1 << bit;
        if next * next <= number { next } else { square_root }
    })
}
