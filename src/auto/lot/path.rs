//! Putting a chain's lots back along paths.
//!
//! A path is the cheapest way to bring one more unit through the operations to a period that lacks
//! it. As many units follow as fit, so consecutive operations come to run at matching rates, and
//! share a period's capacity when they share a machine.

use bytemuck::{Pod, Zeroable};

use super::chain::{Bench, Chain};
use crate::harmony::Rng;
use crate::problem::{Cost, Work};
use crate::schedule::Instance;

/// The price of what cannot be had. Sums of a few do not overflow.
const NEVER: Cost = 1 << 60;

/// A lot on a path.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct Step {
    mode: u32,
    column: u32,
    at: u32,
    /// Its units for each unit at the path's end.
    factor: i32,
}

/// What steers a path beside its true cost, for each unit. It stands in for the needs of other jobs.
pub(crate) struct Taste {
    /// For taking one more slot.
    slot: Cost,
    /// For a period that has no room at all; less, the more of the units fit.
    squeeze: Cost,
    /// The most that is added at random to a mode.
    noise: Cost,
    /// For each tick, in 256ths.
    tick: Cost,
}

impl Taste {
    /// A random taste. A mild one lets true cost decide.
    pub fn draw(unit_price: Cost, unit_time: Cost, is_mild: bool, rng: &mut Rng) -> Self {
        let scale = if is_mild { rng.between(6, 9) } else { 5 };
        let mut draw = |times: usize| (unit_price * rng.below(32 * times) as Cost) >> scale;
        let tick = ((draw(2) << 8) / unit_time).min(1 << 30);
        Self { slot: draw(3), squeeze: draw(3), noise: draw(1), tick }
    }
}

