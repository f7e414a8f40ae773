//! The initial temperature of one annealing run after another. It calibrates itself: each run counts
//! its uphill moves in the middle stages, and corrects the level of the next.

use super::params::{DECAY, MEASURED_STAGES};
use crate::harmony::Cooling;
use crate::persist::persist;
use crate::problem::{Cost, Work};

/// How a neighbourhood is best annealed.
#[derive(Clone, Copy, Default)]
pub(super) struct AnnealingParams {
    /// The least, first and greatest temperature of stage 0, in 256ths of the surrogate's scale.
    pub levels: [u32; 3],
    /// The inverse of the acceptance rate at the temperature where most is gained.
    pub attempts_per_uphill: u32,
    pub stages: u32,
    /// The work of the first run, and of one that is long enough to settle a schedule.
    pub shortest: Work,
    pub settling: Work,
}

impl AnnealingParams {
    /// For small moves of `jobs`, each of at most `work`. Where few can be taken at any temperature,
    /// the count would ask for too high a level, so it can fall far but rise only a little.
    pub fn of_small_moves(attempts_per_uphill: u32, jobs: usize, work: Work) -> Self {
        let jobs = jobs as Work;
        let settling = (work * jobs).saturating_mul(jobs * 3 / 8 + 4) / 4;
        Self {
            levels: [4, 300, 500],
            attempts_per_uphill,
            stages: 32,
            shortest: 20 * work,
            settling,
        }
    }

    /// The stage after so many 16ths of a whole run.
    pub fn stage_at(&self, sixteenths: u32) -> u32 {
        self.stages * sixteenths / 16
    }
}

#[derive(Default)]
pub(super) struct Calibration {
    pub params: AnnealingParams,
    /// 0 before the first run.
    level: u32,
    attempts: u32,
    uphill: u32,
    /// The run goes through all the measured stages, and has not yet left them.
    is_measuring: bool,
}
persist!(struct Calibration { level, attempts, uphill, is_measuring } skip { params });

impl Calibration {
    /// The cooling of a run of about `work` that begins at `stage`.
    pub fn begin(&mut self, scale: Cost, stage: u32, work: Work) -> Cooling {
        if self.level == 0 {
            self.level = self.params.levels[1];
        }
        (self.attempts, self.uphill, self.is_measuring) = (0, 0, stage <= MEASURED_STAGES.start);
        let cool = |temperature, _| temperature - temperature / Cost::from(DECAY);
        let temperature = (0..stage).fold(scale * Cost::from(self.level), cool);
        Cooling::new(temperature, self.params.stages - stage, DECAY, work)
    }

    pub fn stage(&self, cooling: &Cooling) -> u32 {
        self.params.stages - cooling.stages_left
    }

    /// Counts an attempted move.
    #[inline]
    pub fn count(&mut self, cooling: &Cooling, went_uphill: bool) {
        if MEASURED_STAGES.contains(&self.stage(cooling)) && self.attempts < 1 << 30 {
            self.attempts += 1;
            self.uphill += u32::from(went_uphill);
        } else if self.is_measuring && self.stage(cooling) == MEASURED_STAGES.end {
            // The level is multiplied by between a half and two: roughly, the root of wanted to seen.
            let AnnealingParams { levels: [least, _, most], attempts_per_uphill, .. } = self.params;
            let (wanted, seen) = (self.attempts / attempts_per_uphill + 2, self.uphill + 2);
            let level =
                u64::from(self.level) * u64::from(2 * wanted + seen) / u64::from(wanted + 2 * seen);
            (self.level, self.is_measuring) = ((level as u32).max(least).min(most), false);
        }
    }
}
