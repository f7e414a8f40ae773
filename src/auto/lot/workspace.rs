//! The stock levels and costs of a move's route segments, within its window of periods.
//!
//! The *level* of an item is the stock that may be used: with a lead, a lot arrives a period after
//! it is made. A lot's *echelon* cost is that of holding its units to the end, less that of holding
//! their input. With it the cost of a plan is linear in its lots, and no stock need be added up.

use core::ops::Range;

use bytemuck::{Pod, Zeroable};

use super::params::{EXTENT_BY_COMPACT, SEGMENTS_BY_COMPACT};
use super::slots::SetupSlots;
use crate::arena::Arena;
use crate::persist::persist;
use crate::problem::{Cost, Ids, JobId, ModeId, OperationId, Work};
use crate::schedule::Instance;

/// One item in the window. A segment's first row is the input of its first operation.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct ItemRow {
    /// The units that may still be made.
    pub allowance: i64,
    /// What was taken off the last level, because the periods after the window need it.
    pub reserved: i32,
    /// The first column from which a unit of the next operation finds its input in stock.
    pub ready: u32,
}

/// A lot on a path.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct PathLot {
    pub mode: ModeId,
    pub column: u32,
    pub at: u32,
    /// Its units for each unit at the path's end.
    pub factor: i32,
}

/// Consecutive operations of one job. Their rows follow the row of their input, which is `base`.
pub(super) struct RouteSegment<'s> {
    pub shop: &'s Instance<'s>,
    pub job: JobId,
    pub operations: Ids<OperationId>,
    pub base: usize,
}

impl RouteSegment<'_> {
    pub fn row_of(&self, operation: OperationId) -> usize {
        self.base + 1 + self.operations.position_of(operation)
    }

    /// The items whose levels it changes, each with its row.
    pub fn items(&self) -> impl Iterator<Item = (OperationId, usize)> + use<> {
        let Range { start, end } = self.operations.indices();
        let has_input = usize::from(self.shop.input_of(self.job, self.operations.at(0)).is_some());
        Ids::new(start - has_input..end).zip(self.base + 1 - has_input..)
    }
}

