//! An interval in a sorted table. Windows and started operations share it, and with it one sort.

use bytemuck::{Pod, Zeroable};

use crate::problem::OperationId;
use crate::sort::sort_by_key;

/// In a tag, beside the operation: it has not started, so it follows started ones with equal times.
pub(super) const UNSTARTED: u32 = 1 << 31;

/// Times are unsigned here, so that the sum of two cannot overflow.
#[derive(Clone, Copy, PartialEq, PartialOrd, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Span {
    pub group: u32,
    pub from: u32,
    pub to: u32,
    /// What the table makes of it: a window's period, or an operation.
    pub tag: u32,
}

impl Span {
    pub fn operation(&self) -> OperationId {
        OperationId(self.tag & !UNSTARTED)
    }
}

#[inline(never)]
pub(super) fn sort(spans: &mut [Span]) {
    sort_by_key(spans, |span| span);
}
