//! The paper's chromosome: for each macro period, a list of lots with their sizes and machines.
//!
//! A macro period ends with each period that has demand. Its notes are the sequence, as a list of
//! jobs in which a job's k-th appearance stands for its k-th operation, and then a [`Gene`] for each
//! operation.

use core::ops::Range;

use crate::arena::Arena;
use crate::harmony::Note;
use crate::problem::Work;
use crate::schedule::Instance;
use crate::schedule::lots::PlanEvaluator;
use crate::schedule::lots::backward::Backward;
use crate::schedule::lots::plan::clear;

/// One operation's lot in one macro period.
#[derive(Clone, Copy)]
pub(super) struct Gene {
    pub size: i64,
    /// The machine, as a place among the operation's modes.
    pub choice: usize,
}

/// Where a gene is, and the lot sizes that meet the demand, have their input, and leave nothing over.
pub(super) struct Locus {
    pub at: usize,
    pub job: usize,
    pub least: i64,
    pub most: i64,
    pub choices: usize,
}

impl Gene {
    pub fn read(notes: &[Note], at: usize) -> Self {
        let size = i64::from(notes[at]) | i64::from(notes[at + 1]) << 16;
        Self { size, choice: notes[at + 2].into() }
    }

    fn write(self, notes: &mut [Note], at: usize) {
        notes[at..at + 3].copy_from_slice(&[
            self.size as Note,
            (self.size >> 16) as Note,
            self.choice as Note,
        ]);
    }
}

/// The layout of the lists, and scratch.
pub(super) struct Lists<'a> {
    pub macros: usize,
    pub operations: usize,
    /// `[operations]`: the units of the lots so far, of the demand so far, and of all lots.
    made: &'a mut [i64],
    needed: &'a mut [i64],
    total: &'a mut [i64],
    /// `[jobs]`
    counters: &'a mut [i64],
    /// One macro period's sequence, as operations.
    pub sequence: &'a mut [Note],
    /// The plan that was last decoded.
    pub plan: &'a mut [Note],
}

fn ends_macro(shop: &Instance, period: usize) -> bool {
    period + 1 == shop.periods || (0..shop.jobs).any(|job| shop.demand_of(job, period) > 0)
}

impl<'a> Lists<'a> {
    pub fn carve(shop: &Instance, arena: &mut Arena<'a>) -> Self {
        let operations = shop.operation_count();
        Self {
            macros: (0..shop.periods).filter(|&period| ends_macro(shop, period)).count(),
            operations,
            made: arena.take(operations),
            needed: arena.take(operations),
            total: arena.take(operations),
            counters: arena.take(shop.jobs),
            sequence: arena.take(operations),
            plan: arena.take(shop.note_count()),
        }
    }

    pub fn prepare(&mut self, shop: &Instance) {
        for job in 0..shop.jobs {
            for (operation, units) in shop.net_needs(job, shop.total_demand(job)) {
                self.total[operation] = units;
            }
        }
    }

    /// The notes of a harmony.
    pub fn width(&self) -> usize {
        4 * self.operations * self.macros
    }

    /// The work of making a harmony and decoding it.
    pub fn work(&self, shop: &Instance) -> Work {
        Backward::work(shop) + 6 * self.width() as Work
    }

    pub fn jobs_of(&self, macro_period: usize) -> Range<usize> {
        let first = 4 * self.operations * macro_period;
        first..first + self.operations
    }

    pub fn gene_at(&self, macro_period: usize, operation: usize) -> usize {
        self.jobs_of(macro_period).end + 3 * operation
    }

    /// Fills [`sequence`](Self::sequence).
    pub fn spell(&mut self, shop: &Instance, notes: &[Note], macro_period: usize) {
        self.counters.fill(0);
        let jobs = &notes[self.jobs_of(macro_period)];
        for (operation, &job) in self.sequence.iter_mut().zip(jobs) {
            let seen = &mut self.counters[usize::from(job)];
            *operation = (shop.operations(job.into()).start + *seen as usize) as Note;
            *seen += 1;
        }
    }

