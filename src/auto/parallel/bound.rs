//! Lower bounds on the makespan, one job at a time.
//!
//! Each pass takes the jobs by falling release, and bounds every set of last-released jobs:
//! - **Release and load.** A job ends no sooner than its release, least setup and time allow, and
//!   the set's least setups and times must fit on the machines after its first release.
//! - **Energy,** for each resource. The set's least products of need and time must fit within the
//!   capacity. Also, no two jobs that need more than half of it run together.
//!
//! The last passes bound all jobs by **weighted load**. For any weights of the machines and the
//! resources, the weighted mean of their loads is at most the makespan, and each job adds at least
//! its cheapest mode. Multiplicative updates move the weights towards the dual solution of the
//! assignment's linear relaxation. A machine's closures before a known bound count as load.

use super::modes::eligible;
use super::params::{PASSES_PER_STEP, WEIGHTED_PASSES};
use crate::arena::Arena;
use crate::harmony::Note;
use crate::harmony::sequence::identity;
use crate::persist::persist;
use crate::problem::{Cost, JobId, MachineId, ModeId, Time, Work};
use crate::schedule::{Feature, Instance, WorkingTime};
use crate::search::Context;
use crate::sort::{sort_by_key, sort_work};

/// The weights are kept near this mean. It leaves a sum over any horizon far from overflow.
const MEAN_WEIGHT: u64 = 1 << 12;

