//! The initial temperature of one annealing run after another. It calibrates itself: each run counts
//! its uphill moves in the middle stages, and corrects the level of the next.

use super::neighbourhood::AnnealingParams;
use super::params::{COOL_FROM, DECAY, MEASURED_STAGES};
use crate::harmony::Cooling;
use crate::persist::persist;
use crate::problem::{Cost, Work};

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

    /// The first stage in which a run is near the values that it will end with.
    pub fn cool_stage(&self) -> u32 {
        self.params.stage_at(COOL_FROM)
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
            let (raise, lower) = (u64::from(2 * wanted + seen), u64::from(wanted + 2 * seen));
            let level = u64::from(self.level) * raise / lower;
            (self.level, self.is_measuring) = ((level as u32).max(least).min(most), false);
        }
    }
}
