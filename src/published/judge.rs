//! How `mhso` and `edhs` value and compare sequences: on the general path, so under every rule.

use crate::harmony::{Note, Values, dominates};
use crate::problem::limits::{MAX_COST, MAX_OBJECTIVES};
use crate::schedule::Feature;
use crate::search::Context;

/// The values of a sequence that is no schedule.
pub(crate) const INFEASIBLE: Values = [MAX_COST; MAX_OBJECTIVES];

/// Makes `sequence` agree with what has begun, and values it.
pub(crate) fn value(cx: &mut Context, sequence: &mut [Note]) -> Values {
    if cx.shop.has(Feature::Started) {
        cx.shop.put_begun_first(sequence);
    }
    cx.evaluate(sequence).unwrap_or(INFEASIBLE)
}

/// Values `sequence`, and offers it to the archive.
pub(crate) fn judge(cx: &mut Context, sequence: &mut [Note]) -> Values {
    let values = value(cx, sequence);
    if values != INFEASIBLE {
        cx.offer(values, sequence);
    }
    values
}

/// Whether `a` dominates `b`, or comes before it where the objectives are in strict order.
pub(crate) fn prefers(cx: &Context, a: &Values, b: &Values) -> bool {
    if cx.archive.is_lexicographic() { a < b } else { dominates(a, b) }
}
