//! What it costs the shop to run a job on a machine, and each job's machines from the cheapest.

use super::modes::eligible;
use super::params::{DUAL_SHARE, EQUAL_SHARES, REGRET_DIVISOR};
use crate::arena::Arena;
use crate::persist::persist;
use crate::problem::{Cost, JobId, MachineId, ModeId, Work};
use crate::schedule::{Feature, Instance};
use crate::sort::{sort_by_key, sort_work};

/// The price of one tick of a machine.
pub(crate) const TICK: Cost = 16;

pub(crate) struct ModePrices<'a> {
    /// `[jobs][machines]`: the machines that can run the job, from the cheapest.
    ranking: &'a mut [MachineId],
    /// `[jobs]`: how many those are.
    counts: &'a mut [u16],
    /// `[modes]`, with resources: the price of one tick of the machine and the resources.
    rates: &'a mut [u16],
    ranked: usize,
    /// Summed over the jobs: what a small change of machine costs.
    regret: Cost,
}
persist!(struct ModePrices<'_> { ranking, counts, rates, ranked, regret });

impl<'a> ModePrices<'a> {
    pub fn carve(shop: &Instance, arena: &mut Arena<'a>) -> Self {
        let (ranking, counts) = (arena.take(shop.times.len()), arena.take(shop.jobs));
        let rates = arena.take(if shop.has(Feature::Resources) { shop.times.len() } else { 0 });
        Self { ranking, counts, rates, ranked: 0, regret: 0 }
    }

    pub fn are_ready(&self) -> bool {
        self.ranked == self.counts.len()
    }

    pub fn reset(&mut self) {
        (self.ranked, self.regret) = (0, 0);
    }

    /// The work of one [`rank_next`](Self::rank_next).
    pub fn work(shop: &Instance) -> Work {
        2 * sort_work(shop.machines)
            + (shop.machines * (8 + 8 * shop.resource_capacity.len())) as Work
    }

    /// Prices and ranks the machines of one more job, given the weighted-load bound's `weights`.
    pub fn rank_next(&mut self, shop: &Instance, weights: &[u32]) {
        let total = weights.iter().map(|&weight| u64::from(weight)).sum();
        let (job, first, mut count) = (JobId::new(self.ranked), self.ranked * shop.machines, 0);
        for (machine, mode) in eligible(shop, job) {
            if let Some(rate) = self.rates.get_mut(mode.index()) {
                *rate = rate_of(shop, weights, total, machine, shop.needs_of(job, mode));
            }
            self.ranking[first + count] = machine;
            count += 1;
        }
        // Jobs break ties differently, so that each of several equal machines is some job's first.
        sort_by_key(&mut self.ranking[first..first + count], |machine| {
            let tie_break = (machine.index() + job.index()) % shop.machines;
            price(self.rates, shop, shop.table_mode(job, machine)) << 14 | tie_break as Cost
        });
        (self.counts[job], self.ranked) = (count as u16, self.ranked + 1);

        if shop.has_started(job) {
            return;
        }
        let at = |rank: usize| self.of(shop, job, self.machines(shop, job)[rank]);
        self.regret += (at(1.min(count - 1)) - at(0)).min(at(0) + TICK) + at(0) / REGRET_DIVISOR;
    }

    /// The typical difference in price between a job's cheapest machines.
    pub fn regret(&self) -> Cost {
        self.regret / self.counts.len() as Cost
    }

    #[inline]
    pub fn of(&self, shop: &Instance, job: JobId, machine: MachineId) -> Cost {
        price(self.rates, shop, shop.table_mode(job, machine))
    }

    /// The price of `job` on its cheapest machine.
    #[inline]
    pub fn least(&self, shop: &Instance, job: JobId) -> Cost {
        self.of(shop, job, self.ranking[job.index() * shop.machines])
    }

    /// The machines that can run `job`, from the cheapest.
    #[inline]
    pub fn machines(&self, shop: &Instance, job: JobId) -> &[MachineId] {
        &self.ranking[job.index() * shop.machines..][..self.counts[job].into()]
    }
}

#[inline]
fn price(rates: &[u16], shop: &Instance, mode: ModeId) -> Cost {
    Cost::from(shop.times[mode]) * rates.get(mode.index()).map_or(TICK, |&rate| rate.into())
}

/// The price of a tick of `machine` and of `needs`. If each machine and each resource is fully used
/// for a tick, that costs as many [`TICK`]s as there are machines. `weights` share out most of this.
fn rate_of(shop: &Instance, weights: &[u32], total: u64, machine: MachineId, needs: &[i32]) -> u16 {
    let (machines, whole) = (shop.machines as u64, TICK as u64 * shop.machines as u64);
    let [for_machines, for_resources] = EQUAL_SHARES;
    let dual = |at: usize| whole * DUAL_SHARE * u64::from(weights[at]) / total;
    let mut rate = dual(machine.index()) + whole * for_machines / machines;
    for (resource, (&need, &capacity)) in needs.iter().zip(shop.resource_capacity).enumerate() {
        let price = dual(shop.machines + resource) + whole * for_resources / needs.len() as u64;
        rate += price * need.min(capacity) as u64 / capacity.max(1) as u64;
    }
    (rate >> 8).clamp(1, 1 << 14) as u16
}
