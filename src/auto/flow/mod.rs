//! The permutation flow shop in which every job visits every machine.

pub(crate) mod beam;
pub(crate) mod greedy;
pub(crate) mod insertion;
mod adaptive;
pub(crate) mod search;
mod stretch;

pub(crate) use stretch::Stretch;

use crate::harmony::Note;
use crate::options::{BATCH, Options};
use crate::problem::Time;
use crate::schedule::Instance;
use crate::simd::WIDEST;

/// The `jobs × machines` table of times.
#[derive(Clone, Copy)]
pub(crate) struct Times<'a> {
    cells: &'a [Time],
    pub jobs: usize,
    pub machines: usize,
}

impl<'a> Times<'a> {
    pub fn of(shop: &Instance<'a>) -> Self {
        Self { cells: shop.times, jobs: shop.jobs, machines: shop.machines }
    }

    #[inline]
    pub fn row(&self, job: Note) -> &'a [Time] {
        &self.cells[usize::from(job) * self.machines..][..self.machines]
    }

    pub fn total(&self, job: Note) -> Time {
        self.row(job).iter().sum()
    }

    /// The mean time of an operation, in 256ths.
    pub fn mean(&self) -> u64 {
        (self.cells.iter().map(|&time| time as u64).sum::<u64>() << 8) / self.cells.len() as u64
    }

    /// Adds `job` after the jobs that end on each machine at `heads`, and returns its own end.
    #[inline]
    pub fn append(&self, heads: &mut [Time], job: Note, release: Time) -> Time {
        chain(heads.iter_mut().zip(self.row(job)), release)
    }

    /// Adds `job` before the jobs that need `tails` from their start on each machine to the end.
    #[inline]
    pub fn prepend(&self, tails: &mut [Time], job: Note) {
        chain(tails.iter_mut().zip(self.row(job)).rev(), 0);
    }

    /// Taillard's bound on the makespan: part of some job precedes each machine's work, and part
    /// of some job follows it. Or else the longest way through one job: every other comes before it
    /// on the first machine or after it on the last. `heads` and `tails` are scratch, by machine.
    pub fn makespan_bound(&self, heads: &mut [Time], tails: &mut [Time]) -> Time {
        heads.fill(Time::MAX);
        tails.fill(Time::MAX);
        let jobs = || 0..self.jobs as Note;
        for row in jobs().map(|job| self.row(job)) {
            lower(heads.iter_mut().zip(row));
            lower(tails.iter_mut().zip(row).rev());
        }
        let work = |machine: usize| jobs().map(|job| self.row(job)[machine]).sum::<Time>();
        let rim = |job: Note| self.row(job)[0].min(self.row(job)[self.machines - 1]);
        let rims: Time = jobs().map(rim).sum();
        let by_job = jobs().map(|job| rims - rim(job) + self.total(job)).fold(0, Time::max);
        (0..self.machines).map(|k| heads[k] + work(k) + tails[k]).fold(by_job, Time::max)
    }
}

#[cfg_attr(not(small), inline(always))]
fn chain<'t>(machines: impl Iterator<Item = (&'t mut Time, &'t Time)>, mut end: Time) -> Time {
    for (free, time) in machines {
        end = end.max(*free) + time;
        *free = end;
    }
    end
}

/// Lowers each machine's entry to the time that a job spends on the machines before it.
fn lower<'t>(machines: impl Iterator<Item = (&'t mut Time, &'t Time)>) {
    let mut spent = 0;
    for (least, time) in machines {
        *least = spent.min(*least);
        spent += time;
    }
}

/// The square root, rounded down. `isqrt` is quicker, but has a table that firmware can spare.
#[inline]
pub(crate) fn root(number: u32) -> u32 {
    if cfg!(feature = "std") {
        return number.isqrt();
    }
    (0..16).rev().fold(0, |root, bit| {
        let next: u32 = root | 1 << bit;
        if next * next <= number { next } else { root }
    })
}

/// The candidates valued side by side.
pub(crate) fn batch(options: &Options) -> usize {
    options.get_or(&BATCH, if options.compact { 1 } else { WIDEST as u32 }) as usize
}
