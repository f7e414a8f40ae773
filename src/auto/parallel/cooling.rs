//! A temperature that falls in stages over a given amount of work.

use crate::persist::persist;
use crate::problem::{Cost, Work};

const STAGES: u32 = 32;
/// Each stage is colder by one part in this many.
const FALL: Cost = 18;

#[derive(Default)]
pub(crate) struct Cooling {
    /// In 256ths.
    pub temperature: Cost,
    stage_work: Work,
    stages: u32,
    /// The work left in this stage.
    left: Work,
}
persist!(struct Cooling { temperature, stage_work, stages, left });

impl Cooling {
    pub fn new(temperature: Cost, work: Work) -> Self {
        let stage_work = work / Work::from(STAGES) + 1;
        Self { temperature, stage_work, stages: STAGES, left: stage_work }
    }

    pub fn is_over(&self) -> bool {
        self.stages == 0
    }

    pub fn spend(&mut self, mut work: Work) {
        while work >= self.left && !self.is_over() {
            (work, self.left, self.stages) = (work - self.left, self.stage_work, self.stages - 1);
            self.temperature -= self.temperature / FALL;
        }
        self.left = self.left.saturating_sub(work);
    }
}
