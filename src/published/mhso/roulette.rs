//! Roulette-wheel selection with linear scaling: a member's fitness is its lead over the worst.

use crate::arena::Arena;
use crate::harmony::{Memory, Rng};
use crate::problem::Cost;
use crate::problem::limits::MAX_OBJECTIVES;

pub(super) struct Roulette<'a> {
    /// Scratch: each member's fitness, and their sum.
    fitness: &'a mut [u64],
    total: u64,
}

impl<'a> Roulette<'a> {
    pub fn carve(arena: &mut Arena<'a>, members: usize) -> Self {
        Self { fitness: arena.take(members), total: 0 }
    }

    /// Scores the full `memory`, each objective by its weight and relative to its spread there.
    pub fn rescale(&mut self, memory: &Memory, weights: &[u32; MAX_OBJECTIVES]) {
        self.fitness.fill(0);
        for (k, &weight) in weights.iter().enumerate().filter(|&(_, &weight)| weight > 0) {
            let values = (0..memory.len()).map(|member| memory.values(member)[k]);
            let widen = |(least, most): (Cost, Cost), value| (least.min(value), most.max(value));
            let (least, most) = values.clone().fold((Cost::MAX, Cost::MIN), widen);
            // A weight has 30 bits and a share of the spread 16, so that the total fits.
            let shift = 48u32.saturating_sub(most.abs_diff(least).leading_zeros());
            let factor = (u64::from(weight) << 16) / (most.abs_diff(least) >> shift).max(1);
            for (lead, value) in self.fitness.iter_mut().zip(values) {
                *lead += factor * (most.abs_diff(value) >> shift);
            }
        }
        let worst = self.fitness.iter().copied().min().unwrap_or(0);
        self.fitness.iter_mut().for_each(|lead| *lead -= worst);
        self.total = self.fitness.iter().sum();
    }

    /// A member, with a probability in proportion to its fitness.
    pub fn select_parent(&self, rng: &mut Rng) -> usize {
        let spin = u64::from(rng.bits());
        let threshold = (self.total >> 32) * spin + (((self.total & 0xffff_ffff) * spin) >> 32);
        let mut sum = 0;
        let hit = self.fitness.iter().position(|lead| {
            sum += lead;
            sum > threshold
        });
        hit.unwrap_or_else(|| rng.below(self.fitness.len()))
    }

    /// A member by the complement of that probability: any but the one that a spin selects.
    pub fn select_replaced(&self, rng: &mut Rng) -> usize {
        (self.select_parent(rng) + 1 + rng.below(self.fitness.len() - 1)) % self.fitness.len()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn chances_follow_the_scaled_lead_over_the_worst_and_its_complement() {
        let mut buffer = [0; 512];
        let arena = &mut Arena::new(&mut buffer);
        let (mut memory, mut roulette) = (Memory::carve(arena, 3, 0), Roulette::carve(arena, 3));
        // As shares of the spreads, the leads are 1 + 1, ½ + 0 and 0 + 0.
        for (member, values) in [[10, 0], [11, 1 << 60], [12, 1 << 60]].into_iter().enumerate() {
            memory.put(member, &[], [values[0], values[1], 0, 0]);
        }
        roulette.rescale(&memory, &[1_000_000; 4]);
        let (mut rng, mut good, mut bad) = (Rng::new(1), [0i32; 3], [0i32; 3]);
        for _ in 0..10_000 {
            good[roulette.select_parent(&mut rng)] += 1;
            bad[roulette.select_replaced(&mut rng)] += 1;
        }
        let expected = [8000, 2000, 0, 1000, 4000, 5000];
        let mut counts = good.iter().chain(&bad).zip(expected);
        assert!(counts.all(|(count, expected)| (count - expected).abs() < 150), "{good:?} {bad:?}");
    }
}
