//! The paper's chromosome: for each macro period, a list of lots with their sizes and machines.
//!
//! A macro period ends with each period that has demand. Each operation has the same number of
//! positions in it, and a position holds a lot, which may be empty. Its notes are the sequence, in
//! which an operation's k-th appearance stands for its k-th lot, and then a [`LotGene`] for each lot.
//! The sequence need not follow the routes.

use core::ops::Range;

use crate::arena::Arena;
use crate::harmony::Note;
use crate::problem::{Ids, JobId, ModeId, OperationId};
use crate::schedule::Instance;
use crate::schedule::lots::backward::BackwardPass;
use crate::schedule::lots::plan::clear;
use crate::search::Context;

/// One of an operation's lots in one macro period.
#[derive(Clone, Copy)]
pub(super) struct LotGene {
    pub size: i64,
    /// The machine, as a position among the operation's modes.
    pub choice: usize,
}

/// Where a gene is, and the lot sizes that meet the demand, have their input, and leave nothing over.
pub(super) struct GeneBounds {
    pub at: usize,
    pub job: JobId,
    pub least: i64,
    /// What the macro period still needs of the operation.
    pub due: i64,
    pub most: i64,
    pub choices: usize,
}

type GeneRule<'r> = dyn FnMut(&mut LotGene, &GeneBounds) + 'r;

impl LotGene {
    pub fn read(notes: &[Note], at: usize) -> Self {
        let size = i64::from(notes[at]) | i64::from(notes[at + 1]) << 16;
        Self { size, choice: notes[at + 2].into() }
    }

    fn write(self, notes: &mut [Note], at: usize) {
        let gene = [self.size as Note, (self.size >> 16) as Note, self.choice as Note];
        notes[at..at + 3].copy_from_slice(&gene);
    }
}

/// The layout of the lists, and scratch.
pub(super) struct LotLists<'a> {
    pub macros: usize,
    /// For each operation, and in all, in one macro period.
    pub positions: usize,
    pub lots: usize,
    /// `[operations]`: the units of the lots so far, of the demand so far, and of all lots.
    made: &'a mut [i64],
    needed: &'a mut [i64],
    pub total: &'a mut [i64],
    /// `[jobs]`
    counters: &'a mut [i64],
    /// `[operations]`: the lots that a pass over the sequence has met.
    met: &'a mut [u16],
    /// `[lots]`: the units of the operation's earlier lots, and the machine.
    reserves: &'a mut [i64],
    modes: &'a mut [ModeId],
    /// One macro period's sequence, as lots.
    pub sequence: &'a mut [Note],
    /// The plan that was last decoded.
    pub plan: &'a mut [Note],
}

fn ends_macro(shop: &Instance, period: usize) -> bool {
    period + 1 == shop.periods || shop.job_ids().any(|job| shop.demand_of(job, period) > 0)
}

impl<'a> LotLists<'a> {
    pub fn carve(shop: &Instance, positions: usize, arena: &mut Arena<'a>) -> Self {
        let (operations, lots) = (shop.operation_count(), positions * shop.operation_count());
        Self {
            macros: (0..shop.periods).filter(|&period| ends_macro(shop, period)).count(),
            positions,
            lots,
            met: arena.take(operations),
            reserves: arena.take(lots),
            modes: arena.take(lots),
            made: arena.take(operations),
            needed: arena.take(operations),
            total: arena.take(operations),
            counters: arena.take(shop.jobs),
            sequence: arena.take(lots),
            plan: arena.take(shop.note_count()),
        }
    }

    /// The notes of a harmony.
    pub fn width(&self) -> usize {
        4 * self.lots * self.macros
    }

    pub fn order_of(&self, macro_period: usize) -> Range<usize> {
        let first = 4 * self.lots * macro_period;
        first..first + self.lots
    }

    /// An operation's lots have consecutive numbers.
    fn lots_of(&self, operation: OperationId) -> Range<usize> {
        operation.index() * self.positions..(operation.index() + 1) * self.positions
    }

    pub fn gene_at(&self, macro_period: usize, lot: usize) -> usize {
        self.order_of(macro_period).end + 3 * lot
    }

    /// Fills [`sequence`](Self::sequence).
    pub fn read_sequence(&mut self, notes: &[Note], macro_period: usize) {
        self.met.fill(0);
        let order = &notes[self.order_of(macro_period)];
        for (lot, &operation) in self.sequence.iter_mut().zip(order) {
            let met = &mut self.met[usize::from(operation)];
            *lot = operation * self.positions as Note + *met;
            *met += 1;
        }
    }

