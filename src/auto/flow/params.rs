//! The tuning numbers of the flow-shop search.

use crate::options::{BATCH, Options};
use crate::problem::{Cost, Work};
use crate::schedule::{Feature, Instance, RULED_KERNELS};
use crate::simd::WIDEST;

/// The candidates evaluated side by side: more are faster, and need more workspace.
pub(crate) fn batch_size(options: &Options) -> usize {
    options.get_or(&BATCH, if options.is_compact() { 1 } else { WIDEST as u32 }) as usize
}

/// The least and most jobs that iterated greedy removes: more diversify, and take longer to repair.
pub(super) const REMOVED_JOBS: [usize; 2] = [2, 4];
/// A draw may overhang an end by length / this and is clamped; less favours the ends of the order.
pub(super) const OVERHANG_DIVISOR: usize = 4;

/// The beam parameters remembered: more keep variety, and adapt more slowly.
pub(super) const PARAMETER_MEMORY: usize = 16;
/// The least, initial and largest beam parameters: wider ranges suit more shops, and waste more runs.
pub(super) const PARAMETER_RANGE: [[u8; 4]; 3] = [[7, 4, 2, 4], [10, 8, 8, 8], [16, 11, 10, 11]];
/// Odds that a parameter is redrawn, moves a step (each way), or stays: exploration against recall.
pub(super) const PITCH_ODDS: [usize; 3] = [1, 2, 3];
/// A segment has up to this many halves of its nominal length, which fills the gaps between steps.
pub(super) const LENGTH_SPREAD: usize = 3;
/// A beam's effort for each unit of the square root of the work so far: quality against frequency.
pub(super) const BEAM_EFFORT: usize = 800;
/// A node's fixed cost, in children scored: more narrows the beams of short segments.
pub(super) const NODE_OVERHEAD: usize = 64;

/// The default limit on a beam's tables, in bytes: width against workspace.
pub(super) const BEAM_BYTES: usize = 24 << 20;
/// The default limit on the width, so that a small shop has a small workspace.
pub(super) fn useful_width(jobs: usize, machines: usize) -> usize {
    jobs.saturating_pow(2).saturating_mul(machines + 8) / 4 + 128
}
/// A narrower beam is not worth its tables.
pub(super) const LEAST_CAPACITY: usize = 4;
/// The work of a piece of beam search: overhead against latency.
pub(super) const BEAM_PIECE: Work = 2000;
/// The most slots freed between two levels: fuller lanes against work for each node.
pub(super) const FREED_SLOTS: usize = 4;
/// For the flowtime, the weight of idle time for each job to come, against the bound factor.
pub(super) const IDLE_PER_JOB: u32 = 21;

/// In hundredths, with the mean processing time as the unit; fitted on random instances of many sizes.
/// A *profile* is a + b·u + c·u², as u runs from −1 on the first machine to 1 on the last.
pub(super) struct GuideCoefficients {
    pub idle_profile: [i32; 3],
    pub price_profile: [i32; 3],
    /// A further price on the time of the machine that the job reaches last.
    pub last_price: i32,
    pub gap_penalty: u32,
    /// A gap between two machines' ends is penalised below this.
    pub safe_gap: u32,
    /// The distance from the bound at which a machine's weight falls to a quarter, for one job left.
    pub range: u32,
}

pub(super) const MAKESPAN_GUIDE: GuideCoefficients = GuideCoefficients {
    idle_profile: [100, 0, -40],
    price_profile: [-63, -270, 85],
    last_price: 12,
    gap_penalty: 180,
    safe_gap: 305,
    range: 80,
};
/// Without buffers, a wide gap between two machines' ends blocks the first, so none is penalised.
pub(super) const BLOCKING_GUIDE: GuideCoefficients = GuideCoefficients {
    idle_profile: [100, 0, -40],
    price_profile: [-63, 0, 100],
    last_price: 0,
    gap_penalty: 0,
    safe_gap: 100,
    range: 800,
};
pub(super) const FLOWTIME_GUIDE: GuideCoefficients = GuideCoefficients {
    idle_profile: [100, -105, 70],
    price_profile: [9, -6, 15],
    last_price: 2,
    gap_penalty: 18,
    safe_gap: 165,
    range: 350,
};

/// The members of the memory: usually, and with `compact`.
pub(super) const MEMORY: [u32; 2] = [6, 2];
/// A run ends after stalling for as long as it took to reach its best, and this much for each operation.
pub(super) const PATIENCE: Work = 1500;
/// The temperature is the mean time over this; for the flowtime, the mean time times the jobs.
pub(super) const TEMPERATURE_DIVISORS: [Cost; 2] = [32, 200];
pub(super) const BLOCKING_TEMPERATURE_DIVISOR: Cost = 40;
/// NEH takes quadratic time. Beyond this many jobs the first beam searches do better, sooner.
pub(super) const LONGEST_NEH: usize = 250;
/// The jobs that iterated greedy works on. Few keep its tables in the cache; with setups, far moves pay.
#[inline(always)]
pub(super) fn longest_adjusted(jobs: usize, has_setup_table: bool) -> usize {
    match jobs {
        ..=256 if has_setup_table => jobs,
        _ if has_setup_table => 128,
        _ => jobs.min(64),
    }
}
/// Its iterations on one segment: depth against covering the sequence. A table of setups needs more to pay.
pub(super) const GREEDY_ITERATIONS: [u32; 2] = [8, 64];
/// The shares of work for rebuilding segments and for adjusting them. The beam knows no releases.
#[inline(always)]
pub(super) fn segment_shares(shop: &Instance) -> [u32; 2] {
    if RULED_KERNELS && shop.has(Feature::Releases) { [8, 16] } else { [16, 4] }
}
/// Seeds get much work while they pay, which is where the jobs far outnumber the machines.
pub(super) fn seed_share(is_makespan: bool, pays: bool) -> u32 {
    [[20, 48], [2, 16]][usize::from(is_makespan)][usize::from(pays)]
}
/// A seed pays if it is within one part in this many of the best value.
pub(super) const NEAR_BEST: Cost = 256;
/// From this width on, one seed in so many tries for a proof instead of a good sequence.
pub(super) const PROVING: (usize, usize) = (16, 3);
