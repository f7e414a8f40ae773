//! The cooling schedule of every annealing run: geometric, in stages of equal length, of which the
//! last is a descent at temperature zero.

use crate::persist::persist;
use crate::problem::{Cost, Work};

#[derive(Default)]
pub(crate) struct Cooling {
    /// In 256ths.
    pub temperature: Cost,
    /// The stages still to come, with this one.
    pub stages_left: u32,
    decay: u32,
    stage_length: Work,
    /// Of this stage.
    spent: Work,
}
persist!(struct Cooling { temperature, stages_left, decay, stage_length, spent });

impl Cooling {
    /// A run of about `length`, in which each stage is colder than the last by one part in `decay`.
    pub fn new(temperature: Cost, stages: u32, decay: u32, length: Work) -> Self {
        let stage_length = (length + Work::from(stages / 2)) / Work::from(stages);
        Self { temperature, stages_left: stages, decay, stage_length, spent: 0 }
    }

    pub fn is_over(&self) -> bool {
        self.stages_left == 0
    }

    /// Counts a step of the run. However long it was, it ends no more than one stage.
    #[inline]
    pub fn spend(&mut self, length: Work) {
        self.spent += length;
        if self.spent >= self.stage_length && !self.is_over() {
            (self.spent, self.stages_left) = (0, self.stages_left - 1);
            let colder = self.temperature - self.temperature / Cost::from(self.decay);
            self.temperature = if self.stages_left > 1 { colder } else { 0 };
        }
    }
}
