//! Lower bounds on the total flowtime and the total tardiness, from mean busy times (Goemans 1997).
//!
//! A job ends no sooner than the mean moment of its work on a resource, plus half of that work and its
//! tail. The least weighted sum of those means is what Smith's rule gives with preemption. For any
//! multipliers up to the weights, the weighted tardiness is at least the sum of multiplier × lateness
//! (Potts and Van Wassenhove 1985), so subgradient steps seek the best ones.
//!
//! The resources are the busiest machine, and all machines pooled into one that is as fast as they are
//! together. Setups and windows are left out.

use bytemuck::{Pod, Zeroable};

use crate::arena::Arena;
use crate::harmony::Note;
use crate::harmony::sequence::identity;
use crate::persist::persist;
use crate::problem::{Cost, JobId, MachineId, Objective, Time, Work};
use crate::schedule::Instance;
use crate::sort::{sift_down, sift_up, sort_by_key, sort_work};

/// A multiplier is a job's weight times a share of this.
const WHOLE: u32 = 256;
/// The subgradient steps for each resource. The first has the weights themselves, for the flowtime.
const ROUNDS: usize = 48;

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct BusyJob {
    /// What is known of its end so far, times twice its work and the resource's speed.
    moment: [u64; 2],
    head: Time,
    work: Time,
    left: Time,
    tail: Time,
    /// Its end with the shop to itself.
    least_end: Time,
    share: u32,
}
persist!(struct BusyJob { head, work, tail, least_end, share } skip { moment, left });

/// A multiplier over a job's work.
#[derive(PartialEq)]
struct SmithRatio(u64, u64);

impl PartialOrd for SmithRatio {
    fn partial_cmp(&self, other: &Self) -> Option<core::cmp::Ordering> {
        let cross = |a: &Self, b: &Self| u128::from(a.0) * u128::from(b.1);
        Some(cross(self, other).cmp(&cross(other, self)))
    }
}

