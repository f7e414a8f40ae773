//! A point of a front, and which one a full archive drops.

use bytemuck::{Pod, Zeroable};

use crate::harmony::Values;
use crate::persist::persist;
use crate::problem::limits::MAX_OBJECTIVES;
use crate::problem::{Cost, Work};

/// With three or more objectives a point is compared with this many on each side in sorted order,
/// which keeps the work linear.
const NEIGHBOURS: usize = 16;

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct FrontPoint {
    pub values: Values,
    /// The chain of slots that hold its solutions, and their number.
    pub first: u32,
    pub last: u32,
    pub count: u32,
    pub mark: u32,
}
persist!(struct FrontPoint { values, first, last, count, mark });

pub(super) fn extent(points: &[FrontPoint]) -> (Values, Values) {
    let first = points.first().map_or_else(Values::default, |point| point.values);
    let (mut least, mut most) = (first, first);
    for point in points {
        for k in 0..MAX_OBJECTIVES {
            least[k] = least[k].min(point.values[k]);
            most[k] = most[k].max(point.values[k]);
        }
    }
    (least, most)
}

pub(super) fn work(points: usize, objectives: usize) -> Work {
    (points * if objectives == 2 { 2 } else { 4 * NEIGHBOURS }) as Work
}

/// The point that adds least, among those that are not the best in some objective. `points` are
/// sorted, mutually non-dominated, and more than the objectives.
///
/// With two objectives that is the least hypervolume of its own. With more, it is the point that
/// a neighbour comes closest to covering, as a share of each objective's range.
pub(super) fn least_useful(points: &[FrontPoint], objectives: usize) -> usize {
    let (least, most) = extent(points);
    let ends: [_; MAX_OBJECTIVES] =
        core::array::from_fn(|k| points.iter().position(|point| point.values[k] == least[k]));
    // Differences are shifted into 31 bits, so that products of two fit.
    let shift: [u32; MAX_OBJECTIVES] =
        core::array::from_fn(|k| 33u32.saturating_sub((most[k] - least[k]).leading_zeros()));
    let scale: Values = core::array::from_fn(|k| {
        Cost::from(i32::MAX / ((most[k] - least[k]) >> shift[k]).max(1) as i32)
    });
    let lead = |of: usize, over: usize, k: usize| {
        (points[over].values[k] - points[of].values[k]) >> shift[k]
    };
    let gain = |at: usize| {
        if objectives == 2 {
            return lead(at, at + 1, 0) * lead(at, at - 1, 1);
        }
        let others = at.saturating_sub(NEIGHBOURS)..points.len().min(at + NEIGHBOURS + 1);
        let margin =
            |other| (0..objectives).fold(0, |most, k| most.max(lead(at, other, k) * scale[k]));
        others.filter(|&other| other != at).map(margin).fold(Cost::MAX, Cost::min)
    };
    let inner = (0..points.len()).filter(|&at| !ends[..objectives].contains(&Some(at)));
    inner.min_by_key(|&at| gain(at)).unwrap_or(0)
}
