//! The settings of `mhso`, with the paper's names for them.

use crate::options::{
    IMPROVISATIONS, MEMORY_RATE, MEMORY_SIZE, ONE, Options, PITCH_RATE_MAX, PITCH_RATE_MIN, Setting,
};
use crate::problem::limits::MAX_OBJECTIVES;
use crate::schedule::Instance;

const REMEMBER: Setting = MEMORY_RATE.with_default(0.95);
const FIRST_PITCH: Setting = PITCH_RATE_MIN.with_default(0.05);
const LAST_PITCH: Setting = PITCH_RATE_MAX.with_default(0.35);
/// The chance of large portion recovery (LPRR).
const CROSSOVER: Setting = Setting::fraction(100, c"crossover-rate", 0.0, 1.0).with_default(0.0001);
/// The share of the run after which harmony recovery begins (HRR).
const RECOVERY: Setting = Setting::fraction(101, c"recovery-start", 0.0, 1.0).with_default(0.7);
/// LPRR from then on.
const RECOVERY_CROSSOVER: Setting =
    Setting::fraction(102, c"recovery-crossover-rate", 0.0, 1.0).with_default(0.5);
const REGENERATED: Setting =
    Setting::fraction(103, c"regeneration-share", 0.0, 1.0).with_default(0.5);
const ELITE: Setting = Setting::fraction(104, c"elite-share", 0.0, 1.0).with_default(0.1);
/// The share of the run without a change to the elite, after which memory is regenerated.
const ELITE_DELAY: Setting =
    Setting::fraction(105, c"elite-delay", 0.0, 1.0).with_default(1.0 / 6.0);
const NEIGHBOURS: Setting = Setting::whole(106, c"neighbours", 0, 1_000_000).with_default(20.0);
const WEIGHTS: [Setting; MAX_OBJECTIVES] = [
    Setting::fraction(107, c"weight-1", 0.0, 1000.0).with_default(1.0),
    Setting::fraction(108, c"weight-2", 0.0, 1000.0).with_default(1.0),
    Setting::fraction(109, c"weight-3", 0.0, 1000.0).with_default(1.0),
    Setting::fraction(110, c"weight-4", 0.0, 1000.0).with_default(1.0),
];

pub(crate) const SETTINGS: &[Setting] = &[
    MEMORY_SIZE,
    REMEMBER,
    FIRST_PITCH,
    LAST_PITCH,
    IMPROVISATIONS,
    CROSSOVER,
    RECOVERY,
    RECOVERY_CROSSOVER,
    REGENERATED,
    ELITE,
    ELITE_DELAY,
    NEIGHBOURS,
    WEIGHTS[0],
    WEIGHTS[1],
    WEIGHTS[2],
    WEIGHTS[3],
];

/// The paper's run on its ten jobs (MNI).
const USUAL_LENGTH: u32 = 200_000;

/// The settings for one problem. Rates are in millionths, and lengths in sequences valued.
pub(super) struct Plan {
    pub memory_size: usize,
    pub memory_rate: u32,
    pitch_rates: [u32; 2],
    pub crossover_rate: u32,
    pub recovery_crossover_rate: u32,
    pub neighbours: u32,
    pub weights: [u32; MAX_OBJECTIVES],
    /// Numbers of members.
    pub regenerated: usize,
    pub elite: usize,
    pub length: u64,
    pub recovery_start: u64,
    pub patience: u64,
}

impl Plan {
    pub fn of(shop: &Instance, options: &Options) -> Self {
        // This gives each of the paper's sizes: 12 and 18 for ten jobs, then 24, 36 and 40.
        let usual_size = (6 * shop.jobs * options.objectives.len() / 10).clamp(12, 40);
        let size = u64::from(options.get_or(&MEMORY_SIZE, usual_size as u32));
        let usual_length = match options.evaluation_limit {
            0 => USUAL_LENGTH,
            limit => limit.try_into().unwrap_or(u32::MAX),
        };
        let length = u64::from(options.get_or(&IMPROVISATIONS, usual_length));
        let share = |setting, whole: u64| whole * u64::from(options.get(setting)) / u64::from(ONE);
        let weight = |k| if k < options.objectives.len() { options.get(&WEIGHTS[k]) } else { 0 };
        Self {
            memory_size: size as usize,
            memory_rate: options.get(&REMEMBER),
            pitch_rates: [options.get(&FIRST_PITCH), options.get(&LAST_PITCH)],
            crossover_rate: options.get(&CROSSOVER),
            recovery_crossover_rate: options.get(&RECOVERY_CROSSOVER),
            neighbours: options.get(&NEIGHBOURS),
            weights: core::array::from_fn(weight),
            regenerated: share(&REGENERATED, size) as usize,
            elite: share(&ELITE, size) as usize,
            length,
            recovery_start: share(&RECOVERY, length),
            patience: share(&ELITE_DELAY, length),
        }
    }

    /// PAR, when `valued` sequences of the run have been valued.
    pub fn pitch_rate(&self, valued: u64) -> u32 {
        let ([first, last], done) = (self.pitch_rates.map(u64::from), valued.min(self.length));
        ((first * (self.length - done) + last * done) / self.length) as u32
    }
}
