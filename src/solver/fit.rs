//! The best options whose workspace fits a limit.
//!
//! What costs a search least is given up first: the width of a flow shop's beam, then members of the memory,
//! then the tables and helpers that `compact` goes without, and at last its batches. What the host has set stays.

use crate::error::{Error, Result};
use crate::options::{
    BATCH, BEAM_WIDTH, LEAN, MEMORY_SIZE, Method, Options, Setting, SettingValue, WIDEST_BEAM,
};
use crate::problem::Kind;
use crate::simd::WIDEST;

/// Whether it is compact, a setting to go with that, and whether beams are tried, widest first.
type Economy = (bool, Option<(Setting, u32)>, bool);

/// In falling order.
const ECONOMIES: &[Economy] = &[
    (false, None, true),
    (false, Some((MEMORY_SIZE, 8)), true),
    (false, Some((MEMORY_SIZE, 4)), true),
    (true, Some((BATCH, WIDEST as u32)), true),
    (true, Some((BATCH, WIDEST as u32)), false),
    (true, None, true),
    (true, None, false),
    (true, Some((MEMORY_SIZE, 2)), false),
];
/// Where those begin that can be smaller than `compact` itself.
const BELOW_COMPACT: usize = ECONOMIES.len() - 1;
/// A beam narrower than this is not worth keeping a larger search for.
const NARROWEST_BEAM: u32 = 16;

/// Changes `options` until `size_of` them is within their limit.
#[inline(never)]
pub(super) fn fit(
    kind: Kind,
    options: &mut Options,
    size_of: &dyn Fn(Options) -> Result<usize>,
) -> Result {
    let (given, limit) = (options.clone(), options.workspace_limit);
    let mut least = size_of(given.clone())?;
    if least <= limit {
        return Ok(());
    }
    // The published methods' settings are their papers'.
    let is_auto = given.method == Method::Auto;
    let first = if given.is_compact() { BELOW_COMPACT } else { 0 };
    for (compact, setting, tries_beams) in &ECONOMIES[first..] {
        let has_beam = !LEAN && *tries_beams && is_auto && kind == Kind::FlowShop;
        let mut width = if has_beam { WIDEST_BEAM } else { 0 };
        loop {
            *options = Options { compact: *compact, ..given.clone() };
            let beam = has_beam.then_some((BEAM_WIDTH, width));
            for (setting, value) in setting.iter().filter(|_| is_auto).chain(&beam) {
                options.store(SettingValue {
                    key: setting.key(),
                    value: given.get_or(setting, *value),
                })?;
            }
            least = least.min(size_of(options.clone())?);
            if least <= limit {
                return Ok(());
            }
            width = width * 3 / 4;
            if width < NARROWEST_BEAM {
                break;
            }
        }
    }
    let error =
        Error::options("workspace_limit", "is {value}, but the smallest search needs {limit}");
    Err(error.with_numbers(limit as i64, least as i64))
}
