//! The best place for a block of jobs in a flow shop with setups, for the makespan.
//!
//! Heads and tails value every place in the time of about three schedules (Taillard 1990; with
//! setups, Ríos-Mercado and Bard 1998). Windows and skipped machines would break the symmetry
//! between heads and tails.

use super::params::LONGEST_BLOCKS;
use crate::arena::Arena;
use crate::harmony::Note;
use crate::options::Options;
use crate::problem::{Cost, JobId, Kind, Time, Work};
use crate::schedule::Feature::{ReadyTimes, Releases, Setups, Started};
use crate::schedule::{Features, Instance, MachineState};
use crate::search::{Context, Support};

const SUPPORT: Support = Support {
    equivalents: true,
    ..Support::makespan(&[Kind::FlowShop], Features::of(&[Releases, ReadyTimes, Setups, Started]))
};

pub(super) struct BlockInsertion<'a> {
    /// `[jobs][machines + 1]`: the longest path from the start of an operation to the schedule's end,
    /// then the makespan that the releases of the later jobs impose.
    tails: &'a mut [Time],
    /// The machines after the jobs before a place, and after the block too.
    before: &'a mut [MachineState],
    after: &'a mut [MachineState],
}

impl<'a> BlockInsertion<'a> {
    pub fn carve(shop: &Instance, options: &Options, arena: &mut Arena<'a>) -> Option<Self> {
        SUPPORT.covers(shop, options).then(|| Self {
            tails: arena.unset_table(shop.jobs, shop.machines + 1),
            before: arena.take(shop.machines),
            after: arena.take(shop.machines),
        })
    }

    /// The most work of [`best_place`](Self::best_place).
    pub fn work(shop: &Instance) -> Work {
        shop.jobs as Work * Self::place_work(shop, LONGEST_BLOCKS[0])
    }

    fn place_work(shop: &Instance, length: usize) -> Work {
        ((3 + length) * (shop.machines + 4)) as Work
    }

    /// The best other place for the `length` jobs at `from`, the makespan with them there, and the
    /// work done. `heads` holds the machines before each place of `sequence`.
    pub fn best_place(
        &mut self,
        cx: &mut Context,
        sequence: &[Note],
        heads: &[MachineState],
        from: usize,
        length: usize,
    ) -> (usize, Cost, Work) {
        let (shop, width) = (&cx.shop, cx.shop.machines);
        let (first, others) = (shop.started_jobs.len(), shop.jobs - length);
        let other = |at: usize| JobId(sequence[if at < from { at } else { at + length }]);
        for at in (first..others).rev() {
            self.fill_tails(shop, at, other(at), (at + 1 < others).then(|| other(at + 1)));
        }
        let (block, mut best) = (&sequence[from..from + length], (u64::MAX, from));
        for at in first..=others {
            if at <= from {
                self.before.copy_from_slice(&heads[at * width..][..width]);
            } else {
                append(shop, self.before, other(at - 1));
            }
            self.after.copy_from_slice(self.before);
            block.iter().for_each(|&job| append(shop, self.after, JobId(job)));
            let makespan = self.join(shop, at, (at < others).then(|| other(at)));
            if at != from {
                best = best.min(((makespan as u64) << 32 | u64::from(cx.rng.bits()), at));
            }
        }
        cx.evaluations += (others - first) as u64;
        let work = (others + 1 - first) as Work * Self::place_work(shop, length);
        (best.1, (best.0 >> 32) as Cost, work)
    }

    /// Fills the row `at`, for `job`, from that of the `next`.
    fn fill_tails(&mut self, shop: &Instance, at: usize, job: JobId, next: Option<JobId>) {
        let width = shop.machines;
        let (row, rest) = self.tails[at * (width + 1)..].split_at_mut(width + 1);
        let (mut tail, mut imposed) = (0, next.map_or(0, |_| rest[width]));
        for machine in shop.machine_ids().rev() {
            if let Some(next) = next {
                let onward = shop.setup_time(machine, Some(job), next) + rest[machine];
                (tail, imposed) = (tail.max(onward), imposed.max(shop.release(next) + onward));
            }
            tail += shop.times[shop.table_mode(job, machine)];
            row[machine] = tail;
        }
        row[width] = imposed;
    }

    /// The makespan if the jobs from `at` on, of which `next` is the first, follow `after`.
    fn join(&self, shop: &Instance, at: usize, next: Option<JobId>) -> Time {
        let width = shop.machines;
        let Some(next) = next else { return self.after[width - 1].free };
        let row = &self.tails[at * (width + 1)..][..=width];
        let paths = shop.sequence_tasks(next).zip(self.after.iter().zip(row));
        let ends = paths.map(|(task, (it, tail))| it.earliest_if_open(shop, &task, 0).start + tail);
        ends.fold(row[width], Time::max)
    }
}

/// Sends a job that has not started through the machines.
#[inline]
fn append(shop: &Instance, machines: &mut [MachineState], job: JobId) {
    let mut end = 0;
    for (task, state) in shop.sequence_tasks(job).zip(machines) {
        let placed = state.earliest_if_open(shop, &task, end);
        state.occupy(&task, &placed);
        end = placed.end;
    }
}
