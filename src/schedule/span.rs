//! An interval in a sorted table. Windows and facts share it, and with it one sort.

use bytemuck::{Pod, Zeroable};

use crate::sort::sort_by_key;

/// Times are unsigned here, so that the sum of two cannot overflow.
#[derive(Clone, Copy, PartialEq, PartialOrd, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct Span {
    pub group: u32,
    pub from: u32,
    pub to: u32,
    /// What the table makes of it: a window's period, or a fact's operation.
    pub tag: u32,
}

#[inline(never)]
pub(crate) fn sort(spans: &mut [Span]) {
    sort_by_key(spans, |span| span);
}
