//! The settings of `mhso`, with the paper's names for them.

use crate::options::{self, IMPROVISATIONS, MEMORY_SIZE, ONE, Options, Setting};
use crate::problem::limits::MAX_OBJECTIVES;
use crate::schedule::Instance;

const MEMORY_RATE: Setting = options::MEMORY_RATE.with_default(0.95);
const PITCH_RATE_MIN: Setting = options::PITCH_RATE_MIN.with_default(0.05);
const PITCH_RATE_MAX: Setting = options::PITCH_RATE_MAX.with_default(0.35);
/// The chance of large portion recovery (LPRR).
const CROSSOVER: Setting = Setting::fraction(100, c"crossover-rate", 0.0, 1.0).with_default(0.0001);
/// The share of the run after which harmony recovery begins (HRR).
const RECOVERY_START: Setting =
    Setting::fraction(101, c"recovery-start", 0.0, 1.0).with_default(0.7);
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
    MEMORY_RATE,
    PITCH_RATE_MIN,
    PITCH_RATE_MAX,
    IMPROVISATIONS,
    CROSSOVER,
    RECOVERY_START,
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

/// Tenths of a member for each job and objective, and the least and most members. They give each
/// of the paper's sizes: 12 and 18 for ten jobs, then 24, 36 and 40.
const MEMBER_TENTHS: usize = 6;
const MEMBERS: (usize, usize) = (12, 40);

/// The settings for one problem. Rates, and shares of the run, are in millionths.
pub(super) struct MhsoParams {
    pub memory_size: usize,
    pub memory_rate: u32,
    pub pitch_rates: [u32; 2],
    /// Before harmony recovery, and during it.
    pub crossover_rates: [u32; 2],
    pub neighbours: u32,
    pub weights: [u32; MAX_OBJECTIVES],
    /// Numbers of members.
    pub regenerated: usize,
    pub elite: usize,
    pub recovery_start: u32,
    pub elite_delay: u32,
}

impl MhsoParams {
    pub fn of(shop: &Instance, options: &Options) -> Self {
        let default_size =
            (MEMBER_TENTHS * shop.jobs * options.objectives.len() / 10).clamp(MEMBERS.0, MEMBERS.1);
        let size = u64::from(options.get_or(&MEMORY_SIZE, default_size as u32));
        let share = |setting, whole: u64| whole * u64::from(options.get(setting)) / u64::from(ONE);
        let weight = |k| if k < options.objectives.len() { options.get(&WEIGHTS[k]) } else { 0 };
        Self {
            memory_size: size as usize,
            memory_rate: options.get(&MEMORY_RATE),
            pitch_rates: [options.get(&PITCH_RATE_MIN), options.get(&PITCH_RATE_MAX)],
            crossover_rates: [options.get(&CROSSOVER), options.get(&RECOVERY_CROSSOVER)],
            neighbours: options.get(&NEIGHBOURS),
            weights: core::array::from_fn(weight),
            regenerated: share(&REGENERATED, size) as usize,
            elite: share(&ELITE, size) as usize,
            recovery_start: options.get(&RECOVERY_START),
            elite_delay: options.get(&ELITE_DELAY),
        }
    }
}