pub(crate) struct BusyTimeBounds<'a> {
    jobs: &'a mut [BusyJob],
    by_head: &'a mut [Note],
    /// Scratch.
    heap: &'a mut [Note],
    /// For the busiest machine, then for the pool.
    rounds: usize,
    rounds_each: usize,
}
persist!(struct BusyTimeBounds<'_> { jobs, by_head, rounds } skip { heap, rounds_each });

impl<'a> BusyTimeBounds<'a> {
    pub fn carve(shop: &Instance, objectives: &[Objective], arena: &mut Arena<'a>) -> Self {
        let rounds_each = if objectives.contains(&Objective::TotalTardiness) { ROUNDS } else { 1 };
        let (jobs, by_head, heap) =
            (arena.take(shop.jobs), arena.take(shop.jobs), arena.take(shop.jobs));
        Self { jobs, by_head, heap, rounds: 0, rounds_each }
    }

    pub fn are_final(&self) -> bool {
        self.rounds == 2 * self.rounds_each
    }

    pub fn piece_work(shop: &Instance) -> Work {
        (4 * shop.times.len() + 32 * shop.jobs) as Work + 5 * sort_work(shop.jobs)
    }

    /// Does one round, and returns its bounds on the flowtime and the tardiness.
    pub fn advance(&mut self, shop: &Instance, busiest: MachineId) -> [Cost; 2] {
        let (is_pool, round) = (self.rounds >= self.rounds_each, self.rounds % self.rounds_each);
        self.rounds += 1;
        if round == 0 {
            self.measure(shop, (!is_pool).then_some(busiest));
        }
        let speed = if is_pool { shop.machines as u64 } else { 1 };
        let span = self.schedule(shop, speed);
        let (mut flowtime, mut tardiness) = (0, 0i128);
        for (job, it) in shop.job_ids().zip(&mut *self.jobs) {
            let moment = u128::from(it.moment[0]) << 64 | u128::from(it.moment[1]);
            let twice_mean = moment.checked_div(u128::from(it.work as u64 * speed));
            let end = twice_mean.map_or(it.least_end.into(), |twice| {
                (twice as Cost + Cost::from(it.work)) / 2 + Cost::from(it.tail)
            });
            let [late, least] =
                [end, it.least_end.into()].map(|end| end - Cost::from(shop.due(job)));
            let (share, weight) = (Cost::from(it.share), shop.weight(job));
            flowtime += weight * (end - Cost::from(shop.release(job)));
            tardiness += i128::from(weight)
                * i128::from(share * late + (Cost::from(WHOLE) - share) * least.max(0));
            let step = (late - least.max(0)).clamp(-span, span) * 8 * Cost::from(WHOLE)
                / (span * (round as Cost + 2));
            it.share = (share + step).clamp(0, WHOLE.into()) as u32;
        }
        [if round == 0 { flowtime } else { 0 }, (tardiness.max(0) / i128::from(WHOLE)) as Cost]
    }

    /// Finds each job's head, work and tail on `machine`, or else in the pool.
    fn measure(&mut self, shop: &Instance, machine: Option<MachineId>) {
        let ready = machine.map_or(shop.now, |machine| shop.initial[machine].free);
        for (job, it) in shop.job_ids().zip(&mut *self.jobs) {
            *it = BusyJob { least_end: shop.release(job), share: WHOLE, ..BusyJob::zeroed() };
            for operation in shop.route_of(job) {
                if let Some(started) = shop.started(operation) {
                    it.least_end = started.end;
                    continue;
                }
                let (time, mut modes) =
                    (shop.least_time(operation), shop.usable_modes_of(operation));
                let start = it.least_end.max(shop.release(job)).max(shop.now);
                if machine.is_none_or(|machine| modes.all(|mode| shop.machine(mode) == machine)) {
                    it.head = if it.work == 0 { start.max(ready) } else { it.head };
                    (it.work, it.tail) = (it.work + time, 0);
                } else {
                    it.tail += time;
                }
                it.least_end = start + time;
            }
        }
        identity(self.by_head);
        sort_by_key(self.by_head, |job| self.jobs[JobId(job)].head);
    }

    /// Runs Smith's rule with preemption, and returns how long the resource is in use.
    fn schedule(&mut self, shop: &Instance, speed: u64) -> Cost {
        let Self { jobs, by_head, heap, .. } = self;
        let ratio = |jobs: &[BusyJob], job: Note| {
            let it = &jobs[JobId(job)];
            SmithRatio(shop.weight(JobId(job)) as u64 * u64::from(it.share), it.work as u64)
        };
        let (mut now, mut waiting, mut arrived, mut begin) = (0, 0, 0, None);
        while waiting > 0 || arrived < by_head.len() {
            let arrival =
                by_head.get(arrived).map_or(u64::MAX, |&job| jobs[JobId(job)].head as u64 * speed);
            if waiting > 0 && now < arrival {
                let it = &mut jobs[JobId(heap[0])];
                let length = (it.left as u64).min(arrival - now);
                let moment = (u128::from(it.moment[0]) << 64 | u128::from(it.moment[1]))
                    + u128::from(length) * u128::from(2 * now + length);
                it.moment = [(moment >> 64) as u64, moment as u64];
                (it.left, begin, now) =
                    (it.left - length as Time, begin.or(Some(now)), now + length);
                if it.left == 0 {
                    waiting -= 1;
                    heap[0] = heap[waiting];
                    sift_down(&mut heap[..waiting.max(1)], 0, |job| ratio(jobs, job));
                }
                continue;
            }
            let (job, it) = (by_head[arrived], &mut jobs[JobId(by_head[arrived])]);
            (it.moment, it.left, arrived) = ([0; 2], it.work, arrived + 1);
            if it.work > 0 {
                sift_up(heap, waiting, job, |job| ratio(jobs, job));
                (now, waiting) = (now.max(arrival), waiting + 1);
            }
        }
        ((now - begin.unwrap_or(now)) / speed) as Cost + 1
    }
}
