//! When a search stops.

use std::time::Duration;

use clap::builder::RangedU64ValueParser;
use shoptune::host::MAX_THREADS;
use shoptune::internal::io::Model;
use shoptune::{Method, Options};

/// Checking and writing one operation of a result, on a slow desktop.
const ROW_TIME: Duration = Duration::from_nanos(300);
/// How long after the time limit a result may still be checked and written.
const GRACE: Duration = Duration::from_millis(300);

#[derive(clap::Args)]
#[command(next_help_heading = "Limits")]
pub struct LimitFlags {
    /// Stop after this long; 0 stops at the first schedule, whereas in the C API it is no limit
    /// [default: 1 to 30, by the problem's size, unless another limit is given]
    #[arg(long, value_name = "SECONDS", value_parser = seconds, allow_negative_numbers = true)]
    time_limit: Option<Duration>,
    /// Stop after this much work, summed over threads; such a run repeats exactly with the same
    /// --threads
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..))]
    work_limit: Option<u64>,
    /// Stop after this many schedules or moves have been valued
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..))]
    evaluations: Option<u64>,
    /// The searches that run side by side [default: one on each core for auto, and else one]
    #[arg(long, value_name = "N")]
    #[arg(value_parser = RangedU64ValueParser::<usize>::new().range(0..=MAX_THREADS as u64))]
    threads: Option<usize>,
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let duration = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    duration.ok_or("a number of seconds is needed, such as 10 or 0.5")
}

impl LimitFlags {
    pub fn apply(&self, options: &mut Options) {
        options.work_limit = self.work_limit.unwrap_or(0);
        options.evaluation_limit = self.evaluations.unwrap_or(0);
    }

    /// 0 is one on each core. The papers' methods have one memory, so they run alone unless the user asks for more.
    pub fn threads(&self, method: Method) -> usize {
        self.threads.unwrap_or(usize::from(method != Method::Auto))
    }

    /// The time limit. By default it is a millisecond for each processing time, period and
    /// objective. Enumeration ends by itself, and half of it is of little use.
    pub fn time(&self, model: &Model, options: &Options, objectives: usize) -> Option<Duration> {
        let ends =
            self.work_limit.or(self.evaluations).is_some() || options.method == Method::Exact;
        let size = model.problem().times.len() as u64 * (model.periods.max(1) * objectives) as u64;
        self.time_limit.or((!ends).then(|| Duration::from_millis(size.clamp(1_000, 30_000))))
    }
}

/// The part of `limit` that the search may take while its result has that many `rows`. Millions
/// of them need the rest, up to a half.
pub fn search_time(limit: Duration, rows: usize) -> Duration {
    limit - ROW_TIME.mul_f64(rows as f64).saturating_sub(GRACE).min(limit / 2)
}

#[test]
fn only_a_huge_result_shortens_the_search_and_never_by_more_than_half() {
    let milliseconds = |rows| search_time(Duration::from_secs(2), rows).as_millis();
    assert_eq!([0, 1_000_000, 3_000_000, 1 << 30].map(milliseconds), [2000, 2000, 1400, 1000]);
}
