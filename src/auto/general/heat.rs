//! The temperature of one annealing run after another. It calibrates itself: each run counts how
//! often it went uphill in its middle stages, and corrects the level of the next.

use crate::persist::persist;
use crate::problem::{Cost, Work};

const MEASURED: core::ops::Range<u32> = 14..20;

/// How a walk is best annealed.
#[derive(Clone, Copy, Default)]
pub(super) struct Climate {
    /// The least, first and greatest temperature of stage 0, in 256ths of the guide's scale.
    pub levels: [u32; 3],
    /// How many attempts go with one step uphill, at the temperature where most is gained.
    pub rarity: u32,
    /// Each stage is a tenth cooler than the one before, and the last takes no step uphill.
    pub stages: u32,
    /// The work of the first run, and of one that is long enough to settle a schedule.
    pub shortest: Work,
    pub settling: Work,
}

impl Climate {
    /// For small moves of `jobs`, each of at most `work`. Where few can be taken at any temperature,
    /// the count would ask for too much heat, so the level can fall far but rise only a little.
    pub fn of_small_moves(rarity: u32, jobs: usize, work: Work) -> Self {
        let jobs = jobs as Work;
        Self {
            levels: [4, 300, 500],
            rarity,
            stages: 32,

            shortest: 20 * work,
            settling: (work * jobs).saturating_mul(jobs * 3 / 8 + 4) / 4,
        }
    }
}

#[derive(Default)]
pub(super) struct Heat {
    pub climate: Climate,
    /// 0 before the first run.
    level: u32,
    /// In 256ths.
    pub temperature: Cost,
    /// The stages still to come, with this one.
    left: u32,
    stage_work: Work,
    spent: Work,
    attempts: u32,
    climbs: u32,
    /// The run goes through all the measured stages.
    measures: bool,
}
persist!(struct Heat { level, temperature, left, stage_work, spent, attempts, climbs, measures } skip { climate });

impl Heat {
    /// Begins a run of about `work` at `stage`.
    pub fn begin(&mut self, scale: Cost, stage: u32, work: Work) {
        if self.level == 0 {
            self.level = self.climate.levels[1];
        }
        (self.temperature, self.left) = (scale * Cost::from(self.level), self.climate.stages);
        (0..stage).for_each(|_| self.cool());
        (self.attempts, self.climbs) = (0, 0);
        self.measures = stage <= MEASURED.start;
        (self.stage_work, self.spent) = (work / Work::from(self.left), 0);
    }

    fn stage(&self) -> u32 {
        self.climate.stages - self.left
    }

    /// Whether the run has come to the stages in which it finds its best.
    pub fn is_cool(&self) -> bool {
        8 * self.left <= 3 * self.climate.stages
    }

    pub fn is_over(&self) -> bool {
        self.left == 0
    }

    /// Counts an attempted move.
    #[inline]
    pub fn count(&mut self, work: Work, climbed: bool) {
        if MEASURED.contains(&self.stage()) && self.attempts < 1 << 30 {
            self.attempts += 1;
            self.climbs += u32::from(climbed);
        }
        self.spent += work;
        if self.spent > self.stage_work {
            self.spent = 0;
            self.cool();
            if self.stage() == MEASURED.end && self.measures {
                self.calibrate();
            }
        }
    }

    fn cool(&mut self) {
        self.left -= 1;
        self.temperature -= if self.left > 1 { self.temperature / 10 } else { self.temperature };
    }

    /// Multiplies the level by between a half and two: roughly, by the root of wanted to seen.
    fn calibrate(&mut self) {
        let Climate { levels: [least, _, most], rarity, .. } = self.climate;
        let (wanted, seen) = (u64::from(self.attempts / rarity) + 2, u64::from(self.climbs) + 2);
        let level = u64::from(self.level) * (2 * wanted + seen) / (wanted + 2 * seen);
        self.level = (level as u32).max(least).min(most);
    }
}
