//! The jobs that some node has yet to place, packed into lanes.
//!
//! A job that every node of a level has placed gives its slot to the last one, so the lanes stay full.

use crate::arena::{Arena, LINE};
use crate::auto::flow::params::FREED_SLOTS;
use crate::auto::flow::times::TimeMatrix;
use crate::harmony::Note;
use crate::persist::persist;
use crate::problem::JobId;

/// Turns ticks into the units of the lanes, in which the longest job fills 16 bits.
#[derive(Clone, Copy, Default)]
pub(super) struct LaneScale {
    up: u32,
    down: u32,
}

impl LaneScale {
    /// Saturates.
    #[inline]
    pub fn lane(self, ticks: u32) -> u32 {
        ((ticks >> self.down).min(0xffff) << self.up).min(0xffff)
    }

    /// `weighted` is ticks times a weight in 65,536ths.
    #[cfg_attr(not(small), inline(always))]
    pub fn weighted(self, weighted: u64) -> i64 {
        (weighted >> (16 + self.down - self.up)) as i64
    }
}

#[derive(Default)]
pub(super) struct JobSlots<'a> {
    /// For each block of 32 slots: a row for each machine's scaled times, then a row of prices for each side.
    table: &'a mut [u16],
    rows: usize,
    pub scale: LaneScale,
    pub jobs: &'a mut [JobId],
    slot_of: &'a mut [Note],
    pub open: usize,
    /// The slots that are open in some node of this level.
    in_use: &'a mut [u32],
    /// The slots that the last ones moved into after the parents' level, in order.
    moved: [u32; FREED_SLOTS],
    moves: usize,
}
persist!(struct JobSlots<'_> { table, jobs, slot_of, open, in_use, moved, moves } skip { rows, scale });

impl<'a> JobSlots<'a> {
    pub fn carve(times: TimeMatrix, batch: usize, arena: &mut Arena<'a>) -> Self {
        let (blocks, rows) = (times.jobs.div_ceil(32), times.machines + 2);
        arena.align(if batch == 1 { 1 } else { LINE });
        Self {
            table: arena.table(blocks * 32, rows),
            jobs: arena.take(times.jobs),
            slot_of: arena.take(times.jobs),
            in_use: arena.take(blocks),
            rows,
            ..Self::default()
        }
    }

    pub fn prepare(&mut self, times: TimeMatrix) {
        let bits = times.longest_total().ilog2() + 1;
        self.scale = LaneScale { up: 16u32.saturating_sub(bits), down: bits.saturating_sub(16) };
    }

    /// Whether the lanes hold the times without rounding.
    pub fn are_exact(&self) -> bool {
        self.scale.down == 0
    }

    pub fn fill(
        &mut self,
        times: TimeMatrix,
        jobs: &[Note],
        prices: impl Fn(JobId, LaneScale) -> [u32; 2],
    ) {
        (self.open, self.moves) = (jobs.len(), 0);
        self.in_use.fill(0);
        for (slot, &job) in jobs.iter().enumerate() {
            let (job, scale) = (JobId(job), self.scale);
            (self.jobs[slot], self.slot_of[job]) = (job, slot as Note);
            let scaled = times.row(job).iter().map(|&time| scale.lane(time as u32));
            for (row, value) in scaled.chain(prices(job, scale)).enumerate() {
                self.table[self.cell(slot, row)] = value as u16;
            }
        }
    }

    #[inline]
    fn cell(&self, slot: usize, row: usize) -> usize {
        (slot / 32 * self.rows + row) * 32 + slot % 32
    }

    #[cfg_attr(not(small), inline(always))]
    pub fn blocks(&self) -> usize {
        self.open.div_ceil(32)
    }

    #[cfg_attr(not(small), inline(always))]
    pub fn block(&self, block: usize) -> &[u16] {
        &self.table[block * self.rows * 32..][..self.rows * 32]
    }

    /// Records the slots that a node of this level has open.
    #[cfg_attr(not(small), inline(always))]
    pub fn mark_open(&mut self, open: &[u32]) {
        self.in_use.iter_mut().zip(open).for_each(|(in_use, open)| *in_use |= open);
    }

    /// Ends a level, and frees slots that none of its nodes has open.
    pub fn free_unused(&mut self) {
        self.moves = 0;
        while self.moves < FREED_SLOTS {
            let Some(block) = self.in_use.iter().position(|&bits| bits != u32::MAX) else { break };
            let slot = 32 * block + self.in_use[block].trailing_ones() as usize;
            if slot >= self.open {
                break;
            }
            self.open -= 1;
            move_bit(self.in_use, self.open, slot);
            for row in 0..self.rows {
                self.table[self.cell(slot, row)] = self.table[self.cell(self.open, row)];
            }
            self.jobs[slot] = self.jobs[self.open];
            self.slot_of[self.jobs[slot]] = slot as Note;
            self.moved[self.moves] = slot as u32;
            self.moves += 1;
        }
        self.in_use.fill(0);
    }

    /// Brings a parent's `open` slots up to date, closes that of `job`, and returns its price.
    #[cfg_attr(not(small), inline(always))]
    pub fn close(&self, open: &mut [u32], job: JobId, backward: bool) -> u32 {
        for (done, &slot) in self.moved[..self.moves].iter().enumerate() {
            move_bit(open, self.open + self.moves - 1 - done, slot as usize);
        }
        let slot = usize::from(self.slot_of[job]);
        open[slot / 32] &= !(1 << (slot % 32));
        self.table[self.cell(slot, self.rows - 2 + usize::from(backward))].into()
    }
}

/// Moves a bit onto one that is clear.
#[inline]
fn move_bit(bits: &mut [u32], from: usize, to: usize) {
    let bit = bits[from / 32] >> (from % 32) & 1;
    bits[from / 32] &= !(1 << (from % 32));
    bits[to / 32] |= bit << (to % 32);
}
