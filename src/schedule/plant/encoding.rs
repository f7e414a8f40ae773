//! How a plant's schedule is written as notes: an entry for each operation that has not started.
//!
//! Entries come in the order in which the operations start, or in a flow or no-wait shop job by job.
//! Checkpoints store them, so their layout never changes: the operation, its mode's place among its
//! modes, the beginning of its setup and its start, each but the mode as a low and a high note.

use crate::harmony::Note;
use crate::problem::{OperationId, Time};

pub(crate) const ENTRY_NOTES: usize = 7;

#[derive(Clone, Copy)]
pub(crate) struct TimedEntry {
    pub operation: OperationId,
    pub mode: Note,
    pub setup_start: Time,
    pub start: Time,
}

impl TimedEntry {
    #[inline]
    pub fn read(notes: &[Note; ENTRY_NOTES]) -> Self {
        let wide = |at: usize| u32::from(notes[at]) | u32::from(notes[at + 1]) << 16;
        let [setup_start, start] = [3, 5].map(|at| wide(at) as Time);
        Self { operation: OperationId(wide(0)), mode: notes[2], setup_start, start }
    }

    #[inline]
    pub fn notes(self) -> [Note; ENTRY_NOTES] {
        let wide = [self.operation.0, self.setup_start as u32, self.start as u32];
        let [[a, b], [c, d], [e, f]] = wide.map(|number| [number as Note, (number >> 16) as Note]);
        [a, b, self.mode, c, d, e, f]
    }
}

pub(crate) fn entries(notes: &[Note]) -> impl DoubleEndedIterator<Item = TimedEntry> + Clone {
    notes.as_chunks().0.iter().map(TimedEntry::read)
}
