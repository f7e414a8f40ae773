//! The random numbers of the generators.

use crate::harmony::Rng;
use crate::io::prelude::*;
use crate::io::spec::Setup;
use crate::problem::Time;

pub(super) struct Draw(pub Rng);

impl Draw {
    pub fn new(seed: u64) -> Self {
        Self(Rng::new(seed))
    }

    pub fn between(&mut self, least: i32, most: i32) -> i32 {
        least + self.0.below(most.abs_diff(least) as usize + 1) as i32
    }

    pub fn one_of<T: Copy>(&mut self, items: &[T]) -> T {
        items[self.0.below(items.len())]
    }

    /// `count` different numbers below `end`, ascending, by Floyd's sampling.
    pub fn some(&mut self, count: usize, end: usize) -> Vec<usize> {
        let mut chosen = std::collections::BTreeSet::new();
        for last in end - count..end {
            if !chosen.insert(self.0.below(last + 1)) {
                chosen.insert(last);
            }
        }
        chosen.into_iter().collect()
    }

    /// Nearly normal: twelve uniform numbers add up to a mean of six and a variance of one.
    pub fn about(&mut self, mean: i32, deviation: i32) -> i32 {
        let thousandths = (0..12).map(|_| self.between(0, 1_000)).sum::<i32>() - 6_000;
        mean + (thousandths * deviation + 500).div_euclid(1_000)
    }

    pub fn setups(&mut self, families: usize, longest: Time) -> Setup {
        let mut row = |same: Option<usize>| {
            let time = |to| if Some(to) == same { 0 } else { self.between(1, longest) };
            (0..families).map(time).collect()
        };
        Setup { first: row(None), after: (0..families).map(|from| row(Some(from))).collect() }
    }
}