pub(crate) struct ParallelBounds<'a> {
    /// The jobs by falling release.
    order: &'a mut [Note],
    /// How much each machine, and then each resource, constrains the makespan.
    pub weights: &'a mut [u32],
    /// What the jobs' cheapest modes put on each of them in this pass, in ticks at full capacity.
    loads: &'a mut [u64],
    pass: usize,
    at: usize,
    sums: [u64; 2],
}
persist!(struct ParallelBounds<'_> { order, weights, loads, pass, at, sums });

impl<'a> ParallelBounds<'a> {
    pub fn carve(shop: &Instance, arena: &mut Arena<'a>) -> Self {
        let count = shop.machines + resources(shop);
        let (weights, loads) = (arena.take(count), arena.take(count));
        Self { order: arena.take(shop.jobs), weights, loads, pass: 0, at: 0, sums: [0; 2] }
    }

    /// The machines begin with two thirds of the weight, and the resources with the rest.
    pub fn prepare(&mut self, shop: &Instance) {
        let (machines, resources) = self.weights.split_at_mut(shop.machines);
        machines.fill(MEAN_WEIGHT as u32);
        resources.fill((MEAN_WEIGHT as usize / 2 * shop.machines / resources.len().max(1)) as u32);
    }

    pub fn are_final(&self, shop: &Instance) -> bool {
        self.pass > resources(shop) + WEIGHTED_PASSES
    }

    /// The most work of one [`advance`](Self::advance).
    pub fn work(shop: &Instance) -> Work {
        sort_work(shop.jobs)
            + (Self::job_work(shop) + 8 * (shop.machines + resources(shop))) as Work
    }

    fn job_work(shop: &Instance) -> usize {
        8 + shop.machines * (2 + 4 * resources(shop))
    }

    /// Adds one more job, and returns a bound and the work.
    pub fn advance(&mut self, cx: &Context, working: &WorkingTime) -> (Cost, Work) {
        let (shop, known) = (&*cx.shop, working.of(cx.bounds[0] as Time));
        let mut work = Self::job_work(shop) as Work;
        if (self.pass, self.at) == (0, 0) {
            identity(self.order);
            sort_by_key(self.order, |job| -shop.release(JobId(job)));
            work += sort_work(shop.jobs);
        }
        let job = JobId(self.order[self.at]);
        let release = working.of(shop.release(job).max(shop.now)) as u64;
        let weighted = self.pass > resources(shop);
        let mut bound = match self.pass {
            _ if shop.has_started(job) => 0,
            0 => self.add_load(cx, working, job, release),
            _ if weighted => self.add_weighted(shop, job),
            pass => release + self.add_energy(shop, job, pass - 1),
        };
        self.at += 1;
        if self.at == shop.jobs {
            if weighted {
                bound = self.update_weights(shop, working, [release as Time, known]);
                work += (8 * self.weights.len() + working.capacity()) as Work;
            }
            (self.pass, self.at, self.sums) = (self.pass + 1, 0, [0; 2]);
        }
        (working.moment(bound as Time).into(), work)
    }

    fn add_load(&mut self, cx: &Context, working: &WorkingTime, job: JobId, release: u64) -> u64 {
        let (shop, mut busy, mut end) = (&*cx.shop, u64::MAX, u64::MAX);
        for (machine, mode) in eligible(shop, job) {
            let begin = release.max(working.ready(shop, machine) as u64);
            let setup = cx.root.least_setup(shop, machine, job).from_any;
            let length = shop.times[mode] + setup.min(shop.changeover(machine, None, job));
            (busy, end) = (busy.min(length as u64), end.min(begin + length as u64));
        }
        self.sums[0] += busy;
        end.max(release + self.sums[0].div_ceil(shop.machines as u64))
    }

    fn add_energy(&mut self, shop: &Instance, job: JobId, resource: usize) -> u64 {
        let capacity = shop.resource_capacity[resource] as u64;
        let (mut energy, mut halves) = (u64::MAX, u64::MAX);
        for (_, mode) in eligible(shop, job) {
            let (time, need) = (shop.times[mode] as u64, shop.needs_of(job, mode)[resource] as u64);
            let share = u64::from(2 * need > capacity) + u64::from(2 * need >= capacity.max(1));
            (energy, halves) = (energy.min(time * need), halves.min(time * share));
        }
        self.sums = [self.sums[0] + energy, self.sums[1] + halves];
        self.sums[0].div_ceil(capacity.max(1)).max(self.sums[1].div_ceil(2))
    }

    /// Adds the job's cheapest mode, rounded down. There is no bound before the pass ends.
    fn add_weighted(&mut self, shop: &Instance, job: JobId) -> u64 {
        // For each resource, the fraction of its capacity that a mode needs, times `factor`.
        let parts = |mode: ModeId| {
            let needs = shop.needs_of(job, mode).iter().zip(shop.resource_capacity);
            needs.take(resources(shop)).map(|(&need, &capacity)| {
                move |factor: u64| factor * need as u64 / capacity.max(1) as u64
            })
        };
        let (machines, resources) = self.weights.split_at(shop.machines);
        let mut best = (u64::MAX, MachineId(0), ModeId(0));
        for (machine, mode) in eligible(shop, job) {
            let shares = parts(mode).zip(resources).map(|(part, &weight)| part(weight.into()));
            let rate = u64::from(machines[machine]) + shares.sum::<u64>();
            let price = shop.times[mode] as u64 * rate;
            if price < best.0 {
                best = (price, machine, mode);
            }
        }
        let (price, machine, mode) = best;
        let time = shop.times[mode] as u64;
        self.sums[0] += price;
        self.loads[machine] += time;
        for (load, part) in self.loads[shop.machines..].iter_mut().zip(parts(mode)) {
            *load += part(time);
        }
        0
    }

    /// Ends a weighted pass: returns its bound, and shifts weight to what was loaded above it.
    fn update_weights(
        &mut self,
        shop: &Instance,
        working: &WorkingTime,
        [release, known]: [Time; 2],
    ) -> u64 {
        let (mut sum, mut total) = (self.sums[0], 0);
        for (at, (&weight, load)) in self.weights.iter().zip(&mut *self.loads).enumerate() {
            // A machine that becomes available after the makespan is just not used.
            let head = shop.machine_ids().nth(at).map_or(release, |machine| {
                let begin = release.max(known.min(working.ready(shop, machine)));
                begin + working.closed(machine, [begin, known.max(begin)])
            }) as u64;
            *load += head;
            sum += u64::from(weight) * head;
            total += u64::from(weight);
        }
        let bound = sum.div_ceil(total);
        let damping = 2 + (self.pass - resources(shop)) as u64 / PASSES_PER_STEP;
        // Steps are relative to the time from the first release, wherever the clock begins.
        let since_release = |moment: u64| moment.saturating_sub(release as u64);
        let (scale, count) = (since_release(bound).max(1), self.weights.len() as u64);
        for (weight, load) in self.weights.iter_mut().zip(&mut *self.loads) {
            let normal = u64::from(*weight) * count * MEAN_WEIGHT / total;
            let factor = (damping - 1) * scale + since_release(*load).min(2 * scale);
            (*weight, *load) = ((normal * factor / (damping * scale)).max(1) as u32, 0);
        }
        bound
    }
}

fn resources(shop: &Instance) -> usize {
    if shop.has(Feature::Resources) { shop.resource_capacity.len() } else { 0 }
}
