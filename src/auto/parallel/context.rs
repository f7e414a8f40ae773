//! What the moves of one piece of annealing read, and what they count.

use super::prices::ModePrices;
use crate::harmony::Rng;
use crate::problem::{Cost, JobId, MachineId, Work};
use crate::schedule::Instance;

pub(crate) struct AnnealingContext<'c, 'a> {
    pub shop: &'c Instance<'a>,
    pub prices: &'c ModePrices<'a>,
    pub rng: &'c mut Rng,
    /// In 256ths of the unit of prices.
    pub temperature: Cost,
    pub work: Work,
    pub evaluations: u64,
}

impl<'c, 'a> AnnealingContext<'c, 'a> {
    pub fn new(
        shop: &'c Instance<'a>,
        prices: &'c ModePrices<'a>,
        rng: &'c mut Rng,
        temperature: Cost,
    ) -> Self {
        Self { shop, prices, rng, temperature, work: 0, evaluations: 0 }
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
