//! Proofs by counting that some demand cannot be met.

use bytemuck::{Pod, Zeroable};

use crate::arena::Arena;
use crate::problem::{JobId, OperationId, Shortage, Work};
use crate::schedule::Instance;

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct ItemBalance {
    /// The units that the demand so far calls for.
    needed: i64,
    /// The units that could have been made in time, if the machines did nothing else.
    possible: i64,
}

/// Cumulative capacity, less cumulative requirements. Each array is scratch.
pub(crate) struct ShortageProof<'a> {
    items: &'a mut [ItemBalance],
    /// `[jobs]`
    demand: &'a mut [i64],
    /// `[machines]`: capacity, less the work that no other machine can do.
    dedicated: &'a mut [i64],
    /// The capacity of all machines, less all work at its fastest.
    time: i64,
    /// Setup states, less one for each operation that must run.
    states: i64,
}

impl<'a> ShortageProof<'a> {
    pub fn carve(shop: &Instance, arena: &mut Arena<'a>) -> Self {
        Self {
            items: arena.take(shop.operation_count()),
            demand: arena.take(shop.jobs),
            dedicated: arena.take(shop.machines),
            time: 0,
            states: 0,
        }
    }

    pub fn work(shop: &Instance) -> Work {
        (3 * shop.times.len() + shop.machines) as Work * shop.periods as Work
    }

    /// The first demand that exceeds what is left for it. It can be called once.
    pub fn first_shortage(&mut self, shop: &Instance) -> Option<Shortage> {
        for period in 0..shop.periods {
            for (machine, dedicated) in shop.machine_ids().zip(&mut *self.dedicated) {
                *dedicated += shop.capacity_of(machine, period);
                self.time += shop.capacity_of(machine, period);
                self.states += 1;
            }
            for job in shop.job_ids() {
                for (distance, operation) in shop.operations_of(job).rev().enumerate() {
                    let last = period.checked_sub(distance * shop.lead as usize);
                    let output = last.map_or(0, |it| most_output(shop, operation, it));
                    self.items[operation].possible += output;
                }
                let quantity = self.take_demand(shop, job, shop.demand_of(job, period));
                if quantity > 0 {
                    return Some(Shortage { job: job.0.into(), period: period as u32, quantity });
                }
            }
        }
        None
    }

    /// Returns how many of `units` cannot be supplied.
    fn take_demand(&mut self, shop: &Instance, job: JobId, units: i64) -> i64 {
        if units == 0 {
            return 0;
        }
        self.demand[job] += units;
        let (mut missing, mut factor, mut time_each) = (0, 1, 0i64);
        // Each excess is divided by no less than one more unit of demand adds to it.
        let mut count_excess = |excess: i64, each: i64| {
            missing = missing.max((excess.max(0) as u64).div_ceil(each.max(1) as u64) as i64);
        };
        for (operation, needed) in shop.net_needs(job, self.demand[job]) {
            factor *= shop.usage_of(job, operation);
            let (item, modes) = (&mut self.items[operation], shop.modes_of(operation));
            let fastest = shop.times[modes.indices()].iter().fold(i32::MAX, |a, &b| a.min(b));
            let time = (needed - item.needed) * i64::from(fastest);
            self.states -= i64::from(item.needed == 0 && needed > 0);
            self.time = self.time.saturating_sub(time);
            time_each = time_each.saturating_add(factor * i64::from(fastest));
            item.needed = needed;
            count_excess(needed - item.possible, factor);
            if modes.len() == 1 {
                let dedicated = &mut self.dedicated[shop.machine(modes.at(0))];
                *dedicated = dedicated.saturating_sub(time);
                count_excess(dedicated.saturating_neg(), time_each);
            }
        }
        count_excess(self.time.saturating_neg(), time_each);
        count_excess((self.states < 0).into(), 1);
        missing.min(units)
    }
}

/// The most units of `operation` in `period`: on one machine that ends the period set up for it,
/// and one that begins so.
fn most_output(shop: &Instance, operation: OperationId, period: usize) -> i64 {
    let (mut first, mut second) = (0, 0);
    for mode in shop.modes_of(operation) {
        let capacity = shop.capacity_of(shop.machine(mode), period) as i32;
        let units = i64::from(capacity.checked_div(shop.times[mode]).unwrap_or(i32::MAX));
        (first, second) = (first.max(units), second.max(first.min(units)));
    }
    if period == 0 { first } else { first + second }
}
