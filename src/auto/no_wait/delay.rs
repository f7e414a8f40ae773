//! How long after one job's start the next can start, in a no-wait shop.
//!
//! A job that never waits has fixed offsets between its operations, so that delay depends on the two
//! jobs alone (Piehler 1960). Node `shop.jobs` is the depot, before the first job and after the last:
//! the delay from it is a first job's start, and the delay to it is a job's total time. Started jobs
//! are chained to the depot by arcs of length 0, and the last of them stands in for it.

use super::params::MOST_TABULATED;
use crate::arena::Arena;
use crate::harmony::Note;
use crate::options::Options;
use crate::persist::{Persist, Tape};
use crate::problem::{JobId, Time, Work};
use crate::schedule::{Decoder, Feature, Instance, RULED_KERNELS};

/// The delays as the arc lengths of the travelling-salesman problem.
#[derive(Clone, Copy)]
pub(crate) struct Arcs<'s> {
    shop: &'s Instance<'s>,
    delays: &'s Delays<'s>,
}

impl<'s> Arcs<'s> {
    /// The least time from the start of `from` to the start of `to`. Either may be the depot.
    #[cfg_attr(not(small), inline(always))]
    pub fn length(self, from: usize, to: usize) -> Time {
        let Delays { table, rows, filled, .. } = self.delays;
        if from < *filled {
            table[from * rows + to]
        } else {
            self.delays.compute(self.shop, from, to)
        }
    }

    /// The work of one [`length`](Self::length) now.
    #[inline]
    pub fn work(self) -> Work {
        if self.delays.filled > self.shop.jobs { 1 } else { Delays::most_work(self.shop) }
    }

    /// The arcs that leave `from`, once the delays [are ready](Delays::is_ready). Without a table
    /// they are written to `scratch`, much faster than one by one.
    pub fn row(self, from: usize, scratch: &'s mut [Time]) -> &'s [Time] {
        let Self { shop, delays } = self;
        if from < delays.filled {
            return &delays.table[from * delays.rows..][..delays.rows];
        }
        delays.compute_row(shop, from, scratch);
        scratch
    }

    /// The work of one [`row`](Self::row), which is no more than that of its arcs one by one.
    pub fn row_work(self, from: usize) -> Work {
        let Self { shop, delays } = self;
        if from < delays.filled {
            0
        } else if delays.arrivals.is_empty() || from == shop.jobs {
            (shop.jobs as Work + 1) * Delays::most_work(shop)
        } else {
            (shop.times.len() / 6 + shop.jobs) as Work
        }
    }
}

pub(crate) struct Delays<'a> {
    /// `[rows][jobs + 1]`, of which the first `filled` rows are written.
    table: &'a mut [Time],
    /// `jobs + 1`, or 0 if there is no table.
    rows: usize,
    filled: usize,
    /// `[machines][jobs]`: how long after its start a job reaches a machine. This order lets a whole
    /// row be computed in vectors. Empty with `compact` or setups.
    arrivals: &'a mut [Time],
    lacks_arrivals: bool,
    /// With started jobs: when they leave each machine, and by node the one that must follow it.
    start: &'a mut [Time],
    forced: &'a mut [Note],
}

impl<'a> Delays<'a> {
    pub fn carve(shop: &Instance, options: &Options, arena: &mut Arena<'a>) -> Self {
        let has_started = shop.has_ruled(Feature::Started);
        let rows =
            if options.is_compact() || shop.jobs > MOST_TABULATED { 0 } else { shop.jobs + 1 };
        let machines = if options.is_compact() || shop.has(Feature::Setups) || has_started {
            0
        } else {
            shop.machines
        };
        Self {
            table: arena.unset_table(rows, rows),
            rows,
            filled: 0,
            arrivals: arena.unset_table(machines, shop.jobs),
            lacks_arrivals: machines > 0,
            start: arena.take(if has_started { shop.machines } else { 0 }),
            forced: arena.take(if has_started { shop.jobs + 1 } else { 0 }),
        }
    }

    pub fn prepare(&mut self, shop: &Instance, decoder: &mut Decoder) {
        if !shop.has_ruled(Feature::Started) {
            return;
        }
        self.start
            .iter_mut()
            .zip(decoder.after_started(shop))
            .for_each(|(start, it)| *start = it.free);
        self.forced.fill(Note::MAX);
        shop.started_jobs.iter().fold(shop.jobs, |before, &job| {
            self.forced[before] = job;
            job.into()
        });
    }

