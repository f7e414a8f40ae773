//! What it costs the shop to run a job on a machine, and each job's machines from the cheapest.

use crate::arena::Arena;
use crate::harmony::{Note, Rng};
use crate::persist::persist;
use crate::problem::{Cost, Work};
use crate::schedule::{Feature, Instance};
use crate::sort::{sort_by_key, sort_work};

/// The price of one tick of a machine.
pub(crate) const TICK: Cost = 16;
/// With resources, the 256ths of the shop's worth that go by the bound's weights, to all machines
/// alike, and to all resources alike. The weights know nothing of setups or of waiting.
const BY_WEIGHT: u64 = 176;
const BY_MACHINE: u64 = 56;
const BY_RESOURCE: u64 = 24;

pub(crate) struct Prices<'a> {
    /// `[jobs][machines]`: the machines that can run the job, from the cheapest.
    ranking: &'a mut [Note],
    /// `[jobs]`: how many those are.
    counts: &'a mut [Note],
    /// `[modes]`, with resources: the price of one tick of the machine and the resources.
    rates: &'a mut [u16],
    ranked: usize,
    /// Summed over the jobs: what a small change of machine costs.
    regret: Cost,
}
persist!(struct Prices<'_> { ranking, counts, rates, ranked, regret });

impl<'a> Prices<'a> {
    pub fn carve(shop: &Instance, arena: &mut Arena<'a>) -> Self {
        Self {
            ranking: arena.take(shop.times.len()),
            counts: arena.take(shop.jobs),
            rates: arena.take(if shop.has(Feature::Resources) { shop.times.len() } else { 0 }),
            ranked: 0,
            regret: 0,
        }
    }

    pub fn are_ready(&self) -> bool {
        self.ranked == self.counts.len()
    }

    /// Begins again, because the weights have changed.
    pub fn forget(&mut self) {
        (self.ranked, self.regret) = (0, 0);
    }

    /// The work of one [`rank_next`](Self::rank_next).
    pub fn work(shop: &Instance) -> Work {
        2 * sort_work(shop.machines)
            + (shop.machines * (8 + 8 * shop.resource_capacity.len())) as Work
    }

    /// Prices and ranks the machines of one more job, given [`Bounds::weights`](super::Bounds::weights).
    pub fn rank_next(&mut self, shop: &Instance, weights: &[u32]) {
        let total = weights.iter().map(|&weight| u64::from(weight)).sum();
        let (job, first) = (self.ranked, self.ranked * shop.machines);
        let mut count = 0;
        for mode in shop.modes(job).filter(|&mode| shop.allows(job, mode)) {
            if let Some(rate) = self.rates.get_mut(mode) {
                *rate = rate_of(shop, weights, total, mode - first, shop.needs(job, mode));
            }
            self.ranking[first + count] = (mode - first) as Note;
            count += 1;
        }
        // Jobs break ties differently, so that equal machines are all somebody's first choice.
        let key = |machine: Note| {
            let turn = (usize::from(machine) + job) % shop.machines;
            price(self.rates, shop, first + usize::from(machine)) << 14 | turn as Cost
        };
        sort_by_key(&mut self.ranking[first..first + count], key);
        self.counts[job] = count as Note;
        self.ranked += 1;

        let at = |rank: usize| self.of(shop, job, self.machines(shop, job)[rank].into());
        self.regret += (at(1.min(count - 1)) - at(0)).min(at(0) + TICK) + at(0) / 16;
    }

    /// The typical difference in price between a job's good machines.
    pub fn regret(&self) -> Cost {
        self.regret / self.counts.len() as Cost
    }

    #[inline]
    pub fn of(&self, shop: &Instance, job: usize, machine: usize) -> Cost {
        price(self.rates, shop, job * shop.machines + machine)
    }

    /// The price of `job` on its cheapest machine.
    #[inline]
    pub fn least(&self, shop: &Instance, job: usize) -> Cost {
        self.of(shop, job, self.ranking[job * shop.machines].into())
    }

    /// The machines that can run `job`, from the cheapest.
    #[inline]
    pub fn machines(&self, shop: &Instance, job: usize) -> &[Note] {
        &self.ranking[job * shop.machines..][..self.counts[job].into()]
    }

    /// A machine for `job`: one of its two cheapest, or with half that chance of its four, and so on.
    #[inline]
    pub fn pick(&self, shop: &Instance, job: usize, rng: &mut Rng) -> usize {
        let machines = self.machines(shop, job);
        let among = 2 << (rng.bits() | 1 << 13).trailing_zeros();
        machines[rng.below(machines.len().min(among))].into()
    }
}

#[inline]
fn price(rates: &[u16], shop: &Instance, mode: usize) -> Cost {
    Cost::from(shop.times[mode]) * rates.get(mode).map_or(TICK, |&rate| rate.into())
}

/// The price of a tick of `machine` and of `needs`. If each machine and each resource is fully used
/// for a tick, that costs as many [`TICK`]s as there are machines. `weights` share out most of this.
fn rate_of(shop: &Instance, weights: &[u32], total: u64, machine: usize, needs: &[i32]) -> u16 {
    let (machines, whole) = (shop.machines as u64, TICK as u64 * shop.machines as u64);
    let worth = |at: usize| whole * BY_WEIGHT * u64::from(weights[at]) / total;
    let mut rate = worth(machine) + whole * BY_MACHINE / machines;
    for (resource, (&need, &capacity)) in needs.iter().zip(shop.resource_capacity).enumerate() {
        let worth = worth(shop.machines + resource) + whole * BY_RESOURCE / needs.len() as u64;
        rate += worth * need.min(capacity) as u64 / capacity.max(1) as u64;
    }
    (rate >> 8).clamp(1, 1 << 14) as u16
}
