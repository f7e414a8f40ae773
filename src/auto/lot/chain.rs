//! Taking consecutive operations of one job out of a window of periods.
//!
//! The *level* of an item is the stock that may be used: with a lead, a lot arrives a period after
//! it is made. A lot's *echelon* cost is that of holding its units to the end, less that of holding
//! their input. With it the cost of a plan is linear in its lots, and no stock need be added up.

use core::ops::Range;

use bytemuck::{Pod, Zeroable};

use super::board::Board;
use super::path::Step;
use crate::arena::Arena;
use crate::problem::{Cost, Work};
use crate::schedule::Instance;

/// One item in the window. A chain's first row is the input of its first operation.
#[derive(Clone, Copy, Default, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct Row {
    /// The units that may still be made.
    pub owed: i64,
    /// What was taken off the last level, because the periods after the window need it.
    pub reserved: i32,
    /// The first column from which a unit of the next operation finds its input in stock.
    pub ready: u32,
}

/// Operations of one job. Their rows follow the row of their input, which is `base`.
#[derive(Clone, Default)]
pub(crate) struct Chain {
    pub job: usize,
    pub operations: Range<usize>,
    pub base: usize,
}

impl Chain {
    pub fn row_of(&self, operation: usize) -> usize {
        self.base + 1 + operation - self.operations.start
    }

    /// The items whose levels it changes, each with its row.
    pub fn items(&self, shop: &Instance) -> impl Iterator<Item = (usize, usize)> + use<> {
        let has_input = usize::from(self.operations.start > shop.operations(self.job).start);
        (self.operations.start - has_input..self.operations.end).zip(self.base + 1 - has_input..)
    }
}

/// The chains of one move.
pub(crate) struct Bench<'a> {
    pub board: Board<'a>,
    /// `[modes]`
    pub operation_of: &'a mut [u32],
    /// The periods, and with a lead one more after the last, that the columns stand for.
    pub window: Range<usize>,
    /// The length of a row of the plan's levels.
    pub stride: usize,
    /// The most operations of a chain, and the widest window.
    pub depth: usize,
    pub columns: usize,
    pub rows: &'a mut [Row],
    /// `[rows][columns]`
    levels: &'a mut [i32],
    pub echelon: &'a mut [Cost],
    /// `[depth + 1][columns]`: the least price of one more unit by that column.
    pub prices: &'a mut [Cost],
    pub path: &'a mut [Step],
    /// `[modes]`: a bit for each column that is not yet known to be closed to the mode.
    pub open: &'a mut [u32],
    pub largest_lot: i64,
    /// The change in the plan's cost.
    pub change: Cost,
    pub work: Work,
}

impl<'a> Bench<'a> {
    pub fn carve(
        shop: &Instance,
        [rows, depth, columns]: [usize; 3],
        arena: &mut Arena<'a>,
    ) -> Self {
        Self {
            board: Board::carve(shop, 14 * rows + 16, arena),
            operation_of: arena.take(shop.times.len()),
            window: 0..0,
            stride: shop.periods + shop.lead as usize,
            depth,
            columns,
            rows: arena.take(rows),
            levels: arena.table(rows, columns),
            echelon: arena.table(rows, columns),
            prices: arena.table(depth + 1, columns),
            path: arena.take(depth),
            open: arena.take(shop.times.len()),
            largest_lot: shop.largest_lot().unwrap_or(0),
            change: 0,
            work: 0,
        }
    }

    #[inline]
    fn span(&self, row: usize) -> Range<usize> {
        row * self.window.len()..(row + 1) * self.window.len()
    }

    #[inline]
    pub fn levels(&self, row: usize) -> &[i32] {
        &self.levels[self.span(row)]
    }

    /// Copies the chain's part of the plan's `levels`. If `is_open`, the levels after the window
    /// may change, and so may the units that are made in all.
    pub fn load(&mut self, shop: &Instance, chain: &Chain, levels: &[i32], is_open: bool) {
        let (window, stride) = (self.window.clone(), self.stride);
        let ahead = &mut self.prices[..window.len()];
        ahead.fill(0);
        for (item, row) in chain.items(shop) {
            let span = row * window.len()..(row + 1) * window.len();
            let (own, local) = (&levels[item * stride..][..stride], &mut self.levels[span.clone()]);
            let rates = shop.holding.get(item * shop.periods..(item + 1) * shop.periods);
            let rate =
                |period: usize| rates.and_then(|it| it.get(period)).map_or(0, |&it| it.into());
            local.copy_from_slice(&own[window.clone()]);
            let (mut reserved, mut sum) = (own[window.end - 1], 0);
            if is_open {
                reserved = reserved
                    .wrapping_sub(own[window.end - 1..].iter().fold(reserved, |a, &b| a.min(b)));
                sum = (window.end..stride).map(rate).sum::<Cost>();
                self.work += (stride - window.end) as Work;
            }
            local[window.len() - 1] = own[window.end - 1].wrapping_sub(reserved);
            let owed = if is_open { i32::MAX.into() } else { 0 };
            self.rows[row] = Row { owed, reserved, ready: 0 };
            let ratio = shop.ratio_of(item.saturating_sub(1));
            let columns = self.echelon[span].iter_mut().zip(&mut *ahead).zip(window.clone());
            for ((echelon, ahead), period) in columns.rev() {
                sum += rate(period);
                *echelon = sum - ahead.saturating_mul(ratio).min(1 << 59);
                *ahead = sum;
            }
            self.work += 8 + window.len() as Work;
        }
    }