    /// Lets `choose` set each gene, from the first macro period and each job's first operation on,
    /// and holds it to its bounds, which follow from the genes before it.
    pub fn set_genes(&mut self, shop: &Instance, notes: &mut [Note], choose: &mut GeneRule) {
        self.made.fill(0);
        self.counters.fill(0);
        let mut macro_period = 0;
        for period in 0..shop.periods {
            shop.job_ids().for_each(|job| self.counters[job] += shop.demand_of(job, period));
            if !ends_macro(shop, period) {
                continue;
            }
            for job in shop.job_ids() {
                for (operation, units) in shop.net_needs(job, self.counters[job]) {
                    self.needed[operation] = units;
                }
                // The units that the lots of the operation before provide for.
                let mut supplied = i64::MAX;
                for item in shop.operations_of(job) {
                    let (choices, lots) = (shop.modes_of(item).len(), self.lots_of(item));
                    for lot in lots.clone() {
                        let at = self.gene_at(macro_period, lot);
                        let is_last = lot + 1 == lots.end;
                        let least =
                            if is_last { (self.needed[item] - self.made[item]).max(0) } else { 0 };
                        let due = (self.needed[item] - self.made[item]).max(0);
                        let most = self.total[item].min(supplied) - self.made[item];
                        let mut gene = LotGene::read(notes, at);
                        choose(&mut gene, &GeneBounds { at, job, least, due, most, choices });
                        let size = gene.size.max(least).min(most);
                        LotGene { size, choice: gene.choice.min(choices - 1) }.write(notes, at);
                        self.made[item] += size;
                    }
                    supplied = (self.made[item] + shop.stock_of(item)) / shop.ratio_of(item);
                }
            }
            macro_period += 1;
        }
    }

    /// Schedules each list backwards from the end of its macro period, last lot first. What does not
    /// fit is made in the macro period before. Returns the units that fit nowhere.
    pub fn decode(&mut self, cx: &mut Context, notes: &[Note], on_any_machine: bool) -> i64 {
        let (shop, evaluator) = (&*cx.shop, &mut cx.plan_evaluator);
        let plan = core::mem::take(&mut self.plan);
        clear(plan);
        let (mut pass, mut macro_period) = (BackwardPass::new(shop, evaluator, plan), self.macros);
        self.made.copy_from_slice(self.total);
        for period in (0..shop.periods).rev() {
            if ends_macro(shop, period) {
                macro_period -= 1;
                self.read_sequence(notes, macro_period);
                for item in shop.operation_ids() {
                    for lot in self.lots_of(item).rev() {
                        let gene = LotGene::read(notes, self.gene_at(macro_period, lot));
                        self.made[item] -= gene.size;
                        (self.reserves[lot], self.modes[lot]) =
                            (self.made[item], shop.modes_of(item).at(gene.choice));
                    }
                }
            }
            pass.begin(period);
            self.met.fill(0);
            for &operation in notes[self.order_of(macro_period)].iter().rev() {
                let mut operation = OperationId(operation.into());
                self.met[operation] += 1;
                // A lot that is listed after its consumer takes its turn as soon as that needs it.
                while self.serve(shop, &mut pass, operation, on_any_machine)
                    && let Some(input) = shop.input_of(shop.job(operation), operation)
                {
                    operation = input;
                }
            }
        }
        let unmade = pass.remaining.iter().sum();
        self.plan = plan;
        unmade
    }

    /// Goes on with those of the operation's lots that the pass has met, the last first. Returns whether it made any units.
    fn serve(
        &self,
        shop: &Instance,
        pass: &mut BackwardPass,
        operation: OperationId,
        on_any_machine: bool,
    ) -> bool {
        if !pass.is_required(operation) {
            return false;
        }
        let before = pass.remaining[operation];
        for lot in self.lots_of(operation).rev().take(self.met[operation].into()) {
            let mode = self.modes[lot].index();
            let modes =
                if on_any_machine { shop.modes_of(operation) } else { Ids::new(mode..mode + 1) };
            pass.serve(shop.job(operation), operation, modes, self.reserves[lot]);
            if pass.remaining[operation] > self.reserves[lot] {
                break;
            }
        }
        pass.remaining[operation] < before
    }
}

#[cfg(test)]
mod tests {
    use std::vec::Vec;

    use super::*;
    use crate::problem::{Kind, Problem};

    #[test]
    fn a_lot_is_bounded_by_the_demand_below_and_by_its_input_above() {
        // One job with demands of 3 and 4. Its first item has a stock of 1, and 2 go into the second.
        let mut problem = Problem::new(Kind::LotSizing, 1, 1, &[1, 1]);
        (problem.first_operation, problem.mode_machine) = (&[0, 2], &[0, 0]);
        (problem.periods, problem.capacity, problem.demand) = (2, &[99, 99], &[3, 4]);
        (problem.ratio, problem.stock) = (&[2, 1], &[1, 0]);
        let (shop, mut buffer) = (Instance::of(problem), [0xa5; 1024]);
        let mut lists = LotLists::carve(&shop, 1, &mut Arena::new(&mut buffer));
        shop.fill_total_needs(lists.total);

        let (mut sizes, mut ranges) = ([10, 99, 0, 0].into_iter(), Vec::new());
        lists.set_genes(&shop, &mut [0; 16], &mut |gene, bounds| {
            ranges.push((bounds.least, bounds.most));
            gene.size = sizes.next().unwrap();
        });
        // The 10 units and the stock provide for 5, which leaves 3 and 2 to make.
        assert_eq!(ranges, [(5, 13), (3, 5), (3, 3), (2, 2)]);
    }
}
