//! Pitch adjustment for an unknown objective: several moves, selected adaptively by their gains.

use self::PitchMove::*;
use super::params::{self, GAIN_WINDOW, REWARD_WINDOW, SHORT_MOVE};
use crate::harmony::sequence::{shift, two_places};
use crate::harmony::{Note, Rng};

#[derive(Clone, Copy)]
pub(super) enum PitchMove {
    /// One job to anywhere, which suits most shops.
    Shift,
    /// Two jobs exchange positions, which leaves the times of those between nearly alone.
    Swap,
    /// A short block of jobs to anywhere, which keeps the setups within it.
    ShiftBlock,
    /// A block reversed, which suits symmetric setups.
    Reverse,
    /// One job by a few positions, for a sequence that is nearly right.
    ShortShift,
}

pub(super) const MOVES: [PitchMove; 5] = [Shift, Swap, ShiftBlock, Reverse, ShortShift];

impl PitchMove {
    pub fn apply(self, order: &mut [Note], rng: &mut Rng) {
        let (a, b) = two_places(order.len(), rng);
        let (first, last) = (a.min(b), a.max(b));
        match self {
            Shift => shift(order, a, b),
            Swap => order.swap(a, b),
            Reverse => order[first..=last].reverse(),
            ShiftBlock => {
                let span = &mut order[first..=last];
                let block = 1 + rng.below(SHORT_MOVE.min(span.len() - 1));
                let cut = if a < b { block } else { span.len() - block };
                span[..cut].reverse();
                span[cut..].reverse();
                span.reverse();
            }
            ShortShift => {
                let distance = (1 + rng.below(SHORT_MOVE)).min(last - first);
                shift(order, a, if a < b { a + distance } else { a - distance });
            }
        }
    }
}

/// Draws each move in proportion to what it has lately gained.
pub(super) struct MoveSelection {
    /// Each move's recent gain, in 65,536ths of the mean gain.
    rewards: [u32; MOVES.len()],
    /// The mean of the last few gains, which shrink as the search goes on.
    mean_gain: u64,
}

impl MoveSelection {
    pub fn new() -> Self {
        Self { rewards: [params::INITIAL_REWARD; MOVES.len()], mean_gain: 0 }
    }

    pub fn draw(&self, rng: &mut Rng) -> usize {
        let total = self.rewards.iter().sum::<u32>() as usize;
        let minimum = total / params::EXPLORATION + 1;
        let (drawn, mut sum) = (rng.below(total + minimum * MOVES.len()), 0);
        let found = self.rewards.iter().position(|&reward| {
            sum += reward as usize + minimum;
            drawn < sum
        });
        found.unwrap_or(0)
    }

    pub fn record(&mut self, index: usize, gain: u64) {
        // In 256ths, with room left for the products below.
        let gain = gain.min(1 << 38) << 8;
        if self.mean_gain == 0 {
            self.mean_gain = gain;
        } else if gain > 0 {
            self.mean_gain = (self.mean_gain * (GAIN_WINDOW - 1) + gain) / GAIN_WINDOW;
        }
        let reward = ((gain << 16) / self.mean_gain.max(1)).min(params::MAX_REWARD) as u32;
        self.rewards[index] = (self.rewards[index] * (REWARD_WINDOW - 1) + reward) / REWARD_WINDOW;
    }
}
