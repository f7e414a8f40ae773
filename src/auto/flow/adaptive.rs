//! A small harmony search for the beam's parameters, since no one setting suits every shop.
//!
//! ```text
//! recall a random member; redraw each parameter, move it a step, or keep it
//! if the beam search then improves the current solution, replace the oldest member
//! ```

use super::beam::GuideFactors;
use super::params::*;
use super::times::square_root;
use crate::harmony::Rng;
use crate::persist::persist;
use crate::problem::Work;

/// A segment's nominal length, then the three [`GuideFactors`], each in half octaves.
type BeamParameters = [u8; 4];

pub(crate) struct AdaptiveParameters {
    memory: [BeamParameters; PARAMETER_MEMORY],
    oldest: usize,
    current: BeamParameters,
    /// The segment length last drawn.
    pub length: usize,
}
persist!(struct AdaptiveParameters { memory, oldest, current, length });

/// 2 to the power of half of `steps`, roughly.
fn half_octaves(steps: u8) -> u32 {
    (if steps.is_multiple_of(2) { 128 } else { 181 } << (steps / 2)) >> 7
}

impl AdaptiveParameters {
    pub fn new() -> Self {
        let [_, first, _] = PARAMETER_RANGE;
        Self { memory: [first; PARAMETER_MEMORY], oldest: 0, current: first, length: 0 }
    }

    pub fn draw(&mut self, jobs: usize, rng: &mut Rng) {
        let ([least, _, most], [redraw, step, stay]) = (PARAMETER_RANGE, PITCH_ODDS);
        self.current = self.memory[rng.below(PARAMETER_MEMORY)];
        for ((note, least), most) in self.current.iter_mut().zip(least).zip(most) {
            *note = match rng.below(redraw + 2 * step + stay) {
                draw if draw < redraw => rng.between(least.into(), most.into()) as u8,
                draw if draw < redraw + step => (*note - 1).max(least),
                draw if draw < redraw + 2 * step => (*note + 1).min(most),
                _ => *note,
            };
        }
        let steps = &mut self.current[0];
        while *steps > least[0] && LENGTH_SPREAD * half_octaves(*steps) as usize > 2 * jobs {
            *steps -= 1;
        }
        let nominal = half_octaves(*steps) as usize;
        self.length = rng.between(nominal, nominal * LENGTH_SPREAD / 2).min(jobs);
    }

    /// Remembers the parameters last drawn.
    pub fn keep(&mut self) {
        self.memory[self.oldest] = self.current;
        self.oldest = (self.oldest + 1) % PARAMETER_MEMORY;
    }

    pub fn factors(&self) -> GuideFactors {
        let [_, bound, price, range] = self.current.map(half_octaves);
        GuideFactors { bound, price, range }
    }

    /// The width for a segment of `length` jobs. Segments of any length then cost about the same,
    /// so their successes can be compared. It grows with the work `spent` for each operation.
    pub fn width(length: usize, spent: Work) -> usize {
        let effort = square_root(spent.min(u32::MAX.into()) as u32) as usize * BEAM_EFFORT;
        (effort / (length * (length + NODE_OVERHEAD)).max(1)).max(2)
    }
}
