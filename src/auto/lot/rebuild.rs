//! The one move of `auto`: ruin a few chains that compete for the same machines, and rebuild them.

use core::ops::Range;

use super::chain::{Bench, Chain, lack, raise};
use super::path::{Ask, Taste};
use super::ruin::{CHAINS, Ruin};
use crate::arena::Arena;
use crate::harmony::{Note, Rng};
use crate::persist::{Persist, Tape};
use crate::problem::{Cost, Work};
use crate::schedule::Instance;
use crate::schedule::lots::mean;
use crate::schedule::lots::plan::NONE;

/// What the search asks of a move.
pub(crate) struct Mood {
    /// The periods whose lots may change.
    pub focus: Range<usize>,
    /// In 256ths: of a cost, or of a backlog while there is one.
    pub temperature: Cost,
    /// Whether to favour small changes of quantity, and let lots split freely.
    pub is_fine: bool,
}

/// A plan under change. It may be short of some items, and then only the backlog counts.
pub(crate) struct Rebuilder<'a> {
    bench: Bench<'a>,
    /// `[operations][periods + lead]`
    levels: &'a mut [i32],
    /// The sum of the levels below zero.
    pub backlog: i64,
    /// The change in cost since the plan was read.
    pub change: Cost,
    /// The scale of prices and temperatures.
    pub unit_price: Cost,
    /// The mean time of a unit.
    unit_time: Cost,
    /// Whether it could pay to make more than is needed.
    may_gain: bool,
    /// Whether the plan, when it was read, ended with stock: a warm start may make too much.
    has_surplus: bool,
    /// The work after which a move is given up.
    patience: Work,
}

impl Persist for Rebuilder<'_> {
    fn persist(&mut self, tape: &mut Tape) {
        self.bench.board.persist(tape);
        self.levels.persist(tape);
        self.backlog.persist(tape);
        self.change.persist(tape);
        self.has_surplus.persist(tape);
    }
}

impl<'a> Rebuilder<'a> {
    pub fn carve(shop: &Instance, compact: bool, arena: &mut Arena<'a>) -> Self {
        let stride = shop.periods + shop.lead as usize;
        let (depth, columns) = if compact { (6, 12) } else { (12, 32) };
        let (depth, columns) = (shop.longest_job().min(depth), stride.min(columns));
        let rows = (depth + 1) * if compact { 2 } else { CHAINS };
        let bench = Bench::carve(shop, [rows, depth, columns], arena);
        let patience = 8192 + bench.path_work(shop, rows);
        Self {
            bench,
            levels: arena.table(shop.operation_count(), stride),
            backlog: 0,
            change: 0,
            unit_price: 0,
            may_gain: false,
            has_surplus: false,
            unit_time: 1,
            patience,
        }
    }

    pub fn prepare(&mut self, shop: &Instance) {
        for operation in 0..shop.operation_count() {
            self.bench.operation_of[shop.modes(operation)].fill(operation as u32);
        }
        self.unit_price = shop.unit_price();
        self.unit_time = mean(shop.times).max(1);
        self.may_gain = may_gain(shop);
    }

    /// The work of [`read`](Self::read) or [`write`](Self::write).
    pub fn copy_work(&self) -> Work {
        (self.levels.len() + 12 * self.bench.board.slots.len()) as Work
    }

    pub fn read(&mut self, shop: &Instance, notes: &[Note]) {
        self.bench.board.read(shop, notes);
        let stride = shop.periods + shop.lead as usize;
        self.levels.fill(0);
        for cell in 0..shop.capacity.len() {
            let period = cell % shop.periods;
            for (mode, units) in shop.lots_in(notes, cell / shop.periods, period) {
                let operation = self.bench.operation_of[mode] as usize;
                let job = shop.job_of(operation);
                let lag = shop.lag(job, operation);
                raise(&mut self.levels[operation * stride + period + lag..][..1], units as i32);
                if operation > shop.operations(job).start {
                    let used = -units * shop.ratio_of(operation - 1);
                    raise(&mut self.levels[(operation - 1) * stride + period..][..1], used as i32);
                }
            }
        }
        (self.backlog, self.change, self.has_surplus) = (0, 0, false);
        for job in 0..shop.jobs {
            for operation in shop.operations(job) {
                let is_last = operation + 1 == shop.operations(job).end;
                let mut sum = shop.stock_of(operation) as i32;
                for (period, level) in
                    self.levels[operation * stride..][..stride].iter_mut().enumerate()
                {
                    let due = if is_last && period < shop.periods {
                        shop.demand_of(job, period)
                    } else {
                        0
                    };
                    sum = sum.wrapping_add(*level).wrapping_sub(due as i32);
                    *level = sum;
                    self.backlog += lack(sum);
                }
                self.has_surplus |= sum > 0;
            }
        }
    }

    pub fn write(&self, shop: &Instance, notes: &mut [Note]) {
        self.bench.board.write(shop, notes);
    }

    /// The number of slots in use in `periods`, and the mean of their units, at least 1.
    pub fn load_in(&self, shop: &Instance, periods: Range<usize>) -> (usize, i64) {
        let board = &self.bench.board;
        let slots = (0..shop.machines).flat_map(|machine| {
            &board.slots[board.at(machine, periods.start)..board.at(machine, periods.end)]
        });
        let (count, units) = slots.fold((0, 0), |(count, units), slot| {
            (
                count + usize::from(slot.mode != NONE),
                units + i64::from(slot.lots[0]) + i64::from(slot.lots[1]),
            )
        });
        (count, (units / count.max(1) as i64).max(1))
    }