#[derive(Default)]
pub(super) struct MoveWorkspace<'a> {
    pub setups: SetupSlots<'a>,
    /// The periods, and with a lead one more after the last, that the columns stand for.
    pub window: Range<usize>,
    /// The length of a row of the plan's levels.
    pub stride: usize,
    /// The most operations of a segment, and the widest window.
    pub depth: usize,
    pub columns: usize,
    pub rows: &'a mut [ItemRow],
    /// `[rows][columns]`
    levels: &'a mut [i32],
    pub echelon: &'a mut [Cost],
    /// `[depth + 1][columns]`: the least price of one more unit by that column.
    pub prices: &'a mut [Cost],
    pub path: &'a mut [PathLot],
    /// `[modes]`: a bit for each column that is not yet known to be infeasible for the mode.
    pub candidates: &'a mut [u32],
    pub largest_lot: i64,
    /// The change in the plan's cost.
    pub change: Cost,
    pub work: Work,
}
persist!(struct MoveWorkspace<'_> { setups } skip { window, stride, depth, columns, rows, levels, echelon, prices, path, candidates, largest_lot, change, work });

impl<'a> MoveWorkspace<'a> {
    pub fn carve(shop: &Instance, compact: bool, arena: &mut Arena<'a>) -> Self {
        let stride = shop.periods + shop.lead as usize;
        let (depth, columns) = EXTENT_BY_COMPACT[usize::from(compact)];
        let (depth, columns) = (shop.longest_route().min(depth), stride.min(columns));
        let rows = (depth + 1) * SEGMENTS_BY_COMPACT[usize::from(compact)];
        Self {
            setups: SetupSlots::carve(shop, 14 * rows + 16, arena),
            stride,
            depth,
            columns,
            rows: arena.take(rows),
            levels: arena.table(rows, columns),
            echelon: arena.table(rows, columns),
            prices: arena.table(depth + 1, columns),
            path: arena.take(depth),
            candidates: arena.take(shop.times.len()),
            largest_lot: shop.largest_lot().unwrap_or(0),
            ..Self::default()
        }
    }

    #[inline]
    pub fn levels(&self, row: usize) -> &[i32] {
        &self.levels[row * self.window.len()..(row + 1) * self.window.len()]
    }

    /// Copies the segment's part of the plan's `levels`. If `is_open`, the levels after the window
    /// may change, and so may the units that are made in all.
    pub fn load(&mut self, segment: &RouteSegment, levels: &[i32], is_open: bool) {
        let (shop, window, stride) = (segment.shop, self.window.clone(), self.stride);
        let input_holding = &mut self.prices[..window.len()];
        input_holding.fill(0);
        for (item, row) in segment.items() {
            let (span, at) = (row * window.len()..(row + 1) * window.len(), item.index());
            let (own, local) = (&levels[at * stride..][..stride], &mut self.levels[span.clone()]);
            let rates = shop.holding.get(at * shop.periods..(at + 1) * shop.periods).unwrap_or(&[]);
            let rate = |period: usize| rates.get(period).map_or(0, |&it| it.into());
            local.copy_from_slice(&own[window.clone()]);
            let (last, mut least, mut sum) = (own[window.end - 1], 0, 0);
            if is_open {
                least = own[window.end - 1..].iter().fold(last, |a, &b| a.min(b));
                sum = (window.end..stride).map(rate).sum::<Cost>();
                self.work += (stride - window.end) as Work;
            }
            local[window.len() - 1] = least;
            let allowance = if is_open { i32::MAX.into() } else { 0 };
            self.rows[row] = ItemRow { allowance, reserved: last.wrapping_sub(least), ready: 0 };
            let ratio = shop.ratio_of(OperationId(item.0.saturating_sub(1)));
            let costs = self.echelon[span].iter_mut().zip(&mut *input_holding);
            for ((echelon, input), period) in costs.zip(window.clone()).rev() {
                sum += rate(period);
                (*echelon, *input) = (sum - input.saturating_mul(ratio).min(1 << 59), sum);
            }
            self.work += 8 + window.len() as Work;
        }
    }

    /// Takes up to `most` units off each of the segment's lots in `periods`.
    pub fn remove_lots(&mut self, segment: &RouteSegment, periods: Range<usize>, most: i32) {
        let shop = segment.shop;
        for operation in segment.operations.clone() {
            let end = periods.end.min(self.window.end - shop.lead_time(segment.job, operation));
            for mode in shop.modes_of(operation) {
                self.candidates[mode] = u32::MAX;
                let first = self.setups.at(shop.machine(mode), 0);
                for period in periods.start.max(self.window.start)..end.min(shop.periods) {
                    let (side, units) = self.setups.lot(first + period, mode).unwrap_or((0, 0));
                    let units = units.min(most);
                    if units > 0 && self.setups.can_log(0) {
                        self.setups.add(first + period, side, -units, shop.times[mode]);
                        self.record(segment, mode, period - self.window.start, -units);
                    }
                }
                self.work += 2 + periods.len().min(self.window.len()) as Work;
            }
        }
    }

    /// Records a change of a lot in the levels and the cost.
    pub fn record(&mut self, segment: &RouteSegment, mode: ModeId, column: usize, units: i32) {
        let (shop, operation) = (segment.shop, self.setups.operation_of[mode]);
        let (row, width) = (segment.row_of(operation), self.window.len());
        let idle = shop.idle_cost_of(shop.machine(mode), self.window.start + column);
        let each = shop.unit_cost_of(mode) - idle * Cost::from(shop.times[mode]);
        self.change += Cost::from(units) * (each + self.echelon[row * width + column]);
        self.rows[row].allowance -= i64::from(units);
        let arrival = column + shop.lead_time(segment.job, operation);
        raise(&mut self.levels[row * width..][arrival..width], units);
        if let Some(input) = shop.input_of(segment.job, operation) {
            let used = units.wrapping_mul(shop.ratio_of(input) as i32);
            raise(&mut self.levels[(row - 1) * width..][column..width], used.wrapping_neg());
        }
        self.work += 16 + width as Work / 2;
    }

    /// The first column from `from` on whose level is below zero, and by how much.
    #[inline]
    pub fn first_deficit(&self, row: usize, from: usize) -> Option<(usize, i32)> {
        let levels = self.levels(row);
        let column = from + levels[from..].iter().position(|&level| level < 0)?;
        Some((column, levels[column].saturating_neg()))
    }

    /// The row's levels but the last, and the change in the plan's `levels` from the last on.
    fn new_levels(&self, levels: &[i32], item: OperationId, row: usize) -> (&[i32], i32) {
        let (inside, last) = self.levels(row).split_at(self.window.len() - 1);
        let before = levels[item.index() * self.stride + self.window.end - 1];
        (inside, last[0].wrapping_add(self.rows[row].reserved).wrapping_sub(before))
    }

    /// How much the backlog of the plan's `levels` would grow if the row were stored.
    pub fn backlog_change(&mut self, levels: &[i32], item: OperationId, row: usize) -> i64 {
        let old = &levels[item.index() * self.stride..][self.window.start..self.stride];
        self.work += old.len() as Work;
        let (inside, shift) = self.new_levels(levels, item, row);
        let new = |at: usize| inside.get(at).copied().unwrap_or(old[at].wrapping_add(shift));
        (0..old.len()).map(|column| deficit(new(column)) - deficit(old[column])).sum()
    }

    pub fn store(&self, levels: &mut [i32], item: OperationId, row: usize) {
        let (inside, shift) = self.new_levels(levels, item, row);
        let own = &mut levels[item.index() * self.stride..][self.window.start..self.stride];
        own[..inside.len()].copy_from_slice(inside);
        if shift != 0 {
            raise(&mut own[inside.len()..], shift);
        }
    }

    /// The most work of loading, emptying or routing a path through every row.
    pub fn path_work(&self, shop: &Instance) -> Work {
        let modes = shop.operation_ids().map(|it| shop.modes_of(it).len()).fold(0, usize::max);
        self.rows.len() as Work * (modes + 1) as Work * (32 + 12 * self.columns) as Work
    }
}

#[inline]
pub(super) fn deficit(level: i32) -> i64 {
    -i64::from(level.min(0))
}

/// Levels wrap round only in plans with billions of surplus units, and the evaluator refuses those.
#[inline]
pub(super) fn raise(levels: &mut [i32], units: i32) {
    levels.iter_mut().for_each(|level| *level = level.wrapping_add(units));
}
