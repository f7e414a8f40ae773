//! Priority rules, which order the operations for a first timetable.
//!
//! One kind of rule ranks all operations by their latest starts. The other takes whole assemblies: of
//! those that are released by the time that the timetable has reached, the most urgent.

use super::assemblies::Assemblies;
use super::params;
use crate::arena::Arena;
use crate::harmony::Rng;
use crate::persist::persist;
use crate::problem::{Cost, JobId, NO_DUE, OperationId, Time, Work};
use crate::schedule::plant::PlantDecoder;
use crate::schedule::{BEFORE, Instance, NEVER};
use crate::search::Context;
use crate::sort::{sift_down, sift_up, sort_by_key, sort_work};

/// An assembly's rank is its latest start plus its work for its weight, each by a factor.
#[derive(Clone, Copy, Default)]
pub(super) struct PriorityRule {
    pub is_by_assembly: bool,
    /// In 16ths: on the latest start, on the work, and the most that chance adds, of a typical time.
    pub factors: [Cost; 3],
    /// For [`Scoring::prices`](super::scoring::Scoring::prices).
    pub prices: [Cost; 2],
    /// Assemblies that are released this many typical times ahead, in 16ths, compete already.
    pub look_ahead: Cost,
}
persist!(struct PriorityRule { is_by_assembly, factors, prices, look_ahead });

impl PriorityRule {
    /// The rules that every problem gets, the likeliest first.
    pub const USUAL: u32 = 4;

    pub fn usual(number: u32, is_by_maximum: bool) -> Self {
        // For a maximum, the rule that ranks single operations comes first.
        let number = if is_by_maximum && number.is_multiple_of(3) { 3 - number } else { number };
        let factors = [[16, 32, 0], [16, 0, 0], [1, 64, 0], [16, 0, 0]][number as usize];
        Self { is_by_assembly: number != 3, factors, prices: params::FIRST_PRICES, look_ahead: 0 }
    }

    /// A variation of a usual rule, with much noise.
    pub fn seed(rng: &mut Rng) -> Self {
        let mut rule = Self::usual(rng.below(Self::USUAL as usize) as u32, false).vary(rng);
        rule.factors[2] += params::SEED_NOISE;
        rule
    }

    /// Multiplies or divides one or two of its numbers by up to three.
    pub fn vary(mut self, rng: &mut Rng) -> Self {
        for _ in 0..rng.between(1, 2) {
            let [latest, work, noise] = &mut self.factors;
            let [load, setup] = &mut self.prices;
            let numbers = [latest, work, noise, load, setup, &mut self.look_ahead];
            let (number, factor) = (&mut *numbers[rng.below(6)], 20 + rng.below(28) as Cost);
            *number = if rng.coin() { (*number + 2) * factor / 16 } else { *number * 16 / factor }
                .min(1 << 12);
        }
        self
    }
}

