//! A flow shop's recurrences under setups, releases, closures and started jobs, in working time.
//!
//! With closures a tail is a latest start, counted back from a target. A head plus a tail then passes
//! the target exactly where the makespan does, but tells only roughly by how much.

use core::ops::Range;

use super::segment::FlowSegment;
use super::times::TimeMatrix;
use crate::arena::Arena;
use crate::harmony::Note;
use crate::persist::persist;
use crate::problem::{JobId, MachineId, Time, Work};
use crate::schedule::{BACKWARD, FORWARD, Feature, Features, Instance, RULED_KERNELS, WorkingTime};
use crate::search::Context;

pub(super) struct FlowRules<'a> {
    pub working: WorkingTime<'a>,
    /// When the started jobs leave each machine. They stay at the front of every order.
    start: &'a mut [Time],
    /// Scratch, by machine.
    ends: &'a mut [Time],
    /// By job; empty if no release can bind.
    releases: &'a mut [Time],
    pub has_setups: bool,
    pub target: Time,
    /// The jobs just before and just after the segment.
    pub neighbours: [Option<JobId>; 2],
    /// The makespan that the releases behind the second of those impose.
    pub imposed: Time,
}
persist!(struct FlowRules<'_> { target, neighbours, imposed } skip { working, start, ends, releases, has_setups });

/// Whether the matrix of times has all the rules.
#[inline(always)]
pub(crate) fn is_plain(shop: &Instance) -> bool {
    !RULED_KERNELS || Features::of(&[Feature::Buffers]).includes(shop.features)
}

impl<'a> FlowRules<'a> {
    pub fn carve(shop: &Instance, compact: bool, arena: &mut Arena<'a>) -> Self {
        Self {
            working: WorkingTime::carve(shop, compact, arena),
            start: arena.take(shop.machines),
            ends: arena.take(shop.machines),
            releases: arena.take(if shop.has(Feature::Releases) { shop.jobs } else { 0 }),
            has_setups: shop.has(Feature::Setups),
            target: 0,
            neighbours: [None; 2],
            imposed: 0,
        }
    }

    pub fn prepare(&mut self, cx: &mut Context) {
        let (shop, decoder) = (&cx.shop, &mut cx.decoder);
        // Times then stay small, and fit narrow lanes whatever the clock shows.
        let first_release = shop.open_jobs().map(|job| shop.release(job)).min().unwrap_or(0);
        let first_free = shop.initial.iter().map(|machine| machine.free).min().unwrap_or(0);
        let first = if shop.has_ruled(Feature::Started) {
            first_free
        } else {
            first_free.max(first_release)
        };
        self.working.origin = self.working.origin.max(first);
        self.working.prepare(shop);
        let mut earliest = 0;
        for (start, machine) in self.start.iter_mut().zip(decoder.after_started(shop)) {
            // Only a setup can begin before the job has left the machine before.
            earliest = if self.has_setups { 0 } else { earliest.max(machine.free) };
            *start = self.working.of(earliest.max(machine.free));
        }
        for (release, job) in self.releases.iter_mut().zip(shop.job_ids()) {
            *release = self.working.of(shop.release(job));
        }
        if self.releases.iter().max() <= self.start.iter().min() {
            self.releases = &mut [];
        }
    }

    pub fn has_releases(&self) -> bool {
        !self.releases.is_empty()
    }

    #[inline(always)]
    pub fn release(&self, job: JobId) -> Time {
        self.releases.get(job.index()).copied().unwrap_or(0)
    }

    /// The setup between two neighbours, where `None` is an end of the order.
    #[inline(always)]
    pub fn setup(&self, shop: &Instance, machine: MachineId, pair: [Option<JobId>; 2]) -> Time {
        match pair {
            [before, Some(job)] if self.has_setups => {
                shop.changeover(machine, shop.setup_predecessor(machine, before), job)
            }
            _ => 0,
        }
    }

    /// The work of timing one operation.
    pub fn operation_work(&self) -> Work {
        1 + Work::from(self.has_setups) + 3 * Work::from(self.working.has_closures())
    }

    /// By how much the insertion kernel is slower than the plain one.
    pub fn kernel_work(&self) -> Work {
        2 + Work::from(self.working.has_closures())
    }

    /// Writes to `heads` when the jobs of `order`, which begins with the started ones, leave each machine.
    pub fn heads(&self, shop: &Instance, order: &[Note], heads: &mut [Time]) -> Time {
        heads.copy_from_slice(self.start);
        let mut end = 0;
        for at in shop.started_job_count..order.len() {
            let (before, job) = (order[..at].last().map(|&job| JobId(job)), JobId(order[at]));
            let (release, row) = (self.release(job), TimeMatrix::of(shop).row(job));
            end = 0;
            for ((machine, head), &time) in shop.machine_ids().zip(&mut *heads).zip(row) {
                let setup = self.setup(shop, machine, [before, Some(job)]);
                end =
                    self.working.end::<FORWARD>(machine, [release.max(*head), setup, end, time], 0);
                *head = end;
            }
        }
        end
    }

    /// The makespan of a whole order, which leaves the segment as it is.
    pub fn makespan(&mut self, shop: &Instance, order: &[Note]) -> Time {
        let ends = core::mem::take(&mut self.ends);
        let makespan = self.heads(shop, order, ends);
        self.ends = ends;
        makespan
    }

    /// Makes `positions` of `order` the segment.
    pub fn select(
        &mut self,
        shop: &Instance,
        segment: &mut FlowSegment,
        order: &[Note],
        positions: Range<usize>,
    ) {
        let job_at = |at: usize| order.get(at).map(|&job| JobId(job));
        segment.set_positions(positions.clone());
        self.heads(shop, &order[..positions.start], segment.heads);
        self.neighbours = [job_at(positions.start.wrapping_sub(1)), job_at(positions.end)];
        segment.tails.fill(0);
        self.imposed = 0;
        for at in (positions.end..order.len()).rev() {
            let (pair, mut tail) = ([job_at(at), job_at(at + 1)], 0);
            let release = pair[1].map_or(0, |next| self.release(next));
            for machine in shop.machine_ids().rev() {
                let (setup, later) = (self.setup(shop, machine, pair), segment.tails[machine]);
                let terms =
                    [later, setup, tail, shop.times[shop.table_mode(JobId(order[at]), machine)]];
                tail = self.working.end::<BACKWARD>(machine, terms, self.target);
                (segment.tails[machine], self.imposed) =
                    (tail, self.imposed.max(release + setup + later));
            }
        }
    }
}