    /// Takes up to `most` units off each of the chain's lots in `periods`.
    pub fn take_out(&mut self, shop: &Instance, chain: &Chain, periods: Range<usize>, most: i32) {
        for operation in chain.operations.clone() {
            let end =
                periods.end.min(self.window.end - shop.lag(chain.job, operation)).min(shop.periods);
            for mode in shop.modes(operation) {
                self.open[mode] = u32::MAX;
                let first = self.board.at(shop.machine_of(mode), 0);
                for period in periods.start.max(self.window.start)..end {
                    let at = first + period;
                    let Some(side) = self.board.side_of(at, mode) else { continue };
                    let units = self.board.slots[at - side].lots[side].min(most);
                    if units > 0 && self.board.has_room(0) {
                        self.board.add(at, side, -units, shop.times[mode]);
                        self.book(shop, chain, mode, period - self.window.start, -units);
                    }
                }
                self.work += 2 + periods.len().min(self.window.len()) as Work;
            }
        }
    }

    /// Enters a change of a lot in the levels and the cost.
    pub fn book(&mut self, shop: &Instance, chain: &Chain, mode: usize, column: usize, units: i32) {
        let operation = self.operation_of[mode] as usize;
        let (row, width) = (chain.row_of(operation), self.window.len());
        let idle = shop.idle_cost_of(shop.machine_of(mode), self.window.start + column);
        let each = shop.unit_cost_of(mode) - idle * Cost::from(shop.times[mode]);
        self.change += Cost::from(units) * (each + self.echelon[row * width + column]);
        self.rows[row].owed -= i64::from(units);
        let arrival = column + shop.lag(chain.job, operation);
        raise(&mut self.levels[row * width..][arrival..width], units);
        if operation > shop.operations(chain.job).start {
            let used = units.wrapping_mul(shop.ratio_of(operation - 1) as i32);
            raise(&mut self.levels[(row - 1) * width..][column..width], used.wrapping_neg());
        }
        self.work += 16 + width as Work / 2;
    }

    /// The operation that `machine` ends `period` set up for.
    pub fn holder(&self, machine: usize, period: usize) -> Option<usize> {
        let mode = self.board.slots[self.board.at(machine, period)].mode;
        self.operation_of.get(mode as usize).map(|&operation| operation as usize)
    }

    /// The first column from `from` on whose level is below zero, and by how much.
    #[inline]
    pub fn first_lack(&self, row: usize, from: usize) -> Option<(usize, i32)> {
        let levels = self.levels(row);
        let column = from + levels[from..].iter().position(|&level| level < 0)?;
        Some((column, levels[column].saturating_neg()))
    }

    /// The row's levels but the last, and the change in the plan's `levels` from the last on.
    fn outcome(&self, levels: &[i32], item: usize, row: usize) -> (&[i32], i32) {
        let (inside, last) = self.levels(row).split_at(self.window.len() - 1);
        let before = levels[item * self.stride + self.window.end - 1];
        (inside, last[0].wrapping_add(self.rows[row].reserved).wrapping_sub(before))
    }

    /// How much the backlog of the plan's `levels` would grow if the row were stored.
    pub fn backlog_change(&mut self, levels: &[i32], item: usize, row: usize) -> i64 {
        let old = &levels[item * self.stride..][self.window.start..self.stride];
        self.work += old.len() as Work;
        let (inside, shift) = self.outcome(levels, item, row);
        let new =
            |column: usize| inside.get(column).copied().unwrap_or(old[column].wrapping_add(shift));
        (0..old.len()).map(|column| lack(new(column)) - lack(old[column])).sum()
    }

    pub fn store(&self, levels: &mut [i32], item: usize, row: usize) {
        let (inside, shift) = self.outcome(levels, item, row);
        let own = &mut levels[item * self.stride..][self.window.start..self.stride];
        own[..inside.len()].copy_from_slice(inside);
        if shift != 0 {
            raise(&mut own[inside.len()..], shift);
        }
    }

    /// The most work of loading, ruining or routing a path through `rows` rows.
    pub fn path_work(&self, shop: &Instance, rows: usize) -> Work {
        let modes = (0..shop.operation_count()).map(|it| shop.modes(it).len()).fold(0, usize::max);
        rows as Work * (modes + 1) as Work * (32 + 12 * self.columns) as Work
    }
}

#[inline]
pub(crate) fn lack(level: i32) -> i64 {
    -i64::from(level.min(0))
}

/// Levels wrap round only in plans with billions of needless units, and the ledger refuses those.
#[inline]
pub(crate) fn raise(levels: &mut [i32], units: i32) {
    levels.iter_mut().for_each(|level| *level = level.wrapping_add(units));
}
