//! Dividing work between activities, by stride scheduling (Waldspurger and Weihl 1995).

use crate::persist::persist;
use crate::problem::Work;

/// Gives each of `N` activities work in proportion to its share, which may change as it goes.
pub(crate) struct Shares<const N: usize> {
    shares: [u32; N],
    spent: [Work; N],
    /// Each activity's work, divided by the share that it had at the time.
    virtual_times: [Work; N],
}
persist!(impl[const N: usize] struct Shares<N> { shares, spent, virtual_times });

impl<const N: usize> Shares<N> {
    /// Shares are at most 64.
    pub fn new(shares: [u32; N]) -> Self {
        Self { shares, spent: [0; N], virtual_times: [0; N] }
    }

    pub fn set(&mut self, activity: usize, share: u32) {
        self.shares[activity] = share;
    }

    pub fn any(&self) -> bool {
        self.shares != [0; N]
    }

    pub fn spent(&self, activity: usize) -> Work {
        self.spent[activity]
    }

    /// The activity that is furthest behind.
    pub fn next(&self) -> usize {
        (0..N)
            .filter(|&activity| self.shares[activity] > 0)
            .min_by_key(|&activity| self.virtual_times[activity])
            .unwrap_or(0)
    }

    /// Whether `activity` has had less than its share, beside `other`.
    pub fn is_behind(&self, activity: usize, other: usize) -> bool {
        self.virtual_times[activity] <= self.virtual_times[other]
    }

    /// Work on anything but the `N` activities is not counted.
    pub fn charge(&mut self, activity: usize, work: Work) {
        if let Some(&share) = self.shares.get(activity) {
            self.spent[activity] += work;
            self.virtual_times[activity] += work * Work::from(1024 / share.max(1));
        }
    }
}
