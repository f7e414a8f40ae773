//! A first-in, first-out queue that holds each operation at most once, for passing a change along arcs.

use crate::arena::Arena;
use crate::problem::OperationId;

/// It is empty between pieces, so none of it is saved.
pub(super) struct OperationQueue<'a> {
    ring: &'a mut [OperationId],
    is_queued: &'a mut [u8],
    head: usize,
    length: usize,
}

impl<'a> OperationQueue<'a> {
    pub fn carve(operations: usize, arena: &mut Arena<'a>) -> Self {
        Self { ring: arena.take(operations), is_queued: arena.take(operations), head: 0, length: 0 }
    }

    #[inline(always)]
    pub fn push(&mut self, operation: OperationId) {
        if core::mem::replace(&mut self.is_queued[operation], 1) == 0 {
            let tail = self.head + self.length;
            self.ring[tail.checked_sub(self.ring.len()).unwrap_or(tail)] = operation;
            self.length += 1;
        }
    }

    #[inline(always)]
    pub fn pop(&mut self) -> Option<OperationId> {
        self.length = self.length.checked_sub(1)?;
        let operation = self.ring[self.head];
        self.head = if self.head + 1 == self.ring.len() { 0 } else { self.head + 1 };
        self.is_queued[operation] = 0;
        Some(operation)
    }
}