    /// Whether [`advance`](Self::advance) has nothing left to do. Look-ups need not wait for this.
    #[inline]
    pub fn is_ready(&self) -> bool {
        self.filled >= self.rows && !self.lacks_arrivals
    }

    /// Fills the arrivals or one more row, and returns the work: at most that of a look-up for each node.
    pub fn advance(&mut self, shop: &Instance) -> Work {
        if core::mem::take(&mut self.lacks_arrivals) {
            for (job, times) in shop.times.chunks(shop.machines).enumerate() {
                let mut arrival = 0;
                for (machine, time) in times.iter().enumerate() {
                    self.arrivals[machine * shop.jobs + job] = arrival;
                    arrival += time;
                }
            }
            return (shop.jobs as Work + 1) * Self::most_work(shop);
        }
        let work = self.arcs(shop).row_work(self.filled);
        let table = core::mem::take(&mut self.table);
        self.compute_row(shop, self.filled, &mut table[self.filled * self.rows..][..self.rows]);
        (self.table, self.filled) = (table, self.filled + 1);
        work
    }

    #[inline(always)]
    pub fn arcs<'s>(&'s self, shop: &'s Instance) -> Arcs<'s> {
        Arcs { shop, delays: self }
    }

    /// The work of one look-up once it [is ready](Self::is_ready).
    pub fn final_work(&self, shop: &Instance) -> Work {
        if self.rows > 0 { 1 } else { Self::most_work(shop) }
    }

    /// The work of one look-up without the table.
    pub fn most_work(shop: &Instance) -> Work {
        let machines = shop.machines as Work;
        2 + if shop.has(Feature::Setups) || shop.has_ruled(Feature::Started) {
            3 * machines
        } else {
            machines / 2
        }
    }
}

impl Persist for Delays<'_> {
    fn persist(&mut self, tape: &mut Tape) {
        self.lacks_arrivals.persist(tape);
        if !self.lacks_arrivals {
            self.arrivals.persist(tape);
        }
        self.filled.persist(tape);
        tape.first(self.table, self.filled.saturating_mul(self.rows));
    }
}

impl Delays<'_> {
    fn compute_row(&self, shop: &Instance, job: usize, row: &mut [Time]) {
        let arrivals = &*self.arrivals;
        if arrivals.is_empty() || job == shop.jobs {
            return row
                .iter_mut()
                .enumerate()
                .for_each(|(to, delay)| *delay = self.compute(shop, job, to));
        }
        let mut end = 0;
        row.fill(0);
        for (arrivals, time) in arrivals.chunks(shop.jobs).zip(&shop.times[job * shop.machines..]) {
            end += time;
            for (delay, arrival) in row.iter_mut().zip(arrivals) {
                *delay = (end - arrival).max(*delay);
            }
        }
        row[shop.jobs] = end;
    }

    #[inline(never)]
    fn compute(&self, shop: &Instance, job: usize, next: usize) -> Time {
        let times = |job: usize| &shop.times[job * shop.machines..][..shop.machines];
        let depot = shop.jobs;
        let has_started = |job: usize| job != depot && shop.has_started(JobId::new(job));
        if shop.has_ruled(Feature::Started)
            && (self.forced[job] != Note::MAX
                || has_started(next)
                || (has_started(job) && next == depot))
        {
            // Any other arc is longer than a whole schedule.
            return if usize::from(self.forced[job]) == next {
                0
            } else {
                shop.open_horizon.saturating_add(1)
            };
        } else if next == depot {
            return if job == depot { 0 } else { times(job).iter().sum() };
        }
        // `lead` is the delay at which `next` would reach a machine just as that becomes free.
        let (mut lead, mut delay) = (0, 0);
        let is_first = job == depot || has_started(job);
        if !is_first && !shop.has(Feature::Setups) {
            for (&ahead, &behind) in times(job).iter().zip(times(next)) {
                lead += ahead;
                delay = delay.max(lead);
                lead -= behind;
            }
            return delay;
        }
        let before = (job != depot).then_some(JobId::new(job));
        for (machine, &behind) in shop.machine_ids().zip(times(next)) {
            let free = self.start.get(machine.index()).filter(|_| RULED_KERNELS).copied();
            let ready = if is_first { free.unwrap_or(shop.available_from(machine)) } else { 0 };
            lead += if is_first { 0 } else { times(job)[machine] };
            delay = delay.max(
                lead + ready
                    + shop.setup_time(
                        machine,
                        shop.setup_predecessor(machine, before),
                        JobId::new(next),
                    ),
            );
            lead -= behind;
        }
        delay
    }
}
