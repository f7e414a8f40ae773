//! How much of its limit a run has used, for the methods whose rates follow a schedule.

#[cfg(feature = "all-methods")]
use crate::options::ONE;

/// Shares are in millionths. Without those methods it is empty.
#[derive(Default)]
pub(crate) struct Pace {
    #[cfg(feature = "all-methods")]
    of_counts: Option<u32>,
    #[cfg(feature = "all-methods")]
    of_time: Option<u32>,
}

#[cfg(feature = "all-methods")]
impl Pace {
    /// Each count comes with its limit, which is 0 for none.
    pub fn count(&mut self, counts: [[u64; 2]; 2]) {
        self.of_counts = counts.into_iter().filter_map(share).max();
    }

    /// The same for the time of a blocking call.
    #[cfg(feature = "std")]
    pub fn time(&mut self, nanoseconds: [u64; 2]) {
        self.of_time = share(nanoseconds);
    }

    /// The time counts only if nothing else limits the run, so that one with a limit on its work repeats.
    pub fn spent(&self) -> Option<u32> {
        self.of_counts.or(self.of_time)
    }
}

#[cfg(feature = "all-methods")]
pub(crate) fn share([done, limit]: [u64; 2]) -> Option<u32> {
    // Large numbers lose their last bits, so that the product fits.
    let shift = 20_u32.saturating_sub(limit.leading_zeros());
    ((done.min(limit) >> shift) * u64::from(ONE)).checked_div(limit >> shift).map(|it| it as u32)
}
