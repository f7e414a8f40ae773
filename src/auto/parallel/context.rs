//! What the moves of one piece of annealing read, and what they count.

use super::prices::ModePrices;
use crate::harmony::{Archive, Rng};
use crate::problem::{Cost, JobId, MachineId, Time, Work};
use crate::schedule::Instance;
use crate::search::Context;

pub(crate) struct AnnealingContext<'c> {
    pub shop: &'c Instance<'c>,
    pub prices: &'c ModePrices<'c>,
    pub archive: &'c Archive<'c>,
    /// The best makespan so far, in working time. With resources that is the clock of the bound, too.
    pub best: Time,
    pub bound: Time,
    pub rng: &'c mut Rng,
    /// In 256ths of the unit of prices.
    pub temperature: Cost,
    pub work: Work,
    pub evaluations: u64,
}

impl<'c> AnnealingContext<'c> {
    pub fn new(cx: &'c mut Context, prices: &'c ModePrices, best: Time, temperature: Cost) -> Self {
        let Context { shop, archive, rng, bounds, .. } = cx;
        let bound = bounds[0] as Time;
        Self { shop, prices, archive, best, bound, rng, temperature, work: 0, evaluations: 0 }
    }

    #[inline(always)]
    pub fn price(&self, job: JobId, machine: MachineId) -> Cost {
        self.prices.of(self.shop, job, machine)
    }

    /// One of the two cheapest machines of `job`, or with half that chance of its four, and so on.
    #[inline]
    pub fn random_machine(&mut self, job: JobId) -> MachineId {
        let machines = self.prices.machines(self.shop, job);
        let among = 2 << (self.rng.bits() | 1 << 13).trailing_zeros();
        machines[self.rng.below(machines.len().min(among))]
    }
}