    /// Lets `choose` set each gene, from the first macro period and each job's first operation on,
    /// and holds it to its bounds, which follow from the genes before it.
    pub fn set_genes(
        &mut self,
        shop: &Instance,
        notes: &mut [Note],
        choose: &mut dyn FnMut(Gene, &Locus) -> Gene,
    ) {
        self.made.fill(0);
        self.counters.fill(0);
        let mut macro_period = 0;
        for period in 0..shop.periods {
            (0..shop.jobs).for_each(|job| self.counters[job] += shop.demand_of(job, period));
            if !ends_macro(shop, period) {
                continue;
            }
            for job in 0..shop.jobs {
                for (operation, units) in shop.net_needs(job, self.counters[job]) {
                    self.needed[operation] = units;
                }
                // The units that the lots of the operation before provide for.
                let mut supplied = i64::MAX;
                for operation in shop.operations(job) {
                    let locus = Locus {
                        at: self.gene_at(macro_period, operation),
                        job,
                        least: (self.needed[operation] - self.made[operation]).max(0),
                        most: self.total[operation].min(supplied) - self.made[operation],
                        choices: shop.modes(operation).len(),
                    };
                    let Gene { size, choice } = choose(Gene::read(notes, locus.at), &locus);
                    let size = size.max(locus.least).min(locus.most);
                    Gene { size, choice: choice.min(locus.choices - 1) }.write(notes, locus.at);
                    self.made[operation] += size;
                    supplied = (self.made[operation] + shop.stock_of(operation))
                        / shop.ratio_of(operation);
                }
            }
            macro_period += 1;
        }
    }

    /// Lays each list out from the end of its macro period, last lot first. What does not fit is made
    /// in the macro period before. Returns the units that fit nowhere.
    pub fn decode(
        &mut self,
        shop: &Instance,
        plan_evaluator: &mut PlanEvaluator,
        notes: &[Note],
        on_any_machine: bool,
    ) -> i64 {
        let plan = core::mem::take(&mut self.plan);
        clear(plan);
        let (mut pass, mut macro_period) = (Backward::new(shop, plan_evaluator, plan), self.macros);
        self.made.copy_from_slice(self.total);
        for period in (0..shop.periods).rev() {
            if ends_macro(shop, period) {
                macro_period -= 1;
                self.spell(shop, notes, macro_period);
                for operation in 0..self.operations {
                    self.made[operation] -=
                        Gene::read(notes, self.gene_at(macro_period, operation)).size;
                }
            }
            pass.begin(period);
            for (&job, &operation) in
                notes[self.jobs_of(macro_period)].iter().zip(&*self.sequence).rev()
            {
                let operation = usize::from(operation);
                let modes = shop.modes(operation);
                let mode =
                    modes.start + Gene::read(notes, self.gene_at(macro_period, operation)).choice;
                let modes = if on_any_machine { modes } else { mode..mode + 1 };
                pass.serve(job.into(), operation, modes, period, self.made[operation]);
            }
        }
        let unmade = pass.unmade();
        self.plan = plan;
        unmade
    }
}

#[cfg(test)]
mod tests {
    use std::vec::Vec;

    use super::*;
    use crate::{Kind, Problem};

    #[test]
    fn a_lot_is_bounded_by_the_demand_below_and_by_its_input_above() {
        // One job with demands of 3 and 4. Its first item has a stock of 1, and 2 go into the second.
        let mut problem = Problem::new(Kind::LotSizing, 1, 1, &[1, 1]);
        (problem.first_operation, problem.mode_machine) = (&[0, 2], &[0, 0]);
        (problem.periods, problem.capacity, problem.demand) = (2, &[99, 99], &[3, 4]);
        (problem.ratio, problem.stock) = (&[2, 1], &[1, 0]);
        let (shop, mut buffer) = (Instance::of(problem), [0xa5; 512]);
        let mut lists = Lists::carve(&shop, &mut Arena::new(&mut buffer));
        lists.prepare(&shop);

        let (mut sizes, mut bounds) = ([10, 99, 0, 0].into_iter(), Vec::new());
        lists.set_genes(&shop, &mut [0; 16], &mut |gene, locus| {
            bounds.push((locus.least, locus.most));
            Gene { size: sizes.next().unwrap(), ..gene }
        });
        // The 10 units and the stock provide for 5, which leaves 3 and 2 to make.
        assert_eq!(bounds, [(5, 13), (3, 5), (3, 3), (2, 2)]);
    }
}