pub(super) struct Dispatcher<'a> {
    pub rule: PriorityRule,
    /// Keys that end in an assembly's first job: a heap of the `waiting` ones, then free room, and from
    /// `unreleased` on the others by release.
    queue: &'a mut [u64],
    waiting: usize,
    unreleased: usize,
    /// By first job.
    ranks: &'a mut [u64],
    /// The latest moment at which an assembly has begun.
    pub clock: Time,
}
persist!(struct Dispatcher<'_> { rule, queue, waiting, unreleased, ranks, clock });

impl<'a> Dispatcher<'a> {
    pub fn carve(shop: &Instance, arena: &mut Arena<'a>) -> Self {
        let (queue, ranks) = (arena.take(shop.jobs), arena.take(shop.jobs));
        Self { rule: PriorityRule::default(), queue, waiting: 0, unreleased: 0, ranks, clock: 0 }
    }

    pub fn work(shop: &Instance) -> Work {
        PlantDecoder::order_work(shop) + sort_work(shop.jobs) + 12 * shop.operation_count() as Work
    }

    /// Writes the whole `list`, or gets ready for [`next`](Self::next) and returns false.
    pub fn begin(
        &mut self,
        cx: &mut Context,
        assemblies: &Assemblies,
        typical: Cost,
        list: &mut [OperationId],
    ) -> bool {
        let (shop, [on_latest, on_work, noise]) = (&cx.shop, self.rule.factors);
        let is_by_due_dates = cx.objectives.iter().any(|it| it.needs_due_dates());
        // Without due dates, all is due when the longest path ends.
        let tails = shop.network().open().iter().map(|&it| shop.network().operations[it].tail);
        let last =
            assemblies.urgency.iter().map(|it| it.should_end).filter(|&it| it != NO_DUE).max();
        let horizon = Cost::from(last.unwrap_or(0).max(0)) + Cost::from(tails.max().unwrap_or(0));
        let latest_start = |operation: OperationId| {
            let urgency = &assemblies.urgency[operation];
            let end = if is_by_due_dates { urgency.should_end } else { urgency.must_end };
            Cost::from(end).min(horizon - Cost::from(shop.network().operations[operation].tail))
                - Cost::from(urgency.least_time)
        };
        let weight = shop.typical_weight();
        let mut chance = || (cx.rng.below(1 << 12) as Cost * noise * typical) >> 12;
        for job in shop.job_ids() {
            let [release, work, own_weight] = assemblies.summary(shop, job, is_by_due_dates);
            let latest =
                assemblies.members(job).iter().map(|&it| latest_start(it)).min().unwrap_or(0);
            let rank = on_latest * latest
                + on_work * (work * weight / own_weight.max(1)).min(1 << 32)
                + chance();
            self.ranks[job] = (rank / 16 + (1 << 44)).clamp(0, (1 << 47) - 1) as u64;
            self.queue[job] = (release.min(NEVER.into()) as u64) << 16 | u64::from(job.0);
        }
        if self.rule.is_by_assembly && !shop.is_sequence() {
            sort_by_key(self.queue, core::convert::identity);
            (self.waiting, self.unreleased, self.clock) = (0, 0, 0);
            return false;
        }
        let Some(keys) = cx.plant.get_mut().map(|plant| &mut *plant.decoder.keys) else {
            return true;
        };
        let least = self.ranks.iter().min().copied().unwrap_or(0);
        for &operation in shop.network().open() {
            let own = &shop.network().operations[operation];
            let key = match self.rule.is_by_assembly {
                true => (self.ranks[own.job] - least) as Cost + Cost::from(own.release),
                false => latest_start(operation) + chance() / 16 + (1 << 31),
            };
            keys[operation] = key.clamp(0, u32::MAX.into()) as u64;
            join_tied_predecessors(shop, keys, operation);
        }
        PlantDecoder::order_by_keys(shop, keys, list);
        true
    }

    /// The first job of the next assembly, which may have no members.
    pub fn next(&mut self, typical: Cost) -> JobId {
        let reach = |clock: Time| (Cost::from(clock) + self.rule.look_ahead * typical / 16) as u64;
        while let Some(&key) = self
            .queue
            .get(self.unreleased)
            .filter(|&&key| self.waiting == 0 || key >> 16 <= reach(self.clock))
        {
            if self.waiting == 0 {
                self.clock = self.clock.max((key >> 16) as Time);
            }
            let ranked = !(self.ranks[JobId(key as u16)] << 16 | key & 0xffff);
            sift_up(self.queue, self.waiting, ranked, core::convert::identity);
            (self.waiting, self.unreleased) = (self.waiting + 1, self.unreleased + 1);
        }
        let job = JobId(!self.queue[0] as u16);
        self.waiting -= 1;
        self.queue[0] = self.queue[self.waiting];
        sift_down(&mut self.queue[..self.waiting.max(1)], 0, core::convert::identity);
        job
    }
}

/// Gives an operation the key of a predecessor that it must follow closely, so that they are placed together.
#[inline]
pub(super) fn join_tied_predecessors(shop: &Instance, keys: &mut [u64], operation: OperationId) {
    let network = shop.network();
    let arcs = (network.operations[operation].has_max[BEFORE] != 0)
        .then(|| network.arcs(BEFORE, operation));
    for arc in arcs.unwrap_or_default().iter().filter(|arc| arc.max != NEVER) {
        keys[operation] =
            keys[operation].min(if network.is_open(arc.other) { keys[arc.other] } else { 0 });
    }
}