impl Bench<'_> {
    /// Makes some of the units asked for arrive by `column`. Returns whether any do.
    pub fn supply(&mut self, ask: &Ask, column: usize) -> bool {
        self.price(ask, column);
        let (length, most) = self.trace(ask, column);
        self.widen(ask.shop, ask.chain, length, most - 1);
        length > 0
    }

    /// Prices one more unit of each item below the top, as if a path could not get in its own way.
    fn price(&mut self, ask: &Ask, last: usize) {
        let (shop, chain, width) = (ask.shop, ask.chain, self.window.len());
        let (first, is_raw) =
            (chain.operations.start, chain.operations.start == shop.operations(chain.job).start);
        self.rows[chain.base].ready = 0;
        for (item, row) in chain.items(shop).take(ask.top - first + usize::from(!is_raw)) {
            let lacks = |&level: &i32| i64::from(level) < shop.ratio_of(item);
            self.rows[row].ready =
                self.levels(row).iter().rposition(lacks).map_or(0, |at| at as u32 + 1);
        }
        let mut earliest = self.rows[chain.base].ready as usize;
        self.prices[..earliest].fill(NEVER);
        self.prices[earliest..width].fill(0);
        for operation in first..ask.top {
            let (row, lag) = (chain.row_of(operation), shop.lead as usize);
            let (ready, at) = (self.rows[row].ready as usize, (row - chain.base) * width);
            self.prices[at..at + ready].fill(NEVER);
            self.prices[at + ready..at + width].fill(0);
            let end = ready.min(last + 1).saturating_sub(lag).min(shop.periods - self.window.start);
            for mode in shop.modes(operation).filter(|_| self.rows[row].owed > 0) {
                let quote = Quote::new(ask, mode, self);
                let mut columns = self.open[mode] & below(end) & !below(earliest);
                self.work += 10 + 4 * Work::from(columns.count_ones());
                while columns != 0 {
                    let column = columns.trailing_zeros() as usize;
                    columns &= columns - 1;
                    let price = self.quote(&quote, column, |_, _| true);
                    self.open[mode] &= !(u32::from(price == NEVER) << column);
                    let least = &mut self.prices[at + column + lag];
                    *least = price.min(*least);
                }
            }
            let (mut least, ratio) = (NEVER, shop.ratio_of(operation));
            earliest = ready;
            for (column, price) in self.prices[at..at + ready].iter_mut().enumerate() {
                least = least.min(*price);
                if least < NEVER {
                    earliest = earliest.min(column);
                    *price = least.saturating_mul(ratio).clamp(-NEVER, NEVER - 1);
                }
            }
            self.work += 8 + width as Work;
        }
    }

    /// The price of a unit made in `column`, with its input.
    #[cfg_attr(not(small), inline(always))]
    fn quote(&self, quote: &Quote, column: usize, allows: impl Fn(usize, usize) -> bool) -> Cost {
        let at = quote.first_slot + column;
        let (free, input) =
            (Cost::from(self.board.slots[at].free), self.prices[quote.inputs + column]);
        if free < quote.time {
            return NEVER;
        }
        let Some(way) = self.board.way(at, quote.mode, allows) else { return NEVER };

        let squeeze = ((quote.load - free).max(0) * quote.squeeze) >> 8;
        let slot = if way.is_new { quote.slot } else { 0 };

        input + self.plain_price(quote, column) + squeeze + slot
    }

    /// The part of a price that does not depend on other lots.
    #[cfg_attr(not(small), inline(always))]
    fn plain_price(&self, quote: &Quote, column: usize) -> Cost {
        let idle = quote.idle.get(column).map_or(0, |&idle| Cost::from(idle));
        self.echelon[quote.echelon + column] + quote.base - idle * quote.time
    }

    /// Places one unit along the cheapest path that is really open. Where the input does not fit in
    /// one lot, the path stops short and leaves a lack. Returns its length, and the units it could take.
    fn trace(&mut self, ask: &Ask, mut last: usize) -> (usize, i64) {
        let (shop, chain) = (ask.shop, ask.chain);
        let (mut length, mut factor, mut most) = (0, 1, i64::from(ask.units));
        for operation in (chain.operations.start..=ask.top).rev() {
            let row = chain.row_of(operation);
            let end = (last + 1)
                .saturating_sub(shop.lag(chain.job, operation))
                .min(shop.periods - self.window.start);
            let board = &self.board;
            let allows =
                |mode: usize, at| board.is_alone(shop, self.operation_of[mode] as usize, mode, at);
            let (mut least, mut best) = (NEVER, (0, 0));
            for mode in shop.modes(operation) {
                let quote = Quote::new(ask, mode, self);
                let mut columns = self.open[mode] & below(end);
                while columns != 0 {
                    let column = columns.ilog2() as usize;
                    columns ^= 1 << column;
                    let input = self.prices[quote.inputs + column];
                    if input == NEVER {
                        break;
                    }
                    self.work += 2;
                    if input + self.plain_price(&quote, column) >= least {
                        continue;
                    }
                    let price = self.quote(&quote, column, |_, _| true);
                    if price < least && board.way(quote.first_slot + column, mode, allows).is_some()
                    {
                        (least, best) = (price, (mode, column));
                    }
                    self.open[mode] &= !(u32::from(price == NEVER) << column);
                    self.work += 6;
                }
                self.work += 16;
            }
            let (mode, column) = best;
            let at = board.at(shop.machine_of(mode), self.window.start + column);
            let fits = least < NEVER
                && factor <= self.room(shop, mode, at).min(self.rows[row].owed)
                && board.has_room(length + 1);
            let Some(way) = fits.then(|| board.way(at, mode, allows)).flatten() else {
                return (length, if factor > 1 { most } else { 1 });
            };
            most = most.min(self.rows[row].owed / factor);
            let side = self.board.open(at, mode, way);
            self.board.add(at, side, factor as i32, shop.times[mode]);
            self.path[length] = Step {
                mode: mode as u32,
                column: column as u32,
                at: at as u32,
                factor: factor as i32,
            };
            (length, last) = (length + 1, column);
            if operation == shop.operations(chain.job).start {
                break;
            }
            factor *= shop.ratio_of(operation - 1);
            if column >= self.rows[row - 1].ready as usize || factor > 1 {
                let spare = self.levels(row - 1)[column..].iter().fold(i32::MAX, |a, &b| a.min(b));
                if spare <= 0 {
                    continue;
                }
                return (length, most.min(i64::from(spare) / factor).max(1));
            }
        }
        (length, most)
    }

    /// The units that the lot of `mode` in the period of `at` may grow by.
    #[inline]
    fn room(&self, shop: &Instance, mode: usize, at: usize) -> i64 {
        self.board.slots[at].free.checked_div(shop.times[mode]).map_or_else(
            || {
                let lot =
                    self.board.side_of(at, mode).map(|side| self.board.slots[at - side].lots[side]);
                self.largest_lot - i64::from(lot.unwrap_or(0))
            },
            i64::from,
        )
    }

    /// Sends up to `more` further units along the path, and books them all.
    fn widen(&mut self, shop: &Instance, chain: &Chain, length: usize, mut more: i64) {
        let path = &self.path[..length];
        for step in path {
            let load =
                |step: &Step| i64::from(step.factor) * i64::from(shop.times[step.mode as usize]);
            let load: i64 = path.iter().filter(|other| other.at == step.at).map(load).sum();
            let free = self.board.slots[step.at as usize].free;
            if shop.times[step.mode as usize] == 0 {
                more = more.min(
                    self.room(shop, step.mode as usize, step.at as usize) / i64::from(step.factor),
                );
            } else if more * load > free.into() {
                more = i64::from(free) / load;
            }
        }
        for index in 0..length {
            let Step { mode, column, at, factor } = self.path[index];
            let (mode, at) = (mode as usize, at as usize);
            if let Some(side) = self.board.side_of(at, mode) {
                self.board.add(at, side, more as i32 * factor, shop.times[mode]);
            }
            self.book(shop, chain, mode, column as usize, (more as i32 + 1) * factor);
        }
    }
}

