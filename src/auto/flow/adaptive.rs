//! How to run the next beam search.
//!
//! No one length of stretch or style of guide suits every shop, so these are themselves found by a
//! little harmony search: settings that improved the walker are remembered, and recalled with a
//! change of pitch.

use super::beam::Style;
use super::root;
use crate::harmony::Rng;
use crate::persist::persist;
use crate::problem::Work;

const REMEMBERED: usize = 16;

/// A stretch's length, then a style's focus, thrift and reach, each in half octaves.
type Recipe = [u8; 4];
const LEAST: Recipe = [7, 4, 2, 4];
const MOST: Recipe = [16, 11, 10, 11];

pub(crate) struct Repertoire {
    recipes: [Recipe; REMEMBERED],
    oldest: usize,
    current: Recipe,
    length: usize,
}
persist!(struct Repertoire { recipes, oldest, current, length });

impl Default for Repertoire {
    fn default() -> Self {
        let usual = [10, 8, 8, 8];
        Self { recipes: [usual; REMEMBERED], oldest: 0, current: usual, length: 0 }
    }
}

/// 2 to the power of half of `steps`, roughly.
fn half_octaves(steps: u8) -> u32 {
    (if steps.is_multiple_of(2) { 128 } else { 181 } << (steps / 2)) >> 7
}

impl Repertoire {
    pub fn draw(&mut self, jobs: usize, rng: &mut Rng) {
        self.current = self.recipes[rng.below(REMEMBERED)];
        for ((note, least), most) in self.current.iter_mut().zip(LEAST).zip(MOST) {
            *note = match rng.below(8) {
                0 => rng.between(least.into(), most.into()) as u8,
                1 | 2 => (*note - 1).max(least),
                3 | 4 => (*note + 1).min(most),
                _ => *note,
            };
        }
        while self.current[0] > LEAST[0] && 3 * half_octaves(self.current[0]) as usize > 2 * jobs {
            self.current[0] -= 1;
        }
        let shortest = half_octaves(self.current[0]) as usize;
        self.length = rng.between(shortest, shortest * 3 / 2).min(jobs);
    }

    /// Remembers the settings last drawn.
    pub fn keep(&mut self) {
        self.recipes[self.oldest] = self.current;
        self.oldest = (self.oldest + 1) % REMEMBERED;
    }

    pub fn length(&self) -> usize {
        self.length
    }

    pub fn style(&self) -> Style {
        let [_, focus, thrift, reach] = self.current.map(half_octaves);
        Style { focus, thrift, reach }
    }

    /// The width for a stretch of `length` jobs. Stretches of any length then cost about the same,
    /// so their successes can be compared. Beams widen as `experience`, the work so far for each
    /// operation, grows.
    pub fn width(length: usize, experience: Work) -> usize {
        let effort = root(experience.min(u32::MAX.into()) as u32) as usize * 800;
        (effort / (length * (length + 64)).max(1)).max(2)
    }
}
