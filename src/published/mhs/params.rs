//! The settings of `mhs`, with the paper's values as defaults.

use crate::options::{self, ONE, Options, Setting};

/// [`MhsParams::of`] reads them in this order.
const TABLE: [Setting; 9] = [
    options::MEMORY_SIZE.with_default(10.0),
    options::MEMORY_RATE.with_default(0.7),
    options::PITCH_RATE_MIN.with_default(0.1),
    options::PITCH_RATE_MAX.with_default(0.3),
    Setting::fraction(300, c"crossover-rate-min", 0.0, 1.0).with_default(0.1),
    Setting::fraction(301, c"crossover-rate-max", 0.0, 1.0).with_default(0.9),
    Setting::fraction(302, c"saturation-low", 0.0, 1.0).with_default(0.05),
    Setting::fraction(303, c"saturation-high", 0.0, 1.0).with_default(0.95),
    Setting::whole(304, c"rejections", 1, u32::MAX).with_default(1000.0),
];
pub(crate) const SETTINGS: &[Setting] = &TABLE;

/// Rates and saturations are in millionths, each pair low and high.
pub(super) struct MhsParams {
    pub memory_size: usize,
    pub memory_rate: u32,
    pitch_rates: [u32; 2],
    recovery_rates: [u32; 2],
    saturations: [u32; 2],
    pub rejections: u32,
}

impl MhsParams {
    pub fn of(options: &Options) -> Self {
        let [size, memory_rate, pairs @ .., rejections] = TABLE.each_ref().map(|s| options.get(s));
        let pair = |k: usize| [pairs[k], pairs[k + 1]];
        let (pitch_rates, recovery_rates, saturations) = (pair(0), pair(2), pair(4));
        let memory_size = size as usize;
        Self { memory_size, memory_rate, pitch_rates, recovery_rates, saturations, rejections }
    }

    /// The rates of recovery (LPRR) and of pitch adjustment (PAR) at the saturation of a memory
    /// with that many `copies`.
    pub fn rates(&self, copies: usize) -> (u32, u32) {
        let others = (self.memory_size - 1).max(1) as u64;
        match (copies as u64 * u64::from(ONE) / others) as u32 {
            share if share < self.saturations[0] => (self.recovery_rates[0], self.pitch_rates[0]),
            share if share < self.saturations[1] => (self.recovery_rates[1], self.pitch_rates[0]),
            _ => (0, self.pitch_rates[1]),
        }
    }
}
