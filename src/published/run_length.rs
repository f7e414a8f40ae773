//! The length of a run, over which a method's rates change.

use crate::options::{IMPROVISATIONS, Options};
use crate::persist::persist;
use crate::search::Context;
use crate::search::pace::share;

/// A run has the improvisations that the user sets, or else lasts until the limit, or else has the method's usual number.
pub(super) struct RunLength {
    length: u32,
    is_set: bool,
    done: u32,
}
persist!(struct RunLength { done } skip { length, is_set });

impl RunLength {
    pub fn of(options: &Options, usual: u32) -> Self {
        let set = options.get_or(&IMPROVISATIONS, 0);
        Self { length: if set == 0 { usual } else { set }, is_set: set != 0, done: 0 }
    }

    /// Counts an improvisation. After the last, another run begins.
    pub fn count(&mut self) {
        self.done = (self.done + 1) % self.length;
    }

    /// The share of the run that is over, in millionths.
    pub fn progress(&self, cx: &Context) -> u32 {
        let counted = || share([u64::from(self.done) + 1, self.length.into()]);
        cx.pace.spent().filter(|_| !self.is_set).or_else(counted).unwrap_or(0)
    }
}

/// A rate on its way from `first` to `last`.
pub(super) fn interpolate([first, last]: [u32; 2], progress: u32) -> u32 {
    let change = (i64::from(last) - i64::from(first)) * i64::from(progress);
    (i64::from(first) + change / i64::from(crate::options::ONE)) as u32
}
