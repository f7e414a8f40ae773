//! How much of its limit a run has used, for the methods whose rates follow a schedule.

use crate::options::ONE;

/// Whether any such method is linked.
pub(crate) const IS_PACED: bool = cfg!(feature = "all-methods");

/// The shares, in millionths, of the limit on work or evaluations, and of that on time.
#[derive(Default)]
pub(crate) struct RunPace([[Option<u32>; 2]; IS_PACED as usize]);

impl RunPace {
    /// Each count comes with its limit, which is 0 for none.
    pub fn count(&mut self, counts: [[u64; 2]; 2]) {
        self.0.iter_mut().for_each(|it| it[0] = counts.into_iter().filter_map(share).max());
    }

    /// The same for the time of a blocking call.
    #[cfg(feature = "std")]
    pub fn time(&mut self, nanoseconds: [u64; 2]) {
        self.0.iter_mut().for_each(|it| it[1] = share(nanoseconds));
    }

    /// The time counts only if nothing else limits the run, so that one with a limit on its work repeats.
    pub fn spent(&self) -> Option<u32> {
        self.0.first().and_then(|&[of_counts, of_time]| of_counts.or(of_time))
    }
}

pub(crate) fn share([done, limit]: [u64; 2]) -> Option<u32> {
    // Large numbers lose their last bits, so that the product fits.
    let shift = 20_u32.saturating_sub(limit.leading_zeros());
    ((done.min(limit) >> shift) * u64::from(ONE)).checked_div(limit >> shift).map(|it| it as u32)
}