    /// The first period in which some item is short.
    pub fn first_lack(&self, shop: &Instance) -> usize {
        let rows = self.levels.chunks_exact(shop.periods + shop.lead as usize);
        rows.filter_map(|row| row.iter().position(|&level| level < 0)).min().unwrap_or(0)
    }

    /// The most work of one [`attempt`](Self::attempt): its patience, and then one more path.
    pub fn attempt_work(&self, shop: &Instance) -> Work {
        let rows = self.bench.rows.len();
        self.patience + self.bench.path_work(shop, rows) + (3 * rows * self.bench.stride) as Work
    }

    /// Tries one move, and keeps it if it passes Metropolis's test.
    pub fn attempt(&mut self, shop: &Instance, mood: &Mood, rng: &mut Rng) -> Work {
        let is_short = self.backlog > 0;
        let is_open = is_short
            || rng.below(if self.may_gain || self.has_surplus { 2 } else { 64 } + shop.periods / 8)
                == 0;
        let is_blind = is_open && rng.coin();
        (self.bench.change, self.bench.work) = (0, 150);
        let ruin = Ruin::choose(shop, &mut self.bench, &mood.focus, is_blind, rng);
        for chain in &ruin.chains {
            self.bench.load(shop, chain, self.levels, is_open);
            ruin.take_out(shop, &mut self.bench, chain, mood.is_fine, rng);
        }
        let is_whole =
            ruin.chains.iter().all(|chain| self.rebuild(shop, chain, is_open, mood, rng));
        let items = || ruin.chains.iter().flat_map(|chain| chain.items(shop));
        let mut backlog = 0;
        for (item, row) in items().filter(|_| is_whole && is_open) {
            backlog += self.bench.backlog_change(self.levels, item, row);
        }
        // Heat would split lots until every slot is taken, so a slot costs in proportion to it.
        let crowding =
            if mood.is_fine { 0 } else { self.bench.board.taken * (mood.temperature / 384) };
        let worsening = if is_short { backlog } else { self.bench.change + crowding };
        if is_whole && (is_short || backlog == 0) && worsening <= rng.tolerance(mood.temperature) {
            items().for_each(|(item, row)| self.bench.store(self.levels, item, row));
            self.bench.board.keep();
            self.backlog += backlog;
            self.change += self.bench.change;
        } else {
            self.bench.board.undo();
        }
        self.bench.work
    }

    /// Supplies what the chain lacks, last operation first. Returns false if the move is lost.
    fn rebuild(
        &mut self,
        shop: &Instance,
        chain: &Chain,
        is_open: bool,
        mood: &Mood,
        rng: &mut Rng,
    ) -> bool {
        let is_mild = rng.below(5) < if mood.is_fine { 4 } else { 1 };
        let taste = Taste::draw(self.unit_price, self.unit_time, is_mild, rng);
        let (bench, is_short) = (&mut self.bench, self.backlog > 0);
        let is_lavish = is_open && self.may_gain && !is_short;
        for top in chain.operations.clone().rev() {
            let ask = |bench: &mut Bench, column: usize, units: i32, rng: &mut Rng| {
                let ask = Ask { shop, chain, taste: &taste, seed: rng.bits(), top, units };
                bench.work < self.patience && bench.supply(&ask, column)
            };
            let mut from = 0;
            while let Some((column, lack)) = bench.first_lack(chain.row_of(top), from) {
                let units = if rng.below(if mood.is_fine { 8 } else { 32 }) == 0 {
                    1 + rng.below(lack as usize) as i32
                } else {
                    lack
                };
                let by = if rng.below(32) == 0 {
                    column.saturating_sub(rng.between(1, 2))
                } else {
                    column
                };
                let is_supplied = ask(bench, by, units, rng);
                if !is_supplied && !is_short {
                    return false;
                }
                from = column + usize::from(!is_supplied);
            }
            while is_lavish && rng.below(chain.operations.len() + 1) == 0 {
                let (most, width) = (1 << (rng.below(8) * rng.below(4)), bench.window.len());
                let (column, units) = (rng.below(2 * width).min(width - 1), rng.between(1, most));
                ask(bench, column, units as i32, rng);
            }
        }
        is_short || chain.items(shop).all(|(_, row)| bench.first_lack(row, 0).is_none())
    }
}

/// Needless units pay only if they use up opening stock, or save more in idle time than they cost.
fn may_gain(shop: &Instance) -> bool {
    let idle = Cost::from(shop.idle_cost.iter().fold(0, |a, &b| a.max(b)));
    (0..shop.jobs).any(|job| {
        let mut input: Cost = 0;
        shop.operations(job).any(|operation| {
            let net = |mode: usize| shop.unit_cost_of(mode) - idle * Cost::from(shop.times[mode]);
            let unit =
                input.saturating_add(shop.modes(operation).map(net).fold(Cost::MAX, Cost::min));
            input = unit.saturating_mul(shop.ratio_of(operation));
            unit < -shop.holding_of(operation, shop.periods - 1)
                || (shop.stock_of(operation) > 0 && operation + 1 < shop.operations(job).end)
        })
    })
}