/// What a path is for.
pub(crate) struct Ask<'q> {
    pub shop: &'q Instance<'q>,
    pub chain: &'q Chain,
    pub taste: &'q Taste,
    /// For the noise.
    pub seed: u32,
    /// The operation whose units are wanted.
    pub top: usize,
    pub units: i32,
}

/// What is the same in every period's price of a mode.
struct Quote<'q> {
    mode: usize,
    time: Cost,
    base: Cost,
    slot: Cost,
    /// The time that all the units asked for would take, and the price of each tick that is lacking, in 256ths.
    load: Cost,
    squeeze: Cost,
    idle: &'q [i32],
    first_slot: usize,
    inputs: usize,
    echelon: usize,
}

impl<'q> Quote<'q> {
    #[cfg_attr(not(small), inline(always))]
    fn new(ask: &Ask<'q>, mode: usize, bench: &Bench) -> Self {
        let (shop, taste, window) = (ask.shop, ask.taste, &bench.window);
        let (machine, time) = (shop.mode_machine[mode] as usize, Cost::from(shop.times[mode]));
        let row = ask.chain.row_of(bench.operation_of[mode] as usize);
        let draw = (ask.seed ^ mode as u32).wrapping_mul(0x9e37_79b9);
        let draw = (draw ^ draw >> 15).wrapping_mul(0x85eb_ca6b) >> 24;
        let load = time * Cost::from(ask.units);
        Self {
            mode,
            time,
            base: shop.unit_cost_of(mode)
                + ((taste.noise * Cost::from(draw)) >> 8)
                + ((time * taste.tick) >> 8),
            slot: taste.slot,
            load,
            squeeze: (taste.squeeze << 8) >> (load | 1).ilog2(),
            idle: shop.idle_cost.get(machine * shop.periods + window.start..).unwrap_or(&[]),
            first_slot: bench.board.at(machine, window.start),
            inputs: (row - ask.chain.base - 1) * window.len(),
            echelon: row * window.len(),
        }
    }
}

/// A bit for each column before `end`.
#[inline]
fn below(end: usize) -> u32 {
    ((1u64 << end) - 1) as u32
}
