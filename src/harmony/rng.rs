//! Random choices in integer arithmetic, the same on every processor.

use rand_core::{Rng as _, SeedableRng};
use rand_xoshiro::Xoshiro128PlusPlus;

use crate::options::ONE;
use crate::persist::{Persist, Tape};
use crate::problem::Cost;

#[derive(Clone)]
pub(crate) struct Rng(Xoshiro128PlusPlus);

impl Rng {
    pub fn new(seed: u64) -> Self {
        Self(Xoshiro128PlusPlus::seed_from_u64(seed))
    }

    #[inline]
    pub fn bits(&mut self) -> u32 {
        self.0.next_u32()
    }

    /// A number in `0..end`, or 0 if that is empty. `end` fits 32 bits.
    #[inline]
    pub fn below(&mut self, end: usize) -> usize {
        ((u64::from(self.bits()) * end as u64) >> 32) as usize
    }

    /// A number in `least..=most`.
    #[inline]
    pub fn between(&mut self, least: usize, most: usize) -> usize {
        least + self.below(most - least + 1)
    }

    /// A number from 1 to about `most`, each order of magnitude as likely as the next.
    #[inline]
    pub fn log_uniform(&mut self, most: usize) -> usize {
        let octave = self.below(most.max(1).ilog2() as usize + 1);
        1 + self.below((2 << octave).min(most))
    }

    #[inline]
    pub fn coin(&mut self) -> bool {
        self.bits() >> 31 == 1
    }

    /// True with the probability `rate`, in millionths.
    #[inline]
    pub fn chance(&mut self, rate: u32) -> bool {
        (self.below(ONE as usize) as u32) < rate
    }

    /// True in `some` of `all` cases.
    #[inline]
    pub fn odds(&mut self, (some, all): (usize, usize)) -> bool {
        self.below(all) < some
    }

    pub fn shuffle<T>(&mut self, items: &mut [T]) {
        for last in (1..items.len()).rev() {
            items.swap(last, self.below(last + 1));
        }
    }

    /// How much worse a move may be and still pass Metropolis's test at `temperature`, which is in
    /// 256ths: −temperature × ln u, rounded down. Drawing it first lets a valuation stop early.
    #[inline]
    pub fn tolerance(&mut self, temperature: Cost) -> Cost {
        let u = self.bits() | 1;
        let whole = u.leading_zeros() + 1;
        // log2(1 + x) is within 0.008 of x + 0.3466 x (1 − x). All of this is in 65,536ths.
        let x = (u << (whole - 1) >> 15) & 0xffff;
        let log = x + ((((x * (0x1_0000 - x)) >> 16) * 22_715) >> 16);
        let minus_ln = (u64::from((whole << 16) - log) * 45_426) >> 16;
        if temperature < 1 << 40 {
            (temperature * minus_ln as Cost) >> 24
        } else {
            (temperature >> 24) * minus_ln as Cost
        }
    }
}

impl Persist for Rng {
    fn persist(&mut self, tape: &mut Tape) {
        let mut state = self.0.state();
        state.persist(tape);
        self.0 = Xoshiro128PlusPlus::from_seed(state);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn tolerance_is_exponential_with_the_temperature_as_its_mean() {
        let mut rng = Rng::new(1);
        let draws: std::vec::Vec<Cost> = (0..100_000).map(|_| rng.tolerance(1000 << 8)).collect();
        let mean = draws.iter().sum::<Cost>() / 100_000;
        let beyond = draws.iter().filter(|&&draw| draw >= 2000).count();
        assert!((985..1015).contains(&mean), "{mean}");
        assert!((13_100..13_950).contains(&beyond), "e^-2 is 0.1353, not {beyond} in 100,000");
    }
}
