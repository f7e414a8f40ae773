//! The best place for a few jobs in a flow shop with setups, for makespan.
//!
//! Heads and tails value every place in the time of about three schedules (Taillard 1990; with
//! setups, Ríos-Mercado and Bard 1998). Windows and skipped machines would break the symmetry
//! between heads and tails.

use crate::arena::Arena;
use crate::harmony::Note;
use crate::options::Options;
use crate::problem::{Cost, Kind, Objective, Time, Work};
use crate::schedule::state::Machine;
use crate::schedule::{Feature, Instance};
use crate::search::Context;

pub(super) struct Tails<'a> {
    /// `[jobs][machines + 1]`: the longest way from the start of an operation to the schedule's end,
    /// then the makespan that the releases of the later jobs impose.
    table: &'a mut [Time],
    /// The machines after the jobs before a place, and after the moved ones too.
    before: &'a mut [Machine],
    after: &'a mut [Machine],
}

impl<'a> Tails<'a> {
    pub fn carve(shop: &Instance, options: &Options, arena: &mut Arena<'a>) -> Option<Self> {
        let suits =
            shop.is(Kind::FlowShop) && !shop.has(Feature::Calendars) && !shop.has(Feature::Skips);
        (suits && options.is_only(Objective::Makespan)).then(|| Self {
            table: arena.unset_table(shop.jobs, shop.machines + 1),
            before: arena.take(shop.machines),
            after: arena.take(shop.machines),
        })
    }

    /// The most work of [`best_place`](Self::best_place), for a block of up to 16 jobs.
    pub fn work(shop: &Instance) -> Work {
        shop.jobs as Work * Self::place_work(shop, 16)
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
        heads: &[Machine],
        from: usize,
        length: usize,
    ) -> (usize, Cost, Work) {
        let (shop, width) = (&cx.shop, cx.shop.machines);
        let (first, others) = (shop.begun.len(), shop.jobs - length);
        let other = |at: usize| usize::from(sequence[if at < from { at } else { at + length }]);
        for at in (first..others).rev() {
            self.extend(shop, at, other(at), (at + 1 < others).then(|| other(at + 1)));
        }
        let mut best = (u64::MAX, from);
        for at in first..=others {
            if at <= from {
                self.before.copy_from_slice(&heads[at * width..][..width]);
            } else {
                pass(shop, self.before, other(at - 1));
            }
            self.after.copy_from_slice(self.before);
            for &job in &sequence[from..from + length] {
                pass(shop, self.after, job.into());
            }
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
    fn extend(&mut self, shop: &Instance, at: usize, job: usize, next: Option<usize>) {
        let width = shop.machines;
        let (row, rest) = self.table[at * (width + 1)..].split_at_mut(width + 1);
        let (mut tail, mut floor) = (0, next.map_or(0, |_| rest[width]));
        for machine in (0..width).rev() {
            if let Some(next) = next {
                let onward = shop.setup(machine, Some(job), next) + rest[machine];
                (tail, floor) = (tail.max(onward), floor.max(shop.release_of(next) + onward));
            }
            tail += shop.times[job * width + machine];
            row[machine] = tail;
        }
        row[width] = floor;
    }

    /// The makespan if the jobs from `at` on, of which `next` is the first, follow `after`.
    fn join(&self, shop: &Instance, at: usize, next: Option<usize>) -> Time {
        let width = shop.machines;
        let Some(next) = next else { return self.after[width - 1].free };
        let (task, row) = (shop.task(next, 0), &self.table[at * (width + 1)..][..=width]);
        let ways = self.after.iter().zip(row);
        ways.map(|(state, tail)| state.free.max(task.release) + state.setup(shop, &task) + tail)
            .fold(row[width], Time::max)
    }
}

/// Sends a job that has not begun through the machines.
#[inline]
fn pass(shop: &Instance, machines: &mut [Machine], job: usize) {
    let (task, mut end) = (shop.task(job, 0), 0);
    for (state, time) in machines.iter_mut().zip(&shop.times[job * shop.machines..]) {
        end = end.max(state.free.max(task.release) + state.setup(shop, &task)) + time;
        state.free = end;
        state.follow(&task);
    }
}
